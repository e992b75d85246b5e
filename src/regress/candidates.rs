//! The unit root regression at any one or two break dates, with its own lags, at a cost that does
//! not grow with the series.
//!
//! Both forms regress the steps of a path on deterministic terms, the path and its lagged steps.
//! Every cross-product follows from the steps' autocovariances, from running sums, and from the
//! path near its ends and its breaks.

use std::ops::Range;

use super::nested::{Chosen, Nested, Shape};
use super::regimes::{RunningSums, Terms, middle, spread};
use super::{LagRule, Model};
use crate::distributions::Trend;
use crate::kernel::Tile;
use crate::linalg::{Normal, time_to_ask};
use crate::memory::sized;
use crate::simd::{Lane, Mask, vectorized};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The path is the series.
    DickeyFuller,
    /// The path is the series less a broken trend that was fitted to its differences.
    LagrangeMultiplier,
}

/// What all the candidates of a search share.
#[derive(Clone, Copy)]
pub struct Design {
    pub form: Form,
    pub model: Model,
    pub breaks: usize,
    pub rule: LagRule,
    /// The most lags.
    pub lags: usize,
}

impl Design {
    /// The regressors and the response, at the most lags.
    fn columns(&self) -> usize {
        let unbroken = if self.form == Form::DickeyFuller { 2 } else { 1 };
        unbroken + self.breaks * self.model.terms() + self.lags + 2
    }

    /// Whether series of this length leave a degree of freedom.
    pub fn fits(&self, length: usize) -> bool {
        length > self.lags + self.columns()
    }

    /// That of one candidate; see [`crate::kernel::Kernel::cost`].
    pub fn cost(&self) -> f64 {
        let columns = self.columns() as f64;
        columns * columns * (0.2 + columns / 150.0)
    }
}

/// The line that the LM form takes from the series between two breaks.
#[derive(Clone, Default)]
struct Regime<L> {
    times: Range<usize>,
    /// Its value at the first time.
    start: L,
    slope: L,
}

#[derive(Default)]
pub struct Candidates<L> {
    series: RunningSums<L>,
    /// The products of the series' steps with each of their lags, from 0, over the common rows.
    products: Vec<L>,
    /// The sum of squares of all the steps, and that of the lagged series over the common rows.
    squares: [L; 2],
    /// The LM form's path, which is filled only near the ends and the breaks.
    path: Vec<L>,
    /// The path's steps, backward from the row before the common ones and from the last.
    edges: Vec<[L; 2]>,
    /// As `products`, for the path.
    covariances: Vec<L>,
    normal: Normal<L>,
    nested: Nested<L>,
}

impl<L: Lane> Candidates<L> {
    /// The design must fit the tile.
    pub fn prepare(&mut self, tile: Tile<L>, design: &Design) {
        vectorized!(L, {
            let (length, lags) = (tile.values.len(), design.lags);
            self.series.prepare(tile.values, Trend::Linear);
            let (values, steps) = (&self.series.values[..length], sized(&mut self.path, length));
            self.squares = [L::zero(); 2];
            for time in 1..length {
                steps[time] = values[time] - values[time - 1];
                self.squares[0] += steps[time].square();
            }
            for value in &values[lags..length - 1] {
                self.squares[1] += value.square();
            }
            for (lag, product) in sized(&mut self.products, lags + 1).iter_mut().enumerate() {
                if length > 4096 && (tile.stopped)() {
                    break;
                }
                let mut sum = L::zero();
                for (&step, &earlier) in steps[lags + 1..].iter().zip(&steps[lags + 1 - lag..]) {
                    sum = step.mul_add(earlier, sum);
                }
                *product = sum;
            }
            sized(&mut self.covariances, lags + 1).copy_from_slice(&self.products[..=lags]);
        })
    }

    /// The regression with breaks at these positions, and the lanes in which it is not singular.
    /// Each regime must have the rows that its terms need.
    pub fn fit(
        &mut self,
        tile: Tile<L>,
        design: &Design,
        breaks: &[usize],
    ) -> (Chosen<L>, L::Mask) {
        vectorized!(L, {
            let (length, lags) = (tile.values.len(), design.lags);
            let (rows, mut regimes) = (lags + 1..length, <[Regime<L>; 3]>::default());
            let is_lm = design.form == Form::LagrangeMultiplier;
            let regimes = &mut regimes[..if is_lm { breaks.len() + 1 } else { 0 }];
            let (terms, level_squares) = if is_lm {
                self.fit_trend(design.model, length, breaks, regimes);
                let squares = self.remove_trend(lags, length, regimes);
                (Terms::of_differences(design.model, rows.clone(), breaks), squares)
            } else {
                (Terms::of_levels(design.model, rows.clone(), breaks), self.squares[1])
            };
            let path = if is_lm { &self.path[..length] } else { &self.series.values[..length] };
            let (normal, level) = (&mut self.normal, terms.all().len());
            normal.resize(level + lags + 2);
            write_terms(normal, &terms, path, &self.series, regimes);
            normal.set(level, level, level_squares);
            write_steps(normal, path, &self.covariances[..=lags], sized(&mut self.edges, lags));
            normal.set_scale(level, self.series.squares);
            for column in level + 1..normal.size() {
                normal.set_scale(column, self.squares[0]);
            }
            let full_rank = normal.factor(level, tile.floor(rows.len()), tile.stopped);

            let late = terms.all().iter().filter(|term| term.rows.start > rows.start).count();
            let (early, rows) = (&terms.all()[late..], rows.len());
            let chosen = self.nested.choose(
                normal,
                Shape { late, early: early.len(), lags, rows },
                design.rule,
                tile.stopped,
                #[inline(always)]
                |lags, row| {
                    for (cell, term) in row.iter_mut().zip(early) {
                        *cell = L::splat(term.at((lags + 1) as i64 as f64));
                    }
                    row[early.len()] = path[lags];
                    for (lag, cell) in row[early.len() + 1..].iter_mut().enumerate() {
                        *cell = path[lags - lag] - path[lags - lag - 1];
                    }
                    path[lags + 1] - path[lags]
                },
            );
            (chosen, full_rank & normal.kept(normal.size() - 1))
        })
    }

    /// The lanes in which the last fit kept enough digits. This looks closer than [`Self::fit`]
    /// can afford to, and is for the dates that won.
    pub fn keeps_digits(&mut self, tile: Tile<L>, design: &Design) -> L::Mask {
        vectorized!(L, {
            let (size, mut sound) = (self.normal.size(), L::Mask::splat(true));
            for column in size - design.lags - 2..size {
                if time_to_ask(column, size) && (tile.stopped)() {
                    break;
                }
                sound = sound & self.normal.regress_checked(column, &mut self.path[..size]);
            }
            sound
        })
    }

    /// The broken trend from the differences: the whole step at a break, and the mean one elsewhere.
    #[inline(always)]
    fn fit_trend(&self, model: Model, length: usize, breaks: &[usize], regimes: &mut [Regime<L>]) {
        let (values, mut start, mut rise) = (&self.series.values, 0, L::zero());
        for (regime, &end) in regimes.iter_mut().zip(breaks.iter().chain([&length])) {
            let own = values[end - 1] - values[start];
            let slope = if model == Model::Both { own / L::count(end - 1 - start) } else { own };
            *regime = Regime { times: start..end, start: values[start], slope };
            (start, rise) = (end, rise + own);
        }
        if model == Model::Mean {
            let (slope, mut reached) = (rise / L::count(length - 1 - breaks.len()), L::zero());
            for regime in regimes {
                regime.start -= reached;
                reached += slope.neg_mul_add(L::count(regime.times.len() - 1), regime.slope);
                regime.slope = slope;
            }
        }
    }

    /// Sets the LM form's path and covariances, and gives the lagged path's sum of squares.
    #[inline(always)]
    fn remove_trend(&mut self, lags: usize, length: usize, regimes: &[Regime<L>]) -> L {
        let (values, path) = (&self.series.values[..length], &mut self.path[..length]);
        let mut squares = self.squares[1];
        for &Regime { ref times, start, slope } in regimes {
            let head = times.end.min(times.start + lags + 1);
            for stretch in
                [times.start..head, head.max(times.end.saturating_sub(lags + 2))..times.end]
            {
                let mut since = L::count(stretch.start - times.start);
                for (cell, &value) in path[stretch.clone()].iter_mut().zip(&values[stretch]) {
                    *cell = slope.neg_mul_add(since, value - start);
                    since = since + 1.0;
                }
            }
            let used = times.start.max(lags)..times.end.min(length - 1);
            let (count, middle) = (used.len(), middle(&used));
            let mean = slope.mul_add(L::splat(middle) - L::count(times.start), start);
            squares += mean * (mean * L::count(count) - self.series.sum(used.clone()) * 2.0);
            squares +=
                slope * (slope * spread::<L>(count) - self.series.moment(used, middle) * 2.0);
        }
        // The trend's steps change at each break and just after it. A change from some row on meets
        // the sum of the other factor from there, which is a difference of the series or the path.
        let (last, covariances) = (length - 1, &mut self.covariances[..=lags]);
        for (lag, covariance) in covariances.iter_mut().enumerate() {
            let rise = values[last - lag] - values[lags - lag] - path[lags];
            *covariance = regimes[0].slope.neg_mul_add(rise, self.products[lag]);
        }
        for pair in regimes.windows(2) {
            let date = pair[1].times.start;
            let jump = values[date] - values[date - 1];
            for (row, change) in [(date, jump - pair[0].slope), (date + 1, pair[1].slope - jump)] {
                for (lag, covariance) in covariances.iter_mut().enumerate() {
                    let rise = values[last - lag] - values[row - 1 - lag];
                    let rise = rise - path[last.min(row - 1 + lag)];
                    *covariance = change.neg_mul_add(rise, *covariance);
                }
            }
        }
        squares
    }
}

/// The terms' products with every column. The path is `series` less the `regimes`' lines, and is
/// the series itself wherever a term has a slope.
#[inline(always)]
fn write_terms<L: Lane>(
    normal: &mut Normal<L>,
    terms: &Terms,
    path: &[L],
    series: &RunningSums<L>,
    regimes: &[Regime<L>],
) {
    for (number, term) in terms.all().iter().enumerate() {
        let others = &terms.all()[number..];
        let (own, rest) = normal.row_from_diagonal(number).split_at_mut(others.len());
        for (cell, other) in own.iter_mut().zip(others) {
            *cell = term.product(other);
        }
        let [level, slopes @ .., response] = rest else { continue };
        let (before, last) = (term.rows.start - 1, term.rows.end - 1);
        if let Some(origin) = term.origin {
            *level = series.moment(before..last, origin - 1.0);
            let (low, high) = (L::count(before + 1) - origin, L::count(last) - origin);
            for (lag, cell) in [response].into_iter().chain(slopes).enumerate() {
                let inner = series.sum(before + 1 - lag..last - lag);
                *cell = high * path[last - lag] - low.mul_add(path[before - lag], inner);
            }
            continue;
        }
        *level = series.sum(before..last);
        for Regime { times, start, slope } in regimes {
            let shared = times.start.max(before)..times.end.min(last);
            if !shared.is_empty() {
                let mean = slope.mul_add(L::splat(middle(&shared)) - L::count(times.start), *start);
                *level = mean.neg_mul_add(L::count(shared.len()), *level);
            }
        }
        *response = path[last] - path[before];
        for (lag, cell) in slopes.iter_mut().enumerate() {
            *cell = path[last - 1 - lag] - path[before - 1 - lag];
        }
    }
}

/// The steps' products with each other and with the level. Lagging both factors once more brings
/// one product in and takes one out.
#[inline(always)]
fn write_steps<L: Lane>(
    normal: &mut Normal<L>,
    path: &[L],
    covariances: &[L],
    edges: &mut [[L; 2]],
) {
    let (lags, last, response) = (edges.len(), path.len() - 1, normal.size() - 1);
    let level = response - lags - 1;
    let mut with_level = (path[last].square() - path[lags].square() - covariances[0]) * 0.5;
    normal.set(level, response, with_level);
    normal.set(response, response, covariances[0]);
    for (lag, edge) in edges.iter_mut().enumerate() {
        *edge = [path[lags - lag] - path[lags - lag - 1], path[last - lag] - path[last - lag - 1]];
        with_level += covariances[lag] + path[last].neg_mul_add(edge[1], path[lags] * edge[0]);
        normal.set(level, level + 1 + lag, with_level);
        normal.set(level + 1 + lag, response, covariances[lag + 1]);
    }
    for apart in 0..lags {
        let mut product = covariances[apart];
        for lag in 0..lags - apart {
            let (near, far) = (edges[lag], edges[lag + apart]);
            product += near[1].neg_mul_add(far[1], near[0] * far[0]);
            normal.set(level + 1 + lag, level + 1 + lag + apart, product);
        }
    }
}
