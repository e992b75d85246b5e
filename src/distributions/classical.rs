//! The normal, Cauchy, gamma, χ² and F distributions.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use statrs::function::{beta::checked_beta_reg, gamma::checked_gamma_ur};

use super::{Law, quantiles};

pub fn normal_cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

/// P(χ² > statistic), never 0.
pub fn chi_squared_tail(statistic: f64, freedom: f64) -> f64 {
    if statistic.is_nan() || freedom.is_nan() || freedom < 1.0 {
        return f64::NAN;
    }
    gamma_tail(statistic / 2.0, freedom / 2.0)
}

/// The same for a gamma law of unit scale and a positive `shape`.
pub fn gamma_tail(statistic: f64, shape: f64) -> f64 {
    // The library refuses only a statistic of zero or less, or an infinite one.
    let outside = if statistic > 1.0 { 0.0 } else { 1.0 };
    checked_gamma_ur(shape, statistic).unwrap_or(outside).clamp(f64::MIN_POSITIVE, 1.0)
}

/// P(F > statistic), and 1 for arguments that make no sense.
pub fn f_tail(statistic: f64, numerator: f64, denominator: f64) -> f64 {
    let share = denominator / (denominator + numerator * statistic);
    if share.is_nan() {
        return 1.0;
    }
    checked_beta_reg(denominator / 2.0, numerator / 2.0, share).unwrap_or(1.0)
}

/// A standard normal, on both sides.
pub struct TwoSidedNormal;

impl Law for TwoSidedNormal {
    fn tail_probability(&self, statistic: f64) -> f64 {
        2.0 * normal_cdf(-statistic.abs())
    }

    fn critical_values(&self, _: f64) -> [f64; 3] {
        quantiles(self, 0.0, 10.0)
    }
}

/// |`centre` + `scale` × a standard Cauchy|.
pub struct FoldedCauchy {
    pub centre: f64,
    pub scale: f64,
}

impl Law for FoldedCauchy {
    fn tail_probability(&self, statistic: f64) -> f64 {
        let beyond = |distance: f64| self.scale.atan2(distance) / PI;
        beyond(statistic.abs() - self.centre) + beyond(statistic.abs() + self.centre)
    }

    fn critical_values(&self, _: f64) -> [f64; 3] {
        quantiles(self, 0.0, 128.0)
    }
}
