//! Fourier transforms in lanes, which can be stopped. A library's take one series at a time.

use std::f64::consts::PI;

use crate::memory::{self, sized};
use crate::simd::{Lane, vectorized};

/// A transform of up to this many values stays in the cache, and is not split.
const BLOCK: usize = 256;
/// From this many values on, a transform asks whether it has been stopped.
const LONG: usize = 1 << 14;

/// The real part and the imaginary one.
pub type Complex<L> = [L; 2];

#[inline(always)]
fn times<L: Lane>(a: Complex<L>, b: Complex<L>) -> Complex<L> {
    [a[1].neg_mul_add(b[1], a[0] * b[0]), a[1].mul_add(b[0], a[0] * b[1])]
}

/// exp(-πi `numerator` / `denominator`)
fn turn(numerator: usize, denominator: usize) -> Complex<f64> {
    let (sine, cosine) = libm::sincos(PI * numerator as f64 / denominator as f64);
    [cosine, -sine]
}

#[inline(always)]
fn splat<L: Lane>(value: Complex<f64>) -> Complex<L> {
    [L::splat(value[0]), L::splat(value[1])]
}

/// Circular convolution with one sequence, at a length that is a power of two.
#[derive(Default)]
pub struct Convolution<L> {
    /// Those that join two transforms of `half` values start at `half`.
    twiddles: Vec<Complex<f64>>,
    /// The sequence's transform over its length, in the order of reversed bits.
    spectrum: Vec<Complex<L>>,
    values: Vec<Complex<L>>,
    size: usize,
}

impl<L: Lane> Convolution<L> {
    /// Takes the sequence that `fill` writes over zeros, of which there are at least `least`.
    #[inline(always)]
    pub fn prepare(
        &mut self,
        least: usize,
        stopped: &dyn Fn() -> bool,
        fill: impl FnOnce(&mut [Complex<L>]),
    ) {
        let size = least.next_power_of_two();
        self.size = size;
        let spectrum = sized(&mut self.spectrum, size);
        spectrum.fill([L::zero(); 2]);
        fill(spectrum);
        let known = self.twiddles.len();
        memory::reserve(&mut self.twiddles, size.saturating_sub(known));
        for place in known..size {
            if place % LONG == LONG - 1 && stopped() {
                return;
            }
            let half = 1 << place.max(1).ilog2();
            self.twiddles.push(turn(place % half, half));
        }
        transform::<L, true>(spectrum, &self.twiddles, stopped);
        for value in spectrum.as_flattened_mut() {
            *value = *value * (size as f64).recip();
        }
    }

    /// Its convolution with what `fill` writes over zeros.
    #[inline(always)]
    pub fn apply(
        &mut self,
        stopped: &dyn Fn() -> bool,
        fill: impl FnOnce(&mut [Complex<L>]),
    ) -> &mut [Complex<L>] {
        let values = sized(&mut self.values, self.size);
        values.fill([L::zero(); 2]);
        fill(values);
        // The twiddles are too few only after a stop.
        if self.twiddles.len() >= self.size {
            transform::<L, true>(values, &self.twiddles, stopped);
            for (value, &factor) in values.iter_mut().zip(&self.spectrum) {
                *value = times(*value, factor);
            }
            transform::<L, false>(values, &self.twiddles, stopped);
        }
        values
    }
}

/// Forward into the order of reversed bits, or back from it, so that nothing is ever reordered.
fn transform<L: Lane, const FORWARD: bool>(
    values: &mut [Complex<L>],
    twiddles: &[Complex<f64>],
    stopped: &dyn Fn() -> bool,
) {
    vectorized!(L, {
        let size = values.len();
        if size <= BLOCK {
            for stage in 0..size.ilog2() {
                let width = if FORWARD { size >> stage } else { 2 << stage };
                for block in values.chunks_exact_mut(width) {
                    butterflies::<L, FORWARD>(block, twiddles);
                }
            }
            return;
        }
        if size >= LONG && stopped() {
            return;
        }
        if FORWARD {
            butterflies::<L, true>(values, twiddles);
        }
        for half in values.chunks_exact_mut(size / 2) {
            transform::<L, FORWARD>(half, twiddles, stopped);
        }
        if !FORWARD {
            butterflies::<L, false>(values, twiddles);
        }
    })
}

#[inline(always)]
fn butterflies<L: Lane, const FORWARD: bool>(block: &mut [Complex<L>], twiddles: &[Complex<f64>]) {
    let half = block.len() / 2;
    let (first, second) = block.split_at_mut(half);
    for ((a, b), &twiddle) in first.iter_mut().zip(second).zip(&twiddles[half..]) {
        if !FORWARD {
            *b = times(*b, splat([twiddle[0], -twiddle[1]]));
        }
        (*a, *b) = ([a[0] + b[0], a[1] + b[1]], [a[0] - b[0], a[1] - b[1]]);
        if FORWARD {
            *b = times(*b, splat(twiddle));
        }
    }
}

/// The lowest Fourier frequencies of series of any length, as a convolution (Bluestein 1970).
#[derive(Default)]
pub struct LowFrequencies<L> {
    convolution: Convolution<L>,
    /// exp(-πi t² / T)
    chirp: Vec<Complex<f64>>,
    /// The length and the count that those are for.
    planned: (usize, usize),
    found: Vec<[Complex<L>; 2]>,
}

impl<L: Lane> LowFrequencies<L> {
    /// At each of the frequencies 1 to `count`, which is below half their length, the transforms
    /// of the two real series in `pairs`.
    pub fn of(
        &mut self,
        pairs: &[[L; 2]],
        count: usize,
        stopped: &dyn Fn() -> bool,
    ) -> &[[Complex<L>; 2]] {
        vectorized!(L, {
            if self.planned != (pairs.len(), count) {
                self.plan(pairs.len(), count, stopped);
            }
            let chirp = &self.chirp;
            let sums = self.convolution.apply(
                stopped,
                #[inline(always)]
                |values| {
                    for ((value, &pair), &factor) in values.iter_mut().zip(pairs).zip(chirp) {
                        *value = times(pair, splat(factor));
                    }
                },
            );
            let found = sized(&mut self.found, count);
            for frequency in 1..=count {
                let factor = splat(chirp[frequency].map(|part| part / 2.0));
                let ahead = times(sums[frequency], factor);
                let back = times(sums[sums.len() - frequency], factor);
                found[frequency - 1] = [
                    [ahead[0] + back[0], ahead[1] - back[1]],
                    [ahead[1] + back[1], back[0] - ahead[0]],
                ];
            }
            &*found
        })
    }

    #[inline(always)]
    fn plan(&mut self, length: usize, count: usize, stopped: &dyn Fn() -> bool) {
        let chirp = sized(&mut self.chirp, length + count);
        for (time, factor) in chirp.iter_mut().enumerate() {
            if time % LONG == LONG - 1 && stopped() {
                break;
            }
            *factor = turn(time * time % (2 * length), length);
        }
        self.convolution.prepare(
            length + 2 * count,
            stopped,
            #[inline(always)]
            |values| {
                for (time, factor) in chirp.iter().enumerate() {
                    let inverse = splat([factor[0], -factor[1]]);
                    values[(values.len() - time) & (values.len() - 1)] = inverse;
                    if time <= count {
                        values[time] = inverse;
                    }
                }
            },
        );
        self.planned = (length, count);
    }
}
