//! Running kernels over any number of entries: tiles, threads, statuses and cancellation.

mod feed;
mod grouping;
mod instances;
mod loading;
mod outcome;
mod pairs;
mod threads;
mod tiles;

use std::sync::Arc;

pub use feed::{AllPairs, Entry, Feed, Item, Reader, Sink, generated};
pub use outcome::{Column, Keep, Kept, Outcome, Values};
pub use threads::{Blocks, Control, Stopped, share};

use crate::kernel::{Description, Kernel};
use crate::options::{Checked, Refusal};
use crate::simd::{Lane, OnLanes, dispatch};
use grouping::Grouper;
use instances::AnyKernel;
use outcome::Shared;
use tiles::{Job, Runners, Stage};

/// Longer series go one at a time, so that a tile does not multiply their memory.
pub const LONGEST_WIDE: usize = 65_536;

/// Any kernel with its options, ready to run.
pub struct Procedure {
    kernel: Arc<dyn AnyKernel>,
    pub description: Description,
}

impl Procedure {
    pub fn new(kernel: impl Kernel) -> Self {
        Self { description: kernel.describe(), kernel: Arc::new(kernel) }
    }

    /// Equal for procedures that give equal statistics on equal entries.
    pub fn key(&self) -> String {
        format!("{:?}", self.kernel)
    }

    /// See [`Kernel::cost`].
    pub fn cost(&self, length: usize) -> f64 {
        self.kernel.cost_of(length)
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
        let task = Task { procedure: self, keep, differences: 0 };
        Ok(run_together(&[task], feed, control)?.swap_remove(0))
    }
}

/// One of the procedures that share each load of a tile.
pub struct Task<'a> {
    pub procedure: &'a Procedure,
    pub keep: &'a [Keep],
    /// How often the tile is differenced first, for a kernel of one series. This is a short cut for
    /// ordinary series. Any other gets some status but "ok", and must be tested again in a feed of
    /// its differences, which gives the ordinary ones the same bits.
    pub differences: usize,
}

impl Task<'_> {
    fn keeps_level(&self) -> bool {
        self.differences == 0 && self.procedure.description.depends_on_level
    }
}

/// The outcomes that the tasks have one by one. The feed must pass each [`Procedure::check`].
pub fn run_together(
    tasks: &[Task],
    feed: &dyn Feed,
    control: &mut Control,
) -> Result<Vec<Outcome>, Stopped> {
    let (count, length) = (feed.count(), feed.mean_length().max(1));
    let columns: Vec<Shared> = tasks
        .iter()
        .map(|task| Shared::new(count, &task.procedure.description, task.keep))
        .collect();
    // Integers may come less a constant, so the kernels that need the level have their own pass.
    for keep_level in [false, true] {
        let own = tasks.iter().zip(&columns).filter(|(task, _)| task.keeps_level() == keep_level);
        let mut stages: Vec<Stage> = own.map(|(task, shared)| Stage { task, shared }).collect();
        if stages.is_empty() {
            continue;
        }
        stages.sort_by_key(|stage| stage.task.differences);
        // Costly series are worth a thread, but must still come in whole tiles.
        let costs = stages.iter().map(|stage| stage.task.procedure.cost(length) as usize);
        let effort = costs.max().unwrap_or(0).min(LONGEST_WIDE).max(length);
        let settled = pairs::run(&stages, feed, control)?;
        let early = settled.as_ref().map_or(0, pairs::Settled::count);
        let poll = &mut |done: usize| (control.poll)(done.max(early));
        let control = &mut Control { threads: control.threads, poll };
        share(if early == count { 0 } else { count }, effort, control, &|blocks, stopped| {
            let job = Job { feed, keep_level, stages: &stages, stopped };
            match &settled {
                Some(settled) => {
                    dispatch(Work(job, &mut blocks.flat_map(|all| settled.left_in(all))))
                }
                None => dispatch(Work(job, blocks)),
            }
        })?;
    }
    Ok(columns.into_iter().map(Shared::into_outcome).collect())
}

/// One thread's part of a run.
struct Work<'a, 'b>(Job<'a>, Blocks<'b>);

impl OnLanes for Work<'_, '_> {
    type Output = ();

    fn run<Wide: Lane, Narrow: Lane>(self) {
        self.run_with_middle::<Wide, Wide, Narrow>();
    }

    fn run_with_middle<Wide: Lane, Middle: Lane, Narrow: Lane>(self) {
        Grouper::run(Runners::<Wide, Middle, Narrow>::new(self.0), self.1);
    }
}
