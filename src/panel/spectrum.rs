//! The Fourier transform of real values, as one of half as many complex ones.
//!
//! Lengths are powers of two. A planner for any length would be a twentieth of the build.

use std::f64::consts::TAU;

use rustfft::algorithm::Radix4;
use rustfft::{Fft, FftDirection, Length};

use crate::memory::{self, sized};

pub type Bin = rustfft::num_complex::Complex<f64>;

/// What rustfft's twiddles take while they are made.
const PLAN_BYTES_PER_VALUE: usize = 16;
const PLAN_BYTES_BESIDES: usize = 1 << 20;

pub struct RealTransform {
    half: Radix4<f64>,
    /// -i exp(-2πi k / length), for the first half of the bins.
    turns: Vec<Bin>,
    scratch: Vec<Bin>,
}

impl RealTransform {
    /// Needs a power of two, from 2 up.
    pub fn new(length: usize) -> Self {
        let bytes = length.saturating_mul(PLAN_BYTES_PER_VALUE).saturating_add(PLAN_BYTES_BESIDES);
        let half = memory::with_room(bytes, || Radix4::new(length / 2, FftDirection::Forward));
        let turns = memory::collect((0..length / 4 + 1).map(|bin| {
            let (sine, cosine) = (TAU * bin as f64 / length as f64).sin_cos();
            Bin::new(-sine, -cosine)
        }));
        Self { half, turns, scratch: Vec::new() }
    }

    /// The bins from frequency 0 to one half, of `values` followed by zeros.
    pub fn forward<'b>(
        &mut self,
        mut values: impl Iterator<Item = f64>,
        bins: &'b mut Vec<Bin>,
    ) -> &'b mut [Bin] {
        let count = self.half.len();
        let bins = sized(bins, count + 1);
        bins.fill_with(|| Bin::new(values.next().unwrap_or(0.0), values.next().unwrap_or(0.0)));
        self.transform(&mut bins[..count]);
        bins[count] = bins[0];
        self.untangle(bins);
        bins
    }

    /// The values that have these bins, which it overwrites.
    pub fn inverse(&mut self, bins: &mut [Bin]) -> impl Iterator<Item = f64> {
        // Between conjugates, the forward steps are their own inverses.
        let count = self.half.len();
        bins.iter_mut().for_each(|bin| *bin = bin.conj() * (count as f64).recip());
        self.untangle(bins);
        self.transform(&mut bins[..count]);
        bins[..count].iter().flat_map(|pair| [pair.re, -pair.im])
    }

    fn transform(&mut self, pairs: &mut [Bin]) {
        let room = sized(&mut self.scratch, self.half.get_inplace_scratch_len());
        self.half.process_with_scratch(pairs, room);
    }

    /// Separates the transforms of the even and the odd values, and joins them into the whole one.
    fn untangle(&self, bins: &mut [Bin]) {
        let last = bins.len() - 1;
        for (low, turn) in self.turns.iter().enumerate() {
            let (own, mirrored) = (bins[low], bins[last - low].conj());
            let (even, odd) = ((own + mirrored) * 0.5, (own - mirrored) * 0.5 * turn);
            (bins[low], bins[last - low]) = (even + odd, (even - odd).conj());
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn gives_the_sums_of_the_definition_and_goes_back() {
        for length in [2, 4, 8, 64, 128] {
            let values: Vec<f64> = (1..length).map(|time| f64::sqrt(time as f64).sin()).collect();
            let (mut transform, mut bins) = (RealTransform::new(length), Vec::new());
            let bins = transform.forward(values.iter().copied(), &mut bins);
            for (number, bin) in bins.iter().enumerate() {
                let angle = |time: usize| -TAU * (number * time) as f64 / length as f64;
                let terms = values.iter().enumerate().map(|(t, &y)| Bin::from_polar(y, angle(t)));
                assert!((terms.sum::<Bin>() - bin).norm() < 1e-11);
            }
            let mut pairs = transform.inverse(bins).zip(values.iter().chain(&[0.0]));
            assert!(pairs.all(|(found, value)| (found - value).abs() < 1e-14));
        }
    }
}
