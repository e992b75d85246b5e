//! One series in a reusable buffer, its transformations, and the reasons why it cannot be tested.

use std::ops::Range;

use crate::simd::auto_vectorized;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u8)]
pub enum Status {
    Ok,
    TooShort,
    Constant,
    Gap,
    NotFinite,
    Singular,
}

impl Status {
    pub const WORDS: [&str; 6] = ["ok", "too_short", "constant", "gap", "not_finite", "singular"];

    /// What the values alone show, whatever the test.
    pub fn of(values: &[f64], rounding: Rounding) -> Self {
        if has_missing(values) {
            return Self::Gap;
        }
        if values.iter().any(|value| value.is_infinite()) {
            return Self::NotFinite;
        }
        if values.len() < 2 {
            return Self::TooShort;
        }
        if is_constant(values, rounding) { Self::Constant } else { Self::Ok }
    }
}

/// Stops at the first value that differs, so it costs nothing on most series.
#[inline]
pub fn is_constant(values: &[f64], rounding: Rounding) -> bool {
    // The differences of a line are a constant, but for the rounding of the line.
    let tolerance = 4.0 * rounding.absolute;
    values.iter().all(|value| (value - values[0]).abs() <= tolerance)
}

/// How far a series' values may be from the numbers that they stand for. A fit that is exact up
/// to this is singular.
#[derive(Clone, Copy, Debug)]
pub struct Rounding {
    /// The precision of the stored type.
    pub relative: f64,
    /// What the values inherit from the larger ones that they were computed from.
    pub absolute: f64,
    /// The constant that the values come less, to spare their digits, where a feed tells it.
    pub offset: f64,
}

impl Default for Rounding {
    fn default() -> Self {
        Self::PLAIN
    }
}

impl Rounding {
    /// Of float64 data as they are stored.
    pub const PLAIN: Self = Self { relative: f64::EPSILON, absolute: 0.0, offset: 0.0 };

    /// A bound on the root mean square of the rounding that is left in a regression's residuals.
    #[inline]
    pub fn noise(self, mean_magnitude: f64) -> f64 {
        self.share() * mean_magnitude + self.absolute
    }

    #[inline]
    pub fn share(self) -> f64 {
        3.0 * self.relative
    }
}

/// Values whose eighth powers, the highest that a kernel takes, neither overflow nor underflow.
pub const SAFE_MAGNITUDES: Range<f64> = 1e-20..1e20;

/// The power of two that brings `values` near 1 if they are not of a safe magnitude, and
/// otherwise 1. Multiplying by it rounds nothing.
pub fn unit_scale(values: &[f64]) -> f64 {
    let peak = values.iter().fold(0.0, |peak: f64, value| peak.max(value.abs()));
    if peak == 0.0 || !peak.is_finite() || SAFE_MAGNITUDES.contains(&peak) {
        return 1.0;
    }
    libm::ldexp(1.0, (-libm::ilogb(peak)).clamp(-1022, 1022))
}

/// NaN stands for a gap, and an infinity for any value that is not finite.
#[derive(Clone, Default)]
pub struct Series {
    pub values: Vec<f64>,
    /// The time of each value, or empty if nobody asked.
    pub ticks: Vec<i64>,
    pub rounding: Rounding,
    /// What was taken from every value to keep its digits.
    pub offset: f64,
    /// Weekdays without a value that were taken for a closed market.
    pub closed_weekdays: i64,
    /// Missing points that were passed over in a series that never closes.
    pub skipped: i64,
}

pub(super) fn has_missing(values: &[f64]) -> bool {
    auto_vectorized(
        #[inline(always)]
        || values.iter().fold(false, |found, value| found | value.is_nan()),
    )
}

#[inline(always)]
fn is_padding(chunk: &[f64; 16]) -> bool {
    chunk.iter().fold(true, |all, value| all & value.is_nan())
}

/// From the first value that is there to the last.
#[inline]
pub(super) fn observed_span(values: &[f64]) -> Range<usize> {
    if matches!(values, [first, .., last] if !first.is_nan() && !last.is_nan()) {
        return 0..values.len();
    }
    auto_vectorized(
        #[inline(always)]
        || {
            // Padding is passed over a few vectors at a time.
            let (mut start, mut end) = (0, values.len());
            while values[start..].first_chunk().is_some_and(is_padding) {
                start += 16;
            }
            while values[start..end].last_chunk().is_some_and(is_padding) {
                end -= 16;
            }
            let (rest, observed) = (&values[start..end], |value: &f64| !value.is_nan());
            match (rest.iter().position(observed), rest.iter().rposition(observed)) {
                (Some(first), Some(last)) => start + first..start + last + 1,
                _ => 0..0,
            }
        },
    )
}

impl Series {
    pub fn restore_offset(&mut self) {
        let offset = std::mem::take(&mut self.offset);
        if offset != 0.0 {
            self.values.iter_mut().for_each(|value| *value += offset);
        }
    }

    /// [`Rounding::noise`] for the finite values.
    pub fn noise(&self) -> f64 {
        let share = 1.0 / self.values.len().max(1) as f64;
        let part = |value: f64| if value.abs() < f64::INFINITY { value.abs() * share } else { 0.0 };
        let (chunks, rest) = self.values.as_chunks::<8>();
        let mut sums = [0.0; 8];
        for chunk in chunks {
            for (sum, &value) in sums.iter_mut().zip(chunk) {
                *sum += part(value);
            }
        }
        self.rounding.noise(rest.iter().copied().map(part).chain(sums).sum())
    }

    pub(super) fn keep(&mut self, span: Range<usize>) {
        self.values.truncate(span.end);
        self.values.drain(..span.start);
        if !self.ticks.is_empty() {
            self.ticks.truncate(span.end);
            self.ticks.drain(..span.start);
        }
    }

    pub(super) fn log(&mut self) {
        self.restore_offset();
        // A relative error in a value is an absolute one in its logarithm.
        self.rounding = Rounding { absolute: self.rounding.relative, ..Rounding::default() };
        for value in &mut self.values {
            *value = if *value <= 0.0 { f64::NEG_INFINITY } else { value.ln() };
        }
    }

    pub(super) fn diff(&mut self, times: usize, lag: usize) {
        for _ in 0..times {
            if self.values.is_empty() {
                break;
            }
            self.rounding.absolute = self.noise() + self.rounding.absolute / 2.0;
            self.offset = 0.0;
            let values = &mut self.values[..];
            for next in lag..values.len() {
                let (earlier, later) = (values[next - lag], values[next]);
                // Two infinities must not make a NaN, which would read as a gap.
                let infinite = earlier == later && later.is_infinite();
                values[next - lag] = if infinite { later } else { later - earlier };
            }
            self.values.truncate(self.values.len().saturating_sub(lag));
            self.ticks.drain(..self.ticks.len().min(lag));
        }
        // The ends stay even if a gap has reached them, so that the series is still flagged.
    }

    pub(super) fn between(&mut self, first: i64, last: i64, trim: bool) {
        let start = self.ticks.partition_point(|&tick| tick < first);
        self.keep(start..self.ticks.partition_point(|&tick| tick <= last).max(start));
        if trim {
            self.keep(observed_span(&self.values));
        }
    }
}
