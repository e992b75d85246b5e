//! Taking a level or a line out of a series without losing digits.

use super::Leftover;
use crate::distributions::Trend;
use crate::kernel::{Long, Tile};
use crate::simd::{Ahead, Lane, Mask, sweep, vectorized};

/// Writes a row's deterministic terms, 1, `time` and its square, as far as there are cells.
#[inline(always)]
pub fn write_trend<L: Lane>(time: L, cells: &mut [L]) {
    let mut power = L::splat(1.0);
    for cell in cells {
        (*cell, power) = (power, power * time);
    }
}

/// A line near a series whose every value is exactly a float. Subtracting it rounds only the small
/// remainder, and changes no regression that has the same deterministic terms.
#[derive(Clone, Copy, Default)]
pub struct Line<L> {
    pub intercept: L,
    /// Zero without a linear trend.
    pub slope: L,
    /// The series' mean step, to take from its differences. Zero without a constant.
    pub drift: L,
}

impl<L: Lane> Line<L> {
    /// Through the values at `first` and `last`.
    #[inline(always)]
    pub fn through(values: &[L], first: usize, last: usize, trend: Trend) -> Self {
        Self::between([(first, values[first]), (last, values[last])], values.len(), trend)
    }

    /// Through two times and values of a series of `length`.
    #[inline(always)]
    pub fn between(
        [(first, from), (last, to)]: [(usize, L); 2],
        length: usize,
        trend: Trend,
    ) -> Self {
        if trend == Trend::None {
            return Self::default();
        }
        let step = (to - from) / L::count((last - first).max(1));
        if trend == Trend::Constant {
            return Self { intercept: from, slope: L::zero(), drift: step };
        }
        // Adding and taking away a larger number leaves a multiple of its last digit.
        let large = (from.abs() + step.abs() * L::count(length)) * 8.0;
        let on_grid = |value: L| (value + large).rounded() - large.rounded();
        let slope = on_grid(step);
        Self { intercept: on_grid(from) - slope * L::count(first), slope, drift: slope }
    }

    #[inline(always)]
    pub fn at(&self, time: usize) -> L {
        self.slope.mul_add(L::count(time), self.intercept)
    }
}

/// The least-squares fit of a whole series on a constant, or on a constant and a trend.
pub struct Detrended<L: Lane> {
    line: Line<L>,
    /// The fit of what `line` leaves, at time 0, and its slope.
    start: L,
    slope: L,
    sloped: bool,
    /// The sum of squares of that fit.
    pub explained: L,
}

impl<L: Lane> Detrended<L> {
    pub fn new(values: &[L], trend: Trend) -> Self {
        vectorized!(L, {
            let line = Line::through(values, 0, values.len() - 1, trend);
            let (sum, moment) = if trend == Trend::Constant {
                moments::<L, false>(values, line)
            } else {
                moments::<L, true>(values, line)
            };
            Self::from_moments(line, values.len(), trend, sum, moment)
        })
    }

    /// From the sum of what `line` leaves of the values, and of that times the time.
    #[inline(always)]
    pub(super) fn from_moments(
        line: Line<L>,
        length: usize,
        trend: Trend,
        sum: L,
        moment: L,
    ) -> Self {
        let (count, sloped) = (L::count(length), trend != Trend::Constant);
        let (mean, middle) = (sum / count, (count - 1.0) * 0.5);
        let spread = count * (count.square() - 1.0) / 12.0;
        let slope = if sloped { (moment - sum * middle) / spread } else { L::zero() };
        let explained = mean * sum + slope.square() * spread;
        Self { line, start: mean - slope * middle, slope, sloped, explained }
    }

    /// The residuals of a long series.
    #[inline(always)]
    pub fn leftover<'a>(&self, series: Long<'a>) -> Leftover<'a, L> {
        let polynomial = [self.start, self.slope, L::zero()];
        Leftover { series, line: self.line, polynomial, centre: 0.0, level: None }
    }

    /// Whether `count` residuals are so far above the `noise` in a value that
    /// [`Self::leaves_more_than_rounding`] need not look at the steps.
    #[inline(always)]
    pub fn leaves_far_more_than(&self, noise: L, count: usize, ssr: L) -> L::Mask {
        let floor = noise.square() * L::count(count);
        ssr.gt(floor * L::count(count).square()) & (ssr * L::REDUCTION).gt(self.explained)
    }

    /// The fitted slope.
    #[inline(always)]
    pub fn slope(&self) -> L {
        self.line.slope + self.slope
    }

    /// Hands each residual to `take`, with its place in `into`.
    #[inline(always)]
    pub fn residuals(&self, values: &[L], into: &mut [L], mut take: impl FnMut(L, &mut L)) {
        let (mut near, mut time) = (self.line.intercept, L::zero());
        let count = values.len().min(into.len());
        let (values, into) = (&values[..count], &mut into[..count]);
        if !self.sloped {
            return sweep(
                count,
                #[inline(always)]
                |row| take((values[row] - near) - self.start, &mut into[row]),
            );
        }
        sweep(
            count,
            #[inline(always)]
            |row| {
                take((values[row] - near) - self.slope.mul_add(time, self.start), &mut into[row]);
                near += self.line.slope;
                time = time + 1.0;
            },
        );
    }

    /// The lanes in which residuals with this sum of squares are more than rounding.
    #[inline(always)]
    pub fn leaves_more_than_rounding(&self, tile: Tile<L>, ssr: L) -> L::Mask {
        let count = tile.values.len();
        let sound = ssr.gt(tile.floor(count)) & (ssr * L::REDUCTION).gt(self.explained);
        let clear = self.leaves_far_more_than(tile.noise, count, ssr);
        if (clear | !sound).all() {
            return sound;
        }
        // A line made by repeated addition has piled up its roundings, but its steps have not.
        let mut steps = L::zero();
        for pair in tile.values.windows(2) {
            steps += (pair[1] - pair[0] - self.slope()).square();
        }
        sound & (clear | steps.gt(tile.floor(count)))
    }
}

/// The sum of what `line` leaves of the values and, if `SLOPED`, of that times the time. Four
/// interleaved sums hide the latency of addition.
#[inline(always)]
fn moments<L: Lane, const SLOPED: bool>(values: &[L], line: Line<L>) -> (L, L) {
    let (blocks, rest) = values.as_chunks::<4>();
    let (mut near, stride) = ([line.at(0), line.at(1), line.at(2), line.at(3)], line.slope * 4.0);
    let (mut sums, mut moments, mut time) = ([L::zero(); 4], [L::zero(); 4], L::zero());
    let mut ahead = Ahead::resume(blocks.len());
    for block in blocks {
        ahead.fetch();
        for phase in 0..4 {
            let left = block[phase] - near[phase];
            sums[phase] += left;
            if SLOPED {
                moments[phase] = left.mul_add(time, moments[phase]);
                near[phase] += stride;
            }
        }
        time = time + 4.0;
    }
    ahead.pause();
    let (mut sum, mut moment) = (L::zero(), L::zero());
    for phase in 0..4 {
        let left = if phase < rest.len() { rest[phase] - near[phase] } else { L::zero() };
        sum += sums[phase] + left;
        moment += left.mul_add(time, moments[phase]) + (sums[phase] + left) * phase as f64;
    }
    (sum, moment)
}
