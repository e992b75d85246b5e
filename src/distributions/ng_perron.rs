//! The limit laws of Ng and Perron's (2001) statistics, from simulated quantiles.

use std::sync::LazyLock;

use super::classical::normal_cdf;
use super::ng_perron_table::QUANTILES;
use super::{Law, Trend, quantiles};

/// The table's quantiles are at Φ(-3.5), Φ(-3.25), ..., Φ(3.5).
const FIRST_PROBIT: f64 = -3.5;
const PROBIT_STEP: f64 = 0.25;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MStatistic {
    Mza,
    Mzt,
    Msb,
    Mpt,
}

impl MStatistic {
    pub const ALL: [Self; 4] = [Self::Mza, Self::Mzt, Self::Msb, Self::Mpt];

    /// A rising function in which the probit is close to a line, in the left tail above all.
    fn straighten(self, x: f64) -> f64 {
        let positive = |x: f64| x.ln() - x.recip();
        match self {
            Self::Mza => ((1.0 + x.abs()).sqrt() - 1.0).copysign(x),
            Self::Mzt => x,
            Self::Msb => positive(x.max(f64::MIN_POSITIVE)),
            Self::Mpt => positive(x.max(f64::MIN_POSITIVE).sqrt()),
        }
    }
}

/// The table, straightened.
static KNOTS: LazyLock<[[Vec<f64>; 4]; 2]> = LazyLock::new(|| {
    QUANTILES.map(|rows| {
        MStatistic::ALL.map(|which| rows[which as usize].map(|x| which.straighten(x)).to_vec())
    })
});

pub struct NgPerronLimit {
    statistic: MStatistic,
    quantiles: &'static [f64],
    knots: &'static [f64],
}

impl NgPerronLimit {
    pub fn new(trend: Trend, statistic: MStatistic) -> Self {
        let (trend, row) = (usize::from(trend != Trend::Constant), statistic as usize);
        Self { statistic, quantiles: &QUANTILES[trend][row], knots: &KNOTS[trend][row] }
    }
}

impl Law for NgPerronLimit {
    fn tail_probability(&self, statistic: f64) -> f64 {
        let (x, knots) = (self.statistic.straighten(statistic), self.knots);
        // Beyond the table, a chord over several knots is steadier than the last interval.
        let (low, high) = match knots.partition_point(|&knot| knot < x) {
            0 => (0, 4),
            above if above == knots.len() => (above - 5, above - 1),
            above => (above - 1, above),
        };
        let place =
            low as f64 + (high - low) as f64 * (x - knots[low]) / (knots[high] - knots[low]);
        normal_cdf(FIRST_PROBIT + PROBIT_STEP * place)
    }

    fn critical_values(&self, _: f64) -> [f64; 3] {
        quantiles(self, self.quantiles[self.quantiles.len() / 2], self.quantiles[0])
    }
}
