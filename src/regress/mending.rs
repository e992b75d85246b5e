//! A tile's series without their spikes, for the robust methods.

use crate::kernel::Tile;
use crate::memory::sized;
use crate::panel::{MARGIN, spikes};
use crate::simd::{Lane, vectorized};

#[derive(Default)]
pub struct Mending<L> {
    mended: Vec<L>,
    /// Medians do not vectorise, so spikes are sought in one lane at a time.
    lane: Vec<f64>,
    scratch: Vec<f64>,
}

impl<L: Lane> Mending<L> {
    /// The tile with each spike replaced by its neighbours' mean, and then differenced at `lag`
    /// unless that is 0. The lag must be below the length.
    pub fn apply<'a>(&'a mut self, tile: Tile<'a, L>, period: usize, lag: usize) -> Tile<'a, L> {
        vectorized!(L, {
            let (values, length) = (tile.values, tile.values.len());
            let (mended, own) = (sized(&mut self.mended, length), sized(&mut self.lane, length));
            mended.copy_from_slice(values);
            for lane in 0..L::LANES {
                for (value, all) in own.iter_mut().zip(values) {
                    *value = all.values()[lane];
                }
                let only = L::from_fn(|other| f64::from(other == lane)).gt(L::zero());
                for time in spikes(own, period, MARGIN, &mut self.scratch) {
                    let between = (values[time - 1] + values[time + 1]) * 0.5;
                    mended[time] = L::select(only, between, mended[time]);
                }
            }
            // The rounding of a huge spike is gone with it.
            let mut peak = L::zero();
            for value in &*mended {
                peak = value.abs().max(peak);
            }
            let most = tile.floor_below(peak, 1).sqrt();
            let noise = L::select(tile.noise.gt(most), most, tile.noise);
            if lag > 0 {
                for time in 0..length - lag {
                    mended[time] = mended[time + lag] - mended[time];
                }
            }
            Tile { values: &mended[..length - lag], noise, ..tile }
        })
    }
}
