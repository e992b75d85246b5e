//! Dickey and Fuller's (1981) F tests of a unit root together with the deterministic terms.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::Normal;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{LagChoice, Regression};
use crate::simd::Lane;

#[derive(Debug)]
pub struct AdfPhi {
    /// The terms of the unrestricted regression.
    trend: Trend,
    /// Whether the null keeps the constant.
    drifts: bool,
    lags: LagChoice,
}

impl AdfPhi {
    pub fn read(options: Options) -> Checked<Self> {
        let (trend, drifts) = options.get("statistic")?.choice(&[
            ("phi1", (Trend::Constant, false)),
            ("phi2", (Trend::Linear, false)),
            ("phi3", (Trend::Linear, true)),
        ])?;
        Ok(Self { trend, drifts, lags: LagChoice::read(options)? })
    }
}

impl Kernel for AdfPhi {
    type Workspace<L: Lane> = (Regression<L>, Normal<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description { reach: self.lags.reach(), ..Description::new(Tail::Right) }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, walk, scratch) = workspace;
        let restrictions = 1 + self.trend.terms() - usize::from(self.drifts);
        for (lags, lanes) in regression.choose_lags(tile, self.trend, &self.lags, 0, out) {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            out.require(fit.sound);
            let mut added = regression.ssr_of_random_walk(tile, lags, walk) - fit.ssr;
            if !self.drifts {
                let drift = regression.line().0.drift;
                added += explained_by_constant(walk, drift, sized(scratch, lags + 1));
            }
            let statistic = added / fit.ssr * (fit.freedom as f64 / restrictions as f64);
            out.report(lags, fit.rows, [statistic]);
        }
    }
}

/// What the constant takes off the sum of squares of `walk`, a regression on it and on lags of
/// steps from which `drift` was taken. Putting the drift back into the columns would cancel.
#[inline(always)]
fn explained_by_constant<L: Lane>(walk: &Normal<L>, drift: L, row: &mut [L]) -> L {
    walk.regress(row.len(), row);
    let mut constant = row[0] + drift;
    for &slope in &row[1..] {
        constant = slope.neg_mul_add(drift, constant);
    }
    row.fill(-drift);
    row[0] = L::splat(1.0);
    constant.square() / walk.inverse_form(row)
}
