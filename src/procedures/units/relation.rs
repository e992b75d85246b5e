//! A unit's own regression in the mean-group estimators and in the pooled mean group. The statistic
//! is its first long-run slope.

use super::read_regressors;
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::memory::{self, sized};
use crate::options::{Checked, Options};
use crate::regress::Columns;
use crate::regress::system::MOST_SYSTEM_LAGS;
use crate::simd::{Lane, vectorized};

const SLOPES: List = List(0);
const RESIDUALS: List = List(1);
const PARTIALLED: List = List(2);

/// Without lags, y on x. With them, the error-correction form of an ARDL model with so many of each.
#[derive(Debug)]
pub struct UnitRelation {
    trend: Trend,
    regressors: usize,
    lags: usize,
    /// Whether the entry's own series are followed by their means over the panel.
    with_means: bool,
    /// Whether a regression without lags holds the last, the present and the next step of x and of
    /// its means, which take out the bias that comes from x's response to y.
    with_steps: bool,
}

impl UnitRelation {
    /// The options `with_means` and `with_steps` may be left out.
    pub fn read(options: Options) -> Checked<Self> {
        let flag = |name| options.get(name).map_or(Ok(false), |own| own.flag());
        let lags = options.get("lags")?.whole(0, MOST_SYSTEM_LAGS)?;
        Ok(Self {
            trend: options.get("trend")?.trend_between(Trend::None, Trend::Linear)?,
            regressors: read_regressors(options)?,
            lags,
            with_means: flag("with_means")?,
            with_steps: flag("with_steps")? && lags == 0,
        })
    }

    fn inputs(&self) -> usize {
        (1 + self.regressors) * (1 + usize::from(self.with_means))
    }

    fn columns(&self) -> usize {
        let steps = 3 * self.stepping().count() + self.lags * (1 + self.regressors);
        self.trend.terms() + self.inputs() + steps
    }

    fn stepping(&self) -> impl Iterator<Item = usize> {
        (1..self.inputs()).filter(|member| self.with_steps && member % (1 + self.regressors) > 0)
    }

    fn rows(&self, length: usize) -> usize {
        length.saturating_sub(if self.with_steps { 3 } else { self.lags })
    }

    /// The last columns are x and y or, with lags, those a date earlier and y's step. Gives how many
    /// come before them.
    fn write<L: Lane>(&self, tile: Tile<L>, columns: &mut Columns<L>) -> usize {
        vectorized!(L, {
            let (lags, first) =
                (self.lags, if self.with_steps { 2 } else { self.lags.saturating_sub(1) });
            columns.start(self.rows(tile.values.len()), self.trend);
            for mean in 1 + self.regressors..self.inputs() {
                columns.push_levels(tile.series(mean), first, self.trend);
            }
            for member in self.stepping() {
                (1..=3).for_each(|end| columns.push_steps(tile.series(member), end));
            }
            for member in 0..=self.regressors {
                for end in 1..lags + usize::from(member > 0) {
                    columns.push_steps(tile.series(member), end);
                }
            }
            let others = columns.size();
            for member in (1..=self.regressors).chain([0]) {
                columns.push_levels(tile.series(member), first, self.trend);
            }
            if lags > 0 {
                columns.push_steps(tile, lags);
            }
            others
        })
    }

    /// Lists, date by date and in the data's units, what the `others` leave of the last columns.
    fn list_partialled<L: Lane>(
        &self,
        tile: Tile<L>,
        others: usize,
        columns: &Columns<L>,
        row: &mut Vec<L>,
        out: &mut Output<L>,
    ) {
        vectorized!(L, {
            let (size, normal) = (columns.size(), &columns.normal);
            // From the end, so that the list grows only once.
            for time in (0..columns.column(0).len()).rev() {
                if time % 1024 == 1023 && (tile.stopped)() {
                    break;
                }
                row.clear();
                memory::extend(row, (0..size).map(|place| columns.column(place)[time]));
                normal.inverse_form(&mut sized(row, size)[..others]);
                for place in (others..size).rev() {
                    let mut left = row[place];
                    for earlier in 0..others {
                        let share = normal.get(earlier, place) * normal.weight(earlier);
                        left = share.neg_mul_add(row[earlier], left);
                    }
                    let own = place - others;
                    let scale = tile.series(if own < self.regressors { own + 1 } else { 0 }).scale;
                    out.set(PARTIALLED, time * (size - others) + own, left / scale);
                }
            }
        });
    }
}

impl Kernel for UnitRelation {
    type Workspace<L: Lane> = (Columns<L>, Vec<L>);

    fn describe(&self) -> Description {
        let lists = ["slopes", "residuals", "partialled"].map(|name| Field::number(name).list());
        Description {
            inputs: self.inputs(),
            fields: [Field::number("adjustment")].into_iter().chain(lists).collect(),
            depends_on_level: self.trend == Trend::None,
            reach: self.lags,
            ..Description::new(Tail::Both)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        length as f64 * self.columns().pow(2).div_ceil(16) as f64
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((columns, buffer), rows) = (workspace, self.rows(tile.values.len()));
        if rows < self.columns() {
            return out.too_short();
        }
        let others = self.write(tile, columns);
        out.require(columns.fit(rows, tile.stopped));
        let coefficients = &columns.coefficients()[others..];
        let adjustment = coefficients.get(self.regressors).copied();
        let (divisor, mut slope) = (adjustment.map_or(L::splat(1.0), |own| -own), L::zero());
        for place in (0..self.regressors).rev() {
            slope = coefficients[place] / divisor * tile.series(place + 1).scale / tile.scale;
            out.set(SLOPES, place, slope);
        }
        if out.wants(RESIDUALS) {
            let residuals = columns.residuals(0..columns.size() - 1, buffer);
            for (time, &residual) in residuals.iter().enumerate().rev() {
                out.set(RESIDUALS, time, residual);
            }
        }
        if out.wants(PARTIALLED) {
            self.list_partialled(tile, others, columns, buffer, out);
        }
        out.report(self.lags, rows, [slope, adjustment.unwrap_or(L::splat(f64::NAN))]);
    }
}
