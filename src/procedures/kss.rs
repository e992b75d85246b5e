//! Kapetanios, Shin and Snell (2003): the ADF t ratio of the detrended series, with the level cubed.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{Alteration, AlteredRegression, LagChoice, Sample, write_detrended};
use crate::simd::{Distinct, Lane};

#[derive(Debug)]
pub struct Kss {
    pub trend: Trend,
    pub lags: LagChoice,
}

impl Kss {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            lags: LagChoice::read_for_altered(options)?,
        })
    }
}

impl Kernel for Kss {
    type Workspace<L: Lane> = (AlteredRegression<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description { reach: self.lags.reach(), ..Description::new(Tail::Left) }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((regression, buffer), length) = (workspace, tile.values.len());
        let Some(largest) = self.lags.largest(length, self.trend.terms()) else {
            return out.too_short();
        };
        let (values, cubes) = sized(buffer, 2 * length).split_at_mut(length);
        let reduced = write_detrended(tile, self.trend, values, out);
        // Over the variance, the cubes are in the series' own units, and cannot overflow.
        let precision = L::count(length) / reduced.ssr;
        for (cube, &value) in cubes.iter_mut().zip(&*values) {
            *cube = value.square() * precision * value;
        }
        let (tile, cubed) = (Tile { values, ..tile }, Alteration::Level(cubes));
        let mut orders = L::count(largest.lags);
        if self.lags.fixed(length).is_none() {
            regression.prepare(tile, Trend::None, largest);
            regression.alter(tile, cubed);
            orders = regression.search(tile, self.lags.rule, out);
        }
        for (lags, lanes) in Distinct::new(orders) {
            out.focus(lanes);
            regression.prepare(tile, Trend::None, Sample::of(lags));
            regression.alter(tile, cubed);
            let fit = regression.fit(tile);
            out.require(fit.sound & (fit.ssr * L::REDUCTION).gt(reduced.total));
            out.report(lags, fit.rows, [fit.coefficient / fit.stderr()]);
        }
    }
}
