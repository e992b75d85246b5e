//! Running a kernel without the GIL, and handing its columns to NumPy without a copy.

use numpy::IntoPyArray;
use pyo3::exceptions::PyRuntimeError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::feeds::Feed;
use super::kernel::Kernel;
use crate::driver::{self, Control, Keep, Stopped};

/// Does `work` without the GIL, taking it now and then to look for Ctrl-C and to call `report`.
pub fn interruptibly<T: Send>(
    py: Python,
    threads: Option<usize>,
    report: Option<&Py<PyAny>>,
    work: impl Send + FnOnce(&mut Control) -> Result<T, Stopped>,
) -> PyResult<T> {
    py.detach(|| {
        let mut failure = None;
        let mut poll = |done: usize| {
            let check = |py: Python| {
                py.check_signals()?;
                report.map_or(Ok(()), |report| report.call1(py, (done,)).map(drop))
            };
            // An interpreter that is shutting down cannot be entered, and wants no result.
            Python::try_attach(check)
                .is_some_and(|checked| checked.map_err(|error| failure = Some(error)).is_ok())
        };
        let outcome = work(&mut Control { threads, poll: &mut poll });
        outcome.map_err(|Stopped| failure.unwrap_or_else(|| PyRuntimeError::new_err("interrupted")))
    })
}

#[pyfunction]
#[expect(clippy::too_many_arguments)]
pub fn run<'py>(
    py: Python<'py>,
    kernel: &Kernel,
    feed: &Feed,
    fields: bool,
    pvalue: bool,
    path: bool,
    threads: Option<usize>,
    report: Option<Py<PyAny>>,
) -> PyResult<(Bound<'py, PyDict>, usize, usize)> {
    let keep = Keep { fields, pvalue, path };
    let outcome = interruptibly(py, threads, report.as_ref(), |control| {
        feed.lend(&mut |feed| driver::run(&*kernel.inner, feed, keep, control))
    })?;
    let columns = PyDict::new(py);
    let mut values = outcome.values.into_iter().map(|column| column.into_pyarray(py));
    columns.set_item(intern!(py, "statistic"), values.next())?;
    if pvalue {
        columns.set_item(intern!(py, "pvalue"), outcome.pvalue.into_pyarray(py))?;
    }
    if fields {
        columns.set_item(intern!(py, "lags"), outcome.lags.into_pyarray(py))?;
        columns.set_item(intern!(py, "nobs"), outcome.nobs.into_pyarray(py))?;
    }
    columns.set_item(intern!(py, "status"), outcome.status.into_pyarray(py))?;
    for (name, column) in kernel.description.fields.iter().zip(values) {
        columns.set_item(name, column)?;
    }
    if let Some(paths) = outcome.paths {
        let (values, offsets) = paths.in_order();
        columns.set_item("path_values", values.into_pyarray(py))?;
        columns.set_item("path_offsets", offsets.into_pyarray(py))?;
    }
    Ok((columns, outcome.flagged, outcome.lags_exhausted))
}
