//! Estimates of one cointegrating relation whose t ratios are normal in the limit: dynamic OLS
//! (Saikkonen 1991; Stock and Watson 1993), fully modified OLS (Phillips and Hansen 1990) and
//! canonical cointegrating regression (Park 1992). The statistic is the first slope's t ratio.

use crate::distributions::classical::TwoSidedNormal;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::{Normal, dot};
use crate::memory::sized;
use crate::options::{Checked, MOST_BANDWIDTH, Options};
use crate::regress::system::{Centred, Digits, MOST_SERIES, MOST_SYSTEM_LAGS};
use crate::regress::{Bandwidth, Covariances, LongRun, Window, schwert, write_trend};
use crate::simd::{Lane, vectorized};

const SLOPES: List = List(0);
const ERRORS: List = List(1);
const TREND_SLOPES: List = List(2);
/// Those of the intercept and of the trend.
const TERM_ERRORS: List = List(3);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Method {
    Dynamic { leads: usize, lags: usize },
    FullyModified,
    Canonical,
}

#[derive(Debug)]
pub struct LongRunRelation {
    method: Method,
    trend: Trend,
    series: usize,
    bandwidth: Bandwidth,
    /// Whether to leave the adjustment out, as bootstrap copies may.
    brief: bool,
}

#[derive(Default)]
pub struct Workspace<L> {
    centred: Centred<L>,
    /// The last regression, which ends with the regressors' levels and y.
    normal: Normal<L>,
    digits: Digits<L>,
    long_run: LongRun<L>,
    /// By time from 1: the regressors' steps and then the residual of ordinary least squares.
    shocks: Vec<L>,
    covariances: Covariances<L>,
    /// For each regressor and then y, how much of each of those shocks it loses.
    losses: Vec<L>,
    /// Those of the deterministic terms and then of the regressors, on the centred series.
    relation: Vec<L>,
    row: Vec<L>,
}

impl LongRunRelation {
    /// The option `brief` may be left out.
    pub fn read(options: Options) -> Checked<Self> {
        let count = |name| options.get(name)?.whole(0, MOST_SYSTEM_LAGS);
        let methods = [
            ("dols", Method::Dynamic { leads: count("leads")?, lags: count("lags")? }),
            ("fmols", Method::FullyModified),
            ("ccr", Method::Canonical),
        ];
        let rules = [("short", Bandwidth::Schwert(4.0)), ("long", Bandwidth::Schwert(12.0))];
        Ok(Self {
            method: options.get("method")?.choice(&methods)?,
            trend: options.get("trend")?.trend_between(Trend::None, Trend::Linear)?,
            series: options.get("series")?.whole(2, MOST_SERIES)?,
            bandwidth: options.get("bandwidth")?.rule_or_count(
                &rules,
                MOST_BANDWIDTH,
                Bandwidth::Fixed,
            )?,
            brief: options.get("brief").map_or(Ok(false), |own| own.flag())?,
        })
    }

    /// The first row of the last regression, and how many are lost after its last.
    fn ends(&self) -> (usize, usize) {
        if let Method::Dynamic { leads, lags } = self.method { (lags + 1, leads) } else { (1, 0) }
    }

    /// The dates at which that regression has the regressors' steps.
    fn window(&self) -> usize {
        if let Method::Dynamic { leads, lags } = self.method { lags + 1 + leads } else { 0 }
    }

    fn size(&self) -> usize {
        self.trend.terms() + self.window() * (self.series - 1) + self.series
    }

    /// The terms, the regressors' steps around `time`, their levels and y's.
    #[inline(always)]
    fn write_row<L: Lane>(&self, centred: &Centred<L>, time: usize, cells: &mut [L]) {
        let (terms, rest) = cells.split_at_mut(self.trend.terms());
        write_trend(centred.time(time), terms);
        let (steps, levels) = rest.split_at_mut(rest.len() - self.series);
        let first = time + 1 - self.ends().0.min(time + 1);
        let (width, around) = (self.series - 1, centred.steps(first..first + self.window()));
        for member in 0..width {
            for date in 0..self.window() {
                steps[date * width + member] = around[date * self.series + member + 1];
            }
            levels[member] = centred.levels(time)[member + 1];
        }
        levels[self.series - 1] = centred.levels(time)[0];
    }

    /// Regresses y on the rest of [`Self::write_row`] at these times. Gives the sound lanes.
    fn fit<L: Lane>(
        &self,
        tile: Tile<L>,
        first: usize,
        rows: usize,
        space: &mut Workspace<L>,
    ) -> L::Mask {
        vectorized!(L, {
            let (size, terms, centred) = (self.size(), self.trend.terms(), &space.centred);
            space.normal.accumulate(
                size,
                rows,
                tile.stopped,
                #[inline(always)]
                |row, cells| self.write_row(centred, first + row, cells),
            );
            space.normal.factor(size, L::zero(), tile.stopped);
            for (place, noise) in space.digits.noises(size)[terms..].iter_mut().enumerate() {
                let member =
                    if terms + place + 1 == size { 0 } else { 1 + place % (self.series - 1) };
                *noise = tile.series(member).noise;
            }
            space.digits.check(&space.normal, terms..size, size - self.series, rows, tile.stopped)
        })
    }

    /// That of the last [`Self::fit`]. Overwrites `row`.
    #[inline(always)]
    fn residual<L: Lane>(
        &self,
        centred: &Centred<L>,
        digits: &Digits<L>,
        time: usize,
        row: &mut [L],
    ) -> L {
        self.write_row(centred, time, row);
        row[row.len() - 1] - dot(&row[..row.len() - 1], &digits.coefficients)
    }

    /// Gives the residuals' long-run variance times the rows, and the sound lanes.
    #[inline(always)]
    fn dynamic<L: Lane>(
        &self,
        tile: Tile<L>,
        rows: usize,
        lags: usize,
        space: &mut Workspace<L>,
    ) -> (L, L::Mask) {
        let first = self.ends().0;
        let sound = self.fit(tile, first, rows, space);
        let (row, mut sum) = (sized(&mut space.row, self.size()), L::zero());
        for (time, place) in (first..).zip(space.long_run.partial_sums(rows)) {
            sum += self.residual(&space.centred, &space.digits, time, row);
            *place = sum;
        }
        (space.long_run.sum(Window::Bartlett, lags, tile.stopped), sound)
    }

    /// The same for the two methods that correct the data of ordinary least squares.
    fn corrected<L: Lane>(
        &self,
        tile: Tile<L>,
        lags: usize,
        space: &mut Workspace<L>,
    ) -> (L, L::Mask) {
        vectorized!(L, {
            let (series, terms, size) = (self.series, self.trend.terms(), self.size());
            let (rows, last) = (tile.values.len() - 1, series - 1);
            let mut sound = self.fit(tile, 0, rows + 1, space);
            let Workspace { centred, normal, digits, covariances, .. } = space;
            let (shocks, row) =
                (sized(&mut space.shocks, rows * series), sized(&mut space.row, size));
            for (time, own) in (1..).zip(shocks.chunks_exact_mut(series)) {
                own[last] = self.residual(centred, digits, time, row);
            }
            for member in 1..series {
                // The steps are those of what the terms leave of a regressor.
                let restored = match terms {
                    2 => -normal.get(1, 1 + member) * normal.weight(1),
                    _ => centred.lines[member].drift,
                };
                for (time, own) in (1..).zip(shocks.chunks_exact_mut(series)) {
                    own[member - 1] = centred.steps(time..time + 1)[member] + restored;
                }
            }
            sound = sound & covariances.sum(shocks, series, lags, tile.stopped);
            let losses = sized(&mut space.losses, series * series);
            losses.fill(L::zero());
            let (of_regressors, of_y) = losses.split_at_mut(last * series);
            covariances.long_run.regress(last, of_y);
            if self.method == Method::Canonical {
                for (regressor, own) in of_regressors.chunks_exact_mut(series).enumerate() {
                    for (shock, loss) in own.iter_mut().enumerate() {
                        *loss = covariances.one_sided(shock, regressor);
                    }
                    covariances.plain.solve(own);
                    for (loss, &share) in of_y.iter_mut().zip(&*own) {
                        *loss = share.mul_add(digits.coefficients[terms + regressor], *loss);
                    }
                }
            }
            let first_changed = if self.method == Method::Canonical { 0 } else { last };
            normal.accumulate(
                size,
                rows,
                tile.stopped,
                #[inline(always)]
                |row, cells| {
                    self.write_row(centred, row + 1, cells);
                    for column in first_changed..series {
                        for (&loss, &shock) in
                            losses[column * series..][..series].iter().zip(&shocks[row * series..])
                        {
                            cells[terms + column] = loss.neg_mul_add(shock, cells[terms + column]);
                        }
                    }
                },
            );
            for regressor in 0..first_changed {
                let mut bias = covariances.one_sided(last, regressor);
                for (other, &loss) in losses[last * series..][..last].iter().enumerate() {
                    bias = loss.neg_mul_add(covariances.one_sided(other, regressor), bias);
                }
                normal.set(
                    terms + regressor,
                    size - 1,
                    normal.get(terms + regressor, size - 1) - bias,
                );
            }
            normal.factor(size, L::zero(), tile.stopped);
            sound = sound & digits.check(normal, terms..size - 1, terms, rows, tile.stopped);
            normal.regress(size - 1, &mut digits.coefficients);
            (covariances.long_run.ssr(), sound)
        })
    }

    /// Sets the lists, and gives the first slope's t ratio and the intercept.
    #[inline(always)]
    fn write<L: Lane>(
        &self,
        tile: Tile<L>,
        variance: L,
        space: &mut Workspace<L>,
        out: &mut Output<L>,
    ) -> [L; 2] {
        let (terms, size, centred) = (self.trend.terms(), self.size(), &space.centred);
        let (deterministic, rest) = space.digits.coefficients[..size - 1].split_at(terms);
        let (of_steps, slopes) = rest.split_at(rest.len() + 1 - self.series);
        let relation = sized(&mut space.relation, self.series + 1);
        relation[..2].fill(L::zero());
        relation[..terms].copy_from_slice(deterministic);
        relation[2..].copy_from_slice(slopes);
        let [mut intercept, slope] = centred.restored(tile, [relation[0], relation[1]], slopes);
        for (place, &coefficient) in of_steps.iter().enumerate() {
            intercept =
                coefficient.neg_mul_add(centred.lines[1 + place % slopes.len()].drift, intercept);
        }
        if terms == 2 {
            out.set(TREND_SLOPES, 0, slope / tile.scale);
        }
        let (unit, mut ratio) = (sized(&mut space.row, size - 1), L::zero());
        for (place, &slope) in slopes.iter().enumerate().rev() {
            let units = tile.series(place + 1).scale / tile.scale;
            unit.fill(L::zero());
            unit[size - self.series + place] = L::splat(1.0);
            out.set(SLOPES, place, slope * units);
            let error = space.normal.inverse_form(unit).sqrt() * variance.sqrt();
            out.set(ERRORS, place, error * units);
            // A figure that no float can hold in the data's units makes this NaN, and so flags it.
            ratio = ratio * 0.0 + (slope * units) / (error * units);
        }
        for term in 0..if out.wants(TERM_ERRORS) { terms } else { 0 } {
            self.write_gradient(tile, centred, term == 1, unit);
            let error = space.normal.inverse_form(unit).sqrt() * variance.sqrt();
            out.set(TERM_ERRORS, term, error / tile.scale);
        }
        [ratio, intercept / tile.scale]
    }

    /// How the intercept, or else the trend, moves with each of the last regression's coefficients.
    #[inline(always)]
    fn write_gradient<L: Lane>(
        &self,
        tile: Tile<L>,
        centred: &Centred<L>,
        of_trend: bool,
        into: &mut [L],
    ) {
        let (terms, rest) = into.split_at_mut(self.trend.terms());
        let (steps, levels) = rest.split_at_mut(rest.len() + 1 - self.series);
        let own = if of_trend {
            [L::zero(), L::splat(1.0)]
        } else {
            [L::splat(1.0), centred.time(0) - 1.0]
        };
        terms.copy_from_slice(&own[..terms.len()]);
        for (place, cell) in steps.iter_mut().enumerate() {
            *cell = -centred.lines[1 + place % levels.len()].drift * own[0];
        }
        for (member, cell) in (1..).zip(levels) {
            let slope = centred.lost(tile, member, true);
            *cell = if of_trend { -slope } else { slope - centred.lost(tile, member, false) };
        }
    }

    /// The coefficient of y's step on the last gap from the relation, beside a constant and one lag
    /// of all the steps.
    fn adjustment<L: Lane>(
        &self,
        tile: Tile<L>,
        space: &mut Workspace<L>,
        out: &mut Output<L>,
    ) -> L {
        vectorized!(L, {
            let (series, centred, relation) = (self.series, &space.centred, &space.relation);
            space.normal.accumulate(
                series + 3,
                tile.values.len() - 2,
                tile.stopped,
                #[inline(always)]
                |row, cells| {
                    let (levels, steps) =
                        (centred.levels(row + 1), centred.steps(row + 1..row + 3));
                    let mut gap =
                        levels[0] - relation[1].mul_add(centred.time(row + 1), relation[0]);
                    for member in 1..series {
                        gap = relation[1 + member].neg_mul_add(levels[member], gap);
                    }
                    cells[1..=series].copy_from_slice(&steps[..series]);
                    (cells[0], cells[series + 1], cells[series + 2]) =
                        (L::splat(1.0), gap, steps[series]);
                },
            );
            let kept = space.normal.factor(series + 3, L::zero(), tile.stopped);
            let coefficients = sized(&mut space.row, series + 2);
            let sound = space.normal.regress_checked(series + 1, coefficients);
            out.confirm(kept & sound & space.normal.regress_checked(series + 2, coefficients));
            coefficients[series + 1].or_nan(sound)
        })
    }
}

impl Kernel for LongRunRelation {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        let figures = ["intercept", "adjustment"].map(Field::number);
        let lists = ["slopes", "errors", "trend_slopes", "term_errors"]
            .map(|name| Field::number(name).list());
        Description {
            inputs: self.series,
            fields: figures.into_iter().chain(lists).collect(),
            depends_on_level: self.trend == Trend::None,
            ..Description::with_law(Tail::Both, TwoSidedNormal)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        length as f64 * (self.size().pow(2) as f64 / 32.0).max(1.0)
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, space: &mut Workspace<L>, out: &mut Output<L>) {
        let (length, (first, lost)) = (tile.values.len(), self.ends());
        let lags = match self.bandwidth {
            Bandwidth::Fixed(lags) => lags,
            Bandwidth::Schwert(factor) => schwert(factor, length) as usize,
            _ => 0,
        };
        let rows = length.saturating_sub(first + lost);
        if rows < self.size() || rows <= lags || length < self.series + 5 {
            return out.too_short();
        }
        let varied = space.centred.prepare(tile, self.series, 0, (self.trend, self.trend));
        let (sum, sound) = match self.method {
            Method::Dynamic { .. } => self.dynamic(tile, rows, lags, space),
            _ => self.corrected(tile, lags, space),
        };
        out.require(varied & sound);
        let [ratio, intercept] = self.write(tile, sum / L::count(rows), space, out);
        let adjustment =
            if self.brief { L::splat(f64::NAN) } else { self.adjustment(tile, space, out) };
        out.report(lags, rows, [ratio, intercept, adjustment]);
    }
}
