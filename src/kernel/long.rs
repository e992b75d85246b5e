//! A series that is too long to be worth copying into a tile.

use super::Units;
use crate::panel::{Rounding, SAFE_MAGNITUDES};
use crate::simd::Lane;

/// One series where it lies. Nothing is known of its values yet: they may even be missing.
#[derive(Clone, Copy)]
pub struct Long<'a> {
    pub values: &'a [f64],
    pub rounding: Rounding,
    /// As [`super::Tile::stopped`].
    pub stopped: &'a dyn Fn() -> bool,
}

impl Long<'_> {
    /// From the sum of the values' magnitudes. None unless all are finite and of a safe magnitude.
    #[inline(always)]
    pub(crate) fn units<L: Lane>(&self, magnitudes: f64) -> Option<Units<L>> {
        let (mean, rounding) = (magnitudes / self.values.len() as f64, self.rounding);
        SAFE_MAGNITUDES.contains(&mean).then_some(Units {
            noise: L::splat(rounding.noise(mean)),
            rounding: [L::splat(rounding.share()), L::splat(rounding.absolute)],
            scale: L::splat(1.0),
            offset: L::zero(),
        })
    }
}
