//! Bierens' (1989) Cauchy test of stationarity: S = r β (1 + ξ²) / |√T ξ|, where β is the slope on
//! time and ξ is the mean less the first half's.

use crate::distributions::classical::FoldedCauchy;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::Detrended;
use crate::simd::Lane;

#[derive(Debug)]
pub struct Bierens {
    /// Measures ξ in standard deviations of the steps, and allows for its correlation of √3/2 with β.
    pub corrected: bool,
}

impl Bierens {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            corrected: options.get("variant")?.choice(&[("corrected", true), ("paper", false)])?,
        })
    }
}

impl Kernel for Bierens {
    type Workspace<L: Lane> = ();

    fn describe(&self) -> Description {
        let (centre, scale) = if self.corrected { (0.75f64.sqrt(), 0.5) } else { (0.0, 1.0) };
        Description::with_law(Tail::Both, FoldedCauchy { centre, scale })
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, _: &mut (), out: &mut Output<L>) {
        let (values, length) = (tile.values, tile.values.len());
        if length < 4 {
            return out.too_short();
        }
        let (count, first) = (L::count(length), values[0]);
        let drift = (values[length - 1] - first) / (count - 1.0);
        let (mut sum, mut half_sum, mut total, mut step_ssr) =
            (L::zero(), L::zero(), L::zero(), L::zero());
        for (seen, pair) in (1..).zip(values.windows(2)) {
            if seen == length / 2 {
                half_sum = sum;
            }
            let (level, step) = (pair[1] - first, pair[1] - pair[0] - drift);
            sum += level;
            total = level.mul_add(level, total);
            step_ssr = step.mul_add(step, step_ssr);
        }
        let shift = sum / count - half_sum / L::count(length / 2);
        // The mean averages the data's rounding, so this floor is not multiplied by the count.
        let shift_ssr = shift.square() * count;
        out.require(shift_ssr.gt(tile.floor(1)) & (shift_ssr * L::REDUCTION).gt(total));
        let unit = if self.corrected {
            out.require(
                step_ssr.gt(tile.floor(length)) & (step_ssr * L::REDUCTION).gt(drift.square()),
            );
            (step_ssr / (count - 2.0)).sqrt()
        } else {
            tile.scale
        };
        let slope = Detrended::new(values, Trend::Linear).slope();
        let ratio = ((count.square() - 1.0) / 12.0).sqrt() * slope / shift.abs();
        let statistic = ratio * (shift / unit).map(|shift| 1.0 + shift * shift);
        out.report(0, length, [statistic]);
    }
}
