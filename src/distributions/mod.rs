//! Null distributions: p-values and critical values, a file for each source.

pub mod bounds;
pub mod classical;
pub mod doornik;
pub mod empirical;
pub mod kpss;
pub mod mackinnon;
mod mackinnon_residuals;
pub mod ng_perron;
mod ng_perron_table;
pub mod surfaces;

/// The sizes that critical values are given for.
pub const LEVELS: [f64; 3] = [0.01, 0.05, 0.10];

/// The deterministic terms of a regression. As a number, how many there are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd)]
pub enum Trend {
    None,
    Constant,
    Linear,
    Quadratic,
}

impl Trend {
    #[inline(always)]
    pub fn terms(self) -> usize {
        self as usize
    }
}

/// Which statistics speak against the null.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tail {
    Left,
    Right,
    /// Large magnitudes: critical values are positive.
    Both,
}

impl Tail {
    pub const WORDS: [(&str, Self); 3] =
        [("left", Self::Left), ("right", Self::Right), ("both", Self::Both)];

    pub fn word(self) -> &'static str {
        Self::WORDS[self as usize].0
    }
}

/// A statistic's limit distribution.
pub trait Law: Send + Sync {
    /// The p-value of a statistic that is not NaN. It may underflow.
    fn tail_probability(&self, statistic: f64) -> f64;

    /// The critical values at [`LEVELS`] for a regression with `nobs` rows.
    fn critical_values(&self, nobs: f64) -> [f64; 3];

    /// Never 0, and NaN for a flagged series.
    fn pvalue(&self, statistic: f64) -> f64 {
        if statistic.is_nan() {
            return f64::NAN;
        }
        self.tail_probability(statistic).clamp(f64::MIN_POSITIVE, 1.0)
    }
}

/// Where a monotone p-value reaches each of [`LEVELS`], between a statistic that is not
/// significant and one that is.
fn quantiles(law: &dyn Law, usual: f64, extreme: f64) -> [f64; 3] {
    LEVELS.map(|level| {
        let (mut usual, mut extreme) = (usual, extreme);
        for _ in 0..64 {
            let middle = (usual + extreme) / 2.0;
            *(if law.pvalue(middle) < level { &mut extreme } else { &mut usual }) = middle;
        }
        usual
    })
}

/// With the coefficients from the constant up.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().copied().reduce(|sum, next| sum * x + next).unwrap_or(0.0)
}
