//! Seasonal strength and the tests of seasonal unit roots. An entry's option is its period.

mod canova_hansen;
mod hegy;
mod loess;
mod ocsb;
mod search;
mod strength;
mod terms;
mod waves;

pub use canova_hansen::CanovaHansen;
pub use hegy::Hegy;
pub use ocsb::Ocsb;
pub use strength::Strength;

use crate::kernel::Tile;

/// The period, if the series have seasons and more than two cycles of them.
#[inline(always)]
fn period_of<L>(tile: &Tile<L>) -> Option<usize> {
    let most = (tile.values.len() - 1) / 2;
    usize::try_from(tile.option).ok().filter(|period| (2..=most).contains(period))
}
