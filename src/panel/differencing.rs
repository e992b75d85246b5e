//! Differences of new data and their levels, given the values at the ends of the fitted series.

use super::calendar::{Calendar, Schedule};
use crate::memory;

/// Values that agree to this share are the same, though one may have been stored as float32.
const SAME: f64 = 1e-6;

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
    Broken,
    Misplaced,
    Revised,
    OffCalendar,
}

/// Neighbouring values of a series, and their times.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub values: &'a [f64],
    pub ticks: &'a [i64],
}

pub struct Fitted<'a> {
    /// The lag of each difference, in the order that they are taken.
    pub lags: &'a [i64],
    pub head: Run<'a>,
    pub tail: Run<'a>,
    pub calendar: Calendar,
    /// Whether the ticks of the ends and those of the new data count the same thing.
    pub dated: bool,
}

#[derive(Clone, Copy)]
struct Point {
    /// In periods, so that a gap shows.
    place: i64,
    /// None for a fitted value that goes before the data.
    row: Option<usize>,
    value: f64,
    is_level: bool,
}

/// Buffers that serve one series after another.
#[derive(Default)]
pub struct Differencing {
    points: Vec<Point>,
    /// For each point, its level and then its value after each difference.
    stages: Vec<f64>,
}

impl Differencing {
    /// Rewrites `values`, which have these `ticks` and NaN where they are missing.
    pub fn apply(
        &mut self,
        fitted: &Fitted,
        direction: Direction,
        values: &mut [f64],
        ticks: &[i64],
    ) -> Finding {
        let Some(first) = values.iter().position(|value| !value.is_nan()) else {
            if direction == Direction::Inverse && fitted.dated {
                let known = |&tick| fitted.level_at(tick).unwrap_or(f64::NAN);
                values.iter_mut().zip(ticks).for_each(|(value, tick)| *value = known(tick));
            }
            return Finding::Empty;
        };
        let outcome = self.gather(fitted, direction, Run { values, ticks }, first);
        values.fill(f64::NAN);
        let bridged = match outcome {
            Ok(bridged) => bridged,
            Err(finding) => return finding,
        };
        self.solve(fitted.lags);
        let width = fitted.lags.len() + 1;
        let shown = if direction == Direction::Transform { width - 1 } else { 0 };
        let mut lost = false;
        for (point, stages) in self.points.iter().zip(self.stages.chunks(width)) {
            if let Some(row) = point.row {
                values[row] = stages[shown];
                lost |= !point.is_level && values[row].is_nan();
            }
        }
        let placed = direction == Direction::Transform
            || (!values[first].is_nan()
                && (fitted.dated || direction == Direction::Integrate || self.retraces(fitted)));
        match (placed, lost, bridged) {
            (false, ..) => {
                values.fill(f64::NAN);
                Finding::Misplaced
            }
            (_, true, _) => Finding::Broken,
            (_, _, true) => Finding::Bridged,
            _ => Finding::Done,
        }
    }

    /// Lists the fitted values that lead up to the data, and then the data. Says whether a hole
    /// was passed over in a series that never closes.
    fn gather(
        &mut self,
        fitted: &Fitted,
        direction: Direction,
        data: Run,
        first: usize,
    ) -> Result<bool, Finding> {
        let reach = fitted.lags.iter().fold(0, |sum: i64, &lag| sum.saturating_add(lag));
        let (calendar, points) = (fitted.calendar, &mut self.points);
        if fitted.dated && !fitted.has_spacing_of(data.ticks) {
            return Err(Finding::OffCalendar);
        }
        // Without dates, the differences that are missing at the start stand for the first levels.
        let start = first.checked_sub(reach as usize);
        let level = |row: usize| match direction {
            Direction::Inverse if fitted.dated => fitted.level_at(data.ticks[row]),
            Direction::Inverse if row < first => {
                fitted.head.values.get(row.checked_sub(start?)?).copied()
            }
            _ => None,
        };
        let weekends = fitted.has_weekends();
        let (mut previous, mut place, mut bridged) = (None::<(usize, i64)>, 0_i64, false);
        points.clear();
        for (row, (&given, &tick)) in data.values.iter().zip(data.ticks).enumerate() {
            let Some(value) = (if given.is_nan() { level(row) } else { Some(given) }) else {
                continue;
            };
            let is_level = direction == Direction::Transform || given.is_nan();
            let revised = || fitted.level_at(tick).is_some_and(|known| !same(known, value));
            if direction == Direction::Transform && fitted.dated && revised() {
                return Err(Finding::Revised);
            }
            let periods = if let Some((earlier_row, earlier)) = previous {
                bridged |= calendar.bridges(earlier, tick, weekends);
                calendar.periods(earlier, tick, row - earlier_row).ok_or(Finding::OffCalendar)?
            } else {
                for &value in fitted.before(direction, row, tick) {
                    place += 1;
                    memory::push(points, Point { place, row: None, value, is_level: true });
                }
                1
            };
            // No difference spans a longer gap than this.
            place = place.saturating_add(periods.min(reach as u64 + 1) as i64);
            memory::push(points, Point { place, row: Some(row), value, is_level });
            previous = Some((row, tick));
        }
        Ok(bridged)
    }

    /// Differences each level, and sums each difference.
    fn solve(&mut self, lags: &[i64]) {
        let (points, width) = (&self.points, lags.len() + 1);
        let stages = memory::sized(&mut self.stages, points.len() * width);
        for (at, point) in points.iter().enumerate() {
            let (past, own) = stages.split_at_mut(at * width);
            let earlier = |stage: usize| {
                let place = point.place - lags[stage];
                let usual = at.checked_sub(lags[stage] as usize);
                let found = usual.filter(|&usual| points[usual].place == place).or_else(|| {
                    points[..at].binary_search_by_key(&place, |point| point.place).ok()
                });
                found.map_or(f64::NAN, |found| past[found * width + stage])
            };
            if point.is_level {
                own[0] = point.value;
                (0..lags.len()).for_each(|stage| own[stage + 1] = own[stage] - earlier(stage));
            } else {
                own[lags.len()] = point.value;
                for stage in (0..lags.len()).rev() {
                    own[stage] = own[stage + 1] + earlier(stage);
                }
            }
        }
    }

    /// Whether the levels start as the fitted series did.
    fn retraces(&self, fitted: &Fitted) -> bool {
        let known = fitted.head.values;
        let moves = known.iter().fold(0.0, |most: f64, value| most.max((value - known[0]).abs()));
        let levels = self.stages.iter().step_by(fitted.lags.len() + 1).take(self.points.len());
        // The rounding of differences stored as float32 grows as they are summed.
        let slack = 100.0 * SAME * moves;
        levels.zip(known).all(|(level, known)| (level - known).abs() <= slack + 1e-12 * known.abs())
    }
}

fn same(known: f64, value: f64) -> bool {
    (known - value).abs() <= SAME * known.abs()
}

impl Fitted<'_> {
    fn level_at(&self, tick: i64) -> Option<f64> {
        [self.head, self.tail].iter().find_map(|run| {
            let inside = (run.ticks.first()?..=run.ticks.last()?).contains(&&tick);
            inside.then(|| run.ticks.binary_search(&tick).ok())?.map(|at| run.values[at])
        })
    }

    fn has_weekends(&self) -> bool {
        let daily = matches!(self.calendar.schedule, Schedule::Market | Schedule::Open);
        daily && self.head.ticks.iter().chain(self.tail.ticks).any(|&t| self.calendar.is_weekend(t))
    }

    /// The fitted values that come directly before the data's first.
    fn before(&self, direction: Direction, row: usize, tick: i64) -> &[f64] {
        let follows = |run: Run| {
            let last = run.ticks.last();
            last.is_some_and(|&last| self.calendar.follows(last, tick, self.has_weekends()))
        };
        if direction == Direction::Integrate || !self.dated {
            let joins = if self.dated { follows(self.tail) } else { row == 0 };
            return if direction == Direction::Integrate && joins { self.tail.values } else { &[] };
        }
        let leading = [self.head, self.tail].map(|run| match run.ticks.binary_search(&tick) {
            Ok(at) => &run.values[..at],
            Err(_) if follows(run) => run.values,
            Err(_) => &[],
        });
        leading.into_iter().max_by_key(|values| values.len()).unwrap_or(&[])
    }

    /// Whether these times rise, and are about as far apart as the fitted ones.
    fn has_spacing_of(&self, ticks: &[i64]) -> bool {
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
