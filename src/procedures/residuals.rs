//! Residuals, as a list that ends with the series.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{LagChoice, Regression, write_detrended};
use crate::simd::Lane;

const RESIDUALS: List = List(0);

/// Those of the ADF regression. The statistic is the t ratio.
#[derive(Debug)]
pub struct Residuals {
    pub trend: Trend,
    pub lags: LagChoice,
}

impl Residuals {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self { trend: options.get("trend")?.trend()?, lags: LagChoice::read(options)? })
    }
}

impl Kernel for Residuals {
    type Workspace<L: Lane> = (Regression<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![Field::number("residuals").list()],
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
            if !out.wants(RESIDUALS) {
                continue;
            }
            let residuals = sized(buffer, fit.rows);
            regression.residuals(
                tile,
                residuals,
                #[inline(always)]
                |residual, place| *place = residual,
            );
            // From the end, so that a list grows only once.
            for (position, &residual) in residuals.iter().enumerate().rev() {
                out.set(RESIDUALS, position, residual);
            }
        }
    }
}

/// The values less their mean. The statistic is their standard deviation.
#[derive(Debug)]
pub struct Centred;

impl Kernel for Centred {
    type Workspace<L: Lane> = Vec<L>;

    fn describe(&self) -> Description {
        let fields = vec![Field::number("residuals").list()];
        Description { fields, ..Description::new(Tail::Right) }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, buffer: &mut Vec<L>, out: &mut Output<L>) {
        let (length, centred) = (tile.values.len(), sized(buffer, tile.values.len()));
        let ssr = write_detrended(tile, Trend::Constant, centred, out).ssr;
        out.report(0, length, [(ssr / L::count(length - 1)).sqrt() / tile.scale]);
        for (position, &value) in centred.iter().enumerate().rev() {
            out.set(RESIDUALS, position, value);
        }
    }
}
