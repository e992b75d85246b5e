//! Each series' own wild bootstrap copies, with a unit root imposed.

use std::ops::Range;

use super::{Criterion, Sieve, Signs};
use crate::driver::{Feed, Item, Reader, Sink, generated};
use crate::panel::{PerSeries, Status};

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
        let (mut read, mut last) = (self.original.reader(false), None);
        let mut fitted =
            Fitted { scheme: &self.scheme, status: Status::Ok, sieve: Sieve::default() };
        let mut signs = Signs::default();
        generated(1, move |index, copy| {
            let entry = self.entries.start + index / self.reps;
            if last.replace(entry) != Some(entry) {
                read(entry..entry + 1, &mut fitted);
            }
            if fitted.status != Status::Ok {
                return Err(fitted.status);
            }
            let steps = fitted.sieve.steps();
            signs.draw(self.seed, index % self.reps, steps);
            fitted.sieve.copy(&signs, 0..steps, self.scheme.with_drift, &mut copy.values);
            Ok(())
        })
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
