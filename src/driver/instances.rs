//! Kernels behind pointers, so that the driver is compiled once for all of them.

use std::any::Any;
use std::fmt::Debug;
use std::sync::Arc;

use crate::kernel::{Arrival, Kernel, Long, Output, Pairs, Rows, Tile};
use crate::simd::{Lane, LaneType, Mask, OnLane};

/// A kernel compiled for one lane type, with a workspace of its own.
pub(super) type Compiled<L> = Box<dyn Run<L>>;

/// The methods of [`Kernel`] that compute.
pub(super) trait Run<L: Lane> {
    fn run(&mut self, tile: Tile<L>, out: &mut Output<L>);
    fn take_in(&mut self, arrival: &mut Arrival<L>) -> bool;
    fn run_long(&mut self, series: Long, out: &mut Output<L>) -> Option<()>;
    fn run_pairs(&mut self, pairs: Pairs<L>, out: &mut Output<L>);
}

pub(super) trait AnyKernel: Debug + Send + Sync {
    fn cost_of(&self, length: usize) -> f64;
    fn mixes(&self, shortest: usize, longest: usize) -> bool;

    /// The [`Compiled`] of that lane.
    fn for_lane(self: Arc<Self>, lane: LaneType) -> Box<dyn Any>;
}

impl<K: Kernel> AnyKernel for K {
    fn cost_of(&self, length: usize) -> f64 {
        self.cost(length)
    }

    fn mixes(&self, shortest: usize, longest: usize) -> bool {
        self.takes_in_together(shortest, longest)
    }

    fn for_lane(self: Arc<Self>, lane: LaneType) -> Box<dyn Any> {
        lane.start(Instance(self))
    }
}

pub(super) fn instantiate<L: Lane>(kernel: &Arc<dyn AnyKernel>) -> Compiled<L> {
    let compiled = Arc::clone(kernel).for_lane(LaneType::of::<L>());
    *compiled.downcast().expect("`LaneType::start` lists every lane")
}

struct Instance<K>(Arc<K>);

impl<K: Kernel> OnLane for Instance<K> {
    type Output = Box<dyn Any>;

    fn run<L: Lane>(self) -> Box<dyn Any> {
        let compiled: Compiled<L> = Box::new(Ready::<K, L>(self.0, Default::default()));
        Box::new(compiled)
    }
}

struct Ready<K: Kernel, L: Lane>(Arc<K>, K::Workspace<L>);

impl<K: Kernel, L: Lane> Run<L> for Ready<K, L> {
    fn run(&mut self, tile: Tile<L>, out: &mut Output<L>) {
        K::run_compiled(&self.0, tile, &mut self.1, out);
    }

    fn take_in(&mut self, arrival: &mut Arrival<L>) -> bool {
        L::FUSES && self.0.take_in(Rows::Arriving(arrival), &mut self.1)
    }

    fn run_long(&mut self, series: Long, out: &mut Output<L>) -> Option<()> {
        // Only the middle lane is asked, so no other is compiled.
        if const { L::LANES < 2 || L::LANES > 4 } {
            return None;
        }
        let Self(kernel, space) = self;
        L::enter::<K, _>(
            #[inline(always)]
            move || kernel.run_long(series, space, out),
        )
    }

    fn run_pairs(&mut self, pairs: Pairs<L>, out: &mut Output<L>) {
        // Only wide lanes are asked.
        if const { L::LANES < 2 } {
            return out.confirm(L::Mask::splat(false));
        }
        let Self(kernel, space) = self;
        L::enter::<K, _>(
            #[inline(always)]
            move || kernel.run_pairs(pairs, space, out),
        );
    }
}

/// As a method, it is compiled with its kernel's own module.
trait Compile: Kernel + Sized {
    #[inline(never)]
    fn run_compiled<L: Lane>(
        &self,
        tile: Tile<L>,
        space: &mut Self::Workspace<L>,
        out: &mut Output<L>,
    ) {
        L::enter::<Self, _>(
            #[inline(always)]
            move || self.run(tile, space, out),
        );
    }
}

impl<K: Kernel> Compile for K {}
