//! The median-unbiased sum of an autoregression's coefficients and its half-life, with intervals,
//! by Hansen's (1999) grid bootstrap.

mod copies;
mod grid;
mod model;

use super::adf::Adf;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::memory::{self, sized};
use crate::options::{Checked, Options};
use crate::regress::{Detrended, Fit, LagChoice, Regression};
use crate::simd::{Lane, Mask};
use model::Model;

const MOST_REPS: usize = 1_000_000;
/// The roots that a series usually needs copies at.
const USUAL_ROOTS: f64 = 12.0;

#[derive(Debug)]
pub struct Persistence {
    /// What is fitted to the series and to each copy.
    adf: Adf,
    level: f64,
    reps: usize,
    seed: u64,
}

impl Persistence {
    pub fn read(options: Options) -> Checked<Self> {
        let trend = options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?;
        Ok(Self {
            adf: Adf { trend, lags: LagChoice::read(options)? },
            level: options.get("level")?.number(0.5, 0.99)?,
            reps: options.get("reps")?.whole(19, MOST_REPS)?,
            seed: options.get("seed")?.whole(0, usize::MAX)? as u64,
        })
    }
}

#[derive(Default)]
pub struct Workspace<L> {
    regression: Regression<L>,
    residuals: Vec<L>,
    start: Vec<L>,
    /// The lagged level's coefficients on the other regressors.
    of_level: Vec<L>,
    /// See [`Model::errors`].
    errors: Vec<L>,
    scratch: Vec<L>,
}

impl<L: Lane> Workspace<L> {
    /// Keeps what the models need of the regression's last fit.
    #[inline(always)]
    fn take_fit(&mut self, tile: Tile<L>, trend: Trend, fit: &Fit<L>) {
        let (terms, factor) = (trend.terms(), self.regression.factor());
        let level = terms + fit.lags;
        factor.regress(level, sized(&mut self.of_level, level));
        self.errors.clear();
        for column in (terms..level).take_while(|_| !(tile.stopped)()) {
            let earlier = sized(&mut self.scratch, column);
            factor.regress(column, earlier);
            let stderr = (fit.ssr * factor.weight(column) / L::count(fit.freedom)).sqrt();
            memory::extend(&mut self.errors, earlier[terms..].iter().map(|&own| -own * stderr));
            memory::push(&mut self.errors, stderr);
        }
        self.regression.residuals(tile, sized(&mut self.residuals, fit.rows), |own, to| *to = own);
        let start = sized(&mut self.start, fit.lags + 1);
        Detrended::new(tile.values, trend).residuals(tile.values, start, |own, to| *to = own);
    }

    #[inline(always)]
    fn model(&self, trend: Trend, fit: &Fit<L>, lane: usize) -> Model {
        let own = |all: &[L]| memory::collect(all.iter().map(|value| value.values()[lane]));
        let lags = trend.terms()..trend.terms() + fit.lags;
        Model {
            coefficient: fit.coefficient.values()[lane],
            stderr: fit.stderr().values()[lane],
            slopes: own(&self.regression.coefficients()[lags.clone()]),
            tilts: own(&self.of_level[lags]),
            errors: own(&self.errors),
            start: own(&self.start[..=fit.lags]),
            residuals: own(&self.residuals[..fit.rows]),
        }
    }
}

impl Kernel for Persistence {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        let names =
            ["rho_low", "rho_high", "half_life", "half_life_low", "half_life_high", "ols_rho"];
        Description {
            fields: names.map(Field::number).into(),
            reach: self.adf.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        USUAL_ROOTS * self.reps as f64 * length as f64
    }

    /// The series take turns, and each one's copies fill the lanes: a lone series is then as fast
    /// as one of a panel.
    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let Adf { trend, lags: choice } = &self.adf;
        for (lags, lanes) in space.regression.choose_lags(tile, *trend, choice, 0, out) {
            out.focus(lanes);
            let fit = space.regression.fit(tile, lags);
            out.require(fit.sound);
            space.take_fit(tile, *trend, &fit);
            let mut found = L::each(|_| [f64::NAN; 6]);
            let mut last: Option<(Model, usize)> = None;
            for lane in (0..L::LANES).filter(|&lane| (lanes & fit.sound).holds(lane)) {
                let model = space.model(*trend, &fit, lane);
                found[lane] = match &last {
                    // A tile that is not full repeats a series.
                    Some((same, earlier)) if *same == model => found[*earlier],
                    _ => grid::estimate(self, &model, tile.stopped).unwrap_or([f64::NAN; 6]),
                };
                last = Some((model, lane));
            }
            let figures: [L; 6] = std::array::from_fn(|own| L::from_fn(|lane| found[lane][own]));
            out.report(lags, fit.rows, figures.into_iter().chain([fit.coefficient + 1.0]));
            out.focus(lanes & fit.sound & !figures[0].gt(L::splat(f64::NEG_INFINITY)));
            out.too_short();
        }
    }
}
