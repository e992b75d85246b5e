//! Any test with its options, by name.

use std::cell::Cell;

use numpy::{IntoPyArray, PyArray1, PyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyString, PyType};

use super::arrays::{Held, Object};
use super::calls::guarded;
use super::laws::critical_columns;
use crate::distributions::Law;
use crate::driver::Procedure;
use crate::kernel::Kind;
use crate::options::{Given, Options};
use crate::{memory, procedures};

impl Given for Bound<'_, PyAny> {
    fn shown(&self) -> String {
        self.repr().map_or_else(|_| "that".into(), |text| text.to_string())
    }

    fn is_none(&self) -> bool {
        PyAnyMethods::is_none(self)
    }

    fn word(&self) -> Option<&str> {
        self.cast::<PyString>().ok()?.to_str().ok()
    }

    fn whole(&self) -> Option<usize> {
        self.extract().ok().filter(|_| !self.is_instance_of::<PyBool>())
    }

    fn number(&self) -> Option<f64> {
        self.extract().ok()
    }

    fn flag(&self) -> Option<bool> {
        self.extract().ok()
    }
}

#[pyclass(frozen, module = "unitroot._core")]
pub struct Kernel {
    pub procedure: Procedure,
    name: Py<PyString>,
    /// Only those that were read: the others may be large, or impossible to pickle.
    options: Vec<[Py<PyAny>; 2]>,
}

impl Kernel {
    fn law(&self, field: Option<&str>, place: usize) -> PyResult<&dyn Law> {
        let description = &self.procedure.description;
        let laws = match field {
            None => description.law.as_slice(),
            Some(name) => match description.field(name).map(|(field, _)| &field.kind) {
                Some(Kind::Statistic(_, laws)) => laws,
                _ => {
                    return Err(PyValueError::new_err(format!(
                        "this test has no statistic '{name}'"
                    )));
                }
            },
        };
        let law = laws.get(place).map(Box::as_ref);
        law.ok_or_else(|| PyValueError::new_err("this test has no limit law"))
    }
}

#[pymethods]
impl Kernel {
    #[new]
    fn new(name: Bound<PyString>, options: &Bound<PyDict>) -> PyResult<Self> {
        let given: Vec<_> =
            options.iter().map(|(key, value)| (key, value, Cell::new(false))).collect();
        let words: Vec<_> = given.iter().map(|(key, ..)| key.word()).collect();
        let find = |name: &str| {
            let (_, value, read) = &given[words.iter().position(|&word| word == Some(name))?];
            read.set(true);
            Some(value as &dyn Given)
        };
        let procedure = procedures::named(name.to_str()?, Options(&find))?;
        let read = given.into_iter().filter(|(.., read)| read.get());
        let options = read.map(|(key, value, _)| [key.unbind(), value.unbind()]).collect();
        Ok(Self { procedure, name: name.unbind(), options })
    }

    #[expect(clippy::type_complexity)]
    fn __reduce__<'py>(
        &self,
        py: Python<'py>,
    ) -> PyResult<(Bound<'py, PyType>, (&Py<PyString>, Bound<'py, PyDict>))> {
        let options = PyDict::new(py);
        self.options.iter().try_for_each(|[key, value]| options.set_item(key, value))?;
        Ok((py.get_type::<Self>(), (&self.name, options)))
    }

    #[getter]
    fn key(&self) -> String {
        self.procedure.key()
    }

    #[getter]
    fn tail(&self) -> &'static str {
        self.procedure.description.tail.word()
    }

    #[getter]
    fn reach(&self) -> usize {
        self.procedure.description.reach
    }

    fn cost(&self, length: usize) -> f64 {
        self.procedure.cost(length)
    }

    #[getter]
    fn has_law(&self) -> bool {
        self.procedure.description.law.is_some()
    }

    #[getter]
    fn inputs(&self) -> usize {
        self.procedure.description.inputs
    }

    #[getter]
    fn fields<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let fields = PyDict::new(py);
        for field in &self.procedure.description.fields {
            let (kind, tail) = match field.kind {
                Kind::Number => ("number", None),
                Kind::Integer => ("integer", None),
                Kind::Position => ("position", None),
                Kind::Statistic(tail, _) => ("statistic", Some(tail.word())),
            };
            fields.set_item(&*field.name, (kind, field.is_list, tail))?;
        }
        Ok(fields)
    }

    #[pyo3(signature = (statistics, field=None, place=0))]
    fn pvalues<'py>(
        &self,
        statistics: Object<'_, 'py>,
        field: Option<&str>,
        place: usize,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let (py, law) = (statistics.py(), self.law(field, place)?);
        let statistics = Held::<f64>::vector(statistics)?;
        let pvalues = statistics.borrow(py)?.iter().map(|&statistic| law.pvalue(statistic));
        guarded(|| Ok(memory::collect(pvalues).into_pyarray(py)))
    }

    #[pyo3(signature = (nobs, field=None, place=0))]
    fn critical_values<'py>(
        &self,
        nobs: Object<'_, 'py>,
        field: Option<&str>,
        place: usize,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let law = self.law(field, place)?;
        critical_columns(nobs, |nobs| law.critical_values(nobs))
    }
}
