//! Differences of new data and their levels, given the values at the ends of the fitted series.

mod ends;
mod filter;
mod fitted;

use crate::memory;
pub use ends::{Ends, Rows};
use filter::{Filter, MEMORY, Memory, remember};
pub use fitted::{Direction, Finding, Fitted, Run};
use fitted::{Lead, NO_PAST, SAME, same};

#[derive(Clone, Copy)]
struct Point {
    /// In periods, so that a gap shows.
    place: i64,
    /// None for a fitted value that goes before the data.
    row: Option<usize>,
    value: f64,
    is_level: bool,
}

struct Gathered<'a> {
    lead: Option<Lead<'a>>,
    /// Whether a hole was passed over in a series that never closes.
    bridged: bool,
}

/// Buffers that serve one series after another.
#[derive(Default)]
pub struct Differencing {
    points: Vec<Point>,
    /// For each point, its level, its fractional difference or else its level again, and then its
    /// value after each whole difference.
    stages: Vec<f64>,
    filter: Option<Filter>,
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
        let first_value = values[first];
        values.fill(f64::NAN);
        let Gathered { lead, bridged } = match outcome {
            Ok(gathered) => gathered,
            Err(finding) => return finding,
        };
        // Levels that stand alone are their own origin.
        let alone = lead.is_none() && direction == Direction::Transform;
        let origin = fitted.head.values.first().filter(|_| !alone).unwrap_or(&first_value);
        self.solve(fitted, *origin, lead.map_or(NO_PAST, |lead| lead.memory));
        let width = fitted.lags.len() + 2;
        let shown = if direction == Direction::Transform { width - 1 } else { 0 };
        let mut lost = false;
        for (point, stages) in self.points.iter().zip(self.stages.chunks(width)) {
            if let Some(row) = point.row {
                values[row] = stages[shown];
                lost |= stages[usize::from(point.is_level)].is_nan();
            }
        }
        let start = match direction {
            Direction::Transform => {
                how_levels_start(fitted, lead, &values[first..], ticks[first], first_value)
            }
            _ if values[first].is_nan() => Finding::Misplaced,
            Direction::Inverse if !fitted.dated && self.retraces(fitted) => Finding::Done,
            _ if lead.is_some() || (fitted.dated && fitted.fraction.is_none()) => Finding::Done,
            _ => Finding::Misplaced,
        };
        match (start, lost, bridged) {
            (Finding::Misplaced, ..) => {
                values.fill(f64::NAN);
                start
            }
            (_, true, _) => Finding::Broken,
            (Finding::Done | Finding::Inside, _, true) => Finding::Bridged,
            _ => start,
        }
    }

    /// Lists the fitted values that lead up to the data, and then the data.
    fn gather<'a>(
        &mut self,
        fitted: &'a Fitted,
        direction: Direction,
        data: Run,
        first: usize,
    ) -> Result<Gathered<'a>, Finding> {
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
        let (weekends, mut found) =
            (fitted.has_weekends(), Gathered { lead: None, bridged: false });
        let (mut previous, mut place) = (None::<(usize, i64)>, 0_i64);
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
                found.bridged |= calendar.bridges(earlier, tick, weekends);
                calendar.periods(earlier, tick, row - earlier_row).ok_or(Finding::OffCalendar)?
            } else {
                found.lead = fitted.lead(direction, &data.ticks[..=row]);
                for &value in found.lead.map_or(&[][..], |lead| lead.values) {
                    place += 1;
                    memory::push(points, Point { place, row: None, value, is_level: true });
                }
                found.lead.map_or(1, |lead| lead.periods)
            };
            // No whole difference spans a longer gap than this.
            place = place.saturating_add(periods.min(reach as u64 + 2) as i64);
            memory::push(points, Point { place, row: Some(row), value, is_level });
            previous = Some((row, tick));
        }
        Ok(found)
    }

    /// Differences each level, and sums each difference. A fractional difference is that of the
    /// levels less the `origin`, and goes on from the `memory`.
    fn solve(&mut self, fitted: &Fitted, origin: f64, memory: &Memory) {
        let (points, lags, width) = (&self.points, fitted.lags, fitted.lags.len() + 2);
        let stages = memory::sized(&mut self.stages, points.len() * width);
        let mut fraction = fitted.fraction.map(|(order, _)| {
            self.filter.take_if(|filter| filter.order != order);
            (&*self.filter.get_or_insert_with(|| Filter::new(order)), *memory)
        });
        for (at, point) in points.iter().enumerate() {
            let (past, own) = stages.split_at_mut(at * width);
            let earlier = |stage: usize| {
                let place = point.place - lags[stage - 1];
                let usual = at.checked_sub(lags[stage - 1] as usize);
                let found = usual.filter(|&usual| points[usual].place == place).or_else(|| {
                    points[..at].binary_search_by_key(&place, |point| point.place).ok()
                });
                found.map_or(f64::NAN, |found| past[found * width + stage])
            };
            let (origin, carried) = match &fraction {
                Some(_) if at > 0 && points[at - 1].place + 1 < point.place => (f64::NAN, 0.0),
                Some((filter, memory)) => (origin, filter.carried(memory)),
                None => (0.0, 0.0),
            };
            if point.is_level {
                (own[0], own[1]) = (point.value, point.value - origin + carried);
                (1..width - 1).for_each(|stage| own[stage + 1] = own[stage] - earlier(stage));
            } else {
                own[width - 1] = point.value;
                (1..width - 1).rev().for_each(|stage| own[stage] = own[stage + 1] + earlier(stage));
                own[0] = own[1] - carried + origin;
            }
            if let Some((_, memory)) = &mut fraction {
                remember(memory, own[0] - origin);
            }
        }
    }

    /// Whether the levels start as the fitted series did.
    fn retraces(&self, fitted: &Fitted) -> bool {
        let known = fitted.head.values;
        let moves = known.iter().fold(0.0, |most: f64, value| most.max((value - known[0]).abs()));
        let levels = self.stages.iter().step_by(fitted.lags.len() + 2).take(self.points.len());
        // The rounding of differences stored as float32 grows as they are summed.
        let slack = 100.0 * SAME * moves;
        let unbroken = levels.zip(known).take_while(|(_, known)| !known.is_nan());
        unbroken
            .map(|(level, known)| (level - known, known))
            .all(|(error, known)| error.abs() <= slack + 1e-12 * known.abs())
    }
}

/// Whether levels whose first is this `value`, at this `tick`, got the `differences` that they
/// would have got together with the fitted data.
fn how_levels_start(
    fitted: &Fitted,
    lead: Option<Lead>,
    differences: &[f64],
    tick: i64,
    value: f64,
) -> Finding {
    let (fractional, none) = (fitted.fraction.is_some(), differences.iter().all(|z| z.is_nan()));
    let (Some(&first), Some(&start)) = (fitted.head.values.first(), fitted.head.ticks.first())
    else {
        return Finding::Done;
    };
    match lead {
        _ if !fitted.dated && (fractional || none) && !same(first, value) => Finding::Detached,
        _ if !fitted.dated => Finding::Done,
        Some(lead) if lead.whole || !differences[0].is_nan() => Finding::Done,
        None if fractional => Finding::Misplaced,
        None if tick < start => Finding::Done,
        _ if none => Finding::Misplaced,
        None if fitted.tail.ticks.last() < Some(&tick) => Finding::Detached,
        _ => Finding::Inside,
    }
}
