//! Canova and Hansen (1995): KPSS's idea at the seasonal frequencies. The null is a stable pattern.

use super::period_of;
use super::terms::Terms;
use super::waves::{Waves, add_outer, inverse_form};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::linalg::{Normal, dot, time_to_ask};
use crate::memory::sized;
use crate::options::{Checked, MOST_LAGS, Options};
use crate::regress::schwert;
use crate::simd::{Lane, vectorized};

const FREQUENCIES: List = List(0);

#[derive(Debug)]
pub struct CanovaHansen {
    lags: Option<usize>,
    lagged_level: bool,
}

impl CanovaHansen {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            lags: options.get("lags")?.optional_whole(0, MOST_LAGS)?,
            lagged_level: options.get("lagged_level")?.flag()?,
        })
    }
}

impl Kernel for CanovaHansen {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::new("period", Kind::Integer),
                Field::statistic("frequencies", Tail::Right).list(),
            ],
            reach: self.lags.unwrap_or(0),
            ..Description::new(Tail::Right)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let Some(period) = period_of(&tile) else { return out.too_short() };
        let (length, lost) = (tile.values.len(), usize::from(self.lagged_level));
        let lags = self.lags.unwrap_or_else(|| schwert(period as f64, length).round() as usize);
        let rows = length - lost;
        // With lags that span the sample, every series has the same statistic.
        if rows <= 2 * period + lost || lags + 2 >= rows {
            return out.too_short();
        }
        out.require(space.take_residuals(tile, period, self.lagged_level));
        let shape = Shape { rows, period, lags };
        space.sum_by_season(shape, tile.stopped);
        let (joint, sound) = space.joint(shape, tile);
        out.require(sound);
        out.report(lags, rows, [joint, L::count(period)]);
        if out.wants(FREQUENCIES) {
            space.waves.prepare(period);
            for turns in 1..=period / 2 {
                if (turns > 16 || rows > 4096) && (tile.stopped)() {
                    return;
                }
                out.set(FREQUENCIES, turns - 1, space.at_frequency(shape, turns));
            }
        }
    }
}

#[derive(Clone, Copy)]
struct Shape {
    rows: usize,
    period: usize,
    lags: usize,
}

#[derive(Default)]
pub struct Workspace<L> {
    residuals: Vec<L>,
    /// By pairs of seasons, the long-run covariance and the partial sums' cross-products. Each
    /// matrix is what is held here plus its transpose.
    halves: [Vec<L>; 2],
    /// Both again, for contrasts of the seasons.
    covariance: Normal<L>,
    squares: Normal<L>,
    waves: Waves,
    sums: Vec<[L; 2]>,
    scratch: [Vec<L>; 2],
}

impl<L: Lane> Workspace<L> {
    /// Gives the lanes in which they are more than rounding.
    #[inline(always)]
    fn take_residuals(&mut self, tile: Tile<L>, period: usize, lagged_level: bool) -> L::Mask {
        let (terms, [earlier, scratch]) =
            (Terms::new(Trend::Constant, Some(period)), &mut self.scratch);
        let later = &tile.values[usize::from(lagged_level)..];
        let (residuals, floor) = (sized(&mut self.residuals, later.len()), tile.floor(later.len()));
        let mut reduced_from = terms.residuals(later, residuals, scratch);
        let mut left = dot(residuals, residuals);
        if lagged_level {
            let earlier = sized(earlier, later.len());
            let before = terms.residuals(&tile.values[..later.len()], earlier, scratch);
            let spread = dot(earlier, earlier);
            let slope = dot(earlier, residuals) / spread;
            for (residual, &level) in residuals.iter_mut().zip(&*earlier) {
                *residual = slope.neg_mul_add(level, *residual);
            }
            reduced_from += slope.square() * before;
            left = dot(residuals, residuals).or_nan(spread.gt(floor.max(before / L::REDUCTION)));
        }
        left.gt(floor) & (left * L::REDUCTION).gt(reduced_from)
    }

    /// With dummies in place of waves, a residual moves one row of each matrix.
    fn sum_by_season(&mut self, shape: Shape, stopped: &dyn Fn() -> bool) {
        vectorized!(L, {
            let Shape { rows, period, lags } = shape;
            let [covariance, squares] =
                self.halves.each_mut().map(|own| sized(own, period * period));
            let [window, sums] = &mut self.scratch;
            let (window, sums) = (sized(window, lags + 1), sized(sums, period));
            for buffer in [&mut *covariance, &mut *squares, &mut *sums] {
                buffer.fill(L::zero());
            }
            for (lag, weight) in window.iter_mut().enumerate() {
                *weight = L::count(lags + 1 - lag) / L::count(lags + 1);
            }
            window[0] = L::splat(0.5);
            let residuals = &self.residuals[..rows];
            for ((time, &residual), season) in residuals.iter().enumerate().zip((0..period).cycle())
            {
                if time % 1024 == 1023 && stopped() {
                    return;
                }
                // For now the covariance's columns go by the lag, less whole periods.
                let row = &mut covariance[season * period..][..period];
                let mut past = residuals[..=time].iter().rev();
                for weights in window.chunks(period) {
                    for ((cell, &weight), &earlier) in row.iter_mut().zip(weights).zip(&mut past) {
                        *cell = (residual * weight).mul_add(earlier, *cell);
                    }
                }
                let (row, lasting) =
                    (&mut squares[season * period..], residual * L::count(rows - time));
                for (cell, &sum) in row.iter_mut().zip(&*sums) {
                    *cell = lasting.mul_add(sum, *cell);
                }
                row[season] = lasting.mul_add(residual * 0.5, row[season]);
                sums[season] += residual;
            }
            for (season, row) in covariance.chunks_exact_mut(period).enumerate() {
                row[..=season].reverse();
                row[season + 1..].reverse();
            }
        });
    }

    /// The waves span the contrasts of the seasons, and any basis of those gives this statistic.
    fn joint(&mut self, shape: Shape, tile: Tile<L>) -> (L, L::Mask) {
        vectorized!(L, {
            let (Shape { rows, period, .. }, last) = (shape, shape.period - 1);
            let (covariance, squares) = (&mut self.covariance, &mut self.squares);
            against_last(&self.halves[0], period, covariance);
            against_last(&self.halves[1], period, squares);
            let [own, shares] = self.scratch.each_mut().map(|buffer| sized(buffer, period));
            own.fill(L::zero());
            for cycle in self.residuals[..rows].chunks(period) {
                for (sum, &residual) in own.iter_mut().zip(cycle) {
                    *sum = residual.mul_add(residual, *sum);
                }
            }
            for season in 0..last {
                covariance.set_scale(season, own[season] + own[last]);
            }
            let full_rank = covariance.factor(0, tile.floor(rows / period), tile.stopped);
            let sound = full_rank & covariance.regress_checked(last - 1, own);

            // The steps that made the covariance diagonal, on both sides of the other matrix.
            let mut trace = L::zero();
            for pivot in 0..last {
                if time_to_ask(pivot, last) && (tile.stopped)() {
                    break;
                }
                let (weight, corner) = (covariance.weight(pivot), squares.get(pivot, pivot));
                trace = corner.mul_add(weight, trace);
                for later in pivot + 1..last {
                    shares[later] = covariance.get(pivot, later) * weight;
                    own[later] = shares[later].neg_mul_add(corner * 0.5, squares.get(pivot, later));
                }
                for later in pivot + 1..last {
                    let others = shares[later..].iter().zip(&own[later..]);
                    for (cell, (&share, &other)) in
                        squares.row_from_diagonal(later).iter_mut().zip(others)
                    {
                        *cell =
                            shares[later].neg_mul_add(other, share.neg_mul_add(own[later], *cell));
                    }
                }
            }
            (trace / L::count(rows), sound)
        })
    }

    /// Bartlett's covariance is the mean outer product of moving sums.
    fn at_frequency(&mut self, shape: Shape, turns: usize) -> L {
        vectorized!(L, {
            let Shape { rows, period, lags } = shape;
            let sums = sized(&mut self.sums, rows);
            let (mut sum, mut squares, mut moving) =
                ([L::zero(); 2], [L::zero(); 3], [L::zero(); 3]);
            let waved = self.residuals.iter().zip(self.waves.of(turns));
            for (place, (&residual, [cosine, sine])) in sums.iter_mut().zip(waved) {
                sum = [sum[0] + residual * cosine, sum[1] + residual * sine];
                *place = sum;
                add_outer(&mut squares, sum, sum);
            }
            for end in 0..rows + lags {
                let mut window = sums[end.min(rows - 1)];
                if end > lags {
                    let before = sums[end - lags - 1];
                    window = [window[0] - before[0], window[1] - before[1]];
                }
                add_outer(&mut moving, window, window);
            }
            let form = if 2 * turns == period {
                squares[0] / moving[0]
            } else {
                inverse_form(moving, squares)
            };
            form * L::count(lags + 1) / L::count(rows)
        })
    }
}

/// From half of a matrix by seasons, the whole for each season less the last.
#[inline(always)]
fn against_last<L: Lane>(half: &[L], period: usize, into: &mut Normal<L>) {
    let last = period - 1;
    let corner = half[last * period + last] * 2.0;
    into.resize(last);
    for season in 0..last {
        let edge = half[season * period + last] + half[last * period + season] - corner;
        for (other, cell) in (season..).zip(into.row_from_diagonal(season)) {
            let inner = half[season * period + other] + half[other * period + season];
            *cell = inner - edge - (half[other * period + last] + half[last * period + other]);
        }
    }
}
