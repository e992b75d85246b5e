//! The kernels, feeds and sums of the tests of a panel as a whole.

use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::feeds::Feed;
use super::kernel::Kernel;
use super::options::{self, Given, grouped};
use super::run::interruptibly;
use super::source::Source;
use crate::distributions::{Trend, classical};
use crate::driver::{self, Reader};
use crate::pooled::{CrossMean, Groups, WalksWithMean};
use crate::procedures::{cadf::Cadf, llc::Llc, residuals::Residuals};

const MOST_CADF_LAGS: usize = 100;
const MOST_CORRELATED_VALUES: usize = 100_000_000_000;

type Floats<'py> = Bound<'py, PyArray1<f64>>;

/// A namespace, so that the module needs one entry for all of these.
#[pyclass(frozen, module = "unitroot._core")]
pub struct Pooled;

struct SeriesWithMean(Py<Source>, CrossMean);

impl driver::Feed for SeriesWithMean {
    fn count(&self) -> usize {
        self.0.get().panel.count()
    }

    fn mean_length(&self) -> usize {
        self.1.length()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        self.1.reader(&self.0.get().panel, keep_level)
    }
}

fn up_to_linear(trend: Given) -> PyResult<Trend> {
    options::trend_between(trend, Trend::None, Trend::Linear)
}

/// The path of each of `count` entries.
fn paths<'a>(
    values: &'a [f64],
    offsets: &'a [i64],
    count: usize,
) -> PyResult<impl Fn(usize) -> &'a [f64] + Sync> {
    let inside = offsets.iter().all(|&offset| offset as usize <= values.len());
    if !(offsets.len().checked_sub(1) == Some(count) && offsets.is_sorted() && inside) {
        return Err(PyValueError::new_err("offsets must rise within the values, one to an entry"));
    }
    Ok(move |entry: usize| &values[offsets[entry] as usize..offsets[entry + 1] as usize])
}

#[pymethods]
impl Pooled {
    #[staticmethod]
    fn llc(trend: Given, lags: Given, max_lags: Given) -> PyResult<Kernel> {
        Kernel::of(Llc { trend: up_to_linear(trend)?, lags: options::lags(lags, max_lags)? })
    }

    #[staticmethod]
    fn residuals(trend: Given, lags: Given, max_lags: Given) -> PyResult<Kernel> {
        Kernel::of(Residuals {
            trend: options::trend(trend)?,
            lags: options::lags(lags, max_lags)?,
        })
    }

    #[staticmethod]
    fn cadf(trend: Given, lags: Given) -> PyResult<Kernel> {
        let lags = options::whole("lags", lags, 0, MOST_CADF_LAGS)?;
        Kernel::of(Cadf { trend: up_to_linear(trend)?, lags })
    }

    #[staticmethod]
    fn series_with_mean<'py>(
        py: Python<'py>,
        source: Py<Source>,
        kernel: &Kernel,
    ) -> PyResult<(Feed, Bound<'py, PyArray1<i64>>)> {
        let (panel, keep_level) = (&source.get().panel, kernel.description.depends_on_level);
        let mut mean =
            interruptibly(py, None, None, |control| CrossMean::new(panel, keep_level, control))?;
        let strays = std::mem::take(&mut mean.strays).into_pyarray(py);
        Ok((Feed::owning(SeriesWithMean(source, mean)), strays))
    }

    #[staticmethod]
    fn walks_with_mean(series: usize, length: usize, panels: usize, seed: u64) -> Feed {
        Feed::owning(WalksWithMean { series, length, panels, seed })
    }

    #[staticmethod]
    fn correlations(
        source: &Source,
        values: PyReadonlyArray1<f64>,
        offsets: PyReadonlyArray1<i64>,
        threads: Option<usize>,
    ) -> PyResult<(f64, f64)> {
        let (py, panel) = (values.py(), &source.panel);
        let residuals = paths(values.as_slice()?, offsets.as_slice()?, panel.count())?;
        let groups =
            interruptibly(py, None, None, |control| Groups::of(panel, &residuals, control))?;
        if groups.work() > MOST_CORRELATED_VALUES {
            return Err(PyValueError::new_err(format!(
                "this needs {} correlated values, and the limit is {}: test fewer series, or give \
                 them the same dates and a fixed number of lags",
                grouped(groups.work()),
                grouped(MOST_CORRELATED_VALUES),
            )));
        }
        let sums = interruptibly(py, threads, None, |control| groups.correlations(control))?;
        Ok((sums.statistic(), sums.total / sums.pairs))
    }

    #[staticmethod]
    fn null_dependence<'py>(
        dates: Vec<Vec<i64>>,
        panels: usize,
        values: PyReadonlyArray1<'py, f64>,
        offsets: PyReadonlyArray1<i64>,
        threads: Option<usize>,
    ) -> PyResult<Floats<'py>> {
        let (py, count) = (values.py(), dates.len().saturating_mul(panels));
        let path = paths(values.as_slice()?, offsets.as_slice()?, count)?;
        let statistics = interruptibly(py, threads, None, |control| {
            Groups::statistics(&dates, panels, &|member, n| path(member * panels + n), control)
        })?;
        Ok(statistics.into_pyarray(py))
    }

    #[staticmethod]
    fn chi_squared_tail(statistic: f64, freedom: f64) -> f64 {
        classical::chi_squared_tail(statistic, freedom)
    }

    #[staticmethod]
    fn normal_quantiles<'py>(probabilities: PyReadonlyArray1<'py, f64>) -> Floats<'py> {
        let quantile =
            |p: f64| -std::f64::consts::SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p);
        probabilities.as_array().mapv(quantile).into_pyarray(probabilities.py())
    }
}
