//! What every call from Python needs: errors as exceptions, and a way to be interrupted.

use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;

use crate::driver::{Control, Stopped};
use crate::memory::{self, OutOfMemory};
use crate::options::{Refusal, grouped};

impl From<Refusal> for PyErr {
    fn from(refusal: Refusal) -> Self {
        PyValueError::new_err(refusal.0)
    }
}

impl From<OutOfMemory> for PyErr {
    fn from(shortage: OutOfMemory) -> Self {
        let bytes = grouped(shortage.bytes);
        PyMemoryError::new_err(format!("out of memory: could not allocate {bytes} bytes"))
    }
}

/// Goes around all work that allocates through [`memory`], so that a failure is a `MemoryError`.
pub fn guarded<T>(work: impl FnOnce() -> PyResult<T>) -> PyResult<T> {
    memory::catching(work)?
}

/// Does `work`, guarded and without the GIL, taking that now and then to look for Ctrl-C and to call
/// `report`.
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
        let outcome = memory::catching(|| work(&mut Control { threads, poll: &mut poll }))?;
        outcome.map_err(|Stopped| failure.unwrap_or_else(|| PyRuntimeError::new_err("interrupted")))
    })
}
