//! What a panel is made from: its arrays, its calendar and its steps.

use super::{Block, Calendar, Gaps, Schedule};

/// A transformation, applied to each series as it is read.
pub enum Step<'a> {
    /// Logarithms of the series whose number is not 0.
    Log(PerSeries<'a>),
    /// Fractional differences of this order.
    Fracdiff(PerSeries<'a, f64>),
    /// Spikes become their neighbours' mean, given the seasonal period.
    Mend(PerSeries<'a>),
    /// The order and the lag.
    Diff(PerSeries<'a>, PerSeries<'a>),
    /// Keeps the ticks from the first to the second, inclusive.
    Between(i64, i64),
}

/// One number for the panel, or one for each stored series.
pub enum PerSeries<'a, T = i64> {
    Same(T),
    Each(&'a [T]),
}

impl<T: Copy> PerSeries<'_, T> {
    pub fn get(&self, stored: usize) -> T {
        match self {
            Self::Same(value) => *value,
            Self::Each(values) => values[stored],
        }
    }

    pub(super) fn fits(&self, stored: usize, allowed: impl Fn(T) -> bool) -> bool {
        match self {
            Self::Same(value) => allowed(*value),
            Self::Each(values) => values.len() == stored && values.iter().all(|&v| allowed(v)),
        }
    }
}

/// Where a panel's values lie and what to do with them; `_core.pyi` describes each field.
pub struct Layout<'a> {
    pub blocks: Vec<Block<'a>>,
    pub offsets: Option<&'a [i64]>,
    pub order: Option<&'a [i64]>,
    pub ticks: Option<&'a [i64]>,
    pub step: PerSeries<'a>,
    pub day: i64,
    pub schedule: Schedule,
    pub gaps: Gaps,
    pub select: Option<&'a [i64]>,
    pub steps: Vec<Step<'a>>,
}

impl<'a> Layout<'a> {
    pub fn plain(blocks: Vec<Block<'a>>) -> Self {
        Self {
            blocks,
            offsets: None,
            order: None,
            ticks: None,
            step: PerSeries::Same(1),
            day: 0,
            schedule: Schedule::Regular,
            gaps: Gaps::Flag,
            select: None,
            steps: Vec::new(),
        }
    }

    pub(super) fn calendar(&self, step: i64) -> Calendar {
        Calendar { step, day: self.day, schedule: self.schedule, gaps: self.gaps }
    }
}

/// The pair of offsets and the block of a stored series, where so many `blocks` share the offsets.
#[inline]
pub fn unit_and_block(stored: usize, blocks: usize) -> (usize, usize) {
    // Most panels have one block, and a division is slow.
    if blocks < 2 { (stored, 0) } else { (stored / blocks, stored % blocks) }
}
