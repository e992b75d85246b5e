//! A series cut at break dates: its running sums, and the deterministic terms of its regimes.

use std::ops::Range;

use super::{Line, Model};
use crate::distributions::Trend;
use crate::memory::sized;
use crate::simd::Lane;

/// A series less a line near it, with the sums of any stretch at the cost of one subtraction.
#[derive(Default)]
pub struct RunningSums<L> {
    pub line: Line<L>,
    pub values: Vec<L>,
    /// Before each time, the sum of the values and that of each value times its time.
    sums: Vec<[L; 2]>,
    /// The sum of squares of all the values.
    pub squares: L,
}

impl<L: Lane> RunningSums<L> {
    #[inline(always)]
    pub fn prepare(&mut self, series: &[L], trend: Trend) {
        let length = series.len();
        self.line = Line::through(series, 0, length - 1, trend);
        let (values, sums) = (sized(&mut self.values, length), sized(&mut self.sums, length + 1));
        let (mut sum, mut moment, mut squares) = (L::zero(), L::zero(), L::zero());
        sums[0] = [sum, moment];
        for time in 0..length {
            let value = series[time] - self.line.at(time);
            sum += value;
            moment = value.mul_add(L::count(time), moment);
            squares = value.mul_add(value, squares);
            (values[time], sums[time + 1]) = (value, [sum, moment]);
        }
        self.squares = squares;
    }

    #[inline(always)]
    pub fn sum(&self, times: Range<usize>) -> L {
        self.sums[times.end][0] - self.sums[times.start][0]
    }

    /// The sum of each value times its time since `origin`.
    #[inline(always)]
    pub fn moment(&self, times: Range<usize>, origin: f64) -> L {
        let about_zero = self.sums[times.end][1] - self.sums[times.start][1];
        L::splat(origin).neg_mul_add(self.sum(times), about_zero)
    }
}

#[inline(always)]
pub fn middle(times: &Range<usize>) -> f64 {
    ((times.start + times.end) as i64 - 1) as f64 * 0.5
}

/// The sum of squares of `count` consecutive times about their middle.
#[inline(always)]
pub fn spread<L: Lane>(count: usize) -> L {
    let count = L::count(count);
    count * (count.square() - 1.0) / 12.0
}

/// A regressor that is zero outside its `rows`. On them it is 1, or the time since an `origin`.
#[derive(Clone, Default)]
pub(super) struct Term {
    pub rows: Range<usize>,
    pub origin: Option<f64>,
}

impl Term {
    #[inline(always)]
    pub fn at(&self, time: f64) -> f64 {
        self.origin.map_or(1.0, |origin| time - origin)
    }

    #[inline(always)]
    pub fn product<L: Lane>(&self, other: &Self) -> L {
        let shared = self.rows.start.max(other.rows.start)..self.rows.end.min(other.rows.end);
        if shared.is_empty() {
            return L::zero();
        }
        let (count, middle) = (shared.len(), middle(&shared));
        let flat = L::count(count) * (self.at(middle) * other.at(middle));
        if self.origin.is_some() && other.origin.is_some() {
            flat + spread::<L>(count)
        } else {
            flat
        }
    }
}

/// The deterministic terms of a regression with up to two breaks. They span what steps and ramps
/// do, but belong to one regime each wherever they can, which keeps them far from collinear. Those
/// of the first rows come last.
#[derive(Default)]
pub(super) struct Terms {
    list: [Term; 6],
    count: usize,
}

impl Terms {
    /// A constant and a trend, with a step, a ramp or both at each break. A ramp alone needs a
    /// lone break.
    #[inline(always)]
    pub fn of_levels(model: Model, rows: Range<usize>, breaks: &[usize]) -> Self {
        let (mut terms, mut end) = (Self::default(), rows.end);
        if model == Model::Trend {
            let (date, knot) = (breaks[0], Some(breaks[0] as f64 - 1.0));
            terms.push(date..end, knot);
            terms.push(rows.start..date, knot);
            terms.push(rows, None);
            return terms;
        }
        for &start in breaks.iter().rev().chain([&rows.start]) {
            terms.push(start..end, None);
            if model == Model::Both {
                terms.push(start..end, Some(middle(&(start..end))));
            }
            end = start;
        }
        if model == Model::Mean {
            terms.push(rows.clone(), Some(middle(&rows)));
        }
        terms
    }

    /// The differences of those: a step leaves a pulse, and a ramp a step.
    #[inline(always)]
    pub fn of_differences(model: Model, rows: Range<usize>, breaks: &[usize]) -> Self {
        let (mut terms, mut end) = (Self::default(), rows.end);
        for &date in breaks.iter().rev() {
            terms.push(date..date + 1, None);
            if model == Model::Both {
                terms.push(date + 1..end, None);
                end = date;
            }
        }
        terms.push(rows.start..end, None);
        terms
    }

    #[inline(always)]
    pub fn all(&self) -> &[Term] {
        &self.list[..self.count]
    }

    #[inline(always)]
    fn push(&mut self, rows: Range<usize>, origin: Option<f64>) {
        self.list[self.count] = Term { rows, origin };
        self.count += 1;
    }
}
