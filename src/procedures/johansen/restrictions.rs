//! Likelihood-ratio tests of each series' place in a model of known rank (Johansen 1995, chapters 7
//! and 8).
//!
//! The last rows of the model's factor have the cross-products of its levels and its differences, so
//! each restricted model is a canonical analysis of a few short vectors.

use std::f64::consts::PI;

use super::model::{Layout, Model};
use crate::linalg::{dot, orthogonalize, orthonormalize};
use crate::memory::{self, sized};
use crate::simd::{Lane, vectorized};

/// The search for a direction in a plane: a grid over the half circle, and then golden sections.
const GRID: usize = 16;
const SECTIONS: usize = 36;
const GOLDEN: f64 = 0.381_966_011_250_105;

#[derive(Default)]
pub struct Restrictions<L> {
    /// The restricted term, the levels and the differences, end to end.
    pub columns: Vec<L>,
    /// The numbers in each of those.
    pub length: usize,
    /// The vectors of one analysis: any that is given, those on the left, and those on the right.
    vectors: Vec<L>,
    cosines: Vec<L>,
    squares: Vec<L>,
    /// Two orthonormal vectors, and the same turned by some angle.
    plane: Vec<L>,
}

impl<L: Lane> Restrictions<L> {
    #[inline(always)]
    pub fn prepare(&mut self, model: &Model<L>, at: Layout) {
        self.length = at.size - at.restricted;
        let columns = sized(&mut self.columns, self.length * self.length);
        for (column, cells) in (at.restricted..).zip(columns.chunks_exact_mut(self.length)) {
            for (row, cell) in (at.restricted..).zip(cells) {
                *cell = if row > column {
                    L::zero()
                } else {
                    model.normal.get(row, column) * model.roots[row]
                };
            }
        }
    }

    #[inline(always)]
    pub fn column(&self, place: usize) -> &[L] {
        &self.columns[place * self.length..][..self.length]
    }

    /// Each test's gain is the sum of -ln(1 - λ) over the relations of its restricted model. This is
    /// that of no place for a series in any relation.
    #[inline(always)]
    pub fn without(&mut self, member: usize, at: Layout, rank: usize) -> L {
        self.vectors.clear();
        self.add(0..self.length, Some(at.levels - at.restricted + member));
        self.gain(0, at.height() - 1, rank)
    }

    /// The series does not respond to any relation.
    #[inline(always)]
    pub fn exogenous(&mut self, member: usize, at: Layout, rank: usize) -> L {
        let step = at.height() + member;
        self.vectors.clear();
        self.add(step..step + 1, None);
        self.add(0..self.length, Some(step));
        self.gain(1, at.height(), rank)
    }

    /// The series is a relation by itself, with some multiple of any restricted term.
    pub fn stationary(&mut self, member: usize, at: Layout, rank: usize) -> L {
        vectorized!(L, {
            let (terms, length) = (at.levels - at.restricted, self.length);
            self.vectors.clear();
            self.add(0..terms, None);
            self.add(terms + member..terms + member + 1, None);
            orthonormalize(&mut self.vectors, length, terms + 1);
            sized(&mut self.plane, 4 * length).fill(L::zero());
            self.plane[..self.vectors.len()].copy_from_slice(&self.vectors);
            if rank == 1 {
                self.add(at.height()..length, None);
                return self.gain(0, terms + 1, 1);
            }
            let (step, mut middle) = (PI / GRID as f64, L::zero());
            let mut best = self.with_relation(middle, member, at, rank);
            if terms == 0 {
                return best;
            }
            let (mut low, mut high) = (L::zero(), L::zero());
            for round in 1..GRID + SECTIONS {
                let wider_above = (high - middle).gt(middle - low);
                let angle = match round {
                    ..GRID => L::splat(round as f64 * step),
                    _ => middle + (L::select(wider_above, high, low) - middle) * GOLDEN,
                };
                let gain = self.with_relation(angle, member, at, rank);
                let better = gain.gt(best);
                let loser = L::select(better, middle, angle);
                (best, middle) = (gain.max(best), L::select(better, angle, middle));
                let is_above = loser.gt(middle);
                (low, high) = match round {
                    ..GRID => (middle - step, middle + step),
                    _ => (L::select(is_above, low, loser), L::select(is_above, loser, high)),
                };
            }
            best
        })
    }

    /// The gain if one relation lies at this angle in the plane, and the others are free.
    fn with_relation(&mut self, angle: L, member: usize, at: Layout, rank: usize) -> L {
        vectorized!(L, {
            let (terms, length) = (at.levels - at.restricted, self.length);
            let (cosine, sine) = (angle.map(f64::cos), angle.map(f64::sin));
            let (plane, turned) = self.plane.split_at_mut(2 * length);
            for place in 0..length {
                let (first, second) = (plane[place], plane[length + place]);
                turned[place] = cosine * first + sine * second;
                turned[length + place] = cosine * second - sine * first;
            }
            self.vectors.clear();
            memory::append(&mut self.vectors, &self.plane[2 * length..3 * length]);
            self.add(at.height()..length, None);
            let own = self.gain(0, 1, 1);
            self.vectors.clear();
            memory::append(&mut self.vectors, &self.plane[2 * length..(3 + terms) * length]);
            self.add(terms..length, Some(terms + member));
            own + self.gain(1, at.height() - 1, rank - 1)
        })
    }

    fn add(&mut self, places: std::ops::Range<usize>, but: Option<usize>) {
        for place in places.filter(|&place| Some(place) != but) {
            memory::append(&mut self.vectors, &self.columns[place * self.length..][..self.length]);
        }
    }

    /// From the `rank` largest canonical correlations of the `left` vectors with the rest, once the
    /// `given` ones are taken out of both.
    fn gain(&mut self, given: usize, left: usize, rank: usize) -> L {
        vectorized!(L, {
            let length = self.length;
            orthonormalize(&mut self.vectors, length, given);
            let (left, right) = self.vectors[given * length..].split_at_mut(left * length);
            for side in [&mut *left, &mut *right] {
                orthonormalize(side, length, side.len() / length);
            }
            let (fewer, more) =
                if left.len() < right.len() { (left, right) } else { (right, left) };
            self.cosines.clear();
            for own in fewer.chunks_exact(length) {
                for other in more.chunks_exact(length) {
                    memory::push(&mut self.cosines, dot(own, other));
                }
            }
            let (squares, mut gain) = (sized(&mut self.squares, fewer.len() / length), L::zero());
            orthogonalize(&mut self.cosines, squares);
            for &square in &squares[..rank] {
                gain -= (L::splat(1.0) - square).map(f64::ln);
            }
            gain
        })
    }
}
