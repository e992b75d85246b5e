//! NumPy arrays, lent to each call as a panel.

mod whole;

use numpy::{IntoPyArray, PyArray1, PyArrayDescrMethods, PyUntypedArray, PyUntypedArrayMethods};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyTuple;

use super::arrays::{Held, Object, OneOrEach, cells, changed};
use super::calls::{guarded, interruptibly};
use super::ends;
use crate::options::{Named, within};
use crate::panel::{
    Block, Cells, Direction, Gaps, Layout, Panel, PerSeries, Schedule, Series, Step, unit_and_block,
};
use crate::{feeds, memory};
pub use whole::in_order;

type Floats<'py> = Bound<'py, PyArray1<f64>>;
type Integers<'py> = Bound<'py, PyArray1<i64>>;

const MOST_ROWS: usize = 1_000_000_000;
const MOST_SERIES: usize = 100_000_000;

const GAPS: [(&str, Gaps); 5] = [
    ("flag", Gaps::Flag),
    ("longest", Gaps::Longest),
    ("join", Gaps::Join),
    ("interpolate", Gaps::Interpolate),
    ("zero", Gaps::Zero),
];

const SCHEDULES: [(&str, Schedule); 4] = [
    ("loose", Schedule::Loose),
    ("open", Schedule::Open),
    ("weekdays", Schedule::Weekdays),
    ("rows", Schedule::Rows),
];

const DIRECTIONS: [(&str, Direction); 3] = [
    ("transform", Direction::Transform),
    ("inverse_transform", Direction::Inverse),
    ("integrate", Direction::Integrate),
];

pub fn schedule_of(word: Option<&str>, day: i64) -> PyResult<Schedule> {
    Ok(match word {
        Some(word) => Named { name: "schedule", value: &word }.choice(&SCHEDULES)?,
        None if day == 0 => Schedule::Regular,
        None => Schedule::Market,
    })
}

/// A [`Layout`] of references to arrays, and what is asked too often to be found each time.
#[pyclass(frozen, module = "unitroot._core")]
pub struct Source {
    blocks: Vec<HeldBlock>,
    offsets: Option<Held<i64>>,
    order: Option<Held<i64>>,
    ticks: Option<Held<i64>>,
    step: OneOrEach,
    day: i64,
    schedule: Schedule,
    gaps: Gaps,
    select: Option<Held<i64>>,
    steps: Vec<HeldStep>,
    pub count: usize,
    #[pyo3(get)]
    mean_rows: usize,
    /// The first stored series of each block, and then their count.
    block_starts: Vec<usize>,
}

struct HeldBlock {
    values: Py<PyUntypedArray>,
    mask: Option<Py<PyUntypedArray>>,
    /// As it was given: names and dates elsewhere rely on it.
    shape: (usize, usize),
}

fn not_a_block() -> PyErr {
    PyTypeError::new_err("a block must be an aligned 1-D or 2-D array of numbers")
}

fn not_a_mask() -> PyErr {
    PyTypeError::new_err("a mask must be boolean")
}

impl HeldBlock {
    fn new(values: Bound<PyAny>, mask: Option<Bound<PyAny>>) -> PyResult<Self> {
        let values = values.cast_into::<PyUntypedArray>().map_err(|_| not_a_block())?;
        let shape = match *values.shape() {
            [rows] => (1, rows),
            [count, rows] => (count, rows),
            _ => return Err(not_a_block()),
        };
        let mask = mask.map(|mask| mask.cast_into().map_err(|_| not_a_mask())).transpose()?;
        Ok(Self { values: values.unbind(), mask: mask.map(Bound::unbind), shape })
    }

    #[inline(always)]
    fn borrow<'a>(&'a self, py: Python<'a>) -> PyResult<Block<'a>> {
        let mask = self.mask.as_ref().map(|mask| match cells(mask.bind(py))? {
            Some(Cells::U8(view)) if mask.bind(py).dtype().kind() == b'b' => Ok(view),
            _ => Err(not_a_mask()),
        });
        let values = cells(self.values.bind(py))?.ok_or_else(not_a_block)?;
        let block = Block::new(values, mask.transpose()?).map_err(PyValueError::new_err)?;
        if (block.count(), block.rows()) == self.shape { Ok(block) } else { Err(changed()) }
    }
}

enum HeldStep {
    Log(OneOrEach),
    Mend(OneOrEach),
    Fracdiff(f64),
    FracdiffEach(Held<f64>),
    Diff(OneOrEach, OneOrEach),
    Between(i64, i64),
}

impl HeldStep {
    fn new(step: Object) -> PyResult<Self> {
        Ok(match &*step.get_item(0)?.extract::<String>()? {
            "log" if step.len()? > 1 => Self::Log(OneOrEach::new(&step.get_item(1)?)?),
            "log" => Self::Log(OneOrEach::One(1)),
            "mend" => Self::Mend(OneOrEach::new(&step.get_item(1)?)?),
            "fracdiff" => match step.get_item(1)? {
                d if d.is_instance_of::<PyUntypedArray>() => Self::FracdiffEach(Held::vector(&d)?),
                d => Self::Fracdiff(d.extract()?),
            },
            "diff" => Self::Diff(
                OneOrEach::new(&step.get_item(1)?)?,
                if step.len()? > 2 {
                    OneOrEach::new(&step.get_item(2)?)?
                } else {
                    OneOrEach::One(1)
                },
            ),
            "between" => Self::Between(step.get_item(1)?.extract()?, step.get_item(2)?.extract()?),
            other => return Err(PyValueError::new_err(format!("unknown step {other}"))),
        })
    }

    fn borrow<'a>(&'a self, py: Python<'a>) -> PyResult<Step<'a>> {
        Ok(match self {
            Self::Log(chosen) => Step::Log(chosen.borrow(py)?),
            Self::Mend(period) => Step::Mend(period.borrow(py)?),
            &Self::Fracdiff(d) => Step::Fracdiff(PerSeries::Same(d)),
            Self::FracdiffEach(d) => Step::Fracdiff(PerSeries::Each(d.borrow(py)?)),
            Self::Diff(times, lag) => Step::Diff(times.borrow(py)?, lag.borrow(py)?),
            &Self::Between(first, last) => Step::Between(first, last),
        })
    }
}

/// Keeps one stored series' number.
fn own<T: Copy>(values: &mut PerSeries<T>, stored: usize) -> PyResult<()> {
    if let PerSeries::Each(each) = values {
        *values = PerSeries::Same(*each.get(stored).ok_or_else(changed)?);
    }
    Ok(())
}

impl Source {
    /// For work that keeps something for each series. A larger panel can be tested in slices.
    pub fn check_count(&self) -> PyResult<()> {
        Ok(within(self.count, MOST_SERIES, "series")?)
    }

    /// The panel, for the length of one call. This checks every block and index again.
    pub fn borrow<'a>(&'a self, py: Python<'a>) -> PyResult<Panel<'a>> {
        guarded(|| Panel::new(self.layout(py, &self.blocks)?).map_err(PyValueError::new_err))
    }

    fn layout<'a>(&'a self, py: Python<'a>, held: &'a [HeldBlock]) -> PyResult<Layout<'a>> {
        let optional = |array: &'a Option<Held<i64>>| array.as_ref().map(|all| all.borrow(py));
        let mut blocks = Vec::new();
        memory::reserve(&mut blocks, held.len());
        for block in held {
            blocks.push(block.borrow(py)?);
        }
        Ok(Layout {
            blocks,
            offsets: optional(&self.offsets).transpose()?,
            order: optional(&self.order).transpose()?,
            ticks: optional(&self.ticks).transpose()?,
            step: self.step.borrow(py)?,
            day: self.day,
            schedule: self.schedule,
            gaps: self.gaps,
            select: optional(&self.select).transpose()?,
            steps: self.steps.iter().map(|step| step.borrow(py)).collect::<PyResult<_>>()?,
        })
    }

    pub fn series(&self, py: Python, index: usize) -> PyResult<Series> {
        if index >= self.count {
            return Err(PyIndexError::new_err("there is no such series"));
        }
        guarded(|| self.read_alone(py, index))
    }

    /// Reads a series through a panel of its own, so that the cost is that of one series.
    fn read_alone(&self, py: Python, index: usize) -> PyResult<Series> {
        let stored = match &self.select {
            Some(select) => select.borrow(py)?[index] as usize,
            None => index,
        };
        let (unit, of_unit) = unit_and_block(stored, self.blocks.len());
        let (number, place) = if self.offsets.is_some() {
            (of_unit, 0)
        } else {
            let number = self.block_starts.partition_point(|&start| start <= stored) - 1;
            (number, stored - self.block_starts[number])
        };
        let mut layout = self.layout(py, self.blocks.get(number..=number).ok_or_else(changed)?)?;
        own(&mut layout.step, stored)?;
        for step in &mut layout.steps {
            match step {
                Step::Diff(times, lag) => own(times, stored).and(own(lag, stored))?,
                Step::Log(each) | Step::Mend(each) => own(each, stored)?,
                Step::Fracdiff(d) => own(d, stored)?,
                Step::Between(..) => {}
            }
        }
        if let Some(offsets) = &mut layout.offsets {
            *offsets = offsets.get(unit..unit.saturating_add(2)).ok_or_else(changed)?;
        }
        let panel = Panel::new(Layout { select: None, ..layout }).map_err(PyValueError::new_err)?;
        let mut series = Series::default();
        panel.read(place, true, &mut series);
        Ok(series)
    }
}

#[pymethods]
impl Source {
    #[new]
    #[pyo3(signature = (blocks, masks=None, offsets=None, order=None, ticks=None, step=None, day=0, gaps="flag", select=None, steps=Vec::new(), schedule=None))]
    #[expect(clippy::too_many_arguments)]
    fn new(
        blocks: Object,
        masks: Option<Object>,
        offsets: Option<Object>,
        order: Option<Object>,
        ticks: Option<Object>,
        step: Option<Object>,
        day: i64,
        gaps: &str,
        select: Option<Object>,
        steps: Vec<Bound<PyAny>>,
        schedule: Option<&str>,
    ) -> PyResult<Self> {
        let (py, optional) = (blocks.py(), |array: Option<Object>| array.map(Held::vector));
        let held = guarded(|| {
            let (mut held, mut masks) = (Vec::new(), masks.map(|all| all.try_iter()).transpose()?);
            memory::reserve(&mut held, blocks.len()?);
            for block in blocks.try_iter()? {
                let mask = masks.as_mut().and_then(Iterator::next).transpose()?;
                memory::push(
                    &mut held,
                    HeldBlock::new(block?, mask.filter(|mask| !mask.is_none()))?,
                );
            }
            Ok(held)
        })?;
        let source = Self {
            blocks: held,
            offsets: optional(offsets).transpose()?,
            order: optional(order).transpose()?,
            ticks: optional(ticks).transpose()?,
            step: step.map_or(Ok(OneOrEach::One(1)), OneOrEach::new)?,
            day,
            schedule: schedule_of(schedule, day)?,
            gaps: Named { name: "gaps", value: &gaps }.choice(&GAPS)?,
            select: optional(select).transpose()?,
            steps: steps.iter().map(HeldStep::new).collect::<PyResult<_>>()?,
            count: 0,
            mean_rows: 0,
            block_starts: Vec::new(),
        };
        let panel = source.borrow(py)?;
        within(panel.most_rows(), MOST_ROWS, "rows in a series")?;
        let (count, mean_rows) = (panel.count(), panel.mean_rows());
        let block_starts = panel.into_block_starts();
        Ok(Self { count, mean_rows, block_starts, ..source })
    }

    fn __len__(&self) -> usize {
        self.count
    }

    fn extract<'py>(
        &self,
        py: Python<'py>,
        index: usize,
    ) -> PyResult<(Bound<'py, PyArray1<f64>>, Integers<'py>)> {
        let mut series = self.series(py, index)?;
        series.restore_offset();
        Ok((series.values.into_pyarray(py), series.ticks.into_pyarray(py)))
    }

    #[pyo3(signature = (raw=false))]
    fn flat<'py>(
        &self,
        py: Python<'py>,
        raw: bool,
    ) -> PyResult<(Floats<'py>, Integers<'py>, Integers<'py>)> {
        self.check_count()?;
        let panel = self.borrow(py)?;
        let (values, ticks, offsets) =
            interruptibly(py, None, None, |control| whole::flatten(&panel, raw, control))?;
        Ok((values.into_pyarray(py), ticks.into_pyarray(py), offsets.into_pyarray(py)))
    }

    fn difference<'py>(
        &self,
        py: Python<'py>,
        direction: &str,
        fit: Object,
        dated: bool,
    ) -> PyResult<(Floats<'py>, Bound<'py, PyArray1<u8>>)> {
        let direction = Named { name: "direction", value: &direction }.choice(&DIRECTIONS)?;
        let held = ends::HeldFit::new(fit)?;
        let (panel, fit) = (self.borrow(py)?, held.borrow(py, self.count)?);
        let (values, findings) = interruptibly(py, None, None, |control| {
            ends::difference(&panel, &fit, direction, dated, control)
        })?;
        Ok((values.into_pyarray(py), findings.into_pyarray(py)))
    }

    #[pyo3(signature = (threads=None))]
    fn survey<'py>(
        &self,
        py: Python<'py>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        self.check_count()?;
        let panel = self.borrow(py)?;
        let (statuses, columns) = interruptibly(py, threads, None, |control| {
            let [lengths, codes, first, last, skipped] = feeds::survey(&panel, control)?;
            let statuses = memory::collect(codes.iter().map(|&code| code as u8));
            Ok((statuses, [lengths, first, last, skipped]))
        })?;
        let [lengths, first, last, skipped] = columns.map(|column| column.into_pyarray(py));
        (lengths, statuses.into_pyarray(py), first, last, skipped).into_pyobject(py)
    }

    #[pyo3(signature = (threads=None))]
    fn summary<'py>(
        &self,
        py: Python<'py>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        self.check_count()?;
        let panel = self.borrow(py)?;
        let (integers, floats) =
            interruptibly(py, threads, None, |control| feeds::summaries(&panel, control))?;
        let [count, gaps, first, last] = integers.map(|column| column.into_pyarray(py));
        let [mean, spread, least, greatest] = floats.map(|column| column.into_pyarray(py));
        (count, gaps, first, last, mean, spread, least, greatest).into_pyobject(py)
    }

    #[pyo3(signature = (threads=None))]
    fn skipped<'py>(&self, py: Python<'py>, threads: Option<usize>) -> PyResult<Integers<'py>> {
        self.check_count()?;
        let panel = self.borrow(py)?;
        let counts = interruptibly(py, threads, None, |control| panel.skipped(control))?;
        Ok(counts.into_pyarray(py))
    }

    #[pyo3(signature = (series, positions, threads=None))]
    fn ticks_at<'py>(
        &self,
        py: Python<'py>,
        series: Object,
        positions: Object,
        threads: Option<usize>,
    ) -> PyResult<Integers<'py>> {
        let (series, positions) = (Held::vector(series)?, Held::vector(positions)?);
        let (series, positions, panel) =
            (series.borrow(py)?, positions.borrow(py)?, self.borrow(py)?);
        if series.len() != positions.len() {
            return Err(PyValueError::new_err("each series needs a position"));
        }
        let ticks = interruptibly(py, threads, None, |control| {
            feeds::ticks_at(&panel, series, positions, control)
        })?;
        Ok(ticks.into_pyarray(py))
    }
}
