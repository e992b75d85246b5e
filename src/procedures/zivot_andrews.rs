//! Zivot and Andrews (1992): the smallest ADF t ratio over all dates of one break.

use super::BREAK_TEST_SPARE;
use super::extreme::{Largest, signed_root};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::{BreakScan, LagChoice, Model, Regression};
use crate::simd::Lane;

const PATH: List = List(0);

#[derive(Debug)]
pub struct ZivotAndrews {
    pub model: Model,
    pub lags: LagChoice,
    pub trim: f64,
}

impl ZivotAndrews {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            model: Model::read(options)?,
            lags: LagChoice::read(options)?,
            trim: options.get("trim")?.share(0.5)?,
        })
    }
}

impl Kernel for ZivotAndrews {
    type Workspace<L: Lane> = (Regression<L>, BreakScan<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::position("position"),
                Field::position("path_start"),
                Field::number("path").list(),
            ],
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, breaks) = workspace;
        let length = tile.values.len();
        let trimmed = (self.trim * length as f64) as usize;
        for (lags, lanes) in
            regression.choose_lags(tile, Trend::Linear, &self.lags, BREAK_TEST_SPARE + 2, out)
        {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            // The candidates are arch's, as far as each regime keeps the rows that its terms need.
            // A ramp's own date is its last zero, and arch's are two before those of its steps.
            let (earlier, least, most, to_new_regime) = match self.model {
                Model::Mean => (0, 1, fit.rows - 1, 1),
                Model::Trend => (2, 1, fit.rows - 2, 2),
                Model::Both => (0, 2, fit.rows - 2, 1),
            };
            let first = trimmed.saturating_sub(lags + earlier).max(least);
            let last = (length - trimmed).saturating_sub(lags + 1 + earlier).min(most);
            if first > last || fit.freedom <= self.model.terms() {
                out.too_short();
                continue;
            }
            let freedom = (fit.freedom - self.model.terms()) as f64;
            let mut lowest = Largest::new();
            breaks.scan(
                regression,
                tile,
                &fit,
                self.model,
                first..last + 1,
                out,
                #[inline(always)]
                |candidate, out| {
                    let square = candidate.signed_square.or_nan(candidate.usable);
                    lowest.offer(-square, candidate.row + lags + to_new_regime);
                    if out.wants(PATH) {
                        out.set(PATH, candidate.row - first, signed_root(square * freedom));
                    }
                },
            );
            out.require(lowest.found());
            let statistic = signed_root(-lowest.value * freedom);
            out.report(
                lags,
                fit.rows,
                [statistic, lowest.position, L::count(first + lags + to_new_regime)],
            );
        }
    }
}
