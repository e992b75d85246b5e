//! Long-run variances of residuals, which are given by their partial sums.

use std::f64::consts::PI;

use super::fourier::Fourier;
use super::{Leftover, ResidualSums, schwert};

use crate::linalg::{Products, dot, lagged_products};
use crate::memory::{self, sized};
use crate::options::{Checked, MOST_BANDWIDTH, Options};
use crate::simd::{Ahead, Distinct, Lane, Mask, sweep, vectorized};

/// Above this many autocovariances, a Fourier transform is quicker than their sums.
const MOST_DIRECT_LAGS: usize = 600;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Window {
    Bartlett,
    Parzen,
    QuadraticSpectral,
}

impl Window {
    fn weight(self, x: f64) -> f64 {
        match self {
            Self::Bartlett => 1.0 - x,
            Self::Parzen if x <= 0.5 => 1.0 - 6.0 * x * x * (1.0 - x),
            Self::Parzen => 2.0 * (1.0 - x).powi(3),
            Self::QuadraticSpectral => match 1.2 * PI * x {
                // The closed form cancels near zero.
                z if z < 0.03 => 1.0 - z * z / 10.0 + z.powi(4) / 280.0 - z.powi(6) / 15_120.0,
                z => 3.0 * (z.sin() / z - z.cos()) / (z * z),
            },
        }
    }

    /// Newey and West's (1994) exponent of the pilot lags, order and constant.
    fn plug_in(self) -> (f64, i32, f64) {
        match self {
            Self::Bartlett => (2.0 / 9.0, 1, 1.1447),
            Self::Parzen => (4.0 / 25.0, 2, 2.6614),
            Self::QuadraticSpectral => (2.0 / 25.0, 2, 1.3221),
        }
    }
}

/// The number of lags; the window's bandwidth is one more.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Bandwidth {
    Fixed(usize),
    /// From the data, and at most the square root of the number of residuals.
    Auto,
    /// ⌊factor (T/100)^¼⌋ for the series' length.
    Schwert(f64),
    /// The same for the number of residuals.
    SchwertOfRows(f64),
    /// ⌈12 (T/100)^¼⌉
    SchwertCeiling,
    /// ⌊3 √T / 13⌋, as in R's forecast package.
    Forecast,
}

#[derive(Clone, Copy, Debug)]
pub struct LongRunVariance {
    pub window: Window,
    pub bandwidth: Bandwidth,
}

impl LongRunVariance {
    /// From the options `lags` and `kernel`. `default` is what None means, where it is allowed.
    pub fn read(options: Options, default: Option<Bandwidth>) -> Checked<Self> {
        let rules = [
            ("auto", Bandwidth::Auto),
            ("short", Bandwidth::Schwert(4.0)),
            ("long", Bandwidth::Schwert(12.0)),
        ];
        let windows = [
            ("bartlett", Window::Bartlett),
            ("parzen", Window::Parzen),
            ("quadratic-spectral", Window::QuadraticSpectral),
        ];
        let lags = options.get("lags")?;
        let bandwidth = match default {
            Some(default) if lags.value.is_none() => default,
            _ => lags.rule_or_count(&rules, MOST_BANDWIDTH, Bandwidth::Fixed)?,
        };
        Ok(Self { bandwidth, window: options.get("kernel")?.choice(&windows)? })
    }

    /// See [`crate::kernel::Description::reach`].
    pub fn reach(&self) -> usize {
        if let Bandwidth::Fixed(lags) = self.bandwidth { lags } else { 0 }
    }
}

#[derive(Default)]
pub struct LongRun<L> {
    partial: Vec<L>,
    count: usize,
    /// Zeros, then the residuals.
    padded: Vec<L>,
    /// The sums of lagged products, from lag 0 to `known - 1`.
    products: Vec<L>,
    known: usize,
    /// The window's weights for each number of lags that has occurred, by that number.
    weights: Vec<Vec<f64>>,
    fourier: Option<Fourier>,
}

impl<L: Lane> LongRun<L> {
    /// Where the caller writes the partial sums of `count` residuals.
    #[inline(always)]
    pub fn partial_sums(&mut self, count: usize) -> &mut [L] {
        (self.count, self.known) = (count, 0);
        sized(&mut self.partial, count)
    }

    /// Each number of lags that some lane takes, with those lanes, for series of `length`.
    #[inline(always)]
    pub fn choose_lags(
        &mut self,
        options: &LongRunVariance,
        length: usize,
        stopped: &dyn Fn() -> bool,
    ) -> Distinct<L> {
        Distinct::new(match options.bandwidth {
            Bandwidth::Fixed(lags) => L::count(lags),
            Bandwidth::Auto => self.plug_in_lags(options.window, stopped),
            Bandwidth::Schwert(factor) => L::splat(schwert(factor, length).floor()),
            Bandwidth::SchwertOfRows(factor) => L::splat(schwert(factor, self.count).floor()),
            Bandwidth::SchwertCeiling => L::splat(schwert(12.0, length).ceil()),
            Bandwidth::Forecast => L::splat((3.0 * (length as f64).sqrt() / 13.0).floor()),
        })
    }

    #[inline(always)]
    fn pilot_lags(&self, window: Window) -> usize {
        ((self.count as f64).powf(window.plug_in().0) as usize).min(self.count - 1)
    }

    /// [`Self::choose_lags`] and [`Self::sum`] for a long series, with Bartlett's window alone.
    pub fn stream(
        &mut self,
        residuals: Leftover<L>,
        options: &LongRunVariance,
    ) -> Option<ResidualSums<L>> {
        vectorized!(L, {
            let (series, count) = (residuals.series, residuals.count());
            if options.window != Window::Bartlett {
                return None;
            }
            self.count = count;
            if options.bandwidth == Bandwidth::Auto {
                self.known = self.pilot_lags(options.window) + 1;
                residuals.lagged_products(sized(&mut self.products, self.known));
            }
            let (lags, _) =
                self.choose_lags(options, series.values.len(), series.stopped).next()?;
            (lags < count / 4).then(|| residuals.bartlett(lags))
        })
    }

    fn plug_in_lags(&mut self, window: Window, stopped: &dyn Fn() -> bool) -> L {
        vectorized!(L, {
            let ((_, order, constant), count) = (window.plug_in(), self.count as f64);
            let pilot = self.pilot_lags(window);
            self.sum_products(pilot, stopped);
            let (mut level, mut derivative) = (self.products[0] * 0.5, L::zero());
            for (lag, &product) in self.products[..=pilot].iter().enumerate().skip(1) {
                level += product;
                derivative += product * (if order == 1 { lag } else { lag * lag }) as f64;
            }
            // The whole part of constant × ratio^(1 / (2 order + 1)), by counting, which is quicker
            // than a root in each lane. 0/0 gets the most.
            let (ratio, mut lags) = ((derivative / level).square() * count, L::zero());
            for next in 1..=self.count.isqrt() {
                let root = next as f64 / constant;
                let least = root * root * root * if order == 1 { 1.0 } else { root * root };
                let reached = !L::splat(least).gt(ratio);
                if !reached.any() {
                    break;
                }
                lags = L::select(reached, L::count(next), lags);
            }
            lags
        })
    }

    /// The number of residuals times their long-run variance. Needs fewer lags than residuals.
    pub fn sum(&mut self, window: Window, lags: usize, stopped: &dyn Fn() -> bool) -> L {
        vectorized!(L, {
            if window == Window::Bartlett {
                return bartlett(&self.partial[..self.count], lags + 1);
            }
            let last = if window == Window::Parzen { lags } else { self.count - 1 };
            self.sum_products(last, stopped);
            if self.count > 10_000 && stopped() {
                return L::zero();
            }
            // The cache is for short series, where the weights would cost more than the sums.
            let cached = self.count <= 10_000 && lags <= 100;
            let weights = &mut sized(&mut self.weights, 102)[if cached { lags } else { 101 }];
            weights.truncate(if cached { usize::MAX } else { 0 });
            let missing = weights.len()..last;
            memory::extend(
                weights,
                missing.map(|lag| window.weight((lag + 1) as f64 / (lags + 1) as f64)),
            );
            let mut sum = self.products[0] * 0.5;
            for (&product, &weight) in self.products[1..=last].iter().zip(&*weights) {
                sum = product.mul_add(L::splat(weight), sum);
            }
            sum * 2.0
        })
    }

    /// Fills `products` up to lag `last`.
    fn sum_products(&mut self, last: usize, stopped: &dyn Fn() -> bool) {
        vectorized!(L, {
            if self.known == last + 1 {
                return;
            }
            self.known = last + 1;
            let (partial, products) =
                (&self.partial[..self.count], sized(&mut self.products, last + 1));
            // The pilot lags of the usual lengths.
            match last {
                2 => return first_products::<L, 3>(partial, products),
                3 => return first_products::<L, 4>(partial, products),
                4 => return first_products::<L, 5>(partial, products),
                _ => {}
            }
            let direct = last <= MOST_DIRECT_LAGS;
            let zeros = if direct { last } else { 0 };
            let padded = sized(&mut self.padded, zeros + self.count);
            padded[..zeros].fill(L::zero());
            let mut previous = L::zero();
            for (residual, &partial) in padded[zeros..].iter_mut().zip(&self.partial) {
                (*residual, previous) = (partial - previous, partial);
            }
            if direct {
                products[0] = dot(&padded[zeros..], &padded[zeros..]);
                lagged_products(padded, zeros, &mut products[1..], stopped);
            } else {
                self.fourier.get_or_insert_default().products(padded, products, stopped);
            }
        });
    }
}

/// The sums of lagged products at lags 0 to `COUNT - 1`, in one pass that stores nothing.
#[inline(always)]
fn first_products<L: Lane, const COUNT: usize>(partial: &[L], products: &mut [L]) {
    let (mut sums, mut recent) = ([Products::default(); COUNT], [L::zero(); COUNT]);
    let mut previous = L::zero();
    sweep(
        partial.len(),
        #[inline(always)]
        |row| {
            for lag in (1..COUNT).rev() {
                recent[lag] = recent[lag - 1];
            }
            (recent[0], previous) = (partial[row] - previous, partial[row]);
            for lag in 0..COUNT {
                sums[lag].add(recent[0], recent[lag]);
            }
        },
    );
    for lag in 0..COUNT {
        products[lag] = sums[lag].total();
    }
}

/// The Bartlett sum is the mean square of moving sums of `width` residuals, counting those that
/// hang over either end. So it takes one pass for any bandwidth.
#[inline(always)]
fn bartlett<L: Lane>(partial: &[L], width: usize) -> L {
    let (head, total) = (&partial[..width], partial[partial.len() - 1]);
    let mut sums = [dot(head, head), L::zero(), L::zero(), L::zero()];
    for &earlier in &partial[partial.len() - width..] {
        sums[1] = (total - earlier).mul_add(total - earlier, sums[1]);
    }
    let (later, later_rest) = partial[width..].as_chunks::<4>();
    let mut ahead = Ahead::resume(later.len());
    for (later, earlier) in later.iter().zip(partial.as_chunks::<4>().0) {
        ahead.fetch();
        for phase in 0..4 {
            let moving = later[phase] - earlier[phase];
            sums[phase] = moving.mul_add(moving, sums[phase]);
        }
    }
    ahead.pause();
    for (&later, &earlier) in later_rest.iter().zip(&partial[4 * later.len()..]) {
        sums[2] = (later - earlier).mul_add(later - earlier, sums[2]);
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])) / L::count(width)
}

impl LongRunVariance {
    /// The lanes in which a long-run sum has not cancelled away from the plain one. Bartlett's is
    /// a sum of squares, but the others alternate, and in 16 digits if they were transformed.
    #[inline(always)]
    pub fn is_sound<L: Lane>(&self, long_run: L, ssr: L) -> L::Mask {
        let bartlett = L::Mask::splat(self.window == Window::Bartlett);
        (long_run * L::REDUCTION.min(1e12)).gt(ssr) | (bartlett & long_run.gt(L::zero()))
    }
}
