//! Enders and Lee (2012): the ADF t ratio with a sine and a cosine among the deterministic terms.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Kind, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::{
    Alteration, AlteredRegression, BestFrequency, LagChoice, MaxFrequency, Sample, Waves,
    f_of_waves,
};
use crate::simd::{Distinct, Lane};

#[derive(Debug)]
pub struct FourierAdf {
    pub trend: Trend,
    pub lags: LagChoice,
    pub max_frequency: MaxFrequency,
}

impl FourierAdf {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
            lags: LagChoice::read_for_altered(options)?,
            max_frequency: MaxFrequency::read(options)?,
        })
    }
}

impl Kernel for FourierAdf {
    type Workspace<L: Lane> = (AlteredRegression<L>, Waves<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![Field::new("frequency", Kind::Integer), Field::number("f_waves")],
            reach: self.lags.reach().max(self.max_frequency.0),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((regression, waves), length) = (workspace, tile.values.len());
        let Some(largest) = self.lags.largest(length, self.trend.terms() + 2) else {
            return out.too_short();
        };
        regression.prepare(tile, self.trend, largest);
        let mut best = BestFrequency::<L>::default();
        for frequency in self.max_frequency.candidates(length) {
            regression.alter(tile, Alteration::Terms(waves.at(frequency, length)));
            let fit = regression.fit(tile);
            out.require(fit.sound);
            best.offer(frequency, fit.ssr);
            if (tile.stopped)() {
                return;
            }
        }
        let mut orders = L::count(largest.lags);
        if self.lags.fixed(length).is_none() {
            for (frequency, lanes) in Distinct::new(best.frequency) {
                out.focus(lanes);
                regression.alter(tile, Alteration::Terms(waves.at(frequency, length)));
                orders = L::select(lanes, regression.search(tile, self.lags.rule, out), orders);
            }
        }
        for (lags, with_lags) in Distinct::new(orders) {
            regression.prepare(tile, self.trend, Sample::of(lags));
            let ssr_without = regression.plain_ssr(tile);
            for (frequency, lanes) in Distinct::new(best.frequency.or_nan(with_lags)) {
                out.focus(lanes);
                regression.alter(tile, Alteration::Terms(waves.at(frequency, length)));
                let fit = regression.fit(tile);
                out.require(fit.sound);
                let f_waves = f_of_waves(ssr_without, fit.ssr, fit.freedom);
                out.report(
                    lags,
                    fit.rows,
                    [fit.coefficient / fit.stderr(), best.frequency, f_waves],
                );
            }
        }
    }
}
