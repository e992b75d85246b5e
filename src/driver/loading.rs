//! Bringing series into tiles, at a safe magnitude and with their rounding.

use ndarray::ArrayView2;

use super::Item;
use crate::kernel::{Arrival, Units, add_magnitudes};
use crate::panel::{ROWS_AHEAD, Rounding, SAFE_MAGNITUDES, time_row, unit_scale};
use crate::simd::{Ahead, Lane, Mask, Stretches, prefetch, vectorized};

/// More than this would leave the cache before it was used.
const MOST_BYTES_AHEAD: usize = 1 << 22;

/// Loads series `member` of `items`, of which `take_in` may have the first sight. Gives its units and,
/// as bits, the lanes that were not at a safe magnitude, which include all with a NaN or an infinity.
pub(super) fn load<L: Lane>(
    items: &[Item],
    member: usize,
    tile: &mut [L],
    take_in: &mut dyn FnMut(&mut Arrival<L>),
) -> (Units<L>, u32) {
    vectorized!(L, {
        // Spare lanes repeat the last entry.
        let item = |lane: usize| &items[lane.min(items.len() - 1)];
        let series = L::each(
            #[inline(always)]
            |lane| &item(lane).values[member * tile.len()..][..item(lane).length()],
        );
        let lengths = L::from_fn(|lane| series[lane].len() as i64 as f64);
        let mut arrival = Arrival::new(series, tile);
        take_in(&mut arrival);
        let (mut magnitude, mut scale) = (arrival.finish() / lengths, L::splat(1.0));
        let extreme = (!is_safe(magnitude)).bits();
        if extreme != 0 {
            let of = |lane| if extreme >> lane & 1 == 1 { unit_scale(series[lane]) } else { 1.0 };
            scale = L::from_fn(of);
            for value in &mut *tile {
                *value = *value * scale;
            }
            magnitude = magnitudes(tile.len(), |row| tile[row]) / lengths;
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

/// Copies series that lie side by side, each row of which is already some lanes, into whole tiles,
/// and sums each tile's magnitudes.
pub(super) fn load_side_by_side<L: Lane>(series: ArrayView2<f64>, tiles: &mut [L], sums: &mut [L]) {
    vectorized!(L, {
        let length = series.ncols();
        // One tile that a feed has just made.
        if let (Some(all), [sum]) = (series.reversed_axes().to_slice(), &mut *sums) {
            *sum = magnitudes(
                length,
                #[inline(always)]
                |time| {
                    tiles[time] = L::load(&all[time * L::LANES..]);
                    tiles[time]
                },
            );
            return;
        }
        expect_neighbours(series);
        sums.fill(L::zero());
        let mut ahead = Ahead::resume(length / 4 * sums.len());
        for start in (0..length).step_by(4) {
            let mut rows = [&[][..]; 4];
            for (time, row) in (start..length).zip(&mut rows) {
                prefetch(time_row(series, (time + ROWS_AHEAD).min(length - 1)));
                *row = time_row(series, time);
            }
            for (tile, sum) in sums.iter_mut().enumerate() {
                ahead.fetch();
                let mut four = [L::zero(); 4];
                for row in 0..4 {
                    if !rows[row].is_empty() {
                        four[row] = L::load(&rows[row][tile * L::LANES..]);
                        tiles[tile * length + start + row] = four[row];
                    }
                }
                *sum = add_magnitudes(*sum, four);
            }
        }
        ahead.pause();
    });
}

/// The units of a tile of plain float64 data, unless some lane is not at a safe magnitude.
#[inline(always)]
pub(super) fn plain_units<L: Lane>(magnitude: L) -> Option<Units<L>> {
    let rounding = [L::splat(Rounding::PLAIN.share()), L::zero()];
    is_safe(magnitude).all().then_some(units(magnitude, rounding, L::splat(1.0)))
}

/// Puts a tile's differences in all but its last row, and rounds as a panel's do. Gives, as bits,
/// the lanes in which they are not at a safe magnitude.
pub(super) fn difference<L: Lane>(tile: &mut [L], of_tile: &mut Units<L>) -> u32 {
    vectorized!(L, {
        let (mut earlier, rows) = (tile[0], tile.len() - 1);
        let sum = magnitudes(
            rows,
            #[inline(always)]
            |row| {
                let later = tile[row + 1];
                (tile[row], earlier) = (later - earlier, later);
                tile[row]
            },
        );
        let magnitude = sum / L::count(rows);
        let Units { noise, rounding: [share, absolute], scale, .. } = *of_tile;
        *of_tile = units(magnitude, [share, noise + absolute * 0.5], scale);
        (!is_safe(magnitude)).bits()
    })
}

/// Where a tile's entries follow each other in memory, the next tile's are likely to come after.
/// Says whether they do.
#[inline]
pub(super) fn expect_sequel(items: &[Item]) -> bool {
    let [first, .., last] = items else { return true };
    let (start, end) = (first.values.as_ptr().addr(), last.values.as_ptr_range().end.addr());
    let (bytes, least) = (end.wrapping_sub(start), size_of_val(first.values) * items.len());
    // Series may be trimmed, and so a little apart.
    let follow = (least..=least + least / 2).contains(&bytes);
    if follow && bytes <= MOST_BYTES_AHEAD {
        Ahead::expect(Stretches { first: end, bytes, distance: 0, count: 1 });
    }
    follow
}

/// For the entries of the next tile, wherever they lie.
pub(super) fn expect_items(items: &[Item]) {
    let bytes = items.first().map_or(0, |longest| size_of_val(longest.values));
    if bytes * items.len() <= MOST_BYTES_AHEAD {
        Ahead::expect_each(items.iter().map(|item| item.values.as_ptr().addr()), bytes);
    }
}

/// While these series are loaded and computed, as many beside them are fetched.
#[inline]
fn expect_neighbours(series: ArrayView2<f64>) {
    let (bytes, count) = (series.nrows() * size_of::<f64>(), series.ncols());
    if bytes * count <= MOST_BYTES_AHEAD {
        let first = time_row(series, 0).as_ptr_range().end.addr();
        let distance = (series.strides()[1] as usize).wrapping_mul(size_of::<f64>());
        Ahead::expect(Stretches { first, bytes, distance, count });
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

#[inline(always)]
fn magnitudes<L: Lane>(rows: usize, mut value: impl FnMut(usize) -> L) -> L {
    let (mut sum, mut ahead) = (L::zero(), Ahead::resume(rows / 4));
    for row in (0..rows / 4).map(|block| 4 * block) {
        ahead.fetch();
        sum = add_magnitudes(sum, [value(row), value(row + 1), value(row + 2), value(row + 3)]);
    }
    ahead.pause();
    let mut last = [L::zero(); 4];
    for (row, place) in (rows / 4 * 4..rows).zip(&mut last) {
        *place = value(row);
    }
    add_magnitudes(sum, last)
}
