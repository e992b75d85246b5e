//! Whether the likeliest model leaves serial correlation, by Ljung and Box's (1978) statistic.

use crate::distributions::classical::chi_squared_tail;
use crate::kernel::Tile;
use crate::linalg::{dot, lagged_products};
use crate::memory::sized;
use crate::simd::{Lane, vectorized};

pub const MOST_LAGS: usize = 24;
/// By this date every gain is within 10⁻¹² of its limit.
const SETTLED: usize = 64;

/// A model in each lane.
#[derive(Clone, Copy)]
pub struct Likeliest<L> {
    pub order: L,
    pub phi: L,
    pub theta: L,
}

impl<L: Lane> Likeliest<L> {
    /// The residuals, after [`MOST_LAGS`] zeros. Every order's start at the third value, so that
    /// the lanes have one length.
    pub fn residuals<'a>(self, tile: Tile<L>, trend: bool, buffer: &'a mut Vec<L>) -> &'a mut [L] {
        vectorized!(L, {
            let padded = sized(buffer, MOST_LAGS + tile.values.len() - 2);
            padded[..MOST_LAGS].fill(L::zero());
            self.errors(tile.values, trend, &mut padded[MOST_LAGS..]);
            self.whiten(&mut padded[MOST_LAGS..]);
            padded
        })
    }

    /// The differences of this order, without their mean and any trend in levels.
    #[inline(always)]
    fn errors(self, values: &[L], trend: bool, errors: &mut [L]) {
        let (once, twice) = (self.order.gt(L::splat(0.5)), self.order.gt(L::splat(1.5)));
        let n = errors.len() as f64;
        let (mut sum, mut timed, mut time) = (L::zero(), L::zero(), L::splat((1.0 - n) / 2.0));
        for (error, y) in errors.iter_mut().zip(values.windows(3)) {
            let change = y[2] - y[1];
            let differenced = L::select(twice, change - (y[1] - y[0]), change);
            *error = L::select(once, differenced, y[2] - values[0]);
            sum += *error;
            timed = error.mul_add(time, timed);
            time = time + 1.0;
        }
        let slope = if trend { timed * (12.0 / (n * (n * n - 1.0))) } else { L::zero() };
        let (mean, slope) = (sum / n, L::select(once, L::zero(), slope));
        for error in errors.iter_mut().rev() {
            time = time - 1.0;
            *error -= slope.mul_add(time, mean);
        }
    }

    /// The innovations recursion, with each innovation over its standard deviation.
    #[inline(always)]
    fn whiten(self, errors: &mut [L]) {
        let (Self { phi, theta, .. }, one) = (self, L::splat(1.0));
        let mut variance = (phi + theta).square() / (one - phi.square()) + 1.0;
        let mut forecast = L::zero();
        let (early, settled) = errors.split_at_mut(errors.len().min(SETTLED));
        for error in early {
            let (innovation, gain) = (*error - forecast, theta / variance);
            forecast = gain.mul_add(innovation, phi * *error);
            *error = innovation / variance.sqrt();
            variance = theta.mul_add(theta - gain, one);
        }
        for error in settled {
            let innovation = *error - forecast;
            forecast = theta.mul_add(innovation, phi * *error);
            *error = innovation;
        }
    }
}

/// The sum of the squared autocorrelations of [`Likeliest::residuals`], and its p-value.
#[inline(always)]
pub fn misfit<L: Lane>(padded: &[L], stopped: &dyn Fn() -> bool) -> [L; 2] {
    let rows = padded.len() - MOST_LAGS;
    let lags = (rows / 3).min(MOST_LAGS);
    let padded = &padded[MOST_LAGS - lags..];
    let mut products = [L::zero(); MOST_LAGS];
    lagged_products(padded, lags, &mut products[..lags], stopped);
    let (squares, mut sum) = (dot(padded, padded), L::zero());
    for lag in 1..=lags {
        sum += (products[lag - 1] / squares).square() * ((rows + 2) as f64 / (rows - lag) as f64);
    }
    let sum = sum.max(L::zero());
    [sum, sum.map(|sum| chi_squared_tail(sum * rows as f64, lags as f64))]
}
