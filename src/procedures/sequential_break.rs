//! Banerjee, Dolado and Galbraith's (1990) sequential tests: the largest F over all break dates, in
//! the ADF regression with a trend.

use super::BREAK_TEST_SPARE;
use super::extreme::Largest;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::Normal;
use crate::options::{Checked, Options};
use crate::regress::{BreakScan, LagChoice, Model, Regression};
use crate::simd::Lane;

const PATH: List = List(0);

/// What is zero under the null, beside the break's terms.
#[derive(Clone, Copy, Debug)]
pub enum Hypothesis {
    NoBreak,
    /// The level's coefficient.
    UnitRoot,
    /// The level's and the trend's.
    RandomWalk,
}

#[derive(Debug)]
pub struct SequentialBreak {
    pub model: Model,
    pub hypothesis: Hypothesis,
    pub lags: LagChoice,
    pub trim: f64,
}

impl SequentialBreak {
    pub fn read(options: Options) -> Checked<Self> {
        let hypotheses = [
            ("no-break", Hypothesis::NoBreak),
            ("unit-root", Hypothesis::UnitRoot),
            ("random-walk", Hypothesis::RandomWalk),
        ];
        Ok(Self {
            model: Model::read(options)?,
            hypothesis: options.get("hypothesis")?.choice(&hypotheses)?,
            lags: LagChoice::read(options)?,
            trim: options.get("trim")?.share(0.5)?,
        })
    }
}

impl Kernel for SequentialBreak {
    type Workspace<L: Lane> = (Regression<L>, BreakScan<L>, Normal<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::position("position"),
                Field::position("path_start"),
                Field::number("path").list(),
            ],
            reach: self.lags.reach(),
            ..Description::new(Tail::Right)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, breaks, normal) = workspace;
        for (lags, lanes) in
            regression.choose_lags(tile, Trend::Linear, &self.lags, BREAK_TEST_SPARE + 2, out)
        {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            let edge = ((self.trim * fit.rows as f64) as usize).max(3);
            if fit.rows < 2 * edge || fit.freedom <= self.model.terms() {
                out.too_short();
                continue;
            }
            // What the other restrictions add to the residual sum of squares, as a share of it.
            let (others, added) = match self.hypothesis {
                Hypothesis::NoBreak => (0, L::zero()),
                Hypothesis::UnitRoot => (1, fit.coefficient.square() * fit.level_ssr / fit.ssr),
                Hypothesis::RandomWalk => {
                    (2, regression.ssr_of_random_walk(tile, lags, normal) / fit.ssr - 1.0)
                }
            };
            let ratio =
                (fit.freedom - self.model.terms()) as f64 / (self.model.terms() + others) as f64;
            let statistic = |explained: L| (added + explained) / (-explained + 1.0) * ratio;
            let mut best = Largest::new();
            let dates = edge - 1..fit.rows - edge;
            breaks.scan(
                regression,
                tile,
                &fit,
                self.model,
                dates,
                out,
                #[inline(always)]
                |candidate, out| {
                    let explained = candidate.explained.or_nan(candidate.usable);
                    best.offer(explained, candidate.row + lags + 1);
                    if out.wants(PATH) {
                        out.set(PATH, candidate.row + 1 - edge, statistic(explained));
                    }
                },
            );
            out.require(best.found());
            out.report(
                lags,
                fit.rows,
                [statistic(best.value), best.position, L::count(edge + lags)],
            );
        }
    }
}
