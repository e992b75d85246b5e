//! One series' share of Breitung's (2000) pooled t ratio, in units of its own shocks, as Stata has
//! it. The statistic is that ratio for the series alone.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::options::{Checked, MOST_LAGS, Options};
use crate::regress::{Columns, Count};
use crate::simd::{Lane, vectorized};

#[derive(Debug)]
pub struct Breitung {
    trend: Trend,
    lags: Count,
}

impl Breitung {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::None, Trend::Linear)?,
            lags: Count::read(options.get("lags")?, MOST_LAGS)?,
        })
    }
}

impl Kernel for Breitung {
    type Workspace<L: Lane> = (Columns<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            // The level's sum of squares, and its product with the step.
            fields: vec![Field::number("spread"), Field::number("cross")],
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        length as f64 * (self.lags.at(length) + 2).pow(2).div_ceil(16) as f64
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((columns, left), lags) = (workspace, self.lags.at(tile.values.len()));
        let (rows, sloped) =
            (tile.values.len().saturating_sub(lags + 1), self.trend == Trend::Linear);
        if rows < lags + 2 + usize::from(sloped) {
            return out.too_short();
        }
        // The steps of a series with a trend have a constant. Otherwise the level loses its first value.
        columns.start(rows, if sloped { Trend::Constant } else { Trend::None });
        for first in 1..=lags {
            columns.push_steps(tile, first);
        }
        if !sloped {
            columns.push_levels(tile, lags, self.trend);
        }
        columns.push_steps(tile, lags + 1);
        out.require(columns.fit(rows, tile.stopped));
        let normal = &columns.normal;
        let [spread, cross, squares] = if sloped {
            let [spread, cross] = forward_sums(columns.residuals(0..=lags, left));
            [spread, cross, normal.ssr()]
        } else {
            let squares = normal.ssr() + normal.explained_by(lags);
            [normal.get(lags, lags), normal.get(lags, lags + 1), squares]
        };
        let precision = L::count(rows - 1) / squares;
        let (spread, cross) = (spread * precision, cross * precision);
        out.report(lags, rows, [cross / spread.sqrt(), spread, cross]);
    }
}

/// The level is the sum of the earlier `shocks`, which are centred. The step is a shock less the mean
/// of the later ones, and so is uncorrelated with the level.
fn forward_sums<L: Lane>(shocks: &[L]) -> [L; 2] {
    vectorized!(L, {
        let (mut level, mut spread, mut cross) = (L::zero(), L::zero(), L::zero());
        for (later, &shock) in (1..shocks.len()).rev().zip(shocks) {
            let (next, later) = (level + shock, later as f64);
            let step = (shock + next * later.recip()) * (later / (later + 1.0)).sqrt();
            (spread, cross) = (level.mul_add(level, spread), level.mul_add(step, cross));
            level = next;
        }
        [spread, cross]
    })
}
