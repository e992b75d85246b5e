//! Bringing entries of equal length and option together, so that ragged panels fill the lanes too.

use std::cmp::Reverse;
use std::mem::take;
use std::ops::Range;

use foldhash::HashMap;
use ndarray::{ArrayView2, s};

use super::loading::{expect_items, expect_sequel};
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

/// With fewer entries, a tile that one thread holds back could leave another with nothing to do.
const FEWEST_HELD_BACK: usize = 1 << 10;

/// What the entries of a tile share.
#[derive(Clone, Copy, Default, Hash, PartialEq, Eq, PartialOrd, Ord)]
struct Key {
    option: i64,
    length: usize,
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

/// Up to a tile's worth of entries.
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

    fn items(&self) -> &[Item<'a>] {
        &self.items.as_ref()[..self.count]
    }

    fn drain(&mut self) -> &[Item<'a>] {
        &self.items.as_ref()[..take(&mut self.count)]
    }
}

/// One thread's sink. Entries that wait are kept by their key.
pub(super) struct Grouper<'a, W: Lane, M: Lane, N: Lane> {
    runners: Runners<'a, W, M, N>,
    /// The length of the feed's fixed series, and the status of the first that is not all numbers.
    beside: Option<(usize, Option<Status>)>,
    longest_wide: usize,
    /// Each key's part of `waiting`, which has room to be a whole tile.
    borrowed: HashMap<Key, Range<usize>>,
    waiting: Vec<Item<'a>>,
    /// A whole tile and its option, held back until it is known what to fetch while it runs.
    held: (Group<'a, W>, i64),
    copied: HashMap<Key, Copies>,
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
            borrowed: HashMap::default(),
            waiting: Vec::new(),
            held: (Group::of([]), 0),
            copied: HashMap::default(),
            reserved: 0,
        };
        let mut reader = feed.reader(keep_level);
        blocks.for_each(|block| reader(block, &mut sink));
        sink.run_copies();
        sink.run_borrowed();
    }

    /// Hands neighbours with one key to `run` by the tile, and the others to `wait`.
    fn group<'i>(
        &mut self,
        items: &mut dyn Iterator<Item = Item<'i>>,
        run: fn(&mut Self, &[Item<'i>], i64),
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
                    run(self, group.drain(), key.option);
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

    fn run_at_once(&mut self, tile: &[Item], option: i64) {
        expect_sequel(tile);
        self.runners.run(tile, option);
    }

    fn run_in_place(&mut self, tile: &[Item<'a>], option: i64) {
        if expect_sequel(tile) || self.runners.job.feed.count() < FEWEST_HELD_BACK {
            return self.runners.run(tile, option);
        }
        expect_items(tile);
        self.runners.run(self.held.0.drain(), self.held.1);
        tile.iter().for_each(|&item| self.held.0.push(item));
        self.held.1 = option;
    }

    fn wait_in_place(&mut self, key: Key, item: Item<'a>) {
        if self.borrowed.len() > MOST_WAITING {
            self.run_borrowed();
        }
        let own = self.borrowed.entry(key).or_insert_with(|| {
            let start = self.waiting.len();
            memory::resize(&mut self.waiting, start + W::LANES, item);
            start..start
        });
        self.waiting[own.end] = item;
        own.end += 1;
        if own.len() == W::LANES {
            own.end = own.start;
            let tile = W::each(|lane| self.waiting[own.start + lane]);
            self.run_in_place(tile.as_ref(), key.option);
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
        self.runners.run(self.held.0.drain(), self.held.1);
        let (keys, waiting) = (take(&mut self.borrowed), take(&mut self.waiting));
        let groups = keys.into_iter().map(|(key, own)| (key, &waiting[own]));
        self.run_left_over(memory::collect(groups));
    }

    fn run_copies(&mut self) {
        self.reserved = 0;
        let copied = take(&mut self.copied);
        let items = memory::collect(copied.values().map(|copies| Group::<W>::of(copies.items())));
        let groups = copied.keys().zip(&items).map(|(&key, own)| (key, own.items()));
        self.run_left_over(memory::collect(groups));
    }

    /// Runs groups that fill no tile. Those of nearly one length share one if the kernel gains by it.
    fn run_left_over(&mut self, mut groups: Vec<(Key, &[Item])>) {
        groups.retain(|(_, items)| !items.is_empty());
        // The longest first, so that buffers need not grow.
        groups.sort_unstable_by_key(|&(key, _)| Reverse(key));
        let (job, mut rest) = (self.runners.job, &groups[..]);
        let (mut tile, mut option) = (Group::<W>::of([]), 0);
        while !(job.stopped)() && (tile.count > 0 || !rest.is_empty()) {
            let (mut next, first) =
                (Group::<W>::of([]), rest.first().map_or_else(Key::default, |group| group.0));
            while let [(key, items), others @ ..] = rest
                && key.option == first.option
                && next.count + items.len() <= W::LANES
                && (*key == first || job.mixes(key.length, first.length))
            {
                items.iter().for_each(|&item| next.push(item));
                rest = others;
            }
            expect_items(next.items());
            self.runners.run(tile.drain(), option);
            (tile, option) = (next, first.option);
        }
    }
}

impl<'a, W: Lane, M: Lane, N: Lane> Sink<'a> for Grouper<'a, W, M, N> {
    fn width(&self) -> usize {
        W::LANES
    }

    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        self.group(items, Self::run_at_once, Self::wait_as_copy);
    }

    fn take_lasting(&mut self, items: &mut dyn Iterator<Item = Item<'a>>) {
        self.group(items, Self::run_in_place, Self::wait_in_place);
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
