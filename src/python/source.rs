//! NumPy arrays, borrowed as a panel.

use std::borrow::Cow;

use ndarray::{ArrayView2, ArrayViewD, Axis};
use numpy::{
    Element, IntoPyArray, PyArray1, PyArrayDyn, PyArrayMethods, PyReadonlyArray1,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyIndexError, PyTypeError, PyValueError};
use pyo3::prelude::*;

use super::options::{Given, within};
use super::run::interruptibly;
use crate::feeds;
use crate::panel::{Block, Cells, Gaps, Layout, Panel, PerSeries, Series, Step};

type Integers<'py> = Bound<'py, PyArray1<i64>>;

const MOST_ROWS: usize = 1_000_000_000;
const MOST_SERIES: usize = 100_000_000;

#[pyclass(frozen, module = "unitroot._core")]
pub struct Source {
    /// Its views are really of `_arrays`, and are never handed out for longer than `self` lives.
    pub panel: Panel<'static>,
    _arrays: Vec<Py<PyAny>>,
}

impl Source {
    /// For work that keeps something for each series. A larger panel can be tested in slices.
    pub fn check_count(&self) -> PyResult<()> {
        within(self.panel.count(), MOST_SERIES, "series")
    }
}

/// Keeps alive the arrays that it has made views of.
#[derive(Default)]
struct Lender(Vec<Py<PyAny>>);

impl Lender {
    /// Nothing if `array` is not an aligned array of `T`.
    fn view<T: Element>(&mut self, array: Given) -> Option<ArrayViewD<'static, T>> {
        let typed = array
            .cast::<PyArrayDyn<T>>()
            .ok()
            .filter(|typed| typed.is_aligned() && typed.ndim() <= 2)?;
        self.0.push(array.clone().unbind());
        // SAFETY: the array outlives the view, NumPy does not move an array that is referenced, and
        // we never write to it. The checked borrow takes time quadratic in the number of views of
        // one array, which is what the columns of a data frame are.
        Some(unsafe { typed.as_raw_array().deref_into_view() })
    }

    fn matrix<T: Element>(&mut self, array: Given) -> Option<ArrayView2<'static, T>> {
        let view = self.view(array)?;
        if view.ndim() == 1 { view.insert_axis(Axis(0)) } else { view }.into_dimensionality().ok()
    }

    fn booleans(&mut self, array: Given) -> Option<ArrayView2<'static, u8>> {
        array.cast::<PyArrayDyn<bool>>().ok()?;
        self.matrix(&array.call_method1("view", ("u1",)).ok()?)
    }

    fn block(&mut self, array: Given, mask: Option<Given>) -> PyResult<Block<'static>> {
        let cells = (self.matrix(array).map(Cells::F64))
            .or_else(|| self.matrix(array).map(Cells::F32))
            .or_else(|| self.matrix(array).map(Cells::I64))
            .or_else(|| self.matrix(array).map(Cells::U64))
            .or_else(|| self.matrix(array).map(Cells::I32))
            .or_else(|| self.matrix(array).map(Cells::U32))
            .or_else(|| self.matrix(array).map(Cells::I16))
            .or_else(|| self.matrix(array).map(Cells::U16))
            .or_else(|| self.matrix(array).map(Cells::I8))
            .or_else(|| self.matrix(array).map(Cells::U8))
            .or_else(|| self.booleans(array).map(Cells::U8))
            .ok_or_else(|| {
                PyTypeError::new_err("a block must be an aligned 1-D or 2-D array of numbers")
            })?;
        let mask = mask.map(|mask| {
            self.booleans(mask).ok_or_else(|| PyTypeError::new_err("a mask must be boolean"))
        });
        Block::new(cells, mask.transpose()?).map_err(PyValueError::new_err)
    }

    fn integers(&mut self, array: Given) -> PyResult<Cow<'static, [i64]>> {
        let view = self
            .view::<i64>(array)
            .ok_or_else(|| PyTypeError::new_err("expected an array of int64"))?;
        Ok(view.to_slice().map_or_else(|| view.iter().copied().collect(), Cow::Borrowed))
    }

    fn optional(&mut self, array: Option<Given>) -> PyResult<Option<Cow<'static, [i64]>>> {
        array.map(|array| self.integers(array)).transpose()
    }

    fn per_series(&mut self, value: Given) -> PyResult<PerSeries<'static>> {
        if value.cast::<PyArrayDyn<i64>>().is_ok() {
            return self.integers(value).map(PerSeries::Each);
        }
        value.extract().map(PerSeries::Same)
    }

    fn step(&mut self, step: Given) -> PyResult<Step<'static>> {
        Ok(match &*step.get_item(0)?.extract::<String>()? {
            "log" => Step::Log,
            "diff" => Step::Diff(self.per_series(&step.get_item(1)?)?),
            "between" => Step::Between(step.get_item(1)?.extract()?, step.get_item(2)?.extract()?),
            other => return Err(PyValueError::new_err(format!("unknown step {other}"))),
        })
    }
}

#[pymethods]
impl Source {
    #[new]
    #[pyo3(signature = (blocks, masks=None, offsets=None, order=None, ticks=None, step=None, day=0, gaps="flag", select=None, steps=Vec::new()))]
    #[expect(clippy::too_many_arguments)]
    fn new(
        blocks: Vec<Bound<PyAny>>,
        masks: Option<Vec<Option<Bound<PyAny>>>>,
        offsets: Option<Given>,
        order: Option<Given>,
        ticks: Option<Given>,
        step: Option<Given>,
        day: i64,
        gaps: &str,
        select: Option<Given>,
        steps: Vec<Bound<PyAny>>,
    ) -> PyResult<Self> {
        let mut lender = Lender::default();
        let mask = |number: usize| masks.as_ref()?.get(number)?.as_ref();
        let blocks =
            blocks.iter().enumerate().map(|(number, block)| lender.block(block, mask(number)));
        let layout = Layout {
            blocks: blocks.collect::<PyResult<_>>()?,
            offsets: lender.optional(offsets)?,
            order: lender.optional(order)?,
            ticks: lender.optional(ticks)?,
            step: step.map_or(Ok(PerSeries::Same(1)), |step| lender.per_series(step))?,
            day,
            gaps: match gaps {
                "flag" => Gaps::Flag,
                "longest" => Gaps::Longest,
                "join" => Gaps::Join,
                "interpolate" => Gaps::Interpolate,
                other => return Err(PyValueError::new_err(format!("unknown gap policy {other}"))),
            },
            select: lender.optional(select)?,
            steps: steps.iter().map(|step| lender.step(step)).collect::<PyResult<_>>()?,
        };
        let panel = Panel::new(layout).map_err(PyValueError::new_err)?;
        within(panel.most_rows(), MOST_ROWS, "rows in a series")?;
        Ok(Self { panel, _arrays: lender.0 })
    }

    fn __len__(&self) -> usize {
        self.panel.count()
    }

    #[getter]
    fn mean_rows(&self) -> usize {
        self.panel.mean_rows()
    }

    fn extract<'py>(
        &self,
        py: Python<'py>,
        index: usize,
    ) -> PyResult<(Bound<'py, PyArray1<f64>>, Integers<'py>)> {
        if index >= self.panel.count() {
            return Err(PyIndexError::new_err("there is no such series"));
        }
        let mut series = Series::default();
        self.panel.read(index, true, &mut series);
        series.restore_offset();
        Ok((series.values.into_pyarray(py), series.ticks.into_pyarray(py)))
    }

    #[pyo3(signature = (threads=None))]
    fn survey<'py>(
        &self,
        py: Python<'py>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, pyo3::types::PyTuple>> {
        self.check_count()?;
        let [lengths, statuses, first, last, skipped] =
            interruptibly(py, threads, None, |control| feeds::survey(&self.panel, control))?;
        let statuses: Vec<u8> = statuses.iter().map(|&code| code as u8).collect();
        let [lengths, first, last, skipped] =
            [lengths, first, last, skipped].map(|column| column.into_pyarray(py));
        (lengths, statuses.into_pyarray(py), first, last, skipped).into_pyobject(py)
    }

    #[pyo3(signature = (series, positions, threads=None))]
    fn ticks_at<'py>(
        &self,
        series: PyReadonlyArray1<'py, i64>,
        positions: PyReadonlyArray1<i64>,
        threads: Option<usize>,
    ) -> PyResult<Integers<'py>> {
        let (py, series, positions) = (series.py(), series.as_slice()?, positions.as_slice()?);
        if series.len() != positions.len() {
            return Err(PyValueError::new_err("each series needs a position"));
        }
        let ticks = interruptibly(py, threads, None, |control| {
            feeds::ticks_at(&self.panel, series, positions, control)
        })?;
        Ok(ticks.into_pyarray(py))
    }
}
