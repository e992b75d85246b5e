//! Normal equations, factored without square roots, that know when they cannot be trusted.

use super::{ROWS, time_to_ask};
use crate::memory::sized;
use crate::simd::{Lane, Mask, vectorized};

/// The cross-products of some columns, the last of which is the response.
///
/// After [`Normal::factor`], cell (i, j) is the product of columns i and j once the columns before
/// i have been projected out of both.
#[derive(Default)]
pub struct Normal<L> {
    size: usize,
    /// The upper triangle of a square matrix, by rows.
    cells: Vec<L>,
    /// For each column, the largest sum of squares that went into its cells: the size of its errors.
    scales: Vec<L>,
    /// One over each pivot, or 0 for a column that is lost in rounding and so left out.
    weights: Vec<L>,
    scratch: Vec<L>,
    block: Vec<[L; ROWS]>,
}

impl<L: Lane> Normal<L> {
    /// Makes room for `size` columns, whose cells the caller sets.
    pub fn resize(&mut self, size: usize) {
        vectorized!(L, {
            self.size = size;
            sized(&mut self.cells, size * size);
            sized(&mut self.scales, size).fill(L::zero());
            sized(&mut self.weights, size);
            sized(&mut self.scratch, size);
        });
    }

    /// The cross-products of `rows` rows, which `fill` writes one at a time.
    #[inline(always)]
    pub fn accumulate(
        &mut self,
        size: usize,
        rows: usize,
        stopped: &dyn Fn() -> bool,
        mut fill: impl FnMut(usize, &mut [L]),
    ) {
        self.resize(size);
        self.cells[..size * size].fill(L::zero());
        for start in (0..rows).step_by(ROWS) {
            if time_to_ask(start, size) && stopped() {
                return;
            }
            let (row, block) = (&mut self.scratch[..size], sized(&mut self.block, size));
            for offset in 0..ROWS {
                if start + offset < rows {
                    fill(start + offset, row);
                } else {
                    row.fill(L::zero());
                }
                for (column, &value) in block.iter_mut().zip(&*row) {
                    column[offset] = value;
                }
            }
            self.add_block();
        }
    }

    fn add_block(&mut self) {
        vectorized!(L, {
            let (size, block) = (self.size, &self.block[..self.size]);
            for (i, own) in block.iter().enumerate() {
                for (cell, other) in self.cells[i * size..][i..size].iter_mut().zip(&block[i..]) {
                    for offset in 0..ROWS {
                        *cell = own[offset].mul_add(other[offset], *cell);
                    }
                }
            }
        });
    }

    #[inline(always)]
    pub fn size(&self) -> usize {
        self.size
    }

    /// Needs `i <= j`.
    #[inline(always)]
    pub fn get(&self, i: usize, j: usize) -> L {
        self.cells[i * self.size + j]
    }

    #[inline(always)]
    pub fn set(&mut self, i: usize, j: usize, value: L) {
        self.cells[i.min(j) * self.size + i.max(j)] = value;
    }

    #[inline(always)]
    pub fn row_from_diagonal(&mut self, i: usize) -> &mut [L] {
        &mut self.cells[i * self.size..][i..self.size]
    }

    /// Notes that a column's cells were computed from sums as large as `scale`.
    #[inline(always)]
    pub fn set_scale(&mut self, column: usize, scale: L) {
        self.scales[column] = scale;
    }

    /// After [`Normal::factor`], at least the column's own sum of squares.
    #[inline(always)]
    pub fn scale(&self, column: usize) -> L {
        self.scales[column]
    }

    /// In these lanes, makes a column orthogonal to all the others, so that it changes no regression.
    #[inline(always)]
    pub fn isolate(&mut self, column: usize, lanes: L::Mask) {
        for other in 0..self.size {
            let cell = &mut self.cells[other.min(column) * self.size + other.max(column)];
            *cell = L::select(lanes, L::count(usize::from(other == column)), *cell);
        }
    }

    /// From the factor, the cross-products of the columns from `first` on, once those before are
    /// projected out. They go in the upper triangle of a square matrix.
    #[inline(always)]
    pub fn write_trailing(&self, first: usize, into: &mut [L]) {
        let size = self.size - first;
        for (i, cells) in into.chunks_exact_mut(size).enumerate() {
            cells[i..]
                .copy_from_slice(&self.cells[(first + i) * self.size..][first + i..self.size]);
            for pivot in first..first + i {
                let row = &self.cells[pivot * self.size..][first + i..self.size];
                let share = row[0] * self.weights[pivot];
                for (cell, &other) in cells[i..].iter_mut().zip(row) {
                    *cell = share.mul_add(other, *cell);
                }
            }
        }
    }

    #[inline(always)]
    pub fn copy_all(&mut self, other: &Self) {
        let size = other.size;
        self.resize(size);
        for i in 0..size {
            let upper = i * size + i..(i + 1) * size;
            self.cells[upper.clone()].copy_from_slice(&other.cells[upper]);
        }
        self.scales[..size].copy_from_slice(&other.scales[..size]);
    }

    /// Takes the `columns` of another matrix, in that order.
    #[inline(always)]
    pub fn copy_columns(&mut self, other: &Self, size: usize, columns: impl Fn(usize) -> usize) {
        self.resize(size);
        for i in 0..size {
            let from = columns(i);
            self.scales[i] = other.scales[from];
            for j in i..size {
                self.cells[i * size + j] = other.get(from.min(columns(j)), from.max(columns(j)));
            }
        }
    }

    #[inline(always)]
    pub fn add_row(&mut self, row: &[L]) {
        for (i, cells) in self.cells.chunks_exact_mut(self.size).take(self.size).enumerate() {
            for (cell, &other) in cells[i..].iter_mut().zip(&row[i..]) {
                *cell = row[i].mul_add(other, *cell);
            }
        }
    }

    /// Adds some rows, which are given column after column.
    pub fn add_columns(&mut self, columns: &[L], stopped: &dyn Fn() -> bool) {
        vectorized!(L, {
            let (size, rows) = (self.size, columns.len() / self.size);
            for i in 0..size {
                if time_to_ask(i, size) && stopped() {
                    break;
                }
                let (own, row) =
                    (&columns[i * rows..][..rows], &mut self.cells[i * size..][..size]);
                let mut done = i;
                while done < size {
                    let (others, cells) = (&columns[done * rows..], &mut row[done..]);
                    done += match size - done {
                        1 => add_products::<L, 1>(own, others, cells),
                        2 => add_products::<L, 2>(own, others, cells),
                        3 => add_products::<L, 3>(own, others, cells),
                        _ => add_products::<L, 4>(own, others, cells),
                    };
                }
            }
        });
    }

    /// Factors in place, and tells the lanes in which every regressor was kept. All but the first
    /// `exact` columns are data, and what is left of one must exceed `floor`.
    pub fn factor(&mut self, exact: usize, floor: L, stopped: &dyn Fn() -> bool) -> L::Mask {
        vectorized!(L, {
            let size = self.size;
            let (scales, weights) = (&mut self.scales[..size], &mut self.weights[..size]);
            let (cells, shares) = (&mut self.cells[..size * size], &mut self.scratch[..size]);
            let mut all_kept = L::Mask::splat(true);
            for i in 0..size {
                if time_to_ask(i, size) && stopped() {
                    break;
                }
                let (above, row) = cells[..(i + 1) * size].split_at_mut(i * size);
                scales[i] = scales[i].max(row[i]);
                for earlier in 0..i {
                    shares[earlier] = above[earlier * size + i] * weights[earlier];
                }
                let mut done = i;
                while done < size {
                    done += match size - done {
                        1 => reduce::<L, 1>(above, &shares[..i], row, done),
                        2 => reduce::<L, 2>(above, &shares[..i], row, done),
                        3 => reduce::<L, 3>(above, &shares[..i], row, done),
                        4..8 => reduce::<L, 4>(above, &shares[..i], row, done),
                        _ => reduce::<L, 8>(above, &shares[..i], row, done),
                    };
                }
                let least = scales[i] * L::CANCELLATION.recip();
                let kept = row[i].gt(if i < exact { least } else { least.max(floor) });
                weights[i] = L::select(kept, row[i].recip(), L::zero());
                if i + 1 < size {
                    all_kept = all_kept & kept;
                }
            }
            all_kept
        })
    }

    #[inline(always)]
    pub fn kept(&self, column: usize) -> L::Mask {
        self.weights[column].gt(L::zero())
    }

    #[inline(always)]
    pub fn weight(&self, column: usize) -> L {
        self.weights[column]
    }

    /// What a column takes off the response's sum of squares, after the columns before it.
    #[inline(always)]
    pub fn explained_by(&self, column: usize) -> L {
        self.get(column, self.size - 1).square() * self.weights[column]
    }

    /// The response's residual sum of squares.
    #[inline(always)]
    pub fn ssr(&self) -> L {
        self.get(self.size - 1, self.size - 1)
    }

    /// The coefficients of `column` on all the columns before it, one for each.
    #[inline(always)]
    pub fn regress(&self, column: usize, coefficients: &mut [L]) {
        let coefficients = &mut coefficients[..column];
        for i in (0..column).rev() {
            let row = &self.cells[i * self.size..][..=column];
            let mut rest = row[column];
            for j in (i + 1..column).rev() {
                rest = row[j].neg_mul_add(coefficients[j], rest);
            }
            coefficients[i] = rest * self.weights[i];
        }
    }

    /// The sums of squares that cancel to give a column's pivot, from its [`Normal::regress`]
    /// coefficients. The pivot's error is about this many roundings.
    #[inline(always)]
    pub fn cancelled(&self, column: usize, coefficients: &[L]) -> L {
        let mut total = self.scales[column];
        for (&coefficient, &scale) in coefficients[..column].iter().zip(&self.scales) {
            total = coefficient.square().mul_add(scale, total);
        }
        total
    }

    /// [`Normal::regress`], and the lanes in which the column's pivot keeps enough digits. The
    /// ratio of the pivot to its own sum of squares would miss errors that other columns bring.
    pub fn regress_checked(&self, column: usize, coefficients: &mut [L]) -> L::Mask {
        vectorized!(L, {
            self.regress(column, coefficients);
            let cancellation = self.cancelled(column, coefficients) * self.weights[column];
            self.kept(column) & L::splat(L::CANCELLATION).gt(cancellation)
        })
    }

    /// v'(X'X)⁻¹v over the first `v.len()` columns. Overwrites `v`.
    #[inline(always)]
    pub fn inverse_form(&self, v: &mut [L]) -> L {
        let mut total = L::zero();
        for i in 0..v.len() {
            let share = v[i] * self.weights[i];
            total = share.mul_add(v[i], total);
            for j in i + 1..v.len() {
                v[j] = share.neg_mul_add(self.get(i, j), v[j]);
            }
        }
        total
    }

    /// Replaces `v` by (X'X)⁻¹v, over the first `v.len()` columns.
    #[inline(always)]
    pub fn solve(&self, v: &mut [L]) {
        self.inverse_form(v);
        for i in (0..v.len()).rev() {
            for j in i + 1..v.len() {
                v[i] = self.get(i, j).neg_mul_add(v[j], v[i]);
            }
            v[i] = v[i] * self.weights[i];
        }
    }
}

/// Takes its share of each row `above` out of `N` cells of `row`, which stay in registers meanwhile.
#[inline(always)]
fn reduce<L: Lane, const N: usize>(
    above: &[L],
    shares: &[L],
    row: &mut [L],
    first: usize,
) -> usize {
    let (size, mut cells) = (row.len(), [L::zero(); N]);
    cells.copy_from_slice(&row[first..][..N]);
    for (earlier, share) in shares.iter().enumerate() {
        let from = &above[earlier * size + first..][..N];
        for column in 0..N {
            cells[column] = share.neg_mul_add(from[column], cells[column]);
        }
    }
    row[first..][..N].copy_from_slice(&cells);
    N
}

/// Adds to `N` cells the products of `own` with as many columns of `others`.
#[inline(always)]
fn add_products<L: Lane, const N: usize>(own: &[L], others: &[L], cells: &mut [L]) -> usize {
    let (mut sums, mut columns) = ([L::zero(); N], [own; N]);
    for column in 0..N {
        (sums[column], columns[column]) =
            (cells[column], &others[column * own.len()..][..own.len()]);
    }
    for row in 0..own.len() {
        for column in 0..N {
            sums[column] = own[row].mul_add(columns[column][row], sums[column]);
        }
    }
    cells[..N].copy_from_slice(&sums);
    N
}
