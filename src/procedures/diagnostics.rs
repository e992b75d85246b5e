//! The ADF regression in full, with tests of its residuals for serial correlation
//! (Breusch–Godfrey), non-normality (Jarque–Bera), ARCH (Engle) and heteroskedasticity (White).

use crate::distributions::classical::chi_squared_tail;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::Normal;
use crate::memory::sized;
use crate::options::{Checked, MOST_LAGS, Options};
use crate::regress::{Fit, LagChoice, Regression, SerialCorrelation};
use crate::simd::Lane;

/// A coefficient and a t ratio for each deterministic term, the level and each lag.
const TERMS: List = List(0);

#[derive(Debug)]
pub struct Diagnostics {
    pub trend: Trend,
    pub lags: LagChoice,
    pub order: usize,
}

#[derive(Default)]
pub struct Workspace<L> {
    regression: Regression<L>,
    serial: SerialCorrelation<L>,
    normal: Normal<L>,
    scratch: Vec<L>,
}

impl Diagnostics {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            trend: options.get("trend")?.trend()?,
            lags: LagChoice::read(options)?,
            order: options.get("order")?.whole(1, MOST_LAGS)?,
        })
    }
}

impl Kernel for Diagnostics {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::number("sigma"),
                Field::number("breusch_godfrey"),
                Field::number("breusch_godfrey_pvalue"),
                Field::number("min_lm_pvalue"),
                Field::number("jarque_bera"),
                Field::number("jarque_bera_pvalue"),
                Field::number("arch"),
                Field::number("arch_pvalue"),
                Field::number("white"),
                Field::number("white_pvalue"),
                Field::number("terms").list(),
            ],
            depends_on_level: true,
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Workspace<L>, out: &mut Output<L>) {
        let Workspace { regression, serial, normal, scratch } = workspace;
        for (lags, lanes) in regression.choose_lags(tile, self.trend, &self.lags, 0, out) {
            out.focus(lanes);
            let fit = regression.fit(tile, lags);
            out.require(fit.sound);
            if out.wants(TERMS) {
                self.write_coefficients(regression, tile, &fit, scratch, out);
            }
            let lm = serial.test(regression, tile, &fit, self.order);
            out.confirm(lm.sound);
            let residuals = serial.residuals(&fit);
            let normality = jarque_bera(residuals);
            let arch_rows = fit.rows.saturating_sub(self.order);
            let [arch, arch_pvalue] = variance_test(
                (self.order, arch_rows),
                tile,
                normal,
                out,
                #[inline(always)]
                |number, row| {
                    for (cell, residual) in row.iter_mut().zip(&residuals[number..]) {
                        *cell = residual.square();
                    }
                },
            );
            let [white, white_pvalue] =
                self.white(regression, tile, residuals, normal, scratch, out);
            out.report(
                lags,
                fit.rows,
                [
                    fit.coefficient / fit.stderr(),
                    (fit.ssr / L::count(fit.freedom)).sqrt() / tile.scale,
                    lm.statistic,
                    lm.pvalue,
                    lm.least_pvalue,
                    normality,
                    normality.map(|statistic| chi_squared_tail(statistic, 2.0)),
                    arch,
                    arch_pvalue,
                    white,
                    white_pvalue,
                ],
            );
        }
    }
}

impl Diagnostics {
    /// Each coefficient in the data's own units, with a trend that counts the rows from 1, is a
    /// linear function of those that were fitted to the shifted series.
    #[inline(always)]
    fn write_coefficients<L: Lane>(
        &self,
        regression: &Regression<L>,
        tile: Tile<L>,
        fit: &Fit<L>,
        scratch: &mut Vec<L>,
        out: &mut Output<L>,
    ) {
        let (terms, fitted, (line, centre)) =
            (self.trend.terms(), regression.coefficients(), regression.line());
        let level = terms + fit.lags;
        // The fitted trend, and the line that was taken from the level, where the new trend is 0.
        let origin = L::splat(fit.lags as f64 - 1.0 - centre);
        let line_at_origin = line.at(fit.lags) - line.slope;
        let powers = [
            [L::splat(1.0), origin, origin.square()],
            [L::zero(), L::splat(1.0), origin * 2.0],
            [L::zero(), L::zero(), L::splat(1.0)],
        ];
        let columns = (0..terms).chain([level]).chain(terms..level);
        for (place, column) in columns.enumerate() {
            let weights = sized(scratch, level + 1);
            weights.fill(L::zero());
            weights[column] = L::splat(1.0);
            let mut coefficient = L::zero();
            if column < terms {
                weights[..terms].copy_from_slice(&powers[column][..terms]);
                weights[level] = [-line_at_origin, -line.slope, L::zero()][column];
                if column == 0 {
                    weights[terms..level].fill(-line.drift);
                    coefficient = line.drift;
                }
            }
            for (&weight, &fitted) in weights.iter().zip(fitted) {
                coefficient = weight.mul_add(fitted, coefficient);
            }
            let variance =
                regression.factor().inverse_form(weights) * fit.ssr / L::count(fit.freedom);
            out.set(
                TERMS,
                2 * place,
                if column < terms { coefficient / tile.scale } else { coefficient },
            );
            out.set(TERMS, 2 * place + 1, coefficient / variance.sqrt());
        }
    }

    /// On the regressors and their squares, without cross terms.
    #[inline(always)]
    fn white<L: Lane>(
        &self,
        regression: &Regression<L>,
        tile: Tile<L>,
        residuals: &[L],
        normal: &mut Normal<L>,
        scratch: &mut Vec<L>,
        out: &mut Output<L>,
    ) -> [L; 2] {
        let (terms, size) = (self.trend.terms(), regression.factor().size());
        let (lags, trends) = (size - terms - 2, terms.saturating_sub(1));
        let fitted_row = sized(scratch, size);
        // The trend's square is not entered twice.
        let time_columns = if trends == 0 { 0 } else { trends + 1 };
        variance_test(
            (time_columns + 2 * (lags + 1), residuals.len()),
            tile,
            normal,
            out,
            #[inline(always)]
            |number, row| {
                regression.row(tile.values, number, fitted_row);
                // A square is indifferent to a shift, but not to the loss of a line.
                fitted_row[size - 2] = tile.values[number + lags] - tile.values[lags];
                if trends > 0 {
                    row[..trends].copy_from_slice(&fitted_row[1..terms]);
                    let square = L::count(number + 1).square();
                    row[trends] = if trends == 1 { square } else { square.square() };
                }
                for (pair, &value) in
                    row[time_columns..].chunks_exact_mut(2).zip(&fitted_row[terms..size - 1])
                {
                    (pair[0], pair[1]) = (value, value.square());
                }
                row[row.len() - 1] = residuals[number].square();
            },
        )
    }
}

#[inline(always)]
fn jarque_bera<L: Lane>(residuals: &[L]) -> L {
    let count = L::count(residuals.len());
    let mut mean = L::zero();
    for &residual in residuals {
        mean += residual;
    }
    mean = mean / count;
    let (mut second, mut third, mut fourth) = (L::zero(), L::zero(), L::zero());
    for &residual in residuals {
        let square = (residual - mean).square();
        second += square;
        third = square.mul_add(residual - mean, third);
        fourth = square.mul_add(square, fourth);
    }
    let skewness_squared = count * (third / second).square() / second;
    let excess_kurtosis = count * fourth / second.square() - 3.0;
    count * (skewness_squared / 6.0 + excess_kurtosis.square() / 24.0)
}

/// n R² and its p-value, for a regression on a constant and what `fill` writes before the response.
/// Collinear regressors are left out, and NaN means that there is nothing to test with.
#[inline(always)]
fn variance_test<L: Lane>(
    (regressors, rows): (usize, usize),
    tile: Tile<L>,
    normal: &mut Normal<L>,
    out: &mut Output<L>,
    mut fill: impl FnMut(usize, &mut [L]),
) -> [L; 2] {
    let size = regressors + 2;
    if rows < size {
        return [L::splat(f64::NAN); 2];
    }
    normal.accumulate(
        size,
        rows,
        tile.stopped,
        #[inline(always)]
        |number, row| {
            row[0] = L::splat(1.0);
            fill(number, &mut row[1..]);
        },
    );
    let uncentred = normal.ssr();
    let full_rank = normal.factor(size, L::zero(), tile.stopped);
    let (mut explained, mut freedom) = (L::zero(), L::zero());
    for column in 1..=regressors {
        explained += normal.explained_by(column);
        freedom += L::select(normal.kept(column), L::splat(1.0), L::zero());
    }
    let total = explained + normal.ssr();
    let varies = (total * L::CANCELLATION).gt(uncentred);
    out.confirm(full_rank & varies);
    let statistic = (L::count(rows) * explained / total).or_nan(varies & freedom.gt(L::zero()));
    [statistic, statistic.map_with(freedom, chi_squared_tail)]
}
