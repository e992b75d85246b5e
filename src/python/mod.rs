//! The extension module `unitroot._core`. `_core.pyi` documents it.

mod alone;
mod arrays;
mod arrow;
mod arrow_structs;
mod calls;
mod codes;
mod copies;
mod ends;
mod feeds;
mod kernel;
mod laws;
mod pooled;
mod process;
mod records;
mod rows;
mod run;
mod source;
mod text;

use numpy::{PyArrayDescrMethods, PyUntypedArrayMethods};
use pyo3::prelude::*;

#[pyfunction]
fn force_portable(portable: bool) {
    crate::simd::force_portable(portable);
}

#[pyfunction]
fn limit_simd(most: &str) -> PyResult<&'static str> {
    let most = crate::options::Named { name: "most", value: &most };
    crate::simd::limit(most.choice(&crate::simd::Instructions::WORDS)?);
    Ok(crate::simd::instructions().word())
}

#[pyfunction]
fn uses_native_simd() -> bool {
    crate::simd::native()
}

#[pymodule]
fn _core(module: &Bound<PyModule>) -> PyResult<()> {
    // NumPy's tables load on first use, and that panics if a Ctrl-C is pending by then.
    module.py().import("numpy")?;
    numpy::PyArray1::<f64>::zeros(module.py(), 0, false).dtype().itemsize();
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("STATUSES", pyo3::types::PyTuple::new(module.py(), crate::panel::Status::WORDS)?)?;
    module.add_class::<source::Source>()?;
    module.add_class::<kernel::Kernel>()?;
    module.add_class::<feeds::Feed>()?;
    module.add_class::<process::Process>()?;
    module.add_class::<pooled::Pooled>()?;
    module.add_class::<rows::SortedRows>()?;
    module.add_class::<rows::KnownNames>()?;
    module.add_function(wrap_pyfunction!(ends::record_ends, module)?)?;
    module.add_function(wrap_pyfunction!(ends::advance_ends, module)?)?;
    module.add_function(wrap_pyfunction!(rows::number_rows, module)?)?;
    module.add_function(wrap_pyfunction!(rows::look_up, module)?)?;
    module.add_function(wrap_pyfunction!(rows::float_columns, module)?)?;
    module.add_function(wrap_pyfunction!(text::decode, module)?)?;
    module.add_function(wrap_pyfunction!(text::split_cells, module)?)?;
    module.add_function(wrap_pyfunction!(text::occurrences, module)?)?;
    module.add_function(wrap_pyfunction!(run::run, module)?)?;
    module.add_function(wrap_pyfunction!(records::text_rows, module)?)?;
    module.add_function(wrap_pyfunction!(run::run_together, module)?)?;
    module.add_function(wrap_pyfunction!(process::sample, module)?)?;
    module.add_function(wrap_pyfunction!(codes::code_suspects, module)?)?;
    module.add_function(wrap_pyfunction!(laws::empirical, module)?)?;
    module.add_function(wrap_pyfunction!(laws::empirical_rows, module)?)?;
    module.add_function(wrap_pyfunction!(alone::run_alone, module)?)?;
    module.add_function(wrap_pyfunction!(alone::differences_alone, module)?)?;
    module.add_function(wrap_pyfunction!(laws::draws_until, module)?)?;
    module.add_function(wrap_pyfunction!(laws::published_critical_values, module)?)?;
    module.add_function(wrap_pyfunction!(force_portable, module)?)?;
    module.add_function(wrap_pyfunction!(limit_simd, module)?)?;
    module.add_function(wrap_pyfunction!(uses_native_simd, module)?)
}
