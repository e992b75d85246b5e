//! Wang, Smith and Hyndman's (2006) strength of seasonality, from STL as R's forecast sets it.

use super::loess::{Loess, Shape};
use super::period_of;
use crate::distributions::Tail;
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::Mending;
use crate::simd::Lane;

const SEASON_SPAN: usize = 11;
const PASSES: usize = 2;

#[derive(Debug)]
pub struct Strength {
    /// Whether spikes are mended first.
    robust: bool,
}

impl Strength {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self { robust: options.get("robust")?.flag()? })
    }
}

#[derive(Default)]
pub struct Workspace<L> {
    /// For the seasons that have a value in the last, partial cycle, and for the others.
    by_season: [Loess; 2],
    low_pass: Loess,
    long_run: Loess,
    buffers: [Vec<L>; 4],
    mending: Mending<L>,
}

impl Kernel for Strength {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        Description::new(Tail::Right)
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let Some(period) = period_of(&tile) else { return out.too_short() };
        let tile = if self.robust { space.mending.apply(tile, period, 0) } else { tile };
        let (values, length) = (tile.values, tile.values.len());
        let (cycles, partial) = (length / period, length % period);
        for (loess, count) in space.by_season.iter_mut().zip([cycles + 1, cycles]) {
            loess.prepare(Shape { count, span: SEASON_SPAN, sloped: false });
        }
        let trend_span = (1.5 * period as f64 / (1.0 - 1.5 / SEASON_SPAN as f64)).ceil() as usize;
        space.low_pass.prepare(Shape { count: length, span: period | 1, sloped: true });
        space.long_run.prepare(Shape { count: length, span: trend_span | 1, sloped: true });

        let [trend, seasonal, extended, work] = &mut space.buffers;
        let (trend, seasonal) = (sized(trend, length), sized(seasonal, length));
        let (extended, work) =
            (sized(extended, length + 2 * period), sized(work, length + 2 * period));
        trend.fill(L::zero());
        for _ in 0..PASSES {
            if (tile.stopped)() {
                return;
            }
            subtract(values, trend, work);
            for season in 0..period {
                let (loess, own) =
                    (&space.by_season[usize::from(season >= partial)], &work[season..]);
                loess.smooth(own, period, &mut extended[period + season..]);
                let after = season + (cycles + 1 + usize::from(season < partial)) * period;
                (extended[season], extended[after]) = loess.beyond(own, period);
            }
            work.copy_from_slice(extended);
            let mut count = work.len();
            for width in [period, period, 3] {
                average(&mut work[..count], width);
                count -= width - 1;
            }
            space.low_pass.smooth(work, 1, seasonal);
            for (value, &smooth) in seasonal.iter_mut().zip(&extended[period..]) {
                *value = smooth - *value;
            }
            subtract(values, seasonal, work);
            space.long_run.smooth(work, 1, trend);
        }
        subtract(values, trend, work);
        let detrended = spread(&work[..length]);
        for (value, &season) in work.iter_mut().zip(&*seasonal) {
            *value -= season;
        }
        out.require(detrended.gt(tile.floor(length)));
        let strength = L::splat(1.0) - spread(&work[..length]) / detrended;
        out.report(0, length, [L::zero().max(strength)]);
    }
}

/// The values less `part`, and less the first of them, which changes nothing but the rounding.
#[inline(always)]
fn subtract<L: Lane>(values: &[L], part: &[L], into: &mut [L]) {
    for ((place, &value), &part) in into.iter_mut().zip(values).zip(part) {
        *place = (value - values[0]) - part;
    }
}

/// Puts the mean of each `width` neighbours in the place of their first.
#[inline(always)]
fn average<L: Lane>(values: &mut [L], width: usize) {
    let (mut sum, share) = (L::zero(), (width as f64).recip());
    for &value in &values[..width - 1] {
        sum += value;
    }
    let mut leaving = L::zero();
    for first in 0..=values.len() - width {
        sum += values[first + width - 1] - leaving;
        leaving = std::mem::replace(&mut values[first], sum * share);
    }
}

/// The sum of squares about the mean.
#[inline(always)]
fn spread<L: Lane>(values: &[L]) -> L {
    let (mut sum, mut squares) = (L::zero(), L::zero());
    for &value in values {
        sum += value;
    }
    let mean = sum / L::count(values.len());
    for &value in values {
        squares = (value - mean).mul_add(value - mean, squares);
    }
    squares
}
