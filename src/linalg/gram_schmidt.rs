//! Modified Gram–Schmidt.

use super::dot;
use crate::simd::{Lane, vectorized};

/// Makes the first `count` of some vectors, which lie end to end, orthonormal, and takes them out of
/// all the later ones.
pub fn orthonormalize<L: Lane>(vectors: &mut [L], length: usize, count: usize) {
    vectorized!(L, {
        for number in 0..count {
            let (own, later) = vectors[number * length..].split_at_mut(length);
            let factor = dot(own, own).sqrt().recip();
            own.iter_mut().for_each(|value| *value = *value * factor);
            for other in later.chunks_exact_mut(length) {
                let share = dot(own, other);
                for (value, &part) in other.iter_mut().zip(&*own) {
                    *value = share.neg_mul_add(part, *value);
                }
            }
        }
    });
}
