//! The ADF regression's residuals, as a path that ends with the series. The statistic is the t ratio.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::sized;
use crate::regress::{LagChoice, Regression};
use crate::simd::Lane;

#[derive(Debug)]
pub struct Residuals {
    pub trend: Trend,
    pub lags: LagChoice,
}

impl Kernel for Residuals {
    type Workspace<L: Lane> = (Regression<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, buffer) = workspace;
        for (lags, lanes) in regression.choose_lags(tile, self.trend, &self.lags, 0, out) {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            out.require(fit.sound);
            out.report(lags, fit.rows, [fit.coefficient / fit.stderr()]);
            if !out.wants_path() {
                continue;
            }
            let residuals = sized(buffer, fit.rows);
            regression.residuals(
                tile,
                residuals,
                #[inline(always)]
                |residual, place| *place = residual,
            );
            // From the end, so that a path grows only once.
            for (position, &residual) in residuals.iter().enumerate().rev() {
                out.set_path(position, residual);
            }
        }
    }
}
