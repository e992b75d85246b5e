//! Leybourne and McCabe (1994): KPSS without lags, on the series filtered by the autoregressive
//! part of an ARIMA(p, 1, 1).

use std::f64::consts::TAU;

use super::kpss::Kpss;
use crate::distributions::Trend;
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{Arma, ArmaModel, Bandwidth, Line, LongRunVariance, Window};
use crate::simd::Lane;

/// A step of the fit costs the cube of the lags.
const MOST_LAGS: usize = 24;
/// The values that a series needs beside twice its lags.
const SPARE: usize = 10;

#[derive(Debug)]
pub struct LeybourneMccabe {
    pub trend: Trend,
    pub lags: usize,
}

impl LeybourneMccabe {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            lags: options.get("lags")?.whole(0, MOST_LAGS)?,
        })
    }

    fn kpss(&self) -> Kpss {
        let variance = LongRunVariance { window: Window::Bartlett, bandwidth: Bandwidth::Fixed(0) };
        Kpss { trend: self.trend, variance }
    }
}

impl Kernel for LeybourneMccabe {
    type Workspace<L: Lane> = (Arma<L>, Vec<L>, <Kpss as Kernel>::Workspace<L>);

    fn describe(&self) -> Description {
        Description { reach: self.lags, ..self.kpss().describe() }
    }

    /// Some fifty values of θ, each with a few passes for every lag.
    fn cost(&self, length: usize) -> f64 {
        length as f64 * (1 + 100 * self.lags) as f64
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (arma, buffer, kpss) = workspace;
        let (length, order, mut tile) = (tile.values.len(), self.lags, tile);
        if length < 2 * order + SPARE {
            return out.too_short();
        }
        if order > 0 {
            let line = Line::through(tile.values, 0, length - 1, self.trend);
            let steps = sized(buffer, length - 1);
            for (step, pair) in steps.iter_mut().zip(tile.values.windows(2)) {
                *step = (pair[1] - pair[0]) - line.slope;
            }
            let model = ArmaModel { steps, order, has_mean: self.trend == Trend::Linear };
            let (polynomial, sound) = arma.fit(tile, model, out);
            // Such a filter would difference the series, and a walk with drift would pass.
            let unfiltered = has_unit_root(polynomial, length);
            out.require(sound | unfiltered);
            let filtered = &mut steps[..length - order];
            for (time, place) in (order..length).zip(&mut *filtered) {
                let (own, mut past) = (tile.values[time] - line.at(time), L::zero());
                for lag in 1..=order {
                    past += polynomial[lag] * (tile.values[time - lag] - line.at(time - lag));
                }
                *place = L::select(unfiltered, own, own + past);
            }
            tile.values = filtered;
        }
        self.kpss().run(tile, kpss, out);
        out.report(order, length - order, []);
    }
}

/// Whether the polynomial's tangent at 1 has its root within 1 / `length` of 1, or it is as small
/// there as that of a cycle longer than the series.
#[inline(always)]
fn has_unit_root<L: Lane>(polynomial: &[L], length: usize) -> L::Mask {
    let (mut value, mut slope) = (L::zero(), L::zero());
    for (lag, &coefficient) in polynomial.iter().enumerate() {
        (value, slope) = (value + coefficient, slope + coefficient * L::count(lag));
    }
    (-slope / length as f64).max(L::splat(TAU / length as f64).square()).gt(value)
}
