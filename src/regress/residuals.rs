//! A series less its deterministic terms, kept for a further regression.

use super::Detrended;
use crate::distributions::Trend;
use crate::kernel::{Output, Tile};
use crate::simd::Lane;

/// Two sums of squares.
#[derive(Clone, Copy)]
pub struct Reduced<L> {
    pub ssr: L,
    /// That which the residuals were reduced from, and so the size of their errors.
    pub total: L,
}

/// Writes the least-squares residuals, and requires them to be more than rounding.
#[inline(always)]
pub fn write_detrended<L: Lane>(
    tile: Tile<L>,
    trend: Trend,
    into: &mut [L],
    out: &mut Output<L>,
) -> Reduced<L> {
    let (fit, mut ssr) = (Detrended::new(tile.values, trend), L::zero());
    fit.residuals(
        tile.values,
        into,
        #[inline(always)]
        |residual, place| (*place, ssr) = (residual, residual.mul_add(residual, ssr)),
    );
    out.require(fit.leaves_more_than_rounding(tile, ssr));
    Reduced { ssr, total: fit.explained + ssr }
}
