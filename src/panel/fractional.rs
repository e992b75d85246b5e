//! Fractional differences, with zeros before the sample.

use realfft::RealFftPlanner;

use super::series::{Series, unit_scale};
use crate::memory;

/// The largest order, of either sign.
pub const MOST_FRACTIONAL: f64 = 10.0;

/// Longer series are convolved by a Fourier transform.
const LONGEST_DIRECT: usize = 512;

/// What the plans of both directions take while they are made.
const PLAN_BYTES_PER_VALUE: usize = 40;
const PLAN_BYTES_BESIDES: usize = 1 << 20;

impl Series {
    /// (1 - L)^d of the series less its first value.
    pub(super) fn fracdiff(&mut self, d: f64) {
        self.rounding.absolute = self.noise();
        self.offset = 0.0;
        // Every later value depends on one that is missing or infinite.
        let sound = self.values.iter().take_while(|value| value.is_finite()).count();
        let (values, rest) = self.values.split_at_mut(sound);
        if let Some(&fault) = rest.first() {
            rest.fill(fault);
        }
        let Some(&first) = values.first() else { return };
        let scale = unit_scale(values);
        values.iter_mut().for_each(|value| *value = *value * scale - first * scale);
        // Whole differences are exact, and leave the convolution small values and fading weights.
        let whole = d.round();
        for _ in 0..whole as usize {
            (1..sound).rev().for_each(|t| values[t] -= values[t - 1]);
        }
        if d != whole {
            convolve(values, &weights(d - whole, sound));
        }
        for _ in 0..-whole as usize {
            (1..sound).for_each(|t| values[t] += values[t - 1]);
        }
        values.iter_mut().for_each(|value| *value /= scale);
    }
}

fn weights(d: f64, count: usize) -> Vec<f64> {
    let mut next = 1.0;
    memory::collect((0..count).map(|lag| {
        let weight = next;
        next *= (lag as f64 - d) / (lag + 1) as f64;
        weight
    }))
}

fn convolve(values: &mut [f64], weights: &[f64]) {
    if values.len() > LONGEST_DIRECT {
        return convolve_by_transform(values, weights);
    }
    for t in (0..values.len()).rev() {
        let value = values[t];
        for (later, weight) in values[t + 1..].iter_mut().zip(&weights[1..]) {
            *later += weight * value;
        }
    }
}

fn convolve_by_transform(values: &mut [f64], weights: &[f64]) {
    let length = (2 * values.len()).next_power_of_two();
    let bytes = length.saturating_mul(PLAN_BYTES_PER_VALUE).saturating_add(PLAN_BYTES_BESIDES);
    let (forward, inverse) = memory::with_room(bytes, || {
        let mut planner = RealFftPlanner::<f64>::new();
        (planner.plan_fft_forward(length), planner.plan_fft_inverse(length))
    });
    let (mut signal, mut scratch) = (memory::zeroed::<f64>(length), Vec::new());
    let mut failed = false;
    let [mut spectrum, gains] = [&*values, weights].map(|given| {
        signal[..given.len()].copy_from_slice(given);
        signal[given.len()..].fill(0.0);
        let mut bins = Vec::new();
        let room = memory::sized(&mut scratch, forward.get_scratch_len());
        let into = memory::sized(&mut bins, length / 2 + 1);
        failed |= forward.process_with_scratch(&mut signal, into, room).is_err();
        bins
    });
    spectrum.iter_mut().zip(&gains).for_each(|(bin, gain)| *bin *= gain / length as f64);
    let room = memory::sized(&mut scratch, inverse.get_scratch_len());
    if failed || inverse.process_with_scratch(&mut spectrum, &mut signal, room).is_err() {
        signal.fill(f64::INFINITY);
    }
    // The first value is zero, and stays so exactly.
    let count = values.len();
    values[1..].copy_from_slice(&signal[1..count]);
}
