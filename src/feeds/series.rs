//! A panel's own series as a feed, and a survey of them.

use std::ops::Range;

use crate::driver::{Column, Control, Feed, Item, LONGEST_WIDE, Reader, Stopped, share};
use crate::memory::sized;
use crate::panel::{Panel, Series, Status, Summary};

/// Reads a block of series together, or one by one if they are long, and hands them to `take`
/// with the index of the first.
pub fn read_block(
    panel: &Panel,
    block: Range<usize>,
    dated: bool,
    buffers: &mut Vec<Series>,
    mut take: impl FnMut(usize, &mut [Series]),
) {
    let together = if panel.mean_rows() > LONGEST_WIDE { 1 } else { block.len().max(1) };
    for first in block.clone().step_by(together) {
        let series = sized(buffers, together.min(block.end - first));
        panel.read_many(first, dated, series);
        take(first, series);
    }
}

impl Feed for Panel<'_> {
    fn count(&self) -> usize {
        self.count()
    }

    fn mean_length(&self) -> usize {
        self.mean_rows()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let mut buffers = Vec::new();
        Box::new(move |mut block, sink| {
            // Series are used in place for as long as they allow it.
            sink.take_lasting(&mut std::iter::from_fn(|| {
                let values = self.borrow(block.clone().next()?)?;
                Some(Item::plain(block.next()?, values))
            }));
            if let Some(series) = self.side_by_side(block.clone()) {
                block.start += sink.offer_side_by_side(block.start, series);
            }
            read_block(self, block, false, &mut buffers, |first, series| {
                if keep_level {
                    series.iter_mut().for_each(Series::restore_offset);
                }
                sink.take(
                    &mut (first..).zip(&*series).map(|(index, series)| Item::of(index, series)),
                );
            });
        })
    }
}

/// Shows `visit` each series, with its index and its ticks, in threads.
fn each_dated(
    panel: &Panel,
    control: &mut Control,
    visit: &(dyn Fn(usize, &Series) + Sync),
) -> Result<(), Stopped> {
    share(panel.count(), panel.mean_rows(), control, &|blocks, _| {
        let mut buffers = Vec::new();
        for block in blocks {
            read_block(panel, block, true, &mut buffers, |first, series| {
                (first..).zip(&*series).for_each(|(index, series)| visit(index, series));
            });
        }
    })
}

/// The first and the last tick, or the least integer.
fn end_ticks(series: &Series) -> [i64; 2] {
    [series.ticks.first(), series.ticks.last()].map(|end| end.copied().unwrap_or(i64::MIN))
}

/// Each series' length, status, first and last tick, and closed weekdays.
pub fn survey(panel: &Panel, control: &mut Control) -> Result<[Vec<i64>; 5], Stopped> {
    let columns: [Column; 5] = std::array::from_fn(|_| Column::new(panel.count()));
    each_dated(panel, control, &|index, series| {
        let status = Status::of(&series.values, series.rounding);
        let [first, last] = end_ticks(series);
        let facts =
            [series.values.len() as i64, status as i64, first, last, series.closed_weekdays];
        columns.iter().zip(facts).for_each(|(column, fact)| column.set_integer(index, fact));
    })?;
    Ok(columns.map(Column::into_integers))
}

/// Each series' counts of values and of gaps, and its first and last tick; and then its mean,
/// spread, least and greatest.
type Summaries = ([Vec<i64>; 4], [Vec<f64>; 4]);

pub fn summaries(panel: &Panel, control: &mut Control) -> Result<Summaries, Stopped> {
    let columns = || std::array::from_fn(|_| Column::new(panel.count()));
    let (integers, floats): ([Column; 4], [Column; 4]) = (columns(), columns());
    each_dated(panel, control, &|index, series| {
        let Summary { count, mean, spread, least, greatest } = Summary::of(series);
        let [first, last] = end_ticks(series);
        let facts = [count as i64, (series.values.len() - count) as i64, first, last];
        integers.iter().zip(facts).for_each(|(column, fact)| column.set_integer(index, fact));
        let facts = [mean, spread, least, greatest];
        floats.iter().zip(facts).for_each(|(column, fact)| column.set(index, fact));
    })?;
    Ok((integers.map(Column::into_integers), floats.map(Column::into_floats)))
}

impl Panel<'_> {
    /// The missing points that are passed over in each series.
    pub fn skipped(&self, control: &mut Control) -> Result<Vec<i64>, Stopped> {
        let counts = Column::new(self.count());
        share(self.count(), self.mean_rows(), control, &|blocks, _| {
            let mut buffers = Vec::new();
            for mut block in blocks {
                while !block.is_empty() && self.borrow(block.start).is_some() {
                    counts.set_integer(block.start, 0);
                    block.start += 1;
                }
                read_block(self, block, false, &mut buffers, |first, series| {
                    for (index, series) in (first..).zip(&*series) {
                        counts.set_integer(index, series.skipped);
                    }
                });
            }
        })?;
        Ok(counts.into_integers())
    }
}

/// The tick at each of `positions` in the corresponding one of `series`, or the least integer.
pub fn ticks_at(
    panel: &Panel,
    series: &[i64],
    positions: &[i64],
    control: &mut Control,
) -> Result<Vec<i64>, Stopped> {
    let ticks = Column::new(series.len());
    share(series.len(), 64, control, &|blocks, _| {
        let (mut buffer, mut buffered) = (Series::default(), None);
        for entry in blocks.flatten() {
            let (index, position) = (series[entry] as usize, positions[entry] as usize);
            let tick = (index < panel.count()).then(|| {
                // A path asks for every date of a series, which is quicker to read once.
                let alone =
                    series.get(entry + 1) != Some(&series[entry]) && buffered != Some(index);
                if alone && let Some(tick) = panel.tick_in_place(index, position) {
                    return Some(tick);
                }
                if buffered.replace(index) != Some(index) {
                    panel.read(index, true, &mut buffer);
                }
                buffer.ticks.get(position).copied()
            });
            ticks.set_integer(entry, tick.flatten().unwrap_or(i64::MIN));
        }
    })?;
    Ok(ticks.into_integers())
}
