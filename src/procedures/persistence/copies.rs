//! Bootstrap copies of one series at one root, a copy in each lane.

use rand_xoshiro::rand_core::Rng;

use super::{Adf, Model, Persistence};
use crate::feeds::{Stream, generator};
use crate::kernel::{Inputs, Kernel, Output, Tile, Units};
use crate::memory::{self, sized};
use crate::regress::Regression;
use crate::simd::{Lane, Mask, Precise, vectorized};

/// The most shocks that are kept from root to root. More are drawn again at each.
const MOST_KEPT: usize = 1 << 21;

pub struct Copies<'a, L: Lane> {
    options: &'a Persistence,
    model: &'a Model,
    stopped: &'a dyn Fn() -> bool,
    /// Tile after tile, or only the latest tile's.
    shocks: Vec<L>,
    keep: bool,
    tiles_kept: usize,
    wide: Fitter<L>,
    precise: Fitter<Precise>,
}

impl<'a, L: Lane> Copies<'a, L> {
    #[inline(always)]
    pub fn new(options: &'a Persistence, model: &'a Model, stopped: &'a dyn Fn() -> bool) -> Self {
        let (wide, precise) = (Fitter::new(&options.adf), Fitter::new(&options.adf));
        let keep = model.residuals.len().saturating_mul(options.reps) <= MOST_KEPT;
        Self { options, model, stopped, shocks: Vec::new(), keep, tiles_kept: 0, wide, precise }
    }

    /// (estimate - `gamma`) / stderr of each copy that can be fitted; nothing if the run is stopped.
    pub fn ratios(&mut self, gamma: f64) -> Option<Vec<f64>> {
        vectorized!(L, {
            let (Persistence { adf, reps, seed, .. }, model) = (self.options, self.model);
            let (rows, tiles) = (model.residuals.len(), reps.div_ceil(L::LANES));
            let keep = self.keep;
            let all = sized(&mut self.shocks, if keep { tiles * rows } else { rows });
            let (slopes, mut ratios) = (model.slopes_at(gamma), Vec::new());
            memory::reserve(&mut ratios, *reps);
            for tile in 0..tiles {
                let (first, shocks) = (tile * L::LANES, if keep { tile * rows } else { 0 });
                let shocks = &mut all[shocks..][..rows];
                if tile >= self.tiles_kept {
                    resample(&model.residuals, *seed, first, shocks);
                    self.tiles_kept += usize::from(keep);
                }
                let process = Process { start: &model.start, gamma, slopes: &slopes };
                let (found, sure) = self.wide.ratio(adf, &process, shocks, self.stopped);
                let found = found.values();
                for lane in 0..L::LANES.min(reps - first) {
                    if (lane == 0 || !sure.holds(lane)) && (self.stopped)() {
                        return None;
                    }
                    let mut ratio = found[lane];
                    if !sure.holds(lane) {
                        let own = shocks.iter().map(|shock| Precise::splat(shock.values()[lane]));
                        let own = memory::collect(own);
                        ratio = self.precise.ratio(adf, &process, &own, self.stopped).0.values()[0];
                    }
                    if ratio.is_finite() {
                        ratios.push(ratio);
                    }
                }
            }
            Some(ratios)
        })
    }
}

/// Draws, with replacement, the shocks of the copies from number `first` on.
#[inline(always)]
fn resample<L: Lane>(residuals: &[f64], seed: u64, first: usize, shocks: &mut [L]) {
    let mut generators: Vec<_> = (first..first + L::LANES)
        .map(|copy| generator(seed, Stream::Bootstrap, copy as u64))
        .collect();
    let count = residuals.len() as u128;
    for shock in shocks {
        *shock = L::from_fn(
            #[inline(always)]
            |lane| residuals[((u128::from(generators[lane].next_u64()) * count) >> 64) as usize],
        );
    }
}

/// An autoregression without deterministic terms, which would change no estimate.
struct Process<'a> {
    start: &'a [f64],
    gamma: f64,
    slopes: &'a [f64],
}

struct Fitter<L: Lane> {
    values: Vec<L>,
    steps: Vec<L>,
    regression: Regression<L>,
    out: Output<L>,
}

impl<L: Lane> Fitter<L> {
    #[inline(always)]
    fn new(adf: &Adf) -> Self {
        let out = Output::new(&adf.describe(), |_| false);
        Self { values: Vec::new(), steps: Vec::new(), regression: Regression::default(), out }
    }

    /// The ratio of the series that `shocks` drive, or NaN, and the lanes that need no more digits.
    #[inline(always)]
    fn ratio(
        &mut self,
        adf: &Adf,
        process: &Process,
        shocks: &[L],
        stopped: &dyn Fn() -> bool,
    ) -> (L, L::Mask) {
        let (lags, gamma) = (process.slopes.len(), L::splat(process.gamma));
        let values = sized(&mut self.values, lags + 1 + shocks.len());
        let steps = sized(&mut self.steps, lags + shocks.len());
        for (value, &first) in values.iter_mut().zip(process.start) {
            *value = L::splat(first);
        }
        for time in 0..lags {
            steps[time] = values[time + 1] - values[time];
        }
        let mut level = values[lags];
        for (row, (&shock, value)) in shocks.iter().zip(&mut values[lags + 1..]).enumerate() {
            if row % 4096 == 4095 && stopped() {
                return (L::splat(f64::NAN), L::Mask::splat(false));
            }
            let mut step = shock;
            for (&past, &slope) in steps[row..row + lags].iter().zip(process.slopes.iter().rev()) {
                step = past.mul_add(L::splat(slope), step);
            }
            step = gamma.mul_add(level, step);
            level += step;
            (steps[row + lags], *value) = (step, level);
        }

        let (units, out) = ([Units { scale: L::splat(1.0), ..Units::default() }], &mut self.out);
        let tile = Tile::new(Inputs { values, units: &units }, values.len(), 0, stopped);
        out.reset();
        adf.run(tile, &mut self.regression, out);
        let (coefficient, stderr) = (out.values[1], out.values[2]);
        (((coefficient - gamma) / stderr).or_nan(!out.failed), !(out.failed | out.doubtful))
    }
}

#[cfg(test)]
mod tests {
    use super::{Adf, Copies, Model, Persistence, Precise};
    use crate::distributions::Trend;
    use crate::regress::{LagChoice, LagRule};

    #[test]
    fn shocks_that_are_drawn_again_are_those_that_would_be_kept() {
        let lags = LagChoice { rule: LagRule::Fixed(0), max_lags: None };
        let adf = Adf { trend: Trend::Constant, lags };
        let options = Persistence { adf, level: 0.9, reps: 19, seed: 0 };
        let residuals = (0..30).map(|time| f64::from(time).sin()).collect();
        let model = Model { start: vec![1.0], residuals, ..Model::default() };
        let [kept, drawn] = [true, false].map(|keep| {
            let mut copies = Copies { keep, ..Copies::<Precise>::new(&options, &model, &|| false) };
            [-0.5, 0.0].map(|gamma| copies.ratios(gamma).unwrap())
        });
        assert_eq!((kept[1].len(), &kept), (19, &drawn));
    }
}
