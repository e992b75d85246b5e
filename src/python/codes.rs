//! The search for numbers that may stand for a missing value.

use pyo3::prelude::*;

use super::arrays::{Held, Object};
use super::calls::interruptibly;
use super::source::Source;
use crate::feeds::suspects;

#[pyfunction]
pub fn code_suspects(source: &Source, count: usize, known: Object) -> PyResult<Vec<(usize, f64)>> {
    let (py, held) = (known.py(), Held::vector(known)?);
    let (panel, known) = (&source.borrow(py)?, held.borrow(py)?);
    interruptibly(py, None, None, |control| suspects(panel, count, known, control))
}
