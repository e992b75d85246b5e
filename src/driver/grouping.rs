//! Bringing series of equal length together, so that ragged panels fill the lanes too.

use std::collections::BTreeMap;
use std::ops::Range;

use ndarray::ArrayView2;

use super::tiles::Runners;
use super::{Item, LONGEST_WIDE, Reader, Sink};
use crate::panel::{Rounding, Status};
use crate::simd::{Lane, WIDTH};

/// How many values a thread copies of series that wait for others of their length.
const MOST_COPIED: usize = 1 << 20;

/// Copies of series of one length, too few yet for a tile.
#[derive(Default)]
struct Copies {
    values: Vec<f64>,
    owners: Vec<(usize, Rounding)>,
}

impl Copies {
    fn items(&self) -> impl Iterator<Item = Item<'_>> {
        let length = (self.values.len() / self.owners.len().max(1)).max(1);
        let series = self.owners.iter().zip(self.values.chunks_exact(length));
        series.map(|(&(index, rounding), values)| Item { index, values, rounding })
    }
}

/// Up to a tile's worth of series of one length.
struct Group<'a> {
    items: [Item<'a>; WIDTH],
    count: usize,
}

impl<'a> Group<'a> {
    fn of(items: impl IntoIterator<Item = Item<'a>>) -> Self {
        let mut group = Self { items: [Item::plain(0, &[]); WIDTH], count: 0 };
        items.into_iter().for_each(|item| group.push(item));
        group
    }

    fn push(&mut self, item: Item<'a>) {
        self.items[self.count] = item;
        self.count += 1;
    }

    fn drain(&mut self) -> &[Item<'a>] {
        &self.items[..std::mem::take(&mut self.count)]
    }
}

/// One thread's sink. Series that wait are kept by their length.
pub(super) struct Grouper<'r, 'a, W: Lane, N: Lane> {
    runners: Runners<'r, W, N>,
    borrowed: BTreeMap<usize, Group<'a>>,
    copied: BTreeMap<usize, Copies>,
    reserved: usize,
}

impl<'r, 'a, W: Lane, N: Lane> Grouper<'r, 'a, W, N> {
    pub fn run(
        runners: Runners<'r, W, N>,
        mut reader: Reader<'a>,
        blocks: &mut dyn Iterator<Item = Range<usize>>,
    ) {
        let mut sink =
            Self { runners, borrowed: BTreeMap::new(), copied: BTreeMap::new(), reserved: 0 };
        blocks.for_each(|block| reader(block, &mut sink));
        sink.run_copies();
        let stopped = sink.runners.stopped;
        for group in sink.borrowed.values_mut().take_while(|_| !stopped()) {
            sink.runners.run(group.drain());
        }
    }

    /// Runs neighbours of equal length where they lie, and hands the others to `wait`.
    fn group<'i>(
        &mut self,
        items: &mut dyn Iterator<Item = Item<'i>>,
        wait: fn(&mut Self, Item<'i>),
    ) {
        let mut group = Group::of([]);
        for item in items {
            match item.values.len() {
                0 | 1 => self.refuse(item.index, Status::of(item.values, item.rounding)),
                length if length > LONGEST_WIDE => {
                    if !(self.runners.stopped)() {
                        self.runners.run(&[item]);
                    }
                }
                length => {
                    if group.items[0].values.len() != length {
                        group.drain().iter().for_each(|&item| wait(self, item));
                    }
                    group.push(item);
                    if group.count == WIDTH {
                        self.runners.run(group.drain());
                    }
                }
            }
        }
        group.drain().iter().for_each(|&item| wait(self, item));
    }

    fn wait_in_place(&mut self, item: Item<'a>) {
        let group = self.borrowed.entry(item.values.len()).or_insert_with(|| Group::of([]));
        group.push(item);
        if group.count == WIDTH {
            self.runners.run(group.drain());
        }
    }

    fn wait_as_copy(&mut self, item: Item) {
        if self.reserved > MOST_COPIED {
            self.run_copies();
        }
        let length = item.values.len();
        let copies = self.copied.entry(length).or_insert_with(|| {
            self.reserved += (WIDTH - 1) * length;
            Copies { values: Vec::with_capacity((WIDTH - 1) * length), owners: Vec::new() }
        });
        if copies.owners.len() + 1 < WIDTH {
            copies.values.extend_from_slice(item.values);
            copies.owners.push((item.index, item.rounding));
        } else {
            self.runners.run(Group::of(copies.items().chain([item])).drain());
            copies.values.clear();
            copies.owners.clear();
        }
    }

    fn run_copies(&mut self) {
        self.reserved = 0;
        let stopped = self.runners.stopped;
        for copies in std::mem::take(&mut self.copied).into_values().take_while(|_| !stopped()) {
            self.runners.run(Group::of(copies.items()).drain());
        }
    }
}

impl<'a, W: Lane, N: Lane> Sink<'a> for Grouper<'_, 'a, W, N> {
    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        self.group(items, Self::wait_as_copy);
    }

    fn take_lasting(&mut self, items: &mut dyn Iterator<Item = Item<'a>>) {
        self.group(items, Self::wait_in_place);
    }

    fn take_side_by_side(&mut self, first: usize, series: ArrayView2<f64>) {
        self.runners.run_side_by_side(first, series);
    }

    fn refuse(&mut self, index: usize, status: Status) {
        self.runners.shared.refuse(index, status);
    }
}
