//! The cosines and sines of the seasonal frequencies.

use std::f64::consts::TAU;

use crate::memory;
use crate::simd::Lane;

#[derive(Default)]
pub struct Waves(Vec<[f64; 2]>);

impl Waves {
    pub fn prepare(&mut self, period: usize) {
        if self.0.len() != period {
            self.0.clear();
            let angles = (0..period).map(|step| TAU * step as f64 / period as f64);
            memory::extend(&mut self.0, angles.map(|angle| [angle.cos(), angle.sin()]));
        }
    }

    /// Both waves at times 1, 2, ..., for so many `turns` in a period.
    #[inline(always)]
    pub fn of(&self, turns: usize) -> impl Iterator<Item = [f64; 2]> {
        let (period, mut step) = (self.0.len(), 0);
        std::iter::repeat_with(move || {
            step += turns;
            step -= if step >= period { period } else { 0 };
            self.0[step]
        })
    }
}

/// v'A⁻¹v for two variables, summed over vectors v. Each argument is a symmetric matrix's first
/// cell, its off-diagonal one and its last: `outer` is Σ v v'.
#[inline(always)]
pub fn inverse_form<L: Lane>(matrix: [L; 3], outer: [L; 3]) -> L {
    let share = matrix[1] / matrix[0];
    let rest = outer[2] - share * (outer[1] * 2.0 - share * outer[0]);
    outer[0] / matrix[0] + rest / share.neg_mul_add(matrix[1], matrix[2])
}

/// Adds the outer product of `v` and a multiple of it to such a matrix.
#[inline(always)]
pub fn add_outer<L: Lane>(matrix: &mut [L; 3], v: [L; 2], weighted: [L; 2]) {
    matrix[0] = v[0].mul_add(weighted[0], matrix[0]);
    matrix[1] = v[0].mul_add(weighted[1], matrix[1]);
    matrix[2] = v[1].mul_add(weighted[1], matrix[2]);
}
