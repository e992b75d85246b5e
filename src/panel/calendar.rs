//! Which absences are gaps, and the five things to do about one.

use super::series::Series;
use crate::memory;

/// The longest that a market closes: days without a value that are not a gap.
const CLOSED_DAYS: u64 = 21;

/// A series that never closes is tested across its holes while they are at most one point in this
/// many.
const POINTS_PER_SKIP: u64 = 20;

/// The most periods that are added to one series for rows that its table does not have. A gap
/// that needs more stays a gap, of one period.
const MOST_ADDED: usize = 10_000_000;

const SATURDAY: usize = 2;
const SUNDAY: usize = 3;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gaps {
    Flag,
    Longest,
    Join,
    Interpolate,
    Zero,
}

/// When a value is expected.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Schedule {
    /// At every step.
    Regular,
    /// At about every step: a distance counts as the nearest number of steps.
    Loose,
    /// Whenever a market is open, which only its values show.
    Market,
    /// At every step in those series that run all week or round the clock. The rest are markets.
    Open,
    /// At every step, but for closures of half a day or more.
    Sessions,
    /// From Monday to Friday.
    Weekdays,
    /// In every row, however far apart they are.
    Rows,
}

#[derive(Clone, Copy)]
pub struct Calendar {
    /// Ticks from one period to the next.
    pub step: i64,
    /// Ticks in a day, where the schedule depends on days.
    pub day: i64,
    pub schedule: Schedule,
    pub gaps: Gaps,
}

impl Calendar {
    /// The greatest distance in ticks that is never a gap.
    fn widest(self) -> u64 {
        let step = self.step as u64;
        match self.schedule {
            Schedule::Regular | Schedule::Weekdays => step,
            Schedule::Market if self.gaps != Gaps::Zero => self.longest_closure(),
            Schedule::Rows => u64::MAX,
            _ => step + (step - 1) / 2,
        }
    }

    fn longest_closure(self) -> u64 {
        (self.day as u64).saturating_mul(CLOSED_DAYS + 1)
    }

    #[inline]
    fn adjoin(self, earlier: i64, later: i64) -> bool {
        let distance = later.abs_diff(earlier);
        let closed = || distance <= self.longest_closure();
        distance <= self.widest()
            || match self.schedule {
                Schedule::Weekdays => self.weekdays_between(earlier, later) == 0,
                Schedule::Sessions => distance > self.day as u64 / 2 && closed(),
                Schedule::Market => self.day_of(earlier) != self.day_of(later) && closed(),
                _ => false,
            }
    }

    /// Whether no series with these ticks has an absent row to treat.
    pub(super) fn unbroken(self, ticks: &[i64]) -> bool {
        if self.schedule == Schedule::Weekdays {
            return ticks.windows(2).all(|pair| self.adjoin(pair[0], pair[1]));
        }
        let widest = self.widest();
        ticks.windows(2).fold(true, |all, pair| all & (pair[1].abs_diff(pair[0]) <= widest))
    }

    /// The periods that lie between two ticks.
    fn absent(self, earlier: i64, later: i64) -> u64 {
        let slack = match self.schedule {
            Schedule::Regular | Schedule::Market | Schedule::Weekdays => 1,
            _ => self.step as u64 - self.step as u64 / 2,
        };
        later.abs_diff(earlier).saturating_sub(slack) / self.step as u64
    }

    /// The periods from one value to the next, `rows` on. None if they are off the calendar.
    pub(super) fn periods(self, earlier: i64, later: i64, rows: usize) -> Option<u64> {
        let (distance, step) = (later.abs_diff(earlier), self.step as u64);
        match self.schedule {
            Schedule::Rows => Some(rows as u64),
            _ if distance == step => Some(1),
            Schedule::Regular => distance.is_multiple_of(step).then(|| distance / step),
            Schedule::Weekdays => Some(self.weekdays_between(earlier, later) as u64 + 1),
            Schedule::Loose => Some(self.absent(earlier, later).saturating_add(1)),
            _ => Some(if distance <= self.longest_closure().max(step) { 1 } else { u64::MAX }),
        }
    }

    /// Whether no period can lie between two ticks, even one that might have been a holiday.
    pub(super) fn follows(self, earlier: i64, later: i64, weekends: bool) -> bool {
        let (distance, step) = (later.abs_diff(earlier), self.step as u64);
        let skips_weekends = self.step == self.day && !weekends;
        later > earlier
            && match self.schedule {
                Schedule::Regular => distance == step,
                _ if skips_weekends => self.weekdays_between(earlier, later) == 0,
                _ => distance <= step + (step - 1) / 2,
            }
    }

    /// Whether [`Self::periods`] passes over a hole in a series that never closes.
    pub(super) fn bridges(self, earlier: i64, later: i64, weekends: bool) -> bool {
        self.schedule == Schedule::Open
            && (weekends || later.abs_diff(earlier) <= self.day as u64 / 2)
            && later.abs_diff(earlier) <= self.longest_closure()
            && !self.follows(earlier, later, weekends)
    }

    fn day_of(self, tick: i64) -> i64 {
        if self.day > 1 { tick.div_euclid(self.day) } else { tick }
    }

    /// The day of the week, from Thursday.
    fn weekday(self, tick: i64) -> usize {
        self.day_of(tick).rem_euclid(7) as usize
    }

    pub(super) fn is_weekend(self, tick: i64) -> bool {
        matches!(self.weekday(tick), SATURDAY | SUNDAY)
    }

    fn weekdays_between(self, earlier: i64, later: i64) -> i64 {
        // Counted from 1970-01-05, a Monday.
        let before = |day: i64| {
            let since_monday = day.saturating_sub(4);
            since_monday.div_euclid(7) * 5 + since_monday.rem_euclid(7).min(5)
        };
        let first = self.day_of(earlier).saturating_add(1);
        before(self.day_of(later)).saturating_sub(before(first)).max(0)
    }

    /// Weekdays without a value that were taken for a closed market.
    pub(super) fn closed_weekdays(self, series: &Series) -> i64 {
        if !matches!(self.schedule, Schedule::Market | Schedule::Open) || series.skipped > 0 {
            return 0;
        }
        let closed = |pair: &&[i64]| pair[1].abs_diff(pair[0]) <= self.longest_closure();
        let pairs = series.ticks.windows(2).filter(closed);
        pairs.map(|pair| self.weekdays_between(pair[0], pair[1])).sum()
    }

    /// The schedule that a trimmed series keeps, and the points that are skipped in it.
    fn settled(self, series: &Series) -> (Self, i64) {
        let on = |schedule| Self { schedule, ..self };
        let daily = self.step >= self.day;
        match (self.schedule, self.gaps) {
            (Schedule::Market, Gaps::Zero) if daily => {
                let weekends = observed(series).any(|tick| self.is_weekend(tick));
                (on(if weekends { Schedule::Loose } else { Schedule::Weekdays }), 0)
            }
            // Few sales say nothing of when the shop is open, so the table's schedule holds.
            (Schedule::Open, Gaps::Zero) => {
                let closes = !daily && self.runs_all_day(series) && !self.runs_all_week(series);
                (on(if closes { Schedule::Sessions } else { Schedule::Loose }), 0)
            }
            (Schedule::Open, _) => {
                let own = Self { step: self.own_step(series), ..self };
                let schedule = match (own.runs_all_day(series), own.runs_all_week(series)) {
                    (true, true) => Schedule::Loose,
                    (true, false) if own.step < own.day => Schedule::Sessions,
                    _ => return (on(Schedule::Market), 0),
                };
                Self { schedule, ..own }.skipping_few(series)
            }
            _ => (self, 0),
        }
    }

    /// By default a few holes are passed over, as a market's holidays are.
    fn skipping_few(self, series: &Series) -> (Self, i64) {
        if self.gaps != Gaps::Flag {
            return (self, 0);
        }
        let holes = neighbours(series).filter(|&(from, to)| !self.adjoin(from, to));
        let missing = holes.map(|(from, to)| self.absent(from, to)).sum::<u64>();
        if missing > observed(series).count() as u64 / (POINTS_PER_SKIP - 1) {
            return (self, 0);
        }
        (Self { schedule: Schedule::Market, ..self }, missing as i64)
    }

    /// Lets an hourly series keep its step among those of every minute.
    fn own_step(self, series: &Series) -> i64 {
        let distances = || neighbours(series).map(|(from, to)| to.saturating_sub(from));
        let least = distances().min().unwrap_or(0);
        let usual = || 2 * distances().filter(|&each| each == least).count() > distances().count();
        if least > self.step && usual() { least } else { self.step }
    }

    fn runs_all_week(self, series: &Series) -> bool {
        let mut counts = [0; 7];
        observed(series).for_each(|tick| counts[self.weekday(tick)] += 1);
        let [first, last] = self.end_days(series);
        if last.abs_diff(first) >= 21 {
            return evenly_used(&counts);
        }
        // In a short series any day may be absent by chance, so only the weekend tells.
        let weekdays = (first..=last).map(|day| day.rem_euclid(7) as usize);
        weekdays.filter(|day| matches!(*day, SATURDAY | SUNDAY)).all(|day| counts[day] > 0)
    }

    fn runs_all_day(self, series: &Series) -> bool {
        let slots = (self.day / self.step).clamp(1, 24) as usize;
        if slots == 1 {
            return true;
        }
        let (mut counts, width) = ([0; 24], self.day / slots as i64);
        for tick in observed(series) {
            counts[((tick.rem_euclid(self.day) / width) as usize).min(slots - 1)] += 1;
        }
        let [first, last] = self.end_days(series);
        let used = counts.iter().filter(|&&count| count > 0).count();
        if last.abs_diff(first) < 5 { 4 * used >= 3 * slots } else { evenly_used(&counts[..slots]) }
    }

    fn end_days(self, series: &Series) -> [i64; 2] {
        [series.ticks.first(), series.ticks.last()].map(|end| self.day_of(*end.unwrap_or(&0)))
    }

    /// Drops the closed days of a trimmed series with ticks, and treats its gaps.
    pub(super) fn mend(self, series: &mut Series) {
        let (calendar, skipped) = self.settled(series);
        series.skipped = skipped;
        if self.gaps == Gaps::Zero {
            series.restore_offset();
        }
        calendar.treat_gaps(series);
    }

    fn treat_gaps(self, series: &mut Series) {
        // The result is built behind the rows, in the same buffers.
        let rows = series.values.len();
        let (mut previous, mut run_start, mut longest) = (0, rows, rows..rows);
        let mut weekends = None;
        let every_row = self.schedule == Schedule::Rows
            || (self.schedule == Schedule::Market && self.gaps == Gaps::Zero);
        for row in 0..rows {
            let (value, tick) = (series.values[row], series.ticks[row]);
            if value.is_nan() {
                continue;
            }
            if !self.adjoin(series.ticks[previous], tick) || (every_row && row > previous + 1) {
                run_start = series.values.len();
                if !matches!(self.gaps, Gaps::Longest | Gaps::Join) {
                    let weekends = *weekends.get_or_insert_with(|| self.expects_weekends(series));
                    let complete =
                        self.add_gap_ticks(&mut series.ticks, rows, previous, row, weekends);
                    let (from, slots) = (series.values[previous], series.ticks.len() - run_start);
                    memory::extend(
                        &mut series.values,
                        (1..=slots).map(|slot| match self.gaps {
                            Gaps::Interpolate if complete => {
                                interpolate(from, value, slot as f64 / (slots + 1) as f64)
                            }
                            Gaps::Zero if complete => 0.0,
                            _ => f64::NAN,
                        }),
                    );
                }
            }
            memory::push(&mut series.values, value);
            memory::push(&mut series.ticks, tick);
            previous = row;
            // Of two equal runs, the later is kept.
            if series.values.len() - run_start >= longest.len() {
                longest = run_start..series.values.len();
            }
        }
        series.keep(if self.gaps == Gaps::Longest { longest } else { rows..series.values.len() });
    }

    fn expects_weekends(self, series: &Series) -> bool {
        match self.schedule {
            Schedule::Market => observed(series).any(|tick| self.is_weekend(tick)),
            schedule => schedule != Schedule::Weekdays,
        }
    }

    /// Appends the ticks that are missing between two rows, and says whether they all fitted.
    fn add_gap_ticks(
        self,
        ticks: &mut Vec<i64>,
        rows: usize,
        earlier: usize,
        later: usize,
        weekends: bool,
    ) -> bool {
        let (from, to, before) = (ticks[earlier], ticks[later], ticks.len());
        let by_rows = matches!(self.schedule, Schedule::Market | Schedule::Rows);
        let own = Self { gaps: Gaps::Flag, ..self };
        if by_rows && later > earlier + 1 && own.unbroken(&ticks[earlier..=later]) {
            // The table's own empty rows know the trading days better than we do.
            memory::reserve(ticks, later - earlier);
            ticks.extend_from_within(earlier + 1..later);
            return true;
        }
        let absent = self.absent(from, to);
        let fits = absent <= (2 * rows + MOST_ADDED).saturating_sub(before) as u64;
        if fits {
            let periods = (1..=absent as i64).map(|n| from.wrapping_add(n.wrapping_mul(self.step)));
            memory::extend(ticks, periods.filter(|&tick| weekends || !self.is_weekend(tick)));
        }
        if ticks.len() == before {
            memory::push(ticks, from.saturating_add(self.step.min(to.saturating_sub(from) / 2)));
        }
        fits
    }
}

/// The ticks that have a value.
fn observed(series: &Series) -> impl Iterator<Item = i64> {
    let rows = series.ticks.iter().zip(&series.values);
    rows.filter_map(|(&tick, value)| (!value.is_nan()).then_some(tick))
}

fn neighbours(series: &Series) -> impl Iterator<Item = (i64, i64)> {
    observed(series).zip(observed(series).skip(1))
}

/// A market's odd session on a Saturday does not make it one that never closes.
fn evenly_used(counts: &[usize]) -> bool {
    let most = counts.iter().copied().max().unwrap_or(0);
    counts.iter().all(|&count| 4 * count >= most)
}

fn interpolate(from: f64, to: f64, share: f64) -> f64 {
    let value = from + (to - from) * share;
    match (value.is_finite(), from.is_finite() && to.is_finite()) {
        (true, _) => value,
        (false, true) => from * (1.0 - share) + to * share,
        (false, false) => f64::INFINITY,
    }
}
