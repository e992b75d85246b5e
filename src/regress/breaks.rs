//! Every break date's regression from the one without a break.
//!
//! Each row is projected once on an orthonormal basis of the regressors. A step's products with
//! that basis are then running sums of the rows, and a ramp's are running sums of those. With a
//! constant and a trend in the regression, a break's terms may as well be non-zero before the date
//! as after it. So the sums run inward from both ends, and stay small.

use std::ops::Range;

use super::{Fit, Regression};
use crate::kernel::{Output, Tile};
use crate::linalg::time_to_ask;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::simd::{Lane, Mask, vectorized};

/// Dates that are projected together: enough independent sums to keep the multipliers busy.
const DATES: usize = 8;

/// A break term with less than this share of its sum of squares left adds nothing.
const SURELY_COLLINEAR: f64 = 1e-18;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Model {
    /// A step, 1(t ≥ date).
    Mean,
    /// A ramp, (t - date) 1(t ≥ date).
    Trend,
    Both,
}

impl Model {
    /// From the option `model`.
    pub fn read(options: Options) -> Checked<Self> {
        let models = [("mean", Self::Mean), ("trend", Self::Trend), ("both", Self::Both)];
        options.get("model")?.choice(&models)
    }

    pub fn terms(self) -> usize {
        if self == Self::Both { 2 } else { 1 }
    }
}

/// The regression with a break at one date.
pub struct Candidate<L: Lane> {
    /// The date's row, from 0.
    pub row: usize,
    /// The share of the residual sum of squares that the break explains.
    pub explained: L,
    /// The level's t ratio squared, with its sign, over the residual degrees of freedom.
    pub signed_square: L,
    /// False where the break's terms are collinear with the regressors.
    pub usable: L::Mask,
}

#[derive(Default)]
pub struct BreakScan<L> {
    /// Lower triangle by rows: each basis column as a combination of the regression's columns.
    inverse: Vec<L>,
    block: Vec<[L; DATES]>,
    /// For each basis column, its running sum and the running sum of that.
    sums: Vec<[L; 2]>,
}

/// The products of a break term with the basis.
#[derive(Default)]
struct Term<L> {
    /// Summed squares over the regressors.
    projected: [L; DATES],
    level: [L; DATES],
    residual: [L; DATES],
}

impl<L: Lane> Term<L> {
    /// What [`Partialled::add`] takes, for a term with this sum of squares.
    #[inline(always)]
    fn at(&self, date: usize, squares: L) -> [L; 3] {
        [squares - self.projected[date], self.level[date], self.residual[date]]
    }
}

#[derive(Default)]
struct Products<L> {
    step: Term<L>,
    ramp: Term<L>,
    /// The product of the two terms' projections.
    cross: [L; DATES],
}

impl<L: Lane> BreakScan<L> {
    /// Visits the `dates` in no fixed order. `fit` is the regression's last, with a linear trend.
    #[inline(always)]
    #[expect(clippy::too_many_arguments)]
    pub fn scan(
        &mut self,
        regression: &Regression<L>,
        tile: Tile<L>,
        fit: &Fit<L>,
        model: Model,
        dates: Range<usize>,
        out: &mut Output<L>,
        mut visit: impl FnMut(Candidate<L>, &mut Output<L>),
    ) {
        let size = regression.factor().size();
        let cancellation = self.invert(regression, tile.stopped);
        out.require(fit.sound & L::splat(L::CANCELLATION).gt(cancellation));
        // The basis is only as orthogonal as its cancellation allows.
        let least_share = cancellation.max(L::splat(100.0)) * (0.01 / L::CANCELLATION);
        let least_left = least_share.max(tile.floor(fit.rows) / fit.ssr);
        let level_t = fit.coefficient * (fit.level_ssr / fit.ssr).sqrt();
        let middle = (fit.rows / 2).clamp(dates.start, dates.end);
        // From the end, a ramp alone is zero on its date and so covers one row fewer.
        let last = fit.rows - usize::from(model == Model::Trend);
        let sides = [(true, dates.start..middle), (false, last + 1 - dates.end..last + 1 - middle)];
        let (mut all_usable, mut none_exact) = (L::Mask::splat(true), L::Mask::splat(true));
        for (forward, counts) in sides {
            sized(&mut self.sums, size).fill([L::zero(); 2]);
            // The number of rows so far, and the sum and the sum of squares of 1 up to it.
            let (mut m, mut sum, mut squares) = (L::zero(), L::zero(), L::zero());
            for done in (0..counts.end.saturating_sub(1)).step_by(DATES) {
                if time_to_ask(done, size) && (tile.stopped)() {
                    return;
                }
                regression.rows_from_end(tile.values, forward, done, sized(&mut self.block, size));
                let Products { step, ramp, cross } = self.advance(size);
                for (offset, count) in (done + 1..counts.end).enumerate().take(DATES) {
                    m = m + 1.0;
                    (sum, squares) = (sum + m, m.mul_add(m, squares));
                    if count < counts.start {
                        continue;
                    }
                    let mut state = Partialled::new(level_t);
                    let (step, mut ramp) = (step.at(offset, m), ramp.at(offset, squares));
                    if model != Model::Trend {
                        let shared = sum - cross[offset];
                        let share = shared * state.add(step, m * least_share);
                        ramp[0] = share.neg_mul_add(shared, ramp[0]);
                        ramp[1] = share.neg_mul_add(step[1], ramp[1]);
                        ramp[2] = share.neg_mul_add(step[2], ramp[2]);
                    }
                    if model != Model::Mean {
                        state.add(ramp, squares * least_share);
                    }
                    let Partialled { explained, level, variance, usable } = state;
                    let left = L::splat(1.0) - explained;
                    all_usable = all_usable & usable;
                    none_exact = none_exact & (left.gt(least_left) | !usable);
                    let signed_square = level * level.abs() / (variance * left);
                    let row = if forward { count } else { last - count };
                    visit(Candidate { row, explained, signed_square, usable }, out);
                }
            }
        }
        // A date is left out only if we had the digits to see that it is collinear.
        out.require(none_exact & (all_usable | L::splat(SURELY_COLLINEAR).gt(least_share)));
    }

    /// Inverts the regression's factor, and gives the most that any of its columns cancels.
    fn invert(&mut self, regression: &Regression<L>, stopped: &dyn Fn() -> bool) -> L {
        vectorized!(L, {
            let factor = regression.factor();
            let size = factor.size();
            let mut worst = L::zero();
            for (column, row) in
                sized(&mut self.inverse, size * size).chunks_exact_mut(size).enumerate()
            {
                if time_to_ask(column, size) && stopped() {
                    break;
                }
                factor.regress(column, row);
                worst = worst.max(factor.cancelled(column, row) * factor.weight(column));
                row[column] = L::splat(-1.0);
                let norm = -factor.weight(column).sqrt();
                for cell in &mut row[..=column] {
                    *cell = *cell * norm;
                }
            }
            worst
        })
    }

    /// Projects the block's rows on the basis, and adds them to the running sums.
    #[inline(always)]
    fn advance(&mut self, size: usize) -> Products<L> {
        let (block, mut products) = (&self.block[..size], Products::<L>::default());
        let Products { step, ramp, cross } = &mut products;
        for (column, sums) in self.sums[..size].iter_mut().enumerate() {
            let mut steps = [L::zero(); DATES];
            for (&weight, cells) in self.inverse[column * size..][..=column].iter().zip(block) {
                for date in 0..DATES {
                    steps[date] = weight.mul_add(cells[date], steps[date]);
                }
            }
            let mut ramps = steps;
            for date in 0..DATES {
                sums[0] += steps[date];
                sums[1] += sums[0];
                (steps[date], ramps[date]) = (sums[0], sums[1]);
            }
            if column + 1 == size {
                (step.residual, ramp.residual) = (steps, ramps);
                break;
            }
            if column + 2 == size {
                (step.level, ramp.level) = (steps, ramps);
            }
            for date in 0..DATES {
                step.projected[date] = steps[date].mul_add(steps[date], step.projected[date]);
                ramp.projected[date] = ramps[date].mul_add(ramps[date], ramp.projected[date]);
                cross[date] = steps[date].mul_add(ramps[date], cross[date]);
            }
        }
        products
    }
}

/// The fit as break terms join it, in units where the level and the residual have norm 1.
struct Partialled<L: Lane> {
    explained: L,
    /// The level's coefficient, and its variance.
    level: L,
    variance: L,
    usable: L::Mask,
}

impl<L: Lane> Partialled<L> {
    #[inline(always)]
    fn new(level: L) -> Self {
        Self { explained: L::zero(), level, variance: L::splat(1.0), usable: L::Mask::splat(true) }
    }

    /// Adds a term, given what is left of its sum of squares and its products with the level and
    /// the residual. Gives one over the first.
    #[inline(always)]
    fn add(&mut self, [own, level, residual]: [L; 3], least: L) -> L {
        let weight = own.recip();
        self.usable = self.usable & own.gt(least);
        self.explained = (residual * weight).mul_add(residual, self.explained);
        self.level = (level * weight).neg_mul_add(residual, self.level);
        self.variance = (level * weight).mul_add(level, self.variance);
        weight
    }
}
