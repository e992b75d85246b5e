//! Running a kernel without the GIL, and handing its columns to NumPy without a copy.

use numpy::IntoPyArray;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyString};

use super::calls::interruptibly;
use super::feeds::Feed;
use super::kernel::Kernel;
use crate::driver::{Keep, Kept, Values};

#[pyfunction]
pub fn run<'py>(
    py: Python<'py>,
    kernel: &Kernel,
    feed: &Feed,
    keep: &Bound<'py, PyAny>,
    threads: Option<usize>,
    report: Option<Py<PyAny>>,
) -> PyResult<(Bound<'py, PyDict>, usize, usize)> {
    let procedure = &kernel.procedure;
    let (mut names, mut wanted) = (Vec::with_capacity(8), Vec::with_capacity(8));
    for name in keep.try_iter()? {
        let name = name?.cast_into::<PyString>()?;
        let word = name.to_str()?;
        if !matches!(word, "statistic" | "status") {
            wanted.push(Keep::named(word, &procedure.description)?);
            names.push(name);
        }
    }
    let outcome = feed.lend(py, &mut |feed| {
        procedure.check(feed)?;
        interruptibly(py, threads, report.as_ref(), |control| procedure.run(feed, &wanted, control))
    })?;
    let columns = PyDict::new(py);
    columns.set_item(intern!(py, "statistic"), outcome.statistic.into_pyarray(py))?;
    columns.set_item(intern!(py, "status"), outcome.status.into_pyarray(py))?;
    for (name, Kept { values, offsets }) in names.into_iter().zip(outcome.kept) {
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
