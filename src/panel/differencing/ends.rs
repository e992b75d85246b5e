//! What is kept of each fitted series, and how later rows move it on.
//!
//! A series has the same room for its first values, the head, and for its last, the tail. The tail
//! is a ring, so a new value costs one write. `_core.pyi` describes the arrays.

use std::ops::{Deref, Range};

use super::filter::{Memory, remember};
use super::fitted::{Finding, Run, has_weekends, same};
use crate::memory;
use crate::panel::{Calendar, Schedule};

/// In place of a tick, for a series that has had no row.
pub const NEVER: i64 = i64::MIN;

/// The span of a series whose rows do not lie together.
const SCATTERED: [u32; 2] = [1, 0];

/// Over slices that may be changed, or that may not.
pub struct Ends<'a, Floats, Integers> {
    pub offsets: &'a [i64],
    pub fractions: &'a [f64],
    pub heads: Floats,
    pub tails: Floats,
    pub memories: Floats,
    pub head_ticks: Integers,
    pub tail_ticks: Integers,
    pub taken: Integers,
    pub last: Integers,
    pub seen: Integers,
}

/// Each series' rows lie together, in time order. Without ticks, each row is the next period.
#[derive(Clone, Copy)]
pub struct Rows<'a> {
    /// Negative for a row to leave out.
    pub series: &'a [i64],
    pub values: &'a [f64],
    pub ticks: Option<&'a [i64]>,
}

impl Rows<'_> {
    fn by_series(self) -> impl Iterator<Item = (usize, Range<usize>)> {
        let mut end = 0;
        self.series.chunk_by(i64::eq).filter_map(move |own| {
            end += own.len();
            Some((usize::try_from(own[0]).ok()?, end - own.len()..end))
        })
    }

    /// Where the rows of each of so many series lie, so that the ends can be visited in their own
    /// order. There must be fewer than 2³² rows.
    pub fn spans(self, count: usize) -> Vec<[u32; 2]> {
        let mut spans = memory::zeroed::<[u32; 2]>(count);
        for (series, own) in self.by_series() {
            let first = spans[series] == [0, 0];
            spans[series] = if first { [own.start as u32, own.end as u32] } else { SCATTERED };
        }
        spans
    }

    #[inline(always)]
    fn tick(self, row: usize, seen: i64) -> i64 {
        self.ticks.map_or(seen.saturating_add(1), |ticks| ticks[row])
    }
}

impl<Floats: Deref<Target = [f64]>, Integers: Deref<Target = [i64]>> Ends<'_, Floats, Integers> {
    pub fn count(&self) -> usize {
        self.fractions.len()
    }

    /// Whether the arrays fit each other, as all else here takes for granted.
    pub fn is_sound(&self) -> bool {
        let (count, kept) = (self.count(), self.heads.len());
        let per_series = [&self.taken, &self.last, &self.seen];
        let rising = self.offsets.iter().zip(self.offsets.iter().skip(1));
        per_series.iter().all(|all| all.len() == count)
            && [self.tails.len(), self.head_ticks.len(), self.tail_ticks.len()] == [kept; 3]
            && self.offsets.len() == count + 1
            && (self.offsets[0], self.offsets[count]) == (0, kept as i64)
            && rising.fold(true, |all, (start, end)| all & (start <= end))
            && [0, count * super::MEMORY].contains(&self.memories.len())
    }

    #[inline(always)]
    fn room(&self, series: usize) -> Range<usize> {
        self.offsets[series] as usize..self.offsets[series + 1] as usize
    }

    /// The part of its room that a series fills.
    fn filled(&self, series: usize) -> Range<usize> {
        let room = self.room(series);
        room.start..room.start + room.len().min(self.taken[series] as usize)
    }

    pub fn head(&self, series: usize) -> Run<'_> {
        let filled = self.filled(series);
        Run { values: &self.heads[filled.clone()], ticks: &self.head_ticks[filled] }
    }

    /// The tail in time order, in these buffers.
    pub fn tail<'b>(&self, series: usize, into: &'b mut (Vec<f64>, Vec<i64>)) -> Run<'b> {
        let filled = self.filled(series);
        let oldest = filled.start + self.taken[series] as usize % filled.len().max(1);
        into.0.clear();
        into.1.clear();
        for part in [oldest..filled.end, filled.start..oldest] {
            memory::append(&mut into.0, &self.tails[part.clone()]);
            memory::append(&mut into.1, &self.tail_ticks[part]);
        }
        Run { values: &into.0, ticks: &into.1 }
    }

    /// Of the values before the tail, if the series' order is fractional.
    #[inline(always)]
    pub fn memory(&self, series: usize) -> Option<&Memory> {
        self.memories.as_chunks().0.get(series).filter(|_| self.fractions[series] != 0.0)
    }

    /// The finding for each fitted series, were it to take in its rows. It changes nothing.
    pub fn judge(
        &self,
        rows: Rows,
        spans: &[[u32; 2]],
        calendar: impl Fn(usize) -> Calendar,
    ) -> Vec<u8> {
        let finding = |(series, &span): (usize, &[u32; 2])| match span {
            [0, 0] => Finding::Empty,
            SCATTERED => Finding::Repeated,
            _ if self.next_tick(series, rows, span, calendar(series)).is_some() => Finding::Done,
            [start, end] => {
                self.judge_one(series, rows, start as usize..end as usize, calendar(series))
            }
        };
        memory::collect(spans.iter().enumerate().map(finding).map(|finding| finding as u8))
    }

    /// The tick of a series' only row, if that is one step after its last value, as most are.
    #[inline(always)]
    fn next_tick(&self, series: usize, rows: Rows, span: [u32; 2], on: Calendar) -> Option<i64> {
        let last = self.last[series];
        (span[0] + 1 == span[1] && last == self.seen[series] && last != NEVER)
            .then(|| rows.tick(span[0] as usize, last))
            .filter(|tick| tick.checked_sub(last) == Some(on.step))
    }

    #[inline(never)]
    fn judge_one(&self, series: usize, rows: Rows, own: Range<usize>, on: Calendar) -> Finding {
        let (known, mut seen) = (self.last[series], self.seen[series]);
        if self.room(series).is_empty() {
            return Finding::Done;
        }
        let filled = self.filled(series);
        let ticks = &self.tail_ticks[filled.clone()];
        let weekends = has_weekends(on, [&self.head_ticks[filled.clone()], ticks]);
        let (mut last, mut previous, mut finding) = (known, NEVER, Finding::Done);
        let (mut repeats, mut adds) = (false, false);
        for row in own {
            let (value, tick) = (rows.values[row], rows.tick(row, seen));
            if tick <= previous {
                return Finding::Repeated;
            }
            if tick > known {
                // Only among the rows of one call is it plain that none was left out.
                let reopens = previous == seen && on.periods(seen, tick, 1) == Some(1);
                let follows = seen == NEVER || tick <= seen || on.follows(seen, tick, weekends);
                if !(follows || (reopens && !on.bridges(seen, tick, weekends))) {
                    return Finding::Misplaced;
                }
                if !value.is_nan() && last != NEVER {
                    match periods_after(on, last, tick, last == seen || last == previous) {
                        None => return Finding::OffCalendar,
                        Some(2..) if self.memory(series).is_some() => return Finding::Broken,
                        _ if on.bridges(last, tick, weekends) => finding = Finding::Bridged,
                        _ => {}
                    }
                }
                (seen, adds) = (seen.max(tick), true);
                last = if value.is_nan() { last } else { tick };
            } else if !value.is_nan() {
                match ticks.iter().position(|&kept| kept == tick) {
                    Some(at) if same(self.tails[filled.start + at], value) => repeats = true,
                    Some(_) => return Finding::Revised,
                    None => return Finding::Repeated,
                }
            }
            previous = tick;
        }
        if repeats && !adds { Finding::Repeated } else { finding }
    }
}

/// The periods from one value to the next. Where only rows count and some lay between, too many.
#[inline(always)]
pub fn periods_after(calendar: Calendar, last: i64, tick: i64, next_row: bool) -> Option<u64> {
    let adjoins = next_row || tick.abs_diff(last) == calendar.step as u64;
    let uncounted = calendar.schedule == Schedule::Rows && !adjoins;
    if uncounted { Some(u64::MAX) } else { calendar.periods(last, tick, 1) }
}

impl Ends<'_, &mut [f64], &mut [i64]> {
    /// Takes in series as a test sees them, in which every NaN is a period without a value.
    pub fn record(&mut self, rows: Rows) {
        for (series, own) in rows.by_series() {
            // Only a fractional order keeps anything of the values between the two ends.
            let room = self.room(series).len().max(1);
            let skips = self.memory(series).is_none() && own.len() > 2 * room;
            let middle = if skips { own.start + room..own.end - room } else { own.end..own.end };
            for row in (own.start..middle.start).chain(middle.end..own.end) {
                self.push(series, rows.values[row], rows.tick(row, self.last[series]));
            }
        }
    }

    /// Takes in rows that [`Self::judge`] has passed. A missing value waits for the next value to
    /// make it a gap, so it may still be supplied.
    pub fn advance(
        &mut self,
        rows: Rows,
        spans: &[[u32; 2]],
        calendar: impl Fn(usize) -> Calendar,
    ) {
        for (series, &[start, end]) in spans.iter().enumerate() {
            match self.next_tick(series, rows, [start, end], calendar(series)) {
                Some(tick) if !rows.values[start as usize].is_nan() => {
                    self.push(series, rows.values[start as usize], tick);
                    self.seen[series] = tick;
                }
                _ => self.advance_one(series, rows, start as usize..end as usize, calendar(series)),
            }
        }
    }

    #[inline(never)]
    fn advance_one(&mut self, series: usize, rows: Rows, own: Range<usize>, on: Calendar) {
        let mut previous = NEVER;
        for row in own {
            let (last, seen) = (self.last[series], self.seen[series]);
            let (value, tick) = (rows.values[row], rows.tick(row, seen));
            if tick > last && !value.is_nan() {
                if last != NEVER {
                    let periods = periods_after(on, last, tick, last == seen || last == previous);
                    self.leave_gap(series, periods.unwrap_or(1), tick, on.step);
                }
                self.push(series, value, tick);
            }
            (self.seen[series], previous) = (seen.max(tick), tick);
        }
    }

    fn leave_gap(&mut self, series: usize, periods: u64, next: i64, step: i64) {
        let absent = periods.saturating_sub(1).min(self.room(series).len() as u64);
        for back in (1..=absent as i64).rev() {
            let tick = next.saturating_sub(step.saturating_mul(back));
            self.push(series, f64::NAN, tick.max(self.last[series]));
        }
    }

    #[inline(always)]
    fn push(&mut self, series: usize, value: f64, tick: i64) {
        let (room, taken) = (self.room(series), self.taken[series] as usize);
        self.last[series] = tick;
        if room.is_empty() {
            return;
        }
        let turn = taken.checked_sub(room.len()).unwrap_or(taken);
        let slot = room.start + turn.min(room.len() - 1);
        if taken < room.len() {
            (self.heads[slot], self.head_ticks[slot]) = (value, tick);
        } else if self.memory(series).is_some() {
            let leaving = self.tails[slot] - self.heads[room.start];
            remember(&mut self.memories.as_chunks_mut().0[series], leaving);
        }
        (self.tails[slot], self.tail_ticks[slot]) = (value, tick);
        // Whole turns of the ring are not counted, so the number stays small.
        let turned = taken.saturating_add(1) >= 2 * room.len();
        self.taken[series] = if turned { room.len() } else { taken + 1 } as i64;
    }
}
