//! Groups of a panel's series as a feed, each on the dates that its members have in common.

use std::collections::HashMap;

use crate::driver::{Feed, Reader, generated};
use crate::memory;
use crate::panel::{Panel, Series};

/// How many values a thread keeps of the series that it has read.
const MOST_CACHED: usize = 1 << 20;

pub struct Groups<'a, 'p> {
    pub panel: &'a Panel<'p>,
    /// The series of each group, end to end.
    pub members: &'a [u32],
    /// The series in a group: one or more.
    pub size: usize,
}

impl Feed for Groups<'_, '_> {
    fn count(&self) -> usize {
        self.members.len() / self.size
    }

    fn mean_length(&self) -> usize {
        self.panel.mean_rows()
    }

    fn members(&self) -> usize {
        self.size
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let (mut places, mut cache, mut cached) = (HashMap::new(), Vec::new(), 0);
        let mut aligner = Aligner::default();
        generated(self.size, move |index, entry| {
            if cached > MOST_CACHED {
                places.clear();
                cache.clear();
                cached = 0;
            }
            aligner.members.clear();
            let members = &self.members[index * self.size..][..self.size];
            for (&member, rounding) in members.iter().zip(&mut entry.roundings) {
                memory::reserve_entry(&mut places);
                let place = *places.entry(member).or_insert_with(|| {
                    let mut series = Series::default();
                    self.panel.read(member as usize, true, &mut series);
                    if keep_level {
                        series.restore_offset();
                    }
                    cached += series.values.len() + 16;
                    memory::push(&mut cache, series);
                    cache.len() - 1
                });
                *rounding = cache[place].rounding;
                memory::push(&mut aligner.members, place);
            }
            aligner.align(&cache, &mut entry.values);
            Ok(())
        })
    }
}

#[derive(Default)]
struct Aligner {
    /// The group, as places among the series that were read.
    members: Vec<usize>,
    /// Each member's next row.
    rows: Vec<usize>,
}

impl Aligner {
    /// Writes the members' values on their common dates, end to end. A gap in any stays a gap.
    fn align(&mut self, cache: &[Series], values: &mut Vec<f64>) {
        let group = || self.members.iter().map(|&place| &cache[place]);
        let (size, first) = (self.members.len(), &cache[self.members[0]]);
        if group().skip(1).all(|series| series.ticks == first.ticks) {
            return group().for_each(|series| memory::append(values, &series.values));
        }
        // Each member writes to a stretch of its own, and those are closed up afterwards.
        let room = group().map(|series| series.ticks.len()).min().unwrap_or(0);
        memory::resize(values, size * room, 0.0);
        let (rows, mut common) = (memory::sized(&mut self.rows, size), 0);
        rows.fill(0);
        'dates: while let Some(&date) = first.ticks.get(rows[0]) {
            let mut run = usize::MAX;
            for (member, series) in group().enumerate().skip(1) {
                rows[member] += earlier(&series.ticks[rows[member]..], date);
                let (own, theirs) = (&first.ticks[rows[0]..], &series.ticks[rows[member]..]);
                let Some(&next) = theirs.first() else { break 'dates };
                if next != date {
                    rows[0] += earlier(own, next);
                    continue 'dates;
                }
                run = own.iter().zip(theirs).take(run).take_while(|(a, b)| a == b).count();
            }
            for (member, (series, row)) in group().zip(&mut *rows).enumerate() {
                values[member * room + common..][..run]
                    .copy_from_slice(&series.values[*row..][..run]);
                *row += run;
            }
            common += run;
        }
        let complete = |&row: &usize| (0..size).all(|member| !values[member * room + row].is_nan());
        let start = (0..common).find(complete).unwrap_or(common);
        let length = (start..common).rfind(complete).map_or(0, |last| last + 1 - start);
        for member in 0..size {
            let from = member * room + start;
            values.copy_within(from..from + length, member * length);
        }
        values.truncate(size * length);
    }
}

/// How many of `ticks` come before `date`. They are mostly few.
fn earlier(ticks: &[i64], date: i64) -> usize {
    ticks.iter().take_while(|&&tick| tick < date).count()
}
