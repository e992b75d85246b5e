//! Random series as feeds, so that every test is simulated by the driver that runs real data.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::Process;
use crate::driver::{Column, Control, Feed, Reader, Stopped, generated, share};
use crate::memory;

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
    let mix = |value: u64| rand_xoshiro::SplitMix64::seed_from_u64(value).next_u64();
    Generator::seed_from_u64(mix(mix(mix(seed) ^ stream as u64).wrapping_add(replication)))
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
        let mut next = Vec::new();
        generated(self.members, move |index, entry| {
            let mut generator = generator(self.seed, self.stream, index as u64);
            self.process.draw(&mut generator, self.length, &mut entry.values);
            for _ in 1..self.members {
                self.process.of_later_members().draw(&mut generator, self.length, &mut next);
                memory::append(&mut entry.values, &next);
            }
            Ok(())
        })
    }
}
