//! Taking a level or a line out of a series without losing digits.

use super::Leftover;
use crate::distributions::Trend;
use crate::kernel::{Long, Rows, Tile};
use crate::linalg::Products;
use crate::simd::{Lane, Mask, sweep, vectorized};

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
        Self::spanning(first, [from, to], L::count(last), L::count(length), trend)
    }

    /// Through the value at `first` and the one `back` rows before each series' last.
    #[inline(always)]
    pub fn of_rows(rows: &mut Rows<L>, first: usize, back: usize, trend: Trend) -> Self {
        let (ends, lengths) =
            ([rows.head(first + 1)[first], rows.before_last(back)], rows.lengths());
        Self::spanning(first, ends, lengths - L::count(back + 1), lengths, trend)
    }

    #[inline(always)]
    fn spanning(first: usize, [from, to]: [L; 2], last: L, length: L, trend: Trend) -> Self {
        if trend == Trend::None {
            return Self::default();
        }
        let step = (to - from) / (last - L::count(first)).max(L::splat(1.0));
        if trend == Trend::Constant {
            return Self { intercept: from, slope: L::zero(), drift: step };
        }
        // Adding and taking away a larger number leaves a multiple of its last digit.
        let large = (from.abs() + step.abs() * length) * 8.0;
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
#[derive(Clone, Copy, Default)]
pub struct Detrended<L> {
    line: Line<L>,
    /// The fit of what `line` leaves, at time 0, and its slope.
    start: L,
    slope: L,
    sloped: bool,
    /// The sum of squares of that fit.
    pub explained: L,
}

impl<L: Lane> Detrended<L> {
    #[inline(always)]
    pub fn new(values: &[L], trend: Trend) -> Self {
        Self::of_rows(Rows::Loaded(values), trend)
    }

    /// Needs series of one length.
    pub fn of_rows(mut rows: Rows<L>, trend: Trend) -> Self {
        vectorized!(L, {
            let line = Line::of_rows(&mut rows, 0, 0, trend);
            let (sum, moment) = if trend == Trend::Constant {
                moments::<L, false>(&mut rows, line)
            } else {
                moments::<L, true>(&mut rows, line)
            };
            Self::from_moments(line, rows.extent().0, trend, sum, moment)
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

/// The sum of what `line` leaves of the values and, if `SLOPED`, of that times the time.
#[inline(always)]
fn moments<L: Lane, const SLOPED: bool>(rows: &mut Rows<L>, line: Line<L>) -> (L, L) {
    let [mut sum, mut moment] = [Products::default(); 2];
    let mut time = L::zero();
    rows.sweep(
        0,
        &mut vec![(); rows.extent().1],
        #[inline(always)]
        |value, _, ()| {
            if SLOPED {
                let left = value - line.slope.mul_add(time, line.intercept);
                sum.add_term(left);
                moment.add(left, time);
                time = time + 1.0;
            } else {
                sum.add_term(value - line.intercept);
            }
        },
    );
    (sum.total(), moment.total())
}
