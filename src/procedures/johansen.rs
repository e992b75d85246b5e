//! Johansen's (1991) tests of the cointegrating rank.
//!
//! One triangular factor holds the whole model, with the columns in the order: free terms, lagged
//! differences, restricted term, levels, differences. Let A be its block of the restricted term
//! and the levels by the differences, and B that of the differences alone. The squared singular
//! values of A B⁻¹ are λ / (1 - λ), so an eigenvalue near 1 keeps its digits.

use crate::distributions::doornik::{Case, Doornik};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Kind, List, Output, Tile};
use crate::linalg::{Normal, orthogonalize, time_to_ask};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{Line, write_trend};
use crate::simd::{Lane, Mask};

const MOST_SERIES: usize = 20;
const MOST_LAGS: usize = 100;
const MOST_PERIOD: usize = 366;

const EIGENVALUES: List = List(0);
const TRACE: List = List(1);
const MAX: List = List(2);
const VECTORS: List = List(3);

#[derive(Debug)]
pub struct Johansen {
    pub case: Case,
    pub series: usize,
    pub lags: usize,
    /// 1 for no seasonal dummies.
    pub period: usize,
    pub by_trace: bool,
}

/// Where each block of columns starts, and how many there are in all.
#[derive(Clone, Copy)]
struct Layout {
    dummies: usize,
    lagged: usize,
    restricted: usize,
    levels: usize,
    differences: usize,
    size: usize,
}

#[derive(Default)]
pub struct Workspace<L> {
    normal: Normal<L>,
    /// What each series' level and differences lose, which the deterministic terms absorb.
    lines: Vec<Line<L>>,
    /// By time, and then by series.
    levels: Vec<L>,
    differences: Vec<L>,
    /// The columns of A B⁻¹, end to end, and then their squared lengths.
    ratio: Vec<L>,
    odds: Vec<L>,
    scratch: Vec<L>,
}

impl Johansen {
    pub fn read(options: Options) -> Checked<Self> {
        let cases = [
            ("n", Case::None),
            ("rc", Case::RestrictedConstant),
            ("c", Case::Constant),
            ("rt", Case::RestrictedTrend),
            ("ct", Case::Trend),
        ];
        Ok(Self {
            case: options.get("trend")?.choice(&cases)?,
            series: options.get("series")?.whole(1, MOST_SERIES)?,
            lags: options.get("lags")?.whole(0, MOST_LAGS)?,
            period: options.get("period")?.optional_whole(1, MOST_PERIOD)?.unwrap_or(1),
            by_trace: options.get("statistic")?.choice(&[("trace", true), ("max", false)])?,
        })
    }

    /// The free terms, and those together with the restricted one.
    #[inline(always)]
    fn trends(&self) -> (Trend, Trend) {
        match self.case {
            Case::None => (Trend::None, Trend::None),
            Case::RestrictedConstant => (Trend::None, Trend::Constant),
            Case::Constant => (Trend::Constant, Trend::Constant),
            Case::RestrictedTrend => (Trend::Constant, Trend::Linear),
            Case::Trend => (Trend::Linear, Trend::Linear),
        }
    }

    #[inline(always)]
    fn layout(&self) -> Layout {
        let (free, all) = self.trends();
        let lagged = free.terms() + self.period - 1;
        let restricted = lagged + self.series * self.lags;
        let levels = restricted + all.terms() - free.terms();
        let differences = levels + self.series;
        let size = differences + self.series;
        Layout { dummies: free.terms(), lagged, restricted, levels, differences, size }
    }

    /// Sums the cross-products of all the columns.
    #[inline(always)]
    fn accumulate<L: Lane>(&self, tile: Tile<L>, rows: usize, space: &mut Workspace<L>) {
        let (&Self { series, lags, period, .. }, at) = (self, self.layout());
        let ((free, all), steps) = (self.trends(), tile.values.len() - 1);
        let levels = sized(&mut space.levels, series * steps);
        let differences = sized(&mut space.differences, series * steps);
        for (member, line) in sized(&mut space.lines, series).iter_mut().enumerate() {
            let values = tile.series(member).values;
            *line = Line::through(values, lags, steps, all);
            let drift = if free == Trend::None { L::zero() } else { line.drift };
            for (time, pair) in values.windows(2).enumerate() {
                levels[time * series + member] = pair[0] - line.at(time);
                differences[time * series + member] = pair[1] - pair[0] - drift;
            }
        }
        let (middle, mean_dummy) = (L::count(rows / 2), L::count(period).recip());
        space.normal.accumulate(
            at.size,
            rows,
            tile.stopped,
            #[inline(always)]
            |row, cells| {
                let time = L::count(row) - middle;
                write_trend(time, &mut cells[..at.dummies]);
                for (season, cell) in cells[at.dummies..at.lagged].iter_mut().enumerate() {
                    *cell = L::count(usize::from(row % period == season)) - mean_dummy;
                }
                let now = (row + lags) * series;
                cells[at.lagged..at.restricted].copy_from_slice(&differences[row * series..now]);
                // Without a restricted term, the first level overwrites this.
                cells[at.restricted] = if free == Trend::None { L::splat(1.0) } else { time };
                for member in 0..series {
                    cells[at.levels + member] = levels[now + member];
                    cells[at.differences + member] = differences[now + member];
                }
            },
        );
    }

    /// The lanes in which every column keeps enough digits, and more than the data's rounding.
    #[inline(always)]
    fn check<L: Lane>(&self, tile: Tile<L>, rows: usize, space: &mut Workspace<L>) -> L::Mask {
        let at = self.layout();
        let (coefficients, noises) = sized(&mut space.scratch, 2 * at.size).split_at_mut(at.size);
        noises.fill(L::zero());
        for block in [at.lagged..at.restricted, at.levels..at.size] {
            for (place, noise) in noises[block].iter_mut().enumerate() {
                *noise = tile.series(place % self.series).noise;
            }
        }
        let mut sound = L::Mask::splat(true);
        for column in at.lagged..at.size {
            if time_to_ask(column, at.size) && (tile.stopped)() {
                break;
            }
            sound = sound & space.normal.regress_checked(column, coefficients);
            let mut noise = noises[column];
            for (&coefficient, &other) in coefficients[..column].iter().zip(&*noises) {
                noise = coefficient.abs().mul_add(other, noise);
            }
            sound = sound & space.normal.get(column, column).gt(noise.square() * L::count(rows));
        }
        sound
    }

    /// Finds each λ / (1 - λ), largest first, with its singular vector.
    #[inline(always)]
    fn decompose<L: Lane>(&self, space: &mut Workspace<L>) {
        let (at, normal) = (self.layout(), &space.normal);
        let height = at.differences - at.restricted;
        let ratio = sized(&mut space.ratio, height * self.series);
        // The factor has no square roots, so each of its rows is yet to be scaled by one.
        let roots = sized(&mut space.scratch, at.size);
        for column in at.restricted..at.size {
            roots[column] = normal.weight(column).sqrt();
        }
        for j in 0..self.series {
            let column = at.differences + j;
            for (place, row) in (at.restricted..at.differences).enumerate() {
                let mut rest = normal.get(row, column) * roots[row];
                for (i, earlier) in (at.differences..column).enumerate() {
                    let cell = normal.get(earlier, column) * roots[earlier];
                    rest = cell.neg_mul_add(ratio[i * height + place], rest);
                }
                ratio[j * height + place] = rest * roots[column];
            }
        }
        orthogonalize(ratio, sized(&mut space.odds, self.series));
    }

    /// Sets the vectors one after another, each in the data's units with 1 for the first series,
    /// and with the restricted term's coefficient last.
    #[inline(always)]
    fn write_vectors<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let (at, normal) = (self.layout(), &space.normal);
        let (height, terms) = (at.differences - at.restricted, at.levels - at.restricted);
        let vectors = space.ratio.chunks_exact_mut(height).take(self.series);
        for (number, vector) in vectors.enumerate() {
            for i in (0..height).rev() {
                let row = at.restricted + i;
                let mut rest = vector[i] * normal.get(row, row).sqrt();
                for j in i + 1..height {
                    rest = normal.get(row, at.restricted + j).neg_mul_add(vector[j], rest);
                }
                vector[i] = rest * normal.weight(row);
            }
            let (first, mut term) = (vector[terms], vector[0]);
            for (member, (&weight, line)) in vector[terms..].iter().zip(&space.lines).enumerate() {
                let removed =
                    if at.dummies == 0 { line.intercept + tile.offset(member) } else { line.slope };
                term = weight.neg_mul_add(removed, term);
                let units = tile.series(member).scale / tile.scale;
                out.set(VECTORS, number * height + member, weight / first * units);
            }
            if terms > 0 {
                out.set(VECTORS, number * height + self.series, term / first / tile.scale);
            }
        }
    }
}

impl Kernel for Johansen {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        let law = |by_trace| match by_trace {
            true => Doornik::trace(self.case, self.series),
            false => Doornik::max(self.case, self.series),
        };
        let of_rank_0 = [("trace_0", true), ("max_0", false)].map(|(name, by_trace)| {
            Field::new(name, Kind::Statistic(Tail::Right, vec![Box::new(law(by_trace))]))
        });
        let lists =
            ["eigenvalues", "trace", "max", "vectors"].map(|name| Field::number(name).list());
        Description {
            inputs: self.series,
            fields: of_rank_0.into_iter().chain(lists).collect(),
            depends_on_level: self.case == Case::None,
            reach: self.layout().restricted,
            ..Description::with_law(Tail::Right, law(self.by_trace))
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let (rows, size) = (tile.values.len().saturating_sub(1 + self.lags), self.layout().size);
        if rows < size {
            return out.too_short();
        }
        self.accumulate(tile, rows, space);
        let kept = space.normal.factor(size, L::zero(), tile.stopped);
        let sound = kept & self.check(tile, rows, space);
        out.require(sound);
        out.focus(sound);
        self.decompose(space);
        let (mut trace, mut max) = (L::zero(), L::zero());
        for (rank, &odds) in space.odds[..self.series].iter().enumerate().rev() {
            max = odds.map(f64::ln_1p) * L::count(rows);
            trace += max;
            out.set(EIGENVALUES, rank, odds / (odds + 1.0));
            out.set(TRACE, rank, trace);
            out.set(MAX, rank, max);
        }
        if out.wants(VECTORS) {
            self.write_vectors(tile, space, out);
        }
        out.report(self.lags, rows, [if self.by_trace { trace } else { max }, trace, max]);
    }
}
