//! Elliott, Rothenberg and Stock's (1996) point-optimal test: the likelihood ratio of a unit root
//! against one nearby root, over the autoregressive estimate of the long-run variance.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::dot;
use crate::options::{Checked, Options};
use crate::regress::{GlsRegression, LagChoice, LagRule};
use crate::simd::Lane;

#[derive(Debug)]
pub struct ErsPointOptimal {
    pub trend: Trend,
    pub lags: LagChoice,
}

impl ErsPointOptimal {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            lags: LagChoice::read(options)?,
        })
    }

    /// S(a) - a S(1), from the series detrended by GLS. The sums of squared steps, which are most
    /// of either term, cancel on paper.
    #[inline(always)]
    fn contrast<L: Lane>(&self, detrended: &[L]) -> L {
        let (lagged, last) = (&detrended[..detrended.len() - 1], detrended[detrended.len() - 1]);
        let gap = -GlsRegression::<L>::noncentrality(self.trend) / detrended.len() as f64;
        let mut ends = lagged[0].square();
        if self.trend == Trend::Linear {
            ends += (last - lagged[0]).square() / L::count(lagged.len());
        }
        (dot(lagged, lagged) * gap + last.square()) * gap + ends * (1.0 - gap)
    }
}

impl Kernel for ErsPointOptimal {
    type Workspace<L: Lane> = GlsRegression<L>;

    fn describe(&self) -> Description {
        Description { reach: self.lags.reach(), ..Description::new(Tail::Left) }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, gls: &mut GlsRegression<L>, out: &mut Output<L>) {
        // With nothing to choose, this only detrends.
        let no_lags = LagChoice { rule: LagRule::Fixed(0), max_lags: None };
        if gls.choose_lags(tile, self.trend, &no_lags, out).next().is_none() {
            return;
        }
        let (contrast, regression) = (self.contrast(gls.detrended(tile)), &mut gls.regression);
        for (lags, lanes) in regression.choose_lags(tile, self.trend, &self.lags, 0, out) {
            out.focus(lanes);
            let (fit, mut remainder) = (regression.fit(tile, lags), L::splat(1.0));
            for &slope in &regression.coefficients()[self.trend.terms()..][..lags] {
                remainder -= slope;
            }
            out.require(fit.sound & (remainder.square() * L::REDUCTION).gt(L::splat(1.0)));
            let spectrum = fit.ssr / (L::count(fit.freedom) * remainder.square());
            out.report(lags, fit.rows, [contrast / spectrum]);
        }
    }
}
