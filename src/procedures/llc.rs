//! One series' share of Levin, Lin and Chu's (2002) pooled regression, in units of its own ADF
//! residuals. The statistic is the series' ADF t ratio.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::{LagChoice, LongRun, Regression, Window};
use crate::simd::Lane;

#[derive(Debug)]
pub struct Llc {
    pub trend: Trend,
    pub lags: LagChoice,
    /// Whether the steps' long-run variance is Stata's, which is about the level's own terms.
    pub as_stata: bool,
}

impl Llc {
    /// The option `as_stata` may be left out.
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::None, Trend::Linear)?,
            lags: LagChoice::read(options)?,
            as_stata: options.get("as_stata").map_or(Ok(false), |own| own.flag())?,
        })
    }
}

impl Kernel for Llc {
    type Workspace<L: Lane> = (Regression<L>, LongRun<L>);

    fn describe(&self) -> Description {
        Description {
            // The level's sum of squares, its product with the step, and the ratio of the steps'
            // long-run deviation to the residuals' deviation.
            fields: vec![Field::number("spread"), Field::number("cross"), Field::number("ratio")],
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, long_run) = workspace;
        let (values, steps) = (tile.values, tile.values.len() - 1);
        let bandwidth = 3.21 * (values.len() as f64).cbrt();
        let bandwidth = if self.as_stata { bandwidth } else { bandwidth.round() } as usize;
        if bandwidth >= steps {
            return out.too_short();
        }
        // Differencing takes one deterministic term away, and the published moments assume so.
        let terms = self.trend.terms().saturating_sub(usize::from(!self.as_stata));
        let drift =
            if terms > 0 { (values[steps] - values[0]) / L::count(steps) } else { L::zero() };
        let mut sum = L::zero();
        for (place, pair) in long_run.partial_sums(steps).iter_mut().zip(values.windows(2)) {
            sum += (pair[1] - pair[0]) - drift;
            *place = sum;
        }
        if terms > 1 {
            without_slope(long_run.partial_sums(steps));
        }
        let long = long_run.sum(Window::Bartlett, bandwidth, tile.stopped) / L::count(steps);
        for (lags, lanes) in regression.choose_lags(tile, self.trend, &self.lags, 0, out) {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            out.require(fit.sound);
            let variance = fit.ssr / L::count(fit.rows);
            let (statistic, spread) = (fit.coefficient / fit.stderr(), fit.level_ssr / variance);
            let ratio = (long / variance).sqrt();
            out.report(lags, fit.rows, [statistic, spread, fit.coefficient * spread, ratio]);
        }
    }
}

/// Takes a fitted slope in time out of centred steps, which are given by their partial sums.
#[inline(always)]
fn without_slope<L: Lane>(sums: &mut [L]) {
    let (count, mut area) = (sums.len() as f64, L::zero());
    for &sum in &*sums {
        area += sum;
    }
    let bulge = area * (6.0 / (count * (count * count - 1.0)));
    for (done, sum) in (1..).zip(sums) {
        *sum -= bulge * (done as f64 * (count - done as f64));
    }
}
