//! Borrowed series, and how each is read: its ends trimmed, its gaps treated, its steps applied.

mod block;
mod calendar;
mod differencing;
mod fractional;
mod layout;
mod series;
mod spectrum;
mod spikes;
mod summary;

use std::ops::Range;

use ndarray::ArrayView2;

use crate::memory;
use crate::simd::prefetch;
pub use block::{Block, Cells, ROWS_AHEAD, time_row};
pub use calendar::{Calendar, Gaps, Schedule};
pub use differencing::{Differencing, Direction, Ends, Finding, Fitted, Rows, Run};
use fractional::MOST_FRACTIONAL;
pub use layout::{Layout, PerSeries, Step, unit_and_block};
pub use series::{Rounding, SAFE_MAGNITUDES, Series, Status, is_constant, unit_scale};
pub use spectrum::{Bin, RealTransform};
pub use spikes::{MARGIN, median, spikes};
pub use summary::Summary;

/// How far ahead the ends of ragged series are fetched.
const SERIES_AHEAD: usize = 4;

pub struct Panel<'a> {
    layout: Layout<'a>,
    /// The first stored series of each block, and then their count.
    block_starts: Vec<usize>,
    stored: usize,
    mean_rows: usize,
    /// Whether it is known of every series that each row follows the one before it.
    rows_adjoin: bool,
}

/// Where one series lies.
struct Place<'p, 'a> {
    stored: usize,
    block: &'p Block<'a>,
    series: usize,
    rows: Range<usize>,
}

impl<'a> Panel<'a> {
    pub fn new(layout: Layout<'a>) -> Result<Self, &'static str> {
        let ends = layout.blocks.iter().scan(0, |end: &mut usize, block| {
            *end = end.saturating_add(block.count());
            Some(*end)
        });
        let block_starts = memory::collect(std::iter::once(0).chain(ends));
        let in_blocks = block_starts[layout.blocks.len()];
        let rows = layout.blocks.first().map_or(0, Block::rows);
        let units = layout.offsets.map(|offsets| offsets.len().saturating_sub(1));
        let stored = units.map_or(in_blocks, |units| units.saturating_mul(in_blocks));
        let below = |indices: Option<&[i64]>, limit: usize| {
            indices.unwrap_or(&[]).iter().fold(true, |all, &index| all & ((index as usize) < limit))
        };
        let covers_rows = |column: Option<&[i64]>| {
            column.is_none_or(|all| layout.blocks.iter().all(|block| block.rows() == all.len()))
        };
        let ragged_fits = layout.offsets.as_ref().is_none_or(|offsets| {
            let alike = |block: &Block| block.count() == 1 && block.rows() == rows;
            in_blocks > 0 && layout.blocks.iter().all(alike) && offsets.is_sorted()
        });
        if !(ragged_fits && below(layout.offsets, rows + 1)) {
            return Err("offsets must rise within 1-D blocks of one length");
        }
        if !(covers_rows(layout.order) && covers_rows(layout.ticks)) {
            return Err("order and ticks must have one entry for each row");
        }
        // Only the rows of stored series, so that a panel of one costs no more than that one.
        let order = layout.order.map(|order| match layout.offsets {
            Some(&[first, .., last]) => &order[first as usize..last as usize],
            _ => order,
        });
        if !(below(layout.select, stored) && (in_blocks == 0 || below(order, rows))) {
            return Err("select or order is out of range");
        }
        let diffs_fit = layout.steps.iter().all(|step| match step {
            Step::Diff(times, lag) => {
                times.fits(stored, |n| n >= 0) && lag.fits(stored, |n| n >= 1)
            }
            Step::Log(chosen) => chosen.fits(stored, |_| true),
            Step::Mend(period) => period.fits(stored, |n| n >= 1),
            Step::Fracdiff(d) => d.fits(stored, |d| d.abs() <= MOST_FRACTIONAL),
            Step::Between(..) => true,
        });
        if !(diffs_fit && layout.step.fits(stored, |n| n >= 1) && layout.day >= 0) {
            return Err("a step or a number of differences is out of range");
        }
        let rows_adjoin = match (&layout.ticks, &layout.offsets, &layout.step) {
            (None, ..) => true,
            (Some(ticks), None, &PerSeries::Same(step)) => layout.calendar(step).unbroken(ticks),
            _ => false,
        };
        let cells = layout.blocks.iter().map(|block| block.count() * block.rows());
        let mean_rows = cells.fold(0, usize::saturating_add) / stored.max(1);
        Ok(Self { layout, block_starts, stored, mean_rows, rows_adjoin })
    }

    pub fn count(&self) -> usize {
        self.layout.select.as_ref().map_or(self.stored, |select| select.len())
    }

    /// The first stored series of each block, and then their count.
    pub fn into_block_starts(self) -> Vec<usize> {
        self.block_starts
    }

    /// The mean number of rows in a series, before trimming.
    pub fn mean_rows(&self) -> usize {
        self.mean_rows
    }

    /// The rows of the longest stored series, before trimming.
    pub fn most_rows(&self) -> usize {
        match &self.layout.offsets {
            Some(offsets) => offsets.windows(2).map(|ends| (ends[1] - ends[0]) as usize).max(),
            None => self.layout.blocks.iter().map(Block::rows).max(),
        }
        .unwrap_or(0)
    }

    #[inline]
    fn place(&self, index: usize) -> Place<'_, 'a> {
        let stored = self.layout.select.as_ref().map_or(index, |select| select[index] as usize);
        if let Some(offsets) = &self.layout.offsets {
            let (unit, number) = unit_and_block(stored, self.layout.blocks.len());
            let rows = offsets[unit] as usize..offsets[unit + 1] as usize;
            return Place { stored, block: &self.layout.blocks[number], series: 0, rows };
        }
        let starts = &self.block_starts;
        // In a list of series, each is a block of its own.
        let number = match starts.get(stored..stored + 2) {
            Some(&[start, end]) if (start..end).contains(&stored) => stored,
            _ => starts.partition_point(|&start| start <= stored) - 1,
        };
        let block = &self.layout.blocks[number];
        Place { stored, block, series: stored - self.block_starts[number], rows: 0..block.rows() }
    }

    fn calendar(&self, place: &Place) -> Calendar {
        self.layout.calendar(self.layout.step.get(place.stored))
    }

    pub fn calendar_of(&self, index: usize) -> Calendar {
        self.calendar(&self.place(index))
    }

    fn ticks(&self, rows: Range<usize>) -> Option<&[i64]> {
        self.layout.ticks.as_ref().map(|ticks| &ticks[rows])
    }

    /// Whether `values`, the trimmed `rows`, need no treatment of gaps.
    fn needs_no_mending(&self, place: &Place, rows: Range<usize>, values: &[f64]) -> bool {
        let adjoin = self.rows_adjoin
            || self.ticks(rows).is_none_or(|ticks| self.calendar(place).unbroken(ticks));
        adjoin && (self.flags_any_hole() || !series::has_missing(values))
    }

    /// Whether a NaN inside a series can stay, to be found when its tile is summed.
    fn flags_any_hole(&self) -> bool {
        self.layout.gaps == Gaps::Flag
            && matches!(
                self.layout.schedule,
                Schedule::Regular | Schedule::Weekdays | Schedule::Rows
            )
    }

    fn is_untransformed(&self) -> bool {
        self.layout.order.is_none() && self.layout.steps.is_empty()
    }

    fn needs_only_trimming(&self) -> bool {
        self.is_untransformed() && self.rows_adjoin && self.flags_any_hole()
    }

    /// The series in place, if it is contiguous float64 that needs only trimming.
    #[inline]
    pub fn borrow(&self, index: usize) -> Option<&'a [f64]> {
        if !self.is_untransformed() {
            return None;
        }
        let place = self.place(index);
        let values = &place.block.contiguous(place.series)?[place.rows.clone()];
        let span = series::observed_span(values);
        let coming = index + SERIES_AHEAD;
        if (span.len() < values.len() || place.block.count() == 1) && coming < self.count() {
            // A ragged panel is not read in one sweep, so the processor does not look ahead. Its
            // series' ends are wanted first, and are likely to be padded as these are.
            let next = self.place(coming);
            let next = next.block.contiguous(next.series).map_or(&[][..], |all| &all[next.rows]);
            let reach = |padded: bool| next.len().div_ceil(2).min(if padded { 1024 } else { 1 });
            let (head, tail) = (reach(span.start > 0), reach(span.end < values.len()));
            prefetch(&next[..head]);
            prefetch(&next[next.len() - tail..]);
        }
        let rows = place.rows.start + span.start..place.rows.start + span.end;
        self.needs_no_mending(&place, rows, &values[span.clone()]).then(|| &values[span])
    }

    /// The first of these series in place, if they are float64 with time in rows and need not even
    /// trimming.
    pub fn side_by_side(&self, indices: Range<usize>) -> Option<ArrayView2<'a, f64>> {
        if !self.needs_only_trimming() || indices.len() < 2 {
            return None;
        }
        let place = self.place(indices.start);
        let count = self.run_length(indices.start, indices.len());
        let series = place.block.side_by_side(place.series..place.series + count)?;
        let complete = |time: usize| !series::has_missing(time_row(series, time));
        (series.ncols() >= 2 && complete(0) && complete(series.ncols() - 1)).then_some(series)
    }

    /// The tick of a value in a series that needs only trimming, without reading the series.
    pub fn tick_in_place(&self, index: usize, position: usize) -> Option<i64> {
        if !self.needs_only_trimming() {
            return None;
        }
        let place = self.place(index);
        let first = place.block.first_observed(place.series, place.rows.clone())?;
        let offset = first.checked_add(position).filter(|&offset| offset < place.rows.len())?;
        Some(self.ticks(place.rows).map_or(offset as i64, |ticks| ticks[offset]))
    }

    /// Reads one series, with its ticks if `dated`.
    pub fn read(&self, index: usize, dated: bool, into: &mut Series) {
        self.read_many(index, dated, std::slice::from_mut(into));
    }

    /// Reads the series from `first` on. Where time is in rows, neighbours share cache lines, so
    /// they are read together.
    pub fn read_many(&self, first: usize, dated: bool, into: &mut [Series]) {
        self.fill(first, into);
        for (offset, series) in into.iter_mut().enumerate() {
            self.clean(&self.place(first + offset), dated, series);
        }
    }

    /// Reads every row of the series from `first` on, with its tick, and does nothing to them.
    pub fn read_rows(&self, first: usize, into: &mut [Series]) {
        self.fill(first, into);
        for (offset, series) in into.iter_mut().enumerate() {
            series.ticks.clear();
            match self.ticks(self.place(first + offset).rows) {
                Some(ticks) => memory::append(&mut series.ticks, ticks),
                None => memory::extend(&mut series.ticks, 0..series.values.len() as i64),
            }
        }
    }

    #[inline]
    fn fill(&self, first: usize, into: &mut [Series]) {
        // Blocks that share offsets take turns, as neighbouring units may share cache lines.
        let turns = if self.layout.offsets.is_some() { self.layout.blocks.len() } else { 1 };
        for mut done in 0..turns.min(into.len()) {
            while done < into.len() {
                let place = self.place(first + done);
                let run = self.run_length(first + done, into.len() - done);
                let order = self.layout.order.as_ref().map(|order| &order[place.rows.clone()]);
                place.block.fill(place.series, place.rows, order, &mut into[done..done + run]);
                done += run * turns;
            }
        }
    }

    /// How many series from `first` on, up to `most`, lie side by side in one block.
    fn run_length(&self, first: usize, most: usize) -> usize {
        let place = self.place(first);
        let most = most.min(place.block.count() - place.series);
        let Some(select) = &self.layout.select else { return most };
        (0..most).take_while(|&next| select[first + next] as usize == place.stored + next).count()
    }

    /// The part of a series' rows that its `Between` steps keep, with the earlier values that a
    /// difference needs. It is cut out before any gap is treated, so that the rest has no say.
    fn wanted(&self, place: &Place, values: &[f64]) -> Range<usize> {
        let ticks = self.ticks(place.rows.clone());
        let rows_before = |tick: i128| match ticks {
            Some(ticks) => ticks.partition_point(|&own| i128::from(own) < tick),
            None => tick.clamp(0, values.len() as i128) as usize,
        };
        let (mut start, mut end, mut reach) = (0, values.len(), 0_usize);
        for step in &self.layout.steps {
            match step {
                Step::Log(_) | Step::Mend(_) => {}
                Step::Fracdiff(_) => reach = usize::MAX,
                Step::Diff(times, lag) => {
                    let more = times.get(place.stored).saturating_mul(lag.get(place.stored));
                    reach = reach.saturating_add(more as usize);
                }
                &Step::Between(first, last) => {
                    let inside = rows_before(first.into());
                    let earlier = (0..inside).rev().filter(|&row| !values[row].is_nan());
                    start = start.max(earlier.take(reach).last().unwrap_or(inside));
                    end = end.min(rows_before(i128::from(last) + 1));
                }
            }
        }
        start.min(end)..end
    }

    fn clean(&self, place: &Place, dated: bool, series: &mut Series) {
        series.ticks.clear();
        (series.closed_weekdays, series.skipped) = (0, 0);
        let cut = self.layout.steps.iter().any(|step| matches!(step, Step::Between(..)));
        let wanted = if cut { self.wanted(place, &series.values) } else { 0..series.values.len() };
        let span = series::observed_span(&series.values[wanted.clone()]);
        let span = wanted.start + span.start..wanted.start + span.end;
        series.keep(span.clone());
        let rows = place.rows.start + span.start..place.rows.start + span.end;
        let whole = self.needs_no_mending(place, rows.clone(), &series.values);
        if dated || cut || !whole {
            match self.ticks(rows) {
                Some(ticks) => memory::append(&mut series.ticks, ticks),
                None => memory::extend(&mut series.ticks, span.start as i64..span.end as i64),
            }
        }
        if !whole {
            self.calendar(place).mend(series);
        }
        // After a gap a fractional difference is missing to the end, and must still show that.
        let mut trim = true;
        for step in &self.layout.steps {
            match step {
                Step::Log(chosen) if chosen.get(place.stored) == 0 => {}
                Step::Log(_) => series.log(),
                Step::Mend(period) => series.mend_spikes(period.get(place.stored) as usize),
                Step::Fracdiff(d) => {
                    series.fracdiff(d.get(place.stored));
                    trim = false;
                }
                Step::Diff(times, lag) => {
                    series.diff(times.get(place.stored) as usize, lag.get(place.stored) as usize);
                }
                Step::Between(first, last) => series.between(*first, *last, trim),
            }
        }
        if dated {
            series.closed_weekdays = self.calendar(place).closed_weekdays(series);
        }
    }
}

#[cfg(test)]
mod tests;
