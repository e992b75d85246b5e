//! The singular values of a small matrix, by Hestenes' one-sided Jacobi rotations.

use super::dot;
use crate::simd::{Lane, Mask, vectorized};

/// Convergence is quadratic, and takes under ten sweeps.
const MOST_SWEEPS: usize = 40;
/// The squared cosine below which two columns count as orthogonal.
const ORTHOGONAL: f64 = 1e-29;

/// Rotates `columns`, which lie end to end, until they are orthogonal, and puts the longest first.
/// Each is then a left singular vector times its singular value, whose square goes in `squares`.
///
/// A lane that has converged is left as it is, so its bits do not depend on its neighbours.
pub fn orthogonalize<L: Lane>(columns: &mut [L], squares: &mut [L]) {
    vectorized!(L, {
        let (count, rows) = (squares.len(), columns.len() / squares.len());
        for _ in 0..MOST_SWEEPS {
            let mut changed = L::Mask::splat(false);
            for i in 1..count {
                let (earlier, later) = columns.split_at_mut(i * rows);
                for first in earlier.chunks_exact_mut(rows) {
                    changed = changed | rotate(first, &mut later[..rows]);
                }
            }
            if !changed.any() {
                break;
            }
        }
        for (square, column) in squares.iter_mut().zip(columns.chunks_exact(rows)) {
            *square = dot(column, column);
        }
        for i in 0..count {
            for j in i + 1..count {
                let longer = squares[j].gt(squares[i]);
                swap_where(longer, squares, i, j);
                for row in 0..rows {
                    swap_where(longer, columns, i * rows + row, j * rows + row);
                }
            }
        }
    });
}

/// Gives the lanes in which the two were not yet orthogonal.
#[inline(always)]
fn rotate<L: Lane>(first: &mut [L], second: &mut [L]) -> L::Mask {
    let (own, other, product) = (dot(first, first), dot(second, second), dot(first, second));
    let oblique = product.square().gt(own * other * ORTHOGONAL);
    if oblique.any() {
        let gap = (other - own) * 0.5;
        let root = (gap.square() + product.square()).sqrt();
        let tangent = product / L::select(gap.gt(L::zero()), gap + root, gap - root);
        let cosine = (tangent.square() + 1.0).sqrt().recip();
        for (a, b) in first.iter_mut().zip(second) {
            let turned = (tangent.neg_mul_add(*b, *a) * cosine, tangent.mul_add(*a, *b) * cosine);
            (*a, *b) = (L::select(oblique, turned.0, *a), L::select(oblique, turned.1, *b));
        }
    }
    oblique
}

#[inline(always)]
fn swap_where<L: Lane>(lanes: L::Mask, cells: &mut [L], i: usize, j: usize) {
    let (a, b) = (cells[i], cells[j]);
    (cells[i], cells[j]) = (L::select(lanes, b, a), L::select(lanes, a, b));
}
