//! The wild bootstrap of a panel of systems. All the series of all the units get one sign at each
//! date, which keeps their dependence.

use std::ops::Range;

use super::unit_sieve::{UnitSieve, fit_all};
use crate::driver::{Feed, LONGEST_WIDE, Reader};
use crate::feeds::in_lanes::{self, Maker};
use crate::feeds::{Signs, Stream, generators};
use crate::memory;
use crate::panel::Status;
use crate::simd::Lane;

/// Some copies of each unit, one unit after another.
pub struct UnitCopies {
    units: Vec<Result<UnitSieve, Status>>,
    /// Each variable's moving-average coefficient.
    averages: Vec<f64>,
    replications: Range<usize>,
    seed: u64,
}

impl UnitCopies {
    pub fn new(
        mut units: Vec<Result<UnitSieve, Status>>,
        members: usize,
        replications: Range<usize>,
        seed: u64,
    ) -> Self {
        let mut sound = Vec::new();
        units.iter_mut().flatten().for_each(|unit| memory::push(&mut sound, unit));
        let averages = fit_all(&mut sound, members);
        Self { units, averages, replications, seed }
    }
}

impl Feed for UnitCopies {
    fn count(&self) -> usize {
        self.units.len().saturating_mul(self.replications.len())
    }

    fn mean_length(&self) -> usize {
        let steps = self.units.iter().flatten().map(|unit| unit.places.len()).sum::<usize>();
        1 + steps / self.units.len().max(1)
    }

    fn members(&self) -> usize {
        self.averages.len()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        in_lanes::reader(self.members(), Copier { feed: self, signs: Signs::default(), keep_level })
    }
}

struct Copier<'a> {
    feed: &'a UnitCopies,
    signs: Signs,
    keep_level: bool,
}

impl<'a> Copier<'a> {
    /// An entry's unit, and its replication.
    #[inline(always)]
    fn locate(&self, index: usize) -> Result<(&'a UnitSieve, usize), Status> {
        let UnitCopies { units, replications, .. } = self.feed;
        let unit = units[index / replications.len()].as_ref().map_err(|&status| status)?;
        Ok((unit, replications.start + index % replications.len()))
    }
}

impl Maker for Copier<'_> {
    #[inline(always)]
    fn in_lanes<L: Lane>(&mut self, entries: Range<usize>, rows: &mut Vec<L>) -> usize {
        let Ok((unit, first)) = self.locate(entries.start) else { return 0 };
        if unit.places.len() >= LONGEST_WIDE {
            return 0;
        }
        let mut signs = generators::<L>(self.feed.seed, Stream::Bootstrap, first);
        let (mut word, mut drawn) = (L::zero(), 0);
        unit.copy(
            &self.feed.averages,
            self.keep_level,
            #[inline(always)]
            |place, shock| {
                while drawn <= place {
                    (word, drawn) = (signs.next_words(), drawn + 64);
                }
                L::splat(shock).xor_bits(word.shift_right((place % 64) as u32).shift_left(63))
            },
            rows,
        );
        entries.len().min(self.feed.replications.end - first)
    }

    fn alone(&mut self, index: usize, values: &mut Vec<f64>) -> Result<(), Status> {
        let (unit, replication) = self.locate(index)?;
        self.signs.draw(self.feed.seed, replication, unit.places[unit.places.len() - 1] + 1);
        let signed = |place, shock| self.signs.put(place, shock);
        unit.copy(&self.feed.averages, self.keep_level, signed, values);
        Ok(())
    }
}
