//! Lopez's (1993) test: the t ratio for a slope of one on the value k periods back, with the
//! residuals' Bartlett long-run variance.

use crate::distributions::mackinnon::DickeyFuller;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::linalg::Normal;
use crate::memory::{self, sized};
use crate::options::{Checked, MOST_BANDWIDTH, MOST_HORIZON, Options};
use crate::regress::{Line, LongRun, Window, write_trend};
use crate::simd::{Lane, Mask};

const MOST_REGRESSORS: usize = 1_000;

#[derive(Debug)]
pub struct Lopez {
    horizon: usize,
    trend: Trend,
    lags: usize,
    /// The further regressors, which follow the series in each entry.
    regressors: usize,
}

impl Lopez {
    pub fn read(options: Options) -> Checked<Self> {
        let horizon = options.get("k")?.whole(1, MOST_HORIZON)?;
        let lags = options.get("lags")?.optional_whole(0, MOST_BANDWIDTH)?.unwrap_or(horizon - 1);
        let trend = options.get("trend")?.trend()?;
        Ok(Self {
            horizon,
            trend,
            lags,
            regressors: options.get("regressors")?.whole(0, MOST_REGRESSORS)?,
        })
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
}

/// Where the regression's rows come from.
#[derive(Clone, Copy)]
struct Design<'a, L> {
    values: &'a [L],
    /// The further regressors, each with the offset that it loses to keep its digits.
    regressors: &'a [(&'a [L], L)],
    line: Line<L>,
    terms: usize,
    horizon: usize,
}

impl<L: Lane> Design<'_, L> {
    /// The deterministic terms, the further regressors, the lagged level and the change since then.
    #[inline(always)]
    fn write_row(self, number: usize, row: &mut [L]) {
        let Self { values, regressors, line, terms, horizon } = self;
        let time = L::count(number) - (values.len() - horizon - 1) as f64 / 2.0;
        let (later, level) = (number + horizon, terms + regressors.len());
        write_trend(time, &mut row[..terms]);
        for (cell, &(column, offset)) in row[terms..].iter_mut().zip(regressors) {
            *cell = column[later] - offset;
        }
        row[level] = values[number] - line.at(number);
        row[level + 1] = (values[later] - values[number]) - line.drift * L::count(horizon);
    }
}

impl Kernel for Lopez {
    type Workspace<L: Lane> = (Normal<L>, LongRun<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            inputs: 1 + self.regressors,
            fields: vec![Field::number("coefficient"), Field::number("factor")],
            depends_on_level: self.trend == Trend::None,
            reach: self.horizon.max(self.lags),
            ..Description::with_law(
                Tail::Left,
                DickeyFuller::scaled_limit(self.trend, self.factor()),
            )
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (normal, long_run, scratch) = workspace;
        let (values, level) = (tile.values, self.trend.terms() + self.regressors);
        let (rows, size) = (values.len().saturating_sub(self.horizon), level + 2);
        if rows < size || rows <= self.lags {
            return out.too_short();
        }
        let (terms, zero) = (self.trend.terms(), L::zero());
        let columns = (1..=self.regressors).map(|input| tile.series(input).values);
        let offset = |column: &[L]| if terms == 0 { zero } else { column[values.len() - 1] };
        let regressors = &memory::collect(columns.map(|column| (column, offset(column))));
        let line = Line::through(values, 0, rows - 1, self.trend);
        let design = Design { values, regressors, line, terms, horizon: self.horizon };
        normal.accumulate(
            size,
            rows,
            tile.stopped,
            #[inline(always)]
            |number, row| design.write_row(number, row),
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
            design.write_row(number, row);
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
