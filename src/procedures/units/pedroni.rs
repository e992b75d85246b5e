//! A unit's share of Pedroni's (1999) seven statistics. The statistic is its Engle–Granger t ratio.

use super::read_regressors;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::linalg::{dot, dot_of};
use crate::options::{Checked, MOST_BANDWIDTH, Options};
use crate::regress::{
    Cointegration, Columns, Count, Fitted, LagChoice, LongRun, Regression, Relation, Window,
};
use crate::simd::{Lane, vectorized};

#[derive(Debug)]
pub struct Pedroni {
    relation: Relation,
    lags: LagChoice,
    bandwidth: Count,
}

impl Pedroni {
    pub fn read(options: Options) -> Checked<Self> {
        let trend = options.get("trend")?.trend_between(Trend::None, Trend::Linear)?;
        Ok(Self {
            relation: Relation { trend, regressors: read_regressors(options)? },
            lags: LagChoice::read(options)?,
            bandwidth: Count::read(options.get("bandwidth")?, MOST_BANDWIDTH)?,
        })
    }
}

impl Kernel for Pedroni {
    type Workspace<L: Lane> = (Cointegration<L>, Regression<L>, LongRun<L>, Columns<L>);

    fn describe(&self) -> Description {
        // The lagged residuals' sum of squares, their product with the steps, and the shocks'
        // variance, each over the long-run variance of y's steps given x's.
        let own = ["levels", "cross", "variance", "adf_levels", "adf_cross", "adf_variance"];
        let mut fields = Relation::fields();
        fields.extend(own.map(Field::number));
        Description {
            inputs: 1 + self.relation.regressors,
            fields,
            depends_on_level: self.relation.trend == Trend::None,
            reach: self.lags.reach().max(self.bandwidth.reach()),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (cointegration, regression, long_run, columns) = workspace;
        let (length, regressors) = (tile.values.len(), self.relation.regressors);
        let (steps, bandwidth) = (length - 1, self.bandwidth.at(length));
        if length <= self.relation.fewest_values() || bandwidth >= steps {
            return out.too_short();
        }
        columns.start(steps + bandwidth, Trend::None);
        for member in (1..=regressors).chain([0]) {
            columns.push_moving_sums(tile.series(member).values, tile.series(member).noise);
        }
        out.require(columns.fit(steps + bandwidth, tile.stopped));
        let weight = L::count(steps * (bandwidth + 1)) / columns.normal.ssr();
        let Fitted { residuals, figures, sound } = cointegration.fit(tile, self.relation, out);
        let corrected = corrected_sums(residuals, bandwidth, long_run);
        for (lags, lanes) in regression.choose_lags(residuals, Trend::None, &self.lags, 0, out) {
            out.focus(lanes & sound);
            let fit = regression.fit(residuals, lags);
            out.require(fit.sound);
            let augmented =
                [fit.level_ssr, fit.level_ssr * fit.coefficient, fit.ssr / L::count(fit.rows)];
            let mut values = [fit.coefficient / fit.stderr(); 10];
            for i in 0..3 {
                values[1 + i] = figures[i];
                (values[4 + i], values[7 + i]) = (corrected[i] * weight, augmented[i] * weight);
            }
            out.report(lags, fit.rows, values);
        }
    }
}

/// Phillips and Perron's three sums, from the centred residuals of a series on its own lag.
fn corrected_sums<L: Lane>(series: Tile<L>, bandwidth: usize, long_run: &mut LongRun<L>) -> [L; 3] {
    vectorized!(L, {
        let (values, steps) = (series.values, series.values.len() - 1);
        let (levels, count) = (dot(&values[..steps], values), L::count(steps));
        let mut sum = L::zero();
        let cross = dot_of(
            steps,
            #[inline(always)]
            |time| {
                sum += values[time];
                (values[time], values[time + 1] - values[time])
            },
        );
        let coefficient = cross / levels;
        let mean = coefficient.neg_mul_add(sum, values[steps] - values[0]) / count;
        let (mut sum, mut squares) = (L::zero(), L::zero());
        for (place, pair) in long_run.partial_sums(steps).iter_mut().zip(values.windows(2)) {
            let shock = coefficient.neg_mul_add(pair[0], pair[1] - pair[0]) - mean;
            (sum, squares) = (sum + shock, shock.mul_add(shock, squares));
            *place = sum;
        }
        let long = long_run.sum(Window::Bartlett, bandwidth, series.stopped);
        [levels, cross - (long - squares) * 0.5, long / count]
    })
}
