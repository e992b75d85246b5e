//! Making random entries a tile at a time, one in each lane.

use std::marker::PhantomData;
use std::ops::Range;

use ndarray::ArrayView2;

use crate::driver::{Entry, Item, Reader};
use crate::memory::{self, sized};
use crate::panel::{Rounding, Status};
use crate::simd::{Lane, OnLanes, dispatch, vectorized};

/// Makes entries of float64 from their index, with the same bits either way.
pub trait Maker {
    /// Makes the first of these entries, with their series end to end in `rows`, and says how many.
    /// With none, the first is made alone. Must be `#[inline(always)]`.
    fn in_lanes<L: Lane>(&mut self, entries: Range<usize>, rows: &mut Vec<L>) -> usize;

    fn alone(&mut self, index: usize, values: &mut Vec<f64>) -> Result<(), Status>;
}

/// A reader of entries of `members` series.
pub fn reader<'a>(members: usize, maker: impl Maker + 'a) -> Reader<'a> {
    let mut roundings = Vec::new();
    memory::resize(&mut roundings, members, Rounding::PLAIN);
    dispatch(Start { maker, entry: Entry { values: Vec::new(), roundings }, feed: PhantomData })
}

struct Start<'a, M> {
    maker: M,
    entry: Entry,
    feed: PhantomData<&'a ()>,
}

impl<'a, M: Maker + 'a> OnLanes for Start<'a, M> {
    type Output = Reader<'a>;

    fn run<L: Lane, Narrow: Lane>(self) -> Reader<'a> {
        let Self { mut maker, mut entry, .. } = self;
        let (mut rows, mut by_time) = (Vec::<L>::new(), Vec::new());
        Box::new(move |mut block, sink| {
            while !block.is_empty() {
                let (first, entries) =
                    (block.start, block.start..block.end.min(block.start + L::LANES));
                let made = make(&mut maker, entries, &mut rows, &mut by_time);
                block.start += made.max(1);
                if made == 0 {
                    entry.values.clear();
                    match maker.alone(first, &mut entry.values) {
                        Ok(()) => sink.take(&mut std::iter::once(entry.item(first))),
                        Err(status) => sink.refuse(first, status),
                    }
                    continue;
                }
                let (Entry { values, roundings }, length) = (&mut entry, rows.len());
                if let Ok(all) =
                    ArrayView2::from_shape((length, L::LANES), &by_time[..length * L::LANES])
                    && (made, roundings.len()) == (L::LANES, 1)
                    && sink.offer_side_by_side(first, all.t()) == made
                {
                    continue;
                }
                let values = sized(values, made * length);
                for (lane, own) in values.chunks_exact_mut(length).enumerate() {
                    for (value, row) in own.iter_mut().zip(by_time.chunks_exact(L::LANES)) {
                        *value = row[lane];
                    }
                }
                let each = (first..).zip(values.chunks_exact(length));
                sink.take(&mut each.map(|(index, values)| Item { index, values, roundings }));
            }
        })
    }
}

fn make<L: Lane>(
    maker: &mut impl Maker,
    entries: Range<usize>,
    rows: &mut Vec<L>,
    by_time: &mut Vec<f64>,
) -> usize {
    vectorized!(L, {
        rows.clear();
        let made = if entries.len() > 1 { maker.in_lanes(entries, rows) } else { 0 };
        let by_time = sized(by_time, rows.len() * L::LANES);
        for (time, row) in rows.iter().enumerate() {
            row.store(&mut by_time[time * L::LANES..]);
        }
        if rows.is_empty() { 0 } else { made }
    })
}
