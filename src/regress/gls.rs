//! The ADF regression on a series detrended by GLS (Elliott, Rothenberg and Stock 1996).

use super::{Fit, LagChoice, Line, Regression, write_detrended};
use crate::distributions::Trend;
use crate::kernel::{Output, Tile};
use crate::memory::sized;
use crate::simd::{Distinct, Lane, vectorized};

#[derive(Default)]
pub struct GlsRegression<L> {
    pub regression: Regression<L>,
    detrended: Vec<L>,
    /// The sum of squares that the detrended series was reduced from.
    total: L,
}

impl<L: Lane> GlsRegression<L> {
    /// The local alternative at which the trend is estimated is a root of 1 + this / T.
    #[inline(always)]
    pub fn noncentrality(trend: Trend) -> f64 {
        if trend == Trend::Constant { -7.0 } else { -13.5 }
    }

    /// Detrends, and gives the lag orders as [`Regression::choose_lags`] does. They are chosen on
    /// the series detrended by OLS, which keeps the power far from the null (Perron and Qu 2007).
    pub fn choose_lags(
        &mut self,
        tile: Tile<L>,
        trend: Trend,
        choice: &LagChoice,
        out: &mut Output<L>,
    ) -> Distinct<L> {
        vectorized!(L, {
            let length = tile.values.len();
            let fixed = choice.fixed(length);
            if length < 3 + trend.terms() + fixed.unwrap_or(0) {
                out.too_short();
                return Distinct::new(L::splat(f64::NAN));
            }
            let values = sized(&mut self.detrended, length);
            self.total = write_detrended(tile, trend, values, out).total;
            let orders = match fixed {
                Some(lags) => Distinct::new(L::count(lags)),
                None => self.regression.choose_lags(
                    Tile { values, ..tile },
                    Trend::None,
                    choice,
                    3,
                    out,
                ),
            };
            detrend_by_gls(values, trend);
            orders
        })
    }

    /// The series detrended by GLS.
    #[inline(always)]
    pub fn detrended(&self, tile: Tile<L>) -> &[L] {
        &self.detrended[..tile.values.len()]
    }

    /// Nothing if the series are too short for `lags`.
    #[inline(always)]
    pub fn fit(&mut self, tile: Tile<L>, lags: usize) -> Option<Fit<L>> {
        self.fit_from(tile, 0, lags)
    }

    /// The same without the `first` values, which were still detrended with the rest.
    #[inline(always)]
    pub fn fit_from(&mut self, tile: Tile<L>, first: usize, lags: usize) -> Option<Fit<L>> {
        let tile = Tile { values: self.detrended.get(first..tile.values.len())?, ..tile };
        if !self.regression.prepare(tile, Trend::None, lags) {
            return None;
        }
        let fit = self.regression.fit(tile, lags);
        Some(Fit { sound: fit.sound & (fit.ssr * L::REDUCTION).gt(self.total), ..fit })
    }
}

/// Regresses the quasi-differences of the series on those of the deterministic terms, and takes
/// the fitted trend away.
#[inline(always)]
fn detrend_by_gls<L: Lane>(values: &mut [L], trend: Trend) {
    let rows = L::count(values.len() - 1);
    let gap = L::splat(-GlsRegression::<L>::noncentrality(trend)) / (rows + 1.0);
    // With time from 0, the terms' quasi-differences are (1, 0) at first, then (gap, 1 + gap (t - 1)).
    let (mut sum, mut weighted, mut slope_term) = (L::zero(), L::zero(), L::splat(1.0));
    for pair in values.windows(2) {
        let quasi = gap.mul_add(pair[0], pair[1] - pair[0]);
        sum += quasi;
        weighted = slope_term.mul_add(quasi, weighted);
        slope_term += gap;
    }
    let (level_level, level_data) = (gap.square() * rows + 1.0, gap.mul_add(sum, values[0]));
    let mut line = Line { intercept: level_data / level_level, ..Line::default() };
    if trend != Trend::Constant {
        let (first, second) = (rows * (rows - 1.0) * 0.5, (rows * 2.0 - 1.0) / 3.0);
        let level_slope = gap * gap.mul_add(first, rows);
        let slope_slope = rows + gap * first * (gap * second + 2.0);
        let share = level_slope / level_level;
        line.slope = (weighted - share * level_data) / (slope_slope - share * level_slope);
        line.intercept -= share * line.slope;
    }
    for (time, value) in values.iter_mut().enumerate() {
        *value -= line.at(time);
    }
}
