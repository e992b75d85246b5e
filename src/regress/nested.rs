//! Choosing the lags of one regression among many, from one factor at the most lags.
//!
//! Each step down drops the last lag and gains the row that it had used up. The row joins the
//! factor by method C1 of Gill, Golub, Murray and Saunders (1974), so an order costs its square.

use super::lags::{SIGNIFICANT_T_SQUARED, least_penalised};
use super::{LagChoice, LagRule};
use crate::linalg::{Normal, time_to_ask};
use crate::memory::sized;
use crate::options::{Checked, MOST_LAGS, Options};
use crate::simd::{Lane, Mask};

impl LagChoice {
    /// As [`LagChoice::read`], with only the rules that can be applied at each break date.
    pub fn read_for_each_date(options: Options) -> Checked<Self> {
        let rules = ["aic", "bic", "hqic", "t-stat", "short", "long"].map(|word| (word, ()));
        options.get("lags")?.rule_or_count(&rules, MOST_LAGS, |_| ())?;
        Self::read(options)
    }
}

/// Where a regression's columns are: `late` terms that are zero on every row still to be gained,
/// `early` terms, the level, `lags` lags and the response.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub late: usize,
    pub early: usize,
    pub lags: usize,
    pub rows: usize,
}

#[derive(Clone, Copy)]
pub struct Chosen<L> {
    /// The level's t ratio squared, with its sign.
    pub signed_square: L,
    pub lags: L,
}

#[derive(Default)]
pub(super) struct Nested<L> {
    /// The unit upper triangle of the factor, by rows, without the late terms.
    upper: Vec<L>,
    /// One over each pivot.
    weights: Vec<L>,
    row: Vec<L>,
}

impl<L: Lane> Nested<L> {
    /// `earlier(lags, row)` writes the regressors, from the early terms on, of the first row that
    /// `lags` allow, and gives its response.
    #[inline(always)]
    pub fn choose(
        &mut self,
        factor: &Normal<L>,
        shape: Shape,
        rule: LagRule,
        stopped: &dyn Fn() -> bool,
        earlier: impl Fn(usize, &mut [L]) -> L,
    ) -> Chosen<L> {
        let Shape { late, early, lags: most, rows } = shape;
        let size = early + most + 2;
        let upper = sized(&mut self.upper, size * size);
        let (weights, row) = (sized(&mut self.weights, size), sized(&mut self.row, size));
        for (i, cells) in upper.chunks_exact_mut(size).enumerate() {
            weights[i] = factor.weight(late + i);
            for j in i + 1..size {
                cells[j] = factor.get(late + i, late + j) * weights[i];
            }
        }
        let by_criterion = by_criterion(factor, shape, rule, row);
        let (mut ssr, mut open) = (factor.ssr(), L::Mask::splat(true));
        let mut chosen = Chosen { signed_square: L::splat(f64::NAN), lags: L::zero() };
        for lags in (0..=most).rev() {
            let last = early + lags;
            let freedom = L::count(rows + (most - lags) - (late + last + 1));
            let explained = upper[last * size + size - 1].square() / weights[last];
            let settled = open
                & match by_criterion {
                    _ if lags == 0 => open,
                    Some(order) => order.gt(L::count(lags) - 0.5),
                    None => (explained * freedom).gt(ssr * SIGNIFICANT_T_SQUARED),
                };
            if settled.any() {
                let square = level_square(upper, weights, early, &mut row[..=last]) * freedom / ssr;
                chosen.signed_square = L::select(settled, square, chosen.signed_square);
                chosen.lags = L::select(settled, L::count(lags), chosen.lags);
                open = open & !settled;
            }
            if !open.any() || (time_to_ask(most - lags, size) && stopped()) {
                break;
            }
            let response = earlier(lags - 1, &mut row[..last]);
            ssr += explained + add_row(upper, weights, &mut row[..last], response);
        }
        chosen
    }
}

/// The order that the rule chooses on the common rows, unless it is the one that steps down.
#[inline(always)]
fn by_criterion<L: Lane>(
    factor: &Normal<L>,
    shape: Shape,
    rule: LagRule,
    scratch: &mut [L],
) -> Option<L> {
    let count = shape.rows as f64;
    let penalty = match rule {
        LagRule::TStat => return None,
        LagRule::Aic => 2.0,
        LagRule::Bic => count.ln(),
        LagRule::Hqic => 2.0 * count.ln().ln(),
        _ => return Some(L::count(shape.lags)),
    };
    let (ssr, mut unexplained) = (&mut scratch[..=shape.lags], factor.ssr());
    for lags in (0..=shape.lags).rev() {
        ssr[lags] = unexplained;
        unexplained += factor.explained_by(shape.late + shape.early + lags);
    }
    Some(least_penalised(ssr, penalty / count))
}

/// The level's coefficient squared, with its sign, over its variance for unit errors, in the
/// regression on as many columns as `inverse` has places.
#[inline(always)]
fn level_square<L: Lane>(upper: &[L], weights: &[L], level: usize, inverse: &mut [L]) -> L {
    let (size, mut coefficient, mut variance) = (weights.len(), L::zero(), L::zero());
    inverse.fill(L::zero());
    inverse[level] = L::splat(1.0);
    for i in level..inverse.len() {
        let (own, cells) = (inverse[i], &upper[i * size..][..size]);
        coefficient = own.mul_add(cells[size - 1], coefficient);
        variance = (own * weights[i]).mul_add(own, variance);
        let cells = &cells[..inverse.len()];
        for j in i + 1..inverse.len() {
            inverse[j] = own.neg_mul_add(cells[j], inverse[j]);
        }
    }
    coefficient * coefficient.abs() / variance
}

/// Gives what the row adds to the residual sum of squares.
#[inline(always)]
fn add_row<L: Lane>(upper: &mut [L], weights: &mut [L], row: &mut [L], mut response: L) -> L {
    let (size, mut inflation, mut shrink) = (weights.len(), L::splat(1.0), L::splat(1.0));
    for i in 0..row.len() {
        let (own, before) = (row[i], inflation);
        let share = own * weights[i];
        inflation = own.mul_add(share, inflation);
        shrink = inflation.recip();
        weights[i] = weights[i] * (before * shrink);
        let (gain, cells) = (share * shrink, &mut upper[i * size..][..size]);
        let regressors = &mut cells[..row.len()];
        for j in i + 1..row.len() {
            row[j] = own.neg_mul_add(regressors[j], row[j]);
            regressors[j] = gain.mul_add(row[j], regressors[j]);
        }
        response = own.neg_mul_add(cells[size - 1], response);
        cells[size - 1] = gain.mul_add(response, cells[size - 1]);
    }
    response.square() * shrink
}
