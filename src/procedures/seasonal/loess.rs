//! STL's smoother (Cleveland, Cleveland, McRae and Terpenning 1990). Without robustness weights it
//! is linear, so one set of weights serves every series of a length.

use crate::memory;
use crate::simd::{Lane, vectorized};

/// A local mean or line, as weights on the values from `first` on.
#[derive(Clone, Copy)]
struct Fit {
    /// From 0; -1 is the time before the first value.
    time: isize,
    first: usize,
    /// Where its weights start.
    weights: usize,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub struct Shape {
    /// Two or more.
    pub count: usize,
    /// Odd.
    pub span: usize,
    pub sloped: bool,
}

#[derive(Default)]
pub struct Loess {
    shape: Shape,
    /// In time order, with one before the first value and one after the last.
    fits: Vec<Fit>,
    weights: Vec<f64>,
}

impl Loess {
    pub fn prepare(&mut self, shape: Shape) {
        if shape == self.shape {
            return;
        }
        self.shape = shape;
        self.fits.clear();
        self.weights.clear();
        let last = shape.count as isize - 1;
        let inner = (0..last).step_by(shape.span.div_ceil(10));
        for time in [-1].into_iter().chain(inner).chain([last, last + 1]) {
            let room = shape.count.saturating_sub(shape.span) as isize;
            let first = (time - shape.span as isize / 2).clamp(0, room);
            // Away from the ends, every fit has the same weights.
            let weights = match self.fits.last() {
                Some(fit) if fit.time - fit.first as isize == time - first => fit.weights,
                _ => self.add_weights((time - first) as f64),
            };
            memory::push(&mut self.fits, Fit { time, first: first as usize, weights });
        }
    }

    /// For a fit `centre` steps after the first of its values. Gives where they start.
    fn add_weights(&mut self, centre: f64) -> usize {
        let (Shape { count, span, sloped }, start) = (self.shape, self.weights.len());
        let width = span.min(count);
        let reach = centre.max((width - 1) as f64 - centre) + ((span - width) / 2) as f64;
        let cube = |x: f64| x * x * x;
        let tricube = |place: usize| match (place as f64 - centre).abs() / reach {
            ..=0.001 => 1.0,
            share @ ..=0.999 => cube(1.0 - cube(share)),
            _ => 0.0,
        };
        memory::extend(&mut self.weights, (0..width).map(tricube));
        let weights = &mut self.weights[start..];
        let share = weights.iter().sum::<f64>().recip();
        weights.iter_mut().for_each(|weight| *weight *= share);
        if sloped {
            let timed = || weights.iter().enumerate().map(|(time, weight)| (time as f64, weight));
            let mean: f64 = timed().map(|(time, weight)| weight * time).sum();
            let spread: f64 = timed().map(|(time, weight)| weight * (time - mean).powi(2)).sum();
            if spread.sqrt() > 0.001 * (count - 1) as f64 {
                let tilt = (centre - mean) / spread;
                for (time, weight) in weights.iter_mut().enumerate() {
                    *weight *= tilt * (time as f64 - mean) + 1.0;
                }
            }
        }
        start
    }

    #[inline(always)]
    fn value<L: Lane>(&self, fit: Fit, values: &[L], stride: usize) -> L {
        let weights = &self.weights[fit.weights..][..self.shape.span.min(self.shape.count)];
        let mut sum = L::zero();
        for (place, &weight) in weights.iter().enumerate() {
            sum = values[(fit.first + place) * stride].mul_add(L::splat(weight), sum);
        }
        sum
    }

    /// Smooths every `stride`-th value into the same places of `into`.
    pub fn smooth<L: Lane>(&self, values: &[L], stride: usize, into: &mut [L]) {
        vectorized!(L, {
            let (mut time, mut earlier) = (0, self.value(self.fits[1], values, stride));
            into[0] = earlier;
            for &fit in &self.fits[2..self.fits.len() - 1] {
                let (later, steps) = (self.value(fit, values, stride), fit.time as usize - time);
                let slope = (later - earlier) * (steps as f64).recip();
                for step in 1..steps {
                    into[(time + step) * stride] = slope.mul_add(L::count(step), earlier);
                }
                (time, earlier) = (time + steps, later);
                into[time * stride] = later;
            }
        });
    }

    /// The fits one step before and one step after those values.
    #[inline(always)]
    pub fn beyond<L: Lane>(&self, values: &[L], stride: usize) -> (L, L) {
        let (before, after) = (self.fits[0], self.fits[self.fits.len() - 1]);
        (self.value(before, values, stride), self.value(after, values, stride))
    }
}
