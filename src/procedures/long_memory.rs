//! The fractional order d from the lowest frequencies: Geweke and Porter-Hudak (1983), local
//! Whittle (Robinson 1995), and exact local Whittle with an unknown mean (Shimotsu 2010).

use std::f64::consts::{PI, TAU};

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::linalg::{Convolution, LowFrequencies, Sloped, zero_between};
use crate::memory::sized;
use crate::options::{Checked, MOST_BANDWIDTH, Options};
use crate::regress::write_detrended;
use crate::simd::{Lane, Mask, vectorized};

const SHORTEST: usize = 8;
/// The range of the Whittle estimates.
const LOWEST: f64 = -1.0;
const HIGHEST: f64 = 2.2;
const STEP: f64 = 0.01;
/// The transforms' factors have 16 digits in any lane. An ordinate of the periodogram that is this
/// share of the series' sum of squares keeps six.
const LEAST_SHARE: f64 = 1e-19;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    ExactWhittle,
    Whittle,
    Gph,
}

#[derive(Debug)]
pub struct LongMemory {
    pub method: Method,
    pub bandwidth: Option<usize>,
    pub trend: Trend,
}

impl LongMemory {
    pub fn read(options: Options) -> Checked<Self> {
        let methods = [
            ("exact-whittle", Method::ExactWhittle),
            ("whittle", Method::Whittle),
            ("gph", Method::Gph),
        ];
        Ok(Self {
            method: options.get("method")?.choice(&methods)?,
            bandwidth: options.get("bandwidth")?.optional_whole(2, MOST_BANDWIDTH)?,
            trend: options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?,
        })
    }
}

#[derive(Default)]
pub struct Buffers<L> {
    values: Vec<L>,
    pairs: Vec<[L; 2]>,
    periodogram: Vec<L>,
    /// A centred logarithm for each frequency.
    logs: Vec<f64>,
    frequencies: LowFrequencies<L>,
    convolution: Convolution<L>,
}

impl Kernel for LongMemory {
    type Workspace<L: Lane> = Buffers<L>;

    fn describe(&self) -> Description {
        Description { fields: vec![Field::number("stderr")], ..Description::new(Tail::Right) }
    }

    fn cost(&self, length: usize) -> f64 {
        length as f64 * if self.method == Method::ExactWhittle { 1000.0 } else { 30.0 }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, buffers: &mut Buffers<L>, out: &mut Output<L>) {
        let Buffers { values, pairs, periodogram, logs, frequencies, convolution } = buffers;
        let (length, stopped) = (tile.values.len(), tile.stopped);
        let count = self.bandwidth.unwrap_or((length as f64).powf(0.65) as usize);
        if length < SHORTEST.max(2 * count + 1) {
            return out.too_short();
        }
        let (values, pairs) = (sized(values, length), sized(pairs, length));
        let reduced = write_detrended(tile, self.trend, values, out);
        for (pair, &value) in pairs.iter_mut().zip(&*values) {
            *pair = [value, L::zero()];
        }
        let floor = tile.floor(length).max(reduced.ssr * LEAST_SHARE);
        let (periodogram, logs) = (sized(periodogram, count), sized(logs, count));
        let (mut all_clear, mut sum) = (L::Mask::splat(true), L::zero());
        for (power, [own, _]) in periodogram.iter_mut().zip(frequencies.of(pairs, count, stopped)) {
            *power = own[0].square() + own[1].square();
            (all_clear, sum) = (all_clear & power.gt(floor), sum + *power);
            *power = *power / reduced.ssr;
        }
        let mean_log = write_logs(logs, length, self.method);
        if self.method == Method::Gph {
            out.require(all_clear);
            return out.report(count, length, log_regression(periodogram, logs));
        }
        out.require(sum.gt(floor * count as f64));
        let mut d = local_whittle(periodogram, logs, stopped);
        if self.method == Method::ExactWhittle {
            convolution.prepare(
                2 * length - 1,
                stopped,
                #[inline(always)]
                |padded| padded[..length].copy_from_slice(pairs),
            );
            let (first, unit) = (values[0], reduced.ssr);
            let mut exact =
                Exact { convolution, frequencies, length, count, first, unit, mean_log, stopped };
            let power;
            (d, power) = exact.walk_downhill(d);
            out.require(power.gt(floor * count as f64));
        }
        out.report(count, length, [d, L::splat(0.5 / (count as f64).sqrt())]);
    }
}

/// Writes 2 ln λ, or 2 ln (2 sin (λ/2)) for GPH, less its mean, which it gives.
fn write_logs(logs: &mut [f64], length: usize, method: Method) -> f64 {
    for (earlier, log) in logs.iter_mut().enumerate() {
        let angle = TAU * (earlier + 1) as f64 / length as f64;
        *log = 2.0 * if method == Method::Gph { 2.0 * (angle / 2.0).sin() } else { angle }.ln();
    }
    let mean = logs.iter().sum::<f64>() / logs.len() as f64;
    logs.iter_mut().for_each(|log| *log -= mean);
    mean
}

/// The estimate and its standard error.
#[inline(always)]
fn log_regression<L: Lane>(periodogram: &[L], logs: &[f64]) -> [L; 2] {
    let (mut product, mut spread) = (L::zero(), 0.0);
    for (power, &log) in periodogram.iter().zip(logs) {
        product -= power.map(f64::ln) * log;
        spread += log * log;
    }
    [product / spread, L::splat(PI / (6.0 * spread).sqrt())]
}

#[inline(always)]
fn local_whittle<L: Lane>(periodogram: &[L], logs: &[f64], stopped: &dyn Fn() -> bool) -> L {
    let slope = |d: L| {
        vectorized!(L, {
            let (mut sum, mut moment) = (L::zero(), L::zero());
            for (&power, &log) in periodogram.iter().zip(logs) {
                let weighted = (d * log).map(f64::exp) * power;
                (sum, moment) = (sum + weighted, moment + weighted * log);
            }
            moment / sum
        })
    };
    let low = Sloped { at: L::splat(LOWEST), slope: slope(L::splat(LOWEST)) };
    let high = Sloped { at: L::splat(HIGHEST), slope: slope(L::splat(HIGHEST)) };
    let falls = L::zero().gt(low.slope);
    let inside = zero_between(low, high, falls & high.slope.gt(L::zero()), stopped, slope);
    L::select(falls, inside, low.at)
}

/// The exact local Whittle objective of one tile.
struct Exact<'a, L> {
    /// With the detrended series.
    convolution: &'a mut Convolution<L>,
    frequencies: &'a mut LowFrequencies<L>,
    length: usize,
    count: usize,
    first: L,
    /// A sum of squares in the series' units.
    unit: L,
    mean_log: f64,
    stopped: &'a dyn Fn() -> bool,
}

impl<L: Lane> Exact<'_, L> {
    /// The nearest minimum, which need not be the deepest, and the periodogram's sum near it.
    #[inline(always)]
    fn walk_downhill(&mut self, start: L) -> (L, L) {
        let (mut here, mut value, mut power) = self.at(start);
        let step = L::select(here.slope.gt(L::zero()), L::splat(-STEP), L::splat(STEP));
        let (mut behind, mut ahead, mut walking) = (here, here, L::Mask::splat(true));
        while walking.any() && !(self.stopped)() {
            let (next, next_value, next_power) = self.at(clipped(here.at + step, LOWEST, HIGHEST));
            ahead = Sloped::select(walking, next, ahead);
            walking = walking & value.gt(next_value);
            behind = Sloped::select(walking, here, behind);
            here = Sloped::select(walking, next, here);
            value = L::select(walking, next_value, value);
            power = L::select(walking, next_power, power);
        }
        let other = Sloped::select((here.slope * step).gt(L::zero()), behind, ahead);
        let open = here.slope.abs().gt(L::zero());
        (zero_between(other, here, open, self.stopped, |d| self.at(d).0.slope), power)
    }

    /// The slope, the value and the periodogram's sum. The derivative of each sequence by d rides
    /// through the transforms as its imaginary part.
    fn at(&mut self, d: L) -> (Sloped<L>, L, L) {
        vectorized!(L, {
            let (length, stopped) = (self.length, self.stopped);
            let filtered = self.convolution.apply(
                stopped,
                #[inline(always)]
                |padded| {
                    let mut weights = Binomial::new(d);
                    for place in &mut padded[..length] {
                        *place = weights.next();
                    }
                },
            );
            // The level moves from the mean to the first value as d goes from 0.5 to 0.75. What
            // (1 - L)^d makes of a constant is the weights of (1 - L)^(d - 1).
            let angle = (clipped(d, 0.5, 0.75) - 0.5) * (2.0 * TAU);
            let level = (L::splat(1.0) - angle.map(f64::cos)) * self.first * 0.5;
            let level_slope = angle.map(f64::sin) * self.first * TAU;
            let mut weights = Binomial::new(d - 1.0);
            for pair in &mut filtered[..length] {
                let [weight, slope] = weights.next();
                pair[0] -= level * weight;
                pair[1] -= level.mul_add(slope, level_slope * weight);
            }
            let (mut power, mut product) = (L::zero(), L::zero());
            for [own, slope] in self.frequencies.of(&filtered[..length], self.count, stopped) {
                power += own[0].square() + own[1].square();
                product += own[0] * slope[0] + own[1] * slope[1];
            }
            let value = (power / self.unit).map(f64::ln) - d * self.mean_log;
            (Sloped { at: d, slope: product * 2.0 / power - self.mean_log }, value, power)
        })
    }
}

/// The weights of (1 - L)^d in turn, each with its derivative by d.
struct Binomial<L> {
    d: L,
    lag: f64,
    weight: [L; 2],
}

impl<L: Lane> Binomial<L> {
    #[inline(always)]
    fn new(d: L) -> Self {
        Self { d, lag: 0.0, weight: [L::splat(1.0), L::zero()] }
    }

    #[inline(always)]
    fn next(&mut self) -> [L; 2] {
        let ([weight, slope], share) = (self.weight, (self.lag + 1.0).recip());
        let ratio = (L::splat(self.lag) - self.d) * share;
        self.weight = [weight * ratio, slope * ratio - weight * share];
        self.lag += 1.0;
        [weight, slope]
    }
}

#[inline(always)]
fn clipped<L: Lane>(value: L, lowest: f64, highest: f64) -> L {
    L::select(value.gt(L::splat(highest)), L::splat(highest), value.max(L::splat(lowest)))
}
