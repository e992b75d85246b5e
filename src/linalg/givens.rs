//! Recursive least squares by Givens rotations without square roots (Gentleman 1973).

use super::ROWS;
use crate::memory::sized;
use crate::simd::{Lane, Mask};

/// Stands for a pivot of zero, so that the first rows need no branch.
const EMPTY_PIVOT: f64 = 1e-150;
/// Far above an empty pivot, and far below any that scaled data can give.
const LEAST_PIVOT: f64 = 1e-100;

/// A triangular factor that takes rows one after another. The last column is the response, and
/// the one before it is the regressor whose t ratio is wanted.
#[derive(Default)]
pub struct Givens<L> {
    size: usize,
    /// The rows of the unit triangle, with the pivots on the diagonal.
    cells: Vec<L>,
    /// Each column's sum of squares so far.
    totals: Vec<L>,
    /// The next rows, column by column.
    block: Vec<[L; ROWS]>,
}

/// The regression up to and including each row of a block.
pub struct Update<L: Lane> {
    /// t |t| over the residual degrees of freedom: ordered like t, without a square root.
    pub signed_square: [L; ROWS],
    pub ssr: [L; ROWS],
    /// Whether every column is more than rounding.
    pub sound: [L::Mask; ROWS],
}

impl<L: Lane> Givens<L> {
    #[inline(always)]
    pub fn restart(&mut self, size: usize) {
        self.size = size;
        sized(&mut self.totals, size).fill(L::zero());
        sized(&mut self.block, size);
        let cells = sized(&mut self.cells, size * size);
        cells.fill(L::zero());
        for i in 0..size {
            cells[i * size + i] = L::splat(EMPTY_PIVOT);
        }
    }

    /// Where the caller writes the next rows.
    #[inline(always)]
    pub fn block(&mut self) -> &mut [[L; ROWS]] {
        &mut self.block[..self.size]
    }

    /// Takes in the block. All but the first `exact` columns are data, and what is left of one
    /// must exceed `floor`.
    #[inline(always)]
    pub fn update(&mut self, exact: usize, floor: L) -> Update<L> {
        let size = self.size;
        let (block, totals) = (&mut self.block[..size], &mut self.totals[..size]);
        for (total, column) in totals.iter_mut().zip(&*block) {
            for value in *column {
                *total = value.mul_add(value, *total);
            }
        }
        let tiny = L::splat(LEAST_PIVOT);
        let floor = floor.max(tiny);
        let floor_of = |i: usize| if i < exact { tiny } else { floor };

        let mut rows = Rows { weights: [L::splat(1.0); ROWS], sound: [L::Mask::splat(true); ROWS] };
        let (others, last) = self.cells[..size * size].split_at_mut((size - 2) * size);
        for (i, cells) in others.chunks_exact_mut(size).enumerate() {
            let rotation = rows.meet(&mut cells[i], block[i], least(totals[i], floor_of(i)));
            for (slope, column) in cells[i + 1..].iter_mut().zip(&mut block[i + 1..]) {
                rotation.apply(slope, column);
            }
        }
        // The last regressor's pivots and slopes give its t ratios, and leave the residuals.
        let (cells, last_row) = last.split_at_mut(size);
        let rotation =
            rows.meet(&mut cells[size - 2], block[size - 2], least(totals[size - 2], floor));
        let slopes = rotation.apply(&mut cells[size - 1], &mut block[size - 1]);
        let (Rows { weights, mut sound }, pivots, least) =
            (rows, rotation.pivots, least(totals[size - 1], floor));
        let (ssr, residuals) = (&mut last_row[size - 1], block[size - 1]);
        let (mut signed_square, mut sums) = ([L::zero(); ROWS], [L::zero(); ROWS]);
        for row in 0..ROWS {
            *ssr = (weights[row] * residuals[row]).mul_add(residuals[row], *ssr);
            sums[row] = *ssr;
            sound[row] = sound[row] & ssr.gt(least);
            signed_square[row] = slopes[row] * slopes[row].abs() * pivots[row] / *ssr;
        }
        Update { signed_square, ssr: sums, sound }
    }
}

/// The least pivot that is more than rounding, for a column with this sum of squares.
#[inline(always)]
fn least<L: Lane>(total: L, floor: L) -> L {
    (total * L::REDUCTION.recip()).max(floor)
}

/// What is left of the block's rows as they pass the pivots.
struct Rows<L: Lane> {
    weights: [L; ROWS],
    sound: [L::Mask; ROWS],
}

/// One pivot's rotations, a row at a time.
struct Rotation<L> {
    column: [L; ROWS],
    pivots: [L; ROWS],
    keep: [L; ROWS],
    take: [L; ROWS],
}

impl<L: Lane> Rows<L> {
    #[inline(always)]
    fn meet(&mut self, pivot: &mut L, column: [L; ROWS], least: L) -> Rotation<L> {
        let (mut pivots, mut keep, mut take) = (column, column, column);
        for row in 0..ROWS {
            let weighted = self.weights[row] * column[row];
            pivots[row] = weighted.mul_add(column[row], *pivot);
            let inverse = pivots[row].recip();
            (keep[row], take[row]) = (*pivot * inverse, weighted * inverse);
            self.weights[row] = self.weights[row] * keep[row];
            *pivot = pivots[row];
        }
        // Pivots only grow, so the first usually settles it.
        if !pivots[0].gt(least).all() {
            for row in 0..ROWS {
                self.sound[row] = self.sound[row] & pivots[row].gt(least);
            }
        }
        Rotation { column, pivots, keep, take }
    }
}

impl<L: Lane> Rotation<L> {
    /// Takes the pivot's column out of another, and gives the slope between them after each row.
    #[inline(always)]
    fn apply(&self, slope: &mut L, other: &mut [L; ROWS]) -> [L; ROWS] {
        let (values, mut slopes, mut current) = (*other, *other, *slope);
        for row in 0..ROWS {
            other[row] = self.column[row].neg_mul_add(current, values[row]);
            current = self.keep[row].mul_add(current, self.take[row] * values[row]);
            slopes[row] = current;
        }
        *slope = current;
        slopes
    }
}
