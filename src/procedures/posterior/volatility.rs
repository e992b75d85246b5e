//! The variance of each date's shock, from the sizes of the residuals around it.

use crate::kernel::Tile;
use crate::memory::sized;
use crate::simd::{Lane, vectorized};

/// The deviation of a normal variable over its mean size.
const DEVIATION: f64 = 1.25;
/// A shock of more deviations than this is an outlier, and has a variance of its own.
const OUTLIER: f64 = 3.0;
const PASSES: usize = 3;
/// The least number of dates over which the weights fall by about e.
const LEAST_REACH: f64 = 5.0;

#[derive(Default)]
pub struct Volatility<L> {
    sizes: Vec<L>,
    /// The sizes, with outliers cut back.
    cut: Vec<L>,
    /// The deviations, and in the end one over their squares.
    deviations: Vec<L>,
}

impl<L: Lane> Volatility<L> {
    /// One over each date's variance, with a geometric mean of 1. The residuals start at the third.
    pub fn precisions(&mut self, tile: Tile<L>, residuals: &[L]) -> &[L] {
        vectorized!(L, {
            let (values, length) = (tile.values, tile.values.len());
            let (sizes, cut) = (sized(&mut self.sizes, length), sized(&mut self.cut, length));
            let deviations = sized(&mut self.deviations, length);
            // Half the first second difference is about a shock in size, whatever the order.
            let first = ((values[2] - values[1]) - (values[1] - values[0])) * 0.5;
            sizes[..2].fill(first.abs().max(tile.noise));
            for (size, residual) in sizes[2..].iter_mut().zip(residuals) {
                *size = residual.abs().max(tile.noise);
            }
            cut.copy_from_slice(sizes);
            for _ in 0..PASSES {
                smooth(cut, deviations);
                for time in 0..length {
                    let most = deviations[time] * OUTLIER;
                    cut[time] = L::select(sizes[time].gt(most), most, sizes[time]);
                }
            }
            let (unit, mut logs) = (deviations[0].recip(), L::zero());
            for (deviation, &size) in deviations.iter_mut().zip(&*sizes) {
                *deviation = L::select(size.gt(*deviation * OUTLIER), size, *deviation) * unit;
                logs += deviation.map(f64::ln);
            }
            let typical = (logs / L::count(length)).map(f64::exp);
            for deviation in &mut *deviations {
                *deviation = (typical / *deviation).square();
            }
            deviations
        })
    }
}

/// From the mean size at the other dates, with weights that fall with the distance. The overall
/// mean counts as one more date, so that a calm stretch does not get all the weight.
#[inline(always)]
fn smooth<L: Lane>(sizes: &[L], deviations: &mut [L]) {
    let n = sizes.len() as f64;
    let fade = 1.0 - n.sqrt().max(LEAST_REACH).recip();
    let (mut earlier, mut total) = (L::zero(), L::zero());
    for (deviation, &size) in deviations.iter_mut().zip(sizes) {
        *deviation = earlier;
        earlier = (earlier + size) * fade;
        total += size;
    }
    // The weights on one side, over so many dates.
    let side = |dates: usize| fade * (1.0 - fade.powi(dates as i32)) / (1.0 - fade);
    let (mean, mut later) = (total / n, L::zero());
    for time in (0..sizes.len()).rev() {
        let weight = 1.0 + side(time) + side(sizes.len() - 1 - time);
        deviations[time] = (deviations[time] + later + mean) * (DEVIATION / weight);
        later = (later + sizes[time]) * fade;
    }
}
