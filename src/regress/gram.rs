//! The cross-products of an ADF regression in O(T p), without its design matrix.
//!
//! The lag columns are shifts of one vector. So one pass gives the response's row, and every other
//! cell follows from its neighbour by one product in and one out.

use super::Line;
use crate::distributions::Trend;
use crate::kernel::{Rows, Tile};
use crate::linalg::{FEW_LAGS, Normal, Products, products_beyond};
use crate::memory::sized;
use crate::simd::{Lane, vectorized};

/// Row `t` explains `values[t + 1] - values[t]`. The columns are the deterministic terms, the
/// level, lags 1 to `lags`, and the response.
#[derive(Default)]
pub struct Gram<L> {
    pub normal: Normal<L>,
    pub line: Line<L>,
    /// The series' steps, less its drift.
    pub steps: Vec<L>,
    pub terms: usize,
    pub lags: usize,
    /// The first row.
    pub start: usize,
    /// The row at which the trend is zero.
    pub centre: f64,
    /// The values that are missing between the ends of a long series; see [`Self::assemble`].
    pub skipped: usize,
    /// If there are any, the factor of each row, and so the root of its weight. They need
    /// [`Trend::None`].
    pub roots: Vec<L>,
    sums: Sums<L>,
    /// The response's products with each lag.
    lagged: Vec<L>,
    products: Vec<L>,
}

/// Sums over the rows, of the level and of the response.
#[derive(Clone, Copy, Default)]
pub(super) struct Sums<L> {
    /// Times each power of the trend.
    pub level: [L; 3],
    pub step: [L; 3],
    pub level_level: L,
    pub level_step: L,
    pub step_step: L,
}

impl<L: Lane> Gram<L> {
    /// Needs `lags <= start`, and at least two rows from `start` on.
    pub fn build(&mut self, tile: Tile<L>, trend: Trend, lags: usize, start: usize) {
        vectorized!(L, {
            if !tile.taken_in {
                self.sum(Rows::Loaded(tile.values), trend, lags, start, tile.stopped);
            }
            self.centre = (start + tile.values.len() - 2) as f64 / 2.0;
            if self.roots.is_empty() { self.fill(tile.values) } else { self.weigh(tile) }
        });
    }

    /// All of [`Self::build`] that visits every row.
    pub fn sum(
        &mut self,
        mut rows: Rows<L>,
        trend: Trend,
        lags: usize,
        start: usize,
        stopped: &dyn Fn() -> bool,
    ) {
        vectorized!(L, {
            (self.terms, self.lags, self.start, self.skipped) = (trend.terms(), lags, start, 0);
            self.line = Line::of_rows(&mut rows, start, 1, trend);
            let end = rows.extent().1 - 1;
            let early = sized(&mut self.steps, end).iter_mut().zip(rows.head(start + 1).windows(2));
            for (step, pair) in early {
                *step = (pair[1] - pair[0]) - self.line.drift;
            }
            let lags = if self.roots.is_empty() { lags } else { 0 };
            sized(&mut self.lagged, lags.max(FEW_LAGS));
            let known = match trend {
                Trend::Quadratic => self.take_steps::<3, 0>(&mut rows),
                Trend::Linear => self.take_steps::<2, 0>(&mut rows),
                // Only the widest lanes have the registers for it.
                _ if const { L::LANES >= 8 } && lags > 0 => {
                    self.take_steps::<1, FEW_LAGS>(&mut rows)
                }
                _ => self.take_steps::<1, 0>(&mut rows),
            };
            let (steps, few) = (&self.steps[..end], lags.min(FEW_LAGS));
            for (known, lags) in [(known, few), (few, lags)] {
                if known < lags {
                    products_beyond(steps, start, known, &mut self.lagged[..lags], stopped);
                }
            }
        });
    }

    /// Weights do not slide with the lags, so every cell is a sum of its own.
    fn weigh(&mut self, tile: Tile<L>) {
        vectorized!(L, {
            let (lags, start, end) = (self.lags, self.start, tile.values.len() - 1);
            let (steps, roots) = (&self.steps, &self.roots);
            self.normal.accumulate(
                lags + 2,
                end - start,
                tile.stopped,
                #[inline(always)]
                |number, row| {
                    let (time, root) = (start + number, roots[start + number]);
                    for lag in 1..=lags {
                        row[lag] = steps[time - lag] * root;
                    }
                    (row[0], row[lags + 1]) = (tile.values[time] * root, steps[time] * root);
                },
            );
        });
    }

    /// From the sums over a series of `length`, and the response's `products` with each lag. `ends`
    /// has its first and its last values, two more of each than the lags.
    pub(super) fn assemble(
        &mut self,
        ends: Tile<L>,
        length: usize,
        trend: Trend,
        line: Line<L>,
        sums: &Sums<L>,
        products: &[L],
    ) {
        vectorized!(L, {
            let (values, lags) = (ends.values, products.len());
            (self.terms, self.lags, self.start, self.line) = (trend.terms(), lags, lags, line);
            (self.skipped, self.centre) = (length - values.len(), (lags + length - 2) as f64 / 2.0);
            for (step, pair) in
                sized(&mut self.steps, values.len() - 1).iter_mut().zip(values.windows(2))
            {
                *step = (pair[1] - pair[0]) - line.drift;
            }
            sized(&mut self.lagged, lags).copy_from_slice(products);
            self.sums = *sums;
            self.fill(values);
        });
    }

    fn fill(&mut self, values: &[L]) {
        vectorized!(L, {
            let sums = self.sums;
            self.normal.resize(self.terms + self.lags + 2);
            self.fill_deterministic(&sums, values.len() - 1);
            self.fill_lags(values.len() - 1, sums.step_step);
            self.fill_level(values, &sums);
        });
    }

    #[inline(always)]
    pub fn level(&self, values: &[L], row: usize) -> L {
        values[row] - self.line.at(row)
    }

    #[inline(always)]
    pub fn time(&self, row: usize) -> L {
        L::count(row) - self.centre
    }

    /// Lag 0 is the response.
    #[inline(always)]
    pub fn column(&self, lag: usize) -> usize {
        self.terms + if lag == 0 { self.lags + 1 } else { lag }
    }

    /// Writes the steps from the first row on, with their sums and their products with `LAGS` lags.
    #[inline(always)]
    fn take_steps<const TERMS: usize, const LAGS: usize>(&mut self, rows: &mut Rows<L>) -> usize {
        let (line, start) = (self.line, self.start);
        let (before, steps) = self.steps.split_at_mut(start);
        let (mut earlier, mut near) = (rows.head(start + 1)[start], line.at(start));
        let mut time = (L::count(start + 2) - rows.lengths()) * 0.5;
        let (mut levels, mut responses) = ([L::zero(); 3], [L::zero(); 3]);
        let [mut level_level, mut level_step, mut step_step] = [Products::default(); 3];
        let (mut recent, mut lagged) = ([L::zero(); LAGS], [Products::default(); LAGS]);
        for lag in 0..LAGS {
            recent[lag] = if lag < start { before[start - 1 - lag] } else { L::zero() };
        }
        rows.sweep(
            start + 1,
            steps,
            #[inline(always)]
            |later, inside, place| {
                let level = L::select(inside, earlier - near, L::zero());
                let step = L::select(inside, (later - earlier) - line.drift, L::zero());
                (*place, earlier) = (step, later);
                level_level.add(level, level);
                level_step.add(level, step);
                step_step.add(step, step);
                for lag in (0..LAGS).rev() {
                    lagged[lag].add(step, recent[lag]);
                    recent[lag] = if lag == 0 { step } else { recent[lag - 1] };
                }
                levels[0] += level;
                responses[0] += step;
                let powers = [time, time, time.square()];
                for term in 1..TERMS {
                    levels[term] = level.mul_add(powers[term], levels[term]);
                    responses[term] = step.mul_add(powers[term], responses[term]);
                }
                if TERMS > 1 {
                    near += line.slope;
                    time = time + 1.0;
                }
            },
        );
        for lag in 0..LAGS {
            self.lagged[lag] = lagged[lag].total();
        }
        self.sums = Sums {
            level: levels,
            step: responses,
            level_level: level_level.total(),
            level_step: level_step.total(),
            step_step: step_step.total(),
        };
        LAGS
    }

    #[inline(always)]
    fn fill_deterministic(&mut self, sums: &Sums<L>, end: usize) {
        let (terms, start) = (self.terms, self.start);
        let rows = L::count(end + self.skipped - start);
        let second = rows * (rows.square() - 1.0) / 12.0;
        let fourth = second * (rows.square() * 3.0 - 7.0) / 20.0;
        let moments = [rows, L::zero(), second, L::zero(), fourth];
        for i in 0..terms {
            for j in i..terms {
                self.normal.set(i, j, moments[i + j]);
            }
            self.normal.set(i, terms, sums.level[i]);
        }
        // The window of steps slides back, and the trend is then moved along with it.
        let mut window = sums.step;
        for lag in 0..=self.lags {
            if lag > 0 {
                let (mut entering, mut leaving) = (self.steps[start - lag], self.steps[end - lag]);
                for sum in &mut window[..terms] {
                    *sum += entering - leaving;
                    entering = entering * self.time(start - lag);
                    leaving = leaving * self.time(end + self.skipped - lag);
                }
            }
            let shift = L::count(lag);
            let linear = shift.mul_add(window[0], window[1]);
            let moved = [window[0], linear, shift.mul_add(linear + window[1], window[2])];
            for term in 0..terms {
                self.normal.set(term, self.column(lag), moved[term]);
            }
        }
    }

    #[inline(always)]
    fn fill_lags(&mut self, end: usize, step_step: L) {
        let (lags, start) = (self.lags, self.start);
        let (terms, response) = (self.terms, self.column(0));
        let steps = &self.steps[..end];
        // By the distance between two lags.
        let products = sized(&mut self.products, lags + 1);
        products[0] = step_step;
        self.normal.set(response, response, step_step);
        for lag in 1..=lags {
            products[lag] = self.lagged[lag - 1];
            self.normal.set(terms + lag, response, products[lag]);
        }
        let mut scale = step_step;
        for lag in 1..=lags {
            let (head, tail) = (&steps[start - lags..=start - lag], &steps[end - lags..=end - lag]);
            let (entering, leaving) = (steps[start - lag], steps[end - lag]);
            let cells = self.normal.row_from_diagonal(terms + lag);
            let edges = head.iter().rev().zip(tail.iter().rev());
            for ((cell, product), (&head, &tail)) in cells.iter_mut().zip(&mut *products).zip(edges)
            {
                *product = leaving.neg_mul_add(tail, entering.mul_add(head, *product));
                *cell = *product;
            }
            // An outlier that has slid out of a column has left its rounding behind.
            scale = scale.max(products[0]);
            self.normal.set_scale(terms + lag, scale);
        }
    }

    /// Each level is the one before it plus the first lag.
    #[inline(always)]
    fn fill_level(&mut self, values: &[L], sums: &Sums<L>) {
        let (level, start, end) = (self.terms, self.start, values.len() - 1);
        self.normal.set(level, level, sums.level_level);
        self.normal.set(level, self.column(0), sums.level_step);
        if self.lags == 0 {
            return;
        }
        let entering = self.level(values, start - 1);
        let leaving = values[end - 1] - self.line.at(end + self.skipped - 1);
        let mut product = sums.level_step;
        for lag in 1..=self.lags {
            product = entering.mul_add(self.steps[start - lag], product);
            product = leaving.neg_mul_add(self.steps[end - lag], product);
            product += self.normal.get(level + 1, level + lag);
            if self.terms == 1 {
                product = self.line.drift.mul_add(self.normal.get(0, level + lag), product);
            }
            self.normal.set(level, level + lag, product);
        }
        self.normal.set_scale(level, self.normal.get(level + 1, level + 1) * 0.25);
    }
}
