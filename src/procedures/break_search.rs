//! The smallest t ratio over one or two break dates, with the lags chosen anew for each: Lee and
//! Strazicich's (2003, 2013) LM tests, and Lumsdaine and Papell's (1997) ADF test.

use super::BREAK_TEST_SPARE;
use super::extreme::{Largest, signed_root};
use crate::distributions::Tail;
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::time_to_ask;
use crate::options::{Checked, Options};
use crate::regress::{Candidates, Design, Form, LagChoice, Model};
use crate::simd::{Distinct, Lane, Mask};

const POSITIONS: List = List(0);

#[derive(Debug)]
pub struct BreakSearch {
    form: Form,
    model: Model,
    breaks: usize,
    lags: LagChoice,
    trim: f64,
}

impl BreakSearch {
    pub fn lee_strazicich(options: Options) -> Checked<Self> {
        Self::read(options, Form::LagrangeMultiplier, options.get("breaks")?.whole(1, 2)?)
    }

    pub fn lumsdaine_papell(options: Options) -> Checked<Self> {
        Self::read(options, Form::DickeyFuller, 2)
    }

    fn read(options: Options, form: Form, breaks: usize) -> Checked<Self> {
        Ok(Self {
            form,
            model: options.get("model")?.choice(&[("mean", Model::Mean), ("both", Model::Both)])?,
            breaks,
            lags: LagChoice::read_for_each_date(options)?,
            trim: options.get("trim")?.share(0.5)?,
        })
    }

    /// The regressions, and the first and last position of a break; none if there is no room.
    fn plan(&self, length: usize) -> Option<(Design, usize, usize)> {
        let design = design(self.form, self.model, self.breaks, &self.lags, length)?;
        let edge = ((self.trim * length as f64) as usize).max(3);
        let (first, last) = (edge.max(design.lags + 3), length.checked_sub(edge)?);
        (first + (self.breaks - 1) * self.gap() <= last).then_some((design, first, last))
    }

    fn gap(&self) -> usize {
        1 + self.model.terms()
    }
}

impl Kernel for BreakSearch {
    type Workspace<L: Lane> = Candidates<L>;

    fn describe(&self) -> Description {
        Description {
            fields: vec![Field::position("positions").list()],
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let search = self.plan(length).map_or(0.0, |(design, first, last)| {
            let dates = (last + 1 - first) as f64;
            design.cost() * if self.breaks == 2 { dates * dates / 2.0 } else { dates }
        });
        length as f64 + search
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, candidates: &mut Candidates<L>, out: &mut Output<L>) {
        let length = tile.values.len();
        let Some((design, first, last)) = self.plan(length) else { return out.too_short() };
        let mut search = Search::new(candidates, tile, design);
        for early in first..=last {
            let later = if self.breaks == 2 { early + self.gap()..last + 1 } else { 0..1 };
            for late in later {
                if search.visit([early, late]).is_none() {
                    return out.require(L::Mask::splat(false));
                }
            }
        }
        search.finish(
            out,
            #[inline(always)]
            |statistic, lags, dates, out| {
                out.report(lags, length - 1 - lags, [statistic]);
                for (place, &date) in dates.iter().enumerate() {
                    out.set(POSITIONS, place, L::count(date));
                }
            },
        );
    }
}

/// The regressions for series of this length, if they leave a degree of freedom.
pub fn design(
    form: Form,
    model: Model,
    breaks: usize,
    choice: &LagChoice,
    length: usize,
) -> Option<Design> {
    let spare = BREAK_TEST_SPARE + 2 * breaks;
    let lags = choice.fixed(length).or_else(|| choice.most(length, 2, spare))?;
    Some(Design { form, model, breaks, rule: choice.rule, lags }).filter(|own| own.fits(length))
}

/// The least t ratio of the candidates so far. The first wins a tie.
pub struct Search<'a, L: Lane> {
    candidates: &'a mut Candidates<L>,
    tile: Tile<'a, L>,
    design: Design,
    /// Its position is the second date times the length, plus the first.
    lowest: Largest<L>,
    sound: L::Mask,
    visited: usize,
}

impl<'a, L: Lane> Search<'a, L> {
    #[inline(always)]
    pub fn new(candidates: &'a mut Candidates<L>, tile: Tile<'a, L>, design: Design) -> Self {
        candidates.prepare(tile, &design);
        let (lowest, sound) = (Largest::new(), L::Mask::splat(true));
        Self { candidates, tile, design, lowest, sound, visited: 0 }
    }

    /// The t |t| of breaks at these dates, the second of which is 0 if there is one. None once the
    /// work is stopped or every lane has met a singular candidate.
    #[inline(always)]
    pub fn visit(&mut self, dates: [usize; 2]) -> Option<L> {
        let (tile, design) = (self.tile, &self.design);
        if !self.sound.any() || (time_to_ask(self.visited, design.lags) && (tile.stopped)()) {
            return None;
        }
        let (chosen, sound) = self.candidates.fit(tile, design, &dates[..design.breaks]);
        self.lowest.offer(-chosen.signed_square, dates[1] * tile.values.len() + dates[0]);
        (self.sound, self.visited) = (self.sound & sound, self.visited + 1);
        Some(chosen.signed_square)
    }

    /// Hands `report` each winning statistic, lag order and dates, with their lanes in focus.
    #[inline(always)]
    pub fn finish(self, out: &mut Output<L>, report: impl Fn(L, usize, &[usize], &mut Output<L>)) {
        let Self { candidates, tile, design, lowest, sound, .. } = self;
        out.require(sound & lowest.found());
        for (both, winners) in Distinct::new(lowest.position) {
            let dates = [both % tile.values.len(), both / tile.values.len()];
            let (chosen, _) = candidates.fit(tile, &design, &dates[..design.breaks]);
            let precise = candidates.keeps_digits(tile, &design);
            for (lags, lanes) in Distinct::new(chosen.lags.or_nan(winners)) {
                out.focus(lanes);
                out.require(precise);
                report(signed_root(chosen.signed_square), lags, &dates[..design.breaks], out);
            }
        }
    }
}
