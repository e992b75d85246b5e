//! Pesaran's (2007) cross-sectionally augmented Dickey–Fuller regression. The first half of a tile
//! is the series, and the second its panel's mean; see [`crate::pooled::CrossMean`].

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::{Normal, sized};
use crate::regress::{Line, write_trend};
use crate::simd::Lane;

#[derive(Debug)]
pub struct Cadf {
    pub trend: Trend,
    pub lags: usize,
}

impl Kernel for Cadf {
    type Workspace<L: Lane> = (Normal<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            depends_on_level: self.trend == Trend::None,
            reach: self.lags,
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (normal, scratch) = workspace;
        let (length, terms, lags) = (tile.values.len() / 2, self.trend.terms(), self.lags);
        let (rows, size) = (length.saturating_sub(lags + 1), terms + 2 * (lags + 2));
        if rows < size {
            return out.too_short();
        }
        let (own, mean) = tile.values.split_at(length);
        let own_line = Line::through(own, lags, length - 2, self.trend);
        let mean_line = Line::through(mean, lags, length - 2, self.trend);
        normal.accumulate(
            size,
            rows,
            tile.stopped,
            #[inline(always)]
            |number, row| {
                let (deterministic, rest) = row.split_at_mut(terms);
                write_trend(L::count(number) - (rows - 1) as f64 / 2.0, deterministic);
                let (of_mean, of_own) = rest.split_at_mut(lags + 2);
                write_terms(mean, &mean_line, number, of_mean);
                write_terms(own, &own_line, number, of_own);
            },
        );
        let (level, response) = (size - 2, size - 1);
        let full_rank = normal.factor(terms, tile.floor(rows), tile.stopped);
        let coefficients = sized(scratch, size);
        let sound = full_rank & normal.regress_checked(level, coefficients);
        out.require(sound & normal.regress_checked(response, coefficients));
        let precision = normal.get(level, level) * L::count(rows - response) / normal.ssr();
        out.report(lags, rows, [coefficients[level] * precision.sqrt()]);
    }
}

/// The lagged steps from time `first` on, the level after them, and the step from that level.
#[inline(always)]
fn write_terms<L: Lane>(values: &[L], line: &Line<L>, first: usize, cells: &mut [L]) {
    let lags = cells.len() - 2;
    for (cell, pair) in cells[..=lags].iter_mut().zip(values[first..].windows(2)) {
        *cell = (pair[1] - pair[0]) - line.drift;
    }
    cells[lags + 1] = cells[lags];
    cells[lags] = values[first + lags] - line.at(first + lags);
}
