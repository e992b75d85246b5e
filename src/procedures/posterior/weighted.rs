//! The evidence of the grid's models when each date's shock has a variance of its own.
//!
//! The filter is that of constant variance, since the start is integrated out. Only the sums are
//! weighted, and so what [`super::grid`] works out once for a length differs from lane to lane.

use super::grid::{MEMORY, PHI, THETA, Terms, prior_of_mean, regressors, unit_of_mean};
use super::{Filtered, LONG, differences, mean_change, weigh, weighted};
use crate::kernel::Tile;
use crate::memory::sized;
use crate::simd::{Lane, vectorized};

#[derive(Default)]
pub struct Reweighing<L> {
    series: Vec<L>,
    /// Each variant's prior weight over the root of its covariance's determinant.
    weights: Vec<L>,
}

impl<L: Lane> Reweighing<L> {
    /// Writes each variant's evidence, up to one factor, and says whether it was left to finish.
    pub fn run(&mut self, tile: Tile<L>, trend: bool, precisions: &[L], forms: &mut [L]) -> bool {
        vectorized!(L, {
            let (length, drift) = (tile.values.len(), mean_change(tile.values));
            let (weights, mut place) = (sized(&mut self.weights, forms.len()), 0);
            for order in 0..3 {
                let (series, removed) = differences(tile.values, order, drift, &mut self.series);
                let precisions = &precisions[order.min(1)..];
                for (theta, theta_weight) in THETA {
                    if length > LONG && (tile.stopped)() {
                        return false;
                    }
                    let (filtered, gram) = sums(series, precisions, theta);
                    for (phi, phi_weight) in PHI {
                        let terms = regressors(order, phi, theta);
                        let fit = Fit::new(order, terms, &gram, filtered.with(phi));
                        let distance = (fit.estimate + removed).square() * fit.precision;
                        let unit = fit.precision * unit_of_mean(order, phi, theta);
                        for &(variance, weight) in prior_of_mean(order, trend) {
                            let spread = unit * variance + 1.0;
                            forms[place] = fit.left + distance / spread;
                            weights[place] = L::splat(weight * phi_weight * theta_weight)
                                / (fit.determinant * spread).sqrt();
                            place += 1;
                        }
                    }
                }
            }
            weigh(forms, weights, length - 1);
            true
        })
    }
}

/// The weighted sums of the filtered series, and of the grid's sequences with each other.
#[inline(always)]
fn sums<L: Lane>(series: &[L], precisions: &[L], theta: f64) -> (Filtered<L>, [Terms<L>; 4]) {
    let (zero, first, mut z) = (L::zero(), precisions[0], series[0]);
    let mut squares = [z.square() * first, zero, zero];
    let (mut products, mut lagged) = ([z * first, zero, z * first, zero], [zero; 4]);
    let (mut fading, mut powers) = ([zero; 4], [first, zero, zero]);
    let (mut time, mut power) = (zero, 1.0);
    for (row, (&value, &precision)) in series.iter().zip(precisions).enumerate().skip(1) {
        let earlier = z;
        (z, time) = (earlier.neg_mul_add(L::splat(theta), value), time + 1.0);
        let (own, before, timed) = (z * precision, earlier * precision, time * precision);
        squares[0] = own.mul_add(z, squares[0]);
        squares[1] = own.mul_add(earlier, squares[1]);
        squares[2] = before.mul_add(earlier, squares[2]);
        (products[2], products[3]) = (products[2] + own, own.mul_add(time, products[3]));
        (lagged[2], lagged[3]) = (lagged[2] + before, before.mul_add(time, lagged[3]));
        powers = [powers[0] + precision, powers[1] + timed, timed.mul_add(time, powers[2])];
        if row < MEMORY {
            products[1] += own * power;
            lagged[1] += before * power;
            fading[1] += precision * (power * power);
            fading[2] += precision * power;
            fading[3] += timed * power;
            power *= -theta;
        }
    }
    let gram = [
        [first, zero, first, zero],
        fading,
        [first, fading[2], powers[0], powers[1]],
        [zero, fading[3], powers[1], powers[2]],
    ];
    (Filtered { squares, products, lagged }, gram)
}

/// One model's regression on its start, its level and μ.
struct Fit<L> {
    left: L,
    /// That of μ, with its precision.
    estimate: L,
    precision: L,
    /// Of the covariance without μ, over the variances of all dates but the first.
    determinant: L,
}

impl<L: Lane> Fit<L> {
    #[inline(always)]
    fn new(order: usize, terms: [Terms; 3], gram: &[Terms<L>; 4], data: (L, Terms<L>)) -> Self {
        // The upper triangle of the cross-products, with the data in the last column.
        let mut cells = [[L::zero(); 4]; 4];
        cells[3][3] = data.0;
        for i in 0..3 {
            let mut with_sequences = [L::zero(); 4];
            for (product, &row) in with_sequences.iter_mut().zip(gram) {
                *product = weighted(row, terms[i]);
            }
            for j in i..3 {
                cells[i][j] = weighted(with_sequences, terms[j]);
            }
            cells[i][3] = weighted(data.1, terms[i]);
        }
        // The shocks before the sample have the variance of its first.
        let first = gram[0][0];
        cells[0][0] += first;
        for pivot in 0..3 {
            if pivot == 1 && order > 0 {
                continue; // differences have no level
            }
            let scale = cells[pivot][pivot].recip();
            for i in pivot + 1..4 {
                let share = cells[pivot][i] * scale;
                for j in i..4 {
                    cells[i][j] = share.neg_mul_add(cells[pivot][j], cells[i][j]);
                }
            }
        }
        let level = if order == 0 { cells[1][1] / first } else { L::splat(1.0) };
        Self {
            left: cells[3][3],
            estimate: cells[2][3] / cells[2][2],
            precision: cells[2][2],
            determinant: cells[0][0] / first * level,
        }
    }
}
