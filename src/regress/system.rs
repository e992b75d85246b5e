//! What the regressions of a system share: their columns, and the checks of those.

use std::ops::Range;

use super::Line;
use crate::distributions::Trend;
use crate::distributions::doornik::Case;
use crate::kernel::Tile;
use crate::linalg::{Normal, time_to_ask};
use crate::memory::sized;
use crate::options::{Checked, Named, Options};
use crate::simd::{Lane, Mask, vectorized};

pub const MOST_SERIES: usize = 20;
pub const MOST_SYSTEM_LAGS: usize = 100;
const MOST_FIXED: usize = 1_000;

impl Case {
    pub const WORDS: [(&str, Self); 5] = [
        ("n", Self::None),
        ("rc", Self::RestrictedConstant),
        ("c", Self::Constant),
        ("rt", Self::RestrictedTrend),
        ("ct", Self::Trend),
    ];

    /// The free terms, and those together with the restricted one.
    #[inline(always)]
    pub fn trends(self) -> (Trend, Trend) {
        match self {
            Self::None => (Trend::None, Trend::None),
            Self::RestrictedConstant => (Trend::None, Trend::Constant),
            Self::Constant => (Trend::Constant, Trend::Constant),
            Self::RestrictedTrend => (Trend::Constant, Trend::Linear),
            Self::Trend => (Trend::Linear, Trend::Linear),
        }
    }
}

/// The number of fixed series that follow a system's own: the option `fixed`, or else none.
pub fn read_fixed(options: Options) -> Checked<usize> {
    options.get("fixed").map_or(Ok(0), |own| own.whole(0, MOST_FIXED))
}

/// An information criterion.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Information {
    Aic,
    Bic,
    Hqic,
}

impl Information {
    /// A number of lags, or else the criterion that is to choose one.
    pub fn or_count(option: Named) -> Checked<Result<usize, Self>> {
        let rules = [("aic", Err(Self::Aic)), ("bic", Err(Self::Bic)), ("hqic", Err(Self::Hqic))];
        option.rule_or_count(&rules, MOST_SYSTEM_LAGS, Ok)
    }

    /// What a coefficient adds to the logarithm of the residuals' variance.
    pub fn penalty(self, rows: usize) -> f64 {
        let rows = rows as f64;
        match self {
            Self::Aic => 2.0 / rows,
            Self::Bic => rows.ln() / rows,
            Self::Hqic => 2.0 * rows.ln().ln() / rows,
        }
    }
}

/// A system's levels and steps, less what its deterministic terms absorb, so that they keep their
/// digits.
#[derive(Default)]
pub struct Centred<L> {
    /// What each series loses. Its steps lose their drift only if a constant is free.
    pub lines: Vec<Line<L>>,
    /// By time, and then by series. The steps at time 0 are zero.
    levels: Vec<L>,
    steps: Vec<L>,
    has_constant: bool,
    middle: f64,
}

impl<L: Lane> Centred<L> {
    /// Takes the first `series` of a tile, with lines through their values at `first` and at the end.
    /// Gives the lanes in which none is a dummy, which no law of a system allows for.
    pub fn prepare(
        &mut self,
        tile: Tile<L>,
        series: usize,
        first: usize,
        (free, all): (Trend, Trend),
    ) -> L::Mask {
        vectorized!(L, {
            let (length, mut varied) = (tile.values.len(), L::Mask::splat(true));
            let levels = sized(&mut self.levels, series * length);
            let steps = sized(&mut self.steps, series * length);
            self.has_constant = free != Trend::None;
            self.middle = (length / 2) as f64;
            self.lines.truncate(series);
            for (member, line) in sized(&mut self.lines, series).iter_mut().enumerate() {
                let values = tile.series(member).values;
                *line = Line::through(values, first, length - 1, all);
                line.drift = if self.has_constant { line.drift } else { L::zero() };
                let mut earlier = values[0];
                for (time, &value) in values.iter().enumerate() {
                    levels[time * series + member] = value - line.at(time);
                    steps[time * series + member] = value - earlier - line.drift;
                    earlier = value;
                }
                steps[member] = L::zero();
                varied = varied & has_three_values(values);
            }
            varied
        })
    }

    /// For a linear trend, which is zero in the middle.
    #[inline(always)]
    pub fn time(&self, time: usize) -> L {
        L::count(time) - self.middle
    }

    #[inline(always)]
    pub fn levels(&self, time: usize) -> &[L] {
        self.levels_at(time..time + 1)
    }

    #[inline(always)]
    pub fn levels_at(&self, times: Range<usize>) -> &[L] {
        &self.levels[times.start * self.lines.len()..times.end * self.lines.len()]
    }

    /// Those that end at these times.
    #[inline(always)]
    pub fn steps(&self, times: Range<usize>) -> &[L] {
        &self.steps[times.start * self.lines.len()..times.end * self.lines.len()]
    }

    /// Writes the values of the fixed series. One that is constant over the last rows is zero there,
    /// if the regression has a constant of its own.
    #[inline(always)]
    pub fn write_fixed(&self, tile: Tile<L>, time: usize, cells: &mut [L]) {
        for (place, cell) in cells.iter_mut().enumerate() {
            let values = tile.series(self.lines.len() + place).values;
            let last = if self.has_constant { values[values.len() - 1] } else { L::zero() };
            *cell = values[time] - last;
        }
    }

    /// What a series lost at time 0, or else its loss in each period, in the units of its values.
    #[inline(always)]
    pub fn lost(&self, tile: Tile<L>, member: usize, in_time: bool) -> L {
        let line = self.lines[member];
        if in_time { line.slope } else { line.intercept + tile.offset(member) }
    }

    /// From a relation's constant and its slope on [`Self::time`], beside these `slopes` of the first
    /// centred series on the others, those of the series as they are, with the time from 1.
    #[inline(always)]
    pub fn restored(&self, tile: Tile<L>, mut terms: [L; 2], slopes: &[L]) -> [L; 2] {
        terms[0] = terms[1].mul_add(self.time(0), terms[0]);
        for (term, in_time) in terms.iter_mut().zip([false, true]) {
            *term += self.lost(tile, 0, in_time);
            for (member, slope) in (1..).zip(slopes) {
                *term = slope.neg_mul_add(self.lost(tile, member, in_time), *term);
            }
        }
        [terms[0] - terms[1], terms[1]]
    }
}

#[inline(always)]
fn has_three_values<L: Lane>(values: &[L]) -> L::Mask {
    let (first, mut second, mut found) = (values[0], values[0], L::Mask::splat(false));
    for &value in values {
        let has_second = (second - first).abs().gt(L::zero());
        let is_new = (value - first).abs().gt(L::zero()) & (value - second).abs().gt(L::zero());
        (found, second) = (found | (has_second & is_new), L::select(has_second, second, value));
        if found.all() {
            break;
        }
    }
    found
}

/// Checks of a factored regression.
#[derive(Default)]
pub struct Digits<L> {
    noises: Vec<L>,
    /// Those of the last column that was checked, on all the columns before it.
    pub coefficients: Vec<L>,
}

impl<L: Lane> Digits<L> {
    /// Where the caller writes the rounding in a value of each column. It starts as zero.
    #[inline(always)]
    pub fn noises(&mut self, size: usize) -> &mut [L] {
        sized(&mut self.coefficients, size);
        let noises = sized(&mut self.noises, size);
        noises.fill(L::zero());
        noises
    }

    /// The lanes in which these `columns` keep enough digits, and more than the data's rounding.
    /// From the column `thorough` on, that counts the errors that the earlier ones bring.
    pub fn check(
        &mut self,
        normal: &Normal<L>,
        columns: Range<usize>,
        thorough: usize,
        rows: usize,
        stopped: &dyn Fn() -> bool,
    ) -> L::Mask {
        vectorized!(L, {
            let mut sound = L::Mask::splat(true);
            for column in columns {
                if time_to_ask(column, normal.size()) && stopped() {
                    break;
                }
                let mut noise = self.noises[column];
                if column >= thorough {
                    sound = sound & normal.regress_checked(column, &mut self.coefficients);
                    for (&own, &other) in self.coefficients[..column].iter().zip(&self.noises) {
                        noise = own.abs().mul_add(other, noise);
                    }
                }
                let floor = noise.square() * L::count(rows);
                sound = sound & normal.kept(column) & normal.get(column, column).gt(floor);
            }
            sound
        })
    }
}

/// How many of these exact columns were kept, and the lanes in which all the others were zero. A
/// fixed series that adds nothing, such as a dummy for a date outside the sample, is left out.
#[inline(always)]
pub fn kept_among<L: Lane>(normal: &Normal<L>, columns: Range<usize>) -> (L, L::Mask) {
    let (mut count, mut settled) = (L::zero(), L::Mask::splat(true));
    for column in columns {
        count += L::select(normal.kept(column), L::splat(1.0), L::zero());
        settled = settled & (normal.kept(column) | !normal.scale(column).gt(L::zero()));
    }
    (count, settled)
}
