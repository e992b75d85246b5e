//! Kwiatkowski, Phillips, Schmidt and Shin (1992), equation 13: the squared partial sums of the
//! residuals, over T² times their long-run variance.

use crate::distributions::kpss::KpssLimit;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::Products;
use crate::options::{Checked, Options};
use crate::regress::{Bandwidth, Detrended, LongRun, LongRunVariance, Window};
use crate::simd::Lane;

#[derive(Debug)]
pub struct Kpss {
    pub trend: Trend,
    pub variance: LongRunVariance,
}

impl Kpss {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            variance: LongRunVariance::read(options, None)?,
        })
    }

    /// As in R's forecast package.
    pub fn forecast() -> Self {
        let variance = LongRunVariance { window: Window::Bartlett, bandwidth: Bandwidth::Forecast };
        Self { trend: Trend::Constant, variance }
    }
}

impl Kernel for Kpss {
    type Workspace<L: Lane> = LongRun<L>;

    fn describe(&self) -> Description {
        Description {
            reach: self.variance.reach(),
            ..Description::with_law(Tail::Right, KpssLimit::new(self.trend))
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, long_run: &mut LongRun<L>, out: &mut Output<L>) {
        let length = tile.values.len();
        // With one degree of freedom, every series has the same statistic.
        if length < self.trend.terms() + 2 {
            return out.too_short();
        }
        let detrended = Detrended::new(tile.values, self.trend);
        let (mut sum, [mut squared_sums, mut ssr]) = (L::zero(), [Products::default(); 2]);
        detrended.residuals(
            tile.values,
            long_run.partial_sums(length),
            #[inline(always)]
            |residual, place| {
                sum += residual;
                *place = sum;
                squared_sums.add(sum, sum);
                ssr.add(residual, residual);
            },
        );
        let (squared_sums, ssr) = (squared_sums.total(), ssr.total());
        out.require(detrended.leaves_more_than_rounding(tile, ssr));
        for (lags, lanes) in long_run.choose_lags(&self.variance, length, tile.stopped) {
            out.focus(lanes);
            if lags >= length {
                out.too_short();
                continue;
            }
            let long = long_run.sum(self.variance.window, lags, tile.stopped);
            out.require(self.variance.is_sound(long, ssr));
            out.report(lags, length, [squared_sums / (long * L::count(length))]);
        }
    }
}
