//! Pesaran's (2007) cross-sectionally augmented Dickey–Fuller regression. An entry is a series and
//! its panel's mean.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::Normal;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{LagChoice, LagRule, Line, Regression, schwert, write_trend};
use crate::simd::{Distinct, Lane};

const MOST_LAGS: usize = 100;

#[derive(Debug)]
pub struct Cadf {
    pub trend: Trend,
    pub lags: LagChoice,
}

impl Cadf {
    pub fn read(options: Options) -> Checked<Self> {
        let max_lags = options.get("max_lags")?.optional_whole(0, MOST_LAGS)?;
        let given = options.get("lags")?;
        let rule = match given.value.whole() {
            Some(_) => LagRule::Fixed(given.whole(0, MOST_LAGS)?),
            None => LagChoice::read(options)?.rule,
        };
        let trend = options.get("trend")?.trend_between(Trend::None, Trend::Linear)?;
        Ok(Self { trend, lags: LagChoice { rule, max_lags } })
    }

    /// A rule is applied to the ADF regression of what the mean's steps leave of the series. So the
    /// lags, like the statistic, do not depend on the series' share of a common factor.
    #[inline(always)]
    fn choose_lags<L: Lane>(
        &self,
        tile: Tile<L>,
        search: &mut Search<L>,
        out: &mut Output<L>,
    ) -> Distinct<L> {
        let (own, mean, length) = (tile.values, tile.series(1).values, tile.values.len());
        if let Some(lags) = self.lags.fixed(length) {
            return Distinct::new(L::count(lags));
        }
        let drift = Line::through(mean, 0, length - 1, self.trend).drift;
        let (mut cross, mut squares) = (L::zero(), L::zero());
        for (own, mean) in own.windows(2).zip(mean.windows(2)) {
            let step = (mean[1] - mean[0]) - drift;
            (cross, squares) = (step.mul_add(own[1] - own[0], cross), step.mul_add(step, squares));
        }
        let loading = L::select(squares.gt(L::zero()), cross / squares, L::zero());
        let origin = if self.trend == Trend::None { L::zero() } else { own[0] };
        let values = sized(&mut search.values, length);
        for ((value, &own), &mean) in values.iter_mut().zip(own).zip(mean) {
            *value = loading.neg_mul_add(mean, own - origin);
        }
        // A lag takes a row and two columns. These leave six degrees of freedom, and one.
        let room = |spare: usize| length.saturating_sub(self.trend.terms() + spare) / 3;
        let most = match self.lags.max_lags {
            None => room(10).min(schwert(12.0, length).ceil() as usize).min(MOST_LAGS),
            Some(most) => room(5).min(most),
        };
        let choice = LagChoice { max_lags: Some(most), ..self.lags };
        search.regression.choose_lags(Tile { values, ..tile }, self.trend, &choice, 0, out)
    }

    #[inline(always)]
    fn fit<L: Lane>(
        &self,
        tile: Tile<L>,
        lags: usize,
        normal: &mut Normal<L>,
        scratch: &mut Vec<L>,
        out: &mut Output<L>,
    ) {
        let (length, terms) = (tile.values.len(), self.trend.terms());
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

#[derive(Default)]
pub struct Search<L> {
    regression: Regression<L>,
    values: Vec<L>,
}

impl Kernel for Cadf {
    type Workspace<L: Lane> = (Search<L>, Normal<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            inputs: 2,
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (search, normal, scratch) = workspace;
        for (lags, lanes) in self.choose_lags(tile, search, out) {
            out.focus(lanes);
            self.fit(tile, lags, normal, scratch, out);
        }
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
