//! A unit's error-correction regression in Westerlund's (2007) tests, as Persyn and Westerlund's
//! (2008) xtwest has it. The statistic is the t ratio of the lagged level of y.

use super::read_regressors;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::system::{Information, MOST_SYSTEM_LAGS};
use crate::regress::{Columns, Count, LongRun, Window, schwert};
use crate::simd::{Distinct, Lane, vectorized};

#[derive(Debug)]
pub struct Westerlund {
    trend: Trend,
    regressors: usize,
    /// Or else the criterion that chooses them.
    lags: Result<Count, Information>,
    max_lags: Option<usize>,
    leads: usize,
    bandwidth: Count,
}

impl Westerlund {
    pub fn read(options: Options) -> Checked<Self> {
        let rules = [
            ("short", Ok(Count::SHORT)),
            ("long", Ok(Count::LONG)),
            ("aic", Err(Information::Aic)),
            ("bic", Err(Information::Bic)),
        ];
        let fixed = |lags| Ok(Count::Fixed(lags));
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::None, Trend::Linear)?,
            regressors: read_regressors(options)?,
            lags: options.get("lags")?.rule_or_count(&rules, MOST_SYSTEM_LAGS, fixed)?,
            max_lags: options.get("max_lags")?.optional_whole(0, MOST_SYSTEM_LAGS)?,
            leads: options.get("leads")?.whole(0, MOST_SYSTEM_LAGS)?,
            bandwidth: Count::read(options.get("bandwidth")?, crate::options::MOST_BANDWIDTH)?,
        })
    }

    fn most_lags(&self, length: usize) -> usize {
        match self.lags {
            Ok(lags) => lags.at(length),
            Err(_) => self.max_lags.unwrap_or(schwert(4.0, length) as usize),
        }
    }

    fn coefficients(&self, lags: usize) -> usize {
        self.trend.terms() + 1 + lags + self.regressors * (lags + self.leads + 2)
    }

    /// The regressors' steps come after the other terms, and then y's level and its step. The
    /// columns go on through the rows that the leads take. Gives the rows of the fit.
    fn fit<L: Lane>(
        &self,
        tile: Tile<L>,
        lags: usize,
        columns: &mut Columns<L>,
    ) -> (usize, L::Mask) {
        vectorized!(L, {
            let rows = tile.values.len() - 1 - lags;
            columns.start(rows, self.trend);
            for member in 1..=self.regressors {
                columns.push_levels(tile.series(member), lags, self.trend);
            }
            for first in 1..=lags {
                columns.push_steps(tile, first);
            }
            for member in 1..=self.regressors {
                for first in 1..=lags + 1 + self.leads {
                    columns.push_steps(tile.series(member), first);
                }
            }
            columns.push_levels(tile, lags, self.trend);
            columns.push_steps(tile, lags + 1);
            (rows - self.leads, columns.fit(rows - self.leads, tile.stopped))
        })
    }

    /// Each order has all its own rows, so the choice depends on the units of y.
    #[inline(always)]
    fn search<L: Lane>(
        &self,
        tile: Tile<L>,
        rule: Information,
        columns: &mut Columns<L>,
        out: &mut Output<L>,
    ) -> L {
        let (mut chosen, mut least) = (L::zero(), L::splat(f64::MAX));
        for lags in (0..=self.most_lags(tile.values.len())).rev() {
            let (rows, sound) = self.fit(tile, lags, columns);
            out.require(sound);
            let deviation = (columns.normal.ssr() / L::count(rows)).sqrt() / tile.scale;
            let rest = std::f64::consts::TAU.ln()
                + 1.0
                + rule.penalty(rows) * self.coefficients(lags) as f64;
            let criterion = (deviation.map(f64::ln) * 2.0 + rest) * L::count(rows);
            let better = least.gt(criterion);
            least = L::select(better, criterion, least);
            chosen = L::select(better, L::count(lags), chosen);
        }
        chosen
    }
}

impl Kernel for Westerlund {
    type Workspace<L: Lane> = (Columns<L>, LongRun<L>, Vec<L>);

    fn describe(&self) -> Description {
        // The level's coefficient; its sum of squares about the other terms, and the residuals', in
        // the data's units; the degrees of freedom; and the ratio of two long-run deviations, which
        // estimates one less the sum of the coefficients of y's lagged steps.
        let fields = ["coefficient", "levels", "ssr", "freedom", "ratio"];
        Description {
            inputs: 1 + self.regressors,
            fields: fields.map(Field::number).into(),
            depends_on_level: self.trend == Trend::None,
            reach: self.most_lags(0).max(self.leads).max(self.bandwidth.reach()),
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let most = self.most_lags(length);
        let fits = if self.lags.is_ok() { 1 } else { most + 2 };
        length as f64 * (self.coefficients(most).pow(2) * fits).div_ceil(16) as f64
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((columns, long_run, left), values) = (workspace, tile.values);
        let (steps, most) = (values.len() - 1, self.most_lags(values.len()));
        let bandwidth = self.bandwidth.at(values.len());
        if steps <= most + bandwidth.max(self.leads + self.coefficients(most)) {
            return out.too_short();
        }
        let whole = values[steps] - values[0];
        let drift = if self.trend == Trend::Linear { whole / L::count(steps) } else { L::zero() };
        for (time, place) in (1..).zip(long_run.partial_sums(steps)) {
            *place = drift.neg_mul_add(L::count(time), values[time] - values[0]);
        }
        let of_steps = long_run.sum(Window::Bartlett, bandwidth, tile.stopped) / L::count(steps);
        let chosen = match self.lags {
            Ok(_) => L::count(most),
            Err(rule) => self.search(tile, rule, columns, out),
        };
        for (lags, lanes) in Distinct::new(chosen) {
            out.focus(lanes);
            let (rows, sound) = self.fit(tile, lags, columns);
            out.require(sound);
            let (level, first_step) =
                (columns.size() - 2, self.trend.terms() + self.regressors + lags);
            let errors = columns.residuals((0..first_step).chain([level]), left);
            let mut sum = L::zero();
            for (place, &error) in long_run.partial_sums(errors.len()).iter_mut().zip(&*errors) {
                sum += error;
                *place = sum;
            }
            let long = long_run.sum(Window::Bartlett, bandwidth, tile.stopped);
            let ratio = (long / (of_steps * L::count(errors.len()))).sqrt();
            let (coefficient, freedom) =
                (columns.coefficients()[level], L::count(rows - level - 1));
            let (levels, ssr) = (columns.normal.get(level, level), columns.normal.ssr());
            let (statistic, unit) =
                (coefficient * (levels * freedom / ssr).sqrt(), tile.scale.square());
            out.report(
                lags,
                rows,
                [statistic, coefficient, levels / unit, ssr / unit, freedom, ratio],
            );
        }
    }
}
