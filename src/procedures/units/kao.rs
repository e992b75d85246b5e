//! A unit's share of Kao's (1999) tests. Their regressions have one set of slopes for all units, so
//! there are two passes, between which those slopes are found. All sums are in the data's units.

use super::{read_regressors, triangle, triangle_fields};
use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::linalg::{dot, dot_of};
use crate::memory::{self, sized};
use crate::options::{Checked, MOST_BANDWIDTH, Options};
use crate::regress::system::MOST_SYSTEM_LAGS;
use crate::regress::{Columns, Count};
use crate::simd::{Lane, vectorized};

#[derive(Debug)]
pub struct KaoSettings {
    series: usize,
    lags: Count,
    bandwidth: Count,
}

impl KaoSettings {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self {
            series: 1 + read_regressors(options)?,
            lags: Count::read(options.get("lags")?, MOST_SYSTEM_LAGS)?,
            bandwidth: Count::read(options.get("bandwidth")?, MOST_BANDWIDTH)?,
        })
    }

    /// The lags and the bandwidth for a unit of `length`, unless it is too short for them.
    fn at(&self, length: usize) -> Option<(usize, usize)> {
        let (lags, bandwidth) = (self.lags.at(length), self.bandwidth.at(length));
        (length >= (2 * lags + 4).max(bandwidth + 2)).then_some((lags, bandwidth))
    }

    fn description(&self, inputs: usize, fields: Vec<Field>) -> Description {
        let reach = self.lags.reach().max(self.bandwidth.reach());
        Description {
            inputs,
            fields,
            depends_on_level: true,
            reach,
            ..Description::new(Tail::Left)
        }
    }
}

/// The series' cross-products about their means, without the first date, and the sums of each one's
/// regression on its own lag. The statistic is y's coefficient in that, less 1.
#[derive(Debug)]
pub struct KaoFirst(pub KaoSettings);

impl Kernel for KaoFirst {
    type Workspace<L: Lane> = (Columns<L>, Vec<L>);

    fn describe(&self) -> Description {
        let own =
            |member| ["levels", "cross"].map(|name| Field::number(format!("{name}_{member}")));
        let fields =
            (0..self.0.series).flat_map(own).chain(triangle_fields("within", self.0.series));
        self.0.description(self.0.series, fields.collect())
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((columns, figures), rows) = (workspace, tile.values.len() - 1);
        let Some((lags, _)) = self.0.at(rows + 1) else { return out.too_short() };
        let [levels, cross, _] = own_lag(tile.values);
        figures.clear();
        memory::push(figures, L::select(levels.gt(L::zero()), cross / levels, L::zero()));
        columns.start(rows, Trend::Constant);
        for member in 0..self.0.series {
            let series = tile.series(member);
            let ([levels, cross, _], unit) = (own_lag(series.values), series.scale.square());
            memory::append(figures, &[levels / unit, cross / unit]);
            columns.push_levels(series, 1, Trend::Constant);
        }
        columns.multiply(rows, tile.stopped);
        for (i, j) in triangle(self.0.series) {
            let of_means = columns.normal.get(0, i + 1) * columns.normal.get(0, j + 1);
            let within = columns.normal.get(i + 1, j + 1) - of_means / L::count(rows);
            memory::push(figures, within / tile.series(i).scale / tile.series(j).scale);
        }
        out.report(lags, rows - 1 - lags, figures.iter().copied());
    }
}

/// Of an entry of [`crate::feeds::Filtered`]: the pooled regression's residuals, and then each
/// variable's shocks. The lags must be a number. The statistic is the residuals' own ADF t ratio.
#[derive(Debug)]
pub struct KaoSecond(pub KaoSettings);

impl Kernel for KaoSecond {
    type Workspace<L: Lane> = (Columns<L>, Vec<L>, Vec<L>);

    fn describe(&self) -> Description {
        // The Dickey–Fuller sums; the cross-products of the lagged steps, the level and the step;
        // the level's sum of squares about those lags; and the shocks' two covariances.
        let fields = (["levels", "cross", "steps"].map(Field::number).into_iter())
            .chain(triangle_fields("adf", self.0.lags.reach() + 2))
            .chain([Field::number("adf_levels")])
            .chain(triangle_fields("plain", self.0.series))
            .chain(triangle_fields("long", self.0.series));
        self.0.description(1 + self.0.series, fields.collect())
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((columns, path, figures), length) = (workspace, tile.values.len());
        let (lags, bandwidth) = (self.0.lags.reach(), self.0.bandwidth.at(length + 1));
        if length < 2 * lags + 3 || bandwidth >= length {
            return out.too_short();
        }
        let (mean, unit) =
            (accumulate(tile.values, path)[length] / L::count(length), tile.scale.square());
        for (place, &value) in path.iter_mut().zip(tile.values) {
            *place = value - mean;
        }
        let (centred, rows) = (Tile { values: &path[..length], ..tile }, length - 1 - lags);
        let [levels, cross, steps] = own_lag(centred.values);
        figures.clear();
        memory::append(figures, &[L::zero(), levels / unit, cross / unit, steps / unit]);
        columns.start(rows, Trend::None);
        for first in 1..=lags {
            columns.push_steps(centred, first);
        }
        columns.push_levels(centred, lags, Trend::None);
        columns.push_steps(centred, lags + 1);
        columns.multiply(rows, tile.stopped);
        for (i, j) in triangle(lags + 2) {
            memory::push(figures, columns.normal.get(i, j) / unit);
        }
        out.require(columns.fit(rows, tile.stopped));
        let levels = columns.normal.get(lags, lags);
        let precision = levels * L::count(rows - lags - 1) / columns.normal.ssr();
        figures[0] = columns.coefficients()[lags] * precision.sqrt();
        memory::push(figures, levels / unit);
        for width in [1, bandwidth + 1] {
            columns.start(length + width - 1, Trend::None);
            for member in 1..=self.0.series {
                columns.push_moving_sums(accumulate(tile.series(member).values, path), L::zero());
            }
            columns.multiply(length + width - 1, tile.stopped);
            for (i, j) in triangle(self.0.series) {
                let own = columns.normal.get(i, j) / L::count(length * width);
                memory::push(figures, own / tile.series(i + 1).scale / tile.series(j + 1).scale);
            }
        }
        out.report(lags, length - 1, figures.iter().copied());
    }
}

/// The sums of the lagged level squared, of that level times the step, and of the step squared.
fn own_lag<L: Lane>(values: &[L]) -> [L; 3] {
    vectorized!(L, {
        let (steps, mut squares) = (values.len() - 1, L::zero());
        let cross = dot_of(
            steps,
            #[inline(always)]
            |time| {
                let step = values[time + 1] - values[time];
                squares = step.mul_add(step, squares);
                (values[time], step)
            },
        );
        [dot(&values[..steps], values), cross, squares]
    })
}

/// The partial sums, from zero.
#[inline(always)]
fn accumulate<'a, L: Lane>(values: &[L], into: &'a mut Vec<L>) -> &'a [L] {
    let sums = sized(into, values.len() + 1);
    sums[0] = L::zero();
    for (time, &value) in values.iter().enumerate() {
        sums[time + 1] = sums[time] + value;
    }
    sums
}
