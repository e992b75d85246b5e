//! Running a kernel over any number of entries: tiles, threads, statuses and cancellation.

mod feed;
mod grouping;
mod outcome;
mod threads;
mod tiles;

use std::fmt::Debug;

pub use feed::{Entry, Feed, Item, Reader, Sink, generated};
pub use outcome::{Column, Keep, Kept, Outcome, Values};
pub use threads::{Blocks, Control, Stopped, share};

use crate::kernel::{Description, Kernel};
use crate::options::{Checked, Refusal};
use crate::simd::{Lane, OnLanes, dispatch};
use grouping::Grouper;
use outcome::Shared;
use tiles::{Job, Runners};

/// Longer series go one at a time, so that a tile does not multiply their memory.
pub const LONGEST_WIDE: usize = 65_536;

/// Any kernel with its options, ready to run.
pub struct Procedure {
    kernel: Box<dyn AnyKernel>,
    pub description: Description,
}

impl Procedure {
    pub fn new(kernel: impl Kernel) -> Self {
        Self { description: kernel.describe(), kernel: Box::new(kernel) }
    }

    /// Equal for procedures that give equal statistics on equal entries.
    pub fn key(&self) -> String {
        format!("{:?}", self.kernel)
    }

    /// Refuses a feed whose entries are not what the kernel takes.
    pub fn check(&self, feed: &dyn Feed) -> Checked<()> {
        let (inputs, given) = (self.description.inputs, feed.inputs());
        if inputs == given {
            return Ok(());
        }
        Err(Refusal(format!(
            "the kernel takes {inputs} series in an entry, but the feed has {given}"
        )))
    }

    /// The feed must pass [`Self::check`].
    pub fn run(
        &self,
        feed: &dyn Feed,
        keep: &[Keep],
        control: &mut Control,
    ) -> Result<Outcome, Stopped> {
        let description = &self.description;
        let (count, length) = (feed.count(), feed.mean_length().max(1));
        let shared = Shared::new(count, description, keep);
        // Costly series are worth a thread, but must still come in whole tiles.
        let costly = length.saturating_mul(length).min(LONGEST_WIDE);
        let effort = if description.quadratic { costly } else { length };
        share(count, effort, control, &|blocks, stopped| {
            self.kernel.work(Job { feed, shared: &shared, stopped }, blocks);
        })?;
        Ok(shared.into_outcome())
    }
}

trait AnyKernel: Debug + Send + Sync {
    /// One thread's part of a run.
    fn work(&self, job: Job, blocks: Blocks);
}

impl<K: Kernel> AnyKernel for K {
    fn work(&self, job: Job, blocks: Blocks) {
        dispatch(Work(self, job, blocks));
    }
}

struct Work<'a, 'b, K>(&'a K, Job<'a>, Blocks<'b>);

impl<K: Kernel> OnLanes for Work<'_, '_, K> {
    type Output = ();

    fn run<Wide: Lane, Narrow: Lane>(self) {
        let Self(kernel, job, blocks) = self;
        // From here on the kernel is behind pointers, so the driver is compiled once for all.
        Grouper::run(Runners::<Wide, Narrow>::new((kernel, kernel, kernel), job), blocks);
    }
}
