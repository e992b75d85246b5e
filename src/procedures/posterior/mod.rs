//! The posterior probabilities of the orders 0, 1 and 2, over a grid of ARMA(1, 1) errors.
//!
//! With Σ the covariance of the n changes x, a model's evidence is |Σ|^(-1/2) (x' Σ⁻¹ x)^(-n/2).
//! The statistic is the probability of order 0.
//!
//! The robust method mends spikes, and weighs the models a second time with the variances that the
//! likeliest one's residuals show. Spikes must go before a seasonal difference doubles them, so it
//! takes that difference itself: an entry's option is its period, negated to ask for one.

mod fit;
mod grid;
mod volatility;
mod weighted;

use std::ops::Mul;

use fit::{Likeliest, MOST_LAGS, misfit};
use grid::{Grid, MEMORY, PHI, THETA, Terms, prior_of_mean};
use volatility::Volatility;
use weighted::Reweighing;

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::Mending;
use crate::simd::{Lane, Mask};

const SHORTEST: usize = 8;
/// From this length on, a pass over a series is long enough to ask whether to stop.
const LONG: usize = 10_000;
/// Evidence that is e to this power of another's counts as none: subnormal numbers are slow.
const NEGLIGIBLE: f64 = -500.0;

#[derive(Debug)]
pub struct Posterior {
    /// Whether order 0 is around a line.
    pub trend: bool,
    pub robust: bool,
}

#[derive(Default)]
pub struct Workspace<L> {
    grid: Grid,
    series: Vec<L>,
    /// x' Σ⁻¹ x of each variant, and then its evidence.
    forms: Vec<L>,
    mending: Mending<L>,
    volatility: Volatility<L>,
    reweighing: Reweighing<L>,
}

impl Posterior {
    pub fn read(options: Options) -> Checked<Self> {
        let trend = options.get("trend")?.trend_between(Trend::Constant, Trend::Linear)?;
        Ok(Self { trend: trend == Trend::Linear, robust: options.get("robust")?.flag()? })
    }
}

impl Kernel for Posterior {
    type Workspace<L: Lane> = Workspace<L>;

    fn describe(&self) -> Description {
        let names = ["probability_1", "probability_2", "misfit", "misfit_pvalue"];
        Description { fields: names.map(Field::number).into(), ..Description::new(Tail::Right) }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Workspace<L>, out: &mut Output<L>) {
        let Workspace { grid, series, forms, mending, volatility, reweighing } = workspace;
        let period = usize::try_from(tile.option.unsigned_abs()).unwrap_or(usize::MAX);
        let lag = if self.robust && tile.option < 0 { period } else { 0 };
        let length = tile.values.len().saturating_sub(lag);
        if length < SHORTEST {
            return out.too_short();
        }
        let tile = if self.robust { mending.apply(tile, period, lag) } else { tile };
        let drift = mean_change(tile.values);
        let mut squares = L::zero();
        for pair in tile.values.windows(2) {
            squares += (pair[1] - pair[0] - drift).square();
        }
        // A straight line is of every order.
        let varies = squares.gt(tile.floor(length));
        out.require(varies);
        if !varies.any() {
            return;
        }
        grid.prepare(length, self.trend);
        let forms = sized(forms, grid.weights.len());
        let (mut models, mut place) = (grid.models.iter(), 0);
        for order in 0..3 {
            let (series, removed) = differences(tile.values, order, drift, series);
            let variants = prior_of_mean(order, self.trend).len();
            for (theta, _) in THETA {
                if length > LONG && (tile.stopped)() {
                    return;
                }
                let filtered = Filtered::new(series, theta);
                for (&(phi, _), model) in PHI.iter().zip(&mut models) {
                    let (squares, products) = filtered.with(phi);
                    let estimate = weighted(products, model.estimate);
                    let left = squares
                        - weighted(products, model.explained[0]).square()
                        - weighted(products, model.explained[1]).square()
                        - estimate.square() * model.precision;
                    let distance = (estimate + removed).square();
                    for _ in 0..variants {
                        forms[place] = distance.mul_add(L::splat(grid.penalties[place]), left);
                        place += 1;
                    }
                }
            }
        }
        weigh(forms, &grid.weights, length - 1);
        let (mut evidence, mut likeliest) = self.add_up(forms);
        let mut residuals = likeliest.residuals(tile, self.trend, series);
        if self.robust {
            let precisions = volatility.precisions(tile, &residuals[MOST_LAGS..]);
            if !reweighing.run(tile, self.trend, precisions, forms) {
                return;
            }
            (evidence, likeliest) = self.add_up(forms);
            residuals = likeliest.residuals(tile, self.trend, series);
            for (residual, precision) in residuals[MOST_LAGS..].iter_mut().zip(&precisions[2..]) {
                *residual = *residual * precision.sqrt();
            }
        }
        let ([zero, one, two], [misfit, pvalue]) = (evidence, misfit(residuals, tile.stopped));
        let total = zero + one + two;
        out.report(0, length, [zero / total, one / total, two / total, misfit, pvalue]);
    }
}

impl Posterior {
    /// Each order's evidence, and the model that has the most.
    #[inline(always)]
    fn add_up<L: Lane>(&self, mut evidence: &[L]) -> ([L; 3], Likeliest<L>) {
        let (mut sums, mut most) = ([L::zero(); 3], L::zero());
        let mut best = Likeliest { order: L::zero(), phi: L::zero(), theta: L::zero() };
        for order in 0..3 {
            let variants = prior_of_mean(order, self.trend).len();
            for (theta, _) in THETA {
                for (phi, _) in PHI {
                    let mut own = L::zero();
                    for &variant in &evidence[..variants] {
                        own += variant;
                    }
                    evidence = &evidence[variants..];
                    sums[order] += own;
                    let better = own.gt(most);
                    most = own.max(most);
                    best.order = L::select(better, L::count(order), best.order);
                    best.phi = L::select(better, L::splat(phi), best.phi);
                    best.theta = L::select(better, L::splat(theta), best.theta);
                }
            }
        }
        (sums, best)
    }
}

#[inline(always)]
fn mean_change<L: Lane>(values: &[L]) -> L {
    (values[values.len() - 1] - values[0]) / L::count(values.len() - 1)
}

/// The series that is ARMA under this order, and a guess at μ that was taken out of it so that a
/// steep trend costs no digits.
#[inline(always)]
fn differences<'a, L: Lane>(
    values: &[L],
    order: usize,
    drift: L,
    buffer: &'a mut Vec<L>,
) -> (&'a [L], L) {
    let series = sized(buffer, values.len());
    let first = values[1] - values[0];
    let (mut level, mut previous) = (L::zero(), first);
    series[0] = level;
    for (place, pair) in series[1..].iter_mut().zip(values.windows(2)) {
        let change = pair[1] - pair[0];
        level += change - drift;
        *place = match order {
            0 => level,
            1 => change - drift,
            _ => change - previous,
        };
        previous = change;
    }
    (&series[order.min(1)..], if order == 2 { first } else { drift })
}

/// Sums of z = series / (1 + θL), and of z a date earlier. Those of z - φLz follow for any φ.
struct Filtered<L> {
    /// Of z², z Lz and (Lz)².
    squares: [L; 3],
    products: Terms<L>,
    lagged: Terms<L>,
}

impl<L: Lane> Filtered<L> {
    #[inline(always)]
    fn new(series: &[L], theta: f64) -> Self {
        let (first, factor, rows) = (series[0], L::splat(-theta), L::count(series.len()));
        let (mut z, mut sum, mut sum_of_sums) = (first, first, first);
        let (mut squares, mut cross) = (first.square(), L::zero());
        let (mut power, mut fading, mut fading_lagged) = (1.0, L::zero(), L::zero());
        for (time, &value) in (1..).zip(&series[1..]) {
            let earlier = z;
            z = factor.mul_add(earlier, value);
            squares = z.mul_add(z, squares);
            cross = z.mul_add(earlier, cross);
            sum += z;
            sum_of_sums += sum;
            if time < MEMORY {
                fading = z.mul_add(L::splat(power), fading);
                fading_lagged = earlier.mul_add(L::splat(power), fading_lagged);
                power *= -theta;
            }
        }
        let timed = sum * rows - sum_of_sums;
        Self {
            squares: [squares, cross, squares - z.square()],
            products: [first, fading, sum, timed],
            lagged: [L::zero(), fading_lagged, sum - z, timed + sum - z * rows],
        }
    }

    /// The sum of squares of z - φLz, and its products with the grid's sequences.
    #[inline(always)]
    fn with(&self, phi: f64) -> (L, Terms<L>) {
        let mut products = self.products;
        for term in 1..4 {
            products[term] = self.lagged[term].neg_mul_add(L::splat(phi), products[term]);
        }
        (self.squares[0] - self.squares[1] * (2.0 * phi) + self.squares[2] * (phi * phi), products)
    }
}

#[inline(always)]
fn weighted<L: Lane>(products: Terms<L>, weights: Terms) -> L {
    let mut sum = products[0] * weights[0];
    for term in 1..4 {
        sum = products[term].mul_add(L::splat(weights[term]), sum);
    }
    sum
}

/// Turns quadratic forms into evidence, up to one factor. The power n/2 comes from repeated
/// squaring, which lanes can do, where they have no logarithm.
#[inline(always)]
fn weigh<L: Lane + Mul<W, Output = L>, W: Copy>(forms: &mut [L], weights: &[W], n: usize) {
    // Every order has a multiple of this many variants, and their powers overlap in the pipeline.
    const RUN: usize = THETA.len();
    let mut least = forms[0];
    for &form in &*forms {
        least = L::select(least.gt(form), form, least);
    }
    let (smallest, half) = (L::splat((2.0 * NEGLIGIBLE / n as f64).exp()), n / 2);
    let runs = forms.as_chunks_mut::<RUN>().0.iter_mut().zip(weights.as_chunks::<RUN>().0);
    for (forms, weights) in runs {
        for form in &mut *forms {
            let ratio = least / *form;
            *form = L::select(ratio.gt(smallest), ratio, L::zero());
        }
        let mut powers = *forms;
        for bit in (0..half.ilog2()).rev() {
            for place in 0..RUN {
                powers[place] = powers[place].square();
            }
            if half >> bit & 1 == 1 {
                for place in 0..RUN {
                    powers[place] = powers[place] * forms[place];
                }
            }
        }
        for place in 0..RUN {
            let power =
                if n % 2 == 1 { powers[place] * forms[place].sqrt() } else { powers[place] };
            // The square root of 0 is NaN in the precise lane.
            forms[place] = power.max(L::zero()) * weights[place];
        }
    }
}
