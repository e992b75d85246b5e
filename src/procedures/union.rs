//! Harvey, Leybourne and Taylor's (2009) union of the ADF and DF-GLS tests. Each t ratio is divided
//! by the size of its limit 5% value, and the statistic is the smallest.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Law, Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::options::{Checked, MOST_LAGS, Options};
use crate::regress::{GlsRegression, LagChoice, LagRule};
use crate::simd::{Distinct, Lane, Mask};

#[derive(Debug)]
pub struct Union {
    /// Each trend, with the 5% values of its ADF and its DF-GLS test.
    trends: Vec<(Trend, [f64; 2])>,
    lags: LagChoice,
}

impl Union {
    pub fn read(options: Options) -> Checked<Self> {
        let both = [Trend::Constant, Trend::Linear];
        let choices = [("c", &both[..1]), ("ct", &both[1..]), ("both", &both[..])];
        let with_critical_values = |&trend: &Trend| {
            let laws = [DickeyFuller::tau(trend), DickeyFuller::gls(trend)];
            (trend, laws.map(|law| law.critical_values(f64::INFINITY)[1]))
        };
        let trends = options.get("trend")?.choice(&choices)?.iter().map(with_critical_values);
        let max_lags = options.get("max_lags")?.optional_whole(0, MOST_LAGS)?;
        Ok(Self { trends: trends.collect(), lags: LagChoice { rule: LagRule::Maic, max_lags } })
    }
}

impl Kernel for Union {
    type Workspace<L: Lane> = GlsRegression<L>;

    fn describe(&self) -> Description {
        // The last two are NaN unless there are two trends.
        let names = ["adf", "dfgls", "adf_ct", "dfgls_ct"];
        Description {
            fields: names.map(|name| Field::statistic(name, Tail::Left)).into(),
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, gls: &mut GlsRegression<L>, out: &mut Output<L>) {
        let (all, missing) = (L::Mask::splat(true), L::splat(f64::NAN));
        let (mut ratios, mut adf_lags) = ([[missing; 2]; 2], missing);
        let mut least = L::splat(f64::MAX);
        for (&(trend, critical), [adf, dfgls]) in self.trends.iter().zip(&mut ratios) {
            out.focus(all);
            for (lags, lanes) in gls.regression.choose_lags(tile, trend, &self.lags, 0, out) {
                out.focus(lanes);
                let fit = gls.regression.fit(tile, lags);
                out.require(fit.sound);
                *adf = L::select(lanes, fit.coefficient / fit.stderr(), *adf);
                adf_lags = L::select(lanes, L::count(lags), adf_lags);
            }
            out.focus(all);
            for (lags, lanes) in gls.choose_lags(tile, trend, &self.lags, out) {
                out.focus(lanes);
                let Some(fit) = gls.fit(tile, lags) else {
                    out.too_short();
                    continue;
                };
                out.require(fit.sound);
                *dfgls = L::select(lanes, fit.coefficient / fit.stderr(), *dfgls);
            }
            for scaled in [*adf / -critical[0], *dfgls / -critical[1]] {
                least = L::select(least.gt(scaled), scaled, least);
            }
        }
        let [[adf, dfgls], [adf_ct, dfgls_ct]] = ratios;
        for (lags, lanes) in Distinct::new(adf_lags) {
            out.focus(lanes);
            out.report(lags, tile.values.len() - 1 - lags, [least, adf, dfgls, adf_ct, dfgls_ct]);
        }
    }
}
