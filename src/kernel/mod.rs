//! What a test implements: one tile of entries in, their statistics out.

mod description;
mod long;
mod output;
mod pairs;
mod rows;

use std::fmt::Debug;

pub use description::{Description, Field, Kind};
pub use long::Long;
pub use output::{List, Output};
pub use pairs::{Cleared, Pairs};
pub(crate) use rows::add_magnitudes;
pub use rows::{Arrival, Rows};

use crate::simd::{Lane, Mask};

/// An entry in each lane, all of one length, two or more, with time along the slice. All values are
/// finite and of a safe magnitude. The fields are those of the entries' first series, and
/// [`Tile::series`] gives the others.
#[derive(Clone, Copy)]
pub struct Tile<'a, L> {
    pub values: &'a [L],
    /// The rounding in a value; see [`crate::panel::Rounding::noise`].
    pub noise: L,
    /// The same as a share of a value's magnitude, and a part that does not depend on that.
    pub rounding: [L; 2],
    /// The power of two that the data were multiplied by.
    pub scale: L,
    /// The integer that the feed gives these entries, such as their period, or else 0.
    pub option: i64,
    /// Whether [`Kernel::take_in`] has made its pass over these values.
    pub taken_in: bool,
    pub(crate) inputs: Inputs<'a, L>,
    /// Long loops ask this now and then, and give up when it is true.
    pub stopped: &'a dyn Fn() -> bool,
}

/// All of a tile's series.
#[derive(Clone, Copy)]
pub(crate) struct Inputs<'a, L> {
    /// End to end.
    pub values: &'a [L],
    pub units: &'a [Units<L>],
}

/// What a [`Tile`] says of one series, beside its values.
#[derive(Clone, Copy, Default)]
pub(crate) struct Units<L> {
    pub noise: L,
    pub rounding: [L; 2],
    pub scale: L,
    pub offset: L,
}

impl<'a, L: Lane> Tile<'a, L> {
    #[inline(always)]
    pub(crate) fn new(
        inputs: Inputs<'a, L>,
        length: usize,
        option: i64,
        stopped: &'a dyn Fn() -> bool,
    ) -> Self {
        let Units { noise, rounding, scale, .. } = inputs.units[0];
        let values = &inputs.values[..length];
        Self { values, noise, rounding, scale, option, taken_in: false, inputs, stopped }
    }

    /// Series `number` of the entries, from 0, with its own scale and rounding.
    #[inline(always)]
    pub fn series(&self, number: usize) -> Self {
        let (length, Units { noise, rounding, scale, .. }) =
            (self.values.len(), self.inputs.units[number]);
        let values = &self.inputs.values[number * length..][..length];
        Self { values, noise, rounding, scale, ..*self }
    }

    /// What series `number` of a group comes less, in the units of its values. It is 0 for a kernel
    /// that depends on the level.
    #[inline(always)]
    pub fn offset(&self, number: usize) -> L {
        self.inputs.units[number].offset * self.inputs.units[number].scale
    }

    /// A sum of `rows` squares that is no more than this may be nothing but rounding.
    #[inline(always)]
    pub fn floor(&self, rows: usize) -> L {
        self.noise.square() * L::count(rows)
    }

    /// The same for rows of values up to `peak` in magnitude. The first rows of a series that grows
    /// a millionfold have far less rounding than its mean suggests.
    #[inline(always)]
    pub fn floor_below(&self, peak: L, rows: usize) -> L {
        peak.mul_add(self.rounding[0], self.rounding[1]).square() * L::count(rows)
    }
}

/// `Debug` must show every option that changes the statistic: it is the key of cached nulls.
pub trait Kernel: Debug + Send + Sync + 'static {
    /// Buffers that a thread keeps from tile to tile.
    type Workspace<L: Lane>: Default;

    fn describe(&self) -> Description;

    /// Roughly the work on one entry, in values of a test that passes over its series a few times.
    /// It decides when threads are worth starting, and what is refused as hours of work.
    fn cost(&self, length: usize) -> f64 {
        length as f64
    }

    /// Must be `#[inline(always)]`, to be compiled for the lane's instructions.
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>);

    /// May make the first pass of [`Self::run`] while a tile of one series is loaded, and says whether
    /// it did. For a kernel so light that reading the tile again would be much of its time. The pass
    /// itself must be [`crate::simd::vectorized`].
    #[inline(always)]
    fn take_in<L: Lane>(&self, _: Rows<L>, _: &mut Self::Workspace<L>) -> bool {
        false
    }

    /// Whether series with these lengths, and any between, are worth taking in together. The tile is
    /// then run once for each length, so that must cost little beside the first pass.
    fn takes_in_together(&self, _shortest: usize, _longest: usize) -> bool {
        false
    }

    /// Tests one long series where it lies, and reports in every lane. With None, or a result that
    /// needs more digits, the series goes to [`Self::run`].
    #[inline(always)]
    fn run_long<L: Lane>(
        &self,
        _: Long,
        _: &mut Self::Workspace<L>,
        _: &mut Output<L>,
    ) -> Option<()> {
        None
    }

    /// Gives the bits that [`Self::run`] would, for a kernel with [`Description::clears_pairs`].
    #[inline(always)]
    fn run_pairs<L: Lane>(&self, _: Pairs<L>, _: &mut Self::Workspace<L>, out: &mut Output<L>) {
        out.confirm(L::Mask::splat(false));
    }
}
