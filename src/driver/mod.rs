//! Running a kernel over any number of series: tiles, threads, statuses and cancellation.

mod grouping;
mod outcome;
mod threads;
mod tiles;

use std::ops::Range;

use ndarray::ArrayView2;

pub use outcome::{Column, Outcome, Paths};
pub use threads::{Control, Stopped, share};
pub use tiles::AnyKernel;

use crate::panel::{Rounding, Series, Status};
use crate::simd::{self, NativeNarrow, NativeWide, PortableNarrow, PortableWide, WIDTH};
use grouping::Grouper;
use outcome::Shared;
use tiles::Runners;

/// Longer series go one at a time, so that a tile does not multiply their memory.
pub const LONGEST_WIDE: usize = 65_536;

/// One series to test, and the entry of the outcome that is its own.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub index: usize,
    pub values: &'a [f64],
    pub rounding: Rounding,
}

impl<'a> Item<'a> {
    /// For float64 data as they are stored.
    pub fn plain(index: usize, values: &'a [f64]) -> Self {
        Self { index, values, rounding: Rounding::default() }
    }

    pub fn of(index: usize, series: &'a Series) -> Self {
        Self { index, values: &series.values, rounding: series.rounding }
    }
}

pub trait Sink<'a> {
    fn take(&mut self, items: &mut dyn Iterator<Item = Item>);
    /// For series that outlast the call, and so can wait for others of their length uncopied.
    fn take_lasting(&mut self, items: &mut dyn Iterator<Item = Item<'a>>) {
        self.take(items);
    }
    /// For whole tiles' worth of short float64 series, from entry `first` on, whose values at one
    /// time are adjacent in memory and whose ends are not missing.
    fn take_side_by_side(&mut self, first: usize, series: ArrayView2<f64>) {
        for (index, values) in (first..).zip(series.rows()) {
            self.take(&mut std::iter::once(Item::plain(index, &values.to_vec())));
        }
    }
    /// For an entry that has no series to test.
    fn refuse(&mut self, index: usize, status: Status);
}

/// Hands a range of a feed's entries to a sink. It belongs to one thread, and keeps its buffers.
pub type Reader<'a> = Box<dyn FnMut(Range<usize>, &mut dyn Sink<'a>) + 'a>;

/// A reader of series that `make` computes from their index, a tile's worth at a time.
pub fn generated<'a>(
    mut make: impl FnMut(usize, &mut Series) -> Result<(), Status> + 'a,
) -> Reader<'a> {
    let mut buffers: [(Option<usize>, Series); WIDTH] = Default::default();
    Box::new(move |mut block, sink| {
        while !block.is_empty() {
            let mut values = 0;
            for (owner, series) in &mut buffers {
                *owner = if values > WIDTH * LONGEST_WIDE { None } else { block.next() };
                let Some(index) = *owner else { continue };
                series.rounding = Rounding::default();
                if let Err(status) = make(index, series) {
                    *owner = None;
                    sink.refuse(index, status);
                }
                values += series.values.len();
            }
            sink.take(
                &mut buffers.iter().filter_map(|(owner, series)| Some(Item::of((*owner)?, series))),
            );
        }
    })
}

/// Where series come from: a panel, its windows, its pairs, or a random process.
pub trait Feed: Sync {
    fn count(&self) -> usize;
    fn mean_length(&self) -> usize;
    /// Without `keep_level`, a series may come less a constant.
    fn reader(&self, keep_level: bool) -> Reader<'_>;
}

/// What to keep of each series' results, beside its statistic.
#[derive(Clone, Copy)]
pub struct Keep {
    /// The lags and rows too.
    pub fields: bool,
    /// From the kernel's limit law.
    pub pvalue: bool,
    pub path: bool,
}

impl Keep {
    pub const USUAL: Self = Self { fields: true, pvalue: true, path: false };
}

pub fn run(
    kernel: &dyn AnyKernel,
    feed: &dyn Feed,
    keep: Keep,
    control: &mut Control,
) -> Result<Outcome, Stopped> {
    let description = kernel.description();
    let (count, length) = (feed.count(), feed.mean_length().max(1));
    let shared = Shared::new(count, &description, keep);
    // Costly series are worth a thread, but must still come in whole tiles.
    let costly = length.saturating_mul(length).min(LONGEST_WIDE);
    let effort = if description.quadratic { costly } else { length };
    share(count, effort, control, &|blocks, stopped| {
        let reader = feed.reader(description.depends_on_level);
        if simd::native() {
            let runners = Runners::<NativeWide, NativeNarrow>::new(
                (kernel, kernel, kernel),
                &shared,
                stopped,
            );
            Grouper::run(runners, reader, blocks);
        } else {
            let runners = Runners::<PortableWide, PortableNarrow>::new(
                (kernel, kernel, kernel),
                &shared,
                stopped,
            );
            Grouper::run(runners, reader, blocks);
        }
    })?;
    Ok(shared.into_outcome())
}

/// How many series a thread takes at a time: enough to use whole cache lines where time is in
/// rows, and few enough to stay in the cache and to keep every thread busy.
fn block_size(count: usize, effort: usize, threads: usize) -> usize {
    if effort > LONGEST_WIDE {
        return 1;
    }
    let fair = count.div_ceil(threads).next_multiple_of(WIDTH);
    (16_384 / effort).clamp(8, 256).next_multiple_of(8).min(fair).max(1)
}

#[cfg(test)]
mod tests;
