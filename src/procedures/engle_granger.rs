//! Engle and Granger (1987): the ADF t ratio of the residuals of an entry's first series on
//! deterministic terms and its other series.
//!
//! Each term is projected out of the values themselves, which squares no condition number.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Law, Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::dot;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::{Detrended, LagChoice, Regression};
use crate::simd::{Lane, Mask};

const SLOPES: List = List(0);
const MOST_REGRESSORS: usize = 100;

#[derive(Debug)]
pub struct EngleGranger {
    /// The terms of the cointegrating regression.
    pub trend: Trend,
    pub lags: LagChoice,
    pub regressors: usize,
}

impl EngleGranger {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend()?,
            lags: LagChoice::read(options)?,
            regressors: options.get("regressors")?.whole(1, MOST_REGRESSORS)?,
        })
    }
}

impl Kernel for EngleGranger {
    type Workspace<L: Lane> = (Cointegration<L>, Regression<L>);

    fn describe(&self) -> Description {
        let pair = || Box::new(DickeyFuller::pair(self.trend)) as Box<dyn Law>;
        Description {
            inputs: 1 + self.regressors,
            fields: vec![
                Field::number("coefficient"),
                Field::number("stderr"),
                Field::number("hedge_ratio"),
                Field::number("slopes").list(),
            ],
            law: (self.regressors == 1).then(pair),
            depends_on_level: self.trend == Trend::None,
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (cointegration, regression) = workspace;
        if tile.values.len() < self.trend.terms() + self.regressors + 2 {
            return out.too_short();
        }
        let (residuals, slopes, sound) = cointegration.fit(tile, self.trend, self.regressors, out);
        out.require(sound);
        out.focus(sound);
        for (place, &slope) in slopes.iter().enumerate() {
            out.set(SLOPES, place, slope);
        }
        for (lags, lanes) in regression.choose_lags(residuals, Trend::None, &self.lags, 0, out) {
            out.focus(lanes & sound);
            let fit = regression.fit(residuals, lags);
            out.require(fit.sound);
            let stderr = fit.stderr();
            let statistic = fit.coefficient / stderr;
            out.report(lags, fit.rows, [statistic, fit.coefficient, stderr, slopes[0]]);
        }
    }
}

/// The first step, by modified Gram–Schmidt. Its columns are the regressors and then the response.
#[derive(Default)]
pub struct Cointegration<L> {
    /// What is left of the columns, end to end.
    columns: Vec<L>,
    /// For each column, the rounding in a value.
    noises: Vec<L>,
    /// For each column, the sum of squares that it was reduced from.
    totals: Vec<L>,
    /// By rows: how much of each column was taken from each later one.
    shares: Vec<L>,
    slopes: Vec<L>,
    parabola: Vec<L>,
}

impl<L: Lane> Cointegration<L> {
    /// Gives the residuals, the slopes in the data's own units, and the lanes in which every column
    /// leaves more than its rounding.
    #[inline(always)]
    fn fit<'a>(
        &'a mut self,
        tile: Tile<'a, L>,
        trend: Trend,
        regressors: usize,
        out: &mut Output<L>,
    ) -> (Tile<'a, L>, &'a [L], L::Mask) {
        let (length, size) = (tile.values.len(), regressors + 1);
        self.detrend(tile, trend, size);
        let (noises, shares) = (&mut self.noises, sized(&mut self.shares, size * size));
        let mut sound = L::Mask::splat(true);
        for i in 0..size {
            let (own, later) = self.columns[i * length..size * length].split_at_mut(length);
            let left = dot(own, own);
            let rounding = if i == regressors { noises[i] * 4.0 } else { noises[i] };
            sound = sound & left.gt(rounding.square() * L::count(length));
            out.confirm((left * L::REDUCTION).gt(self.totals[i]));
            for (j, other) in (i + 1..).zip(later.chunks_exact_mut(length)) {
                shares[i * size + j] = project_out(own, left, other);
                noises[j] = shares[i * size + j].abs().mul_add(noises[i], noises[j]);
            }
            if length * (size - i) > 1 << 18 && (tile.stopped)() {
                break;
            }
        }
        let slopes = sized(&mut self.slopes, regressors);
        for i in (0..regressors).rev() {
            slopes[i] = shares[i * size + regressors];
            for j in i + 1..regressors {
                slopes[i] = shares[i * size + j].neg_mul_add(slopes[j], slopes[i]);
            }
        }
        for (input, slope) in (1..).zip(&mut *slopes) {
            *slope = *slope * tile.series(input).scale / tile.scale;
        }
        let (values, noise) = (&self.columns[regressors * length..][..length], noises[regressors]);
        (Tile { values, noise, rounding: [L::zero(), noise], ..tile }, slopes, sound)
    }

    /// Fills the columns with what the deterministic terms leave of each series.
    #[inline(always)]
    fn detrend(&mut self, tile: Tile<L>, trend: Trend, size: usize) {
        let length = tile.values.len();
        let (noises, totals) = (sized(&mut self.noises, size), sized(&mut self.totals, size));
        // This is orthogonal to a constant and to a line.
        let parabola =
            sized(&mut self.parabola, if trend == Trend::Quadratic { length } else { 0 });
        let count = L::count(length);
        for (time, place) in parabola.iter_mut().enumerate() {
            let twice_centred = L::count(2 * time + 1) - count;
            *place = twice_centred.square() * 3.0 - (count.square() - 1.0);
        }
        for (i, column) in sized(&mut self.columns, size * length).chunks_mut(length).enumerate() {
            let series = tile.series((i + 1) % size);
            let mut explained = L::zero();
            if trend == Trend::None {
                column.copy_from_slice(series.values);
            } else {
                let fit = Detrended::new(series.values, trend);
                fit.residuals(
                    series.values,
                    column,
                    #[inline(always)]
                    |residual, place| *place = residual,
                );
                explained = fit.explained;
            }
            (noises[i], totals[i]) = (series.noise, explained + dot(column, column));
            if trend == Trend::Quadratic {
                project_out(parabola, dot(parabola, parabola), column);
            }
        }
    }
}

/// Takes from `values` their fit on `term`, whose sum of squares is given, and gives its slope.
#[inline(always)]
fn project_out<L: Lane>(term: &[L], squares: L, values: &mut [L]) -> L {
    let share = dot(term, values) / squares;
    for (value, &part) in values.iter_mut().zip(term) {
        *value = share.neg_mul_add(part, *value);
    }
    share
}
