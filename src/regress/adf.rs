//! The ADF regression: the difference on deterministic terms, lagged differences and the level.

use super::gram::Gram;
use super::{Line, SerialCorrelation, write_trend};
use crate::distributions::Trend;
use crate::kernel::Tile;
use crate::linalg::Normal;
use crate::memory::sized;
use crate::simd::{Lane, sweep, vectorized};

/// Prepared once for the most lags, and then fitted for any number up to that.
#[derive(Default)]
pub struct Regression<L> {
    pub(super) gram: Gram<L>,
    /// The factor of the last fit. Its columns are the deterministic terms, the lags, the level
    /// and the response.
    pub(super) factor: Normal<L>,
    pub(super) coefficients: Vec<L>,
    pub(super) scratch: Vec<L>,
    pub(super) serial: SerialCorrelation<L>,
}

#[derive(Clone, Copy)]
pub struct Fit<L: Lane> {
    pub lags: usize,
    pub rows: usize,
    /// Residual degrees of freedom.
    pub freedom: usize,
    /// The level's coefficient, ρ - 1.
    pub coefficient: L,
    /// The level's sum of squares about the other regressors.
    pub level_ssr: L,
    pub ssr: L,
    pub sound: L::Mask,
}

impl<L: Lane> Fit<L> {
    #[inline(always)]
    pub fn stderr(&self) -> L {
        (self.ssr / (self.level_ssr * L::count(self.freedom))).sqrt()
    }
}

impl<L: Lane> Regression<L> {
    /// From now on each row is multiplied by the root at the time that its step ends.
    #[inline(always)]
    pub fn weigh(&mut self, roots: &[L]) {
        sized(&mut self.gram.roots, roots.len() - 1).copy_from_slice(&roots[1..]);
    }

    /// Prepares for `lags`, and says whether that leaves a degree of freedom.
    #[inline(always)]
    pub fn prepare(&mut self, tile: Tile<L>, trend: Trend, lags: usize) -> bool {
        let enough = tile.values.len() >= 2 * lags + trend.terms() + 3;
        if enough {
            self.gram.build(tile, trend, lags, lags);
        }
        enough
    }

    /// Fits `lags` on all the rows that they allow.
    pub fn fit(&mut self, tile: Tile<L>, lags: usize) -> Fit<L> {
        vectorized!(L, {
            let (gram, terms) = (&self.gram, self.gram.terms);
            let (level, response) = (terms + lags, terms + lags + 1);
            self.factor.copy_columns(&gram.normal, response + 1, |column| match column {
                _ if column < terms => column,
                _ if column < level => column + 1,
                _ if column == level => terms,
                _ => gram.column(0),
            });
            if lags < gram.start {
                let columns = sized(&mut self.scratch, (response + 1) * (gram.start - lags));
                write_early_rows(gram, tile.values, lags, columns);
                self.factor.add_columns(columns, tile.stopped);
            }
            let row = sized(&mut self.scratch, response + 1);
            let rows = tile.values.len() + gram.skipped - 1 - lags;
            let full_rank = self.factor.factor(terms, tile.floor(rows), tile.stopped);
            let coefficients = sized(&mut self.coefficients, response);
            let sound = full_rank
                & self.factor.regress_checked(level, row)
                & self.factor.regress_checked(response, coefficients);
            Fit {
                lags,
                rows,
                freedom: rows - response,
                coefficient: coefficients[level],
                level_ssr: self.factor.get(level, level),
                ssr: self.factor.ssr(),
                sound,
            }
        })
    }

    /// The last fit's factor.
    #[inline(always)]
    pub fn factor(&self) -> &Normal<L> {
        &self.factor
    }

    /// The last fit's coefficients, in the factor's order, on the series less [`Self::line`].
    #[inline(always)]
    pub fn coefficients(&self) -> &[L] {
        &self.coefficients[..self.factor.size() - 1]
    }

    /// What was taken from the series, and the row at which the trend is zero.
    #[inline(always)]
    pub fn line(&self) -> (Line<L>, f64) {
        (self.gram.line, self.gram.centre)
    }

    /// Writes row `number`, from 0, of the last fit.
    #[inline(always)]
    pub fn row(&self, values: &[L], number: usize, row: &mut [L]) {
        let size = self.factor.size();
        write_row(&self.gram, values, number + size - 2 - self.gram.terms, &mut row[..size]);
    }

    /// Writes, column by column, the `N` rows of the last fit that follow the first `done` from its
    /// start or from its end. Past the other end, the row there repeats. Needs a linear trend.
    #[inline(always)]
    pub(super) fn rows_from_end<const N: usize>(
        &self,
        values: &[L],
        forward: bool,
        done: usize,
        columns: &mut [[L; N]],
    ) {
        let (gram, lags, last) = (&self.gram, columns.len() - 4, values.len() - 2);
        let [constant, trend, slopes @ .., level, response] = columns else { return };
        *constant = [L::splat(1.0); N];
        for offset in 0..N {
            let moved = (done + offset).min(last - lags);
            let time = if forward { lags + moved } else { last - moved };
            let (earlier, current) = gram.steps[time - lags..=time].split_at(lags);
            for (column, &step) in slopes.iter_mut().zip(earlier.iter().rev()) {
                column[offset] = step;
            }
            (trend[offset], response[offset]) = (gram.time(time), current[0]);
            level[offset] = gram.level(values, time);
        }
    }

    /// Hands each residual of the last fit to `take`, with its place in `into`.
    #[inline(always)]
    pub fn residuals(&self, tile: Tile<L>, into: &mut [L], mut take: impl FnMut(L, &mut L)) {
        let (values, gram, coefficients) = (tile.values, &self.gram, self.coefficients());
        let (deterministic, rest) = coefficients.split_at(gram.terms);
        let (lags, end) = (rest.len() - 1, values.len() - 1);
        let mut polynomial = [L::zero(); 3];
        polynomial[..gram.terms].copy_from_slice(deterministic);
        let (slopes, level) = (&rest[..lags], rest[lags]);
        let (mut near, mut time) = (gram.line.at(lags), gram.time(lags));
        // The usual Phillips–Perron regressions, with far fewer operations.
        if lags == 0 && gram.terms < 3 {
            let count = end.min(into.len());
            let (earlier, later) = (&values[..count], &values[1..][..count]);
            let (steps, into, drift) = (&gram.steps[..count], &mut into[..count], gram.line.drift);
            // The widest tiles overflow the cache, so a step is quicker to take again than to read.
            let step = std::convert::identity(
                #[inline(always)]
                |row: usize| {
                    if L::LANES < 8 { steps[row] } else { (later[row] - earlier[row]) - drift }
                },
            );
            if gram.terms < 2 {
                return sweep(
                    count,
                    #[inline(always)]
                    |row| {
                        take(
                            level.neg_mul_add(earlier[row] - near, step(row) - polynomial[0]),
                            &mut into[row],
                        );
                    },
                );
            }
            return sweep(
                count,
                #[inline(always)]
                |row| {
                    let trend = polynomial[1].mul_add(time, polynomial[0]);
                    take(level.neg_mul_add(earlier[row] - near, step(row) - trend), &mut into[row]);
                    near += gram.line.slope;
                    time = time + 1.0;
                },
            );
        }
        let rows = gram.steps[..end].windows(lags + 1).zip(&values[lags..]);
        for (done, ((steps, &value), place)) in rows.zip(into).enumerate() {
            if done % 4096 == 4095 && (tile.stopped)() {
                return;
            }
            let trend = polynomial[2].mul_add(time, polynomial[1]).mul_add(time, polynomial[0]);
            let mut residual = level.neg_mul_add(value - near, steps[lags] - trend);
            for (&slope, &step) in slopes.iter().zip(steps[..lags].iter().rev()) {
                residual = slope.neg_mul_add(step, residual);
            }
            take(residual, place);
            near += gram.line.slope;
            time = time + 1.0;
        }
    }

    /// The last fit's residual sum of squares without the level and the trend.
    pub fn ssr_of_random_walk(&self, tile: Tile<L>, lags: usize, normal: &mut Normal<L>) -> L {
        vectorized!(L, {
            // The factor's rows have the same cross-products as the data's, and are far fewer.
            let size = self.factor.size();
            let column = |kept: usize| match kept {
                0 => 0,
                _ if kept <= lags => self.gram.terms + kept - 1,
                _ => size - 1,
            };
            normal.accumulate(
                lags + 2,
                size,
                tile.stopped,
                #[inline(always)]
                |pivot, row| {
                    let weight = self.factor.weight(pivot).sqrt();
                    for (kept, cell) in row.iter_mut().enumerate() {
                        let above = pivot <= column(kept);
                        *cell = if above {
                            self.factor.get(pivot, column(kept)) * weight
                        } else {
                            L::zero()
                        };
                    }
                },
            );
            normal.factor(lags + 2, L::zero(), tile.stopped);
            normal.ssr()
        })
    }
}

/// Writes the row that explains the step after time `time`, with as many lags as `row` has room for.
#[inline(always)]
fn write_row<L: Lane>(gram: &Gram<L>, values: &[L], time: usize, row: &mut [L]) {
    let (deterministic, rest) = row.split_at_mut(gram.terms);
    write_trend(gram.time(time), deterministic);
    let lags = rest.len() - 2;
    for (cell, &step) in rest.iter_mut().zip(gram.steps[time - lags..time].iter().rev()) {
        *cell = step;
    }
    (rest[lags], rest[lags + 1]) = (gram.level(values, time), gram.steps[time]);
}

/// Writes, column after column, the rows that `lags` allow before the cross-products' first.
#[inline(always)]
fn write_early_rows<L: Lane>(gram: &Gram<L>, values: &[L], lags: usize, columns: &mut [L]) {
    let rows = gram.start - lags;
    let (deterministic, rest) = columns.split_at_mut(gram.terms * rows);
    let (slopes, rest) = rest.split_at_mut(lags * rows);
    let (level, response) = rest.split_at_mut(rows);
    for row in 0..rows {
        let (time, mut power) = (lags + row, L::splat(1.0));
        for term in 0..gram.terms {
            (deterministic[term * rows + row], power) = (power, power * gram.time(time));
        }
        (level[row], response[row]) = (gram.level(values, time), gram.steps[time]);
    }
    for lag in 0..lags {
        slopes[lag * rows..][..rows].copy_from_slice(&gram.steps[lags - 1 - lag..][..rows]);
    }
    for column in columns.chunks_mut(rows).filter(|_| !gram.roots.is_empty()) {
        for (cell, &root) in column.iter_mut().zip(&gram.roots[lags..]) {
            *cell = *cell * root;
        }
    }
}
