//! Running kernels on a tile, and deciding each entry's status.

use std::ops::Range;

use ndarray::ArrayView2;

use super::instances::{Compiled, instantiate};
use super::outcome::{Shared, ones};
use super::{Feed, Item, LONGEST_WIDE, Task, loading};
use crate::kernel::{Inputs, Long, Output, Tile, Units};
use crate::memory::{self, sized};
use crate::panel::{Status, is_constant};
use crate::simd::{Lane, Mask, Precise, vectorized};

/// A task, and the columns that it fills.
pub(super) struct Stage<'a> {
    pub task: &'a Task<'a>,
    pub shared: &'a Shared<'a>,
}

/// A run, as one thread sees it.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub feed: &'a dyn Feed,
    pub keep_level: bool,
    /// In the order of their differences.
    pub stages: &'a [Stage<'a>],
    pub stopped: &'a dyn Fn() -> bool,
}

impl Job<'_> {
    pub fn refuse(&self, index: usize, status: Status) {
        self.stages.iter().for_each(|stage| stage.shared.refuse(index, status));
    }

    /// Whether entries of these lengths should share a tile.
    pub fn mixes(&self, shortest: usize, longest: usize) -> bool {
        let [Stage { task, .. }] = self.stages else { return false };
        task.differences == 0
            && longest <= shortest + shortest / 4
            && task.procedure.kernel.mixes(shortest, longest)
    }
}

/// The entries in a loaded tile.
struct Loaded<'i> {
    /// The tile's place in [`Runner::values`].
    rows: Range<usize>,
    option: i64,
    indices: &'i [usize],
    /// As bits, the lanes that hold an entry to test, and those that had to be scaled.
    live: u32,
    scaled: u32,
    /// Whether the first stage's kernel has made its first pass.
    taken_in: bool,
}

/// An entry, by its index, that needs more digits in the stage with this number.
type Unsettled = (usize, usize);

/// Loads tiles of one lane type and runs the kernels on them.
struct Runner<'a, L: Lane> {
    /// One for each stage.
    kernels: Vec<(Compiled<L>, Output<L>)>,
    /// The series of a tile, or tiles of one series, end to end.
    values: Vec<L>,
    units: Vec<Units<L>>,
    /// Their sums in each of the tiles of one series.
    magnitudes: Vec<L>,
    job: Job<'a>,
}

impl<'a, L: Lane> Runner<'a, L> {
    fn new(job: Job<'a>) -> Self {
        let ready =
            |stage: &Stage| (instantiate(&stage.task.procedure.kernel), stage.shared.new_output());
        let kernels = job.stages.iter().map(ready).collect();
        let mut runner =
            Self { kernels, values: Vec::new(), units: Vec::new(), magnitudes: Vec::new(), job };
        sized(&mut runner.units, job.feed.inputs());
        // Every entry has the length of the fixed series, so they keep their place.
        if let Some(fixed) = job.feed.beside() {
            for member in 0..fixed.members() {
                runner.load(&[fixed], member, job.feed.members() + member, None);
            }
        }
        runner
    }

    /// Tests up to a lane's worth of entries, from the longest down, in these `stages`. Without
    /// `unsettled` to add to, this lane's digits are the last resort.
    fn run(
        &mut self,
        items: &[Item],
        option: i64,
        stages: Range<usize>,
        mut unsettled: Option<&mut Vec<Unsettled>>,
    ) {
        let members = items[0].members();
        let whole = self.units.len() == 1 && self.job.stages[stages.start].task.differences == 0;
        let (mut scaled, taken_in) = self.load(items, 0, 0, whole.then_some(stages.start));
        for member in 1..members {
            scaled |= self.load(items, member, member, None).0;
        }
        let (mut indices, mut live) = (L::each(|_| 0), 0);
        for (lane, item) in items.iter().enumerate() {
            // A lone constant series fails its kernel, but one among others need not.
            let constant = |(values, rounding)| is_constant(values, rounding);
            let suspect = scaled >> lane & 1 == 1 || (members > 1 && item.series().any(constant));
            indices[lane] = item.index;
            match if suspect { item.status() } else { Status::Ok } {
                Status::Ok => live |= 1 << lane,
                status => self.job.refuse(item.index, status),
            }
        }
        let (indices, mut done) = (indices.as_ref(), 0);
        for alike in items.chunk_by(|a, b| a.values.len() == b.values.len()) {
            let (rows, live) = (0..alike[0].length(), live & (((1 << alike.len()) - 1) << done));
            let loaded = Loaded { rows, option, indices, live, scaled, taken_in };
            self.test(loaded, stages.clone(), unsettled.as_deref_mut());
            done += alike.len();
        }
    }

    /// Whether a stage could test a long series where it lies.
    fn run_long(&mut self, item: Item, stage: usize) -> bool {
        vectorized!(L, {
            let (values, rounding, stopped) = (item.values, item.roundings[0], self.job.stopped);
            let (kernel, out) = &mut self.kernels[stage];
            out.reset();
            let settled = kernel.run_long(Long { values, rounding, stopped }, out).is_some()
                && !(out.failed | out.doubtful).any();
            if settled {
                self.job.stages[stage].shared.store(&[item.index], 1, values.len(), out);
            }
            settled
        })
    }

    /// Makes series `member` of `items` the tile's series `place`; see [`loading::load`]. Also says
    /// whether the kernel of `stage` took it in.
    fn load(
        &mut self,
        items: &[Item],
        member: usize,
        place: usize,
        stage: Option<usize>,
    ) -> (u32, bool) {
        let length = items[0].length();
        let tile = &mut sized(&mut self.values, self.units.len() * length)[place * length..];
        let mut taken_in = false;
        let scaled;
        (self.units[place], scaled) =
            loading::load(items, member, &mut tile[..length], &mut |arrival| {
                taken_in = stage.is_some_and(|stage| self.kernels[stage].0.take_in(arrival));
            });
        (scaled, taken_in && scaled == 0)
    }

    /// Tests whole tiles of series that lie side by side. Gives the first series of each tile that
    /// it left, for having one that is not at a safe magnitude.
    fn run_side_by_side(
        &mut self,
        first: usize,
        series: ArrayView2<f64>,
        option: i64,
        unsettled: &mut Vec<Unsettled>,
    ) -> Vec<usize> {
        vectorized!(L, {
            let (tiles, length) = (series.nrows() / L::LANES, series.ncols());
            let (values, sums) =
                (sized(&mut self.values, tiles * length), sized(&mut self.magnitudes, tiles));
            loading::load_side_by_side(series, values, sums);
            let mut left = Vec::new();
            for tile in 0..tiles {
                let rows = tile * length..(tile + 1) * length;
                let Some(units) = loading::plain_units(self.magnitudes[tile] / L::count(length))
                else {
                    left.push(tile * L::LANES);
                    continue;
                };
                self.units[0] = units;
                let indices = L::each(|lane| first + tile * L::LANES + lane);
                let (indices, live) = (indices.as_ref(), (1 << L::LANES) - 1);
                let loaded = Loaded { rows, option, indices, live, scaled: 0, taken_in: false };
                self.test(loaded, 0..self.kernels.len(), Some(unsettled));
            }
            left
        })
    }

    fn test(
        &mut self,
        loaded: Loaded,
        stages: Range<usize>,
        mut unsettled: Option<&mut Vec<Unsettled>>,
    ) {
        vectorized!(L, {
            let Loaded { mut rows, option, indices, live, scaled, mut taken_in } = loaded;
            // The lanes that the short cut of `Task::differences` does not serve.
            let (mut passed_over, mut differences) = (0, 0);
            for number in stages {
                let Stage { task, shared } = self.job.stages[number];
                while differences < task.differences && passed_over & live != live {
                    passed_over |= scaled | if rows.len() > 2 { 0 } else { live };
                    passed_over |=
                        loading::difference(&mut self.values[rows.clone()], &mut self.units[0]);
                    (rows.end, differences) = (rows.end - 1, differences + 1);
                }
                let (kernel, out) = &mut self.kernels[number];
                let mut settled = live & !passed_over;
                let taken_in = std::mem::take(&mut taken_in);
                if settled != 0 {
                    let inputs = Inputs { values: &self.values[rows.start..], units: &self.units };
                    out.reset();
                    let tile = Tile::new(inputs, rows.len(), option, self.job.stopped);
                    kernel.run(Tile { taken_in, ..tile }, out);
                    if unsettled.is_some() {
                        settled &= !(out.failed | out.doubtful).bits();
                    }
                    shared.store(indices, settled, rows.len(), out);
                }
                for lane in ones(live & !settled) {
                    match &mut unsettled {
                        Some(list) if task.differences == 0 => list.push((indices[lane], number)),
                        _ => shared.refuse(indices[lane], Status::Singular),
                    }
                }
            }
        });
    }
}

/// The lanes that a thread runs, each made when it is first needed. A tile that is not full goes
/// in the narrowest that holds it.
pub(super) struct Runners<'a, W: Lane, M: Lane, N: Lane> {
    wide: Option<Runner<'a, W>>,
    middle: Option<Runner<'a, M>>,
    narrow: Option<Runner<'a, N>>,
    precise: Option<Runner<'a, Precise>>,
    pub job: Job<'a>,
}

impl<'a, W: Lane, M: Lane, N: Lane> Runners<'a, W, M, N> {
    pub fn new(job: Job<'a>) -> Self {
        Self { wide: None, middle: None, narrow: None, precise: None, job }
    }

    /// For whole tiles; see [`super::Sink::offer_side_by_side`].
    pub fn run_side_by_side(&mut self, first: usize, series: ArrayView2<f64>, option: i64) {
        let copy = |row| memory::collect(series.row(row).iter().copied());
        let (wide, mut unsettled) = (made(&mut self.wide, self.job), Vec::new());
        for start in wide.run_side_by_side(first, series, option, &mut unsettled) {
            let copies: Vec<Vec<f64>> = (start..start + W::LANES).map(copy).collect();
            let items = W::each(|lane| Item::plain(first + start + lane, &copies[lane]));
            self.run(items.as_ref(), option);
        }
        for (index, stage) in unsettled {
            self.settle(Item::plain(index, &copy(index - first)), option, stage);
        }
    }

    /// Tests up to a tile's worth of entries of one length, or of falling ones that [`Job::mixes`].
    pub fn run(&mut self, items: &[Item], option: i64) {
        let (job, stages, mut unsettled) = (self.job, 0..self.job.stages.len(), Vec::new());
        match items.len() {
            0 => return,
            1 if items[0].length() > LONGEST_WIDE && job.feed.inputs() == 1 => {
                stages.for_each(|stage| self.run_long(items[0], option, stage, &mut unsettled));
            }
            1 => made(&mut self.narrow, job).run(items, option, stages, Some(&mut unsettled)),
            count if count <= M::LANES && M::LANES < W::LANES => {
                made(&mut self.middle, job).run(items, option, stages, Some(&mut unsettled));
            }
            _ => made(&mut self.wide, job).run(items, option, stages, Some(&mut unsettled)),
        }
        for (index, stage) in unsettled {
            let item = items.iter().filter(|item| item.index == index);
            item.for_each(|&item| self.settle(item, option, stage));
        }
    }

    /// The length alone chooses this way, and the middle lane is the same with AVX2 and AVX-512, so
    /// neither changes a bit.
    fn run_long(&mut self, item: Item, option: i64, stage: usize, unsettled: &mut Vec<Unsettled>) {
        let (job, Stage { task, shared }) = (self.job, &self.job.stages[stage]);
        if task.differences > 0 {
            // A tile would not give it the bits that it gets in a feed of differences.
            shared.refuse(item.index, Status::Singular);
        } else if !made(&mut self.middle, job).run_long(item, stage) && !(job.stopped)() {
            made(&mut self.narrow, job).run(&[item], option, stage..stage + 1, Some(unsettled));
        }
    }

    fn settle(&mut self, item: Item, option: i64, stage: usize) {
        match item.status() {
            Status::Ok if (self.job.stopped)() => {}
            Status::Ok => {
                made(&mut self.precise, self.job).run(&[item], option, stage..stage + 1, None)
            }
            status => self.job.stages[stage].shared.refuse(item.index, status),
        }
    }
}

#[inline]
fn made<'r, 'a, L: Lane>(
    runner: &'r mut Option<Runner<'a, L>>,
    job: Job<'a>,
) -> &'r mut Runner<'a, L> {
    runner.get_or_insert_with(|| Runner::new(job))
}
