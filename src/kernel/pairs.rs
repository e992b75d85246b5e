//! Pairs whose series have each lost their deterministic terms once, for all their partners.

use super::Tile;

/// What is known of a series after its deterministic terms were projected out.
#[derive(Clone, Copy, Default)]
pub struct Cleared<L> {
    /// The sum of squares that it was reduced from.
    pub total: L,
    /// Its fit on 1, t and t², with t from 1.
    pub polynomial: [L; 3],
}

/// One response, and a regressor in each lane.
#[derive(Clone, Copy)]
pub struct Pairs<'a, L> {
    /// What is left of the regressors, with the units of an entry: the response's come first.
    pub(crate) tile: Tile<'a, L>,
    /// The sum of squares of that.
    pub(crate) squares: L,
    /// What is left of the response.
    pub(crate) response: &'a [f64],
    /// The regressors' and the response's.
    pub(crate) cleared: [Cleared<L>; 2],
}

impl<L> Pairs<'_, L> {
    #[inline(always)]
    pub fn length(&self) -> usize {
        self.response.len()
    }
}
