//! Sums over one long series, with consecutive times in the lanes, a chunk at a time.

use std::ops::Range;

use crate::memory;
use crate::simd::{Ahead, Lane, Mask, Stretches, sweep};

/// The rows that are worked on together, in the cache.
pub const CHUNK: usize = 512;

/// The chunks of `rows`, until `stopped`. While one is worked on, the next one's `values` are fetched.
#[inline(always)]
pub fn chunks<'a>(
    values: &'a [f64],
    rows: Range<usize>,
    stopped: &'a dyn Fn() -> bool,
) -> impl Iterator<Item = Range<usize>> + 'a {
    let go_on = move |(number, _): &(usize, usize)| number % 64 != 63 || !stopped();
    rows.clone().step_by(CHUNK).enumerate().take_while(go_on).map(move |(_, start)| {
        let next = values.get(start + 2 * CHUNK..).unwrap_or_default();
        let bytes = size_of::<f64>() * next.len().min(CHUNK);
        Ahead::expect(Stretches { first: next.as_ptr().addr(), bytes, distance: 0, count: 1 });
        start..rows.end.min(start + CHUNK)
    })
}

/// 0, 1, 2 and so on.
#[inline(always)]
pub fn offsets<L: Lane>() -> L {
    L::from_fn(|lane| lane as f64)
}

/// The sum of the lanes.
#[inline(always)]
pub fn across<L: Lane>(sums: L) -> f64 {
    sums.values().as_ref().iter().sum()
}

/// Hands `take` each lane's worth of two equally long stretches, with the lanes that are inside them,
/// and writes what it gives to a chunk's worth of `into`. The rest of that becomes zero.
#[inline(always)]
pub fn map_rows<L: Lane>(
    [a, b]: [&[f64]; 2],
    into: &mut [f64],
    mut take: impl FnMut(L, L, L::Mask) -> L,
) {
    let stride = 4 * L::LANES;
    let (mut done, mut ahead) = (0, Ahead::resume(a.len() / stride));
    while a.len() - done >= stride {
        ahead.fetch();
        let (a, b, into) =
            (&a[done..][..stride], &b[done..][..stride], &mut into[done..][..stride]);
        for phase in 0..4 {
            let at = phase * L::LANES;
            take(L::load(&a[at..]), L::load(&b[at..]), L::Mask::splat(true)).store(&mut into[at..]);
        }
        done += stride;
    }
    ahead.pause();
    into[done..CHUNK].fill(0.0);
    for at in (done..a.len()).step_by(L::LANES) {
        let inside = L::count(a.len() - at).gt(offsets());
        let place = |lane: usize| (at + lane).min(a.len() - 1);
        let result =
            take(L::from_fn(|lane| a[place(lane)]), L::from_fn(|lane| b[place(lane)]), inside);
        L::select(inside, result, L::zero()).store(&mut into[at..]);
    }
}

/// A chunk, after some of the values that came before it. Those start as zeros.
pub struct Recent {
    buffer: Vec<f64>,
    kept: usize,
    start: usize,
}

impl Recent {
    pub fn new(kept: usize) -> Self {
        // With this much room, moving the past costs less than a chunk's own values.
        Self { buffer: memory::zeroed(3 * kept + CHUNK), kept, start: 0 }
    }

    /// The past, and then the chunk.
    #[inline(always)]
    pub fn parts(&mut self) -> (&mut [f64], &mut [f64]) {
        self.buffer[self.start..][..self.kept + CHUNK].split_at_mut(self.kept)
    }

    /// The chunk as it was `lag` rows earlier.
    #[inline(always)]
    pub fn lagged(&self, lag: usize) -> &[f64] {
        &self.buffer[self.start + self.kept - lag..][..CHUNK]
    }

    #[inline(always)]
    pub fn advance(&mut self) {
        self.start += CHUNK;
        if self.start + self.kept + CHUNK > self.buffer.len() {
            self.buffer.copy_within(self.start..self.start + self.kept, 0);
            self.start = 0;
        }
    }

    /// Adds to `sums[i]` the chunk's products with itself `first_lag + i` rows earlier.
    #[inline(always)]
    pub fn add_products<L: Lane>(&self, first_lag: usize, sums: &mut [L]) {
        let mut done = 0;
        while done < sums.len() {
            let (lag, sums) = (first_lag + done, &mut sums[done..]);
            done += match sums.len() {
                1 => self.add_lags::<L, 1>(lag, sums),
                2 => self.add_lags::<L, 2>(lag, sums),
                3 => self.add_lags::<L, 3>(lag, sums),
                4 | 5 | 7 | 8 => self.add_lags::<L, 4>(lag, sums),
                _ => self.add_lags::<L, 6>(lag, sums),
            };
        }
    }

    #[inline(always)]
    fn add_lags<L: Lane, const LAGS: usize>(&self, first_lag: usize, sums: &mut [L]) -> usize {
        let own = self.lagged(0);
        let past =
            &self.buffer[self.start + self.kept + 1 - first_lag - LAGS..][..CHUNK + LAGS - 1];
        let mut halves = [[L::zero(); LAGS]; 2];
        sweep(
            CHUNK / (2 * L::LANES),
            #[inline(always)]
            |row| {
                for half in 0..2 {
                    let at = (2 * row + half) * L::LANES;
                    let value = L::load(&own[at..]);
                    for lag in 0..LAGS {
                        let earlier = L::load(&past[at + LAGS - 1 - lag..]);
                        halves[half][lag] = value.mul_add(earlier, halves[half][lag]);
                    }
                }
            },
        );
        for lag in 0..LAGS {
            sums[lag] += halves[0][lag] + halves[1][lag];
        }
        LAGS
    }
}
