//! Pesaran, Shin and Smith's (2001) bounds test, with a search of every order.
//!
//! The regression is written so that each series' level has the sum of its coefficients: y's step on
//! the free terms, the fixed series, lagged steps, the restricted term, x, and y one date back.

use crate::distributions::bounds::Bound;
use crate::distributions::doornik::Case;
use crate::distributions::{Law, Tail};
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::linalg::Normal;
use crate::memory::{self, sized};
use crate::options::{Checked, Options, Refusal};
use crate::regress::system::{
    Centred, Digits, Information, MOST_SERIES, MOST_SYSTEM_LAGS, kept_among, read_fixed,
};
use crate::regress::{OrderSearch, write_trend};
use crate::simd::{Distinct, Lane, Mask, vectorized};

const MOST_DEFAULT_LAGS: usize = 4;

const ORDER: List = List(0);
const SLOPES: List = List(1);
const ERRORS: List = List(2);
/// A restricted constant or any trend in the long run, and its standard error.
const TERM: List = List(3);

#[derive(Debug)]
pub struct Ardl {
    case: Case,
    series: usize,
    fixed: usize,
    lags: Lags,
}

#[derive(Debug)]
enum Lags {
    /// For each series.
    Given(Vec<usize>),
    Search(Information, Option<usize>),
}

/// Where each block of columns starts. y's level and its step come last.
#[derive(Clone, Copy, Default)]
struct Layout {
    fixed: usize,
    lagged: usize,
    restricted: usize,
    levels: usize,
    size: usize,
    /// The first time that all the lags allow.
    start: usize,
}

#[derive(Default)]
pub struct Workspace<L> {
    centred: Centred<L>,
    /// The cross-products of the largest regression, and its factor in the order of the search.
    normal: Normal<L>,
    largest: Normal<L>,
    search: OrderSearch<L>,
    digits: Digits<L>,
    at: Layout,
    /// The most lagged steps of each series, and those that each lane takes.
    widths: Vec<usize>,
    taken: Vec<L>,
    row: Vec<L>,
}

impl Ardl {
    /// `lags` is a criterion, one order for all, or one for each series as in "3,1,0".
    pub fn read(options: Options) -> Checked<Self> {
        let (series, lags) = (options.get("series")?.whole(2, MOST_SERIES)?, options.get("lags")?);
        let most = options.get("max_lags")?.optional_whole(1, MOST_SYSTEM_LAGS)?;
        let lags = match lags.value.word().filter(|word| word.contains(',')) {
            Some(word) => {
                let each = word.split(',').map(|own| own.parse().unwrap_or(usize::MAX));
                Lags::Given(each.take(MOST_SERIES + 1).collect())
            }
            None => match Information::or_count(lags)? {
                Ok(order) => Lags::Given(vec![order; series]),
                Err(criterion) => Lags::Search(criterion, most),
            },
        };
        if let Lags::Given(order) = &lags
            && (order.len() != series
                || order[0] == 0
                || order.iter().any(|&own| own > MOST_SYSTEM_LAGS))
        {
            return Err(Refusal(format!(
                "lags must be one order, or one for each of the {series} series: from 1 for y and \
                 from 0 for the others, up to {MOST_SYSTEM_LAGS}"
            )));
        }
        Ok(Self {
            case: options.get("trend")?.choice(&Case::WORDS)?,
            series,
            fixed: read_fixed(options)?,
            lags,
        })
    }

    /// The largest order of a series.
    fn most(&self, member: usize, length: usize) -> usize {
        match self.lags {
            Lags::Given(ref order) => order[member],
            Lags::Search(_, Some(most)) => most,
            Lags::Search(..) => (length / (2 * self.series)).clamp(2, MOST_DEFAULT_LAGS + 1) - 1,
        }
    }

    /// The most lagged steps of each series. y's first lag is its level.
    fn widths(&self, length: usize) -> impl Iterator<Item = usize> {
        (0..self.series).map(move |member| self.most(member, length) - usize::from(member == 0))
    }

    fn layout(&self, length: usize) -> Layout {
        let (free, all) = self.case.trends();
        let lagged = free.terms() + self.fixed;
        let restricted = lagged + self.widths(length).sum::<usize>();
        let levels = restricted + all.terms() - free.terms();
        let start = (0..self.series).map(|member| self.most(member, length)).max().unwrap_or(1);
        Layout {
            fixed: free.terms(),
            lagged,
            restricted,
            levels,
            size: levels + self.series + 1,
            start,
        }
    }
}

/// Steps from before the sample are zero.
#[inline(always)]
fn write_row<L: Lane>(
    tile: Tile<L>,
    (centred, widths, at): (&Centred<L>, &[usize], Layout),
    time: usize,
    cells: &mut [L],
) {
    let (series, middle) = (widths.len(), centred.time(time));
    write_trend(middle, &mut cells[..at.fixed]);
    centred.write_fixed(tile, time, &mut cells[at.fixed..at.lagged]);
    let (steps, mut column) = (centred.steps(0..time + 1), at.lagged);
    for (member, &width) in widths.iter().enumerate() {
        for (lag, cell) in (usize::from(member == 0)..).zip(&mut cells[column..column + width]) {
            *cell = steps[time.saturating_sub(lag) * series + member];
        }
        column += width;
    }
    // Without a restricted term, the first level overwrites this.
    cells[at.restricted] = if at.fixed == 0 { L::splat(1.0) } else { middle };
    for (cell, &level) in cells[at.levels..].iter_mut().zip(&centred.levels(time)[1..]) {
        *cell = level;
    }
    (cells[at.size - 2], cells[at.size - 1]) = (centred.levels(time - 1)[0], steps[time * series]);
}

impl<L: Lane> Workspace<L> {
    /// Chooses the lags on the rows of the largest regression. Gives the lanes with enough digits.
    fn choose(&mut self, tile: Tile<L>, criterion: Information) -> L::Mask {
        vectorized!(L, {
            let (at, rows) = (self.at, tile.values.len() - self.at.start);
            // The levels are in every regression, so they go before the lags.
            let (lags, common) =
                (at.restricted - at.lagged, at.size - 1 - (at.restricted - at.lagged));
            let source = |column: usize| match column {
                _ if column < at.lagged || column == at.size - 1 => column,
                _ if column < common => column + lags,
                _ => column - common + at.lagged,
            };
            self.largest.copy_columns(&self.normal, at.size, source);
            self.largest.factor(at.size, L::zero(), tile.stopped);
            self.digits.noises(at.size);
            let sound = self.digits.check(
                &self.largest,
                at.lagged..at.size,
                at.size - 1,
                rows,
                tile.stopped,
            );
            let (taken, penalty) = (&mut self.taken[..self.widths.len()], criterion.penalty(rows));
            self.search.choose(&self.largest, &self.widths, penalty, taken, tile.stopped);
            sound
        })
    }

    /// Fits each lane's own order on all its rows, which start at `first`. A lag that it does not
    /// take becomes a column that is orthogonal to all the others. Gives the sound lanes.
    fn refit(&mut self, tile: Tile<L>, first: L) -> L::Mask {
        vectorized!(L, {
            let (at, series) = (self.at, self.widths.len());
            let row = sized(&mut self.row, at.size);
            for time in 1..at.start {
                let early = first.gt(L::count(time));
                if !early.all() {
                    write_row(tile, (&self.centred, &self.widths, at), time, row);
                    row.iter_mut().for_each(|cell| *cell = L::select(early, L::zero(), *cell));
                    self.normal.add_row(row);
                }
            }
            let (noises, mut column) = (self.digits.noises(at.size), at.lagged);
            for (member, (&width, &taken)) in self.widths.iter().zip(&self.taken).enumerate() {
                let noise = tile.series(member).noise;
                for lag in 0..width {
                    let used = taken.gt(L::count(lag));
                    self.normal.isolate(column, !used);
                    (noises[column], column) = (L::select(used, noise, L::zero()), column + 1);
                }
                noises[at.levels + (member + series - 1) % series] = noise;
            }
            noises[at.size - 1] = tile.noise;
            self.normal.factor(at.size, L::zero(), tile.stopped);
            let rows = tile.values.len() - at.start;
            self.digits.check(&self.normal, at.lagged..at.size, at.levels, rows, tile.stopped)
        })
    }

    /// The long-run coefficients, with the delta method's errors.
    fn write_long_run(&mut self, tile: Tile<L>, variance: L, out: &mut Output<L>) {
        vectorized!(L, {
            let (at, series, own) = (self.at, self.widths.len(), self.at.size - 2);
            let (coefficients, centred) = (&self.digits.coefficients, &self.centred);
            let (gradient, of_term) = sized(&mut self.row, 2 * (own + 1)).split_at_mut(own + 1);
            let factor = -coefficients[own].recip();
            let deviation = variance.sqrt() * factor.abs();
            let in_time = at.fixed > 0;
            let place = if at.levels > at.restricted { at.restricted } else { 1 };
            let mut term = coefficients[place] * factor;
            of_term.fill(L::zero());
            for member in 1..series {
                let column = at.levels + member - 1;
                let (slope, units) =
                    (coefficients[column] * factor, tile.series(member).scale / tile.scale);
                gradient.fill(L::zero());
                (gradient[column], gradient[own]) = (L::splat(1.0), slope);
                let error = self.normal.inverse_form(gradient).sqrt() * deviation;
                out.set(SLOPES, member - 1, slope * units);
                out.set(ERRORS, member - 1, error * units);
                let lost = centred.lost(tile, member, in_time);
                (term, of_term[column]) = (slope.neg_mul_add(lost, term), -lost);
            }
            if at.levels > at.restricted || at.fixed == 2 {
                (of_term[place], of_term[own]) = (L::splat(1.0), term);
                let error = self.normal.inverse_form(of_term).sqrt() * deviation;
                out.set(TERM, 0, (term + centred.lost(tile, 0, in_time)) / tile.scale);
                out.set(TERM, 1, error / tile.scale);
            }
        });
    }
}

impl Kernel for Ardl {
    type Workspace<L: Lane> = Workspace<L>;

    /// The laws of `f` and `t` are those for integrated regressors, and then for stationary ones.
    fn describe(&self) -> Description {
        let laws = |bounds: Option<[Bound; 2]>| -> Vec<Box<dyn Law>> {
            bounds.into_iter().flatten().map(|bound| Box::new(bound) as _).collect()
        };
        let of_f = || laws(Bound::of_f(self.case, self.series - 1));
        let of_t = laws(Bound::of_t(self.case, self.series - 1));
        let mut fields = vec![
            Field::new("f", Kind::Statistic(Tail::Right, of_f())),
            Field::new("t", Kind::Statistic(Tail::Left, of_t)),
            Field::number("adjustment"),
            Field::new("order", Kind::Integer).list(),
        ];
        fields.extend(["slopes", "errors", "term"].map(|name| Field::number(name).list()));
        Description {
            inputs: self.series + self.fixed,
            fields,
            law: of_f().into_iter().next(),
            depends_on_level: self.case == Case::None,
            reach: self.layout(usize::MAX).size,
            ..Description::new(Tail::Right)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let (size, searched) = (self.layout(length).size, matches!(self.lags, Lags::Search(..)));
        let orders: f64 = self.widths(length).map(|width| width as f64 + 1.0).product();
        let fit = (length + size) as f64 * (1.0 + (size * size) as f64 / 32.0);
        if length < size { length as f64 } else { fit + if searched { 2.0 * orders } else { 0.0 } }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let (length, at) = (tile.values.len(), self.layout(tile.values.len()));
        if length < at.start + at.size {
            return out.too_short();
        }
        space.at = at;
        space.widths.clear();
        memory::extend(&mut space.widths, self.widths(length));
        let varied = space.centred.prepare(tile, self.series, 0, self.case.trends());
        let design = (&space.centred, &space.widths[..], at);
        space.normal.accumulate(
            at.size,
            length - at.start,
            tile.stopped,
            #[inline(always)]
            |row, cells| write_row(tile, design, at.start + row, cells),
        );
        for (taken, &width) in sized(&mut space.taken, self.series).iter_mut().zip(&space.widths) {
            *taken = L::count(width);
        }
        if let Lags::Search(criterion, _) = self.lags {
            out.confirm(space.choose(tile, criterion));
        }
        let (mut first, mut columns) = (L::zero(), L::count(at.size - 1 - at.restricted));
        for (member, &taken) in space.taken[..self.series].iter().enumerate() {
            let order = taken + f64::from(member == 0);
            (first, columns) = (first.max(order), columns + taken);
            out.set(ORDER, member, order);
        }
        let sound = varied & space.refit(tile, first);
        let (normal, (terms, settled)) = (&space.normal, kept_among(&space.normal, 0..at.lagged));
        out.confirm(settled);
        out.require(sound);
        let variance = normal.ssr() / (L::count(length) - first - columns - terms);
        let mut explained = L::zero();
        for column in at.restricted..at.size - 1 {
            explained += normal.explained_by(column);
        }
        let f = explained / (variance * L::count(at.size - 1 - at.restricted));
        let adjustment = space.digits.coefficients[at.size - 2];
        let t = adjustment * (normal.get(at.size - 2, at.size - 2) / variance).sqrt();
        if out.wants(SLOPES) || out.wants(ERRORS) || out.wants(TERM) {
            space.write_long_run(tile, variance, out);
        }
        for (lags, lanes) in Distinct::new(first) {
            out.focus(lanes);
            out.report(lags, length - lags, [f, f, t, adjustment]);
        }
    }
}
