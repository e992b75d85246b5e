//! Groups of a panel's series as a feed, each on the dates that its members have in common.

use std::collections::HashMap;

use super::Cuts;
use crate::driver::{
    AllPairs, Column, Control, Entry, Feed, Item, Reader, Stopped, generated, share,
};
use crate::memory;
use crate::panel::{Panel, Rounding, Series, Status};

/// How many values a thread keeps of the series that it has read.
const MOST_CACHED: usize = 1 << 20;

pub struct Groups<'a, 'p> {
    pub panel: &'a Panel<'p>,
    /// The series of each group, end to end.
    pub members: &'a [u32],
    /// The series in a group: one or more.
    pub size: usize,
    /// A group with fewer common dates than this is too short.
    pub fewest: usize,
    /// So is one with fewer than this, if each of its series has more.
    pub sliver: usize,
    /// A series that follows each group's own, such as the weights of the dates.
    pub dated: Option<&'a Series>,
}

impl<'a, 'p> Groups<'a, 'p> {
    pub fn new(panel: &'a Panel<'p>, members: &'a [u32], size: usize) -> Self {
        Self { panel, members, size, fewest: 0, sliver: 0, dated: None }
    }

    /// For each group and then each of `ticks`, its common dates up to that one.
    pub fn rows_until(&self, ticks: &[i64], control: &mut Control) -> Result<Vec<i64>, Stopped> {
        let rows = Column::new(self.count().saturating_mul(ticks.len()));
        share(self.count(), self.mean_length() + ticks.len(), control, &|blocks, _| {
            let mut reading = Reading::new(self, false);
            for group in blocks.flatten() {
                let own = reading.ticks(group);
                for (place, tick) in (group * ticks.len()..).zip(ticks) {
                    rows.set_integer(place, own.partition_point(|date| date <= tick) as i64);
                }
            }
        })?;
        Ok(rows.into_integers())
    }

    /// Hands over each group with its ticks, in order.
    pub fn in_order(
        &self,
        control: &mut Control,
        take: &mut (dyn FnMut(Item, &[i64]) + Send),
    ) -> Result<(), Stopped> {
        let take = std::sync::Mutex::new(take);
        let alone = &mut Control { threads: Some(1), poll: control.poll };
        share(self.count(), self.mean_length().max(1), alone, &|blocks, _| {
            let (Ok(mut take), mut reading) = (take.lock(), Reading::new(self, true)) else {
                return;
            };
            for group in blocks.flatten() {
                let ticks = memory::copy(reading.ticks(group));
                take(reading.hold(group).item(group), &ticks);
            }
        })
    }

    /// How many common dates each group has.
    pub fn lengths(&self, control: &mut Control) -> Result<Vec<i64>, Stopped> {
        let lengths = Column::new(self.count());
        share(self.count(), self.mean_length().max(1), control, &|blocks, _| {
            let mut reading = Reading::new(self, false);
            for group in blocks.flatten() {
                lengths.set_integer(group, reading.ticks(group).len() as i64);
            }
        })?;
        Ok(lengths.into_integers())
    }

    /// The tick at each position among each group's common dates; the least integer for none.
    pub fn ticks_at(
        &self,
        groups: &[i64],
        positions: &[i64],
        control: &mut Control,
    ) -> Result<Vec<i64>, Stopped> {
        let ticks = Column::new(groups.len());
        share(groups.len(), self.mean_length().max(1), control, &|blocks, _| {
            let mut reading = Reading::new(self, false);
            for index in blocks.flatten() {
                let group = Some(groups[index] as usize).filter(|&group| group < self.count());
                let tick =
                    group.and_then(|group| reading.ticks(group).get(positions[index] as usize));
                ticks.set_integer(index, tick.copied().unwrap_or(i64::MIN));
            }
        })?;
        Ok(ticks.into_integers())
    }
}

impl Feed for Groups<'_, '_> {
    fn count(&self) -> usize {
        self.members.len() / self.size
    }

    fn mean_length(&self) -> usize {
        self.panel.mean_rows()
    }

    fn members(&self) -> usize {
        self.size + usize::from(self.dated.is_some())
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let mut reading = Reading::new(self, keep_level);
        generated(self.members(), move |index, entry| reading.read(index, entry))
    }

    fn all_pairs(&self) -> Option<&dyn AllPairs> {
        let series = self.panel.count();
        let has_all_partners = |(y, pairs): (usize, &[[u32; 2]])| {
            let expected = |place: usize| [y as u32, (place + usize::from(place >= y)) as u32];
            pairs.iter().enumerate().all(|(place, &pair)| pair == expected(place))
        };
        let all = self.members() == 2
            && series > 1
            && series.checked_mul(series - 1) == Some(self.count())
            && self.members.as_chunks().0.chunks(series - 1).enumerate().all(has_all_partners);
        all.then_some(self)
    }
}

impl AllPairs for Groups<'_, '_> {
    fn series(&self) -> usize {
        self.panel.count()
    }

    fn fewest(&self) -> usize {
        self.fewest
    }

    fn read(&self, first: usize, keep_level: bool, into: &mut [Series]) {
        self.panel.read_many(first, true, into);
        if keep_level {
            into.iter_mut().for_each(Series::restore_offset);
        }
    }
}

/// Rolling windows of each group's common dates.
pub struct GroupWindows<'a, 'p> {
    pub groups: Groups<'a, 'p>,
    pub cuts: Cuts<'a>,
}

impl Feed for GroupWindows<'_, '_> {
    fn count(&self) -> usize {
        self.cuts.count()
    }

    fn mean_length(&self) -> usize {
        self.cuts.length
    }

    fn members(&self) -> usize {
        self.groups.members()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let mut reading = Reading::new(&self.groups, keep_level);
        generated(self.members(), move |index, entry| {
            let owner = self.cuts.owner(index);
            let whole = reading.hold(owner).item(index);
            let rows = self.cuts.rows(index, whole.length()).ok_or(Status::TooShort)?;
            for (values, _) in whole.series() {
                memory::append(&mut entry.values, &values[rows.clone()]);
            }
            entry.roundings.copy_from_slice(whole.roundings);
            Ok(())
        })
    }
}

/// One thread's reading of groups. It keeps the series that it has read.
struct Reading<'a, 'p> {
    groups: &'a Groups<'a, 'p>,
    keep_level: bool,
    /// Where each of the panel's series is in the cache.
    places: HashMap<u32, usize>,
    cache: Vec<Series>,
    cached: usize,
    aligner: Aligner,
    held: Option<(usize, Entry)>,
}

impl<'a, 'p> Reading<'a, 'p> {
    fn new(groups: &'a Groups<'a, 'p>, keep_level: bool) -> Self {
        let (places, cache, aligner) = Default::default();
        Self { groups, keep_level, places, cache, cached: 0, aligner, held: None }
    }

    /// Into an entry that has no values yet. One that is too short is left with none.
    fn read(&mut self, group: usize, entry: &mut Entry) -> Result<(), Status> {
        let &Groups { panel, members, size, fewest, sliver, dated } = self.groups;
        if self.cached > MOST_CACHED || self.cache.is_empty() {
            self.places.clear();
            self.cache.clear();
            self.cache.extend(dated.map(|series| Series {
                values: memory::copy(&series.values),
                ticks: memory::copy(&series.ticks),
                ..Series::default()
            }));
            self.cached = 0;
        }
        self.aligner.members.clear();
        for (&member, rounding) in members[group * size..][..size].iter().zip(&mut entry.roundings)
        {
            memory::reserve_entry(&mut self.places);
            let place = *self.places.entry(member).or_insert_with(|| {
                let mut series = Series::default();
                panel.read(member as usize, true, &mut series);
                if self.keep_level {
                    series.restore_offset();
                }
                self.cached += series.values.len() + 16;
                memory::push(&mut self.cache, series);
                self.cache.len() - 1
            });
            *rounding = Rounding { offset: self.cache[place].offset, ..self.cache[place].rounding };
            memory::push(&mut self.aligner.members, place);
        }
        self.aligner.members.extend(dated.map(|_| 0));
        self.aligner.align(&self.cache, &mut entry.values);
        let length = entry.values.len() / self.groups.members();
        let is_cut = |&place: &usize| self.cache[place].values.len() > length;
        if length < fewest || (length < sliver && self.aligner.members.iter().all(is_cut)) {
            entry.values.clear();
            return Err(Status::TooShort);
        }
        Ok(())
    }

    /// A group, which is read again only if another was asked for in between.
    fn hold(&mut self, group: usize) -> &Entry {
        let (last, mut entry) = self.held.take().unwrap_or((usize::MAX, Entry::default()));
        if last != group {
            entry.values.clear();
            memory::resize(&mut entry.roundings, self.groups.members(), Rounding::PLAIN);
            self.read(group, &mut entry).ok();
        }
        &self.held.insert((group, entry)).1
    }

    fn ticks(&mut self, group: usize) -> &[i64] {
        let length = self.hold(group).item(group).length();
        let own = &self.cache[self.aligner.members[0]].ticks;
        &self.aligner.first_date.map_or(&own[..], |first| &self.aligner.ticks[first..])[..length]
    }
}

#[derive(Default)]
struct Aligner {
    /// The group, as places among the series that were read.
    members: Vec<usize>,
    /// Each member's next row.
    rows: Vec<usize>,
    /// The common dates, and the first at which no member is missing: none if all dates are common.
    ticks: Vec<i64>,
    first_date: Option<usize>,
}

impl Aligner {
    /// Writes the members' values on their common dates, end to end. A gap in any stays a gap.
    fn align(&mut self, cache: &[Series], values: &mut Vec<f64>) {
        let group = || self.members.iter().map(|&place| &cache[place]);
        let (size, first) = (self.members.len(), &cache[self.members[0]]);
        self.ticks.clear();
        self.first_date = None;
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
            memory::append(&mut self.ticks, &first.ticks[rows[0]..][..run]);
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
        self.first_date = Some(start);
    }
}

/// How many of `ticks` come before `date`. They are mostly few.
fn earlier(ticks: &[i64], date: i64) -> usize {
    ticks.iter().take_while(|&&tick| tick < date).count()
}
