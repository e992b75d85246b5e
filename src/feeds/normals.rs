//! Standard normal draws, from one generator or from one in each lane.
//!
//! Lanes step their generators together, and take the first try of the ziggurat (Marsaglia and Tsang
//! 2000) together. The rare draw that needs more is finished by `rand_distr`'s own sampler, so a
//! lane gets the very numbers that its generator would give alone.

use std::convert::Infallible;
use std::ops::{Add, AddAssign, Mul};
use std::sync::LazyLock;

use rand_distr::{Distribution, StandardNormal};
use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng, TryRng, utils};

use super::Generator;
use crate::memory;
use crate::simd::{Lane, Mask, vectorized};

/// A float or a lane. Nothing is fused, so both round alike.
pub trait Number:
    Copy + Add<Output = Self> + AddAssign + Add<f64, Output = Self> + Mul<f64, Output = Self>
{
    fn of(value: f64) -> Self;
}

impl Number for f64 {
    #[inline(always)]
    fn of(value: f64) -> Self {
        value
    }
}

impl<L: Lane> Number for L {
    #[inline(always)]
    fn of(value: f64) -> Self {
        L::splat(value)
    }
}

pub trait Normals {
    type Value: Number;

    fn append(&mut self, count: usize, values: &mut Vec<Self::Value>);
}

impl Normals for Generator {
    type Value = f64;

    /// The generator's state stays in registers.
    #[inline(never)]
    fn append(&mut self, count: usize, values: &mut Vec<f64>) {
        let mut local = self.clone();
        memory::extend(values, (0..count).map(|_| -> f64 { StandardNormal.sample(&mut local) }));
        *self = local;
    }
}

/// A [`Generator`] in each lane, whose floats hold the bits of its words.
pub struct Generators<L>([L; 4]);

impl<L: Lane> Generators<L> {
    /// Each starts as [`Generator::seed_from_u64`] does.
    #[inline(always)]
    pub fn new(seed_of_lane: impl Fn(usize) -> u64) -> Self {
        let words = L::each(|lane| {
            let mut mixer = SplitMix64::seed_from_u64(seed_of_lane(lane));
            [(); 4].map(|()| f64::from_bits(mixer.next_u64()))
        });
        Self(L::transpose(L::each(|lane| &words[lane])))
    }

    /// xoshiro256++ (Blackman and Vigna 2021).
    #[inline(always)]
    pub fn next_words(&mut self) -> L {
        #[inline(always)]
        fn rotated<L: Lane>(words: L, places: u32) -> L {
            words.shift_left(places).xor_bits(words.shift_right(64 - places))
        }
        let [a, b, c, d] = self.0;
        let (ac, bd) = (a.xor_bits(c), b.xor_bits(d));
        self.0 = [a.xor_bits(bd), b.xor_bits(ac), ac.xor_bits(b.shift_left(17)), rotated(bd, 45)];
        rotated(a.add_bits(d), 23).add_bits(a)
    }

    /// Draws again, from their first `words`, the `lanes` whose try failed, given as bits.
    #[inline(always)]
    fn finish_row(&mut self, mut lanes: u32, words: L, row: &mut L) {
        let [a, b, c, d] = self.0;
        let states = [a.values(), b.values(), c.values(), d.values()];
        while lanes != 0 {
            let lane = lanes.trailing_zeros() as usize;
            let word = |place: usize| states[place][lane].to_bits();
            let mut state = [word(0), word(1), word(2), word(3)];
            let draw = finish(words.values()[lane].to_bits(), &mut state);
            let own = L::splat(0.5).gt((L::from_fn(|other| other as f64) - lane as f64).abs());
            *row = L::select(own, L::splat(draw), *row);
            for place in 0..4 {
                self.0[place] =
                    L::select(own, L::splat(f64::from_bits(state[place])), self.0[place]);
            }
            lanes &= lanes - 1;
        }
    }
}

/// The draw that starts with the word `first`, and goes on with the generator in `state`.
#[inline(never)]
fn finish(first: u64, state: &mut [u64; 4]) -> f64 {
    sample(first, || {
        let [a, b, c, d] = *state;
        *state = [a ^ b ^ d, a ^ b ^ c, a ^ c ^ (b << 17), (b ^ d).rotate_left(45)];
        a.wrapping_add(d).rotate_left(23).wrapping_add(a)
    })
}

impl<L: Lane> Normals for Generators<L> {
    type Value = L;

    fn append(&mut self, count: usize, values: &mut Vec<L>) {
        vectorized!(L, {
            let (start, edges, mut local) = (values.len(), &*EDGES, Self(self.0));
            memory::resize(values, start.saturating_add(count), L::zero());
            for row in &mut values[start..] {
                let words = local.next_words();
                let each = words.values();
                let layers = L::each(|lane| &edges[each[lane].to_bits() as usize % LAYERS]);
                let [outer, inner] = L::unzip(layers);
                // The leading bits make a float from 2 to 4.
                *row = (words.shift_right(12).xor_bits(L::splat(2.0)) - 3.0) * outer;
                let failed = (!inner.gt(row.abs())).bits();
                if failed != 0 {
                    local.finish_row(failed, words, row);
                }
            }
            *self = local;
        });
    }
}

const LAYERS: usize = 256;

/// Each layer's outer and inner edge. The sampler keeps them to itself, but a word that stands for
/// a half of a layer's width, followed by words that accept any try, makes it give that half.
static EDGES: LazyLock<[[f64; 2]; LAYERS]> = LazyLock::new(|| {
    let edge = |layer: usize| match layer {
        LAYERS => 0.0,
        _ => 2.0 * sample(0b11 << 62 | layer as u64, || u64::MAX),
    };
    std::array::from_fn(|layer| [edge(layer), edge(layer + 1)])
});

/// The draw that starts with the word `first`.
#[inline(always)]
fn sample(first: u64, mut later: impl FnMut() -> u64) -> f64 {
    let mut first = Some(first);
    StandardNormal.sample(&mut Words(|| first.take().unwrap_or_else(&mut later)))
}

struct Words<F>(F);

impl<F: FnMut() -> u64> TryRng for Words<F> {
    type Error = Infallible;

    fn try_next_u32(&mut self) -> Result<u32, Infallible> {
        Ok((self.0() >> 32) as u32)
    }

    #[inline(always)]
    fn try_next_u64(&mut self) -> Result<u64, Infallible> {
        Ok(self.0())
    }

    fn try_fill_bytes(&mut self, bytes: &mut [u8]) -> Result<(), Infallible> {
        utils::fill_bytes_via_next_word(bytes, || self.try_next_u64())
    }
}
