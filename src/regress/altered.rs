//! The ADF regression with further deterministic terms, or with another column for the level.
//!
//! The cross-products of the plain regression are kept, and each new column costs a dot product
//! with each of the others.

use super::gram::Gram;
use super::{Fit, LagChoice, LagRule, Regression};
use crate::distributions::Trend;
use crate::kernel::{Output, Tile};
use crate::linalg::{Normal, dot};
use crate::memory::sized;
use crate::options::{Checked, MOST_LAGS, Options};
use crate::simd::{Lane, vectorized};

/// Columns as long as the series. Value `t` of each helps to explain the step after time `t`.
#[derive(Clone, Copy)]
pub enum Alteration<'a, L> {
    Terms([&'a [L]; 2]),
    /// For a regression without deterministic terms.
    Level(&'a [L]),
}

/// Up to `lags` lags, on the rows from `start`.
#[derive(Clone, Copy)]
pub struct Sample {
    pub lags: usize,
    start: usize,
}

impl Sample {
    /// All the rows that `lags` allow.
    pub fn of(lags: usize) -> Self {
        Self { lags, start: lags }
    }
}

impl LagChoice {
    /// As [`LagChoice::read`], without the two rules that are made for the plain regression.
    pub fn read_for_altered(options: Options) -> Checked<Self> {
        let rules = ["aic", "bic", "hqic", "t-stat", "f-test", "short", "long"];
        options.get("lags")?.rule_or_count(&rules.map(|word| (word, ())), MOST_LAGS, |_| ())?;
        Self::read(options)
    }

    /// The largest regression to fit, if it leaves a degree of freedom after `terms` terms.
    pub fn largest(&self, length: usize, terms: usize) -> Option<Sample> {
        let fixed = self.fixed(length);
        let start = fixed.or_else(|| self.most(length, terms, 0))?;
        let room = length.checked_sub(start + terms + 3)?;
        (fixed.is_none() || room >= start).then_some(Sample { lags: start.min(room), start })
    }
}

#[derive(Default)]
pub struct AlteredRegression<L> {
    plain: Gram<L>,
    /// Only its cross-products and their shape are set, which is all that a lag search reads.
    altered: Regression<L>,
    factor: Normal<L>,
    coefficients: Vec<L>,
}

impl<L: Lane> AlteredRegression<L> {
    /// Needs a trend that is at most linear.
    #[inline(always)]
    pub fn prepare(&mut self, tile: Tile<L>, trend: Trend, sample: Sample) {
        self.plain.build(tile, trend, sample.lags, sample.start);
    }

    /// Alters the regression that was prepared.
    pub fn alter(&mut self, tile: Tile<L>, alteration: Alteration<L>) {
        vectorized!(L, {
            let (plain, gram) = (&self.plain, &mut self.altered.gram);
            let (terms, lags, rows) = (plain.terms, plain.lags, plain.start..tile.values.len() - 1);
            let (columns, added) = match &alteration {
                Alteration::Terms(columns) => (&columns[..], columns.len()),
                Alteration::Level(column) => (std::slice::from_ref(column), 0),
            };
            (gram.terms, gram.lags, gram.start) = (terms + added, lags, plain.start);
            gram.normal.copy_columns(&plain.normal, gram.terms + lags + 2, |column| {
                if column < terms + added { column.min(terms) } else { column - added }
            });
            for (number, column) in columns.iter().enumerate() {
                let (place, own) = (terms + number, &column[rows.clone()]);
                gram.normal.set_scale(place, L::zero());
                for (earlier, other) in columns[..=number].iter().enumerate() {
                    gram.normal.set(terms + earlier, place, dot(own, &other[rows.clone()]));
                }
                for lag in 0..=lags {
                    if own.len() > 10_000 && (tile.stopped)() {
                        return;
                    }
                    let product = dot(own, &plain.steps[rows.start - lag..]);
                    gram.normal.set(place, gram.column(lag), product);
                }
                if added == 0 {
                    continue;
                }
                let (mut by_power, mut by_level) = ([L::zero(); 2], L::zero());
                for (row, &value) in rows.clone().zip(own) {
                    by_power = [by_power[0] + value, value.mul_add(plain.time(row), by_power[1])];
                    by_level = value.mul_add(plain.level(tile.values, row), by_level);
                }
                for term in 0..terms {
                    gram.normal.set(term, place, by_power[term]);
                }
                gram.normal.set(place, gram.terms, by_level);
            }
        })
    }

    /// The order that a searching `rule` gives each lane of the altered regression.
    pub fn search(&mut self, tile: Tile<L>, rule: LagRule, out: &mut Output<L>) -> L {
        vectorized!(L, self.altered.compare_orders(tile, rule, out))
    }

    /// Fits the altered regression with all its lags.
    pub fn fit(&mut self, tile: Tile<L>) -> Fit<L> {
        vectorized!(L, {
            let gram = &self.altered.gram;
            let (terms, lags, rows) = (gram.terms, gram.lags, tile.values.len() - 1 - gram.start);
            let (level, response) = (terms + lags, terms + lags + 1);
            self.factor.copy_columns(&gram.normal, response + 1, |column| match column {
                _ if column == level => terms,
                _ => column + usize::from((terms..level).contains(&column)),
            });
            let coefficients = sized(&mut self.coefficients, response);
            let sound = self.factor.factor(terms, tile.floor(rows), tile.stopped)
                & self.factor.regress_checked(level, coefficients)
                & self.factor.regress_checked(response, coefficients);
            let (level_ssr, ssr) = (self.factor.get(level, level), self.factor.ssr());
            let (freedom, coefficient) = (rows - response, coefficients[level]);
            Fit { lags, rows, freedom, coefficient, level_ssr, ssr, sound }
        })
    }

    /// The residual sum of squares of the regression as it was prepared.
    #[inline(always)]
    pub fn plain_ssr(&mut self, tile: Tile<L>) -> L {
        self.factor.copy_all(&self.plain.normal);
        self.factor.factor(self.plain.terms, L::zero(), tile.stopped);
        self.factor.ssr()
    }
}
