//! Feeds that add something to every entry of another, or take a part of it.

use ndarray::ArrayView2;

use crate::driver::{Feed, Item, Reader, Sink};
use crate::panel::{PerSeries, Status};

/// Every entry of a feed that has no fixed series yet, followed by these.
pub struct Beside<'a> {
    pub feed: &'a dyn Feed,
    pub fixed: Item<'a>,
}

impl Feed for Beside<'_> {
    fn count(&self) -> usize {
        self.feed.count()
    }

    fn mean_length(&self) -> usize {
        self.feed.mean_length()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        self.feed.reader(keep_level)
    }

    fn members(&self) -> usize {
        self.feed.members()
    }

    fn beside(&self) -> Option<Item<'_>> {
        Some(self.fixed)
    }

    fn option(&self, index: usize) -> i64 {
        self.feed.option(index)
    }
}

pub struct WithOption<'a> {
    pub feed: &'a dyn Feed,
    /// By entry.
    pub option: PerSeries<'a>,
}

impl Feed for WithOption<'_> {
    fn count(&self) -> usize {
        self.feed.count()
    }

    fn mean_length(&self) -> usize {
        self.feed.mean_length()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        self.feed.reader(keep_level)
    }

    fn members(&self) -> usize {
        self.feed.members()
    }

    fn beside(&self) -> Option<Item<'_>> {
        self.feed.beside()
    }

    fn option(&self, index: usize) -> i64 {
        self.option.get(index)
    }
}

/// One of the series of every entry of a feed that has so many.
pub struct Member<'a> {
    pub feed: &'a dyn Feed,
    pub member: usize,
}

impl Feed for Member<'_> {
    fn count(&self) -> usize {
        self.feed.count()
    }

    fn mean_length(&self) -> usize {
        self.feed.mean_length()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let mut read = self.feed.reader(keep_level);
        Box::new(move |block, sink| read(block, &mut Picking(self.member, sink)))
    }
}

struct Picking<'s, 'a>(usize, &'s mut dyn Sink<'a>);

impl<'a> Sink<'a> for Picking<'_, 'a> {
    fn width(&self) -> usize {
        self.1.width()
    }

    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        let member = self.0;
        self.1.take(&mut items.map(|item| Item {
            values: &item.values[member * item.length()..][..item.length()],
            roundings: &item.roundings[member..=member],
            ..item
        }));
    }

    fn refuse(&mut self, index: usize, status: Status) {
        self.1.refuse(index, status);
    }
}

/// So many entries of a feed from each of some places on. They all lie within it.
pub struct Runs<'a> {
    pub feed: &'a dyn Feed,
    pub starts: &'a [i64],
    pub length: usize,
}

impl Runs<'_> {
    fn place(&self, index: usize) -> usize {
        self.starts[index / self.length] as usize + index % self.length
    }
}

impl Feed for Runs<'_> {
    fn count(&self) -> usize {
        self.starts.len() * self.length
    }

    fn mean_length(&self) -> usize {
        self.feed.mean_length()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let mut read = self.feed.reader(keep_level);
        Box::new(move |mut block, sink| {
            while !block.is_empty() {
                let (from, to) = (self.place(block.start), block.start);
                let count = block.len().min(self.length - to % self.length);
                read(from..from + count, &mut Moving { from, to, sink });
                block.start += count;
            }
        })
    }

    fn members(&self) -> usize {
        self.feed.members()
    }

    fn beside(&self) -> Option<Item<'_>> {
        self.feed.beside()
    }

    fn option(&self, index: usize) -> i64 {
        self.feed.option(self.place(index))
    }
}

struct Moving<'s, 'a> {
    from: usize,
    to: usize,
    sink: &'s mut dyn Sink<'a>,
}

impl<'a> Sink<'a> for Moving<'_, 'a> {
    fn width(&self) -> usize {
        self.sink.width()
    }

    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        let Self { from, to, .. } = *self;
        self.sink.take(&mut items.map(|item| Item { index: item.index - from + to, ..item }));
    }

    fn offer_side_by_side(&mut self, first: usize, series: ArrayView2<f64>) -> usize {
        self.sink.offer_side_by_side(first - self.from + self.to, series)
    }

    fn refuse(&mut self, index: usize, status: Status) {
        self.sink.refuse(index - self.from + self.to, status);
    }
}
