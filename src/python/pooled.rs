//! The feeds and sums of the tests of a panel as a whole.

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Held, Object};
use super::calls::{guarded, interruptibly};
use super::feeds::{Feed, Recipe};
use super::kernel::Kernel;
use super::source::Source;
use crate::distributions::classical;
use crate::driver::Control;
use crate::memory;
use crate::options::{Named, grouped};
use crate::pooled::{Copies, CrossMean, Groups, Units, Use, WalksWithMean, volatility};

const MOST_CORRELATED_VALUES: usize = 100_000_000_000;

type Floats<'py> = Bound<'py, PyArray1<f64>>;

/// A namespace, so that the module needs one entry for all of these.
#[pyclass(frozen, module = "unitroot._core")]
pub struct Pooled;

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

fn gathered<T>(items: impl Iterator<Item = PyResult<T>>) -> PyResult<Vec<T>> {
    guarded(|| {
        let mut all = Vec::new();
        for item in items {
            memory::push(&mut all, item?);
        }
        Ok(all)
    })
}

fn use_of(word: &str) -> PyResult<Use> {
    let uses = [("beside", Use::Beside), ("subtracted", Use::Subtracted)];
    Ok(Named { name: "mean", value: &word }.choice(&uses)?)
}

#[pymethods]
impl Pooled {
    #[staticmethod]
    fn series_with_mean(
        py: Python,
        source: Py<Source>,
        kernel: &Kernel,
        mean: &str,
    ) -> PyResult<Feed> {
        let (panel, how) = (&source.get().borrow(py)?, use_of(mean)?);
        let keep_level = kernel.procedure.description.depends_on_level;
        let mean =
            interruptibly(py, None, None, |control| CrossMean::new(panel, keep_level, control))?;
        Ok(Feed { count: panel.count(), recipe: Recipe::WithMean(source.clone_ref(py), mean, how) })
    }

    #[staticmethod]
    fn units(py: Python, groups: &Feed, mean: Option<&str>) -> PyResult<Feed> {
        let how = mean.map(use_of).transpose()?;
        groups.lend_groups(py, |groups| {
            Ok(Feed::whole(interruptibly(py, None, None, |own| Units::new(&groups, how, own))?))
        })
    }

    #[staticmethod]
    fn unit_copies(
        py: Python,
        groups: &Feed,
        start: usize,
        stop: usize,
        seed: u64,
        mean: Option<&str>,
    ) -> PyResult<Feed> {
        let how = mean.map(use_of).transpose()?;
        groups.lend_groups(py, |groups| {
            let fit =
                |own: &mut Control| Ok(Units::new(&groups, how, own)?.copies(start..stop, seed));
            Ok(Feed::whole(interruptibly(py, None, None, fit)?))
        })
    }

    #[staticmethod]
    fn walks_with_mean(spans: Vec<(u32, u32)>, panels: usize, seed: u64) -> Feed {
        let span = |(start, length): (u32, u32)| start as usize..start as usize + length as usize;
        Feed::whole(WalksWithMean { spans: spans.into_iter().map(span).collect(), panels, seed })
    }

    #[staticmethod]
    fn copies(
        py: Python,
        source: &Source,
        start: usize,
        stop: usize,
        seed: u64,
        mean: Option<&str>,
    ) -> PyResult<Feed> {
        let (panel, how) = (&source.borrow(py)?, mean.map(use_of).transpose()?);
        let fit = |control: &mut Control| Copies::new(panel, how, start..stop, seed, control);
        Ok(Feed::whole(interruptibly(py, None, None, fit)?))
    }

    #[staticmethod]
    fn volatility<'py>(
        py: Python<'py>,
        source: &Source,
    ) -> PyResult<(Floats<'py>, Bound<'py, PyArray1<i64>>)> {
        let panel = &source.borrow(py)?;
        let (sizes, ticks) = interruptibly(py, None, None, |control| volatility(panel, control))?;
        Ok((sizes.into_pyarray(py), ticks.into_pyarray(py)))
    }

    #[staticmethod]
    fn correlations(
        source: &Source,
        values: Object,
        offsets: Object,
        threads: Option<usize>,
    ) -> PyResult<(f64, f64)> {
        let (py, values, offsets) = (values.py(), Held::vector(values)?, Held::vector(offsets)?);
        let panel = &source.borrow(py)?;
        let residuals = paths(values.borrow(py)?, offsets.borrow(py)?, panel.count())?;
        let groups =
            interruptibly(py, None, None, |control| Groups::of(panel, &residuals, control))?;
        if groups.work() > MOST_CORRELATED_VALUES {
            return Err(PyValueError::new_err(format!(
                "this needs {} correlated values, and the limit is {}: test fewer series, or give \
                 them the same dates and a fixed number of lags",
                grouped(groups.work() as u128),
                grouped(MOST_CORRELATED_VALUES as u128),
            )));
        }
        let sums = interruptibly(py, threads, None, |control| groups.correlations(control))?;
        Ok((sums.statistic(), sums.total / sums.pairs))
    }

    #[staticmethod]
    fn null_dependence<'py>(
        dates: Object,
        panels: usize,
        values: Object<'_, 'py>,
        offsets: Object,
        threads: Option<usize>,
    ) -> PyResult<Floats<'py>> {
        let (py, values, offsets) = (values.py(), Held::vector(values)?, Held::vector(offsets)?);
        let held = gathered(dates.try_iter()?.map(|own| Held::<i64>::vector(&own?)))?;
        let dates = gathered(held.iter().map(|own| own.borrow(py)))?;
        let count = dates.len().saturating_mul(panels);
        let path = paths(values.borrow(py)?, offsets.borrow(py)?, count)?;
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
    fn f_tail(statistic: f64, numerator: f64, denominator: f64) -> f64 {
        classical::f_tail(statistic, numerator, denominator)
    }

    #[staticmethod]
    fn normal_quantiles<'py>(probabilities: Object<'_, 'py>) -> PyResult<Floats<'py>> {
        let quantile =
            |p: &f64| -std::f64::consts::SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p);
        let (py, probabilities) = (probabilities.py(), Held::vector(probabilities)?);
        let quantiles = probabilities.borrow(py)?.iter().map(quantile);
        guarded(|| Ok(memory::collect(quantiles).into_pyarray(py)))
    }
}
