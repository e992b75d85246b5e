//! How entries reach the driver.

use std::ops::Range;

use ndarray::ArrayView2;

use super::LONGEST_WIDE;
use crate::memory::{self, sized};
use crate::panel::{Rounding, Series, Status};

/// Where entries come from: a panel, its windows, its groups, or a random process.
pub trait Feed: Sync {
    fn count(&self) -> usize;
    fn mean_length(&self) -> usize;
    /// Without `keep_level`, a series may come less a constant.
    fn reader(&self, keep_level: bool) -> Reader<'_>;

    /// The aligned series that the reader gives for each entry.
    fn members(&self) -> usize {
        1
    }

    /// Fixed series that follow every entry's own, and may be constant.
    fn beside(&self) -> Option<Item<'_>> {
        None
    }

    /// What the kernel sees as [`crate::kernel::Tile::option`].
    fn option(&self, _index: usize) -> i64 {
        0
    }

    /// The feed's series, if its entries are all their ordered pairs.
    fn all_pairs(&self) -> Option<&dyn AllPairs> {
        None
    }

    fn inputs(&self) -> usize {
        self.members() + self.beside().map_or(0, |fixed| fixed.members())
    }
}

/// The series of a feed whose entries are (0, 1), (0, 2), ... (1, 0), (1, 2) and so on.
pub trait AllPairs: Sync {
    fn series(&self) -> usize;
    /// A pair with fewer common dates is too short.
    fn fewest(&self) -> usize;
    /// Reads the series from `first` on, with their dates.
    fn read(&self, first: usize, keep_level: bool, into: &mut [Series]);
}

/// One entry's aligned series, and its place in the outcome.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub index: usize,
    /// The series, end to end.
    pub values: &'a [f64],
    /// One for each series, of which there is at least one.
    pub roundings: &'a [Rounding],
}

impl<'a> Item<'a> {
    /// One series of float64 data as they are stored.
    #[inline]
    pub fn plain(index: usize, values: &'a [f64]) -> Self {
        Self { index, values, roundings: &[Rounding::PLAIN] }
    }

    #[inline]
    pub fn of(index: usize, series: &'a Series) -> Self {
        Self { index, values: &series.values, roundings: std::slice::from_ref(&series.rounding) }
    }

    #[inline]
    pub fn members(&self) -> usize {
        self.roundings.len()
    }

    #[inline]
    pub fn length(&self) -> usize {
        // Most entries have one series, and a division is slow.
        if self.members() < 2 { self.values.len() } else { self.values.len() / self.members() }
    }

    pub fn series(&self) -> impl Iterator<Item = (&'a [f64], Rounding)> {
        let (values, length) = (self.values, self.length());
        let roundings = self.roundings.iter().enumerate();
        roundings.map(move |(member, &rounding)| (&values[member * length..][..length], rounding))
    }

    pub fn statuses(&self) -> impl Iterator<Item = Status> {
        self.series().map(|(values, rounding)| Status::of(values, rounding))
    }

    /// That of the first bad series.
    pub fn status(&self) -> Status {
        self.statuses().find(|&status| status != Status::Ok).unwrap_or(Status::Ok)
    }
}

/// What an [`Item`] borrows, as buffers.
#[derive(Clone, Default)]
pub struct Entry {
    pub values: Vec<f64>,
    pub roundings: Vec<Rounding>,
}

impl Entry {
    pub fn item(&self, index: usize) -> Item<'_> {
        Item { index, values: &self.values, roundings: &self.roundings }
    }
}

pub trait Sink<'a> {
    /// How many entries it is best to take at once.
    fn width(&self) -> usize {
        1
    }

    fn take(&mut self, items: &mut dyn Iterator<Item = Item>);

    /// For series that outlast the call, and so can wait for others of their length uncopied.
    fn take_lasting(&mut self, items: &mut dyn Iterator<Item = Item<'a>>) {
        self.take(items);
    }

    /// Offers float64 series, from entry `first` on, whose values at one time are adjacent in memory
    /// and whose ends are not missing. Gives how many of them, from the first, were taken.
    fn offer_side_by_side(&mut self, _first: usize, _series: ArrayView2<f64>) -> usize {
        0
    }

    /// For an entry that has no series to test.
    fn refuse(&mut self, index: usize, status: Status);
}

/// Hands a range of a feed's entries to a sink. It belongs to one thread, and keeps its buffers.
pub type Reader<'a> = Box<dyn FnMut(Range<usize>, &mut dyn Sink<'a>) + 'a>;

/// A reader of entries of `members` series that `make` computes from their index, a tile's worth at
/// a time. `make` starts with no values, and with the rounding of float64.
pub fn generated<'a>(
    members: usize,
    mut make: impl FnMut(usize, &mut Entry) -> Result<(), Status> + 'a,
) -> Reader<'a> {
    let mut buffers: Vec<(Option<usize>, Entry)> = Vec::new();
    Box::new(move |mut block, sink| {
        let buffers = sized(&mut buffers, sink.width());
        let most_values = buffers.len().saturating_mul(members).saturating_mul(LONGEST_WIDE);
        while !block.is_empty() {
            let mut values = 0;
            for (owner, entry) in &mut *buffers {
                *owner = if values > most_values { None } else { block.next() };
                let Some(index) = *owner else { continue };
                entry.values.clear();
                entry.roundings.clear();
                memory::resize(&mut entry.roundings, members, Rounding::PLAIN);
                if let Err(status) = make(index, entry) {
                    *owner = None;
                    sink.refuse(index, status);
                }
                values += entry.values.len();
            }
            sink.take(&mut buffers.iter().filter_map(|(owner, entry)| Some(entry.item((*owner)?))));
        }
    })
}
