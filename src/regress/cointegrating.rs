//! The regression of an entry's first series on deterministic terms and its other series.
//!
//! Each term is projected out of the values themselves, which squares no condition number.

use super::{Detrended, write_trend};
use crate::distributions::Trend;
use crate::kernel::{Cleared, Field, List, Output, Pairs, Tile};
use crate::linalg::{Normal, dot, dot_of};
use crate::memory::{self, sized};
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
    cleared: Vec<Cleared<L>>,
    /// By rows: how much of each column was taken from each later one.
    shares: Vec<L>,
    slopes: Vec<L>,
    terms: Terms<L>,
    weighted: Normal<L>,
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
        let (length, size) = (tile.values.len(), relation.regressors + 1);
        self.clear(tile, relation.trend, size);
        let (mut sound, mut left) = (L::Mask::splat(true), L::zero());
        for i in 0..size {
            let own = &self.columns[i * length..][..length];
            left = dot(own, own);
            sound = sound & self.is_sound(i, left, length, out);
            for j in i + 1..size {
                let (earlier, later) = self.columns.split_at_mut(j * length);
                let share =
                    project_out(&earlier[i * length..][..length], left, &mut later[..length]);
                self.note_share(i, j, share);
            }
            if length * (size - i) > 1 << 18 && (tile.stopped)() {
                break;
            }
        }
        self.finish(tile, relation, left, sound, out)
    }

    /// [`Self::fit`] for one regressor, with each row multiplied by its `roots`.
    #[inline(always)]
    pub fn fit_weighted<'a>(
        &'a mut self,
        tile: Tile<'a, L>,
        relation: Relation,
        roots: &[L],
        out: &mut Output<L>,
    ) -> Fitted<'a, L> {
        let (length, terms) = (tile.values.len(), relation.trend.terms());
        self.clear(tile, relation.trend, 2);
        let (x, y) = self.columns[..2 * length].split_at_mut(length);
        let normal = &mut self.weighted;
        normal.accumulate(
            terms + 2,
            length,
            tile.stopped,
            #[inline(always)]
            |time, row| {
                write_trend(L::count(time + 1), &mut row[..terms]);
                (row[terms], row[terms + 1]) = (x[time], y[time]);
                row.iter_mut().for_each(|cell| *cell = *cell * roots[time]);
            },
        );
        let mut fit = [L::zero(); 4];
        let full_rank = normal.factor(terms + 2, L::zero(), tile.stopped)
            & normal.regress_checked(terms + 1, &mut fit);
        let slope = std::mem::replace(&mut fit[terms], L::zero());
        for (time, (y, &x)) in y.iter_mut().zip(&*x).enumerate() {
            let time = L::count(time + 1);
            *y = slope.neg_mul_add(x, *y) - fit[2].mul_add(time, fit[1]).mul_add(time, fit[0]);
        }
        let (squares, left, spread) = (dot(x, x), dot(y, y), centred_squares(y));
        for (term, more) in self.cleared[1].polynomial.iter_mut().zip(fit) {
            *term += more;
        }
        self.note_share(0, 1, slope);
        let sound = self.is_sound(0, squares, length, out) & self.is_sound(1, left, length, out);
        self.finish(tile, relation, spread, full_rank & sound, out)
    }

    /// Takes the deterministic terms out of the first `size` series.
    fn clear(&mut self, tile: Tile<L>, trend: Trend, size: usize) {
        vectorized!(L, {
            let length = tile.values.len();
            self.resize(size, length);
            self.terms.prepare(trend, length);
            for (i, column) in self.columns[..size * length].chunks_mut(length).enumerate() {
                let (series, offset) = (tile.series((i + 1) % size), tile.offset((i + 1) % size));
                self.cleared[i] = self.terms.clear(series.values, offset, column);
                self.noises[i] = series.noise;
            }
        });
    }

    /// [`Self::fit`], to the bit, in two passes.
    #[inline(always)]
    pub fn fit_pairs<'a>(
        &'a mut self,
        pairs: Pairs<'a, L>,
        relation: Relation,
        out: &mut Output<L>,
    ) -> Fitted<'a, L> {
        let (Pairs { tile, squares, response, cleared }, length) = (pairs, pairs.length());
        self.resize(2, length);
        self.cleared.copy_from_slice(&cleared);
        self.noises.copy_from_slice(&[tile.inputs.units[1].noise, tile.noise]);
        let (regressor, residuals) =
            (&tile.values[..length], &mut self.columns[length..][..length]);
        let share = dot_of(
            length,
            #[inline(always)]
            |time| (regressor[time], L::splat(response[time])),
        ) / squares;
        let left = dot_of(
            length,
            #[inline(always)]
            |time| {
                residuals[time] = share.neg_mul_add(regressor[time], L::splat(response[time]));
                (residuals[time], residuals[time])
            },
        );
        self.note_share(0, 1, share);
        let sound = self.is_sound(0, squares, length, out) & self.is_sound(1, left, length, out);
        self.finish(tile, relation, left, sound, out)
    }

    #[inline(always)]
    fn resize(&mut self, size: usize, length: usize) {
        sized(&mut self.columns, size * length);
        sized(&mut self.shares, size * size);
        memory::resize(&mut self.noises, size, L::zero());
        memory::resize(&mut self.cleared, size, Cleared::default());
    }

    /// Column `j` has lost this share of column `i`, and gained its rounding.
    #[inline(always)]
    fn note_share(&mut self, i: usize, j: usize, share: L) {
        self.shares[i * self.noises.len() + j] = share;
        self.noises[j] = share.abs().mul_add(self.noises[i], self.noises[j]);
    }

    /// Whether the sum of squares that is `left` of a column is more than its rounding.
    #[inline(always)]
    fn is_sound(&self, column: usize, left: L, length: usize, out: &mut Output<L>) -> L::Mask {
        let noise = self.noises[column];
        let rounding = if column + 1 == self.noises.len() { noise * 4.0 } else { noise };
        out.confirm((left * L::REDUCTION).gt(self.cleared[column].total));
        left.gt(rounding.square() * L::count(length))
    }

    /// `left` is the residuals' sum of squares. Only the length and the units of `tile` are used.
    #[inline(always)]
    fn finish<'a>(
        &'a mut self,
        tile: Tile<'a, L>,
        Relation { trend, regressors }: Relation,
        left: L,
        sound: L::Mask,
        out: &mut Output<L>,
    ) -> Fitted<'a, L> {
        let (length, size) = (tile.values.len(), regressors + 1);
        let (noises, shares) = (&self.noises, &self.shares);
        let slopes = sized(&mut self.slopes, regressors);
        for i in (0..regressors).rev() {
            slopes[i] = shares[i * size + regressors];
            for j in i + 1..regressors {
                slopes[i] = shares[i * size + j].neg_mul_add(slopes[j], slopes[i]);
            }
        }
        out.require(sound);
        out.focus(sound);
        let mut terms = self.cleared[regressors].polynomial;
        for (place, slope) in slopes.iter_mut().enumerate() {
            for (term, &own) in terms.iter_mut().zip(&self.cleared[place].polynomial) {
                *term = slope.neg_mul_add(own, *term);
            }
            *slope = *slope * tile.inputs.units[place + 1].scale / tile.scale;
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
}

/// The deterministic terms of series of one length.
pub struct Terms<L> {
    trend: Trend,
    /// For a quadratic trend. It is orthogonal to a constant and to a line.
    parabola: Vec<L>,
}

impl<L> Default for Terms<L> {
    fn default() -> Self {
        Self { trend: Trend::None, parabola: Vec::new() }
    }
}

impl<L: Lane> Terms<L> {
    #[inline(always)]
    pub fn prepare(&mut self, trend: Trend, length: usize) {
        self.trend = trend;
        let (count, rows) = (L::count(length), if trend == Trend::Quadratic { length } else { 0 });
        for (time, place) in sized(&mut self.parabola, rows).iter_mut().enumerate() {
            let twice_centred = L::count(2 * time + 1) - count;
            *place = twice_centred.square() * 3.0 - (count.square() - 1.0);
        }
    }

    /// Writes what the terms leave of `values`, which come less `offset`.
    #[inline(always)]
    pub fn clear(&self, values: &[L], offset: L, left: &mut [L]) -> Cleared<L> {
        let (mut explained, mut polynomial) = (L::zero(), [L::zero(); 3]);
        if self.trend == Trend::None {
            left.copy_from_slice(values);
        } else {
            let fit = Detrended::new(values, self.trend);
            fit.residuals(
                values,
                left,
                #[inline(always)]
                |residual, place| *place = residual,
            );
            explained = fit.explained;
            let first = values[0] - left[0] + offset;
            polynomial = [first - fit.slope(), fit.slope(), L::zero()];
        }
        let total = explained + dot(left, left);
        if self.trend == Trend::Quadratic {
            let (count, parabola) = (L::count(values.len()), &self.parabola[..values.len()]);
            let share = project_out(parabola, dot(parabola, parabola), left);
            let in_time =
                [(count + 1.0) * (count + 2.0) * 2.0, (count + 1.0) * -12.0, L::splat(12.0)];
            for (term, part) in polynomial.iter_mut().zip(in_time) {
                *term = share.mul_add(part, *term);
            }
        }
        Cleared { total, polynomial }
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
