//! Elliott, Rothenberg and Stock (1996): the ADF t ratio of the series detrended by GLS.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::{GlsRegression, LagChoice};
use crate::simd::Lane;

#[derive(Debug)]
pub struct Dfgls {
    pub trend: Trend,
    pub lags: LagChoice,
    /// Whether every order has only the rows of the most lags, as in Stata.
    pub common_sample: bool,
}

impl Dfgls {
    /// The option `sample` may be left out.
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            lags: LagChoice::read(options)?,
            common_sample: options
                .get("sample")
                .map_or(Ok(false), |own| own.choice(&[("own", false), ("common", true)]))?,
        })
    }
}

impl Kernel for Dfgls {
    type Workspace<L: Lane> = GlsRegression<L>;

    fn describe(&self) -> Description {
        Description {
            reach: self
                .lags
                .reach()
                .max(self.lags.max_lags.filter(|_| self.common_sample).unwrap_or(0)),
            ..Description::with_law(Tail::Left, DickeyFuller::gls(self.trend))
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, gls: &mut GlsRegression<L>, out: &mut Output<L>) {
        let most = self.common_sample.then(|| self.lags.most(tile.values.len(), 0, 3)).flatten();
        for (lags, lanes) in gls.choose_lags(tile, self.trend, &self.lags, out) {
            out.focus(lanes);
            let Some(fit) = gls.fit_from(tile, most.unwrap_or(0).saturating_sub(lags), lags) else {
                out.too_short();
                continue;
            };
            out.require(fit.sound);
            out.report(lags, fit.rows, [fit.coefficient / fit.stderr()]);
        }
    }
}
