//! Running kernels without the GIL, and handing their columns to NumPy without a copy.

use numpy::IntoPyArray;
use pyo3::exceptions::PyValueError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use super::calls::interruptibly;
use super::feeds::Feed;
use super::kernel::Kernel;
use crate::driver::{self, Keep, Kept, Outcome, Task, Values};

pub type Names<'py> = Vec<Bound<'py, PyString>>;
/// The columns, and the numbers of entries that are flagged and that no lag order satisfied.
pub type Answer<'py> = (Bound<'py, PyDict>, usize, usize);

#[pyfunction]
pub fn run<'py>(
    py: Python<'py>,
    kernel: Bound<'py, Kernel>,
    feed: &Feed,
    keep: &Bound<'py, PyAny>,
    threads: Option<usize>,
    report: Option<Py<PyAny>>,
) -> PyResult<Answer<'py>> {
    let names = keep.try_iter()?.map(|name| Ok(name?.cast_into()?)).collect::<PyResult<_>>()?;
    Ok(run_together(py, vec![(kernel, names, 0)], feed, threads, report)?.swap_remove(0))
}

#[pyfunction]
pub fn run_together<'py>(
    py: Python<'py>,
    mut tasks: Vec<(Bound<'py, Kernel>, Names<'py>, usize)>,
    feed: &Feed,
    threads: Option<usize>,
    report: Option<Py<PyAny>>,
) -> PyResult<Vec<Answer<'py>>> {
    let mut wanted = Vec::with_capacity(tasks.len());
    for (kernel, names, differences) in &mut tasks {
        let description = &kernel.get().procedure.description;
        if *differences > 0 && description.inputs > 1 {
            return Err(PyValueError::new_err("only a kernel of one series takes differences"));
        }
        names.retain(|name| !matches!(name.to_str(), Ok("statistic" | "status")));
        let keep = names.iter().map(|name| Ok(Keep::named(name.to_str()?, description)?));
        wanted.push(keep.collect::<PyResult<Vec<_>>>()?);
    }
    let ready: Vec<Task> = (tasks.iter().zip(&wanted))
        .map(|((kernel, _, differences), keep)| Task {
            procedure: &kernel.get().procedure,
            keep,
            differences: *differences,
        })
        .collect();
    let outcomes = feed.lend(py, &mut |feed| {
        ready.iter().try_for_each(|task| task.procedure.check(feed))?;
        interruptibly(py, threads, report.as_ref(), |control| {
            driver::run_together(&ready, feed, control)
        })
    })?;
    tasks.iter().zip(outcomes).map(|((_, names, _), outcome)| answer(py, names, outcome)).collect()
}

pub fn answer<'py>(py: Python<'py>, names: &Names<'py>, outcome: Outcome) -> PyResult<Answer<'py>> {
    let columns = PyDict::new(py);
    columns.set_item(intern!(py, "statistic"), outcome.statistic.into_pyarray(py))?;
    columns.set_item(intern!(py, "status"), outcome.status.into_pyarray(py))?;
    for (name, Kept { values, offsets }) in names.iter().zip(outcome.kept) {
        let values = match values {
            Values::Floats(values) => values.into_pyarray(py).into_any(),
            Values::Integers(values) => values.into_pyarray(py).into_any(),
        };
        match offsets {
            Some(offsets) => columns.set_item(name, (values, offsets.into_pyarray(py)))?,
            None => columns.set_item(name, values)?,
        }
    }
    Ok((columns, outcome.flagged, outcome.lags_exhausted))
}
