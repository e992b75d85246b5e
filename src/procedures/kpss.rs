//! Kwiatkowski, Phillips, Schmidt and Shin (1992), equation 13: the squared partial sums of the
//! residuals, over T² times their long-run variance.

use crate::distributions::kpss::KpssLimit;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Long, Output, Rows, Tile};
use crate::linalg::Products;
use crate::options::{Checked, Options};
use crate::regress::{Bandwidth, Detrended, LongRun, LongRunVariance, ResidualSums, Window};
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
    type Workspace<L: Lane> = (Detrended<L>, LongRun<L>);

    fn describe(&self) -> Description {
        Description {
            reach: self.variance.reach(),
            ..Description::with_law(Tail::Right, KpssLimit::new(self.trend))
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (taken_in, long_run) = workspace;
        let length = tile.values.len();
        // With one degree of freedom, every series has the same statistic.
        if length < self.trend.terms() + 2 {
            return out.too_short();
        }
        let detrended =
            if tile.taken_in { *taken_in } else { Detrended::new(tile.values, self.trend) };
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
            let long_run = long_run.sum(self.variance.window, lags, tile.stopped);
            self.report(ResidualSums { lags, ssr, squared_sums, long_run }, length, out);
        }
    }

    #[inline(always)]
    fn take_in<L: Lane>(&self, rows: Rows<L>, (detrended, _): &mut Self::Workspace<L>) -> bool {
        *detrended = Detrended::of_rows(rows, self.trend);
        true
    }

    #[inline(always)]
    fn run_long<L: Lane>(
        &self,
        series: Long,
        (_, long_run): &mut Self::Workspace<L>,
        out: &mut Output<L>,
    ) -> Option<()> {
        let (length, (detrended, noise)) =
            (series.values.len(), Detrended::stream(series, self.trend)?);
        let sums = long_run.stream(detrended.leftover(series), &self.variance)?;
        out.require(detrended.leaves_far_more_than(noise, length, sums.ssr));
        self.report(sums, length, out);
        Some(())
    }
}

impl Kpss {
    #[inline(always)]
    fn report<L: Lane>(&self, sums: ResidualSums<L>, length: usize, out: &mut Output<L>) {
        out.require(self.variance.is_sound(sums.long_run, sums.ssr));
        out.report(sums.lags, length, [sums.squared_sums / (sums.long_run * L::count(length))]);
    }
}
