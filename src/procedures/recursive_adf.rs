//! Banerjee, Dolado and Galbraith's (1990) recursive test: the ADF statistic of the first m values,
//! for every m from a share of the series up.

use super::BREAK_TEST_SPARE;
use super::extreme::{Largest, settle_dropped_dates, signed_root};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::{Givens, ROWS, time_to_ask};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{LagChoice, Line, Regression};
use crate::simd::{Distinct, Lane, Mask};

const PATH: List = List(0);

/// The residual degrees of freedom of the shortest sample.
const LEAST_FREEDOM: usize = 5;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Min,
    Max,
    Diff,
}

#[derive(Debug)]
pub struct RecursiveAdf {
    pub trend: Trend,
    pub lags: LagChoice,
    pub trim: f64,
    pub statistic: Statistic,
}

impl RecursiveAdf {
    pub fn read(options: Options) -> Checked<Self> {
        let statistics =
            [("min", Statistic::Min), ("max", Statistic::Max), ("diff", Statistic::Diff)];
        Ok(Self {
            trend: options.get("trend")?.trend()?,
            lags: LagChoice::read(options)?,
            trim: options.get("trim")?.share(1.0)?,
            statistic: options.get("statistic")?.choice(&statistics)?,
        })
    }
}

impl Kernel for RecursiveAdf {
    type Workspace<L: Lane> = (Regression<L>, Givens<L>, Vec<L>);

    fn describe(&self) -> Description {
        let tail = if self.statistic == Statistic::Diff { Tail::Right } else { Tail::Left };
        Description {
            fields: vec![
                Field::statistic("min", Tail::Left),
                Field::statistic("max", Tail::Left),
                Field::statistic("diff", Tail::Right),
                Field::position("position"),
                Field::position("path_start"),
                Field::number("path").list(),
            ],
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::new(tail)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, givens, steps) = workspace;
        let orders = match self.lags.fixed(tile.values.len()) {
            Some(lags) => Distinct::new(L::count(lags)),
            None => {
                let spare = BREAK_TEST_SPARE + self.trend.terms();
                regression.choose_lags(tile, self.trend, &self.lags, spare, out)
            }
        };
        for (lags, lanes) in orders {
            out.focus(lanes);
            self.recurse(tile, lags, givens, steps, out);
        }
    }
}

impl RecursiveAdf {
    #[inline(always)]
    fn recurse<L: Lane>(
        &self,
        tile: Tile<L>,
        lags: usize,
        givens: &mut Givens<L>,
        steps: &mut Vec<L>,
        out: &mut Output<L>,
    ) {
        let (values, terms) = (tile.values, self.trend.terms());
        let (length, regressors) = (values.len(), terms + lags + 1);
        let shortest =
            ((self.trim * length as f64) as usize).max(regressors + LEAST_FREEDOM + lags + 1);
        if shortest > length {
            return out.too_short();
        }
        // The line is near the shortest sample, which has the least to lose digits against.
        let line = Line::through(values, lags, shortest - 2, self.trend);
        // The last block of rows runs over the end; what it gives there is not used.
        let steps = sized(steps, length - 1 + ROWS);
        steps[length - 1..].fill(L::zero());
        for (step, pair) in steps.iter_mut().zip(values.windows(2)) {
            *step = (pair[1] - pair[0]) - line.drift;
        }
        givens.restart(regressors + 1);
        let (mut lowest, mut highest) = (Largest::new(), Largest::new());
        let (mut all_sound, mut floor, mut peak) = (L::Mask::splat(true), L::zero(), L::zero());
        let (mut row, mut near) = (L::zero(), line.at(lags));
        for start in (lags..length - 1).step_by(ROWS) {
            if time_to_ask(start - lags, regressors) && (tile.stopped)() {
                return;
            }
            let (deterministic, data) = givens.block().split_at_mut(terms);
            let [slopes @ .., level, response] = data else { return };
            let mut powers = [L::splat(1.0); ROWS];
            for column in deterministic {
                *column = powers;
                for offset in 0..ROWS {
                    powers[offset] = powers[offset] * (row + offset as f64);
                }
            }
            for offset in 0..ROWS {
                level[offset] = values[(start + offset).min(length - 1)] - near;
                near += line.slope;
            }
            row = row + ROWS as f64;
            let recent = &steps[start - lags..start + ROWS];
            for (column, lagged) in slopes.iter_mut().zip(recent.windows(ROWS)) {
                column.copy_from_slice(lagged);
            }
            response.copy_from_slice(&recent[lags..]);
            peak = peak.max(values[start].abs());
            floor += tile.floor_below(peak, ROWS);
            let update = givens.update(terms, floor);
            for offset in 0..ROWS {
                let last = start + offset + 1;
                if (shortest - 1..length).contains(&last) {
                    let freedom = L::count(last - lags - regressors);
                    let square =
                        (update.signed_square[offset] * freedom).or_nan(update.sound[offset]);
                    all_sound = all_sound & update.sound[offset];
                    if last == length - 1 {
                        out.require(update.ssr[offset].gt(tile.floor(last - lags)));
                    }
                    lowest.offer(-square, last);
                    highest.offer(square, last);
                    if out.wants(PATH) {
                        out.set(PATH, last + 1 - shortest, signed_root(square));
                    }
                }
            }
        }
        settle_dropped_dates(values, all_sound, out);
        out.require(lowest.found());
        let (min, max) = (signed_root(-lowest.value), signed_root(highest.value));
        let (statistic, position) = match self.statistic {
            Statistic::Min => (min, lowest.position),
            Statistic::Max => (max, highest.position),
            Statistic::Diff => (max - min, lowest.position),
        };
        out.report(
            lags,
            length - 1 - lags,
            [statistic, min, max, max - min, position, L::count(shortest - 1)],
        );
    }
}
