//! The dates of a panel: those on which any of its series has a value.

use super::in_order;
use crate::driver::{Control, Stopped};
use crate::memory;
use crate::panel::{Panel, Status};

/// Rising ticks.
pub struct Dates(Vec<i64>);

impl Dates {
    pub fn of(panel: &Panel, control: &mut Control) -> Result<Self, Stopped> {
        let (mut ticks, mut sorted) = (Vec::new(), 0);
        in_order(panel, control, &mut |_, series| {
            let Some(first) = series.ticks.first() else { return };
            let known = &ticks[..sorted];
            if !known[known.partition_point(|tick| tick < first)..].starts_with(&series.ticks) {
                memory::append(&mut ticks, &series.ticks);
            }
            // Only once they have doubled, or series that never meet would cost a square.
            if ticks.len() > 2 * sorted {
                sorted = tidy(&mut ticks);
            }
        })?;
        Ok(Self::among(ticks))
    }

    /// From ticks in any order, which may repeat.
    pub fn among(mut ticks: Vec<i64>) -> Self {
        tidy(&mut ticks);
        Self(ticks)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }

    pub fn into_ticks(self) -> Vec<i64> {
        self.0
    }

    /// Writes the place of each of some rising ticks. One is unknown only if the data have changed.
    pub fn place(&self, ticks: &[i64], places: &mut Vec<usize>) -> Result<(), Status> {
        places.clear();
        memory::reserve(places, ticks.len());
        let mut next = 0;
        for tick in ticks {
            if self.0.get(next) != Some(tick) {
                next += self.0[next..].binary_search(tick).map_err(|_| Status::Gap)?;
            }
            places.push(next);
            next += 1;
        }
        Ok(())
    }
}

fn tidy(ticks: &mut Vec<i64>) -> usize {
    ticks.sort_unstable();
    ticks.dedup();
    ticks.len()
}
