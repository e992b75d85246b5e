//! Bringing series into tiles, at a safe magnitude and with their rounding.

use ndarray::ArrayView2;

use super::Item;
use crate::kernel::Units;
use crate::panel::{ROWS_AHEAD, Rounding, SAFE_MAGNITUDES, time_row, unit_scale};
use crate::simd::{Ahead, Lane, Mask, Stretches, prefetch, vectorized};

/// More than this would leave the cache before it was used.
const MOST_BYTES_AHEAD: usize = 1 << 22;

/// Loads series `member` of `items`. Gives its units and, as bits, the lanes that were not at a
/// safe magnitude, which include all with a NaN or an infinity.
pub(super) fn load<L: Lane>(items: &[Item], member: usize, tile: &mut [L]) -> (Units<L>, u32) {
    vectorized!(L, {
        // Spare lanes repeat the last entry.
        let (item, length) = (|lane: usize| &items[lane.min(items.len() - 1)], tile.len());
        let series = L::each(|lane| &item(lane).values[member * length..][..length]);
        let (mut magnitude, mut scale) = (transpose(series, tile), L::splat(1.0));
        let extreme = (!is_safe(magnitude)).bits();
        if extreme != 0 {
            let of = |lane| if extreme >> lane & 1 == 1 { unit_scale(series[lane]) } else { 1.0 };
            scale = L::from_fn(of);
            for value in &mut *tile {
                *value = *value * scale;
            }
            magnitude = mean_magnitude(tile);
        }
        let roundings = L::each(|lane| item(lane).roundings[member]);
        let rounding = [
            L::from_fn(|lane| roundings[lane].share()),
            L::from_fn(|lane| roundings[lane].absolute) * scale,
        ];
        let offset = L::from_fn(|lane| roundings[lane].offset);
        (Units { offset, ..units(magnitude, rounding, scale) }, extreme)
    })
}

/// Copies series that lie side by side, each row of which is already some lanes, into whole tiles.
pub(super) fn load_side_by_side<L: Lane>(series: ArrayView2<f64>, tiles: &mut [L]) {
    vectorized!(L, {
        let length = series.ncols();
        // One tile that a feed has just made.
        if let Some(all) = series.reversed_axes().to_slice().filter(|_| series.nrows() == L::LANES)
        {
            for (time, row) in tiles.iter_mut().enumerate() {
                *row = L::load(&all[time * L::LANES..]);
            }
            return;
        }
        for time in 0..length {
            prefetch(time_row(series, (time + ROWS_AHEAD).min(length - 1)));
            let mut place = time;
            for lanes in time_row(series, time).chunks_exact(L::LANES) {
                tiles[place] = L::load(lanes);
                place += length;
            }
        }
    });
}

/// The units of a tile of plain float64 data, unless some lane is not at a safe magnitude.
#[inline(always)]
pub(super) fn plain_units<L: Lane>(tile: &[L]) -> Option<Units<L>> {
    let magnitude = mean_magnitude(tile);
    let rounding = [L::splat(Rounding::PLAIN.share()), L::zero()];
    is_safe(magnitude).all().then_some(units(magnitude, rounding, L::splat(1.0)))
}

/// Puts a tile's differences in all but its last row, and rounds as a panel's do. Gives, as bits,
/// the lanes in which they are not at a safe magnitude.
pub(super) fn difference<L: Lane>(tile: &mut [L], of_tile: &mut Units<L>) -> u32 {
    vectorized!(L, {
        let (mut earlier, rows) = (tile[0], tile.len() - 1);
        let magnitude = mean_of_rows(
            rows,
            #[inline(always)]
            |row| {
                let later = tile[row + 1];
                (tile[row], earlier) = (later - earlier, later);
                tile[row]
            },
        );
        let Units { noise, rounding: [share, absolute], scale, .. } = *of_tile;
        *of_tile = units(magnitude, [share, noise + absolute * 0.5], scale);
        (!is_safe(magnitude)).bits()
    })
}

/// Where a tile's entries follow each other in memory, the next tile's are likely to come after.
#[inline]
pub(super) fn expect_sequel(items: &[Item]) {
    let [first, .., last] = items else { return };
    let (start, end) = (first.values.as_ptr().addr(), last.values.as_ptr_range().end.addr());
    let (bytes, least) = (end.wrapping_sub(start), size_of_val(first.values) * items.len());
    // Series may be trimmed, and so a little apart.
    if (least..=least + least / 2).contains(&bytes) && bytes <= MOST_BYTES_AHEAD {
        Ahead::expect(Stretches { first: end, bytes, distance: 0, count: 1 });
    }
}

/// While `tile` of these series is computed, its share of the series beside them is fetched.
#[inline]
pub(super) fn expect_neighbours(series: ArrayView2<f64>, tile: usize, tiles: usize) {
    let (bytes, length) = (series.nrows() * size_of::<f64>(), series.ncols());
    let (start, end) = (length * tile / tiles, length * (tile + 1) / tiles);
    if bytes * length <= MOST_BYTES_AHEAD {
        Ahead::expect(Stretches {
            first: time_row(series, start).as_ptr_range().end.addr(),
            bytes,
            distance: (series.strides()[1] as usize).wrapping_mul(size_of::<f64>()),
            count: end - start,
        });
    }
}

#[inline(always)]
fn units<L: Lane>(magnitude: L, rounding: [L; 2], scale: L) -> Units<L> {
    Units { noise: magnitude * rounding[0] + rounding[1], rounding, scale, offset: L::zero() }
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
    let (mut sums, mut ahead) = ([L::zero(); 4], Ahead::resume(whole));
    for block in 0..whole {
        ahead.fetch();
        blocks[block] = L::transpose(L::each(|lane| &fours[lane][block]));
        for row in 0..4 {
            sums[row] += blocks[block][row].abs();
        }
    }
    ahead.pause();
    for (row, value) in rest.iter_mut().enumerate() {
        *value = L::from_fn(|lane| series[lane][4 * whole + row]);
        sums[row] += value.abs();
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])) / L::count(tile.len())
}

#[inline(always)]
fn mean_magnitude<L: Lane>(tile: &[L]) -> L {
    mean_of_rows(tile.len(), |row| tile[row])
}

/// The mean magnitude, added in the order of [`transpose`], so that a lane's bits do not depend on
/// which was used.
#[inline(always)]
fn mean_of_rows<L: Lane>(rows: usize, mut value: impl FnMut(usize) -> L) -> L {
    let (mut sums, mut ahead) = ([L::zero(); 4], Ahead::resume(rows / 4));
    for block in 0..rows / 4 {
        ahead.fetch();
        for phase in 0..4 {
            sums[phase] += value(4 * block + phase).abs();
        }
    }
    ahead.pause();
    for phase in 0..3 {
        if phase < rows % 4 {
            sums[phase] += value(rows / 4 * 4 + phase).abs();
        }
    }
    ((sums[0] + sums[1]) + (sums[2] + sums[3])) / L::count(rows)
}
