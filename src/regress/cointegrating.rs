//! The regression of an entry's first series on deterministic terms and its other series.
//!
//! Each term is projected out of the values themselves, which squares no condition number.

use super::Detrended;
use crate::distributions::Trend;
use crate::kernel::{Field, List, Output, Tile};
use crate::linalg::dot;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::simd::{Lane, Mask, vectorized};

const MOST_REGRESSORS: usize = 100;
const SLOPES: List = List(0);
const TREND_SLOPES: List = List(1);
const SPREAD: List = List(2);

/// The terms of the regression.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    pub trend: Trend,
    pub regressors: usize,
}

impl Relation {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend()?,
            regressors: options.get("regressors")?.whole(1, MOST_REGRESSORS)?,
        })
    }

    /// A kernel's first fields: [`Fitted::figures`], and the lists that the fit sets.
    pub fn fields() -> Vec<Field> {
        let figures = ["hedge_ratio", "intercept", "spread_std"].map(Field::number);
        let lists = ["slopes", "trend_slopes", "spread"].map(|name| Field::number(name).list());
        figures.into_iter().chain(lists).collect()
    }

    #[inline(always)]
    pub fn fewest_values(&self) -> usize {
        self.trend.terms() + self.regressors + 2
    }
}

pub struct Fitted<'a, L: Lane> {
    pub residuals: Tile<'a, L>,
    /// The first slope, the intercept and the residuals' deviation, in the data's own units.
    pub figures: [L; 3],
    /// The lanes in which every column leaves more than its rounding.
    pub sound: L::Mask,
}

/// By modified Gram–Schmidt. Its columns are the regressors and then the response.
#[derive(Default)]
pub struct Cointegration<L> {
    /// What is left of the columns, end to end.
    columns: Vec<L>,
    /// For each column, the rounding in a value.
    noises: Vec<L>,
    /// For each column, the sum of squares that it was reduced from.
    totals: Vec<L>,
    /// By rows: how much of each column was taken from each later one.
    shares: Vec<L>,
    /// For each column, its own fit on 1, t and t², with t from 1.
    polynomials: Vec<[L; 3]>,
    slopes: Vec<L>,
    parabola: Vec<L>,
}

impl<L: Lane> Cointegration<L> {
    /// Needs [`Relation::fewest_values`]. Leaves the focus on the sound lanes.
    #[inline(always)]
    pub fn fit<'a>(
        &'a mut self,
        tile: Tile<'a, L>,
        relation: Relation,
        out: &mut Output<L>,
    ) -> Fitted<'a, L> {
        let Relation { trend, regressors } = relation;
        let (length, size) = (tile.values.len(), regressors + 1);
        self.detrend(tile, trend, size);
        let (noises, shares) = (&mut self.noises, sized(&mut self.shares, size * size));
        let (mut sound, mut left) = (L::Mask::splat(true), L::zero());
        for i in 0..size {
            let (own, later) = self.columns[i * length..size * length].split_at_mut(length);
            left = dot(own, own);
            let rounding = if i == regressors { noises[i] * 4.0 } else { noises[i] };
            sound = sound & left.gt(rounding.square() * L::count(length));
            out.confirm((left * L::REDUCTION).gt(self.totals[i]));
            for (j, other) in (i + 1..).zip(later.chunks_exact_mut(length)) {
                shares[i * size + j] = project_out(own, left, other);
                noises[j] = shares[i * size + j].abs().mul_add(noises[i], noises[j]);
            }
            if length * (size - i) > 1 << 18 && (tile.stopped)() {
                break;
            }
        }
        let slopes = sized(&mut self.slopes, regressors);
        for i in (0..regressors).rev() {
            slopes[i] = shares[i * size + regressors];
            for j in i + 1..regressors {
                slopes[i] = shares[i * size + j].neg_mul_add(slopes[j], slopes[i]);
            }
        }
        out.require(sound);
        out.focus(sound);
        let mut terms = self.polynomials[regressors];
        for (place, slope) in slopes.iter_mut().enumerate() {
            for (term, &own) in terms.iter_mut().zip(&self.polynomials[place]) {
                *term = slope.neg_mul_add(own, *term);
            }
            *slope = *slope * tile.series(place + 1).scale / tile.scale;
            out.set(SLOPES, place, *slope);
        }
        for power in 1..trend.terms() {
            out.set(TREND_SLOPES, power - 1, terms[power] / tile.scale);
        }
        let (values, noise) = (&self.columns[regressors * length..][..length], noises[regressors]);
        if out.wants(SPREAD) {
            for (time, &value) in values.iter().enumerate() {
                out.set(SPREAD, time, value / tile.scale);
            }
        }
        let squares = if trend == Trend::None { centred_squares(values) } else { left };
        let deviation = (squares / L::count(length - 1)).sqrt();
        Fitted {
            residuals: Tile { values, noise, rounding: [L::zero(), noise], ..tile },
            figures: [slopes[0], terms[0] / tile.scale, deviation / tile.scale],
            sound,
        }
    }

    /// Fills the columns with what the deterministic terms leave of each series.
    #[inline(always)]
    fn detrend(&mut self, tile: Tile<L>, trend: Trend, size: usize) {
        let length = tile.values.len();
        let (noises, totals) = (sized(&mut self.noises, size), sized(&mut self.totals, size));
        let polynomials = sized(&mut self.polynomials, size);
        // This is orthogonal to a constant and to a line.
        let parabola =
            sized(&mut self.parabola, if trend == Trend::Quadratic { length } else { 0 });
        let count = L::count(length);
        for (time, place) in parabola.iter_mut().enumerate() {
            let twice_centred = L::count(2 * time + 1) - count;
            *place = twice_centred.square() * 3.0 - (count.square() - 1.0);
        }
        for (i, column) in sized(&mut self.columns, size * length).chunks_mut(length).enumerate() {
            let series = tile.series((i + 1) % size);
            let mut explained = L::zero();
            polynomials[i] = [L::zero(); 3];
            if trend == Trend::None {
                column.copy_from_slice(series.values);
            } else {
                let fit = Detrended::new(series.values, trend);
                fit.residuals(
                    series.values,
                    column,
                    #[inline(always)]
                    |residual, place| *place = residual,
                );
                explained = fit.explained;
                let first = series.values[0] - column[0] + tile.offset((i + 1) % size);
                polynomials[i] = [first - fit.slope(), fit.slope(), L::zero()];
            }
            (noises[i], totals[i]) = (series.noise, explained + dot(column, column));
            if trend == Trend::Quadratic {
                let share = project_out(parabola, dot(parabola, parabola), column);
                let in_time =
                    [(count + 1.0) * (count + 2.0) * 2.0, (count + 1.0) * -12.0, L::splat(12.0)];
                for (term, part) in polynomials[i].iter_mut().zip(in_time) {
                    *term = share.mul_add(part, *term);
                }
            }
        }
    }
}

fn centred_squares<L: Lane>(values: &[L]) -> L {
    vectorized!(L, {
        let (mut sum, mut squares) = (L::zero(), L::zero());
        for &value in values {
            sum += value;
        }
        let mean = sum / L::count(values.len());
        for &value in values {
            squares += (value - mean).square();
        }
        squares
    })
}

/// Takes from `values` their fit on `term`, whose sum of squares is given, and gives its slope.
#[inline(always)]
fn project_out<L: Lane>(term: &[L], squares: L, values: &mut [L]) -> L {
    let share = dot(term, values) / squares;
    for (value, &part) in values.iter_mut().zip(term) {
        *value = share.neg_mul_add(part, *value);
    }
    share
}
