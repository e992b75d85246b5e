//! Phillips and Ouliaris (1990): the Dickey–Fuller statistics of a cointegrating regression's
//! residuals, corrected by a long-run variance.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::{Cointegration, Fitted, LongRun, LongRunVariance, Regression, Relation};
use crate::simd::Lane;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Tau,
    Alpha,
}

#[derive(Debug)]
pub struct PhillipsOuliaris {
    pub relation: Relation,
    pub variance: LongRunVariance,
    pub statistic: Statistic,
}

impl PhillipsOuliaris {
    pub fn read(options: Options) -> Checked<Self> {
        let statistics = [("tau", Statistic::Tau), ("alpha", Statistic::Alpha)];
        Ok(Self {
            relation: Relation::read(options)?,
            variance: LongRunVariance::read(options, None)?,
            statistic: options.get("statistic")?.choice(&statistics)?,
        })
    }
}

impl Kernel for PhillipsOuliaris {
    type Workspace<L: Lane> = (Cointegration<L>, Regression<L>, LongRun<L>);

    fn describe(&self) -> Description {
        let Relation { trend, regressors } = self.relation;
        let law = DickeyFuller::residuals(trend, regressors);
        Description {
            inputs: 1 + regressors,
            fields: Relation::fields(),
            law: law.filter(|_| self.statistic == Statistic::Tau).map(|law| Box::new(law) as _),
            depends_on_level: trend == Trend::None,
            reach: self.variance.reach().max(regressors),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((cointegration, regression, long_run), length) = (workspace, tile.values.len());
        if length < self.relation.fewest_values() {
            return out.too_short();
        }
        let Fitted { residuals, figures, sound } = cointegration.fit(tile, self.relation, out);
        if !regression.prepare(residuals, Trend::None, 0) {
            return out.too_short();
        }
        let fit = regression.fit(residuals, 0);
        out.require(fit.sound);
        let mut sum = L::zero();
        regression.residuals(
            residuals,
            long_run.partial_sums(fit.rows),
            #[inline(always)]
            |residual, place| {
                sum += residual;
                *place = sum;
            },
        );
        let ([slope, intercept, deviation], count) = (figures, L::count(length));
        for (lags, lanes) in long_run.choose_lags(&self.variance, length, tile.stopped) {
            out.focus(lanes & sound);
            if lags >= fit.rows {
                out.too_short();
                continue;
            }
            let long = long_run.sum(self.variance.window, lags, tile.stopped);
            out.require(self.variance.is_sound(long, fit.ssr));
            let corrected = fit.coefficient - (long - fit.ssr) * 0.5 / fit.level_ssr;
            let factor = match self.statistic {
                Statistic::Tau => (count * fit.level_ssr / long).sqrt(),
                Statistic::Alpha => count,
            };
            out.report(lags, fit.rows, [corrected * factor, slope, intercept, deviation]);
        }
    }
}
