//! Zivot and Andrews (1992): the smallest ADF t ratio over all dates of one break.

use std::ops::Range;

use super::BREAK_TEST_SPARE;
use super::break_search::{Search, design};
use super::extreme::{Largest, signed_root};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::options::{Checked, Options};
use crate::regress::{BreakScan, Candidates, Design, Form, LagChoice, Model, Regression};
use crate::simd::{Lane, Mask};

const PATH: List = List(0);

#[derive(Debug)]
pub struct ZivotAndrews {
    pub model: Model,
    pub lags: LagChoice,
    pub trim: f64,
    /// Whether the lags are chosen at each date, rather than once without a break.
    pub each_date: bool,
    /// The position of the only candidate, unless the tile's option gives it. Simulated series
    /// have the option 0, and their dates are their positions.
    pub known_date: Option<usize>,
}

impl ZivotAndrews {
    /// The options `lag_search` and `break_date` may be left out.
    pub fn read(options: Options) -> Checked<Self> {
        let searches = [("once", false), ("each-date", true)];
        let each_date = options.get("lag_search").map_or(Ok(false), |own| own.choice(&searches))?;
        let date = options.get("break_date").ok().filter(|date| !date.value.is_none());
        let read_lags = if each_date { LagChoice::read_for_each_date } else { LagChoice::read };
        Ok(Self {
            model: Model::read(options)?,
            lags: read_lags(options)?,
            trim: options.get("trim")?.share(0.5)?,
            each_date,
            known_date: date.map(|date| date.value.whole().unwrap_or(0).min(u32::MAX as usize)),
        })
    }

    /// The candidates' positions. They are arch's, as far as each regime keeps the rows that its
    /// terms need.
    fn positions(&self, length: usize, lags: usize, option: i64) -> Range<usize> {
        let (before, after, shift) = match self.model {
            Model::Mean => (1, 1, 0),
            Model::Trend => (2, 1, 1),
            Model::Both => (2, 2, 0),
        };
        let (first, last) = if let Some(known) = self.known_date {
            let position = if option == 0 { known } else { option.max(0) as usize };
            (position, position)
        } else {
            let trimmed = (self.trim * length as f64) as usize;
            (trimmed + 1 - shift, length - trimmed - shift)
        };
        first.max(lags + 1 + before)..last.min(length - after) + 1
    }

    fn searches_each_date(&self, length: usize) -> bool {
        self.each_date && self.lags.fixed(length).is_none()
    }

    fn design(&self, length: usize) -> Option<Design> {
        design(Form::DickeyFuller, self.model, 1, &self.lags, length)
    }

    #[inline(always)]
    fn run_each_date<L: Lane>(
        &self,
        tile: Tile<L>,
        candidates: &mut Candidates<L>,
        out: &mut Output<L>,
    ) {
        let length = tile.values.len();
        let Some(design) = self.design(length) else { return out.too_short() };
        let positions = self.positions(length, design.lags, tile.option);
        if positions.is_empty() {
            return out.too_short();
        }
        let (mut search, first) = (Search::new(candidates, tile, design), positions.start);
        for position in positions {
            let Some(square) = search.visit([position, 0]) else {
                return out.require(L::Mask::splat(false));
            };
            if out.wants(PATH) {
                out.set(PATH, position - first, signed_root(square));
            }
        }
        search.finish(
            out,
            #[inline(always)]
            |statistic, lags, dates, out| {
                out.report(
                    lags,
                    length - 1 - lags,
                    [statistic, L::count(dates[0]), L::count(first)],
                );
            },
        );
    }
}

impl Kernel for ZivotAndrews {
    type Workspace<L: Lane> = (Regression<L>, BreakScan<L>, Candidates<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::position("position"),
                Field::position("path_start"),
                Field::number("path").list(),
            ],
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let searched = self.searches_each_date(length) && self.known_date.is_none();
        let design = self.design(length).filter(|_| searched);
        length as f64 * design.map_or(1.0, |design| 1.0 + design.cost())
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, breaks, candidates) = workspace;
        let length = tile.values.len();
        if self.searches_each_date(length) {
            return self.run_each_date(tile, candidates, out);
        }
        for (lags, lanes) in
            regression.choose_lags(tile, Trend::Linear, &self.lags, BREAK_TEST_SPARE + 2, out)
        {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            let positions = self.positions(length, lags, tile.option);
            if positions.is_empty() || fit.freedom <= self.model.terms() {
                out.too_short();
                continue;
            }
            // The scan dates a ramp by its last zero.
            let to_new_regime = if self.model == Model::Trend { 2 } else { 1 };
            let first = positions.start - lags - to_new_regime;
            let freedom = (fit.freedom - self.model.terms()) as f64;
            let mut lowest = Largest::new();
            breaks.scan(
                regression,
                tile,
                &fit,
                self.model,
                first..positions.end - lags - to_new_regime,
                out,
                #[inline(always)]
                |candidate, out| {
                    let square = candidate.signed_square.or_nan(candidate.usable);
                    lowest.offer(-square, candidate.row + lags + to_new_regime);
                    if out.wants(PATH) {
                        out.set(PATH, candidate.row - first, signed_root(square * freedom));
                    }
                },
            );
            out.require(lowest.found());
            let statistic = signed_root(-lowest.value * freedom);
            out.report(
                lags,
                fit.rows,
                [statistic, lowest.position, L::count(first + lags + to_new_regime)],
            );
        }
    }
}
