//! What a kernel can be run on, beside a panel's own series.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::options::{self, Given};
use super::run::interruptibly;
use super::source::Source;
use crate::distributions::Trend;
use crate::driver::{self, Column};
use crate::feeds::{self, Arima, Draws, Pairs, Resampled, SieveOrder, Stream, Windows};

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
}

enum Recipe {
    Owned(Box<dyn driver::Feed + Send>),
    Series(Py<Source>),
    Windows {
        source: Py<Source>,
        length: usize,
        step: usize,
        starts: Vec<i64>,
    },
    Pairs {
        source: Py<Source>,
        pairs: Vec<[u32; 2]>,
        trend: Trend,
        hedge_ratios: Column,
    },
    Draws {
        process: Py<Process>,
        length: usize,
        count: usize,
        seed: u64,
        stream: Stream,
        cointegrating: Option<Trend>,
    },
    Resampled {
        original: Py<Feed>,
        start: usize,
        stop: usize,
        reps: usize,
        seed: u64,
        order: SieveOrder,
    },
}

#[pyclass(frozen, module = "unitroot._core")]
pub struct Feed(Recipe);

impl Feed {
    pub fn owning(feed: impl driver::Feed + Send + 'static) -> Self {
        Self(Recipe::Owned(Box::new(feed)))
    }

    pub fn lend<R>(&self, work: &mut dyn FnMut(&dyn driver::Feed) -> R) -> R {
        match self.0 {
            Recipe::Owned(ref feed) => work(&**feed),
            Recipe::Series(ref source) => work(&source.get().panel),
            Recipe::Windows { ref source, length, step, ref starts } => {
                work(&Windows { panel: &source.get().panel, length, step, starts })
            }
            Recipe::Pairs { ref source, ref pairs, trend, ref hedge_ratios } => {
                work(&Pairs { panel: &source.get().panel, pairs, trend, hedge_ratios })
            }
            Recipe::Draws { ref process, length, count, seed, stream, cointegrating } => {
                work(&Draws {
                    process: &process.get().0,
                    length,
                    count,
                    seed,
                    stream,
                    cointegrating,
                })
            }
            Recipe::Resampled { ref original, start, stop, reps, seed, order } => {
                original.get().lend(&mut |original| {
                    work(&Resampled {
                        original,
                        entries: start..stop.min(original.count()),
                        reps,
                        seed,
                        order,
                    })
                })
            }
        }
    }
}

#[pymethods]
impl Feed {
    fn __len__(&self) -> usize {
        self.lend(&mut |feed| feed.count())
    }

    #[staticmethod]
    fn series(source: Py<Source>) -> PyResult<Self> {
        source.get().check_count()?;
        Ok(Self(Recipe::Series(source)))
    }

    #[staticmethod]
    fn windows(
        source: Py<Source>,
        length: usize,
        step: usize,
        starts: PyReadonlyArray1<i64>,
    ) -> PyResult<Self> {
        let starts = starts.as_array().to_vec();
        if starts.len() != source.get().panel.count() + 1 || starts[0] != 0 || !starts.is_sorted() {
            return Err(PyValueError::new_err(
                "starts must rise from 0, with one more than there are series",
            ));
        }
        Ok(Self(Recipe::Windows { source, length, step, starts }))
    }

    #[staticmethod]
    fn pairs(source: Py<Source>, pairs: PyReadonlyArray2<u32>, trend: Given) -> PyResult<Self> {
        let (pairs, count) =
            (pairs.as_slice()?.as_chunks::<2>().0.to_vec(), source.get().panel.count());
        if pairs.as_flattened().iter().any(|&series| series as usize >= count) {
            return Err(PyValueError::new_err("a pair is out of range"));
        }
        Ok(Self(Recipe::Pairs {
            source,
            hedge_ratios: Column::new(pairs.len()),
            pairs,
            trend: options::trend(trend)?,
        }))
    }

    fn hedge_ratios<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<f64>> {
        match &self.0 {
            Recipe::Pairs { hedge_ratios, .. } => hedge_ratios.to_floats(),
            _ => Vec::new(),
        }
        .into_pyarray(py)
    }

    #[staticmethod]
    #[pyo3(signature = (process, length, count, seed, *, null, cointegrating=None))]
    fn draws(
        process: Py<Process>,
        length: usize,
        count: usize,
        seed: u64,
        null: bool,
        cointegrating: Option<Given>,
    ) -> PyResult<Self> {
        let stream = if null { Stream::Null } else { Stream::Sample };
        let cointegrating = cointegrating.map(options::trend).transpose()?;
        Ok(Self(Recipe::Draws { process, length, count, seed, stream, cointegrating }))
    }

    #[staticmethod]
    fn resampled(
        original: Py<Feed>,
        start: usize,
        stop: usize,
        reps: usize,
        seed: u64,
        least_order: usize,
        by_aic: bool,
    ) -> Self {
        let order = SieveOrder { least: least_order, by_aic };
        Self(Recipe::Resampled { original, start, stop, reps, seed, order })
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
    let draws = Draws {
        process: &process.0,
        length,
        count,
        seed,
        stream: Stream::Sample,
        cointegrating: None,
    };
    Ok(interruptibly(py, threads, None, |control| draws.sample(control))?.into_pyarray(py))
}
