//! A tile's rows for a kernel's first pass, which may take them on their way in from memory.

use std::ops::Range;

use crate::simd::{Ahead, Lane, Mask, sweep, vectorized};

/// Adds the magnitudes of four rows, from a multiple of four, with zeros for any past the end. Every
/// way to load a tile adds them so, or a series' bits would depend on its layout.
#[inline(always)]
pub(crate) fn add_magnitudes<L: Lane>(sum: L, [a, b, c, d]: [L; 4]) -> L {
    sum + ((a.abs() + b.abs()) + (c.abs() + d.abs()))
}

/// Series that are being transposed into a tile, which is as long as the longest. The others are
/// followed by zeros.
pub struct Arrival<'a, L: Lane> {
    series: L::Each<&'a [f64]>,
    shortest: usize,
    tile: &'a mut [L],
    /// The rows so far, in fours.
    loaded: usize,
    magnitudes: L,
}

impl<'a, L: Lane> Arrival<'a, L> {
    #[inline(always)]
    pub(crate) fn new(series: L::Each<&'a [f64]>, tile: &'a mut [L]) -> Self {
        let shortest = series.as_ref().iter().fold(tile.len(), |least, own| least.min(own.len()));
        Self { series, shortest, tile, loaded: 0, magnitudes: L::zero() }
    }

    /// Loads what is left, and gives the sums of the magnitudes. Those show any NaN or infinity.
    #[inline(always)]
    pub(crate) fn finish(mut self) -> L {
        self.load(self.tile.len());
        self.magnitudes
    }

    /// Loads at least the first `rows`.
    #[inline(always)]
    fn load(&mut self, rows: usize) {
        if self.loaded < rows {
            self.load_more(rows.next_multiple_of(4));
        }
    }

    fn load_more(&mut self, rows: usize) {
        vectorized!(L, {
            self.load_fours(rows.min(self.shortest), 1, &mut vec![(); rows], |_, ()| {});
            while self.loaded < rows {
                let mut four = [L::zero(); 4];
                for (time, row) in (self.loaded..self.tile.len()).zip(&mut four) {
                    *row = L::from_fn(|lane| self.series[lane].get(time).copied().unwrap_or(0.0));
                    self.tile[time] = *row;
                }
                self.magnitudes = add_magnitudes(self.magnitudes, four);
                self.loaded += 4;
            }
        });
    }

    /// Loads four rows at a time, short of `end`, and shows `take` each while it is in a register.
    #[inline(always)]
    fn load_fours<T>(
        &mut self,
        end: usize,
        turns: usize,
        into: &mut [T],
        mut take: impl FnMut(L, &mut T),
    ) {
        let (first, count) = (self.loaded, end.saturating_sub(self.loaded) / 4);
        if count == 0 {
            return;
        }
        let fours = L::each(
            #[inline(always)]
            |lane| &self.series[lane][first..].as_chunks::<4>().0[..count],
        );
        let blocks = &mut self.tile[first..].as_chunks_mut::<4>().0[..count];
        let places = &mut into.as_chunks_mut::<4>().0[..count];
        let (mut magnitudes, mut ahead) = (self.magnitudes, Ahead::resume(turns * count));
        for block in 0..count {
            for _ in 0..turns {
                ahead.fetch();
            }
            let (series, places) = (L::each(|lane| &fours[lane][block]), &mut places[block]);
            if L::LANES >= 8 {
                let rows = L::transpose(series);
                (blocks[block], magnitudes) = (rows, add_magnitudes(magnitudes, rows));
                for row in 0..4 {
                    take(rows[row], &mut places[row]);
                }
                continue;
            }
            // Narrower lanes have half the registers, and so take two rows at a time.
            for half in 0..2 {
                let rows = L::unzip(L::each(|lane| &series[lane].as_chunks().0[half]));
                for row in 0..2 {
                    blocks[block][2 * half + row] = rows[row];
                    take(rows[row], &mut places[2 * half + row]);
                }
            }
            magnitudes = add_magnitudes(magnitudes, blocks[block]);
        }
        ahead.pause();
        (self.magnitudes, self.loaded) = (magnitudes, first + 4 * count);
    }
}

/// A pass is written once for both, and so gives them the same bits.
pub enum Rows<'r, 'a, L: Lane> {
    Loaded(&'r [L]),
    /// Their values have not been checked, and their lengths may differ.
    Arriving(&'r mut Arrival<'a, L>),
}

impl<L: Lane> Rows<'_, '_, L> {
    /// The least and the greatest length.
    #[inline(always)]
    pub fn extent(&self) -> (usize, usize) {
        match self {
            Self::Loaded(values) => (values.len(), values.len()),
            Self::Arriving(arrival) => (arrival.shortest, arrival.tile.len()),
        }
    }

    #[inline(always)]
    pub fn lengths(&self) -> L {
        match self {
            Self::Arriving(arrival) if L::FUSES => {
                L::from_fn(|lane| arrival.series[lane].len() as i64 as f64)
            }
            _ => L::count(self.extent().1),
        }
    }

    /// The first `count` rows.
    #[inline(always)]
    pub fn head(&mut self, count: usize) -> &[L] {
        match self {
            Self::Loaded(values) => &values[..count],
            Self::Arriving(arrival) => {
                arrival.load(count);
                &arrival.tile[..count]
            }
        }
    }

    /// The value that each series has `back` rows before its own last.
    #[inline(always)]
    pub fn before_last(&mut self, back: usize) -> L {
        match self {
            Self::Arriving(Arrival { series, .. }) if L::FUSES => {
                L::from_fn(|lane| series[lane][series[lane].len() - 1 - back])
            }
            _ => {
                let length = self.extent().1;
                self.head(length)[length - 1 - back]
            }
        }
    }

    /// Hands `take` each row from `first` on, the lanes that have not ended, and the next place in
    /// `into`. The lanes that have ended must add zeros to its sums.
    #[inline(always)]
    pub fn sweep<T>(
        &mut self,
        first: usize,
        into: &mut [T],
        mut take: impl FnMut(L, L::Mask, &mut T),
    ) {
        let ((shortest, longest), lengths) = (self.extent(), self.lengths());
        // The first four have been loaded for a look at the start.
        let from = first.max(1).next_multiple_of(4).min(longest);
        let fours = from..from.max(shortest / 4 * 4);
        for (edge, more) in [(first..fours.start, true), (fours.end..longest, false)] {
            let rows = self.head(edge.end);
            for time in edge {
                take(rows[time], lengths.gt(L::count(time)), &mut into[time - first]);
            }
            if more {
                self.sweep_fours(fours.clone(), &mut into[from - first..], &mut take);
            }
        }
    }

    #[inline(always)]
    fn sweep_fours<T>(
        &mut self,
        fours: Range<usize>,
        into: &mut [T],
        take: &mut impl FnMut(L, L::Mask, &mut T),
    ) {
        let all = L::Mask::splat(true);
        match self {
            Self::Arriving(arrival) if L::FUSES && arrival.loaded == fours.start => arrival
                .load_fours(
                    fours.end,
                    L::LANES / 4,
                    into,
                    #[inline(always)]
                    |row, place| take(row, all, place),
                ),
            _ => {
                let rows = self.head(fours.end)[fours.start..].as_chunks::<4>().0.as_flattened();
                let into = &mut into[..rows.len()];
                sweep(
                    rows.len(),
                    #[inline(always)]
                    |row| take(rows[row], all, &mut into[row]),
                );
            }
        }
    }
}
