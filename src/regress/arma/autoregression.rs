//! The exact likelihood of a stationary autoregression that is known up to a multiple of one
//! column, which is integrated out, and perhaps of another, which is estimated.
//!
//! Its sum of squares is a quadratic form in the polynomial (Box and Jenkins 1970, appendix A7.5).
//! Newton's method moves the partial autocorrelations, for which stationarity is a box.

use crate::linalg::dot;
use crate::memory::sized;
use crate::simd::{Lane, Mask, vectorized};

/// The columns.
pub(super) const DATA: usize = 0;
pub(super) const START: usize = 1;
pub(super) const MEAN: usize = 2;

const MOST_STEPS: usize = 100;
const MOST_HALVINGS: usize = 30;
/// For each value: a step that promises to gain less is the last, and a loss below `SLACK` may be
/// rounding.
const LAST_GAIN: f64 = 1e-13;
const SLACK: f64 = 1e-10;

/// Sets cell (i, j) of a symmetric matrix to the mean of Σ `a[t + i] * b[t + j]` and its mirror
/// image, over all `t` that leave as many values out at the end as at the start.
pub(super) fn cross_products<L: Lane>(
    a: &[L],
    b: &[L],
    width: usize,
    cells: &mut [L],
    stopped: &dyn Fn() -> bool,
) {
    vectorized!(L, {
        for lag in 0..width {
            let count = a.len() - lag;
            if count > 10_000 && stopped() {
                return;
            }
            let mut sum = dot(&a[..count], &b[lag..]);
            sum += if lag == 0 || std::ptr::eq(a, b) { sum } else { dot(&b[..count], &a[lag..]) };
            for i in 0..width - lag {
                cells[i * width + i + lag] = sum * 0.5;
                cells[(i + lag) * width + i] = sum * 0.5;
                for time in [i, count - 1 - i] {
                    sum -= a[time].mul_add(b[time + lag], b[time] * a[time + lag]);
                }
            }
        }
    })
}

#[inline(always)]
pub(super) fn form<L: Lane>(cells: &[L], polynomial: &[L]) -> L {
    let mut total = L::zero();
    for (i, &coefficient) in polynomial.iter().enumerate() {
        total = coefficient.mul_add(row_times(cells, i, polynomial), total);
    }
    total
}

#[inline(always)]
fn row_times<L: Lane>(cells: &[L], row: usize, polynomial: &[L]) -> L {
    let mut total = L::zero();
    for (&cell, &coefficient) in cells[row * polynomial.len()..].iter().zip(polynomial) {
        total = cell.mul_add(coefficient, total);
    }
    total
}

#[derive(Clone, Copy)]
pub(super) struct Fitted<L> {
    pub deviance: L,
    pub ssr: L,
    /// The multiple of each column in the autoregression.
    pub shares: [L; 3],
    /// The sum of squares of the column that is integrated out.
    pub start_precision: L,
}

#[derive(Default)]
struct Likelihood<L> {
    /// Those of columns `a <= b` are at `[b][a]`.
    products: [[Vec<L>; 3]; 3],
    columns: usize,
    count: usize,
    width: usize,
    /// The polynomial of each order, a row for each.
    polynomials: Vec<L>,
    slopes: Vec<L>,
}

impl<L: Lane> Likelihood<L> {
    /// The fit without its deviance, whose gradient is written.
    fn at(&mut self, partials: &[L], gradient: &mut [L]) -> Fitted<L> {
        vectorized!(L, {
            let (width, one) = (self.width, L::splat(1.0));
            let rows = &mut self.polynomials[..width * width];
            rows[0] = one;
            for order in 1..width {
                let (earlier, own) = rows[(order - 1) * width..].split_at_mut(width);
                (own[0], own[order]) = (one, -partials[order - 1]);
                for i in 1..order {
                    own[i] = partials[order - 1].neg_mul_add(earlier[order - i], earlier[i]);
                }
            }
            let polynomial = &rows[(width - 1) * width..];
            let mut forms = [[L::zero(); 3]; 3];
            for b in 0..self.columns {
                for a in 0..=b {
                    forms[b][a] = form(&self.products[b][a], polynomial);
                }
            }
            let (start_precision, mut shares) = (forms[START][START], [one, one, L::zero()]);
            let start_weight = start_precision.recip();
            if self.columns > MEAN {
                let overlap = forms[MEAN][START] * start_weight;
                shares[MEAN] = (overlap * forms[START][DATA] - forms[MEAN][DATA])
                    / (forms[MEAN][MEAN] - overlap * forms[MEAN][START]);
            }
            shares[START] =
                -(forms[START][DATA] + shares[MEAN] * forms[MEAN][START]) * start_weight;
            let ssr = forms[DATA][DATA]
                + shares[START].mul_add(forms[START][DATA], shares[MEAN] * forms[MEAN][DATA]);

            let (slopes, weight) = (&mut self.slopes[..width], L::count(self.count) / ssr);
            slopes.fill(L::zero());
            for b in 0..self.columns {
                for a in 0..=b {
                    let mut factor =
                        shares[a] * shares[b] * weight * if a == b { 2.0 } else { 4.0 };
                    if (a, b) == (START, START) {
                        factor += start_weight * 2.0;
                    }
                    for i in 1..width {
                        slopes[i] += factor * row_times(&self.products[b][a], i, polynomial);
                    }
                }
            }
            // Back through the recursion, from the polynomial to the partial autocorrelations.
            for order in (1..width).rev() {
                let (partial, earlier) = (partials[order - 1], &rows[(order - 1) * width..]);
                let mut slope = partial * (2 * order) as f64 / partial.neg_mul_add(partial, one);
                for i in 1..=order {
                    slope = slopes[i].neg_mul_add(earlier[order - i], slope);
                }
                gradient[order - 1] = slope;
                for i in 1..=order / 2 {
                    let (near, far) = (slopes[i], slopes[order - i]);
                    slopes[i] = partial.neg_mul_add(far, near);
                    slopes[order - i] = partial.neg_mul_add(near, far);
                }
            }
            Fitted { deviance: L::zero(), ssr, shares, start_precision }
        })
    }

    /// With the deviance, for which `unit` is a sum of squares in the data's units.
    #[inline(always)]
    fn in_full(&mut self, partials: &[L], unit: L, gradient: &mut [L]) -> Fitted<L> {
        let fit = self.at(partials, gradient);
        let (mut determinant, mut unexplained) = (fit.start_precision, L::splat(1.0));
        for &partial in partials.iter().rev() {
            unexplained = unexplained * partial.neg_mul_add(partial, L::splat(1.0));
            determinant = determinant / unexplained;
        }
        let deviance = (fit.ssr / unit).map(f64::ln) * self.count as f64 + determinant.map(f64::ln);
        Fitted { deviance, ..fit }
    }
}

#[derive(Default)]
pub(super) struct Autoregression<L> {
    likelihood: Likelihood<L>,
    vectors: [Vec<L>; 5],
    curvature: Vec<L>,
}

impl<L: Lane> Autoregression<L> {
    /// That of the last fit.
    #[inline(always)]
    pub fn polynomial(&self) -> &[L] {
        let width = self.likelihood.width;
        &self.likelihood.polynomials[(width - 1) * width..][..width]
    }

    /// The best fit, and the lanes in which it came to rest inside the box.
    pub fn fit(
        &mut self,
        columns: &[&[L]],
        order: usize,
        unit: L,
        stopped: &dyn Fn() -> bool,
    ) -> (Fitted<L>, L::Mask) {
        vectorized!(L, {
            let (likelihood, width, count) =
                (&mut self.likelihood, order + 1, columns[0].len() - 1);
            (likelihood.columns, likelihood.count, likelihood.width) =
                (columns.len(), count, width);
            sized(&mut likelihood.polynomials, width * width);
            sized(&mut likelihood.slopes, width);
            for b in 0..columns.len() {
                for a in 0..=b {
                    let cells = sized(&mut likelihood.products[b][a], width * width);
                    cross_products(columns[a], columns[b], width, cells, stopped);
                }
            }
            let [partials, gradient, step, trial, moved] =
                self.vectors.each_mut().map(|vector| sized(vector, order));
            let curvature = sized(&mut self.curvature, order * order);
            // Any nearer to the edge, the start's sum of squares would be mostly rounding.
            let (one, count) = (L::splat(1.0), count as f64);
            let margin = L::splat(0.1 * count / L::REDUCTION);
            partials.fill(L::zero());
            let mut deviance = likelihood.in_full(partials, unit, gradient).deviance;
            let (mut open, mut settled) = (L::Mask::splat(true), L::Mask::splat(false));
            for _ in 0..MOST_STEPS {
                for i in 0..order {
                    let nudge = (one - partials[i].abs()) * 1e-5;
                    trial.copy_from_slice(partials);
                    trial[i] += nudge;
                    likelihood.at(trial, moved);
                    // That of exp(deviance / count), which is nearly a parabola.
                    for j in i..order {
                        curvature[i * order + j] =
                            (moved[j] - gradient[j]) / nudge + gradient[i] * gradient[j] / count;
                    }
                }
                descend(curvature, gradient, step);
                let (mut waiting, mut share) = (open, 1.0);
                open = L::Mask::splat(false);
                for _ in 0..MOST_HALVINGS {
                    let mut gain = L::zero();
                    for i in 0..order {
                        let (old, new) =
                            (partials[i], step[i].mul_add(L::splat(share), partials[i]));
                        let highest = one - ((one - old) * 0.05).max(margin);
                        let lowest = ((one + old) * 0.05).max(margin) - one;
                        trial[i] = L::select(new.gt(highest), highest, new.max(lowest));
                        gain += (gradient[i] * (trial[i] - old)).abs();
                    }
                    let reached = likelihood.in_full(trial, unit, moved).deviance;
                    let taken = waiting & (deviance + SLACK * count).gt(reached);
                    for i in 0..order {
                        partials[i] = L::select(taken, trial[i], partials[i]);
                        gradient[i] = L::select(taken, moved[i], gradient[i]);
                    }
                    deviance = L::select(taken, reached, deviance);
                    let gains = gain.gt(L::splat(LAST_GAIN * count));
                    (open, settled) = (open | (taken & gains), settled | (taken & !gains));
                    (waiting, share) = (waiting & !taken & gains, share / 2.0);
                    if !waiting.any() {
                        break;
                    }
                }
                if !open.any() || (order > 4 && stopped()) {
                    break;
                }
            }
            for &partial in &*partials {
                settled = settled & (one - partial.abs()).gt(margin * 2.0);
            }
            (likelihood.in_full(partials, unit, gradient), settled)
        })
    }
}

/// Newton's step from the upper triangle of `curvature`. Pivots lose their sign, so that the step
/// goes downhill even where the surface is not convex.
#[inline(always)]
fn descend<L: Lane>(curvature: &mut [L], gradient: &[L], step: &mut [L]) {
    let size = step.len();
    step.copy_from_slice(gradient);
    for i in 0..size {
        let pivot = curvature[i * size + i].abs().max(L::splat(1e-12));
        for j in i + 1..size {
            let share = curvature[i * size + j] / pivot;
            for k in j..size {
                let above = curvature[i * size + k];
                curvature[j * size + k] -= share * above;
            }
            step[j] = share.neg_mul_add(step[i], step[j]);
        }
        curvature[i * size + i] = pivot;
    }
    for i in (0..size).rev() {
        let mut rest = -step[i];
        for j in i + 1..size {
            rest = curvature[i * size + j].neg_mul_add(step[j], rest);
        }
        step[i] = rest / curvature[i * size + i];
    }
}
