//! Engle and Granger (1987): the ADF t ratio of the residuals of an entry's first series on
//! deterministic terms and its other series.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Pairs, Tile};
use crate::options::{Checked, Options};
use crate::regress::{Cointegration, Fitted, LagChoice, Regression, Relation};
use crate::simd::Lane;

#[derive(Debug)]
pub struct EngleGranger {
    pub relation: Relation,
    pub lags: LagChoice,
}

impl EngleGranger {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self { relation: Relation::read(options)?, lags: LagChoice::read(options)? })
    }
}

impl Kernel for EngleGranger {
    type Workspace<L: Lane> = (Cointegration<L>, Regression<L>);

    fn describe(&self) -> Description {
        let (Relation { trend, regressors }, mut fields) = (self.relation, Relation::fields());
        fields.extend(["coefficient", "stderr"].map(Field::number));
        Description {
            inputs: 1 + regressors,
            fields,
            law: DickeyFuller::residuals(trend, regressors).map(|law| Box::new(law) as _),
            depends_on_level: trend == Trend::None,
            clears_pairs: (regressors == 1).then_some(trend),
            reach: self.lags.reach().max(regressors),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (cointegration, regression) = workspace;
        if tile.values.len() < self.relation.fewest_values() {
            return out.too_short();
        }
        self.test(cointegration.fit(tile, self.relation, out), regression, out);
    }

    #[inline(always)]
    fn run_pairs<L: Lane>(
        &self,
        pairs: Pairs<L>,
        space: &mut Self::Workspace<L>,
        out: &mut Output<L>,
    ) {
        let (cointegration, regression) = space;
        if pairs.length() < self.relation.fewest_values() {
            return out.too_short();
        }
        self.test(cointegration.fit_pairs(pairs, self.relation, out), regression, out);
    }
}

/// Of a pair, whose third series has the roots of the dates' weights in both regressions.
#[derive(Debug)]
pub struct Weighted(pub EngleGranger);

impl Kernel for Weighted {
    type Workspace<L: Lane> = (Cointegration<L>, Regression<L>);

    fn describe(&self) -> Description {
        Description { inputs: 3, clears_pairs: None, ..self.0.describe() }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (cointegration, regression) = workspace;
        let (relation, roots) = (Relation { regressors: 1, ..self.0.relation }, tile.series(2));
        if tile.values.len() < relation.fewest_values() {
            return out.too_short();
        }
        regression.weigh(roots.values);
        self.0.test(cointegration.fit_weighted(tile, relation, roots.values, out), regression, out);
    }
}

impl EngleGranger {
    #[inline(always)]
    fn test<L: Lane>(
        &self,
        fitted: Fitted<L>,
        regression: &mut Regression<L>,
        out: &mut Output<L>,
    ) {
        let Fitted { residuals, figures: [slope, intercept, deviation], sound } = fitted;
        for (lags, lanes) in regression.choose_lags(residuals, Trend::None, &self.lags, 0, out) {
            out.focus(lanes & sound);
            let fit = regression.fit(residuals, lags);
            out.require(fit.sound);
            let (coefficient, stderr) = (fit.coefficient, fit.stderr());
            let statistic = coefficient / stderr;
            out.report(
                lags,
                fit.rows,
                [statistic, slope, intercept, deviation, coefficient, stderr],
            );
        }
    }
}
