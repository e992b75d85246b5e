//! Phillips and Ouliaris (1990): the Dickey–Fuller statistics of a cointegrating regression's
//! residuals, corrected by a long-run variance.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::{Cointegration, Fitted, LongRun, LongRunVariance, Regression, Relation};
use crate::simd::{Distinct, Lane, vectorized};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Statistic {
    Tau,
    Alpha,
}

#[derive(Debug)]
pub struct Correction {
    pub variance: LongRunVariance,
    pub statistic: Statistic,
}

#[derive(Debug)]
pub struct PhillipsOuliaris {
    pub relation: Relation,
    pub correction: Correction,
}

impl PhillipsOuliaris {
    pub fn read(options: Options) -> Checked<Self> {
        let statistics = [("tau", Statistic::Tau), ("alpha", Statistic::Alpha)];
        Ok(Self {
            relation: Relation::read(options)?,
            correction: Correction {
                variance: LongRunVariance::read(options, None)?,
                statistic: options.get("statistic")?.choice(&statistics)?,
            },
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
            law: law
                .filter(|_| self.correction.statistic == Statistic::Tau)
                .map(|law| Box::new(law) as _),
            depends_on_level: trend == Trend::None,
            reach: self.correction.variance.reach().max(regressors),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((cointegration, regression, long_run), length) = (workspace, tile.values.len());
        if length < self.relation.fewest_values() {
            return out.too_short();
        }
        let fitted = cointegration.fit(tile, self.relation, out);
        let Fitted { residuals, figures: [slope, intercept, deviation], sound } = fitted;
        let (statistic, lags) = self.correction.test(residuals, sound, regression, long_run, out);
        for (lags, lanes) in Distinct::new(lags) {
            out.focus(lanes & sound);
            out.report(lags, length - 1, [statistic, slope, intercept, deviation]);
        }
    }
}

impl Correction {
    /// The statistic of a regression's residuals, and its lags, in the `sound` lanes.
    pub fn test<L: Lane>(
        &self,
        residuals: Tile<L>,
        sound: L::Mask,
        regression: &mut Regression<L>,
        long_run: &mut LongRun<L>,
        out: &mut Output<L>,
    ) -> (L, L) {
        vectorized!(L, {
            let (length, mut statistic, mut chosen) =
                (residuals.values.len(), L::splat(f64::NAN), L::zero());
            if !regression.prepare(residuals, Trend::None, 0) {
                out.too_short();
                return (statistic, chosen);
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
            for (lags, lanes) in long_run.choose_lags(&self.variance, length, residuals.stopped) {
                out.focus(lanes & sound);
                if lags >= fit.rows {
                    out.too_short();
                    continue;
                }
                let long = long_run.sum(self.variance.window, lags, residuals.stopped);
                out.require(self.variance.is_sound(long, fit.ssr));
                let corrected = fit.coefficient - (long - fit.ssr) * 0.5 / fit.level_ssr;
                let factor = match self.statistic {
                    Statistic::Tau => (L::count(length) * fit.level_ssr / long).sqrt(),
                    Statistic::Alpha => L::count(length),
                };
                statistic = L::select(lanes, corrected * factor, statistic);
                chosen = L::select(lanes, L::count(lags), chosen);
            }
            out.focus(sound);
            (statistic, chosen)
        })
    }
}
