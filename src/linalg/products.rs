//! Dot products of a column with another, and with its own past.

use crate::simd::{Ahead, Lane, vectorized};

/// Up to this many lagged products are summed in one pass, each as [`Products`] would sum it.
pub const FEW_LAGS: usize = 4;

/// A running sum of products. Its two halves take turns, so that a row need not wait for the last.
#[derive(Clone, Copy, Default)]
pub struct Products<L>(L, L);

impl<L: Lane> Products<L> {
    #[inline(always)]
    pub fn add(&mut self, a: L, b: L) {
        *self = Self(self.1, a.mul_add(b, self.0));
    }

    #[inline(always)]
    pub fn add_term(&mut self, term: L) {
        *self = Self(self.1, self.0 + term);
    }

    #[inline(always)]
    pub fn total(self) -> L {
        self.0 + self.1
    }
}

pub fn dot<L: Lane>(a: &[L], b: &[L]) -> L {
    vectorized!(L, {
        let ((a_chunks, a_rest), (b_chunks, b_rest)) =
            (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
        let mut sums = [L::zero(); 4];
        for (a, b) in a_chunks.iter().zip(b_chunks) {
            for phase in 0..4 {
                sums[phase] = a[phase].mul_add(b[phase], sums[phase]);
            }
        }
        for (&a, &b) in a_rest.iter().zip(b_rest) {
            sums[0] = a.mul_add(b, sums[0]);
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    })
}

/// [`dot`], to the bit, of `count` factors that `factors` gives in order.
#[inline(always)]
pub fn dot_of<L: Lane>(count: usize, mut factors: impl FnMut(usize) -> (L, L)) -> L {
    let (mut sums, mut done) = ([L::zero(); 4], 0);
    while count - done >= 4 {
        for phase in 0..4 {
            let (a, b) = factors(done + phase);
            sums[phase] = a.mul_add(b, sums[phase]);
        }
        done += 4;
    }
    for last in done..count {
        let (a, b) = factors(last);
        sums[0] = a.mul_add(b, sums[0]);
    }
    (sums[0] + sums[1]) + (sums[2] + sums[3])
}

/// Sets `sums[i]` to Σ `values[t] * values[t - 1 - i]` over `t` from `start`, which is at least
/// `sums.len()`. Gives up when `stopped` says so.
#[inline(always)]
pub fn lagged_products<L: Lane>(
    values: &[L],
    start: usize,
    sums: &mut [L],
    stopped: &dyn Fn() -> bool,
) {
    products_beyond(values, start, 0, sums, stopped);
}

/// The same, but the first `known` sums stay as they are.
pub fn products_beyond<L: Lane>(
    values: &[L],
    start: usize,
    known: usize,
    sums: &mut [L],
    stopped: &dyn Fn() -> bool,
) {
    // A stretch stays in the cache while every lag passes over it. Its length decides the order
    // of the sums, so it is the same for every lane.
    let stretch = if sums.len() <= FEW_LAGS { usize::MAX / 2 } else { 2048 };
    vectorized!(L, {
        sums[known..].fill(L::zero());
        for from in (start..values.len()).step_by(stretch) {
            let values = &values[..values.len().min(from + stretch)];
            let mut done = known;
            while done < sums.len() {
                if (if done == known { from > start } else { sums.len() > 100 }) && stopped() {
                    return;
                }
                let sums = &mut sums[done..];
                // Passes of equal size, with no more sums than there are registers.
                let most = if L::LANES == 4 { 4 } else { 6 };
                done += match sums.len().div_ceil(sums.len().div_ceil(most)) {
                    1 => add_lags::<L, 1>(values, from, done + 1, sums),
                    2 => add_lags::<L, 2>(values, from, done + 1, sums),
                    3 => add_lags::<L, 3>(values, from, done + 1, sums),
                    4 => add_lags::<L, 4>(values, from, done + 1, sums),
                    5 => add_lags::<L, 5>(values, from, done + 1, sums),
                    _ => add_lags::<L, 6>(values, from, done + 1, sums),
                };
            }
        }
    });
}

/// Adds `LAGS` lags in one pass. Two rows at a time share their loads and hide the latency.
#[inline(always)]
fn add_lags<L: Lane, const LAGS: usize>(
    values: &[L],
    start: usize,
    first_lag: usize,
    sums: &mut [L],
) -> usize {
    let (mut even, mut odd) = ([L::zero(); LAGS], [L::zero(); LAGS]);
    let (pairs, rest) = values[start..].as_chunks::<2>();
    let mut past = &values[start - first_lag - (LAGS - 1)..];
    let mut ahead = Ahead::resume(pairs.len() / 2);
    let (fours, last_pair) = pairs.as_chunks::<2>();
    for [first, second] in fours {
        ahead.fetch();
        let window = &past[..LAGS + 3];
        add_pair(first, window, &mut even, &mut odd);
        add_pair(second, &window[2..], &mut even, &mut odd);
        past = &past[4..];
    }
    ahead.pause();
    if let [pair] = last_pair {
        add_pair(pair, past, &mut even, &mut odd);
        past = &past[2..];
    }
    for lag in 0..LAGS {
        if let [last] = rest {
            even[lag] = last.mul_add(past[LAGS - 1 - lag], even[lag]);
        }
        sums[lag] += even[lag] + odd[lag];
    }
    LAGS
}

#[inline(always)]
fn add_pair<L: Lane, const LAGS: usize>(
    pair: &[L; 2],
    past: &[L],
    even: &mut [L; LAGS],
    odd: &mut [L; LAGS],
) {
    for lag in 0..LAGS {
        even[lag] = pair[0].mul_add(past[LAGS - 1 - lag], even[lag]);
        odd[lag] = pair[1].mul_add(past[LAGS - lag], odd[lag]);
    }
}
