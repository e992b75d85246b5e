//! Becker, Enders and Lee (2006): KPSS with a sine and a cosine among the deterministic terms.

use super::kpss::Kpss;
use crate::distributions::Tail;
use crate::kernel::{Description, Field, Kernel, Kind, Output, Tile};
use crate::linalg::Normal;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{
    BestFrequency, MaxFrequency, Waves, f_of_waves, write_detrended, write_trend,
};
use crate::simd::{Distinct, Lane, Mask, vectorized};

#[derive(Debug)]
pub struct FourierKpss {
    pub kpss: Kpss,
    pub max_frequency: MaxFrequency,
}

#[derive(Default)]
pub struct Buffers<L: Lane> {
    waves: Waves<L>,
    normal: Normal<L>,
    values: Vec<L>,
    kpss: <Kpss as Kernel>::Workspace<L>,
}

impl FourierKpss {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self { kpss: Kpss::read(options)?, max_frequency: MaxFrequency::read(options)? })
    }

    /// The waves' two coefficients, and the lanes in which the fit is sound.
    fn fit<L: Lane>(
        &self,
        tile: Tile<L>,
        waves: [&[L]; 2],
        normal: &mut Normal<L>,
    ) -> ([L; 2], L::Mask) {
        vectorized!(L, {
            let (length, terms) = (tile.values.len(), self.kpss.trend.terms());
            normal.accumulate(
                terms + 3,
                length,
                tile.stopped,
                #[inline(always)]
                |time, row| {
                    write_trend(L::count(time) - length as f64 / 2.0, &mut row[..terms]);
                    (row[terms], row[terms + 1]) = (waves[0][time], waves[1][time]);
                    row[terms + 2] = tile.values[time];
                },
            );
            let mut coefficients = [L::zero(); 4];
            let sound = normal.factor(terms + 2, tile.floor(length), tile.stopped)
                & normal.regress_checked(terms + 2, &mut coefficients);
            ([coefficients[terms], coefficients[terms + 1]], sound)
        })
    }
}

impl Kernel for FourierKpss {
    type Workspace<L: Lane> = Buffers<L>;

    fn describe(&self) -> Description {
        Description {
            fields: vec![Field::new("frequency", Kind::Integer), Field::number("f_waves")],
            reach: self.kpss.variance.reach().max(self.max_frequency.0),
            ..Description::new(Tail::Right)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, buffers: &mut Buffers<L>, out: &mut Output<L>) {
        let Buffers { waves, normal, values, kpss } = buffers;
        let (length, terms) = (tile.values.len(), self.kpss.trend.terms() + 2);
        if length < terms + 2 {
            return out.too_short();
        }
        let values = sized(values, length);
        let reduced = write_detrended(tile, self.kpss.trend, values, out);
        let mut best = BestFrequency::<L>::default();
        for frequency in self.max_frequency.candidates(length) {
            let (_, sound) = self.fit(Tile { values, ..tile }, waves.at(frequency, length), normal);
            out.require(sound & (normal.ssr() * L::REDUCTION).gt(reduced.total));
            best.offer(frequency, normal.ssr());
            if (tile.stopped)() {
                return;
            }
        }
        for (frequency, lanes) in Distinct::new(best.frequency) {
            out.focus(lanes);
            let waves = waves.at(frequency, length);
            let ([sine, cosine], _) = self.fit(Tile { values, ..tile }, waves, normal);
            for (time, value) in values.iter_mut().enumerate() {
                let wave = sine.mul_add(waves[0][time], cosine * waves[1][time]);
                *value = L::select(lanes, *value - wave, *value);
            }
            let f_waves = f_of_waves(reduced.ssr, normal.ssr(), length - terms);
            out.report(0, length, [L::splat(f64::NAN), best.frequency, f_waves]);
        }
        // KPSS takes out the rest of the fit, and gives the statistic and the lags.
        out.focus(Mask::splat(true));
        self.kpss.run(Tile { values, ..tile }, kpss, out);
    }
}
