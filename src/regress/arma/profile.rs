//! The likelihood of an ARMA(p, 1) at one θ, with everything else at its best.
//!
//! Let x[t] = μ + w[t] - θ w[t-1], so that w is a pure autoregression. It is the filtered x, plus
//! θ^t times the unknown w[0], less μ times the filtered constant. So a few lagged products of those
//! three columns hold all that the likelihood needs of the data.

use super::ArmaModel;
use super::autoregression::{Autoregression, DATA, MEAN, START, cross_products, form};
use crate::linalg::Sloped;
use crate::memory::sized;
use crate::simd::{Lane, vectorized};

/// Powers of θ below this are dropped, before they become subnormal and slow.
const NEGLIGIBLE: f64 = 1e-100;

#[derive(Clone, Copy)]
pub(super) struct Point<L: Lane> {
    /// θ, and the deviance's slope over 1 - θ².
    pub place: Sloped<L>,
    /// -2 ln likelihood, up to a constant.
    pub deviance: L,
    pub ssr: L,
    /// How many times larger the sums are that `ssr` was reduced from.
    pub cancellation: L,
    /// Whether the autoregression came to rest inside its bounds.
    pub settled: L::Mask,
}

impl<L: Lane> Point<L> {
    /// With no deviance in the other lanes.
    #[inline(always)]
    pub fn only(self, lanes: L::Mask) -> Self {
        Self { deviance: self.deviance.or_nan(lanes), ..self }
    }
}

#[derive(Default)]
pub(super) struct Profile<L> {
    autoregression: Autoregression<L>,
    columns: [Vec<L>; 3],
    /// By θ, of w and of θ^t.
    derivatives: [Vec<L>; 2],
    products: Vec<L>,
}

impl<L: Lane> Profile<L> {
    /// That of the last point.
    #[inline(always)]
    pub fn polynomial(&self) -> &[L] {
        self.autoregression.polynomial()
    }

    pub fn at(&mut self, model: ArmaModel<L>, theta: L, stopped: &dyn Fn() -> bool) -> Point<L> {
        vectorized!(L, {
            let (length, width) = (model.steps.len() + 1, model.order + 1);
            let columns = self.columns.each_mut().map(|column| sized(column, length));
            let (mut data, mut start, mut mean) = (L::zero(), L::splat(1.0), L::zero());
            let mut total = L::zero();
            (columns[DATA][0], columns[START][0], columns[MEAN][0]) = (data, start, mean);
            for (time, &step) in (1..length).zip(model.steps) {
                (data, mean) = (theta.mul_add(data, step), theta.mul_add(mean, L::splat(1.0)));
                start = L::select(start.abs().gt(L::splat(NEGLIGIBLE)), start * theta, L::zero());
                (columns[DATA][time], columns[START][time]) = (data, start);
                columns[MEAN][time] = mean;
                total = step.mul_add(step, total);
            }
            let used = [&*columns[DATA], &*columns[START], &*columns[MEAN]];
            let used = &used[..2 + usize::from(model.has_mean)];
            let (fit, settled) = self.autoregression.fit(used, model.order, total, stopped);

            // At the best of everything else, only θ's direct effect moves the deviance.
            let [of_series, of_start] = self.derivatives.each_mut().map(|own| sized(own, length));
            let (mut series_slope, mut start_slope, mut size) = (L::zero(), L::zero(), L::zero());
            for time in 0..length {
                let (data, start) = (columns[DATA][time], columns[START][time]);
                let value = start.mul_add(fit.shares[START], data);
                let value = columns[MEAN][time].mul_add(fit.shares[MEAN], value);
                (columns[DATA][time], size) = (value, data.mul_add(data, size));
                (of_series[time], of_start[time]) = (series_slope, start_slope);
                series_slope = theta.mul_add(series_slope, value);
                let lasts = start.abs().gt(L::zero());
                start_slope = L::select(lasts, theta.mul_add(start_slope, start), L::zero());
            }
            let polynomial = self.autoregression.polynomial();
            let products = sized(&mut self.products, width * width);
            cross_products(columns[DATA], of_series, width, products, stopped);
            let mut slope = form(products, polynomial) * L::count(length - 1) / fit.ssr;
            cross_products(columns[START], of_start, width, products, stopped);
            slope += form(products, polynomial) / fit.start_precision;
            let mut gain = L::zero();
            for &coefficient in polynomial {
                gain = coefficient.mul_add(coefficient, gain);
            }
            Point {
                place: Sloped { at: theta, slope: slope / theta.neg_mul_add(theta, L::splat(1.0)) },
                deviance: fit.deviance,
                ssr: fit.ssr,
                cancellation: (size * gain / fit.ssr).abs(),
                settled,
            }
        })
    }
}
