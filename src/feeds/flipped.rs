//! Copies of pairs in which the two series have lost any relation between their levels.

use std::ops::Range;

use rand_xoshiro::rand_core::Rng;

use super::{Stream, generator};
use crate::driver::{Entry, Feed, Item, Reader, Sink, generated};
use crate::memory;
use crate::panel::{Status, unit_scale};

/// A series' copy has its first value and its mean step, and each centred step has a random sign.
/// The two series share the signs, so they keep their correlation and their volatility. Any
/// further series stay as they are. Each copy has signs of its own: pairs that shared them would
/// give the same law, with four times the noise in its tail.
pub struct Flipped<'a> {
    pub original: &'a dyn Feed,
    /// The original's entries, each of which has `copies` in turn.
    pub pairs: &'a [i64],
    pub copies: usize,
    /// Which of all those copies are this feed's.
    pub wanted: Range<usize>,
    pub seed: u64,
}

impl Feed for Flipped<'_> {
    fn count(&self) -> usize {
        self.wanted.len()
    }

    fn mean_length(&self) -> usize {
        self.original.mean_length()
    }

    fn members(&self) -> usize {
        self.original.members()
    }

    fn reader(&self, keep_level: bool) -> Reader<'_> {
        let (mut read, mut last) = (self.original.reader(keep_level), None);
        let mut pair = Pair { entry: Entry::default(), status: Status::Ok };
        generated(self.members(), move |index, copy| {
            let number = self.wanted.start + index;
            let place = self.pairs[number / self.copies] as usize;
            if last.replace(place) != Some(place) {
                read(place..place + 1, &mut pair);
            }
            if pair.status != Status::Ok {
                return Err(pair.status);
            }
            memory::append(&mut copy.values, &pair.entry.values);
            let length = copy.values.len() / self.members();
            let (y, rest) = copy.values.split_at_mut(length);
            flip(y, &mut rest[..length], generator(self.seed, Stream::Bootstrap, number as u64));
            Ok(())
        })
    }
}

fn flip(y: &mut [f64], x: &mut [f64], mut signs: impl Rng) {
    let steps = y.len() - 1;
    let drifts = [&*y, &*x].map(|values| (values[steps] - values[0]) / steps as f64);
    let (mut earlier, mut levels, mut bits) = ([y[0], x[0]], [y[0], x[0]], 0);
    for (step, (y, x)) in y[1..].iter_mut().zip(&mut x[1..]).enumerate() {
        bits = if step % 64 == 0 { signs.next_u64() } else { bits >> 1 };
        for (member, value) in [y, x].into_iter().enumerate() {
            let centred = (*value - earlier[member]) - drifts[member];
            earlier[member] = *value;
            levels[member] += f64::from_bits(centred.to_bits() ^ (bits << 63)) + drifts[member];
            *value = levels[member];
        }
    }
}

/// The last entry that was read, at a magnitude at which its steps cannot overflow.
struct Pair {
    entry: Entry,
    status: Status,
}

impl Sink<'_> for Pair {
    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        for item in items {
            self.status = item.status();
            self.entry.values.clear();
            for (values, _) in item.series() {
                let scale = unit_scale(values);
                memory::extend(&mut self.entry.values, values.iter().map(|value| value * scale));
            }
        }
    }

    fn refuse(&mut self, _: usize, status: Status) {
        self.status = status;
    }
}
