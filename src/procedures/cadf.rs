//! Pesaran's (2007) cross-sectionally augmented Dickey–Fuller regression. An entry is a series and
//! its panel's mean.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::Normal;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{Line, write_trend};
use crate::simd::Lane;

const MOST_LAGS: usize = 100;

#[derive(Debug)]
pub struct Cadf {
    pub trend: Trend,
    pub lags: usize,
}

impl Cadf {
    pub fn read(options: Options) -> Checked<Self> {
        let lags = options.get("lags")?.whole(0, MOST_LAGS)?;
        Ok(Self { trend: options.get("trend")?.trend_between(Trend::None, Trend::Linear)?, lags })
    }
}

impl Kernel for Cadf {
    type Workspace<L: Lane> = (Normal<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            inputs: 2,
            depends_on_level: self.trend == Trend::None,
            reach: self.lags,
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (normal, scratch) = workspace;
        let (length, terms, lags) = (tile.values.len(), self.trend.terms(), self.lags);
        let (rows, size) = (length.saturating_sub(lags + 1), terms + 2 * (lags + 2));
        if rows < size {
            return out.too_short();
        }
        let (own, mean) = (tile.values, tile.series(1).values);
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
        let mut full_rank = normal.factor(size, L::zero(), tile.stopped);
        // What is left of the series holds its own rounding, and as much from its share of the mean.
        let floors = [tile.series(1).floor(rows), tile.floor(rows) * 4.0];
        for column in terms..size {
            full_rank =
                full_rank & normal.get(column, column).gt(floors[(column - terms) / (lags + 2)]);
        }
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
