//! Dickey–Fuller p-values as MacKinnon (1994) approximates them: Φ of a polynomial in the statistic.

use super::classical::normal_cdf;
use super::mackinnon_residuals::{CURVES, SURFACES};
use super::surfaces::{self, Surface};
use super::{Law, Trend, polynomial, quantiles};

/// One polynomial up to `joint`, in ln |statistic| if `logarithmic`, and a cubic above it.
pub(super) struct Curve {
    pub joint: f64,
    pub left: &'static [f64],
    pub right: [f64; 4],
    pub logarithmic: bool,
}

/// MacKinnon (1994): the t ratio, by [`Trend`].
const TAU: [Curve; 4] = [
    Curve {
        joint: -1.04,
        left: &[0.6344, 1.2378, 0.032496],
        right: [0.4797, 0.93557, -0.06999, 0.033066],
        logarithmic: false,
    },
    Curve {
        joint: -1.61,
        left: &[2.1659, 1.4412, 0.038269],
        right: [1.7339, 0.93202, -0.12745, -0.010368],
        logarithmic: false,
    },
    Curve {
        joint: -2.89,
        left: &[3.2512, 1.6047, 0.049588],
        right: [2.5261, 0.61654, -0.37956, -0.060285],
        logarithmic: false,
    },
    Curve {
        joint: -3.21,
        left: &[4.0003, 1.658, 0.048288],
        right: [3.0778, 0.49529, -0.41477, -0.059359],
        logarithmic: false,
    },
];

/// The normalised coefficient, by [`Trend`], as Sheppard fitted it for arch 9.
const ALPHA: [Curve; 4] = [
    Curve {
        joint: -1.83702,
        left: &[-0.1780983743, -0.2224742066, -0.2985627781, 0.05499834644, -0.01080878312],
        right: [0.5060346197, 0.7114864934, 0.116003454, 0.0005506503572],
        logarithmic: true,
    },
    Curve {
        joint: -3.14129,
        left: &[1.186687586, -0.3554158055, -0.4073498794, 0.0877299448, -0.01356550117],
        right: [1.719416611, 0.5435502671, 0.0349093361, 6.449528063e-05],
        logarithmic: true,
    },
    Curve {
        joint: -5.93276,
        left: &[2.370196501, -0.208289258, -0.5926765005, 0.1269131906, -0.0162693314],
        right: [2.683617312, 0.4310766477, 0.01600015499, 7.659418533e-05],
        logarithmic: true,
    },
    Curve {
        joint: -8.24519,
        left: &[3.238426923, -0.1006542359, -0.7131286635, 0.1507726862, -0.01783062046],
        right: [3.396767671, 0.3966952367, 0.01267343771, 0.0001299056083],
        logarithmic: true,
    },
];

/// DF-GLS with a constant and with a trend, as Sheppard fitted it for arch 9.
const GLS: [Curve; 2] = [
    Curve {
        joint: -0.90809,
        left: &[0.6452877771, 1.232072596, 0.03047265875],
        right: [0.5000589434, 0.9429346486, -0.07798850876, 0.03725033442],
        logarithmic: false,
    },
    Curve {
        joint: -2.66464,
        left: &[2.281254794, 1.50756695, 0.04654784368],
        right: [2.595735355, 1.684621774, 0.04656658257, -0.00830738613],
        logarithmic: false,
    },
];

/// The slope of the probit beyond a polynomial's turning point, where its fit has no meaning.
const CONTINUED_SLOPE: f64 = 0.5;

/// Below this, Sheppard's surfaces change sign or order.
const FEWEST_FITTED_ROWS: f64 = 10.0;

pub struct DickeyFuller {
    curve: &'static Curve,
    surface: Option<&'static Surface>,
    /// The statistics between which the polynomials rise.
    range: (f64, f64),
    /// What the statistic is multiplied by, relative to the tabulated one.
    factor: f64,
    fewest_rows: f64,
}

impl DickeyFuller {
    fn new(curve: &'static Curve, surface: Option<&'static Surface>) -> Self {
        let lowest = match *curve.left {
            [_, linear, square] => -linear / (2.0 * square),
            _ => f64::NEG_INFINITY,
        };
        let [_, linear, square, cube] = curve.right;
        let root = (square * square - 3.0 * linear * cube).sqrt();
        let highest = if cube < 0.0 { (-square - root) / (3.0 * cube) } else { f64::INFINITY };
        Self { curve, surface, range: (lowest, highest), factor: 1.0, fewest_rows: 1.0 }
    }

    pub fn tau(trend: Trend) -> Self {
        Self::new(&TAU[trend.terms()], Some(&surfaces::MACKINNON_2010[trend.terms()]))
    }

    /// The limit of [`DickeyFuller::tau`], times `factor`.
    pub fn scaled_limit(trend: Trend, factor: f64) -> Self {
        Self { factor, fewest_rows: f64::INFINITY, ..Self::tau(trend) }
    }

    pub fn alpha(trend: Trend) -> Self {
        let surface = &surfaces::ALPHA[trend.terms()];
        Self { fewest_rows: FEWEST_FITTED_ROWS, ..Self::new(&ALPHA[trend.terms()], Some(surface)) }
    }

    pub fn gls(trend: Trend) -> Self {
        let which = usize::from(trend != Trend::Constant);
        Self {
            fewest_rows: FEWEST_FITTED_ROWS,
            ..Self::new(&GLS[which], Some(&surfaces::GLS[which]))
        }
    }

    /// The t ratio of the residuals of one series on one to five others.
    pub fn residuals(trend: Trend, regressors: usize) -> Option<Self> {
        let row = regressors.checked_sub(1).filter(|&row| row < CURVES.len())?;
        let surface = trend.terms().checked_sub(1).map(|which| &SURFACES[row][which]);
        Some(Self::new(&CURVES[row][trend.terms()], surface))
    }

    fn probit(&self, statistic: f64) -> f64 {
        let curve = self.curve;
        let left = |x: f64| polynomial(curve.left, if curve.logarithmic { (-x).ln() } else { x });
        let inside = statistic.clamp(self.range.0, self.range.1).clamp(-1e50, 1e50);
        let fitted = if inside <= curve.joint {
            left(inside)
        } else {
            // The two fits do not quite meet, and the p-value must not step down.
            polynomial(&curve.right, inside).max(left(curve.joint))
        };
        fitted + CONTINUED_SLOPE * (statistic - inside)
    }
}

impl Law for DickeyFuller {
    fn tail_probability(&self, statistic: f64) -> f64 {
        normal_cdf(self.probit(statistic / self.factor))
    }

    fn critical_values(&self, nobs: f64) -> [f64; 3] {
        match self.surface {
            Some(surface) => {
                surfaces::at(surface, nobs.max(self.fewest_rows)).map(|value| value * self.factor)
            }
            None => quantiles(self, 0.0, -10.0),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pvalue_rises_with_its_statistic() {
        for trend in [Trend::None, Trend::Constant, Trend::Linear, Trend::Quadratic] {
            let single = [DickeyFuller::tau, DickeyFuller::alpha, DickeyFuller::gls];
            let several = (1..).map_while(|regressors| DickeyFuller::residuals(trend, regressors));
            for law in single.map(|law| law(trend)).into_iter().chain(several) {
                let statistics = (-60_000..60_000).map(|i| (f64::from(i) * 2e-4).sinh());
                assert!(statistics.map(|statistic| law.pvalue(statistic)).is_sorted());
                assert_eq!(law.pvalue(f64::NEG_INFINITY), f64::MIN_POSITIVE);
                assert_eq!(law.pvalue(f64::INFINITY), 1.0);
            }
        }
    }
}
