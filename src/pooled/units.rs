//! The units of a panel with variables, each on its own dates among those of all.

use std::ops::Range;

use super::unit_copies::UnitCopies;
use super::unit_sieve::UnitSieve;
use super::{Averager, Dates, Use};
use crate::driver::{Control, Entry, Feed, Reader, Stopped, generated};
use crate::feeds::Groups;
use crate::memory;
use crate::panel::{Rounding, Status};

struct Unit {
    entry: Entry,
    places: Vec<usize>,
}

pub struct Units {
    units: Vec<Result<Unit, Status>>,
    members: usize,
    mean_length: usize,
    /// Those that follow each unit's own series, each on all the dates.
    means: Vec<(Vec<f64>, Rounding)>,
}

impl Units {
    /// `how` says what becomes of each variable's mean over the units.
    pub fn new(groups: &Groups, how: Option<Use>, control: &mut Control) -> Result<Self, Stopped> {
        let (mut read, mut all) = (Vec::new(), Vec::new());
        groups.in_order(control, &mut |item, ticks| {
            let (values, roundings) = (memory::copy(item.values), memory::copy(item.roundings));
            memory::push(
                &mut read,
                (Entry { values, roundings }, all.len()..all.len() + ticks.len()),
            );
            memory::append(&mut all, ticks);
        })?;
        let dates = Dates::among(memory::copy(&all));
        let units = memory::collect(read.into_iter().map(|(entry, own)| {
            let mut places = Vec::new();
            dates.place(&all[own], &mut places)?;
            match entry.item(0).status() {
                Status::Ok => Ok(Unit { entry, places }),
                status => Err(status),
            }
        }));
        let (members, mean_length) = (groups.members(), groups.mean_length());
        let mut units = Self { units, members, mean_length, means: Vec::new() };
        for member in 0..if how.is_some() { members } else { 0 } {
            let (mean, rounding) = units.mean(member, dates.count());
            if how == Some(Use::Beside) {
                memory::push(&mut units.means, (mean, rounding));
                continue;
            }
            for Unit { entry, places } in units.units.iter_mut().flatten() {
                let own = &mut entry.values[member * places.len()..][..places.len()];
                let absolute = rounding.absolute + noise(own, entry.roundings[member]);
                own.iter_mut().zip(&*places).for_each(|(value, &at)| *value -= mean[at]);
                entry.roundings[member] = Rounding { absolute, ..Rounding::PLAIN };
            }
        }
        Ok(units)
    }

    /// Bootstrap copies of the units' own series.
    pub fn copies(self, replications: Range<usize>, seed: u64) -> UnitCopies {
        let sieve = |unit: Unit| UnitSieve::new(unit.entry.item(0), &unit.places);
        let sieves = memory::collect(self.units.into_iter().map(|unit| unit.map(sieve)));
        UnitCopies::new(sieves, self.members, replications, seed)
    }

    fn mean(&self, member: usize, dates: usize) -> (Vec<f64>, Rounding) {
        let (mut averager, mut mean, mut absolute) = (Averager::default(), Vec::new(), 0.0);
        let count = self.units.iter().flatten().count();
        averager.start(count, dates);
        for Unit { entry, places } in self.units.iter().flatten() {
            let own = &entry.values[member * places.len()..][..places.len()];
            absolute += noise(own, entry.roundings[member]) / count as f64;
            averager.add(places.iter().copied(), own.iter().copied());
        }
        averager.finish(&mut mean);
        (mean, Rounding { absolute, ..Rounding::PLAIN })
    }
}

fn noise(values: &[f64], rounding: Rounding) -> f64 {
    rounding.noise(values.iter().map(|value| value.abs() / values.len() as f64).sum())
}

impl Feed for Units {
    fn count(&self) -> usize {
        self.units.len()
    }

    fn mean_length(&self) -> usize {
        self.mean_length
    }

    fn members(&self) -> usize {
        self.members + self.means.len()
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        generated(self.members(), move |index, entry| {
            let unit = self.units[index].as_ref().map_err(|&status| status)?;
            memory::append(&mut entry.values, &unit.entry.values);
            entry.roundings[..self.members].copy_from_slice(&unit.entry.roundings);
            for (member, (mean, rounding)) in (self.members..).zip(&self.means) {
                memory::extend(&mut entry.values, unit.places.iter().map(|&place| mean[place]));
                entry.roundings[member] = *rounding;
            }
            Ok(())
        })
    }
}
