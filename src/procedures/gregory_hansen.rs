//! Gregory and Hansen (1996): the least of a residual test's statistics, over all dates of one break
//! in the cointegrating regression.
//!
//! The break's columns are the others over the old regime, so each date adds one row to their
//! cross-products.

use std::ops::Range;

use super::extreme::Largest;
use super::phillips_ouliaris::{Correction, Statistic};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::Normal;
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::system::{Centred, Digits, MOST_SERIES};
use crate::regress::{LagChoice, LongRun, LongRunVariance, Regression, schwert, write_trend};
use crate::simd::{Distinct, Lane, Mask, vectorized};

const PATH: List = List(0);
const SLOPES: [List; 2] = [List(1), List(2)];
const TREND_SLOPES: List = List(3);

#[derive(Debug)]
enum Test {
    Adf(LagChoice),
    Corrected(Correction),
}

#[derive(Debug)]
pub struct GregoryHansen {
    trend: Trend,
    /// Whether the slopes break, as well as the constant.
    slopes_break: bool,
    series: usize,
    test: Test,
    trim: f64,
}

#[derive(Default)]
pub struct Workspace<L> {
    centred: Centred<L>,
    /// The cross-products of the terms, x and y: over all dates, and over the old regime.
    whole: Normal<L>,
    early: Normal<L>,
    /// The same with the break's columns before y.
    broken: Normal<L>,
    digits: Digits<L>,
    /// For the old regime and then the new, the coefficients of the constant, the time and x.
    regimes: Vec<L>,
    best: Vec<L>,
    residuals: Vec<L>,
    row: Vec<L>,
    regression: Regression<L>,
    long_run: LongRun<L>,
}

impl GregoryHansen {
    pub fn read(options: Options) -> Checked<Self> {
        let models = [
            ("level", (Trend::Constant, false)),
            ("trend", (Trend::Linear, false)),
            ("regime", (Trend::Constant, true)),
        ];
        let statistics =
            [("adf", None), ("tau", Some(Statistic::Tau)), ("alpha", Some(Statistic::Alpha))];
        let (trend, slopes_break) = options.get("model")?.choice(&models)?;
        let test = match options.get("statistic")?.choice(&statistics)? {
            None => Test::Adf(LagChoice::read(options)?),
            Some(statistic) => Test::Corrected(Correction {
                variance: LongRunVariance::read(options, None)?,
                statistic,
            }),
        };
        let (series, trim) =
            (options.get("series")?.whole(2, MOST_SERIES)?, options.get("trim")?.share(0.5)?);
        Ok(Self { trend, slopes_break, series, test, trim })
    }

    /// The regressors without a break, and those that it adds.
    #[inline(always)]
    fn regressors(&self) -> (usize, usize) {
        (self.trend.terms() + self.series - 1, if self.slopes_break { self.series } else { 1 })
    }

    /// The first dates of the new regime. Each regime has more rows than coefficients of its own.
    fn positions(&self, length: usize) -> Range<usize> {
        let trimmed = ((self.trim * length as f64) as usize).max(self.regressors().1 + 1);
        trimmed..(length + 1).saturating_sub(trimmed)
    }

    #[inline(always)]
    fn write_row<L: Lane>(&self, centred: &Centred<L>, time: usize, cells: &mut [L]) {
        let (terms, levels) = (self.trend.terms(), centred.levels(time));
        write_trend(centred.time(time), &mut cells[..terms]);
        for (cell, &level) in cells[terms..].iter_mut().zip(levels[1..].iter().chain(&levels[..1]))
        {
            *cell = level;
        }
    }

    /// Finds the regimes' coefficients and the residuals, for an old regime of the rows so far.
    /// Gives the rounding in a residual, and the lanes in which the break's columns all count.
    fn fit<L: Lane>(
        &self,
        tile: Tile<L>,
        position: usize,
        space: &mut Workspace<L>,
        out: &mut Output<L>,
    ) -> (L, L::Mask) {
        vectorized!(L, {
            let (terms, (common, added), series) =
                (self.trend.terms(), self.regressors(), self.series);
            let (size, length) = (common + added + 1, tile.values.len());
            // The column that one of the broken regression's is made from, and whether it is cut.
            let source = |column: usize| match column {
                _ if column < common => (column, false),
                _ if column == size - 1 => (common, false),
                _ if column == common => (0, true),
                _ => (terms + column - common - 1, true),
            };
            space.broken.resize(size);
            for (i, noise) in space.digits.noises(size).iter_mut().enumerate() {
                let (own, is_cut) = source(i);
                if own >= terms {
                    *noise = tile.series((own - terms + 1) % series).noise;
                }
                for j in i..size {
                    let (other, also_cut) = source(j);
                    let sums = if is_cut || also_cut { &space.early } else { &space.whole };
                    space.broken.set(i, j, sums.get(own.min(other), own.max(other)));
                }
            }
            // A date is left out if a regressor is steady in one of its regimes.
            let usable = space.broken.factor(size, L::zero(), tile.stopped);
            out.confirm(usable);
            let mut check =
                |columns| space.digits.check(&space.broken, columns, terms, length, tile.stopped);
            out.require(check(terms..common) & check(size - 1..size));
            let coefficients = &space.digits.coefficients;
            let (old, new) = sized(&mut space.regimes, 2 * (series + 1)).split_at_mut(series + 1);
            (new[0], new[1]) =
                (coefficients[0], if terms == 2 { coefficients[1] } else { L::zero() });
            new[2..].copy_from_slice(&coefficients[terms..common]);
            old.copy_from_slice(new);
            old[0] += coefficients[common];
            for (slope, &change) in old[2..].iter_mut().zip(&coefficients[common + 1..size - 1]) {
                *slope += change;
            }
            let (residuals, mut noise) = (sized(&mut space.residuals, length), tile.noise);
            for (own, times) in [(&*old, 0..position), (&*new, position..length)] {
                let (start, into) =
                    (space.centred.time(times.start), &mut residuals[times.clone()]);
                // The usual sizes get loops that are unrolled.
                match (series, space.centred.levels_at(times)) {
                    (2, levels) => write_residuals(&own[..3], start, levels, into),
                    (3, levels) => write_residuals(&own[..4], start, levels, into),
                    (4, levels) => write_residuals(&own[..5], start, levels, into),
                    (_, levels) => write_residuals(own, start, levels, into),
                }
            }
            for member in 1..series {
                noise = new[1 + member].abs().mul_add(tile.series(member).noise, noise);
            }
            (noise, usable)
        })
    }

    /// The statistic of the residuals, and its lags.
    #[inline(always)]
    fn test<L: Lane>(
        &self,
        tile: Tile<L>,
        noise: L,
        space: &mut Workspace<L>,
        out: &mut Output<L>,
    ) -> (L, L) {
        let values = &space.residuals[..tile.values.len()];
        let residuals = Tile { values, noise, rounding: [L::zero(), noise], ..tile };
        let regression = &mut space.regression;
        match &self.test {
            Test::Adf(choice) => {
                let (mut statistic, mut chosen) = (L::splat(f64::NAN), L::zero());
                for (lags, lanes) in regression.choose_lags(residuals, Trend::None, choice, 0, out)
                {
                    let fit = regression.fit(residuals, lags);
                    out.require(fit.sound | !lanes);
                    statistic = L::select(lanes, fit.coefficient / fit.stderr(), statistic);
                    chosen = L::select(lanes, L::count(lags), chosen);
                }
                (statistic, chosen)
            }
            Test::Corrected(own) => {
                own.test(residuals, L::Mask::splat(true), regression, &mut space.long_run, out)
            }
        }
    }
}

/// Of one regime's `coefficients`, from the time `start`.
#[inline(always)]
fn write_residuals<L: Lane>(coefficients: &[L], start: L, levels: &[L], into: &mut [L]) {
    let (series, mut terms) =
        (coefficients.len() - 1, coefficients[1].mul_add(start, coefficients[0]));
    for time in 0..into.len() {
        let levels = &levels[time * series..][..series];
        let mut residual = levels[0] - terms;
        for member in 1..series {
            residual = coefficients[member + 1].neg_mul_add(levels[member], residual);
        }
        (into[time], terms) = (residual, terms + coefficients[1]);
    }
}

impl Kernel for GregoryHansen {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        let mut fields = vec![Field::position("position"), Field::position("path_start")];
        fields.extend(["intercept", "later_intercept"].map(Field::number));
        let lists = ["path", "slopes", "later_slopes", "trend_slopes"];
        fields.extend(lists.map(|name| Field::number(name).list()));
        let lags = match &self.test {
            Test::Adf(choice) => choice.reach(),
            Test::Corrected(correction) => correction.variance.reach(),
        };
        Description {
            inputs: self.series,
            fields,
            reach: lags.max(self.series),
            ..Description::new(Tail::Left)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        let lags = match &self.test {
            Test::Adf(choice) => {
                choice.fixed(length).or(choice.max_lags).unwrap_or(schwert(12.0, length) as usize)
            }
            Test::Corrected(_) => 0,
        };
        let columns = (lags.min(length) + 2 * self.series) as f64;
        let each = length as f64 * (1.0 + columns / 24.0) + columns.powi(3) / 64.0;
        length as f64 + self.positions(length).len() as f64 * each
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let (length, (common, added), series) = (tile.values.len(), self.regressors(), self.series);
        let positions = self.positions(length);
        if positions.is_empty() || length < common + added + 3 {
            return out.too_short();
        }
        out.require(space.centred.prepare(tile, series, 0, (self.trend, self.trend)));
        for (sums, rows) in [(&mut space.whole, length), (&mut space.early, positions.start)] {
            sums.accumulate(
                common + 1,
                rows,
                tile.stopped,
                #[inline(always)]
                |time, cells| self.write_row(&space.centred, time, cells),
            );
        }
        let (mut lowest, mut chosen) = (Largest::new(), L::zero());
        for position in positions.clone() {
            let (noise, usable) = self.fit(tile, position, space, out);
            let (statistic, lags) = self.test(tile, noise, space, out);
            let statistic = statistic.or_nan(usable);
            out.set(PATH, position - positions.start, statistic);
            let better = (-statistic).gt(lowest.value);
            lowest.offer(-statistic, position);
            chosen = L::select(better, lags, chosen);
            for (best, &own) in
                sized(&mut space.best, 2 * (series + 1)).iter_mut().zip(&space.regimes)
            {
                *best = L::select(better, own, *best);
            }
            let row = sized(&mut space.row, common + 1);
            self.write_row(&space.centred, position, row);
            space.early.add_row(row);
            if length > 256 && (tile.stopped)() {
                break;
            }
        }
        out.require(lowest.found());
        let mut intercepts = [L::zero(); 2];
        for (regime, own) in space.best[..2 * (series + 1)].chunks_exact(series + 1).enumerate() {
            let [intercept, slope] = space.centred.restored(tile, [own[0], own[1]], &own[2..]);
            intercepts[regime] = intercept / tile.scale;
            if self.trend == Trend::Linear {
                out.set(TREND_SLOPES, 0, slope / tile.scale);
            }
            for (place, &slope) in own[2..].iter().enumerate() {
                out.set(SLOPES[regime], place, slope * tile.series(place + 1).scale / tile.scale);
            }
        }
        let first = L::count(positions.start);
        for (lags, lanes) in Distinct::new(chosen) {
            let lost = if matches!(self.test, Test::Adf(_)) { lags } else { 0 };
            out.focus(lanes);
            out.report(
                lags,
                length - 1 - lost,
                [-lowest.value, lowest.position, first, intercepts[0], intercepts[1]],
            );
        }
    }
}
