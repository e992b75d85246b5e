//! The vector autoregression that the wild bootstrap of a system is drawn from. All the series get
//! one sign at each date, which keeps their shocks' correlation and their volatility in time.

use ndarray::aview1;

use super::Signs;
use super::normals::{Generators, Number};
use crate::driver::Item;
use crate::memory::{self, sized};
use crate::panel::unit_scale;
use crate::simd::Lane;

/// A regressor is left out if the others leave less than this share of its sum of squares.
const DEPENDENT: f64 = 1e-24;

/// An error-correction model whose relations are known: each series' step on those, and on these
/// other terms.
#[derive(Clone, Copy)]
pub struct Correction<'a> {
    /// End to end. Each has a weight for each series, a constant, and a slope in the time from 1.
    pub relations: &'a [f64],
    pub lags: usize,
    /// The free powers of time, from 0 to 2.
    pub terms: usize,
    /// 1 for no seasonal dummies.
    pub period: usize,
}

/// A model of a system, written as an autoregression of the series less their first values.
#[derive(Default)]
pub struct SystemSieve {
    /// The power of two that each series was multiplied by, and its first value before that.
    scales: Vec<f64>,
    origins: Vec<f64>,
    /// For each series, its coefficients on all of them one date back, then two, and so on.
    slopes: Vec<f64>,
    /// These two are by series and then by step. `forcing` is what the past and the shock leave of
    /// a value: the deterministic terms, or all of it for a value that copies share with the data.
    shocks: Vec<f64>,
    forcing: Vec<f64>,
}

impl SystemSieve {
    /// With no cointegration: Yule and Walker's VAR(1) of the centred steps, which is stationary, so
    /// that each series of a copy has one unit root. Copies keep the mean step.
    ///
    /// The series must have two or more values, all finite.
    pub fn fit(&mut self, item: Item) {
        let (levels, members, count) = (self.start(item), item.members(), item.length() - 1);
        // Least squares gives that estimate if the steps have zeros on either side.
        let mut columns = Vec::new();
        for lagged in [true, false] {
            for own in levels.chunks_exact(count + 1) {
                let steps =
                    own.windows(2).map(|pair| pair[1] - pair[0] - own[count] / count as f64);
                let (before, after) = (lagged.then_some(0.0), (!lagged).then_some(0.0));
                memory::extend(&mut columns, before.into_iter().chain(steps).chain(after));
            }
        }
        let (coefficients, _) = regress(&mut columns, count + 1, members);
        self.slopes = memory::zeroed(2 * members * members);
        for (series, own) in coefficients.chunks_exact(members).enumerate() {
            self.add_steps(series, own);
            memory::append(&mut self.shocks, &columns[(members + series) * (count + 1)..][..count]);
        }
        self.find_forcing(&levels);
    }

    /// By least squares, which for relations of maximum likelihood is that estimate too. Copies
    /// start with the data's first values. Says whether there were enough of those.
    pub fn fit_correction(&mut self, item: Item, fixed: Option<Item>, model: Correction) -> bool {
        let (members, length, lags) = (item.members(), item.length(), model.lags);
        let fixed = || fixed.iter().flat_map(Item::series).map(|(values, _)| values);
        let relations = model.relations.chunks_exact(members + 2);
        let first = model.terms + model.period - 1 + fixed().count();
        let regressors = first + relations.len() + members * lags;
        if length <= lags + 1 + regressors || fixed().any(|values| values.len() != length) {
            return false;
        }
        let (levels, rows) = (self.start(item), length - lags - 1);
        let mut columns = Vec::new();
        let mut add = |at: &dyn Fn(usize) -> f64| {
            memory::extend(&mut columns, (lags + 1..length).map(at));
        };
        for power in 0..model.terms {
            add(&|time| (time as f64).powi(power as i32));
        }
        for season in 1..model.period {
            add(&|time| f64::from(time % model.period == season) - 1.0 / model.period as f64);
        }
        for values in fixed() {
            let scale = unit_scale(values);
            add(&|time| values[time] * scale);
        }
        // A relation is in the units of the first series.
        let weight = |relation: &[f64], series: usize| {
            relation[series] * self.scales[0] / self.scales[series]
        };
        for relation in relations.clone() {
            let at_origin = aview1(&relation[..members]).dot(&aview1(&self.origins));
            add(&|time| {
                let terms = at_origin + relation[members] + relation[members + 1] * time as f64;
                let own = |series| weight(relation, series) * levels[series * length + time - 1];
                terms * self.scales[0] + (0..members).map(own).sum::<f64>()
            });
        }
        for lag in (1..=lags).chain([0]) {
            for own in levels.chunks_exact(length) {
                add(&|time| own[time - lag] - own[time - lag - 1]);
            }
        }
        let (coefficients, kept) = regress(&mut columns, rows, regressors);
        let (width, widening) = (members * (lags + 1), (rows as f64 / (rows - kept) as f64).sqrt());
        let mut slopes = memory::zeroed(members * width);
        for (series, slopes) in slopes.chunks_exact_mut(width).enumerate() {
            let loadings = &coefficients[series * regressors + first..];
            for (relation, loading) in relations.clone().zip(loadings) {
                (0..members).for_each(|other| slopes[other] += loading * weight(relation, other));
            }
        }
        self.slopes = slopes;
        for series in 0..members {
            let own = &coefficients[series * regressors..][..regressors];
            self.add_steps(series, &own[regressors - members * lags..]);
            memory::extend(&mut self.shocks, std::iter::repeat_n(0.0, lags));
            memory::append(&mut self.shocks, &columns[(regressors + series) * rows..][..rows]);
        }
        self.find_forcing(&levels);
        self.shocks.iter_mut().for_each(|shock| *shock *= widening);
        true
    }

    /// Gives the series, scaled and less their first values.
    fn start(&mut self, item: Item) -> Vec<f64> {
        self.scales = memory::collect(item.series().map(|(values, _)| unit_scale(values)));
        self.origins = memory::collect(item.series().map(|(values, _)| values[0]));
        self.shocks.clear();
        let mut levels = Vec::new();
        for ((values, _), &scale) in item.series().zip(&self.scales) {
            memory::extend(
                &mut levels,
                values.iter().map(|value| value * scale - values[0] * scale),
            );
        }
        levels
    }

    /// Adds to a series' slopes its unit root, and its coefficients on the lagged steps.
    fn add_steps(&mut self, series: usize, coefficients: &[f64]) {
        let members = self.scales.len();
        let slopes = &mut self.slopes[series * (coefficients.len() + members)..];
        slopes[series] += 1.0;
        for (place, coefficient) in coefficients.iter().enumerate() {
            slopes[place] += coefficient;
            slopes[place + members] -= coefficient;
        }
    }

    fn find_forcing(&mut self, levels: &[f64]) {
        let steps = self.steps();
        let forcing = self.shocks.iter().enumerate().map(|(place, shock)| {
            let (series, time) = (place / steps, place % steps + 1);
            levels[series * (steps + 1) + time] - self.past(levels, series, time) - shock
        });
        self.forcing = memory::collect(forcing);
    }

    pub fn steps(&self) -> usize {
        self.shocks.len() / self.scales.len()
    }

    /// Writes a copy's series end to end. `places` has the place among `signs` of each step, so
    /// that several systems can share their signs by date. Without `keep_level` they start from 0.
    pub fn copy(
        &self,
        signs: &Signs,
        places: impl Iterator<Item = usize> + Clone,
        keep_level: bool,
        values: &mut Vec<f64>,
    ) {
        values.clear();
        memory::reserve(values, self.shocks.len() + self.scales.len());
        for shocks in self.shocks.chunks_exact(self.steps()) {
            values.push(0.0);
            values.extend(places.clone().zip(shocks).map(|(place, &own)| signs.put(place, own)));
        }
        self.build_up(values, keep_level);
    }

    /// [`Self::copy`] in each lane, with the signs that [`Signs::draw`] takes from its generator.
    #[inline(always)]
    pub(super) fn copies<L: Lane>(
        &self,
        mut signs: Generators<L>,
        keep_level: bool,
        rows: &mut Vec<L>,
    ) {
        let (members, steps, mut bits) = (self.scales.len(), self.steps(), L::zero());
        rows.clear();
        memory::resize(rows, members * (steps + 1), L::zero());
        for step in 0..steps {
            bits = if step % 64 == 0 { signs.next_words() } else { bits.shift_right(1) };
            for series in 0..members {
                let shock = L::splat(self.shocks[series * steps + step]);
                rows[series * (steps + 1) + step + 1] = shock.xor_bits(bits.shift_left(63));
            }
        }
        self.build_up(rows, keep_level);
    }

    /// From zeros and shocks to the series.
    #[inline(always)]
    fn build_up<N: Number>(&self, values: &mut [N], keep_level: bool) {
        let (members, steps) = (self.scales.len(), self.steps());
        for time in 1..=steps {
            for series in 0..members {
                let rest =
                    self.past(values, series, time) + self.forcing[series * steps + time - 1];
                values[series * (steps + 1) + time] += rest;
            }
        }
        for (series, own) in values.chunks_exact_mut(steps + 1).enumerate() {
            let origin = if keep_level { self.origins[series] } else { 0.0 };
            for value in own {
                *value = *value * self.scales[series].recip() + origin;
            }
        }
    }

    /// What the earlier dates give a series.
    #[inline(always)]
    fn past<N: Number>(&self, values: &[N], series: usize, time: usize) -> N {
        let members = self.scales.len();
        let (width, length) = (self.slopes.len() / members, values.len() / members);
        let (slopes, mut sum) = (&self.slopes[series * width..][..width], N::of(0.0));
        for (earlier, slopes) in (1..time).rev().zip(slopes.chunks_exact(members)) {
            for (other, &slope) in slopes.iter().enumerate() {
                sum += values[other * length + earlier] * slope;
            }
        }
        sum
    }
}

/// Modified Gram–Schmidt on columns that lie end to end. Those after the `regressors` become their
/// residuals. Gives their coefficients, end to end, and how many regressors were kept.
pub fn regress(columns: &mut [f64], rows: usize, regressors: usize) -> (Vec<f64>, usize) {
    let dot = |a: &[f64], b: &[f64]| aview1(a).dot(&aview1(b));
    let totals = memory::collect(columns.chunks_exact(rows).map(|own| dot(own, own)));
    let (mut shares, mut kept) = (Vec::new(), 0);
    let shares = sized(&mut shares, totals.len() * regressors);
    for i in 0..regressors {
        let (own, later) = columns[i * rows..].split_at_mut(rows);
        let squares = dot(own, own);
        if squares > totals[i] * DEPENDENT {
            kept += 1;
            for (j, other) in (i + 1..).zip(later.chunks_exact_mut(rows)) {
                let share = dot(own, other) / squares;
                other.iter_mut().zip(&*own).for_each(|(value, part)| *value -= share * part);
                shares[j * regressors + i] = share;
            }
        }
    }
    let (among_regressors, coefficients) = shares.split_at_mut(regressors * regressors);
    for own in coefficients.chunks_exact_mut(regressors.max(1)) {
        for j in (0..regressors).rev() {
            for i in 0..j {
                own[i] -= among_regressors[j * regressors + i] * own[j];
            }
        }
    }
    (memory::copy(coefficients), kept)
}
