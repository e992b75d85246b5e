//! What tests of a panel as a whole need across its series.

mod copies;
mod correlation;
mod dates;
mod market;
mod mean;
mod unit_copies;
mod unit_sieve;
mod units;
mod walks;

pub use copies::Copies;
pub use correlation::{Correlations, Groups};
use dates::Dates;
pub use market::volatility;
use mean::Averager;
pub use mean::{CrossMean, Use, WithMean};
pub use units::Units;
pub use walks::WalksWithMean;

use crate::driver::{Control, Stopped, share};
use crate::feeds::read_block;
use crate::panel::{Panel, Series};

/// Hands over each series with its ticks, in order, so that no sum depends on the threads.
fn in_order(
    panel: &Panel,
    control: &mut Control,
    take: &mut (dyn FnMut(usize, &mut Series) + Send),
) -> Result<(), Stopped> {
    let take = std::sync::Mutex::new(take);
    let alone = &mut Control { threads: Some(1), poll: control.poll };
    share(panel.count(), panel.mean_rows(), alone, &|blocks, _| {
        let (Ok(mut take), mut buffers) = (take.lock(), Vec::new()) else { return };
        for block in blocks {
            read_block(panel, block, true, &mut buffers, |first, series| {
                (first..).zip(series).for_each(|(index, series)| take(index, series));
            });
        }
    })
}
