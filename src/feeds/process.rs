//! The processes that nulls and alternatives are drawn from, with standard normal shocks.

use rand_distr::{Distribution, StandardNormal};

use super::Generator;
use crate::memory;

#[derive(Clone, Debug)]
pub enum Process {
    Arima(Arima),
    /// Noise plus a random walk whose steps have this standard deviation.
    LocalLevel(f64),
    /// A process plus this power of time, so steep at any length that it dominates a random walk.
    /// Only an entry's first series has that trend.
    Trending(Box<Process>, i32),
}

/// How far a [`Process::Trending`] rises, in standard deviations of a random walk's last value.
const STEEPNESS: f64 = 300.0;

/// `w[t] = constant + slope t + ar · (past w) + e[t] + ma · (past e)` from t = 1, summed `sums` times.
#[derive(Clone, Debug, Default)]
pub struct Arima {
    pub ar: Vec<f64>,
    pub ma: Vec<f64>,
    pub constant: f64,
    pub slope: f64,
    pub sums: usize,
    /// What the last sum starts from.
    pub level: f64,
    /// The mean of w and then e before the sample, latest first: one for each coefficient.
    pub presample_mean: Vec<f64>,
    /// A square root of their covariance, by columns.
    pub presample_root: Vec<Vec<f64>>,
}

/// Appends standard normal draws. As the only caller of the sampler, it gets it inlined, and the
/// generator's state stays in registers.
#[inline(never)]
fn extend_with_normals(values: &mut Vec<f64>, count: usize, generator: &mut Generator) {
    let mut local = generator.clone();
    memory::extend(values, (0..count).map(|_| -> f64 { StandardNormal.sample(&mut local) }));
    *generator = local;
}

impl Process {
    /// What an entry's series after the first are drawn from.
    pub fn of_later_members(&self) -> &Self {
        if let Self::Trending(process, _) = self { process } else { self }
    }

    pub fn draw(&self, generator: &mut Generator, length: usize, values: &mut Vec<f64>) {
        values.clear();
        match self {
            Self::Arima(arima) => arima.draw(generator, length, values),
            Self::Trending(process, power) => {
                process.draw(generator, length, values);
                let rise = STEEPNESS * (length as f64).sqrt();
                for (time, value) in values.iter_mut().enumerate() {
                    *value += rise * (time as f64 / length as f64).powi(*power);
                }
            }
            Self::LocalLevel(deviation) => {
                extend_with_normals(values, length.saturating_mul(2), generator);
                let mut level = 0.0;
                for t in 0..length {
                    level += deviation * values[2 * t];
                    values[t] = level + values[2 * t + 1];
                }
                values.truncate(length);
            }
        }
    }
}

impl Arima {
    fn draw(&self, generator: &mut Generator, length: usize, values: &mut Vec<f64>) {
        let (p, q) = (self.ar.len(), self.ma.len());
        // The buffer holds the earlier w, the earlier shocks and then the sample, each oldest first.
        memory::append(values, &self.presample_mean);
        memory::resize(values, p + q, 0.0);
        extend_with_normals(values, self.presample_root.len(), generator);
        let (presample, shocks) = values.split_at_mut(p + q);
        for (column, &shock) in self.presample_root.iter().zip(&*shocks) {
            presample.iter_mut().zip(column).for_each(|(value, weight)| *value += weight * shock);
        }
        values.truncate(p + q);
        values[..p].reverse();
        values[p..].reverse();
        extend_with_normals(values, length, generator);
        if q > 0 {
            for t in (p + q..values.len()).rev() {
                values[t] += weighted_past(&self.ma, &values[..t]);
            }
            values.drain(p..p + q);
        }
        if p > 0 || self.constant != 0.0 || self.slope != 0.0 {
            // A seasonal walk has one coefficient, after a period of zeros.
            let zeros = self.ar.iter().take_while(|&&weight| weight == 0.0).count();
            for t in p..values.len() {
                values[t] += self.constant
                    + self.slope * (t + 1 - p) as f64
                    + weighted_past(&self.ar[zeros..], &values[..t - zeros]);
            }
            values.drain(..p);
        }
        for sum in 1..=self.sums {
            accumulate(values, if sum == self.sums { self.level } else { 0.0 });
        }
    }
}

/// `weights` apply to the last value of `past` and backward, as far as there are any.
#[inline]
pub(super) fn weighted_past(weights: &[f64], past: &[f64]) -> f64 {
    weights.iter().zip(past.iter().rev()).map(|(weight, value)| weight * value).sum()
}

pub(super) fn accumulate(values: &mut [f64], mut total: f64) {
    for value in values {
        total += *value;
        *value = total;
    }
}
