//! Which absences are gaps, and the four things to do about one.

use super::series::Series;
use crate::memory;

/// The longest that a market closes: days without a value that are not a gap.
const CLOSED_DAYS: i64 = 14;

/// The most periods that are added to one series for rows that its table does not have. A gap
/// that needs more stays a gap, of one period.
const MOST_ADDED: usize = 10_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gaps {
    Flag,
    Longest,
    Join,
    Interpolate,
}

#[derive(Clone, Copy)]
pub struct Calendar {
    /// Ticks from one period to the next.
    pub step: i64,
    /// Ticks in a day for daily and finer data, and 0 where every period is expected.
    pub day: i64,
}

impl Calendar {
    #[inline]
    fn adjoin(self, earlier: i64, later: i64) -> bool {
        let widest =
            if self.day == 0 { self.step } else { self.day.saturating_mul(CLOSED_DAYS + 1) };
        later.abs_diff(earlier) <= widest as u64
    }

    pub(super) fn unbroken(self, ticks: &[i64]) -> bool {
        ticks.windows(2).fold(true, |all, pair| all & self.adjoin(pair[0], pair[1]))
    }

    /// The weekdays from 1970-01-05, a Monday, up to the day before `day`.
    fn weekdays_before(day: i64) -> i64 {
        let since_monday = day.saturating_sub(4);
        since_monday.div_euclid(7) * 5 + since_monday.rem_euclid(7).min(5)
    }

    fn is_weekend(self, tick: i64) -> bool {
        self.day != 0 && matches!(tick.div_euclid(self.day).rem_euclid(7), 2 | 3)
    }

    /// Weekdays without a value that were taken for a closed market.
    pub(super) fn skipped_weekdays(self, series: &Series) -> i64 {
        if self.day == 0 {
            return 0;
        }
        let between = |pair: &[i64]| {
            let (earlier, later) = (pair[0].div_euclid(self.day), pair[1].div_euclid(self.day));
            (Self::weekdays_before(later) - Self::weekdays_before(earlier.saturating_add(1))).max(0)
        };
        series.ticks.windows(2).filter(|pair| self.adjoin(pair[0], pair[1])).map(between).sum()
    }

    /// Drops the closed days of a trimmed series with ticks, and treats its gaps.
    pub(super) fn mend(self, series: &mut Series, gaps: Gaps) {
        // The result is built behind the rows, in the same buffers.
        let rows = series.values.len();
        let (mut previous, mut run_start, mut longest) = (0, rows, rows..rows);
        let mut weekends = None;
        for row in 0..rows {
            let (value, tick) = (series.values[row], series.ticks[row]);
            if value.is_nan() {
                continue;
            }
            if !self.adjoin(series.ticks[previous], tick) {
                run_start = series.values.len();
                if matches!(gaps, Gaps::Flag | Gaps::Interpolate) {
                    let weekends = *weekends.get_or_insert_with(|| self.has_weekends(series, rows));
                    let complete =
                        self.add_gap_ticks(&mut series.ticks, rows, previous, row, weekends);
                    let (from, slots) = (series.values[previous], series.ticks.len() - run_start);
                    let fill = gaps == Gaps::Interpolate && complete;
                    memory::extend(
                        &mut series.values,
                        (1..=slots).map(|slot| {
                            let share = slot as f64 / (slots + 1) as f64;
                            if fill { interpolate(from, value, share) } else { f64::NAN }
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
        series.keep(if gaps == Gaps::Longest { longest } else { rows..series.values.len() });
    }

    fn has_weekends(self, series: &Series, rows: usize) -> bool {
        (0..rows).any(|row| !series.values[row].is_nan() && self.is_weekend(series.ticks[row]))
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
        if self.day != 0 && later > earlier + 1 && self.unbroken(&ticks[earlier..=later]) {
            // The table's own empty rows know the trading days better than we do.
            memory::reserve(ticks, later - earlier);
            ticks.extend_from_within(earlier + 1..later);
            return true;
        }
        let absent = (to.abs_diff(from) - 1) / self.step as u64;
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

fn interpolate(from: f64, to: f64, share: f64) -> f64 {
    let value = from + (to - from) * share;
    match (value.is_finite(), from.is_finite() && to.is_finite()) {
        (true, _) => value,
        (false, true) => from * (1.0 - share) + to * share,
        (false, false) => f64::INFINITY,
    }
}
