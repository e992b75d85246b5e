//! The model that a panel of systems is copied from, with no cointegration.
//!
//! A pooled statistic adds up the small errors in each unit's copies, and a VAR(1) of each unit
//! alone, with its mean step as the drift, has too many. So:
//!
//! - A copy has the data's own mean step. Given that, a walk's law does not depend on its drift.
//! - Means and fits weigh each date by the volatility of the whole panel.
//! - A variable whose steps tend to reverse has one moving average for all units.
//! - Each unit's VAR(1) of what that leaves is corrected for its bias, and is shrunk towards the
//!   variables' mean autocorrelations, as far as the units differ from those only by chance.

use ndarray::aview1;

use super::market::smoothed;
use crate::driver::Item;
use crate::feeds::{Number, regress};
use crate::memory;
use crate::panel::unit_scale;

/// That of a moving average of -0.7. One nearer to -1 would take the unit root out of the copies.
const LEAST_CORRELATION: f64 = -0.47;
const MOST_CORRELATION: f64 = 0.95;
/// The dates over which the variance is smoothed, and its least share of the mean.
const REACH: f64 = 1.0;
const LEAST_VARIANCE: f64 = 0.02;

/// Fits the units together, and gives each variable's moving-average coefficient.
pub fn fit_all(units: &mut [&mut UnitSieve], members: usize) -> Vec<f64> {
    let variances = variances(units);
    units.iter_mut().for_each(|unit| unit.weigh(&variances));
    let averages = memory::collect(correlations(units, members).into_iter().map(|own| {
        let own = own.clamp(LEAST_CORRELATION, 0.0);
        2.0 * own / (1.0 + (1.0 - 4.0 * own * own).sqrt())
    }));
    units.iter_mut().for_each(|unit| unit.whiten(&averages));
    let own = correlations(units, members);
    let ratios: f64 = units.iter_mut().map(|unit| unit.fit(&own)).sum();
    let share = (1.0 - units.len() as f64 / ratios).max(0.0).sqrt();
    units.iter_mut().for_each(|unit| unit.shrink(&own, share));
    averages
}

/// At each of the panel's steps.
fn variances(units: &[&mut UnitSieve]) -> Vec<f64> {
    let last = units.iter().filter_map(|unit| unit.places.last()).max();
    let mut sums: Vec<[f64; 2]> = memory::zeroed(last.map_or(0, |place| place + 1));
    for unit in units {
        for (&place, step) in unit.places.iter().cycle().zip(&unit.shocks) {
            sums[place] = [sums[place][0] + step * step, sums[place][1] + 1.0];
        }
    }
    let means = memory::collect(sums.iter().map(|[squares, count]| squares / count));
    memory::collect(smoothed(&means, REACH).into_iter().map(|own| own.max(LEAST_VARIANCE)))
}

/// Each variable's first autocorrelation: the mean over the units, each less its bias.
fn correlations(units: &[&mut UnitSieve], members: usize) -> Vec<f64> {
    let mut steps = Vec::new();
    memory::collect((0..members).map(|member| {
        let (mut sum, mut count) = (0.0, 0.0);
        for unit in units {
            steps.clear();
            memory::extend(&mut steps, unit.weighted(member));
            let own = dot(&steps[1..], &steps) / dot(&steps, &steps);
            if own.is_finite() {
                (sum, count) = (sum + own + (1.0 + 4.0 * own) / steps.len() as f64, count + 1.0);
            }
        }
        (sum / f64::max(count, 1.0)).clamp(-MOST_CORRELATION, MOST_CORRELATION)
    }))
}

pub struct UnitSieve {
    /// Of its steps, among the panel's.
    pub places: Vec<usize>,
    /// In units of each series' size: the steps, series by series, and in the end the residuals,
    /// date by date.
    shocks: Vec<f64>,
    /// Each step's share of a mean, and the root of that.
    weights: Vec<f64>,
    roots: Vec<f64>,
    /// For each series, its first value, its mean step, and the size of its centred steps.
    frames: Vec<[f64; 3]>,
    /// For each series, its coefficients on all of them.
    slopes: Vec<f64>,
}

impl UnitSieve {
    /// `dates` has the place of each value among the panel's. They are two or more, and finite.
    pub fn new(item: Item, dates: &[usize]) -> Self {
        let (mut frames, mut shocks, count) = (Vec::new(), Vec::new(), dates.len() - 1);
        for (values, _) in item.series() {
            let (scale, start) = (unit_scale(values), shocks.len());
            let drift = (values[count] * scale - values[0] * scale) / count as f64;
            let steps = values.windows(2).map(|pair| pair[1] * scale - pair[0] * scale - drift);
            memory::extend(&mut shocks, steps);
            let size = (dot(&shocks[start..], &shocks[start..]) / count as f64).sqrt();
            shocks[start..].iter_mut().for_each(|step| *step /= size.max(f64::MIN_POSITIVE));
            memory::push(&mut frames, [values[0], drift / scale, size / scale]);
        }
        let places = memory::collect(dates[1..].iter().map(|place| place - 1));
        Self { places, shocks, weights: Vec::new(), roots: Vec::new(), frames, slopes: Vec::new() }
    }

    fn weigh(&mut self, variances: &[f64]) {
        let precisions = self.places.iter().map(|&place| variances[place].recip());
        let total: f64 = precisions.clone().sum();
        self.weights = memory::collect(precisions.map(|own| own / total));
        self.roots = memory::collect(self.weights.iter().map(|own| own.sqrt()));
        let each = self.shocks.chunks_exact_mut(self.places.len()).zip(&mut self.frames);
        each.for_each(|(steps, [_, drift, size])| *drift += centre(steps, &self.weights) * *size);
    }

    fn weighted(&self, member: usize) -> impl Iterator<Item = f64> {
        let steps = &self.shocks[member * self.places.len()..];
        steps.iter().zip(&self.roots).map(|(step, root)| step * root)
    }

    /// Undoes each series' moving average.
    fn whiten(&mut self, averages: &[f64]) {
        for (own, average) in self.shocks.chunks_exact_mut(self.places.len()).zip(averages) {
            (1..own.len()).for_each(|step| own[step] -= average * own[step - 1]);
            centre(own, &self.weights);
        }
    }

    /// Fits Yule and Walker's VAR(1). Gives the F ratio of its gain on each series' `own` lag alone.
    fn fit(&mut self, own: &[f64]) -> f64 {
        let (members, rows, mut columns) = (own.len(), self.places.len() + 1, Vec::new());
        for member in 0..members {
            memory::extend(&mut columns, [0.0].into_iter().chain(self.weighted(member)));
        }
        for member in 0..members {
            memory::extend(&mut columns, self.weighted(member).chain([0.0]));
        }
        let restricted =
            memory::collect(columns.chunks_exact(rows).zip(own).map(|(steps, own)| {
                dot(steps, steps) * (1.0 + own * own) - 2.0 * own * dot(&steps[1..], steps)
            }));
        (self.slopes, _) = regress(&mut columns, rows, members);
        let left = columns.chunks_exact(rows).skip(members).map(|own| dot(own, own));
        let gains = restricted.iter().zip(left).map(|(more, less)| (more / less - 1.0).max(0.0));
        gains.sum::<f64>() * rows.saturating_sub(members + 1) as f64 / members.pow(2) as f64
    }

    /// Keeps a `share` of the slopes' distance from those on each series' `own` lag, and leaves the
    /// residuals in place of the steps.
    fn shrink(&mut self, own: &[f64], share: f64) {
        let (members, count) = (own.len(), self.places.len());
        for (place, slope) in self.slopes.iter_mut().enumerate() {
            *slope *= share;
            if place % (members + 1) == 0 {
                let target = own[place / members];
                let bias = (1.0 + (members + 3) as f64 * target) / count as f64;
                *slope += share * bias + (1.0 - share) * target;
            }
        }
        make_stable(&mut self.slopes, members);
        let steps = memory::collect(
            (0..count * members).map(|at| self.shocks[at % members * count + at / members]),
        );
        self.shocks.clear();
        for (step, weight) in self.weights.iter().enumerate() {
            // Centring took this share of a step's variance.
            let kept = (1.0 - weight).max(0.5).sqrt();
            let before = &steps[step.saturating_sub(1) * members..step * members];
            let residuals = self.slopes.chunks_exact(members).zip(&steps[step * members..]);
            self.shocks.extend(residuals.map(|(slopes, own)| (own - past(slopes, before)) / kept));
        }
    }

    /// Writes a copy's series end to end. `signed` gives a shock the sign of a place, which never falls.
    #[inline(always)]
    pub fn copy<N: Number>(
        &self,
        averages: &[f64],
        keep_level: bool,
        signed: impl FnMut(usize, f64) -> N,
        values: &mut Vec<N>,
    ) {
        let (members, count) = (averages.len(), self.places.len());
        // Beyond the series is room for the steps of two dates, and for their means.
        let size = members * (count + 1);
        memory::resize(values, size + 3 * members, N::of(0.0));
        // With a known number of series the loops unroll.
        match members {
            2 => self.write_steps(2, averages, signed, values),
            3 => self.write_steps(3, averages, signed, values),
            4 => self.write_steps(4, averages, signed, values),
            _ => self.write_steps(members, averages, signed, values),
        }
        for (member, &[origin, drift, unit]) in self.frames.iter().enumerate() {
            let lacking = values[size + 2 * members + member] * -unit + drift;
            let mut level = N::of(if keep_level { origin } else { 0.0 });
            let own = &mut values[member * (count + 1)..][..=count];
            own[0] = level;
            for value in &mut own[1..] {
                level += *value * unit + lacking;
                *value = level;
            }
        }
        values.truncate(size);
    }

    #[inline(always)]
    fn write_steps<N: Number>(
        &self,
        members: usize,
        averages: &[f64],
        mut signed: impl FnMut(usize, f64) -> N,
        values: &mut [N],
    ) {
        let (length, slopes) = (self.places.len() + 1, &self.slopes[..members * members]);
        let (series, room) = values.split_at_mut(members * length);
        let (before, room) = room[..3 * members].split_at_mut(members);
        let (now, means) = room.split_at_mut(members);
        for (step, (&place, &weight)) in self.places.iter().zip(&self.weights).enumerate() {
            let shocks = &self.shocks[step * members..][..members];
            for member in 0..members {
                let earlier = past(&slopes[member * members..][..members], before);
                now[member] = signed(place, shocks[member]) + earlier;
            }
            for member in 0..members {
                let own = before[member] * averages[member] + now[member];
                (series[member * length + step + 1], before[member]) = (own, now[member]);
                means[member] += own * weight;
            }
        }
    }
}

/// What the steps of the date `before`, if there is one, give a series.
#[inline(always)]
fn past<N: Number>(slopes: &[f64], before: &[N]) -> N {
    let mut sum = N::of(0.0);
    for other in 0..before.len().min(slopes.len()) {
        sum += before[other] * slopes[other];
    }
    sum
}

/// Takes away the weighted mean, and gives it.
fn centre(steps: &mut [f64], weights: &[f64]) -> f64 {
    let mean = dot(steps, weights);
    steps.iter_mut().for_each(|step| *step -= mean);
    mean
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    aview1(a).dot(&aview1(&b[..a.len()]))
}

/// Scales a square matrix down until its powers die away.
fn make_stable(matrix: &mut [f64], size: usize) {
    let is_small = |power: &[f64]| {
        power.chunks_exact(size).all(|row| row.iter().map(|cell| cell.abs()).sum::<f64>() < 1.0)
    };
    loop {
        let mut power = memory::copy(matrix);
        for _ in 0..8 {
            if is_small(&power) {
                return;
            }
            let cell = |at: usize| {
                (0..size).map(|k| power[at / size * size + k] * power[k * size + at % size]).sum()
            };
            power = memory::collect((0..size * size).map(cell));
        }
        matrix
            .iter_mut()
            .for_each(|cell| *cell = if cell.is_finite() { *cell * 0.95 } else { 0.0 });
    }
}
