//! Random series as feeds, so that every test is simulated by the driver that runs real data.

use rand_xoshiro::Xoshiro256PlusPlus;
use rand_xoshiro::rand_core::{Rng, SeedableRng};

use super::{Cointegrator, Process};
use crate::distributions::Trend;
use crate::driver::{Column, Control, Feed, Reader, Stopped, generated, share};
use crate::panel::Series;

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
    /// Gives the residuals of one draw on these terms and a second draw.
    pub cointegrating: Option<Trend>,
}

impl Draws<'_> {
    /// The draws, end to end.
    pub fn sample(&self, control: &mut Control) -> Result<Vec<f64>, Stopped> {
        let all = Column::new(self.count * self.length);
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

    fn reader(&self, _: bool) -> Reader<'_> {
        let (mut cointegrator, mut other) =
            (self.cointegrating.map(Cointegrator::new), Series::default());
        generated(move |index, series| {
            let mut generator = generator(self.seed, self.stream, index as u64);
            self.process.draw(&mut generator, self.length, &mut series.values);
            if let Some(cointegrator) = &mut cointegrator {
                self.process.draw(&mut generator, self.length, &mut other.values);
                cointegrator.regress(series, &mut other)?;
            }
            Ok(())
        })
    }
}
