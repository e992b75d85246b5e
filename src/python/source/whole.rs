//! Whole series, one after another in one array: for exports, and for the `Differencer`.

use std::sync::{Mutex, PoisonError};

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::super::arrays::{Held, Object};
use crate::driver::{Control, LONGEST_WIDE, Stopped, share};
use crate::memory;
use crate::panel::{Differencing, Direction, Fitted, Panel, Run};

/// The most ordinary differences of a series.
const MOST_ORDER: i64 = 1000;

/// Values, ticks, and where each series starts in them.
pub type Flat = (Vec<f64>, Vec<i64>, Vec<i64>);

/// Goes through the series in order on the calling thread, and stops at Ctrl-C.
fn in_order(
    count: usize,
    effort: usize,
    control: &mut Control,
    work: impl FnMut(std::ops::Range<usize>) + Send,
) -> Result<(), Stopped> {
    let work = Mutex::new(work);
    control.threads = Some(1);
    share(count, effort, control, &|blocks, _| {
        blocks.for_each(&mut *work.lock().unwrap_or_else(PoisonError::into_inner));
    })
}

pub fn flatten(panel: &Panel, raw: bool, control: &mut Control) -> Result<Flat, Stopped> {
    let (mut values, mut ticks, mut offsets) = (Vec::new(), Vec::new(), vec![0]);
    let mut buffers = Vec::new();
    in_order(panel.count(), panel.mean_rows(), control, |block| {
        let together = if panel.mean_rows() > LONGEST_WIDE { 1 } else { block.len().max(1) };
        for first in block.clone().step_by(together) {
            let read = memory::sized(&mut buffers, together.min(block.end - first));
            if raw {
                panel.read_rows(first, read);
            } else {
                panel.read_many(first, true, read);
            }
            for series in read {
                series.restore_offset();
                memory::append(&mut values, &series.values);
                memory::append(&mut ticks, &series.ticks);
                memory::push(&mut offsets, values.len() as i64);
            }
        }
    })?;
    Ok((values, ticks, offsets))
}

/// What a `Differencer` has learnt, under the keys that `_core.pyi` lists.
pub struct HeldFit {
    by_series: [Held<i64>; 3],
    offsets: Held<i64>,
    values: [Held<f64>; 2],
    ticks: [Held<i64>; 2],
}

pub struct Fit<'a> {
    by_series: [&'a [i64]; 3],
    offsets: &'a [i64],
    ends: [Run<'a>; 2],
}

impl HeldFit {
    pub fn new(fit: Object) -> PyResult<Self> {
        let integers = |key| Held::<i64>::vector(&fit.get_item(key)?);
        let floats = |key| Held::<f64>::vector(&fit.get_item(key)?);
        Ok(Self {
            by_series: [integers("fitted")?, integers("order")?, integers("lag")?],
            offsets: integers("offsets")?,
            values: [floats("heads")?, floats("tails")?],
            ticks: [integers("head_ticks")?, integers("tail_ticks")?],
        })
    }

    pub fn borrow<'a>(&'a self, py: Python<'a>, count: usize) -> PyResult<Fit<'a>> {
        let [fitted, order, lag] = self.by_series.each_ref().map(|held| held.borrow(py));
        let (fitted, order, lag, offsets) = (fitted?, order?, lag?, self.offsets.borrow(py)?);
        let end = |at: usize| {
            PyResult::Ok(Run {
                values: self.values[at].borrow(py)?,
                ticks: self.ticks[at].borrow(py)?,
            })
        };
        let ends = [end(0)?, end(1)?];
        let kept = ends[0].values.len();
        let within = |all: &[i64], most: i64| all.iter().all(|each| (0..=most).contains(each));
        let sound = (fitted.len(), lag.len(), offsets.len()) == (count, order.len(), lag.len() + 1)
            && ends.iter().all(|run| run.values.len() == kept && run.ticks.len() == kept)
            && offsets.is_sorted()
            && within(offsets, kept as i64)
            && within(fitted, order.len() as i64 - 1)
            && within(order, MOST_ORDER)
            && within(lag, kept as i64);
        let fit = Fit { by_series: [fitted, order, lag], offsets, ends };
        sound.then_some(fit).ok_or_else(|| PyValueError::new_err("the fitted values are damaged"))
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
    let (mut values, mut findings) = (Vec::new(), Vec::new());
    let (mut work, mut lags, mut read) =
        (Differencing::default(), Vec::new(), [Default::default()]);
    let [positions, orders, seasonal_lags] = fit.by_series;
    in_order(panel.count(), panel.mean_rows(), control, |block| {
        for index in block {
            panel.read_rows(index, &mut read);
            let [series] = &mut read;
            series.restore_offset();
            let at = positions[index] as usize;
            lags.clear();
            lags.extend(Some(seasonal_lags[at]).filter(|&lag| lag > 0));
            lags.extend((0..orders[at]).map(|_| 1));
            let kept = fit.offsets[at] as usize..fit.offsets[at + 1] as usize;
            let [head, tail] = fit.ends.map(|run| Run {
                values: &run.values[kept.clone()],
                ticks: &run.ticks[kept.clone()],
            });
            let calendar = panel.calendar_of(index);
            let fitted = Fitted { lags: &lags, head, tail, calendar, dated };
            let finding = (!lags.is_empty())
                .then(|| work.apply(&fitted, direction, &mut series.values, &series.ticks) as u8);
            memory::push(&mut findings, finding.unwrap_or(0));
            memory::append(&mut values, &series.values);
        }
    })?;
    Ok((values, findings))
}
