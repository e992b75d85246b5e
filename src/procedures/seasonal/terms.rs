//! Deterministic terms with seasonal dummies, which are projected out and never become columns.

use crate::distributions::Trend;
use crate::linalg::dot;
use crate::memory::sized;
use crate::regress::Line;
use crate::simd::{Lane, vectorized};

#[derive(Clone, Copy)]
pub struct Terms {
    trend: Trend,
    /// The period with dummies, 1 with a constant alone, and else 0.
    means: usize,
}

impl Terms {
    /// Dummies come with a constant.
    #[inline(always)]
    pub fn new(trend: Trend, dummies: Option<usize>) -> Self {
        Self { trend, means: dummies.unwrap_or(trend.terms().min(1)) }
    }

    #[inline(always)]
    pub fn count(self) -> usize {
        self.means + self.powers()
    }

    #[inline(always)]
    fn powers(self) -> usize {
        self.trend.terms().saturating_sub(1)
    }

    /// Writes the residuals of a series. Gives the sum of squares that they were reduced from.
    pub fn residuals<L: Lane>(self, values: &[L], into: &mut [L], scratch: &mut Vec<L>) -> L {
        vectorized!(L, {
            let line = Line::through(values, 0, values.len() - 1, self.trend);
            for (time, (place, &value)) in into.iter_mut().zip(values).enumerate() {
                *place = value - line.at(time);
            }
            let squares = dot(into, into);
            self.remove(into, scratch);
            squares
        })
    }

    /// Leaves the residuals of `values`, which must outnumber the terms.
    pub fn remove<L: Lane>(self, values: &mut [L], scratch: &mut Vec<L>) {
        vectorized!(L, {
            let length = values.len();
            self.remove_means(values);
            let basis = sized(scratch, self.powers() * length);
            for power in 0..self.powers() {
                let (earlier, rest) = basis.split_at_mut(power * length);
                let own = &mut rest[..length];
                for (row, cell) in own.iter_mut().enumerate() {
                    let time = L::count(row) - (length - 1) as f64 / 2.0;
                    *cell = if power == 0 { time } else { time.square() };
                }
                self.remove_means(own);
                for other in earlier.chunks_exact(length) {
                    project_out(other, own);
                }
                project_out(own, values);
            }
        });
    }

    #[inline(always)]
    fn remove_means<L: Lane>(self, values: &mut [L]) {
        for season in 0..self.means {
            let (own, mut sum) = (&mut values[season..], L::zero());
            for &value in own.iter().step_by(self.means) {
                sum += value;
            }
            let mean = sum / L::count(own.len().div_ceil(self.means));
            for value in own.iter_mut().step_by(self.means) {
                *value -= mean;
            }
        }
    }
}

#[inline(always)]
fn project_out<L: Lane>(term: &[L], values: &mut [L]) {
    let share = dot(term, values) / dot(term, term);
    for (value, &term) in values.iter_mut().zip(term) {
        *value = share.neg_mul_add(term, *value);
    }
}

/// The cross-products of a series' lags, with the terms projected out, in O(T × lags).
///
/// A shift in time leaves the span of the terms as it is. So each cell follows from its neighbour
/// by one row in and one out, each as a standardised residual among the rows of both.
#[derive(Default)]
pub struct LagProducts<L> {
    size: usize,
    /// By the lower lag, and then by the distance to the other.
    cells: Vec<L>,
    /// The largest sum of squares that went into a cell.
    pub scale: L,
    buffers: [Vec<L>; 4],
}

impl<L: Lane> LagProducts<L> {
    /// For lags 0 to `lags`, on all the rows that they allow, which must outnumber the terms.
    pub fn build(&mut self, values: &[L], terms: Terms, lags: usize, stopped: &dyn Fn() -> bool) {
        vectorized!(L, {
            let (rows, size) = (values.len() - lags, lags + 1);
            let [current, first, last, scratch] = &mut self.buffers;
            let (current, first) = (sized(current, rows), sized(first, rows + 1));
            current.copy_from_slice(&values[lags..]);
            let mut scale = dot(current, current);
            terms.remove(current, scratch);
            first.fill(L::zero());
            first[0] = L::splat(1.0);
            terms.remove(first, scratch);
            let (last, standard) = (sized(last, rows + 1), first[0].sqrt().recip());
            for (weight, mirrored) in first.iter_mut().zip(last.iter_mut().rev()) {
                *weight = *weight * standard;
                *mirrored = *weight;
            }
            self.size = size;
            let cells = sized(&mut self.cells, size * size);
            let (entering, leaving) = sized(scratch, 2 * lags).split_at_mut(lags);
            cells[0] = dot(current, current);
            for lag in 1..=lags {
                if rows > 4096 && stopped() {
                    return;
                }
                let window = &values[lags - lag..];
                cells[lag] = dot(current, window);
                (entering[lag - 1], leaving[lag - 1]) = (dot(first, window), dot(last, window));
                scale = window[0].mul_add(window[0], scale);
            }
            for lag in 0..lags {
                let (earlier, later) = cells[lag * size..].split_at_mut(size);
                for distance in 0..lags - lag {
                    let cell = entering[lag].mul_add(entering[lag + distance], earlier[distance]);
                    later[distance] = leaving[lag].neg_mul_add(leaving[lag + distance], cell);
                }
            }
            self.scale = scale;
        });
    }

    #[inline(always)]
    pub fn get(&self, lag: usize, other: usize) -> L {
        self.cells[lag.min(other) * self.size + lag.abs_diff(other)]
    }
}
