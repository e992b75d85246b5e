//! Random series as feeds, so that every test is simulated by the driver that runs real data.

use std::ops::Range;

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::Process;
use super::in_lanes::{self, Maker};
use super::normals::{Generators, Normals};
use crate::driver::{Column, Control, Feed, LONGEST_WIDE, Reader, Stopped, share};
use crate::memory;
use crate::panel::Status;
use crate::simd::Lane;

pub type Generator = Xoshiro256PlusPlus;

/// What random numbers are for. A sample and the null that it is judged by must not share draws,
/// even if they share a seed.
#[derive(Clone, Copy)]
pub enum Stream {
    Sample,
    Null,
    Bootstrap,
}

/// Each replication has a generator of its own, so no thread or neighbour can change its draws.
pub fn generator(seed: u64, stream: Stream, replication: u64) -> Generator {
    Generator::seed_from_u64(own_seed(seed, stream, replication))
}

/// Those of the replications from `first` on.
#[inline(always)]
pub fn generators<L: Lane>(seed: u64, stream: Stream, first: usize) -> Generators<L> {
    Generators::new(|lane| own_seed(seed, stream, (first + lane) as u64))
}

fn own_seed(seed: u64, stream: Stream, replication: u64) -> u64 {
    let mix = |value: u64| rand_xoshiro::SplitMix64::seed_from_u64(value).next_u64();
    mix(mix(mix(seed) ^ stream as u64).wrapping_add(replication))
}

pub struct Draws<'a> {
    pub process: &'a Process,
    pub length: usize,
    pub count: usize,
    pub seed: u64,
    pub stream: Stream,
    /// The series of an entry, which its generator draws one after another.
    pub members: usize,
}

impl Draws<'_> {
    #[inline(always)]
    fn draw<N: Normals>(&self, normals: &mut N, values: &mut Vec<N::Value>) {
        let mut next = Vec::new();
        for member in 0..self.members {
            let (process, into) = match member {
                0 => (self.process, &mut *values),
                _ => (self.process.of_later_members(), &mut next),
            };
            process.draw(normals, self.length, into);
            memory::append(values, &next);
        }
    }

    /// The first series of each entry, end to end.
    pub fn sample(&self, control: &mut Control) -> Result<Vec<f64>, Stopped> {
        let all = Column::new(self.count.saturating_mul(self.length));
        share(self.count, self.length, control, &|blocks, _| {
            let mut values = Vec::new();
            for index in blocks.flatten() {
                self.process.draw(
                    &mut generator(self.seed, self.stream, index as u64),
                    self.length,
                    &mut values,
                );
                (index * self.length..)
                    .zip(&values)
                    .for_each(|(place, &value)| all.set(place, value));
            }
        })?;
        Ok(all.into_floats())
    }
}

impl Feed for Draws<'_> {
    fn count(&self) -> usize {
        self.count
    }

    fn mean_length(&self) -> usize {
        self.length
    }

    fn members(&self) -> usize {
        self.members
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        in_lanes::reader(self.members, self)
    }
}

impl Maker for &Draws<'_> {
    #[inline(always)]
    fn in_lanes<L: Lane>(&mut self, entries: Range<usize>, rows: &mut Vec<L>) -> usize {
        // Without instructions for a lane's integers, one generator is quicker.
        let pays = cfg!(target_arch = "x86_64") && L::LANES > 2;
        if !pays || self.length.saturating_mul(self.members) > 2 * LONGEST_WIDE {
            return 0;
        }
        self.draw(&mut generators::<L>(self.seed, self.stream, entries.start), rows);
        entries.len()
    }

    fn alone(&mut self, index: usize, values: &mut Vec<f64>) -> Result<(), Status> {
        self.draw(&mut generator(self.seed, self.stream, index as u64), values);
        Ok(())
    }
}
