//! The wild bootstrap of a whole panel (Smeekes and Urbain 2014). Each series has an autoregression
//! of its own, and all get the same sign at each date, which keeps their dependence.

use std::ops::Range;

use super::{Averager, CrossMean, Use, in_order};
use crate::driver::{Control, Feed, Reader, Stopped, generated};
use crate::feeds::{Criterion, Sieve, Signs};
use crate::memory;
use crate::panel::{Panel, Series, Status};

struct Member {
    sieve: Sieve,
    /// Of its values, among the panel's dates.
    places: Vec<usize>,
}

impl Member {
    fn copy(&self, signs: &Signs, values: &mut Vec<f64>) {
        // No step ends on the first date.
        self.sieve.copy(signs, self.places[1..].iter().map(|place| place - 1), false, values);
    }
}

/// Copies of a panel, one after another.
pub struct Copies {
    members: Vec<Result<Member, Status>>,
    dates: usize,
    mean_length: usize,
    /// Whether each series is followed by the mean of its own copy of the panel.
    beside: bool,
    replications: Range<usize>,
    seed: u64,
}

impl Copies {
    /// With [`Use::Subtracted`], the series that are copied are those less the panel's mean.
    pub fn new(
        panel: &Panel,
        how: Option<Use>,
        replications: Range<usize>,
        seed: u64,
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let mean = CrossMean::new(panel, false, control)?;
        let fit = |series: &mut Series| {
            let (mut sieve, mut places) = (Sieve::default(), Vec::new());
            mean.dates.place(&series.ticks, &mut places)?;
            if how == Some(Use::Subtracted) {
                mean.subtract(series, &places);
            }
            match Status::of(&series.values, series.rounding) {
                Status::Ok => sieve.fit(&series.values, 0, Criterion::Aic),
                status => return Err(status),
            }
            Ok(Member { sieve, places })
        };
        let mut members = Vec::new();
        in_order(panel, control, &mut |_, series| memory::push(&mut members, fit(series)))?;
        let (dates, mean_length) = (mean.dates.count(), panel.mean_rows());
        let beside = how == Some(Use::Beside);
        Ok(Self { members, dates, mean_length, beside, replications, seed })
    }

    /// In the units of the largest series. `values` is a buffer.
    fn average(&self, signs: &Signs, averager: &mut Averager, values: &mut Vec<f64>) {
        let members = || self.members.iter().flatten();
        let scale = members().map(|member| member.sieve.scale).fold(f64::MAX, f64::min);
        averager.start(members().count(), self.dates);
        for member in members() {
            member.copy(signs, values);
            let weight = scale / member.sieve.scale;
            averager.add(member.places.iter().copied(), values.iter().map(|value| value * weight));
        }
    }
}

impl Feed for Copies {
    fn count(&self) -> usize {
        self.members.len().saturating_mul(self.replications.len())
    }

    fn mean_length(&self) -> usize {
        self.mean_length
    }

    fn members(&self) -> usize {
        1 + usize::from(self.beside)
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        let (mut signs, mut drawn) = (Signs::default(), None);
        let (mut averager, mut mean) = (Averager::default(), Vec::new());
        generated(self.members(), move |index, entry| {
            let replication = self.replications.start + index / self.members.len();
            if drawn.replace(replication) != Some(replication) {
                signs.draw(self.seed, replication, self.dates);
                if self.beside {
                    self.average(&signs, &mut averager, &mut entry.values);
                    averager.finish(&mut mean);
                }
            }
            let member = self.members[index % self.members.len()].as_ref().map_err(|&why| why)?;
            member.copy(&signs, &mut entry.values);
            if self.beside {
                memory::extend(&mut entry.values, member.places.iter().map(|&place| mean[place]));
            }
            Ok(())
        })
    }
}
