//! Lopez's (1993) test: the t ratio for a slope of one on the value k periods back, with the
//! residuals' Bartlett long-run variance.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Kernel, Output, Tile};
use crate::linalg::{Normal, sized};
use crate::panel::unit_scale;
use crate::regress::{Line, LongRun, Window, write_trend};
use crate::simd::{Lane, Mask};

#[derive(Debug)]
pub struct Lopez {
    horizon: usize,
    trend: Trend,
    lags: usize,
    /// Further regressors, each with a value for every value of the series.
    exog: Vec<Vec<f64>>,
}

impl Lopez {
    pub fn new(horizon: usize, trend: Trend, lags: usize, mut exog: Vec<Vec<f64>>) -> Self {
        for column in &mut exog {
            let scale = unit_scale(column);
            let origin = if trend == Trend::None { None } else { column.last().copied() };
            column
                .iter_mut()
                .for_each(|value| *value = *value * scale - origin.unwrap_or(0.0) * scale);
        }
        Self { horizon, trend, lags, exog }
    }

    /// The statistic's limit over Dickey and Fuller's.
    fn factor(&self) -> f64 {
        let (k, width) = (self.horizon as f64, (self.lags + 1) as f64);
        // Σ (1 - i / width) (k - i) for i from 1 to m.
        let m = self.lags.min(self.horizon - 1) as f64;
        let linear = m * (m + 1.0) / 2.0;
        let sum = m * k - linear * (1.0 + k / width) + linear * (2.0 * m + 1.0) / (3.0 * width);
        k / (k + 2.0 * sum).sqrt()
    }

    /// The deterministic terms, the further regressors, the lagged level and the change since then.
    #[inline(always)]
    fn write_row<L: Lane>(&self, values: &[L], line: &Line<L>, number: usize, row: &mut [L]) {
        let (terms, later) = (self.trend.terms(), number + self.horizon);
        let time = L::count(number) - (values.len() - self.horizon - 1) as f64 / 2.0;
        write_trend(time, &mut row[..terms]);
        for (cell, column) in row[terms..].iter_mut().zip(&self.exog) {
            *cell = L::splat(column[later]);
        }
        let level = terms + self.exog.len();
        row[level] = values[number] - line.at(number);
        row[level + 1] = (values[later] - values[number]) - line.drift * L::count(self.horizon);
    }
}

impl Kernel for Lopez {
    type Workspace<L: Lane> = (Normal<L>, LongRun<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            fields: &["coefficient", "factor"],
            depends_on_level: self.trend == Trend::None,
            // With regressors of its own, a length can stand for no other.
            reach: self.exog.first().map_or(self.horizon.max(self.lags), Vec::len),
            ..Description::with_law(
                Tail::Left,
                DickeyFuller::scaled_limit(self.trend, self.factor()),
            )
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (normal, long_run, scratch) = workspace;
        let (values, level) = (tile.values, self.trend.terms() + self.exog.len());
        let (rows, size) = (values.len().saturating_sub(self.horizon), level + 2);
        if rows < size
            || rows <= self.lags
            || self.exog.iter().any(|column| column.len() != values.len())
        {
            return out.too_short();
        }
        let line = Line::through(values, 0, rows - 1, self.trend);
        normal.accumulate(
            size,
            rows,
            tile.stopped,
            #[inline(always)]
            |number, row| self.write_row(values, &line, number, row),
        );
        // A regressor that adds nothing, such as a dummy for a date outside the sample, is left out.
        let mut settled = L::Mask::splat(true);
        let empty = |column: usize| !normal.get(column, column).gt(L::zero());
        let (row, coefficients) = sized(scratch, 2 * size).split_at_mut(size);
        for column in 0..level {
            row[column] = L::select(empty(column), L::splat(1.0), L::zero());
        }
        normal.factor(level, tile.floor(rows), tile.stopped);
        for column in 0..level {
            settled = settled & (normal.kept(column) | row[column].gt(L::zero()));
        }
        out.confirm(settled);
        out.require(
            normal.regress_checked(level, row) & normal.regress_checked(level + 1, coefficients),
        );
        let mut sum = L::zero();
        for (number, place) in long_run.partial_sums(rows).iter_mut().enumerate() {
            self.write_row(values, &line, number, row);
            let mut residual = row[level + 1];
            for (&coefficient, &value) in coefficients[..=level].iter().zip(&*row) {
                residual = coefficient.neg_mul_add(value, residual);
            }
            sum += residual;
            *place = sum;
        }
        let variance = long_run.sum(Window::Bartlett, self.lags, tile.stopped) / L::count(rows);
        let statistic = coefficients[level] * (normal.get(level, level) / variance).sqrt();
        out.report(self.lags, rows, [statistic, coefficients[level], L::splat(self.factor())]);
    }
}
