//! The correlations of all pairs of series, each on its common dates, for Pesaran's (2004) CD.
//!
//! Series with the same dates form a group. The correlations between two groups add up to one
//! product, of each group's sum of standardised series. So the work is groups times values, and
//! grows with the square of the series only if no two have the same dates.

use std::collections::HashMap;
use std::ops::{Add, Range};

use ndarray::{aview_mut1, aview1};

use super::in_order;
use crate::driver::{Column, Control, Stopped, share};
use crate::memory;
use crate::panel::Panel;

/// A series that keeps less than this share of its squares about its mean does not vary.
const LEAST_VARIATION: f64 = 1e-20;

/// Sums over the pairs that both vary on their common dates.
#[derive(Clone, Copy, Default)]
pub struct Correlations {
    pub pairs: f64,
    pub total: f64,
    /// Of each correlation times the root of its number of dates.
    pub weighted: f64,
}

impl Correlations {
    pub fn statistic(self) -> f64 {
        self.weighted / self.pairs.sqrt()
    }
}

impl Add for Correlations {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            pairs: self.pairs + other.pairs,
            total: self.total + other.total,
            weighted: self.weighted + other.weighted,
        }
    }
}

struct Group<'a> {
    dates: Vec<i64>,
    members: Vec<&'a [f64]>,
}

#[derive(Default)]
pub struct Groups<'a> {
    groups: Vec<Group<'a>>,
    by_dates: HashMap<Vec<i64>, usize>,
    values: usize,
}

/// A group's side of a comparison with another.
#[derive(Default)]
struct Side {
    /// Where the common dates are among the group's own.
    runs: Vec<Range<usize>>,
    sum: Vec<f64>,
    member: Vec<f64>,
}

impl<'a> Groups<'a> {
    /// `residuals` gives the values on the last dates of each series.
    pub fn of(
        panel: &Panel,
        residuals: &(dyn Fn(usize) -> &'a [f64] + Sync),
        control: &mut Control,
    ) -> Result<Self, Stopped> {
        let mut groups = Self::default();
        in_order(panel, control, &mut |index, series| groups.add(&series.ticks, residuals(index)))?;
        Ok(groups)
    }

    /// The CD statistic of each of `count` panels. Each member has its own `dates` in all of them,
    /// and `residuals` takes a member and a panel.
    pub fn statistics(
        dates: &[&[i64]],
        count: usize,
        residuals: &(dyn Fn(usize, usize) -> &'a [f64] + Sync),
        control: &mut Control,
    ) -> Result<Vec<f64>, Stopped> {
        let statistics = Column::new(count);
        share(count, dates.iter().map(|own| own.len()).sum(), control, &|blocks, stopped| {
            let mut sides = Default::default();
            for panel in blocks.flatten() {
                let mut groups = Self::default();
                for (member, dates) in dates.iter().enumerate() {
                    groups.add(dates, residuals(member, panel));
                }
                let parts = (0..groups.count()).map(|g| groups.up_to(g, &mut sides, stopped));
                statistics.set(panel, parts.fold(Correlations::default(), Add::add).statistic());
            }
        })?;
        Ok(statistics.into_floats())
    }

    fn add(&mut self, dates: &[i64], values: &'a [f64]) {
        let start = dates.len().checked_sub(values.len()).filter(|_| values.len() > 1);
        let Some(dates) = start.map(|start| &dates[start..]) else { return };
        let number = self.by_dates.get(dates).copied().unwrap_or_else(|| {
            memory::reserve_entry(&mut self.by_dates);
            self.by_dates.insert(memory::copy(dates), self.groups.len());
            memory::push(
                &mut self.groups,
                Group { dates: memory::copy(dates), members: Vec::new() },
            );
            self.groups.len() - 1
        });
        memory::push(&mut self.groups[number].members, values);
        self.values += values.len();
    }

    fn count(&self) -> usize {
        self.groups.len()
    }

    /// The most values that [`Self::correlations`] visits.
    pub fn work(&self) -> usize {
        self.count().saturating_mul(self.values)
    }

    pub fn correlations(&self, control: &mut Control) -> Result<Correlations, Stopped> {
        let columns: [Column; 3] = std::array::from_fn(|_| Column::new(self.count()));
        share(self.count(), self.values, control, &|blocks, stopped| {
            let mut sides = Default::default();
            for group in blocks.flatten() {
                let Correlations { pairs, total, weighted } =
                    self.up_to(group, &mut sides, stopped);
                columns.iter().zip([pairs, total, weighted]).for_each(|(to, x)| to.set(group, x));
            }
        })?;
        let [pairs, total, weighted] = columns.map(|column| column.into_floats().iter().sum());
        Ok(Correlations { pairs, total, weighted })
    }

    /// The pairs within a group, and those between it and each earlier one.
    fn up_to(
        &self,
        last: usize,
        sides: &mut [Side; 2],
        stopped: &dyn Fn() -> bool,
    ) -> Correlations {
        let (group, [own, other]) = (&self.groups[last], sides);
        let (mut sums, mut visited) = (Correlations::default(), 0);
        // The clock costs as much as a short series does, so it is asked once in many values.
        let mut halted = false;
        let mut halts = |values: usize| {
            visited += values + 16;
            if visited > 1 << 18 {
                (visited, halted) = (0, stopped());
            }
            halted
        };
        for (number, earlier) in self.groups[..=last].iter().enumerate() {
            let dates = common(&group.dates, &earlier.dates, &mut own.runs, &mut other.runs);
            if halts(group.dates.len()) {
                break;
            }
            if dates < 2 {
                continue;
            }
            let count = own.standardise(group, dates, &mut halts);
            let (pairs, total) = if number == last {
                (count * (count - 1.0) / 2.0, (product(&own.sum, &own.sum) - count) / 2.0)
            } else {
                let others = other.standardise(earlier, dates, &mut halts);
                (count * others, product(&own.sum, &other.sum))
            };
            if pairs > 0.0 {
                sums =
                    sums + Correlations { pairs, total, weighted: total * (dates as f64).sqrt() };
            }
        }
        sums
    }
}

impl Side {
    /// Sums the members that vary on the common dates, each centred and of length one there, and
    /// gives their number.
    fn standardise(
        &mut self,
        group: &Group,
        dates: usize,
        halts: &mut dyn FnMut(usize) -> bool,
    ) -> f64 {
        self.sum.clear();
        memory::resize(&mut self.sum, dates, 0.0);
        let mut count = 0.0;
        for values in group.members.iter().take_while(|_| !halts(dates)) {
            self.member.clear();
            self.runs.iter().for_each(|run| memory::append(&mut self.member, &values[run.clone()]));
            let mean = aview1(&self.member).sum() / dates as f64;
            self.member.iter_mut().for_each(|value| *value -= mean);
            let squares = product(&self.member, &self.member);
            if squares > LEAST_VARIATION * mean * mean * dates as f64 {
                aview_mut1(&mut self.sum).scaled_add(squares.sqrt().recip(), &aview1(&self.member));
                count += 1.0;
            }
        }
        count
    }
}

fn product(a: &[f64], b: &[f64]) -> f64 {
    aview1(a).dot(&aview1(b))
}

/// Finds the runs of dates that two rising lists share, and counts those dates.
fn common(
    a: &[i64],
    b: &[i64],
    in_a: &mut Vec<Range<usize>>,
    in_b: &mut Vec<Range<usize>>,
) -> usize {
    in_a.clear();
    in_b.clear();
    let (mut i, mut j, mut count) = (0, 0, 0);
    while let (Some(&x), Some(&y)) = (a.get(i), b.get(j)) {
        if x < y {
            i += a[i..].partition_point(|&date| date < y).max(1);
        } else if y < x {
            j += b[j..].partition_point(|&date| date < x).max(1);
        } else {
            let run = a[i..].iter().zip(&b[j..]).take_while(|(x, y)| x == y).count();
            memory::push(in_a, i..i + run);
            memory::push(in_b, j..j + run);
            (i, j, count) = (i + run, j + run, count + run);
        }
    }
    count
}
