//! Phillips and Perron's (1988) tests: the Dickey–Fuller statistics, corrected by the residuals'
//! long-run variance (Hamilton 1994, section 17.6).

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Long, Output, Rows, Tile};
use crate::options::{Checked, Options};
use crate::regress::{
    Bandwidth, Fit, LagChoice, LagRule, LongRun, LongRunVariance, Regression, Window,
};
use crate::simd::Lane;

const NO_LAGS: LagChoice = LagChoice { rule: LagRule::Fixed(0), max_lags: None };

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Tau,
    Alpha,
    /// Z-tau with a constant in the finite-sample form of R's urca, which `ndiffs` must match.
    UrcaTau,
}

#[derive(Debug)]
pub struct PhillipsPerron {
    pub trend: Trend,
    pub variance: LongRunVariance,
    pub statistic: Statistic,
}

impl PhillipsPerron {
    pub fn read(options: Options) -> Checked<Self> {
        let statistics = [("tau", Statistic::Tau), ("alpha", Statistic::Alpha)];
        Ok(Self {
            trend: options.get("trend")?.trend()?,
            variance: LongRunVariance::read(options, Some(Bandwidth::SchwertCeiling))?,
            statistic: options.get("statistic")?.choice(&statistics)?,
        })
    }

    /// As in R's urca.
    pub fn urca() -> Self {
        let bandwidth = Bandwidth::SchwertOfRows(4.0);
        let variance = LongRunVariance { window: Window::Bartlett, bandwidth };
        Self { trend: Trend::Constant, variance, statistic: Statistic::UrcaTau }
    }
}

impl Kernel for PhillipsPerron {
    type Workspace<L: Lane> = (Regression<L>, LongRun<L>);

    fn describe(&self) -> Description {
        let law = match self.statistic {
            Statistic::Alpha => DickeyFuller::alpha(self.trend),
            _ => DickeyFuller::tau(self.trend),
        };
        Description {
            depends_on_level: self.trend == Trend::None,
            reach: self.variance.reach(),
            ..Description::with_law(Tail::Left, law)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, long_run) = workspace;
        if !regression.prepare(tile, self.trend, 0) {
            return out.too_short();
        }
        let fit = regression.fit(tile, 0);
        out.require(fit.sound);
        let mut sum = L::zero();
        regression.residuals(
            tile,
            long_run.partial_sums(fit.rows),
            #[inline(always)]
            |residual, place| {
                sum += residual;
                *place = sum;
            },
        );
        for (lags, lanes) in long_run.choose_lags(&self.variance, tile.values.len(), tile.stopped) {
            out.focus(lanes);
            if lags >= fit.rows {
                out.too_short();
                continue;
            }
            self.report(&fit, lags, long_run.sum(self.variance.window, lags, tile.stopped), out);
        }
    }

    #[inline(always)]
    fn take_in<L: Lane>(&self, rows: Rows<L>, (regression, _): &mut Self::Workspace<L>) -> bool {
        regression.take_in(rows, self.trend, &NO_LAGS)
    }

    #[inline(always)]
    fn run_long<L: Lane>(
        &self,
        series: Long,
        workspace: &mut Self::Workspace<L>,
        out: &mut Output<L>,
    ) -> Option<()> {
        let (regression, long_run) = workspace;
        let (_, ends) = regression.stream(series, self.trend, &NO_LAGS, out)?;
        let fit = regression.fit(ends.tile(series), 0);
        out.require(fit.sound);
        let sums = long_run.stream(regression.leftover(series), &self.variance)?;
        self.report(&fit, sums.lags, sums.long_run, out);
        Some(())
    }
}

impl PhillipsPerron {
    /// `long` is the number of residuals times their long-run variance.
    #[inline(always)]
    fn report<L: Lane>(&self, fit: &Fit<L>, lags: usize, long: L, out: &mut Output<L>) {
        let rows = L::count(fit.rows);
        let mut level_ssr = fit.level_ssr;
        if self.statistic == Statistic::UrcaTau {
            // urca takes the series' sum of squares rather than its lag's.
            level_ssr = (fit.coefficient + 1.0).square().mul_add(level_ssr, fit.ssr);
        }
        out.require(self.variance.is_sound(long, fit.ssr));
        let bias = (long - fit.ssr) * 0.5;
        let statistic = if self.statistic == Statistic::Alpha {
            rows * (fit.coefficient - bias / level_ssr)
        } else {
            (fit.ssr / long).sqrt() * fit.coefficient / fit.stderr()
                - bias * (rows / (long * level_ssr)).sqrt()
        };
        out.report(lags, fit.rows, [statistic]);
    }
}
