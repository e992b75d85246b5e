//! One constructor for each test.

use std::fmt::Debug;

use numpy::{IntoPyArray, PyArray1, PyArray2, PyReadonlyArray1, PyReadonlyArray2};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::laws::critical_columns;
use super::options::{self, Given, MOST_BANDWIDTH, MOST_LAGS, choice, optional_whole, whole};
use crate::distributions::ng_perron::MStatistic;
use crate::distributions::{Law, Tail, Trend};
use crate::driver::AnyKernel;
use crate::kernel::Description;
use crate::procedures::sequential_break::Hypothesis;
use crate::procedures::*;
use crate::regress::{Bandwidth, LagChoice, LagRule, LongRunVariance, Window};

const MOST_HORIZON: usize = 1_000_000;

pub trait Described: AnyKernel + Debug {}
impl<K: AnyKernel + Debug> Described for K {}

#[pyclass(frozen, module = "unitroot._core")]
pub struct Kernel {
    pub inner: Box<dyn Described>,
    pub description: Description,
}

impl Kernel {
    pub fn of(kernel: impl Described + 'static) -> PyResult<Self> {
        Ok(Self { description: kernel.description(), inner: Box::new(kernel) })
    }

    fn law(&self) -> PyResult<&dyn Law> {
        self.description
            .law
            .as_deref()
            .ok_or_else(|| PyValueError::new_err("this test has no limit law"))
    }
}

#[pymethods]
impl Kernel {
    #[getter]
    fn key(&self) -> String {
        format!("{:?}", self.inner)
    }

    #[getter]
    fn tail(&self) -> &'static str {
        match self.description.tail {
            Tail::Left => "left",
            Tail::Right => "right",
            Tail::Both => "both",
        }
    }

    #[getter]
    fn reach(&self) -> usize {
        self.description.reach
    }

    #[getter]
    fn quadratic(&self) -> bool {
        self.description.quadratic
    }

    fn pvalues<'py>(
        &self,
        statistics: PyReadonlyArray1<'py, f64>,
    ) -> PyResult<Bound<'py, PyArray1<f64>>> {
        let law = self.law()?;
        Ok(statistics
            .as_array()
            .mapv(|statistic| law.pvalue(statistic))
            .into_pyarray(statistics.py()))
    }

    fn critical_values<'py>(
        &self,
        nobs: PyReadonlyArray1<'py, i64>,
    ) -> PyResult<Bound<'py, PyArray2<f64>>> {
        let law = self.law()?;
        Ok(critical_columns(nobs.as_array(), |nobs| law.critical_values(nobs))
            .into_pyarray(nobs.py()))
    }

    #[staticmethod]
    fn adf(trend: Given, lags: Given, max_lags: Given) -> PyResult<Self> {
        Self::of(adf::Adf {
            trend: options::trend(trend)?,
            lags: options::lags(lags, max_lags)?,
            cointegrating: None,
        })
    }

    #[staticmethod]
    fn adf_by_f_tests(trend: Given, max_lags: Given, level: f64) -> PyResult<Self> {
        let max_lags = optional_whole("max_lags", max_lags, 0, MOST_LAGS)?;
        let lags = LagChoice { rule: LagRule::FTest(level), max_lags };
        Self::of(adf::Adf { trend: options::trend(trend)?, lags, cointegrating: None })
    }

    #[staticmethod]
    fn engle_granger(trend: Given, lags: Given, max_lags: Given) -> PyResult<Self> {
        let cointegrating = Some(options::trend(trend)?);
        Self::of(adf::Adf {
            trend: Trend::None,
            lags: options::lags(lags, max_lags)?,
            cointegrating,
        })
    }

    #[staticmethod]
    fn phillips_perron(
        trend: Given,
        lags: Given,
        statistic: Given,
        kernel: Given,
    ) -> PyResult<Self> {
        let statistics = [
            ("tau", phillips_perron::Statistic::Tau),
            ("alpha", phillips_perron::Statistic::Alpha),
        ];
        Self::of(phillips_perron::PhillipsPerron {
            trend: options::trend(trend)?,
            variance: options::long_run(lags, kernel, Some(Bandwidth::SchwertCeiling))?,
            statistic: choice("statistic", statistic, &statistics)?,
        })
    }

    #[staticmethod]
    fn urca_phillips_perron() -> PyResult<Self> {
        Self::of(phillips_perron::PhillipsPerron {
            trend: Trend::Constant,
            variance: LongRunVariance {
                window: Window::Bartlett,
                bandwidth: Bandwidth::SchwertOfRows(4.0),
            },
            statistic: phillips_perron::Statistic::UrcaTau,
        })
    }

    #[staticmethod]
    fn kpss(trend: Given, lags: Given, kernel: Given) -> PyResult<Self> {
        Self::of(kpss::Kpss {
            trend: options::constant_or_linear(trend)?,
            variance: options::long_run(lags, kernel, None)?,
        })
    }

    #[staticmethod]
    fn forecast_kpss() -> PyResult<Self> {
        let variance = LongRunVariance { window: Window::Bartlett, bandwidth: Bandwidth::Forecast };
        Self::of(kpss::Kpss { trend: Trend::Constant, variance })
    }

    #[staticmethod]
    fn recursive_adf(
        trend: Given,
        lags: Given,
        max_lags: Given,
        trim: Given,
        statistic: Given,
    ) -> PyResult<Self> {
        use recursive_adf::Statistic::{Diff, Max, Min};
        Self::of(recursive_adf::RecursiveAdf {
            trend: options::trend(trend)?,
            lags: options::lags(lags, max_lags)?,
            trim: options::trim(trim, 1.0)?,
            statistic: choice(
                "statistic",
                statistic,
                &[("min", Min), ("max", Max), ("diff", Diff)],
            )?,
        })
    }

    #[staticmethod]
    fn sequential_break(
        model: Given,
        hypothesis: Given,
        lags: Given,
        max_lags: Given,
        trim: Given,
    ) -> PyResult<Self> {
        let hypotheses = [
            ("no-break", Hypothesis::NoBreak),
            ("unit-root", Hypothesis::UnitRoot),
            ("random-walk", Hypothesis::RandomWalk),
        ];
        Self::of(sequential_break::SequentialBreak {
            model: options::model(model)?,
            hypothesis: choice("hypothesis", hypothesis, &hypotheses)?,
            lags: options::lags(lags, max_lags)?,
            trim: options::trim(trim, 0.5)?,
        })
    }

    #[staticmethod]
    fn zivot_andrews(model: Given, lags: Given, max_lags: Given, trim: Given) -> PyResult<Self> {
        Self::of(zivot_andrews::ZivotAndrews {
            model: options::model(model)?,
            lags: options::lags(lags, max_lags)?,
            trim: options::trim(trim, 0.5)?,
        })
    }

    #[staticmethod]
    fn gsadf(lags: Given, min_window: Given) -> PyResult<Self> {
        let lags = whole("lags", lags, 0, MOST_LAGS)?;
        let min_window = optional_whole("min_window", min_window, 2 * lags + 4, MOST_HORIZON)?;
        Self::of(gsadf::Gsadf { lags, min_window })
    }

    #[staticmethod]
    fn bierens(variant: Given) -> PyResult<Self> {
        Self::of(bierens::Bierens {
            corrected: choice("variant", variant, &[("corrected", true), ("paper", false)])?,
        })
    }

    #[staticmethod]
    fn lopez(
        k: Given,
        trend: Given,
        lags: Given,
        exog: Option<PyReadonlyArray2<f64>>,
    ) -> PyResult<Self> {
        let horizon = whole("k", k, 1, MOST_HORIZON)?;
        let lags = optional_whole("lags", lags, 0, MOST_BANDWIDTH)?.unwrap_or(horizon - 1);
        let columns = exog
            .map(|exog| exog.as_array().rows().into_iter().map(|column| column.to_vec()).collect());
        Self::of(lopez::Lopez::new(
            horizon,
            options::trend(trend)?,
            lags,
            columns.unwrap_or_default(),
        ))
    }

    #[staticmethod]
    fn dfgls(trend: Given, lags: Given, max_lags: Given) -> PyResult<Self> {
        Self::of(dfgls::Dfgls {
            trend: options::constant_or_linear(trend)?,
            lags: options::lags(lags, max_lags)?,
        })
    }

    #[staticmethod]
    fn ng_perron(trend: Given, lags: Given, max_lags: Given, statistic: Given) -> PyResult<Self> {
        use MStatistic::{Mpt, Msb, Mza, Mzt};
        Self::of(ng_perron::NgPerron {
            trend: options::constant_or_linear(trend)?,
            lags: options::lags(lags, max_lags)?,
            statistic: choice(
                "statistic",
                statistic,
                &[("mza", Mza), ("mzt", Mzt), ("msb", Msb), ("mpt", Mpt)],
            )?,
        })
    }

    #[staticmethod]
    fn variance_ratio(horizon: Given, trend: Given, robust: Given) -> PyResult<Self> {
        Self::of(variance_ratio::VarianceRatio {
            horizon: whole("horizon", horizon, 2, MOST_HORIZON)?,
            trend: options::trend_between(trend, Trend::None, Trend::Constant)?,
            robust: options::flag("robust", robust)?,
        })
    }

    #[staticmethod]
    fn diagnostics(trend: Given, lags: Given, max_lags: Given, order: Given) -> PyResult<Self> {
        Self::of(diagnostics::Diagnostics {
            trend: options::trend(trend)?,
            lags: options::lags(lags, max_lags)?,
            order: whole("order", order, 1, MOST_LAGS)?,
        })
    }
}
