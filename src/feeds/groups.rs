//! The residuals of one series on another as a feed: Engle and Granger's (1987) first step.

use std::collections::HashMap;

use ndarray::{Array1, ArrayView1};

use crate::distributions::Trend;
use crate::driver::{Column, Feed, Reader, generated};
use crate::panel::{Panel, Rounding, Series, Status, unit_scale};

/// How many values a thread keeps of the series that it has read.
const MOST_CACHED: usize = 1 << 20;

pub struct Pairs<'a, 'p> {
    pub panel: &'a Panel<'p>,
    /// The series on the left and on the right of each regression.
    pub pairs: &'a [[u32; 2]],
    pub trend: Trend,
    pub hedge_ratios: &'a Column,
}

impl Feed for Pairs<'_, '_> {
    fn count(&self) -> usize {
        self.pairs.len()
    }

    fn mean_length(&self) -> usize {
        self.panel.mean_rows()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let (mut cache, mut cached) = (HashMap::<usize, Series>::new(), 0);
        let (mut cointegrator, mut other) = (Cointegrator::new(self.trend), Series::default());
        generated(move |index, residuals| {
            if cached > MOST_CACHED {
                cache.clear();
                cached = 0;
            }
            let pair = self.pairs[index].map(|series| series as usize);
            for side in pair {
                cache.entry(side).or_insert_with(|| {
                    let mut series = Series::default();
                    self.panel.read(side, true, &mut series);
                    if keep_level {
                        series.restore_offset();
                    }
                    cached += series.values.len() + 16;
                    series
                });
            }
            align(&cache[&pair[0]], &cache[&pair[1]], residuals, &mut other);
            self.hedge_ratios.set(index, cointegrator.regress(residuals, &mut other)?);
            Ok(())
        })
    }
}

/// Copies the values that two series have on their common dates. A gap in either stays a gap.
fn align(y: &Series, x: &Series, left: &mut Series, right: &mut Series) {
    (left.rounding, right.rounding) = (y.rounding, x.rounding);
    if y.ticks == x.ticks {
        left.values.clone_from(&y.values);
        right.values.clone_from(&x.values);
        return;
    }
    left.values.clear();
    right.values.clear();
    let (mut i, mut j, mut complete) = (0, 0, 0);
    while let (Some(a), Some(b)) = (y.ticks.get(i), x.ticks.get(j)) {
        if a == b {
            let missing = y.values[i].is_nan() || x.values[j].is_nan();
            if !missing || complete > 0 {
                left.values.push(y.values[i]);
                right.values.push(x.values[j]);
            }
            complete = if missing { complete } else { left.values.len() };
        }
        (i, j) = (i + usize::from(a <= b), j + usize::from(b <= a));
    }
    left.values.truncate(complete);
    right.values.truncate(complete);
}

/// Regresses one series on deterministic terms and another series, by projecting each term out of
/// the values themselves, which squares no condition number.
pub struct Cointegrator {
    trend: Trend,
    /// Orthonormal polynomials for the last length seen.
    basis: Vec<Array1<f64>>,
}

impl Cointegrator {
    pub fn new(trend: Trend) -> Self {
        Self { trend, basis: Vec::new() }
    }

    /// Turns `y` into the residuals, spoils `x`, and gives the slope. They are of equal length.
    pub fn regress(&mut self, y: &mut Series, x: &mut Series) -> Result<f64, Status> {
        let length = y.values.len();
        let statuses = [&*y, &*x].map(|series| Status::of(&series.values, series.rounding));
        if let Some(&status) = statuses.iter().find(|&&status| status != Status::Ok) {
            return Err(status);
        }
        if length < self.trend.terms() + 3 {
            return Err(Status::TooShort);
        }
        if self.basis.first().is_none_or(|constant| constant.len() != length) {
            self.build_basis(length);
        }
        let ((y_scale, y_noise), (x_scale, x_noise)) = (self.detrend(y), self.detrend(x));
        let (left, right) = (ArrayView1::from(&y.values), ArrayView1::from(&x.values));
        let spread = right.dot(&right);
        if spread <= x_noise * x_noise * length as f64 {
            return Err(Status::Singular);
        }
        let slope = left.dot(&right) / spread;
        subtract(&mut y.values, slope, right);
        y.rounding = Rounding { absolute: y_noise + slope.abs() * x_noise, ..Rounding::default() };
        let residuals = ArrayView1::from(&y.values);
        if residuals.dot(&residuals) <= (4.0 * y.rounding.absolute).powi(2) * length as f64 {
            return Err(Status::Singular);
        }
        Ok(slope * x_scale / y_scale)
    }

    fn build_basis(&mut self, length: usize) {
        let time = Array1::linspace(-1.0, 1.0, length);
        self.basis.clear();
        for power in 0..self.trend.terms() {
            let mut term = time.powi(power as i32);
            for earlier in &self.basis {
                let share = term.dot(earlier);
                term.scaled_add(-share, earlier);
            }
            term /= term.dot(&term).sqrt();
            self.basis.push(term);
        }
    }

    /// Gives the scale that was applied, and the rounding noise after it.
    fn detrend(&self, series: &mut Series) -> (f64, f64) {
        let scale = unit_scale(&series.values);
        let noise = series.noise() * scale;
        let origin = if self.basis.is_empty() { 0.0 } else { series.values[0] * scale };
        series.values.iter_mut().for_each(|value| *value = *value * scale - origin);
        for term in &self.basis {
            let share = term.dot(&ArrayView1::from(&series.values));
            subtract(&mut series.values, share, term.view());
        }
        (scale, noise)
    }
}

fn subtract(values: &mut [f64], share: f64, term: ArrayView1<f64>) {
    ndarray::aview_mut1(values).scaled_add(-share, &term);
}
