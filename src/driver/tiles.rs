//! Loading a tile, running a kernel on it, and deciding each series' status.

use std::array::from_fn;
use std::ops::Range;

use ndarray::ArrayView2;

use super::Item;
use super::outcome::Shared;
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::sized;
use crate::panel::{ROWS_AHEAD, Rounding, SAFE_MAGNITUDES, Status, time_row, unit_scale};
use crate::simd::{
    Lane, Mask, NativeNarrow, NativeWide, PortableNarrow, PortableWide, Precise, WIDTH, prefetch,
    vectorized,
};

type Compiled<'k, L> = Box<dyn FnMut(Tile<L>, &mut Output<L>) + 'k>;

/// A kernel compiled for one lane type, with a workspace of its own.
pub trait Instance<L: Lane> {
    fn instantiate(&self) -> Compiled<'_, L>;
}

impl<K: Kernel, L: Lane> Instance<L> for K {
    fn instantiate(&self) -> Compiled<'_, L> {
        let mut workspace = K::Workspace::<L>::default();
        Box::new(move |tile, out| {
            let workspace = &mut workspace;
            vectorized!(L, self.run(tile, workspace, out));
        })
    }
}

/// Any kernel, behind a pointer, so that the driver is compiled once.
pub trait AnyKernel:
    Instance<NativeWide>
    + Instance<NativeNarrow>
    + Instance<PortableWide>
    + Instance<PortableNarrow>
    + Instance<Precise>
    + Send
    + Sync
{
    fn description(&self) -> Description;
}

impl<K: Kernel> AnyKernel for K {
    fn description(&self) -> Description {
        self.describe()
    }
}

/// Loads tiles of one lane type and runs the kernel on them.
struct Runner<'a, L: Lane> {
    kernel: Compiled<'a, L>,
    tiles: Vec<L>,
    out: Output<L>,
    shared: &'a Shared<'a>,
    stopped: &'a dyn Fn() -> bool,
}

impl<'a, L: Lane> Runner<'a, L> {
    fn new(kernel: &'a dyn Instance<L>, shared: &'a Shared, stopped: &'a dyn Fn() -> bool) -> Self {
        Self {
            kernel: kernel.instantiate(),
            tiles: Vec::new(),
            out: shared.new_output(),
            shared,
            stopped,
        }
    }

    /// Tests up to a lane's worth of series of one length. Gives, as bits, those that have no
    /// outcome yet because they need more digits than this lane has.
    fn run(&mut self, items: &[Item], last_resort: bool) -> u32 {
        vectorized!(L, {
            // Spare lanes repeat the last series.
            let lanes: [Item; WIDTH] = from_fn(|lane| items[lane.min(items.len() - 1)]);
            let values = sized(&mut self.tiles, items[0].values.len());
            let mut magnitude = load(lanes.map(|item| item.values), values);
            let (mut scale, mut statuses) = ([1.0; WIDTH], [Status::Ok; WIDTH]);
            let safe = is_safe(magnitude);
            if !safe.all() {
                for lane in (0..L::LANES).filter(|lane| safe.bits() >> lane & 1 == 0) {
                    statuses[lane] = Status::of(lanes[lane].values, lanes[lane].rounding);
                    scale[lane] = unit_scale(lanes[lane].values);
                }
                values.iter_mut().for_each(|value| *value = *value * L::from_array(scale));
                magnitude = mean_magnitude(values);
            }
            if statuses[..items.len()].contains(&Status::Ok) {
                let length = values.len();
                self.compute(0..length, magnitude, scale, lanes.map(|item| item.rounding));
            }
            let mut again = if last_resort { 0 } else { self.unsettled() };
            for (lane, item) in items.iter().enumerate() {
                if statuses[lane] != Status::Ok {
                    again &= !(1 << lane);
                    self.shared.refuse(item.index, statuses[lane]);
                } else if again >> lane & 1 == 0 {
                    self.shared.store(item.index, &self.out, lane);
                }
            }
            again
        })
    }

    /// Tests whole tiles of series that lie side by side, each row of which is already a lane.
    /// Leaves any tile that has a bad or a hard series to `redo`, by its first series.
    fn run_side_by_side(&mut self, first: usize, series: ArrayView2<f64>, redo: &mut Vec<usize>) {
        vectorized!(L, {
            let (tiles, length) = (series.nrows() / WIDTH, series.ncols());
            let buffer = sized(&mut self.tiles, tiles * length);
            for time in 0..length {
                prefetch(time_row(series, (time + ROWS_AHEAD).min(length - 1)));
                let places = buffer[time..].iter_mut().step_by(length);
                for (place, &lanes) in places.zip(time_row(series, time).as_chunks().0) {
                    *place = L::from_array(lanes);
                }
            }
            for tile in 0..tiles {
                let span = tile * length..(tile + 1) * length;
                let magnitude = mean_magnitude(&self.tiles[span.clone()]);
                let safe = is_safe(magnitude).all();
                if safe {
                    self.compute(span, magnitude, [1.0; WIDTH], Default::default());
                }
                if safe && self.unsettled() == 0 {
                    for lane in 0..WIDTH {
                        self.shared.store(first + tile * WIDTH + lane, &self.out, lane);
                    }
                } else {
                    redo.push(tile * WIDTH);
                }
            }
        });
    }

    #[inline(always)]
    fn compute(
        &mut self,
        span: Range<usize>,
        magnitude: L,
        scale: [f64; WIDTH],
        roundings: [Rounding; WIDTH],
    ) {
        let scale = L::from_array(scale);
        let rounding = [
            L::from_array(roundings.map(Rounding::share)),
            L::from_array(roundings.map(|rounding| rounding.absolute)) * scale,
        ];
        let noise = magnitude * rounding[0] + rounding[1];
        self.out.reset();
        (self.kernel)(
            Tile { values: &self.tiles[span], noise, rounding, scale, stopped: self.stopped },
            &mut self.out,
        );
    }

    #[inline(always)]
    fn unsettled(&self) -> u32 {
        (self.out.failed | self.out.doubtful).bits()
    }
}

#[inline(always)]
fn is_safe<L: Lane>(magnitude: L) -> L::Mask {
    magnitude.gt(L::splat(SAFE_MAGNITUDES.start)) & L::splat(SAFE_MAGNITUDES.end).gt(magnitude)
}

/// Transposes series into a tile, and gives their mean magnitudes. Those show any NaN or infinity.
#[inline(always)]
fn load<L: Lane>(series: [&[f64]; WIDTH], tile: &mut [L]) -> L {
    let whole = tile.len() / 4;
    let [a, b, c, d] = series.map(|values| &values.as_chunks::<4>().0[..whole]);
    let (blocks, rest) = tile.as_chunks_mut::<4>();
    let mut sums = [L::zero(); 4];
    for block in 0..whole {
        blocks[block] = L::transpose([&a[block], &b[block], &c[block], &d[block]]);
        for row in 0..4 {
            sums[row] += blocks[block][row].abs();
        }
    }
    for (row, value) in rest.iter_mut().enumerate() {
        *value = L::from_array(series.map(|values| values[4 * whole + row]));
        sums[row] += value.abs();
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])) / L::count(tile.len())
}

/// In the order in which [`load`] adds, so that a lane's bits do not depend on which was used.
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
    pub shared: &'a Shared<'a>,
    pub stopped: &'a dyn Fn() -> bool,
}

impl<'a, W: Lane, N: Lane> Runners<'a, W, N> {
    pub fn new(
        kernels: Kernels<'a, W, N>,
        shared: &'a Shared,
        stopped: &'a dyn Fn() -> bool,
    ) -> Self {
        Self { kernels, wide: None, narrow: None, precise: None, shared, stopped }
    }

    /// See [`super::Sink::take_side_by_side`].
    pub fn run_side_by_side(&mut self, first: usize, series: ArrayView2<f64>) {
        let (kernel, shared, stopped) = (self.kernels.0, self.shared, self.stopped);
        let mut redo = Vec::new();
        let wide = self.wide.get_or_insert_with(|| Runner::new(kernel, shared, stopped));
        wide.run_side_by_side(first, series, &mut redo);
        for start in redo {
            let copies: [Vec<f64>; WIDTH] = from_fn(|lane| series.row(start + lane).to_vec());
            self.run(&from_fn::<_, WIDTH, _>(|lane| {
                Item::plain(first + start + lane, &copies[lane])
            }));
        }
    }

    /// Tests up to a tile's worth of series of one length.
    pub fn run(&mut self, items: &[Item]) {
        let (kernels, shared, stopped) = (self.kernels, self.shared, self.stopped);
        let again = match items.len() {
            0 => return,
            1 => self
                .narrow
                .get_or_insert_with(|| Runner::new(kernels.1, shared, stopped))
                .run(items, false),
            _ => self
                .wide
                .get_or_insert_with(|| Runner::new(kernels.0, shared, stopped))
                .run(items, false),
        };
        for (_, item) in items.iter().enumerate().filter(|(lane, _)| again >> lane & 1 == 1) {
            match Status::of(item.values, item.rounding) {
                Status::Ok if stopped() => {}
                Status::Ok => {
                    let precise =
                        self.precise.get_or_insert_with(|| Runner::new(kernels.2, shared, stopped));
                    precise.run(std::slice::from_ref(item), true);
                }
                status => shared.refuse(item.index, status),
            }
        }
    }
}
