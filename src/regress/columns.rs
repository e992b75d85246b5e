//! A regression whose columns are written out in full, for designs with no structure to exploit.

use super::Line;
use super::system::Digits;
use crate::distributions::Trend;
use crate::kernel::Tile;
use crate::linalg::{Normal, dot, time_to_ask};
use crate::memory::{self, sized};
use crate::simd::{Lane, vectorized};

#[derive(Default)]
pub struct Columns<L> {
    rows: usize,
    /// End to end.
    cells: Vec<L>,
    /// For each column, the rounding in a value.
    noises: Vec<L>,
    digits: Digits<L>,
    pub normal: Normal<L>,
}

impl<L: Lane> Columns<L> {
    /// With the deterministic terms alone.
    pub fn start(&mut self, rows: usize, trend: Trend) {
        vectorized!(L, {
            self.rows = rows;
            self.noises.clear();
            for power in 0..trend.terms() {
                for (row, cell) in self.push(L::zero()).iter_mut().enumerate() {
                    *cell = L::splat((row as f64 - (rows / 2) as f64).powi(power as i32));
                }
            }
        });
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.noises.len()
    }

    #[inline(always)]
    pub fn column(&self, place: usize) -> &[L] {
        &self.cells[place * self.rows..][..self.rows]
    }

    #[inline(always)]
    fn push(&mut self, noise: L) -> &mut [L] {
        let start = self.size() * self.rows;
        memory::push(&mut self.noises, noise);
        &mut sized(&mut self.cells, start + self.rows)[start..]
    }

    /// The values from time `first` on, less a line that the `trend` absorbs.
    pub fn push_levels(&mut self, series: Tile<L>, first: usize, trend: Trend) {
        vectorized!(L, {
            let line = Line::through(series.values, first, first + self.rows - 1, trend);
            for (time, cell) in (first..).zip(self.push(series.noise)) {
                *cell = series.values[time] - line.at(time);
            }
        });
    }

    /// The steps that end at time `first` and later, and then zeros.
    pub fn push_steps(&mut self, series: Tile<L>, first: usize) {
        vectorized!(L, {
            for (time, cell) in (first..).zip(self.push(series.noise)) {
                let there = time < series.values.len();
                *cell =
                    if there { series.values[time] - series.values[time - 1] } else { L::zero() };
            }
        });
    }

    /// The moving sums of a path's centred steps, with those that hang over either end. Their width
    /// is one more than the rows beyond the steps, and their products are that many times the steps'
    /// sums of products under Bartlett's window. It must not exceed the steps.
    pub fn push_moving_sums(&mut self, path: &[L], noise: L) {
        vectorized!(L, {
            let steps = path.len() - 1;
            let (width, drift) = (self.rows + 1 - steps, (path[steps] - path[0]) / L::count(steps));
            let (cells, whole) = (self.push(noise), drift * width as f64);
            for end in width..=steps {
                cells[end - 1] = (path[end] - path[end - width]) - whole;
            }
            for hanging in 1..width {
                let part = drift * hanging as f64;
                cells[hanging - 1] = (path[hanging] - path[0]) - part;
                cells[steps + width - 1 - hanging] = (path[steps] - path[steps - hanging]) - part;
            }
        });
    }

    /// Puts the cross-products of the first `rows` in [`Self::normal`].
    pub fn multiply(&mut self, rows: usize, stopped: &dyn Fn() -> bool) {
        vectorized!(L, {
            let size = self.size();
            self.normal.resize(size);
            for i in 0..size {
                if time_to_ask(i, size) && stopped() {
                    break;
                }
                for j in i..size {
                    let product = dot(&self.column(i)[..rows], self.column(j));
                    self.normal.set(i, j, product);
                }
            }
        });
    }

    /// Regresses the last column on the others over the first `rows`, and gives the sound lanes.
    pub fn fit(&mut self, rows: usize, stopped: &dyn Fn() -> bool) -> L::Mask {
        vectorized!(L, {
            let size = self.size();
            self.multiply(rows, stopped);
            self.normal.factor(size, L::zero(), stopped);
            self.digits.noises(size).copy_from_slice(&self.noises);
            self.digits.check(&self.normal, 0..size, size.saturating_sub(2), rows, stopped)
        })
    }

    /// Those of the last fit.
    #[inline(always)]
    pub fn coefficients(&self) -> &[L] {
        &self.digits.coefficients[..self.size() - 1]
    }

    /// What the last fit leaves of the last column, if only these `regressors` count.
    pub fn residuals<'a>(
        &self,
        regressors: impl Iterator<Item = usize>,
        into: &'a mut Vec<L>,
    ) -> &'a mut [L] {
        vectorized!(L, {
            let left = sized(into, self.rows);
            left.copy_from_slice(self.column(self.size() - 1));
            for place in regressors {
                let coefficient = self.coefficients()[place];
                for (cell, &value) in left.iter_mut().zip(self.column(place)) {
                    *cell = coefficient.neg_mul_add(value, *cell);
                }
            }
            left
        })
    }
}
