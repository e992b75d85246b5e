//! Bringing entries of equal length and option together, so that ragged panels fill the lanes too.

use std::collections::BTreeMap;

use ndarray::{ArrayView2, s};

use super::loading::expect_sequel;
use super::tiles::{Job, Runners};
use super::{Blocks, Entry, Item, LONGEST_WIDE, Sink};
use crate::memory;
use crate::panel::Status;
use crate::simd::Lane;

/// How many values a thread copies of entries that wait for others like them.
const MOST_COPIED: usize = 1 << 20;
/// How many kinds of entry wait at once, where they lie or as copies.
const MOST_WAITING: usize = 1 << 13;
/// Entries with more values in all their series go one at a time.
const LARGEST_WIDE: usize = 16 * LONGEST_WIDE;

/// What the entries of a tile share.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    length: usize,
    option: i64,
}

/// Copies of entries with one key, too few yet for a tile.
#[derive(Default)]
struct Copies {
    end_to_end: Entry,
    owners: Vec<usize>,
}

impl Copies {
    fn items(&self) -> impl Iterator<Item = Item<'_>> {
        let (Entry { values, roundings }, count) = (&self.end_to_end, self.owners.len().max(1));
        let values = values.chunks_exact((values.len() / count).max(1));
        let parts = values.zip(roundings.chunks_exact((roundings.len() / count).max(1)));
        let owned = self.owners.iter().zip(parts);
        owned.map(|(&index, (values, roundings))| Item { index, values, roundings })
    }
}

/// Up to a tile's worth of entries with one key.
struct Group<'a, L: Lane> {
    items: L::Each<Item<'a>>,
    count: usize,
}

impl<'a, L: Lane> Group<'a, L> {
    fn of(items: impl IntoIterator<Item = Item<'a>>) -> Self {
        let mut group = Self { items: L::each(|_| Item::plain(0, &[])), count: 0 };
        items.into_iter().for_each(|item| group.push(item));
        group
    }

    fn push(&mut self, item: Item<'a>) {
        self.items[self.count] = item;
        self.count += 1;
    }

    fn drain(&mut self) -> &[Item<'a>] {
        &self.items.as_ref()[..std::mem::take(&mut self.count)]
    }
}

/// One thread's sink. Entries that wait are kept by their key.
pub(super) struct Grouper<'a, W: Lane, M: Lane, N: Lane> {
    runners: Runners<'a, W, M, N>,
    /// The length of the feed's fixed series, and the status of the first that is not all numbers.
    beside: Option<(usize, Option<Status>)>,
    longest_wide: usize,
    borrowed: BTreeMap<Key, Group<'a, W>>,
    copied: BTreeMap<Key, Copies>,
    reserved: usize,
}

impl<'a, W: Lane, M: Lane, N: Lane> Grouper<'a, W, M, N> {
    pub fn run(runners: Runners<'a, W, M, N>, blocks: Blocks) {
        let Job { feed, keep_level, .. } = runners.job;
        let is_fault = |status: &Status| matches!(status, Status::Gap | Status::NotFinite);
        // A lone entry has none to wait for.
        let longest_wide =
            if feed.count() < 2 { 0 } else { LONGEST_WIDE.min(LARGEST_WIDE / feed.inputs()) };
        let mut sink = Self {
            runners,
            beside: feed.beside().map(|fixed| (fixed.length(), fixed.statuses().find(is_fault))),
            longest_wide,
            borrowed: BTreeMap::new(),
            copied: BTreeMap::new(),
            reserved: 0,
        };
        let mut reader = feed.reader(keep_level);
        blocks.for_each(|block| reader(block, &mut sink));
        sink.run_copies();
        sink.run_borrowed();
    }

    /// Runs neighbours with one key where they lie, and hands the others to `wait`.
    fn group<'i>(
        &mut self,
        items: &mut dyn Iterator<Item = Item<'i>>,
        wait: fn(&mut Self, Key, Item<'i>),
    ) {
        let (mut group, mut current) = (Group::<W>::of([]), Key::default());
        for item in items {
            let key =
                Key { length: item.length(), option: self.runners.job.feed.option(item.index) };
            if let Some(status) = self.untestable(&item, key.length) {
                self.refuse(item.index, status);
            } else if key.length > self.longest_wide {
                if !(self.runners.job.stopped)() {
                    self.runners.run(&[item], key.option);
                }
            } else {
                if current != key {
                    group.drain().iter().for_each(|&item| wait(self, current, item));
                    current = key;
                }
                group.push(item);
                if group.count == W::LANES {
                    let tile = group.drain();
                    expect_sequel(tile);
                    self.runners.run(tile, key.option);
                }
            }
        }
        group.drain().iter().for_each(|&item| wait(self, current, item));
    }

    /// The status of an entry that no tile can hold.
    #[inline(always)]
    fn untestable(&self, item: &Item, length: usize) -> Option<Status> {
        match self.beside {
            Some((fixed, _)) if fixed != length => Some(Status::TooShort),
            Some((_, Some(fault))) if item.status() == Status::Ok => Some(fault),
            Some((_, Some(_))) => Some(item.status()),
            _ => (length < 2).then(|| item.status()),
        }
    }

    fn wait_in_place(&mut self, key: Key, item: Item<'a>) {
        if self.borrowed.len() > MOST_WAITING {
            self.run_borrowed();
        }
        let group = self.borrowed.entry(key).or_insert_with(|| Group::of([]));
        group.push(item);
        if group.count == W::LANES {
            self.runners.run(group.drain(), key.option);
        }
    }

    fn wait_as_copy(&mut self, key: Key, item: Item) {
        if self.reserved > MOST_COPIED || self.copied.len() > MOST_WAITING {
            self.run_copies();
        }
        let copies = self.copied.entry(key).or_insert_with(|| {
            let (mut copies, room) = (Copies::default(), (W::LANES - 1) * item.values.len());
            memory::reserve(&mut copies.end_to_end.values, room);
            self.reserved += room;
            copies
        });
        if copies.owners.len() + 1 < W::LANES {
            memory::append(&mut copies.end_to_end.values, item.values);
            memory::append(&mut copies.end_to_end.roundings, item.roundings);
            memory::push(&mut copies.owners, item.index);
        } else {
            self.runners.run(Group::<W>::of(copies.items().chain([item])).drain(), key.option);
            copies.end_to_end.values.clear();
            copies.end_to_end.roundings.clear();
            copies.owners.clear();
        }
    }

    fn run_borrowed(&mut self) {
        let (waiting, stopped) = (std::mem::take(&mut self.borrowed), self.runners.job.stopped);
        for (key, mut group) in waiting.into_iter().take_while(|_| !stopped()) {
            self.runners.run(group.drain(), key.option);
        }
    }

    fn run_copies(&mut self) {
        self.reserved = 0;
        let (waiting, stopped) = (std::mem::take(&mut self.copied), self.runners.job.stopped);
        for (key, copies) in waiting.into_iter().take_while(|_| !stopped()) {
            self.runners.run(Group::<W>::of(copies.items()).drain(), key.option);
        }
    }
}

impl<'a, W: Lane, M: Lane, N: Lane> Sink<'a> for Grouper<'a, W, M, N> {
    fn width(&self) -> usize {
        W::LANES
    }

    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        self.group(items, Self::wait_as_copy);
    }

    fn take_lasting(&mut self, items: &mut dyn Iterator<Item = Item<'a>>) {
        self.group(items, Self::wait_in_place);
    }

    fn offer_side_by_side(&mut self, first: usize, series: ArrayView2<f64>) -> usize {
        if self.beside.is_some() || series.ncols() > self.longest_wide {
            return 0;
        }
        let feed = self.runners.job.feed;
        let option = feed.option(first);
        let alike = (first..first + series.nrows()).take_while(|&i| feed.option(i) == option);
        let taken = alike.count() / W::LANES * W::LANES;
        if taken > 0 {
            self.runners.run_side_by_side(first, series.slice(s![..taken, ..]), option);
        }
        taken
    }

    fn refuse(&mut self, index: usize, status: Status) {
        self.runners.job.refuse(index, status);
    }
}
