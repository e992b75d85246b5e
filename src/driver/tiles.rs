//! Loading a tile, running a kernel on it, and deciding each entry's status.

use ndarray::ArrayView2;

use super::outcome::Shared;
use super::{Feed, Item};
use crate::kernel::{Inputs, Kernel, Output, Tile, Units};
use crate::memory::{self, sized};
use crate::panel::{
    ROWS_AHEAD, Rounding, SAFE_MAGNITUDES, Status, is_constant, time_row, unit_scale,
};
use crate::simd::{Lane, Mask, Precise, prefetch, vectorized};

type Compiled<'k, L> = Box<dyn FnMut(Tile<L>, &mut Output<L>) + 'k>;

/// A kernel compiled for one lane type, with a workspace of its own.
pub(super) trait Instance<L: Lane> {
    fn instantiate(&self) -> Compiled<'_, L>;
}

impl<K: Kernel, L: Lane> Instance<L> for K {
    fn instantiate(&self) -> Compiled<'_, L> {
        let mut workspace = K::Workspace::<L>::default();
        Box::new(move |tile, out| self.run_compiled(tile, &mut workspace, out))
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

/// A run, as one thread sees it.
#[derive(Clone, Copy)]
pub(super) struct Job<'a> {
    pub feed: &'a dyn Feed,
    pub shared: &'a Shared<'a>,
    pub stopped: &'a dyn Fn() -> bool,
}

/// Loads tiles of one lane type and runs the kernel on them.
struct Runner<'a, L: Lane> {
    kernel: Compiled<'a, L>,
    /// The series of a tile, or tiles of one series, end to end.
    values: Vec<L>,
    units: Vec<Units<L>>,
    out: Output<L>,
    job: Job<'a>,
}

impl<'a, L: Lane> Runner<'a, L> {
    fn new(kernel: &'a dyn Instance<L>, job: Job<'a>) -> Self {
        let mut runner = Self {
            kernel: kernel.instantiate(),
            values: Vec::new(),
            units: Vec::new(),
            out: job.shared.new_output(),
            job,
        };
        sized(&mut runner.units, job.shared.description.inputs);
        // Every entry has the length of the fixed series, so they keep their place.
        if let Some(fixed) = job.feed.beside() {
            let runner = &mut runner;
            vectorized!(L, {
                for member in 0..fixed.members() {
                    runner.load(&[fixed], member, job.feed.members() + member);
                }
            });
        }
        runner
    }

    /// Tests up to a lane's worth of entries of one length. Gives, as bits, those that have no
    /// outcome yet because they need more digits than this lane has.
    fn run(&mut self, items: &[Item], option: i64, last_resort: bool) -> u32 {
        vectorized!(L, {
            let (members, length) = (items[0].members(), items[0].length());
            let mut suspect = 0;
            for member in 0..members {
                suspect |= self.load(items, member, member);
            }
            let mut testable = 0;
            for (lane, item) in items.iter().enumerate() {
                // A lone constant series fails its kernel, but one among others need not.
                let constant = |(values, rounding)| is_constant(values, rounding);
                let doubt =
                    suspect >> lane & 1 == 1 || (members > 1 && item.series().any(constant));
                match if doubt { item.status() } else { Status::Ok } {
                    Status::Ok => testable |= 1 << lane,
                    status => self.job.shared.refuse(item.index, status),
                }
            }
            if testable == 0 {
                return 0;
            }
            self.compute(0, length, option);
            let again = if last_resort { 0 } else { self.unsettled() & testable };
            let indices = L::each(|lane| items[lane.min(items.len() - 1)].index);
            self.job.shared.store(&self.out, testable & !again, indices, length);
            again
        })
    }

    /// Makes series `member` of `items` the tile's series `place`, at a safe magnitude. Gives, as
    /// bits, the lanes that were not at one, which include all with a NaN or an infinity.
    #[inline(always)]
    fn load(&mut self, items: &[Item], member: usize, place: usize) -> u32 {
        // Spare lanes repeat the last entry.
        let (item, length) = (|lane: usize| &items[lane.min(items.len() - 1)], items[0].length());
        let series = L::each(|lane| &item(lane).values[member * length..][..length]);
        let all = sized(&mut self.values, self.units.len() * length);
        let values = &mut all[place * length..][..length];
        let (mut magnitude, mut scale) = (transpose(series, values), L::splat(1.0));
        let extreme = (!is_safe(magnitude)).bits();
        if extreme != 0 {
            let of = |lane| if extreme >> lane & 1 == 1 { unit_scale(series[lane]) } else { 1.0 };
            scale = L::from_fn(of);
            for value in &mut *values {
                *value = *value * scale;
            }
            magnitude = mean_magnitude(values);
        }
        self.units[place] = units(magnitude, scale, L::each(|lane| item(lane).roundings[member]));
        extreme
    }

    /// Tests whole tiles of series that lie side by side, each row of which is already a lane.
    /// Gives the first series of each tile that it left, for having a bad or a hard series.
    fn run_side_by_side(
        &mut self,
        first: usize,
        series: ArrayView2<f64>,
        option: i64,
    ) -> Vec<usize> {
        vectorized!(L, {
            let (tiles, length) = (series.nrows() / L::LANES, series.ncols());
            let buffer = sized(&mut self.values, tiles * length);
            for time in 0..length {
                prefetch(time_row(series, (time + ROWS_AHEAD).min(length - 1)));
                let places = buffer[time..].iter_mut().step_by(length);
                for (place, lanes) in places.zip(time_row(series, time).chunks_exact(L::LANES)) {
                    *place = L::load(lanes);
                }
            }
            let mut left = Vec::new();
            for tile in 0..tiles {
                let magnitude = mean_magnitude(&self.values[tile * length..][..length]);
                let safe = is_safe(magnitude).all();
                if safe {
                    self.units[0] = units(magnitude, L::splat(1.0), L::each(|_| Rounding::PLAIN));
                    self.compute(tile * length, length, option);
                }
                if safe && self.unsettled() == 0 {
                    let indices = L::each(|lane| first + tile * L::LANES + lane);
                    self.job.shared.store(&self.out, u32::MAX, indices, length);
                } else {
                    left.push(tile * L::LANES);
                }
            }
            left
        })
    }

    #[inline(always)]
    fn compute(&mut self, start: usize, length: usize, option: i64) {
        let inputs = Inputs { values: &self.values[start..], units: &self.units };
        self.out.reset();
        (self.kernel)(Tile::new(inputs, length, option, self.job.stopped), &mut self.out);
    }

    #[inline(always)]
    fn unsettled(&self) -> u32 {
        (self.out.failed | self.out.doubtful).bits()
    }
}

#[inline(always)]
fn units<L: Lane>(magnitude: L, scale: L, roundings: L::Each<Rounding>) -> Units<L> {
    let rounding = [
        L::from_fn(|lane| roundings[lane].share()),
        L::from_fn(|lane| roundings[lane].absolute) * scale,
    ];
    Units { noise: magnitude * rounding[0] + rounding[1], rounding, scale }
}

#[inline(always)]
fn is_safe<L: Lane>(magnitude: L) -> L::Mask {
    magnitude.gt(L::splat(SAFE_MAGNITUDES.start)) & L::splat(SAFE_MAGNITUDES.end).gt(magnitude)
}

/// Transposes series into a tile, and gives their mean magnitudes. Those show any NaN or infinity.
#[inline(always)]
fn transpose<L: Lane>(series: L::Each<&[f64]>, tile: &mut [L]) -> L {
    let whole = tile.len() / 4;
    let fours = L::each(|lane| &series[lane].as_chunks::<4>().0[..whole]);
    let (blocks, rest) = tile.as_chunks_mut::<4>();
    let mut sums = [L::zero(); 4];
    for block in 0..whole {
        blocks[block] = L::transpose(L::each(|lane| &fours[lane][block]));
        for row in 0..4 {
            sums[row] += blocks[block][row].abs();
        }
    }
    for (row, value) in rest.iter_mut().enumerate() {
        *value = L::from_fn(|lane| series[lane][4 * whole + row]);
        sums[row] += value.abs();
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])) / L::count(tile.len())
}

/// In the order in which [`transpose`] adds, so that a lane's bits do not depend on which was used.
#[inline(always)]
fn mean_magnitude<L: Lane>(tile: &[L]) -> L {
    let mut sums = [L::zero(); 4];
    let (blocks, rest) = tile.as_chunks::<4>();
    for block in blocks {
        for row in 0..4 {
            sums[row] += block[row].abs();
        }
    }
    for (sum, value) in sums.iter_mut().zip(rest) {
        *sum += value.abs();
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])) / L::count(tile.len())
}

type Kernels<'a, W, N> = (&'a dyn Instance<W>, &'a dyn Instance<N>, &'a dyn Instance<Precise>);

/// The lanes that a thread runs, each made when it is first needed.
pub(super) struct Runners<'a, W: Lane, N: Lane> {
    kernels: Kernels<'a, W, N>,
    wide: Option<Runner<'a, W>>,
    narrow: Option<Runner<'a, N>>,
    precise: Option<Runner<'a, Precise>>,
    pub job: Job<'a>,
}

impl<'a, W: Lane, N: Lane> Runners<'a, W, N> {
    pub fn new(kernels: Kernels<'a, W, N>, job: Job<'a>) -> Self {
        Self { kernels, wide: None, narrow: None, precise: None, job }
    }

    /// For whole tiles; see [`super::Sink::offer_side_by_side`].
    pub fn run_side_by_side(&mut self, first: usize, series: ArrayView2<f64>, option: i64) {
        let wide = self.wide.get_or_insert_with(|| Runner::new(self.kernels.0, self.job));
        for start in wide.run_side_by_side(first, series, option) {
            let copy = |lane| memory::collect(series.row(start + lane).iter().copied());
            let copies: Vec<Vec<f64>> = (0..W::LANES).map(copy).collect();
            let items = W::each(|lane| Item::plain(first + start + lane, &copies[lane]));
            self.run(items.as_ref(), option);
        }
    }

    /// Tests up to a tile's worth of entries of one length.
    pub fn run(&mut self, items: &[Item], option: i64) {
        let ((wide, narrow, precise), job) = (self.kernels, self.job);
        let again = match items.len() {
            0 => return,
            1 => self
                .narrow
                .get_or_insert_with(|| Runner::new(narrow, job))
                .run(items, option, false),
            _ => self.wide.get_or_insert_with(|| Runner::new(wide, job)).run(items, option, false),
        };
        for (_, item) in items.iter().enumerate().filter(|(lane, _)| again >> lane & 1 == 1) {
            match item.status() {
                Status::Ok if (job.stopped)() => {}
                Status::Ok => {
                    let runner = self.precise.get_or_insert_with(|| Runner::new(precise, job));
                    runner.run(std::slice::from_ref(item), option, true);
                }
                status => job.shared.refuse(item.index, status),
            }
        }
    }
}
