//! What a `Differencer` has learnt, as a dict of arrays, and the calls that read or change it.

use numpy::{Element, IntoPyArray, PyArray1, PyArrayMethods, PyReadwriteArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Held, Object};
use super::calls::guarded;
use super::source::{in_order, schedule_of};
use crate::driver::{Control, Stopped};
use crate::memory;
use crate::options::within;
use crate::panel::{Calendar, Differencing, Direction, Ends, Fitted, Gaps, Panel, Rows, Schedule};

/// The most differences of a series at one lag.
const MOST_ORDER: i64 = 1000;

const FLOATS: [&str; 3] = ["heads", "tails", "memories"];
const INTEGERS: [&str; 5] = ["head_ticks", "tail_ticks", "taken", "last", "seen"];

fn damaged() -> PyErr {
    PyValueError::new_err("the fitted values are damaged")
}

fn each<T, U, const N: usize>(all: [T; N], make: impl FnMut(T) -> PyResult<U>) -> PyResult<[U; N]> {
    all.into_iter().map(make).collect::<PyResult<Vec<_>>>()?.try_into().map_err(|_| damaged())
}

fn assembled<'a, F: std::ops::Deref<Target = [f64]>, I: std::ops::Deref<Target = [i64]>>(
    offsets: &'a [i64],
    fractions: &'a [f64],
    [heads, tails, memories]: [F; 3],
    [head_ticks, tail_ticks, taken, last, seen]: [I; 5],
) -> PyResult<Ends<'a, F, I>> {
    let ends = Ends {
        offsets,
        fractions,
        heads,
        tails,
        memories,
        head_ticks,
        tail_ticks,
        taken,
        last,
        seen,
    };
    if ends.is_sound() { Ok(ends) } else { Err(damaged()) }
}

pub struct HeldFit {
    whole: [Held<i64>; 5],
    fractions: Held<f64>,
    floats: [Held<f64>; 3],
    integers: [Held<i64>; 5],
}

pub struct Fit<'a> {
    positions: &'a [i64],
    /// Each fitted series' ordinary differences, its seasonal ones, and their lag.
    orders: [&'a [i64]; 3],
    ends: Ends<'a, &'a [f64], &'a [i64]>,
}

impl HeldFit {
    pub fn new(fit: Object) -> PyResult<Self> {
        let integers = |key| Held::<i64>::vector(&fit.get_item(key)?);
        let floats = |key| Held::<f64>::vector(&fit.get_item(key)?);
        Ok(Self {
            whole: each(["fitted", "order", "seasonal", "lag", "offsets"], integers)?,
            fractions: floats("fraction")?,
            floats: each(FLOATS, floats)?,
            integers: each(INTEGERS, integers)?,
        })
    }

    pub fn borrow<'a>(&'a self, py: Python<'a>, count: usize) -> PyResult<Fit<'a>> {
        let [positions, order, seasonal, lag, offsets] =
            each(self.whole.each_ref(), |held| held.borrow(py))?;
        let floats = each(self.floats.each_ref(), |held| held.borrow(py))?;
        let integers = each(self.integers.each_ref(), |held| held.borrow(py))?;
        let ends = assembled(offsets, self.fractions.borrow(py)?, floats, integers)?;
        let up_to = |all: &[i64], most: i64| {
            all.len() == ends.count() && all.iter().all(|each| (0..=most).contains(each))
        };
        let sound = positions.len() == count
            && positions.iter().all(|&position| position < ends.count() as i64)
            && up_to(order, MOST_ORDER)
            && up_to(seasonal, MOST_ORDER)
            && up_to(lag, ends.heads.len() as i64);
        sound.then_some(Fit { positions, orders: [order, seasonal, lag], ends }).ok_or_else(damaged)
    }
}

/// Each series' rows after the `direction`, one series after another, and its finding.
pub fn difference(
    panel: &Panel,
    fit: &Fit,
    direction: Direction,
    dated: bool,
    control: &mut Control,
) -> Result<(Vec<f64>, Vec<u8>), Stopped> {
    let (mut values, mut findings, mut lags) = (Vec::new(), Vec::new(), Vec::new());
    let (mut work, mut tail, mut read) =
        (Differencing::default(), Default::default(), [Default::default()]);
    let (ends, [orders, seasonal_orders, seasonal_lags]) = (&fit.ends, fit.orders);
    in_order(panel.count(), panel.mean_rows(), control, |block| {
        for index in block {
            panel.read_rows(index, &mut read);
            let [series] = &mut read;
            series.restore_offset();
            let finding = usize::try_from(fit.positions[index]).ok().and_then(|at| {
                lags.clear();
                lags.extend((0..seasonal_orders[at]).map(|_| seasonal_lags[at].max(1)));
                lags.extend((0..orders[at]).map(|_| 1));
                let fitted = Fitted {
                    lags: &lags,
                    fraction: ends.memory(at).map(|memory| (ends.fractions[at], memory)),
                    head: ends.head(at),
                    tail: ends.tail(at, &mut tail),
                    seen: ends.seen[at],
                    calendar: panel.calendar_of(index),
                    dated,
                };
                (!lags.is_empty() || fitted.fraction.is_some())
                    .then(|| work.apply(&fitted, direction, &mut series.values, &series.ticks))
            });
            memory::push(&mut findings, finding.map_or(0, |finding| finding as u8));
            memory::append(&mut values, &series.values);
        }
    })?;
    Ok((values, findings))
}

fn writable<'py, T: Element>(
    fit: &Bound<'py, PyAny>,
    key: &str,
) -> PyResult<PyReadwriteArray1<'py, T>> {
    Ok(fit.get_item(key)?.cast_into::<PyArray1<T>>()?.try_readwrite()?)
}

/// Does `work` on the ends where they lie.
fn changing<T>(
    fit: Object,
    (series, values, ticks): &(Bound<PyAny>, Bound<PyAny>, Option<Bound<PyAny>>),
    work: impl FnOnce(Ends<&mut [f64], &mut [i64]>, Rows) -> PyResult<T>,
) -> PyResult<T> {
    let py = fit.py();
    let (series, values) = (Held::<i64>::vector(series)?, Held::<f64>::vector(values)?);
    let ticks = ticks.as_ref().map(Held::<i64>::vector).transpose()?;
    let offsets = Held::<i64>::vector(&fit.get_item("offsets")?)?;
    let fractions = Held::<f64>::vector(&fit.get_item("fraction")?)?;
    let mut floats = each(FLOATS, |key| writable::<f64>(fit, key))?;
    let mut integers = each(INTEGERS, |key| writable::<i64>(fit, key))?;
    let floats = each(floats.each_mut(), |array| Ok(array.as_slice_mut()?))?;
    let integers = each(integers.each_mut(), |array| Ok(array.as_slice_mut()?))?;
    let ends = assembled(offsets.borrow(py)?, fractions.borrow(py)?, floats, integers)?;
    let ticks = ticks.as_ref().map(|ticks| ticks.borrow(py)).transpose()?;
    let rows = Rows { series: series.borrow(py)?, values: values.borrow(py)?, ticks };
    let count = rows.series.len();
    let fitted = rows.series.iter().fold(true, |all, &series| all & (series < ends.count() as i64));
    if !(fitted && rows.values.len() == count && ticks.is_none_or(|all| all.len() == count)) {
        return Err(PyValueError::new_err("each row needs a fitted series and a value"));
    }
    guarded(|| work(ends, rows))
}

#[pyfunction]
pub fn record_ends(
    fit: Object,
    rows: (Bound<PyAny>, Bound<PyAny>, Option<Bound<PyAny>>),
) -> PyResult<()> {
    changing(fit, &rows, |mut ends, rows| {
        ends.record(rows);
        Ok(())
    })
}

#[pyfunction]
pub fn advance_ends<'py>(
    fit: &Bound<'py, PyAny>,
    rows: (Bound<PyAny>, Bound<PyAny>, Option<Bound<PyAny>>),
    calendar: (Bound<PyAny>, i64, Option<String>),
    tolerated: u8,
) -> PyResult<Bound<'py, PyArray1<u8>>> {
    let (py, day) = (fit.py(), calendar.1.max(0));
    let (steps, schedule) =
        (Held::<i64>::vector(&calendar.0)?, schedule_of(calendar.2.as_deref(), day)?);
    let steps = steps.borrow(py)?;
    changing(fit, &rows, |mut ends, rows| {
        if steps.len() != ends.count() {
            return Err(damaged());
        }
        let counting = Calendar { step: 1, day: 0, schedule: Schedule::Regular, gaps: Gaps::Flag };
        let calendar = |series: usize| match rows.ticks {
            Some(_) => Calendar { step: steps[series].max(1), day, schedule, ..counting },
            None => counting,
        };
        within(rows.values.len(), u32::MAX as usize, "values in one update")?;
        let spans = rows.spans(ends.count());
        let findings = ends.judge(rows, &spans, calendar);
        if findings.iter().max().is_none_or(|&worst| worst <= tolerated) {
            ends.advance(rows, &spans, calendar);
        }
        Ok(findings.into_pyarray(py))
    })
}
