//! One ordinary series, for which making a source and a feed would take longer than its test.
//!
//! These give None for anything that needs a word to the user, and the general way then takes over.

use std::borrow::Cow;

use numpy::{PyUntypedArray, PyUntypedArrayMethods};
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::arrays::{Held, Object, cells};
use super::calls::interruptibly;
use super::kernel::Kernel;
use super::run::{Names, answer};
use crate::driver::{self, Feed, Item, Keep, LONGEST_WIDE, Outcome, Reader, Task};
use crate::feeds::suspect_ends;
use crate::panel::Cells;

struct Alone<'a>(Cow<'a, [f64]>);

impl Feed for Alone<'_> {
    fn count(&self) -> usize {
        1
    }

    fn mean_length(&self) -> usize {
        self.0.len()
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        Box::new(|block, sink| sink.take(&mut block.map(|index| Item::plain(index, &self.0))))
    }
}

impl<'a> Alone<'a> {
    /// A vector of float64 with so many values, none of which may be one of the `codes`.
    fn of(data: Object<'a, '_>, fewest: usize, codes: Object) -> PyResult<Option<Self>> {
        let Ok(array) = data.cast::<PyUntypedArray>() else { return Ok(None) };
        let fits = array.ndim() == 1 && (fewest.max(2)..=LONGEST_WIDE).contains(&array.len());
        let (true, Some(Cells::F64(row))) = (fits, cells(array)?) else { return Ok(None) };
        let values = row.to_slice().map_or_else(|| row.iter().copied().collect(), Cow::Borrowed);
        let suspected = suspect_ends(&values, Held::vector(codes)?.borrow(data.py())?).count() > 0;
        Ok((!suspected).then_some(Self(values)))
    }

    fn run(&self, py: Python, task: Task) -> PyResult<Option<Outcome>> {
        task.procedure.check(self)?;
        let run = interruptibly(py, Some(1), None, |own| driver::run_together(&[task], self, own));
        Ok(run?.pop().filter(|outcome| outcome.flagged + outcome.lags_exhausted == 0))
    }
}

#[pyfunction]
pub fn run_alone<'py>(
    kernel: &Kernel,
    data: Object<'_, 'py>,
    keep: Names<'py>,
    fewest: usize,
    codes: Object,
) -> PyResult<Option<Bound<'py, PyDict>>> {
    let (py, procedure) = (data.py(), &kernel.procedure);
    let Some(series) = Alone::of(data, fewest, codes)? else { return Ok(None) };
    let wanted = keep.iter().map(|name| Ok(Keep::named(name.to_str()?, &procedure.description)?));
    let task = Task { procedure, keep: &wanted.collect::<PyResult<Vec<_>>>()?, differences: 0 };
    series.run(py, task)?.map(|outcome| Ok(answer(py, &keep, outcome)?.0)).transpose()
}

#[pyfunction]
pub fn differences_alone(
    kernel: &Kernel,
    critical: f64,
    most: usize,
    data: Object,
    codes: Object,
) -> PyResult<Option<usize>> {
    let Some(series) = Alone::of(data, 0, codes)? else { return Ok(None) };
    for differences in 0..=most {
        let task = Task { procedure: &kernel.procedure, keep: &[], differences };
        match series.run(data.py(), task)? {
            None => return Ok(None),
            Some(outcome) if outcome.statistic[0] <= critical => return Ok(Some(differences)),
            Some(_) => {}
        }
    }
    Ok(Some(most))
}
