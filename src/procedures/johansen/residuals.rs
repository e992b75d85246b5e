//! Tests of a system's residuals, as in Lütkepohl (2005), sections 4.4, 4.5 and 8.4.

use super::model::{Layout, Model};
use crate::kernel::Tile;
use crate::linalg::{dot, orthonormalize};
use crate::memory::sized;
use crate::simd::{Lane, vectorized};

#[derive(Default)]
pub struct Residuals<L> {
    /// For each equation, those of all the regressors.
    coefficients: Vec<L>,
    row: Vec<L>,
    /// By equation and then by time: centred, and orthonormal.
    values: Vec<L>,
}

impl<L: Lane> Residuals<L> {
    /// Those of the model with its first `rank` relations.
    pub fn find(&mut self, tile: Tile<L>, model: &Model<L>, at: Layout, rank: usize) {
        vectorized!(L, {
            let (normal, width, height) = (&model.normal, at.differences, at.height());
            let coefficients = sized(&mut self.coefficients, at.series * width);
            coefficients.fill(L::zero());
            for (member, own) in coefficients.chunks_exact_mut(width).enumerate() {
                for (number, vector) in model.vectors.chunks_exact(height).take(rank).enumerate() {
                    let loading = model.loadings[number * at.series + member];
                    for (coefficient, &weight) in own[at.restricted..].iter_mut().zip(vector) {
                        *coefficient = loading.mul_add(weight, *coefficient);
                    }
                }
                for i in (0..at.restricted).rev() {
                    let mut rest = normal.get(i, width + member);
                    for j in i + 1..width {
                        rest = normal.get(i, j).neg_mul_add(own[j], rest);
                    }
                    own[i] = rest * normal.weight(i);
                }
            }
            let rows = at.rows(tile.values.len());
            let (values, cells) =
                (sized(&mut self.values, (at.series + 1) * rows), sized(&mut self.row, at.size));
            values[..rows].fill(L::splat(1.0));
            for row in 0..rows {
                at.write_row(tile, &model.centred, row, cells);
                for (member, own) in coefficients.chunks_exact(width).enumerate() {
                    values[(member + 1) * rows + row] = cells[width + member] - dot(own, cells);
                }
            }
            orthonormalize(values, rows, at.series + 1);
        });
    }

    /// The adjusted portmanteau statistic up to the lag `horizon`, and Jarque and Bera's.
    pub fn statistics(&self, series: usize, rows: usize, horizon: usize) -> [L; 2] {
        vectorized!(L, {
            let each = || self.values[rows..(series + 1) * rows].chunks_exact(rows);
            let (count, mut portmanteau, mut normality) = (L::count(rows), L::zero(), L::zero());
            for own in each() {
                for other in each() {
                    for lag in 1..=horizon {
                        portmanteau += dot(&own[lag..], other).square() / L::count(rows - lag);
                    }
                }
                let (mut cubes, mut fourths) = (L::zero(), L::zero());
                for &value in own {
                    cubes += value.square() * value;
                    fourths += value.square().square();
                }
                normality += cubes.square() * count / 6.0 + (fourths * count - 3.0).square() / 24.0;
            }
            [portmanteau * count.square(), normality * count]
        })
    }
}
