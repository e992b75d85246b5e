//! Each entry's own wild bootstrap copies, with unit roots or with given relations imposed.

use std::ops::Range;

use super::draws::generators;
use super::in_lanes::{self, Maker};
use super::{Correction, Criterion, Sieve, Signs, Stream, SystemSieve};
use crate::driver::{Feed, Item, LONGEST_WIDE, Reader, Sink};
use crate::options::MOST_LAGS;
use crate::panel::{PerSeries, Status};
use crate::simd::Lane;

/// `reps` copies of each of some entries of a feed, whose options and fixed series they keep.
/// Every entry gets the same signs, so that its p-value does not depend on its place.
pub struct Resampled<'a> {
    pub original: &'a dyn Feed,
    pub entries: Range<usize>,
    pub reps: usize,
    pub seed: u64,
    pub scheme: Scheme<'a>,
}

/// An entry of several series has a [`SystemSieve`], for which only `corrections` counts.
pub struct Scheme<'a> {
    /// The autoregression's, by entry of the original feed.
    pub least_order: PerSeries<'a>,
    pub criterion: Criterion,
    /// Whether the copies keep the series' mean step.
    pub with_drift: bool,
    /// Without these, a system is copied with no cointegration.
    pub corrections: Option<Corrections<'a>>,
}

/// The [`Correction`] of each entry of the original feed.
pub struct Corrections<'a> {
    /// So many values for each entry.
    pub relations: (&'a [f64], usize),
    pub lags: PerSeries<'a>,
    pub terms: PerSeries<'a>,
    pub period: usize,
}

impl Corrections<'_> {
    fn of(&self, entry: usize) -> Correction<'_> {
        let (all, width) = self.relations;
        Correction {
            relations: &all[entry * width..][..width],
            lags: self.lags.get(entry).clamp(0, MOST_LAGS as i64) as usize,
            terms: self.terms.get(entry).clamp(0, 2) as usize,
            period: self.period,
        }
    }
}

impl Feed for Resampled<'_> {
    fn count(&self) -> usize {
        self.entries.len().saturating_mul(self.reps)
    }

    fn mean_length(&self) -> usize {
        self.original.mean_length()
    }

    fn members(&self) -> usize {
        self.original.members()
    }

    fn beside(&self) -> Option<Item<'_>> {
        self.original.beside()
    }

    fn option(&self, index: usize) -> i64 {
        self.original.option(self.entries.start + index / self.reps)
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let (members, (sieve, system, signs)) = (self.members(), Default::default());
        let fitted = Fitted { feed: self, status: Status::Ok, sieve, system };
        let keep_level = keep_level && members > 1;
        // A relation's constant is for the series as they are.
        let read = self.original.reader(keep_level || self.scheme.corrections.is_some());
        in_lanes::reader(
            members,
            Copier { feed: self, read, last: None, fitted, signs, keep_level },
        )
    }
}

struct Copier<'a> {
    feed: &'a Resampled<'a>,
    read: Reader<'a>,
    /// The original entry that is fitted.
    last: Option<usize>,
    fitted: Fitted<'a>,
    signs: Signs,
    keep_level: bool,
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
        if self.fitted.steps() >= LONGEST_WIDE {
            return 0;
        }
        let signs = generators(*seed, Stream::Bootstrap, first);
        match self.feed.members() {
            1 => sieve.copies(signs, scheme.with_drift, rows),
            _ => self.fitted.system.copies(signs, self.keep_level, rows),
        }
        entries.len().min(reps - first)
    }

    fn alone(&mut self, index: usize, values: &mut Vec<f64>) -> Result<(), Status> {
        let (replication, steps) = (self.fit(index)?, self.fitted.steps());
        self.signs.draw(self.feed.seed, replication, steps);
        match self.feed.members() {
            1 => self.fitted.sieve.copy(&self.signs, 0..steps, self.feed.scheme.with_drift, values),
            _ => self.fitted.system.copy(&self.signs, 0..steps, self.keep_level, values),
        }
        Ok(())
    }
}

/// The autoregression of the last entry that was read.
struct Fitted<'a> {
    feed: &'a Resampled<'a>,
    status: Status,
    sieve: Sieve,
    system: SystemSieve,
}

impl Fitted<'_> {
    fn steps(&self) -> usize {
        if self.feed.members() == 1 { self.sieve.steps() } else { self.system.steps() }
    }

    fn fit(&mut self, item: Item) -> Status {
        let scheme = &self.feed.scheme;
        if item.members() == 1 {
            let least_order = scheme.least_order.get(item.index).max(0) as usize;
            self.sieve.fit(item.values, least_order, scheme.criterion);
        } else if let Some(corrections) = &scheme.corrections {
            let model = corrections.of(item.index);
            // An entry that could not be tested has no relations.
            if !model.relations.iter().all(|value| value.is_finite()) {
                return Status::Singular;
            } else if !self.system.fit_correction(item, self.feed.beside(), model) {
                return Status::TooShort;
            }
        } else {
            self.system.fit(item);
        }
        Status::Ok
    }
}

impl Sink<'_> for Fitted<'_> {
    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        for item in items {
            self.status = item.status();
            if self.status == Status::Ok {
                self.status = self.fit(item);
            }
        }
    }

    fn refuse(&mut self, _: usize, status: Status) {
        self.status = status;
    }
}
