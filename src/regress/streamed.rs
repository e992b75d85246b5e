//! The regressions of one long series, which is read where it lies and never copied.
//!
//! Its sums are taken along time. What follows from them is the tiles' own code, with the same
//! number in every lane.

use std::ops::Range;

use super::gram::Sums;
use super::{Detrended, LagChoice, LagRule, Line, Regression};
use crate::distributions::Trend;
use crate::kernel::{Inputs, Long, Output, Tile, Units};
use crate::linalg::Products;
use crate::linalg::along::{CHUNK, Recent, across, chunks, map_rows, offsets};
use crate::memory;
use crate::simd::{Lane, sweep, vectorized};

/// The first and the last values of a long series, which are all that a fit needs beside its sums.
pub struct Ends<L> {
    values: Vec<L>,
    units: [Units<L>; 1],
}

impl<L: Lane> Ends<L> {
    #[inline(always)]
    pub fn tile<'a>(&'a self, series: Long<'a>) -> Tile<'a, L> {
        let inputs = Inputs { values: &self.values, units: &self.units };
        Tile::new(inputs, self.values.len(), 0, series.stopped)
    }
}

/// What a fit leaves of a long series: the value or the step, less a polynomial and a multiple of
/// the level.
#[derive(Clone, Copy)]
pub struct Leftover<'a, L> {
    pub(super) series: Long<'a>,
    pub(super) line: Line<L>,
    /// In the time from `centre`.
    pub(super) polynomial: [L; 3],
    pub(super) centre: f64,
    /// The level's coefficient, in a regression of the steps.
    pub(super) level: Option<L>,
}

impl<L: Lane> Leftover<'_, L> {
    #[inline(always)]
    pub(super) fn count(&self) -> usize {
        self.series.values.len() - usize::from(self.level.is_some())
    }

    /// Writes a chunk's residuals, which are zero past the last.
    fn write(&self, rows: Range<usize>, into: &mut [f64]) {
        vectorized!(L, {
            let rows = rows.start.min(self.count())..rows.end.min(self.count());
            let (values, line, [constant, slope, curve]) =
                (self.series.values, self.line, self.polynomial);
            let mut times = Times::new(line, rows.start, self.centre);
            let own = &values[rows.clone()];
            let Some(level) = self.level else {
                return map_rows(
                    [own, own],
                    into,
                    #[inline(always)]
                    |value: L, _, _| {
                        let (near, time) = times.next();
                        (value - near) - slope.mul_add(time, constant)
                    },
                );
            };
            map_rows(
                [own, &values[rows.start + 1..rows.end + 1]],
                into,
                #[inline(always)]
                |value: L, next, _| {
                    let (near, time) = times.next();
                    let trend = curve.mul_add(time, slope).mul_add(time, constant);
                    level.neg_mul_add(value - near, ((next - value) - line.drift) - trend)
                },
            );
        });
    }

    /// The sums of the residuals' products at lags from 0.
    pub(super) fn lagged_products(&self, sums: &mut [L]) {
        vectorized!(L, {
            let mut residuals = Recent::new(sums.len());
            sums.fill(L::zero());
            for rows in chunks(self.series.values, 0..self.count(), self.series.stopped) {
                self.write(rows, residuals.parts().1);
                residuals.add_products(0, sums);
                residuals.advance();
            }
            for sum in sums {
                *sum = L::splat(across(*sum));
            }
        });
    }

    /// From moving sums, as in a tile. Zeros follow the residuals, for those that hang over the end.
    pub(super) fn bartlett(&self, lags: usize) -> ResidualSums<L> {
        vectorized!(L, {
            let (width, mut total) = (lags + 1, 0.0);
            // The zeros before this chunk stay.
            let (mut residuals, mut partial) = (Recent::new(L::LANES), Recent::new(width));
            let mut totals = [L::zero(); 3];
            for rows in chunks(self.series.values, 0..self.count() + width, self.series.stopped) {
                self.write(rows, residuals.parts().1);
                let [mut ssr, mut squared_sums, mut long_run] = [Products::default(); 3];
                let (shifted, into) =
                    (L::each(|lag| residuals.lagged(lag)), &mut partial.parts().1[..CHUNK]);
                let (before, mut within) = (L::splat(total), L::zero());
                sweep(
                    CHUNK / L::LANES,
                    #[inline(always)]
                    |row| {
                        // Each lane is a lane's worth of residuals further on than it was.
                        let own = L::load(&shifted[0][row * L::LANES..]);
                        let mut gain = own;
                        for lag in 1..L::LANES {
                            gain += L::load(&shifted[lag][row * L::LANES..]);
                        }
                        within += gain;
                        (before + within).store(&mut into[row * L::LANES..]);
                        ssr.add(own, own);
                    },
                );
                total = into[CHUNK - 1];
                let (later, earlier) = (partial.lagged(0), partial.lagged(width));
                sweep(
                    CHUNK / L::LANES,
                    #[inline(always)]
                    |row| {
                        let sum = L::load(&later[row * L::LANES..]);
                        let moving = sum - L::load(&earlier[row * L::LANES..]);
                        squared_sums.add(sum, sum);
                        long_run.add(moving, moving);
                    },
                );
                for (all, part) in totals.iter_mut().zip([ssr, squared_sums, long_run]) {
                    *all += part.total();
                }
                partial.advance();
            }
            ResidualSums {
                lags,
                ssr: L::splat(across(totals[0])),
                squared_sums: L::splat(across(totals[1])),
                long_run: L::splat(across(totals[2])) / L::count(width),
            }
        })
    }
}

/// Sums over a series' residuals.
pub struct ResidualSums<L> {
    pub lags: usize,
    pub ssr: L,
    /// Of their partial sums, if the last of those is zero.
    pub squared_sums: L,
    /// Their number times their long-run variance.
    pub long_run: L,
}

/// A line's exact values, and the times from a centre, a lane's worth of rows after another.
struct Times<L> {
    near: L,
    rise: L,
    time: L,
}

impl<L: Lane> Times<L> {
    #[inline(always)]
    fn new(line: Line<L>, first: usize, centre: f64) -> Self {
        let rows = offsets::<L>() + L::count(first);
        let near = line.slope.mul_add(rows, line.intercept);
        Self { near, rise: line.slope * L::count(L::LANES), time: rows - centre }
    }

    #[inline(always)]
    fn next(&mut self) -> (L, L) {
        let now = (self.near, self.time);
        (self.near, self.time) = (self.near + self.rise, self.time + L::count(L::LANES));
        now
    }
}

#[inline(always)]
fn line_through<L: Lane>(values: &[f64], first: usize, last: usize, trend: Trend) -> Line<L> {
    let ends = [(first, L::splat(values[first])), (last, L::splat(values[last]))];
    Line::between(ends, values.len(), trend)
}

impl<L: Lane> Regression<L> {
    /// As [`Self::choose_lags`]. The tile of the ends then serves [`Self::fit`], but nothing that
    /// visits the rows. None if the series must go in a tile after all.
    pub fn stream(
        &mut self,
        series: Long,
        trend: Trend,
        choice: &LagChoice,
        out: &mut Output<L>,
    ) -> Option<(usize, Ends<L>)> {
        vectorized!(L, {
            let (values, length) = (series.values, series.values.len());
            let lags = choice.fixed(length).or(choice.most(length, trend.terms(), 0))?;
            if lags > length / 4 || matches!(choice.rule, LagRule::BreuschGodfrey(_)) {
                return None;
            }
            let line = line_through(values, lags, length - 2, trend);
            let centre = (lags + length - 2) as f64 / 2.0;
            let mut products = memory::collect((0..lags).map(|_| L::default()));
            let (sums, magnitudes) = match trend {
                Trend::None | Trend::Constant => {
                    sum_rows::<L, 1>(series, line, centre, &mut products)
                }
                Trend::Linear => sum_rows::<L, 2>(series, line, centre, &mut products),
                Trend::Quadratic => sum_rows::<L, 3>(series, line, centre, &mut products),
            };
            let mut ends = Ends { values: Vec::new(), units: [series.units(magnitudes)?] };
            for &value in values[..lags + 2].iter().chain(&values[length - lags - 2..]) {
                memory::push(&mut ends.values, L::splat(value));
            }
            let tile = ends.tile(series);
            self.gram.assemble(tile, length, trend, line, &sums, &products);
            let chosen = match choice.fixed(length) {
                Some(lags) => lags,
                None => self.compare_orders(tile, choice.rule, out).values()[0] as usize,
            };
            Some((chosen, ends))
        })
    }

    /// The residuals of the last fit, which has no lags.
    #[inline(always)]
    pub fn leftover<'a>(&self, series: Long<'a>) -> Leftover<'a, L> {
        let ((line, centre), terms) = (self.line(), self.gram.terms);
        let mut polynomial = [L::zero(); 3];
        polynomial[..terms].copy_from_slice(&self.coefficients()[..terms]);
        Leftover { series, line, polynomial, centre, level: Some(self.coefficients()[terms]) }
    }
}

/// The ADF regression's sums, and that of all the values' magnitudes. `products` gets the response's
/// with each lag.
#[inline(always)]
fn sum_rows<L: Lane, const TERMS: usize>(
    series: Long,
    line: Line<L>,
    centre: f64,
    products: &mut [L],
) -> (Sums<L>, f64) {
    let (values, lags, end) = (series.values, products.len(), series.values.len() - 1);
    let (mut steps, drift) = (Recent::new(lags), line.drift.values()[0]);
    for (step, pair) in steps.parts().0.iter_mut().zip(values.windows(2)) {
        *step = (pair[1] - pair[0]) - drift;
    }
    let mut totals = [L::zero(); 10];
    for rows in chunks(values, lags..end, series.stopped) {
        let (mut sums, mut times) = ([L::zero(); 10], Times::new(line, rows.start, centre));
        map_rows(
            [&values[rows.clone()], &values[rows.start + 1..rows.end + 1]],
            steps.parts().1,
            #[inline(always)]
            |value: L, next, inside| {
                let (near, time) =
                    if TERMS > 1 { times.next() } else { (line.intercept, L::zero()) };
                let level = L::select(inside, value - near, L::zero());
                let step = L::select(inside, (next - value) - line.drift, L::zero());
                let [magnitudes, level_level, level_step, step_step, by_power @ ..] = &mut sums;
                *magnitudes += L::select(inside, value.abs(), L::zero());
                *level_level = level.mul_add(level, *level_level);
                *level_step = level.mul_add(step, *level_step);
                *step_step = step.mul_add(step, *step_step);
                let powers = [L::splat(1.0), time, time.square()];
                for term in 0..TERMS {
                    by_power[term] = level.mul_add(powers[term], by_power[term]);
                    by_power[3 + term] = step.mul_add(powers[term], by_power[3 + term]);
                }
                step
            },
        );
        for place in 0..totals.len() {
            totals[place] += sums[place];
        }
        steps.add_products(1, products);
        steps.advance();
    }
    for sum in totals.iter_mut().chain(products) {
        *sum = L::splat(across(*sum));
    }
    let [magnitudes, level_level, level_step, step_step, l0, l1, l2, s0, s1, s2] = totals;
    let others: f64 = values[..lags].iter().chain(&values[end..]).map(|value| value.abs()).sum();
    let (level, step) = ([l0, l1, l2], [s0, s1, s2]);
    (Sums { level, step, level_level, level_step, step_step }, magnitudes.values()[0] + others)
}

impl<L: Lane> Detrended<L> {
    /// As [`Self::new`], with the rounding in a value. None if the series must go in a tile after all.
    pub fn stream(series: Long, trend: Trend) -> Option<(Self, L)> {
        vectorized!(L, {
            let (values, length) = (series.values, series.values.len());
            let line = line_through(values, 0, length - 1, trend);
            let (mut totals, mut unused) = ([L::zero(); 3], [0.0; CHUNK]);
            for rows in chunks(values, 0..length, series.stopped) {
                let (mut sums, mut times) = ([L::zero(); 3], Times::new(line, rows.start, 0.0));
                map_rows(
                    [&values[rows.clone()], &values[rows]],
                    &mut unused,
                    #[inline(always)]
                    |value: L, _, inside| {
                        let ((near, time), [magnitudes, sum, moment]) = (times.next(), &mut sums);
                        let left = L::select(inside, value - near, L::zero());
                        *magnitudes += L::select(inside, value.abs(), L::zero());
                        (*sum, *moment) = (*sum + left, left.mul_add(time, *moment));
                        left
                    },
                );
                for place in 0..totals.len() {
                    totals[place] += sums[place];
                }
            }
            let (sum, moment) = (L::splat(across(totals[1])), L::splat(across(totals[2])));
            let noise = series.units::<L>(across(totals[0]))?.noise;
            Some((Self::from_moments(line, length, trend, sum, moment), noise))
        })
    }
}
