//! Each series' own wild bootstrap copies, with a unit root imposed.

use std::ops::Range;

use super::draws::generators;
use super::in_lanes::{self, Maker};
use super::{Criterion, Sieve, Signs, Stream};
use crate::driver::{Feed, Item, LONGEST_WIDE, Reader, Sink};
use crate::panel::{PerSeries, Status};
use crate::simd::Lane;

/// `reps` series for each of some entries of a feed with one member, whose options and fixed series
/// they keep. Every series gets the same signs, so that its p-value does not depend on its place.
pub struct Resampled<'a> {
    pub original: &'a dyn Feed,
    pub entries: Range<usize>,
    pub reps: usize,
    pub seed: u64,
    pub scheme: Scheme<'a>,
}

pub struct Scheme<'a> {
    /// The autoregression's, by entry of the original feed.
    pub least_order: PerSeries<'a>,
    pub criterion: Criterion,
    /// Whether the copies keep the series' mean step.
    pub with_drift: bool,
}

impl Feed for Resampled<'_> {
    fn count(&self) -> usize {
        self.entries.len().saturating_mul(self.reps)
    }

    fn mean_length(&self) -> usize {
        self.original.mean_length()
    }

    fn beside(&self) -> Option<Item<'_>> {
        self.original.beside()
    }

    fn option(&self, index: usize) -> i64 {
        self.original.option(self.entries.start + index / self.reps)
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        let fitted = Fitted { scheme: &self.scheme, status: Status::Ok, sieve: Sieve::default() };
        let (read, signs) = (self.original.reader(false), Signs::default());
        in_lanes::reader(1, Copier { feed: self, read, last: None, fitted, signs })
    }
}

struct Copier<'a> {
    feed: &'a Resampled<'a>,
    read: Reader<'a>,
    /// The original entry that is fitted.
    last: Option<usize>,
    fitted: Fitted<'a>,
    signs: Signs,
}

impl Copier<'_> {
    /// Fits the original of copy `index`, and gives the copy's number among that one's.
    fn fit(&mut self, index: usize) -> Result<usize, Status> {
        let entry = self.feed.entries.start + index / self.feed.reps;
        if self.last.replace(entry) != Some(entry) {
            (self.read)(entry..entry + 1, &mut self.fitted);
        }
        match self.fitted.status {
            Status::Ok => Ok(index % self.feed.reps),
            status => Err(status),
        }
    }
}

impl Maker for Copier<'_> {
    #[inline(always)]
    fn in_lanes<L: Lane>(&mut self, entries: Range<usize>, rows: &mut Vec<L>) -> usize {
        let Ok(first) = self.fit(entries.start) else { return 0 };
        let (Resampled { reps, seed, scheme, .. }, sieve) = (self.feed, &self.fitted.sieve);
        if sieve.steps() >= LONGEST_WIDE {
            return 0;
        }
        sieve.copies(generators(*seed, Stream::Bootstrap, first), scheme.with_drift, rows);
        entries.len().min(reps - first)
    }

    fn alone(&mut self, index: usize, values: &mut Vec<f64>) -> Result<(), Status> {
        let (replication, sieve) = (self.fit(index)?, &self.fitted.sieve);
        self.signs.draw(self.feed.seed, replication, sieve.steps());
        sieve.copy(&self.signs, 0..sieve.steps(), self.feed.scheme.with_drift, values);
        Ok(())
    }
}

/// The autoregression of the last entry that was read.
struct Fitted<'a> {
    scheme: &'a Scheme<'a>,
    status: Status,
    sieve: Sieve,
}

impl Sink<'_> for Fitted<'_> {
    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        for item in items {
            self.status = item.status();
            if self.status == Status::Ok {
                let least_order = self.scheme.least_order.get(item.index).max(0) as usize;
                self.sieve.fit(item.values, least_order, self.scheme.criterion);
            }
        }
    }

    fn refuse(&mut self, _: usize, status: Status) {
        self.status = status;
    }
}
