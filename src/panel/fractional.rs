//! Fractional differences, with zeros before the sample.

use super::series::{Series, unit_scale};
use super::spectrum::RealTransform;
use crate::memory;

/// The largest order, of either sign.
pub const MOST_FRACTIONAL: f64 = 10.0;

/// Longer series are convolved by a Fourier transform.
const LONGEST_DIRECT: usize = 512;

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
    let mut transform = RealTransform::new((2 * values.len()).next_power_of_two());
    let (mut spectrum, mut gains) = (Vec::new(), Vec::new());
    transform.forward(values.iter().copied(), &mut spectrum);
    transform.forward(weights.iter().copied(), &mut gains);
    spectrum.iter_mut().zip(&gains).for_each(|(bin, gain)| *bin *= gain);
    // The first value is zero, and stays so exactly.
    for (value, found) in values.iter_mut().zip(transform.inverse(&mut spectrum)).skip(1) {
        *value = found;
    }
}
