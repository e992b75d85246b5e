//! The random processes that series are drawn from.

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;

use super::calls::interruptibly;
use crate::feeds::{self, Arima, Draws, Stream};

#[pyclass(frozen, module = "unitroot._core")]
pub struct Process(pub feeds::Process);

#[pymethods]
impl Process {
    #[staticmethod]
    #[expect(clippy::too_many_arguments)]
    fn arima(
        ar: Vec<f64>,
        ma: Vec<f64>,
        constant: f64,
        slope: f64,
        sums: usize,
        level: f64,
        presample_mean: Vec<f64>,
        presample_root: Vec<Vec<f64>>,
    ) -> Self {
        Self(feeds::Process::Arima(Arima {
            ar,
            ma,
            constant,
            slope,
            sums,
            level,
            presample_mean,
            presample_root,
        }))
    }

    #[staticmethod]
    fn local_level(deviation: f64) -> Self {
        Self(feeds::Process::LocalLevel(deviation))
    }

    fn trending(&self, power: i32) -> Self {
        Self(feeds::Process::Trending(Box::new(self.0.clone()), power))
    }

    fn followed_by(&self, others: &Self) -> Self {
        Self(feeds::Process::Unlike(Box::new([self.0.clone(), others.0.clone()])))
    }
}

#[pyfunction]
pub fn sample<'py>(
    py: Python<'py>,
    process: &Process,
    length: usize,
    count: usize,
    seed: u64,
    threads: Option<usize>,
) -> PyResult<Bound<'py, PyArray1<f64>>> {
    let draws =
        Draws { process: &process.0, length, count, seed, stream: Stream::Sample, members: 1 };
    Ok(interruptibly(py, threads, None, |control| draws.sample(control))?.into_pyarray(py))
}
