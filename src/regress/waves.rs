//! A sine and a cosine with a whole number of cycles in the sample, and the choice of that number.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use crate::memory::{self, sized};
use crate::options::{Checked, Options};
use crate::simd::Lane;

const MOST_FREQUENCY: usize = 100;
/// Sums of squares that are this close tie, so that rounding does not choose between them.
const TIE: f64 = 1e-9;

/// The most cycles that a search tries.
#[derive(Clone, Copy, Debug)]
pub struct MaxFrequency(pub usize);

impl MaxFrequency {
    pub fn read(options: Options) -> Checked<Self> {
        options.get("max_frequency")?.whole(1, MOST_FREQUENCY).map(Self)
    }

    /// From half the length on, a wave is zero or repeats a slower one.
    pub fn candidates(self, length: usize) -> RangeInclusive<usize> {
        1..=self.0.min((length - 1) / 2)
    }
}

/// The frequency with the least sum of squares so far, or the first of those that tie.
pub struct BestFrequency<L> {
    pub frequency: L,
    ssr: L,
}

impl<L: Lane> Default for BestFrequency<L> {
    #[inline(always)]
    fn default() -> Self {
        Self { frequency: L::splat(1.0), ssr: L::splat(f64::MAX) }
    }
}

impl<L: Lane> BestFrequency<L> {
    #[inline(always)]
    pub fn offer(&mut self, frequency: usize, ssr: L) {
        let better = self.ssr.gt(ssr * (1.0 + TIE));
        self.frequency = L::select(better, L::count(frequency), self.frequency);
        self.ssr = L::select(better, ssr, self.ssr);
    }
}

/// The F ratio of the two waves.
#[inline(always)]
pub fn f_of_waves<L: Lane>(ssr_without: L, ssr: L, freedom: usize) -> L {
    (ssr_without / ssr - 1.0).max(L::zero()) * (freedom as f64 / 2.0)
}

#[derive(Default)]
pub struct Waves<L> {
    /// The sine and the cosine of one cycle, at the last length.
    cycle: Vec<(f64, f64)>,
    columns: Vec<L>,
}

impl<L: Lane> Waves<L> {
    /// Needs a `frequency` below `length`.
    #[inline(always)]
    pub fn at(&mut self, frequency: usize, length: usize) -> [&[L]; 2] {
        if self.cycle.len() != length {
            self.cycle.clear();
            let angles = (0..length).map(|time| TAU * time as f64 / length as f64);
            memory::extend(&mut self.cycle, angles.map(libm::sincos));
        }
        let (sines, cosines) = sized(&mut self.columns, 2 * length).split_at_mut(length);
        let mut phase = 0;
        for (sine, cosine) in sines.iter_mut().zip(&mut *cosines) {
            (*sine, *cosine) = (L::splat(self.cycle[phase].0), L::splat(self.cycle[phase].1));
            phase += frequency;
            phase -= if phase >= length { length } else { 0 };
        }
        [sines, cosines]
    }
}
