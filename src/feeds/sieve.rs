//! The autoregression that a wild bootstrap is drawn from (Cavaliere and Taylor 2009). It keeps the
//! steps' serial correlation, and random signs on its residuals keep their volatility in time.

use ndarray::aview1;
use rand_xoshiro::rand_core::Rng;

use super::normals::{Generators, Number};
use super::process::{accumulate, weighted_past};
use super::{Stream, generator};
use crate::memory;
use crate::panel::unit_scale;
use crate::regress::schwert;
use crate::simd::Lane;

/// How the autoregression's order is found.
#[derive(Clone, Copy)]
pub enum Criterion {
    /// The usual one, because AIC takes changing volatility, and the over-differencing of a
    /// stationary series, for lags, and so loses power.
    Bic,
    Aic,
    /// No search: the order is the least that is allowed.
    Given,
}

/// An autoregression of a series' centred steps. Yule and Walker's estimate is always stationary,
/// so a copy has exactly one unit root.
#[derive(Default)]
pub struct Sieve {
    /// The power of two that the series was multiplied by.
    pub scale: f64,
    drift: f64,
    slopes: Vec<f64>,
    residuals: Vec<f64>,
}

impl Sieve {
    /// `values` are two or more, and finite.
    pub fn fit(&mut self, values: &[f64], least_order: usize, criterion: Criterion) {
        let (scale, count) = (unit_scale(values), values.len() - 1);
        let drift = (values[count] * scale - values[0] * scale) / count as f64;
        (self.scale, self.drift) = (scale, drift);
        let steps = &mut self.residuals;
        steps.clear();
        memory::extend(
            steps,
            values.windows(2).map(|pair| pair[1] * scale - pair[0] * scale - drift),
        );
        let searched = (schwert(12.0, values.len()) as usize).min(count / 4);
        let (most, penalty) = match criterion {
            Criterion::Bic => (searched, (count as f64).ln()),
            Criterion::Aic => (searched, 2.0),
            Criterion::Given => (0, 0.0),
        };
        let most = most.max(least_order).min(count - 1);
        let product = |lag: usize| aview1(&steps[lag..]).dot(&aview1(&steps[..count - lag]));
        let products = memory::collect((0..=most).map(product));

        // Levinson and Durbin's recursion gives every order on the way.
        let (mut slopes, mut ssr, mut least) = (Vec::new(), products[0], products[0]);
        self.slopes.clear();
        for order in 1..=most {
            let partial = (products[order] - weighted_past(&slopes, &products[..order])) / ssr;
            if partial.is_nan() || partial.abs() >= 1.0 {
                break;
            }
            let updated =
                slopes.iter().zip(slopes.iter().rev()).map(|(own, mirror)| own - partial * mirror);
            slopes = memory::collect(updated.chain([partial]));
            ssr *= 1.0 - partial * partial;
            let penalised = ssr * (penalty * order as f64 / count as f64).exp();
            if penalised < least || order <= least_order {
                least = penalised;
                self.slopes = memory::copy(&slopes);
            }
        }
        for t in (0..count).rev() {
            steps[t] -= weighted_past(&self.slopes, &steps[..t]);
        }
    }

    pub fn steps(&self) -> usize {
        self.residuals.len()
    }

    /// Writes a copy that starts from 0. `places` has the place among `signs` of each step.
    pub fn copy(
        &self,
        signs: &Signs,
        places: impl Iterator<Item = usize>,
        with_drift: bool,
        values: &mut Vec<f64>,
    ) {
        values.clear();
        memory::reserve(values, 1 + self.steps());
        values.push(0.0);
        values.extend(places.zip(&self.residuals).map(|(place, &shock)| signs.put(place, shock)));
        self.build_up(values, with_drift);
    }

    /// [`Self::copy`] in each lane, with the signs that [`Signs::draw`] takes from its generator.
    #[inline(always)]
    pub(super) fn copies<L: Lane>(
        &self,
        mut signs: Generators<L>,
        with_drift: bool,
        rows: &mut Vec<L>,
    ) {
        rows.clear();
        memory::resize(rows, 1 + self.steps(), L::zero());
        for (rows, shocks) in rows[1..].chunks_mut(64).zip(self.residuals.chunks(64)) {
            let mut bits = signs.next_words();
            for (row, &shock) in rows.iter_mut().zip(shocks) {
                *row = L::splat(shock).xor_bits(bits.shift_left(63));
                bits = bits.shift_right(1);
            }
        }
        self.build_up(rows, with_drift);
    }

    /// From a zero and the shocks to the series.
    #[inline(always)]
    fn build_up<N: Number>(&self, values: &mut [N], with_drift: bool) {
        if !self.slopes.is_empty() {
            for t in 1..values.len() {
                let past = weighted_past(&self.slopes, &values[..t]);
                values[t] += past;
            }
        }
        if with_drift {
            for step in &mut values[1..] {
                *step = *step + self.drift;
            }
        }
        accumulate(values, 0.0);
    }
}

/// One replication's random signs.
#[derive(Default)]
pub struct Signs(Vec<u64>);

impl Signs {
    pub fn draw(&mut self, seed: u64, replication: usize, count: usize) {
        let mut generator = generator(seed, Stream::Bootstrap, replication as u64);
        memory::sized(&mut self.0, count.div_ceil(64)).fill_with(|| generator.next_u64());
    }

    #[inline]
    pub fn put(&self, place: usize, value: f64) -> f64 {
        f64::from_bits(value.to_bits() ^ (self.0[place / 64] >> (place % 64) << 63))
    }
}
