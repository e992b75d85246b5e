//! Lo and MacKinlay's (1988) variance ratio, from overlapping changes, with their bias correction.

use crate::distributions::classical::TwoSidedNormal;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::linalg::lagged_products;
use crate::memory::sized;
use crate::options::{Checked, MOST_HORIZON, Options};
use crate::simd::Lane;

#[derive(Debug)]
pub struct VarianceRatio {
    pub horizon: usize,
    /// A constant allows for drift.
    pub trend: Trend,
    /// Allows for changing volatility.
    pub robust: bool,
}

impl VarianceRatio {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            horizon: options.get("horizon")?.whole(2, MOST_HORIZON)?,
            trend: options.get("trend")?.trend_between(Trend::None, Trend::Constant)?,
            robust: options.get("robust")?.flag()?,
        })
    }
}

impl Kernel for VarianceRatio {
    type Workspace<L: Lane> = (Vec<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![Field::number("ratio")],
            reach: self.horizon,
            ..Description::with_law(Tail::Both, TwoSidedNormal)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (squares, products) = workspace;
        let (values, count, horizon) = (tile.values, tile.values.len() - 1, self.horizon);
        if count <= horizon {
            return out.too_short();
        }
        let (n, q) = (count as f64, horizon as f64);
        let drift =
            if self.trend == Trend::None { L::zero() } else { (values[count] - values[0]) / n };
        // Zeros in front let every lag's product start at the same place.
        let squares = sized(squares, horizon - 1 + count);
        squares[..horizon - 1].fill(L::zero());
        let (mut short, mut long) = (L::zero(), L::zero());
        for (square, pair) in squares[horizon - 1..].iter_mut().zip(values.windows(2)) {
            *square = (pair[1] - pair[0] - drift).square();
            short += *square;
        }
        for (&earlier, &later) in values.iter().zip(&values[horizon..]) {
            let change = later - earlier - drift * q;
            long = change.mul_add(change, long);
        }
        out.require(short.gt(tile.floor(count)) & (short * L::REDUCTION).gt(drift.square() * n));
        let ratio = long / short * ((n - 1.0) / (q * (n - q + 1.0) * (1.0 - q / n)));
        let mut variance = L::splat(2.0 * (2.0 * q - 1.0) * (q - 1.0) / (3.0 * q * n));
        if self.robust {
            let products = sized(products, horizon - 1);
            lagged_products(squares, horizon - 1, products, tile.stopped);
            let mut sum = L::zero();
            for (lag, &product) in (1..).zip(&*products) {
                sum += product * (2.0 * (1.0 - f64::from(lag) / q)).powi(2);
            }
            out.require(sum.gt(short * tile.floor(1)));
            variance = sum / short.square();
        }
        out.report(horizon, values.len(), [(ratio - 1.0) / variance.sqrt(), ratio]);
    }
}
