//! The augmented Dickey–Fuller test (Said and Dickey 1984): the t ratio of the lagged level.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::regress::{LagChoice, Regression};
use crate::simd::Lane;

#[derive(Debug)]
pub struct Adf {
    pub trend: Trend,
    pub lags: LagChoice,
    /// For the residuals of a pair, the deterministic terms of their own regression.
    pub cointegrating: Option<Trend>,
}

impl Kernel for Adf {
    type Workspace<L: Lane> = Regression<L>;

    fn describe(&self) -> Description {
        let law = self.cointegrating.map_or(DickeyFuller::tau(self.trend), DickeyFuller::pair);
        Description {
            fields: &["coefficient", "stderr"],
            depends_on_level: self.cointegrating.unwrap_or(self.trend) == Trend::None,
            reach: self.lags.reach(),
            ..Description::with_law(Tail::Left, law)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, regression: &mut Regression<L>, out: &mut Output<L>) {
        for (lags, lanes) in regression.choose_lags(tile, self.trend, &self.lags, 0, out) {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            out.require(fit.sound);
            let stderr = fit.stderr();
            out.report(lags, fit.rows, [fit.coefficient / stderr, fit.coefficient, stderr]);
        }
    }
}
