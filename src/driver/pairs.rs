//! Every ordered pair of some series. A series is read, loaded and detrended once for many partners,
//! so a pair costs only its own arithmetic, and gets the bits that it would get as an entry.

use std::ops::Range;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

use super::instances::instantiate;
use super::outcome::ones;
use super::tiles::Stage;
use super::{AllPairs, Blocks, Control, Feed, Item, LONGEST_WIDE, Stopped, loading, share};
use crate::distributions::Trend;
use crate::kernel::{Cleared, Inputs, Pairs, Tile, Units};
use crate::linalg::dot;
use crate::memory::{self, sized};
use crate::panel::{Rounding, Series, Status};
use crate::regress::Terms;
use crate::simd::{Lane, Mask, OnLanes, dispatch, vectorized};

/// With fewer series, too many lanes would be empty.
const FEWEST_SERIES: usize = 32;
/// The responses that a thread takes at a time: whole tiles of any lane.
const RESPONSES: usize = 8;
/// The regressors that a thread holds, so that they stay in its cache.
const MOST_HELD: usize = 128;
const MOST_VALUES_HELD: usize = 1 << 19;

/// The entries that have their results. The others are left to the feed's reader: those whose
/// series differ in their dates, are bad, or need more digits.
pub(super) struct Settled {
    flags: Vec<AtomicBool>,
    count: AtomicUsize,
}

impl Settled {
    pub fn count(&self) -> usize {
        self.count.load(Relaxed)
    }

    /// The runs of entries in `block` that are left.
    pub fn left_in(&self, mut block: Range<usize>) -> impl Iterator<Item = Range<usize>> {
        std::iter::from_fn(move || {
            let start = block.find(|&index| !self.flags[index].load(Relaxed))?;
            Some(start..block.find(|&index| self.flags[index].load(Relaxed)).unwrap_or(block.end))
        })
    }
}

/// Nothing, unless the feed is all pairs and the kernel takes them so.
pub(super) fn run(
    stages: &[Stage],
    feed: &dyn Feed,
    control: &mut Control,
) -> Result<Option<Settled>, Stopped> {
    let [stage] = stages else { return Ok(None) };
    let (description, length) = (&stage.task.procedure.description, feed.mean_length().max(1));
    let Some(trend) = description.clears_pairs else { return Ok(None) };
    let worthwhile = |pairs: &&dyn AllPairs| pairs.series() >= FEWEST_SERIES;
    let Some(pairs) = feed.all_pairs().filter(worthwhile).filter(|_| length <= LONGEST_WIDE) else {
        return Ok(None);
    };
    let settled = Settled { flags: memory::zeroed(feed.count()), count: AtomicUsize::new(0) };
    let held = (MOST_VALUES_HELD / length).min(MOST_HELD).next_multiple_of(RESPONSES);
    let parts = pairs.series().div_ceil(held) * pairs.series().div_ceil(RESPONSES);
    let poll = &mut |_| (control.poll)(settled.count());
    let control = &mut Control { threads: control.threads, poll };
    share(parts, held * RESPONSES * length, control, &|blocks, stopped| {
        dispatch(Work { stage, pairs, trend, held, settled: &settled, blocks, stopped });
    })?;
    Ok(Some(settled))
}

/// One thread's parts, each of which is some responses against a band of `held` regressors.
struct Work<'a, 'b> {
    stage: &'a Stage<'a>,
    pairs: &'a dyn AllPairs,
    trend: Trend,
    held: usize,
    settled: &'a Settled,
    blocks: Blocks<'b>,
    stopped: &'a dyn Fn() -> bool,
}

impl OnLanes for Work<'_, '_> {
    type Output = ();

    fn run<Wide: Lane, Narrow: Lane>(self) {
        vectorized!(Wide, self.run_parts::<Wide>());
    }
}

impl Work<'_, '_> {
    #[inline(always)]
    fn run_parts<L: Lane>(self) {
        let Work { stage: Stage { task, shared }, pairs, trend, held, settled, blocks, stopped } =
            self;
        let (mut kernel, mut out) = (instantiate::<L>(&task.procedure.kernel), shared.new_output());
        let (count, keep_level) = (pairs.series(), task.keeps_level());
        let (series, values, terms) = Default::default();
        let mut loader = Loader { pairs, trend, keep_level, series, values, terms };
        let (mut band, mut band_start) = (Vec::<Neighbours<L>>::new(), None);
        let (mut responses, mut buffer) = (Neighbours::<L>::default(), Vec::new());
        let across = count.div_ceil(RESPONSES);
        for part in blocks.flatten() {
            let (start, first) = (part / across * held, part % across * RESPONSES);
            if band_start.replace(start) != Some(start) {
                band.resize_with(held.min(count - start).div_ceil(L::LANES), Default::default);
                for (number, tile) in band.iter_mut().enumerate() {
                    loader.load(start + number * L::LANES, tile);
                }
            }
            for first in (first..count.min(first + RESPONSES)).step_by(L::LANES) {
                loader.load(first, &mut responses);
                let on_dates = |tile: &&Neighbours<L>| tile.ticks == responses.ticks;
                let partners: Vec<_> = band.iter().filter(on_dates).collect();
                let (length, mut done) = (responses.ticks.len(), 0);
                for lane in ones(responses.usable) {
                    let (y, response) = (first + lane, sized(&mut buffer, length));
                    let (units, cleared) = responses.one(lane, response);
                    for xs in &partners {
                        if stopped() {
                            return;
                        }
                        let inputs = Inputs { values: &xs.values, units: &[units, xs.units] };
                        let tile = Tile::new(inputs, length, 0, stopped);
                        let (squares, cleared) = (xs.squares, [xs.cleared, cleared]);
                        out.reset();
                        kernel.run_pairs(Pairs { tile, squares, response, cleared }, &mut out);
                        let itself = if xs.first == first { 1 << lane } else { 0 };
                        let lanes = xs.usable & !itself & !(out.failed | out.doubtful).bits();
                        let entry = |x: usize| y * (count - 1) + x - usize::from(x > y);
                        let indices = L::each(|lane| entry(xs.first + lane));
                        shared.store(indices.as_ref(), lanes, length, &out);
                        for lane in ones(lanes) {
                            settled.flags[indices[lane]].store(true, Relaxed);
                        }
                        done += lanes.count_ones() as usize;
                    }
                }
                settled.count.fetch_add(done, Relaxed);
            }
        }
    }
}

/// Consecutive series in lanes, less their deterministic terms.
#[derive(Default)]
struct Neighbours<L> {
    first: usize,
    /// As bits, the lanes of good series on these dates. With none, there are no dates.
    usable: u32,
    ticks: Vec<i64>,
    values: Vec<L>,
    squares: L,
    units: Units<L>,
    cleared: Cleared<L>,
}

impl<L: Lane> Neighbours<L> {
    /// Writes one lane's values, and gives its figures in every lane.
    #[inline(always)]
    fn one(&self, lane: usize, values: &mut [f64]) -> (Units<L>, Cleared<L>) {
        #[inline(always)]
        fn own<L: Lane>(all: L, lane: usize) -> L {
            L::splat(all.values()[lane])
        }
        for (value, all) in values.iter_mut().zip(&self.values) {
            *value = all.values()[lane];
        }
        let (mut units, mut cleared) = (self.units, self.cleared);
        let Units { noise, rounding: [share, absolute], scale, offset } = &mut units;
        let Cleared { total, polynomial: [constant, slope, curve] } = &mut cleared;
        for figure in [noise, share, absolute, scale, offset, total, constant, slope, curve] {
            *figure = own(*figure, lane);
        }
        (units, cleared)
    }
}

struct Loader<'a, L> {
    pairs: &'a dyn AllPairs,
    trend: Trend,
    keep_level: bool,
    series: Vec<Series>,
    values: Vec<L>,
    terms: Terms<L>,
}

impl<L: Lane> Loader<'_, L> {
    /// Takes the dates that at least half of the series have.
    fn load(&mut self, first: usize, into: &mut Neighbours<L>) {
        let series = sized(&mut self.series, L::LANES.min(self.pairs.series() - first));
        self.pairs.read(first, self.keep_level, series);
        let lengths = self.pairs.fewest()..=LONGEST_WIDE;
        let is_good = |one: &Series| {
            lengths.contains(&one.values.len())
                && Status::of(&one.values, one.rounding) == Status::Ok
        };
        let good: u32 =
            (0..series.len()).map(|lane| u32::from(is_good(&series[lane])) << lane).sum();
        let alike = |model: usize| {
            let lanes = ones(good).filter(|&lane| series[lane].ticks == series[model].ticks);
            lanes.map(|lane| 1 << lane).sum::<u32>()
        };
        let most = ones(good).map(alike).find(|lanes| 2 * lanes.count_ones() >= good.count_ones());
        (into.first, into.usable) = (first, most.unwrap_or(0));
        into.ticks.clear();
        let Some(model) = ones(into.usable).next() else { return };
        memory::append(&mut into.ticks, &series[model].ticks);
        let of = |lane: usize| &series[if into.usable >> lane & 1 == 1 { lane } else { model }];
        let roundings = L::each(|lane| [Rounding { offset: of(lane).offset, ..of(lane).rounding }]);
        let items = L::each(|lane| Item {
            index: 0,
            values: &of(lane).values,
            roundings: &roundings[lane],
        });
        let (length, trend) = (into.ticks.len(), self.trend);
        let (values, terms) = (sized(&mut self.values, length), &mut self.terms);
        (into.units, _) = loading::load(items.as_ref(), 0, values, &mut |_| {});
        vectorized!(L, {
            let left = sized(&mut into.values, length);
            terms.prepare(trend, length);
            into.cleared = terms.clear(values, into.units.offset * into.units.scale, left);
            into.squares = dot(left, left);
        });
    }
}
