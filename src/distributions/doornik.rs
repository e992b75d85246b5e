//! The limit laws of Johansen's statistics, as gamma laws with the means and variances of Doornik
//! (1998), Journal of Economic Surveys 12.

use std::sync::OnceLock;

use super::classical::gamma_tail;
use super::{Law, quantiles};

/// The deterministic terms of an error-correction model. A restricted term enters only through the
/// cointegrating relations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Case {
    None,
    RestrictedConstant,
    Constant,
    RestrictedTrend,
    Trend,
}

/// By [`Case`], the coefficients of m², m, √m, 1, and of whether m is 1 and whether it is 2.
type Moment = [[f64; 6]; 5];

const TRACE_MEAN: Moment = [
    [2.0, -1.0, 0.0, 0.07, 0.07, 0.0],
    [2.0, 2.01, 0.0, 0.0, 0.06, 0.05],
    [2.0, 1.05, 0.0, -1.55, -0.5, -0.23],
    [2.0, 4.05, 0.0, 0.5, -0.23, -0.07],
    [2.0, 2.85, 1.35, -5.1, -0.1, -0.06],
];
const TRACE_VARIANCE: Moment = [
    [3.0, -0.33, 0.0, -0.55, 0.0, 0.0],
    [3.0, 3.6, 0.0, 0.75, -0.4, -0.3],
    [3.0, 1.8, 0.0, 0.0, -2.8, -1.1],
    [3.0, 5.7, 0.0, 3.2, -1.3, -0.5],
    [3.0, 4.0, 0.0, 0.8, -5.8, -2.66],
];
const MAX_MEAN: Moment = [
    [0.0, 6.0019, -2.7764, -2.7558, 0.67185, 0.1149],
    [0.0, 5.9498, -2.3669, 0.43402, 0.04836, 0.018198],
    [0.0, 5.8271, -1.5666, -1.6487, -1.6118, -0.25949],
    [0.0, 5.8658, -1.7552, 2.5595, -0.34443, -0.077991],
    [0.0, 5.6364, -0.21447, -0.90531, -3.5166, -0.47966],
];
const MAX_VARIANCE: Moment = [
    [0.0, 1.8806, 14.714, -15.499, 1.1136, 0.070508],
    [0.0, 2.2231, 12.058, -7.9064, 0.58592, -0.034324],
    [0.0, 2.0785, 13.074, -9.7846, -3.368, -0.24528],
    [0.0, 1.9955, 12.841, -5.5428, 1.2425, 0.41949],
    [0.0, 2.0899, 12.393, -5.3303, -7.1523, -0.2526],
];

pub struct Doornik {
    mean: f64,
    variance: f64,
    critical: OnceLock<[f64; 3]>,
}

impl Doornik {
    /// `trends` is m, the number of series less the rank under the null: one or more.
    pub fn trace(case: Case, trends: usize) -> Self {
        Self::new([&TRACE_MEAN, &TRACE_VARIANCE], case, trends)
    }

    pub fn max(case: Case, trends: usize) -> Self {
        Self::new([&MAX_MEAN, &MAX_VARIANCE], case, trends)
    }

    fn new(moments: [&Moment; 2], case: Case, trends: usize) -> Self {
        let m = trends as f64;
        let terms = [m * m, m, m.sqrt(), 1.0, f64::from(trends == 1), f64::from(trends == 2)];
        let [mean, variance] =
            moments.map(|moment| moment[case as usize].iter().zip(terms).map(|(a, b)| a * b).sum());
        Self { mean, variance, critical: OnceLock::new() }
    }
}

impl Law for Doornik {
    fn tail_probability(&self, statistic: f64) -> f64 {
        let rate = self.mean / self.variance;
        gamma_tail(statistic * rate, self.mean * rate)
    }

    fn critical_values(&self, _: f64) -> [f64; 3] {
        *self.critical.get_or_init(|| quantiles(self, 0.0, self.mean + 20.0 * self.variance.sqrt()))
    }
}
