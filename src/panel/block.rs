//! A borrowed array of any numeric type, and its conversion to floats.

use std::ops::Range;

use ndarray::{ArrayView2, Axis, s};

use super::series::{Rounding, Series};
use crate::memory;
use crate::simd::{Lane, OnLanes, dispatch, prefetch, vectorized};

/// Views of shape (series, rows).
pub enum Cells<'a> {
    F64(ArrayView2<'a, f64>),
    F32(ArrayView2<'a, f32>),
    I64(ArrayView2<'a, i64>),
    U64(ArrayView2<'a, u64>),
    I32(ArrayView2<'a, i32>),
    U32(ArrayView2<'a, u32>),
    I16(ArrayView2<'a, i16>),
    U16(ArrayView2<'a, u16>),
    I8(ArrayView2<'a, i8>),
    U8(ArrayView2<'a, u8>),
}

macro_rules! with_view {
    ($cells:expr, $view:ident => $narrow:expr, $wide_integers:expr) => {
        match $cells {
            Cells::F64($view) => $narrow,
            Cells::F32($view) => $narrow,
            Cells::I32($view) => $narrow,
            Cells::U32($view) => $narrow,
            Cells::I16($view) => $narrow,
            Cells::U16($view) => $narrow,
            Cells::I8($view) => $narrow,
            Cells::U8($view) => $narrow,
            Cells::I64($view) => $wide_integers,
            Cells::U64($view) => $wide_integers,
        }
    };
}

pub struct Block<'a> {
    cells: Cells<'a>,
    /// Not zero where a value is missing.
    mask: Option<ArrayView2<'a, u8>>,
    shape: (usize, usize),
    /// All of a float64 block whose series follow each other in memory.
    flat: Option<&'a [f64]>,
}

impl<'a> Block<'a> {
    #[inline(always)]
    pub fn new(cells: Cells<'a>, mask: Option<ArrayView2<'a, u8>>) -> Result<Self, &'static str> {
        let shape = with_view!(&cells, view => view.dim(), view.dim());
        if mask.is_some_and(|mask| mask.dim() != shape) {
            return Err("a mask must have its block's shape");
        }
        let flat = match (&cells, mask) {
            (Cells::F64(view), None) => view.to_slice(),
            _ => None,
        };
        Ok(Self { cells, mask, shape, flat })
    }

    pub fn count(&self) -> usize {
        self.shape.0
    }

    pub fn rows(&self) -> usize {
        self.shape.1
    }

    #[inline]
    pub(super) fn contiguous(&self, series: usize) -> Option<&'a [f64]> {
        match (self.flat, &self.cells, &self.mask) {
            (Some(flat), ..) => Some(&flat[series * self.rows()..][..self.rows()]),
            (_, Cells::F64(view), None) => view.index_axis_move(Axis(0), series).to_slice(),
            _ => None,
        }
    }

    pub(super) fn side_by_side(&self, series: Range<usize>) -> Option<ArrayView2<'a, f64>> {
        let (Cells::F64(view), None) = (&self.cells, &self.mask) else { return None };
        (view.strides()[0] == 1 && !series.is_empty()).then(|| view.slice_move(s![series, ..]))
    }

    /// How many of a float64 series' `rows` come before its first value.
    pub(super) fn first_observed(&self, series: usize, mut rows: Range<usize>) -> Option<usize> {
        let (Cells::F64(view), None) = (&self.cells, &self.mask) else { return None };
        rows.position(|row| !view[[series, row]].is_nan())
    }

    /// Converts the series from `first` on: their `rows`, or else the rows that `order` lists.
    pub(super) fn fill(
        &self,
        first: usize,
        rows: Range<usize>,
        order: Option<&[i64]>,
        into: &mut [Series],
    ) {
        let relative = match self.cells {
            Cells::F32(_) => f32::EPSILON.into(),
            _ => f64::EPSILON,
        };
        for series in into.iter_mut() {
            memory::resize(&mut series.values, rows.len(), 0.0);
            series.rounding = Rounding { relative, ..Rounding::PLAIN };
            series.offset = 0.0;
        }
        let source = Rows { first, rows, order, mask: self.mask };
        with_view!(&self.cells, view => source.convert(view, into), source.shift(view, into));
        if let Some(mask) = &self.mask {
            for (number, series) in into.iter_mut().enumerate() {
                for (value, missing) in series.values.iter_mut().zip(source.of(mask, number)) {
                    *value = if missing != 0 { f64::NAN } else { *value };
                }
            }
        }
    }
}

/// The part of a block that is being read.
struct Rows<'o, 'a> {
    first: usize,
    rows: Range<usize>,
    order: Option<&'o [i64]>,
    mask: Option<ArrayView2<'a, u8>>,
}

impl Rows<'_, '_> {
    fn of<T: Copy>(&self, view: &ArrayView2<T>, number: usize) -> impl Iterator<Item = T> {
        let series = view.row(self.first + number);
        (0..self.rows.len()).map(move |row| match self.order {
            Some(order) => series[order[row] as usize],
            None => series[self.rows.start + row],
        })
    }

    fn convert<T: Copy + Into<f64>>(&self, view: &ArrayView2<T>, into: &mut [Series]) {
        let part = view.slice(s![self.first..self.first + into.len(), self.rows.clone()]);
        if self.order.is_some() {
            for (number, series) in into.iter_mut().enumerate() {
                store(self.of(view, number), &mut series.values);
            }
        } else if part.nrows() > 1 && part.strides()[0] == 1 {
            dispatch(Transpose { part, into });
        } else {
            for (cells, series) in part.rows().into_iter().zip(into) {
                match cells.as_slice() {
                    Some(cells) => store(cells.iter().copied(), &mut series.values),
                    None => store((0..cells.len()).map(|row| cells[row]), &mut series.values),
                }
            }
        }
    }

    /// 64-bit integers have more digits than a float, so their common offset is set aside first.
    fn shift<T: Copy + Ord + Into<i128>>(&self, view: &ArrayView2<T>, into: &mut [Series]) {
        for (number, series) in into.iter_mut().enumerate() {
            let cells = self.of(view, number);
            let range = |ends: Option<(T, T)>, cell: T| {
                Some(ends.map_or((cell, cell), |(low, high)| (low.min(cell), high.max(cell))))
            };
            let ends = match &self.mask {
                None => cells.fold(None, range),
                Some(mask) => cells
                    .zip(self.of(mask, number))
                    .filter_map(|(cell, missing)| (missing == 0).then_some(cell))
                    .fold(None, range),
            };
            let nearest_zero = ends.map_or(0, |(low, high)| 0.clamp(low.into(), high.into()));
            series.offset = nearest_zero as f64;
            let offset = series.offset as i128;
            let shifted = self.of(view, number).map(|cell| {
                let rest = cell.into() - offset;
                i64::try_from(rest).map_or_else(|_| widest(rest), |rest| rest as f64)
            });
            store(shifted, &mut series.values);
        }
    }
}

/// Out of line, or the compiler calls this slow conversion for every value.
#[cold]
#[inline(never)]
fn widest(value: i128) -> f64 {
    value as f64
}

#[inline(always)]
fn store<T: Into<f64>>(cells: impl Iterator<Item = T>, into: &mut [f64]) {
    for (value, cell) in into.iter_mut().zip(cells) {
        *value = cell.into();
    }
}

/// Where time is in rows, each is on a page of its own, and the processor does not look ahead.
pub const ROWS_AHEAD: usize = 16;

/// The values at one time of series that lie side by side.
#[inline(always)]
pub fn time_row<'a, T>(series: ArrayView2<'a, T>, time: usize) -> &'a [T] {
    series.index_axis_move(Axis(1), time).to_slice().unwrap_or_default()
}

/// Reads series that are adjacent in memory, four of them by a lane's worth of rows at a time.
struct Transpose<'a, 'i, T> {
    part: ArrayView2<'a, T>,
    into: &'i mut [Series],
}

impl<T: Copy + Into<f64>> OnLanes for Transpose<'_, '_, T> {
    type Output = ();

    fn run<L: Lane, Narrow: Lane>(self) {
        let Self { part, into } = self;
        let (length, count) = (part.ncols(), part.nrows());
        let row = |time: usize| &time_row(part, time)[..count];
        let whole = length / L::LANES * L::LANES;
        vectorized!(L, {
            for start in (0..whole).step_by(L::LANES) {
                (start + ROWS_AHEAD..length).take(L::LANES).for_each(|ahead| prefetch(row(ahead)));
                let rows = L::each(|lane| row(start + lane));
                let (groups, rest) = into.as_chunks_mut::<4>();
                for (group, series) in groups.iter_mut().enumerate() {
                    let mut cells = L::each(|_| [0.0; 4]);
                    for (values, row) in cells.as_mut().iter_mut().zip(rows.as_ref()) {
                        store(row[4 * group..][..4].iter().copied(), values);
                    }
                    let turned = L::transpose(L::each(|lane| &cells[lane]));
                    for (series, values) in series.iter_mut().zip(turned) {
                        values.store(&mut series.values[start..start + L::LANES]);
                    }
                }
                for (number, series) in (count / 4 * 4..).zip(rest) {
                    store(rows.as_ref().iter().map(|row| row[number]), &mut series.values[start..]);
                }
            }
            for last in whole..length {
                for (series, &cell) in into.iter_mut().zip(row(last)) {
                    series.values[last] = cell.into();
                }
            }
        });
    }
}
