//! The fractional difference (1 - L)^d as a recursion, whose memory has a fixed size.
//!
//! For k > d the weight of lag k is -sin(πd)/π ∫ exp(-ks) (exp(s) - 1)^d ds over s > 0, a beta
//! integral. The trapezoid rule in log s turns it into a sum of geometric series, so a few dozen
//! discounted sums hold all of the past that any order needs.

use std::f64::consts::PI;
use std::sync::LazyLock;

/// The latest values, which are weighed one by one. No order may exceed their number.
const RECENT: usize = 4;
const SUMS: usize = 92;
/// The rule errs by about exp(-π² / SPACING).
const SPACING: f64 = 0.3;
const LOG_OF_FASTEST: f64 = 3.6;

pub const MEMORY: usize = RECENT + SUMS;

/// The latest values, newest first, and then the discounted sums of all those before them.
pub type Memory = [f64; MEMORY];

/// The last sum does not fade at all.
static RATES: LazyLock<[f64; SUMS]> = LazyLock::new(|| {
    let rate = |node: usize| libm::exp(LOG_OF_FASTEST - SPACING * node as f64);
    std::array::from_fn(|node| if node + 1 < SUMS { rate(node) } else { 0.0 })
});

/// The share that each sum loses in a step. One less it would round the slowest to 1.
static LOSSES: LazyLock<[f64; SUMS]> = LazyLock::new(|| RATES.map(|rate| -libm::expm1(-rate)));

pub fn remember(memory: &mut Memory, value: f64) {
    let (recent, sums) = memory.split_at_mut(RECENT);
    let oldest = recent[RECENT - 1];
    for (sum, loss) in sums.iter_mut().zip(&*LOSSES) {
        *sum += oldest - loss * *sum;
    }
    recent.rotate_right(1);
    recent[0] = value;
}

pub struct Filter {
    pub order: f64,
    weights: Memory,
}

impl Filter {
    /// The order lies between -1 and [`RECENT`].
    pub fn new(order: f64) -> Self {
        let (mut weights, mut weight) = ([0.0; MEMORY], 1.0);
        for (lag, own) in weights[..RECENT].iter_mut().enumerate() {
            weight *= (lag as f64 - order) / (lag + 1) as f64;
            *own = weight;
        }
        let factor = -SPACING * libm::sin(PI * order) / PI;
        for (own, &rate) in weights[RECENT..].iter_mut().zip(&*RATES) {
            let waited = libm::exp(-rate * (RECENT + 1) as f64);
            *own = factor * rate * libm::pow(libm::expm1(rate), order) * waited;
        }
        // The last two sums stand for all the slower ones, with their total weight and mean rate.
        let onward = |power: f64| -1.0 / libm::expm1(-SPACING * (power + order));
        let slowest = factor * libm::pow(RATES[SUMS - 2], 1.0 + order);
        weights[MEMORY - 2] *= onward(2.0);
        weights[MEMORY - 1] = slowest * (onward(1.0) - onward(2.0));
        Self { order, weights }
    }

    /// What the past adds to the next value, to make its difference.
    pub fn carried(&self, memory: &Memory) -> f64 {
        let mut sums = [0.0; 8];
        for (values, weights) in
            memory.as_chunks::<8>().0.iter().zip(self.weights.as_chunks::<8>().0)
        {
            (0..8).for_each(|lane| sums[lane] += values[lane] * weights[lane]);
        }
        sums.iter().sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_impulse_gives_the_binomial_weights() {
        for order in [-0.95, -0.3, 0.01, 0.4, 0.99, 1.5, 3.9] {
            let (filter, mut memory, mut weight) = (Filter::new(order), [0.0; MEMORY], 1.0);
            remember(&mut memory, 1.0);
            for lag in 1..5000 {
                weight *= (f64::from(lag - 1) - order) / f64::from(lag);
                let error = (filter.carried(&memory) - weight).abs();
                assert!(error < 1e-9 * weight.abs() + 1e-15, "{order} at {lag}: {error}");
                remember(&mut memory, 0.0);
            }
        }
    }
}
