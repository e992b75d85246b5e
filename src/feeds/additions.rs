//! Feeds that add something to every entry of another.

use crate::driver::{Feed, Item, Reader};
use crate::panel::PerSeries;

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
