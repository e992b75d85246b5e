//! One fitted series, and where other data stand in relation to it.

use super::ends::periods_after;
use super::filter::{MEMORY, Memory};
use crate::panel::{Calendar, Schedule};

/// Values that agree to this share are the same, though one may have been stored as float32.
pub(super) const SAME: f64 = 1e-6;

/// The distances between times that show a series' frequency.
const SAMPLED: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Direction {
    Transform,
    /// Levels, wherever the differences can be placed.
    Inverse,
    /// Levels of differences that follow the fitted series.
    Integrate,
}

/// What became of a series; `_core.pyi` describes each.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub enum Finding {
    Done,
    Empty,
    Bridged,
    Inside,
    Detached,
    Broken,
    Misplaced,
    Revised,
    OffCalendar,
    Repeated,
}

/// Neighbouring values of a series, and their times.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub values: &'a [f64],
    pub ticks: &'a [i64],
}

pub struct Fitted<'a> {
    /// The lag of each whole difference, in the order that they are taken.
    pub lags: &'a [i64],
    /// A fractional order, which comes before those, and its memory of what preceded the tail.
    pub fraction: Option<(f64, &'a Memory)>,
    pub head: Run<'a>,
    pub tail: Run<'a>,
    /// The latest time that has had a row, with a value or without.
    pub seen: i64,
    pub calendar: Calendar,
    /// Whether the ticks of the ends and those of the new data count the same thing.
    pub dated: bool,
}

/// The fitted values that lead up to some data.
#[derive(Clone, Copy)]
pub(super) struct Lead<'a> {
    pub values: &'a [f64],
    /// From the last of them to the data's first value.
    pub periods: u64,
    /// Of all that came before them.
    pub memory: &'a Memory,
    /// Whether they are all that the data could have had: they start the series, or end it.
    pub whole: bool,
}

pub(super) const NO_PAST: &Memory = &[0.0; MEMORY];

pub(super) fn same(known: f64, value: f64) -> bool {
    known == value || (known - value).abs() <= SAME * known.abs()
}

pub(super) fn has_weekends(calendar: Calendar, ticks: [&[i64]; 2]) -> bool {
    let daily = matches!(calendar.schedule, Schedule::Market | Schedule::Open);
    daily && ticks.iter().any(|all| all.iter().any(|&tick| calendar.is_weekend(tick)))
}

impl Fitted<'_> {
    pub(super) fn level_at(&self, tick: i64) -> Option<f64> {
        [self.head, self.tail].iter().find_map(|run| {
            let inside = (run.ticks.first()?..=run.ticks.last()?).contains(&&tick);
            let at = inside.then(|| run.ticks.binary_search(&tick).ok())??;
            Some(run.values[at]).filter(|value| !value.is_nan())
        })
    }

    pub(super) fn has_weekends(&self) -> bool {
        has_weekends(self.calendar, [self.head.ticks, self.tail.ticks])
    }

    /// For data whose first value is in the last of these rows. Nothing if they stand alone.
    pub(super) fn lead(&self, direction: Direction, ticks: &[i64]) -> Option<Lead<'_>> {
        let (&tick, blank) = ticks.split_last()?;
        let memory = self.fraction.map_or(NO_PAST, |(_, memory)| memory);
        let periods = match (direction, self.dated) {
            (Direction::Integrate, true) => Some(self.periods_on(&[], tick)?),
            (Direction::Integrate, false) if blank.is_empty() => Some(1),
            (_, true) => self.periods_on(blank, tick),
            (_, false) => return None,
        };
        if let Some(periods) = periods {
            return Some(Lead { values: self.tail.values, periods, memory, whole: true });
        }
        let (head, tail) = (self.head, self.tail);
        let follows = self.calendar.follows(*head.ticks.last()?, tick, self.has_weekends());
        if let Some(at) =
            head.ticks.binary_search(&tick).ok().or(follows.then_some(head.ticks.len()))
        {
            return Some(Lead {
                values: &head.values[..at],
                periods: 1,
                memory: NO_PAST,
                whole: true,
            });
        }
        let at = tail.ticks.binary_search(&tick).ok()?;
        Some(Lead { values: &tail.values[..at], periods: 1, memory, whole: false })
    }

    /// The periods from the tail to a later value, if every period between has had a row.
    fn periods_on(&self, blank: &[i64], tick: i64) -> Option<u64> {
        let (&last, weekends) =
            (self.tail.ticks.last().filter(|&&last| last < tick)?, self.has_weekends());
        let reaches = |seen, tick| tick <= seen || self.calendar.follows(seen, tick, weekends);
        let seen = blank
            .iter()
            .try_fold(self.seen, |seen, &next| reaches(seen, next).then_some(seen.max(next)))?;
        let next_row = seen == last || self.calendar.follows(last, tick, weekends);
        reaches(seen, tick).then(|| periods_after(self.calendar, last, tick, next_row))?
    }

    /// Whether these times rise, and are about as far apart as the fitted ones.
    pub(super) fn has_spacing_of(&self, ticks: &[i64]) -> bool {
        let usual = |ticks: &[i64]| {
            let mut distances = [0; SAMPLED];
            let count = SAMPLED.min(ticks.len().checked_sub(1).filter(|&count| count > 2)?);
            (0..count).for_each(|at| distances[at] = ticks[at + 1].abs_diff(ticks[at]));
            distances[..count].sort_unstable();
            Some(distances[(count - 1) / 2] as f64)
        };
        let alike = |(own, fitted): (f64, f64)| own.max(fitted) < 2.5 * own.min(fitted);
        // On a regular calendar, coarser times are gaps and finer ones do not fit its steps.
        let regular = self.calendar.schedule == Schedule::Regular;
        ticks.is_sorted_by(|earlier, later| earlier < later)
            && (regular || usual(ticks).zip(usual(self.head.ticks)).is_none_or(alike))
    }
}
