//! The processes that nulls and alternatives are drawn from, with standard normal shocks.

use super::normals::{Normals, Number};
use crate::memory;

#[derive(Clone, Debug)]
pub enum Process {
    Arima(Arima),
    /// Noise plus a random walk whose steps have this standard deviation.
    LocalLevel(f64),
    /// A process plus this power of time, so steep at any length that it dominates a random walk.
    /// Only an entry's first series has that trend.
    Trending(Box<Process>, i32),
    /// An entry's first series, and its others.
    Unlike(Box<[Process; 2]>),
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

impl Process {
    /// What an entry's series after the first are drawn from.
    pub fn of_later_members(&self) -> &Self {
        match self {
            Self::Trending(process, _) => process,
            Self::Unlike(processes) => &processes[1],
            _ => self,
        }
    }

    /// One series, or one in each lane.
    #[inline(always)]
    pub fn draw<N: Normals>(&self, normals: &mut N, length: usize, values: &mut Vec<N::Value>) {
        values.clear();
        let (mut process, mut powers) = (self, Vec::new());
        loop {
            match process {
                Self::Trending(inner, power) => {
                    powers.push(*power);
                    process = inner;
                }
                Self::Unlike(processes) => process = &processes[0],
                Self::Arima(arima) => break arima.draw(normals, length, values),
                Self::LocalLevel(deviation) => {
                    normals.append(length.saturating_mul(2), values);
                    let mut level = N::Value::of(0.0);
                    for t in 0..length {
                        level += values[2 * t] * *deviation;
                        values[t] = level + values[2 * t + 1];
                    }
                    break values.truncate(length);
                }
            }
        }
        for power in powers.into_iter().rev() {
            let rise = STEEPNESS * (length as f64).sqrt();
            for (time, value) in values.iter_mut().enumerate() {
                *value = *value + rise * (time as f64 / length as f64).powi(power);
            }
        }
    }
}

impl Arima {
    #[inline(always)]
    fn draw<N: Normals>(&self, normals: &mut N, length: usize, values: &mut Vec<N::Value>) {
        let (p, q) = (self.ar.len(), self.ma.len());
        // The buffer holds the earlier w, the earlier shocks and then the sample, each oldest first.
        memory::resize(values, p + q, N::Value::of(0.0));
        for (value, &mean) in values.iter_mut().zip(&self.presample_mean) {
            *value = N::Value::of(mean);
        }
        normals.append(self.presample_root.len(), values);
        let (presample, shocks) = values.split_at_mut(p + q);
        for (column, &shock) in self.presample_root.iter().zip(&*shocks) {
            for (value, &weight) in presample.iter_mut().zip(column) {
                *value += shock * weight;
            }
        }
        values.truncate(p + q);
        values[..p].reverse();
        values[p..].reverse();
        normals.append(length, values);
        if q > 0 {
            for t in (p + q..values.len()).rev() {
                let past = weighted_past(&self.ma, &values[..t]);
                values[t] += past;
            }
            values.drain(p..p + q);
        }
        if p > 0 || self.constant != 0.0 || self.slope != 0.0 {
            // A seasonal walk has one coefficient, after a period of zeros.
            let zeros = self.ar.iter().take_while(|&&weight| weight == 0.0).count();
            for t in p..values.len() {
                let past = weighted_past(&self.ar[zeros..], &values[..t - zeros]);
                values[t] += past + (self.constant + self.slope * (t + 1 - p) as f64);
            }
            values.drain(..p);
        }
        for sum in 1..=self.sums {
            accumulate(values, if sum == self.sums { self.level } else { 0.0 });
        }
    }
}

/// `weights` apply to the last value of `past` and backward, as far as there are any.
#[inline(always)]
pub(super) fn weighted_past<N: Number>(weights: &[f64], past: &[N]) -> N {
    let mut sum = N::of(-0.0);
    for (&weight, &value) in weights.iter().zip(past.iter().rev()) {
        sum += value * weight;
    }
    sum
}

#[inline(always)]
pub(super) fn accumulate<N: Number>(values: &mut [N], start: f64) {
    let mut total = N::of(start);
    for value in values {
        total += *value;
        *value = total;
    }
}
