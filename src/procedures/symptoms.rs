//! Quick signs of a trend and of seasons, for advice. Neither is a test with a size.
//!
//! The statistic is the t ratio of the mean change, which holds under a unit root. `slope` is that
//! of a line through the levels, or 0 unless they clearly return to it. `spread` is that of the changes,
//! whatever the period, by which a later call can tell that a series has changed.

use crate::distributions::Tail;
use crate::kernel::{Description, Field, Kernel, Kind, Output, Tile};
use crate::linalg::dot;
use crate::memory::sized;
use crate::simd::Lane;

/// What is tried when the tile's option gives no period above 1.
const COMMON_PERIODS: [usize; 5] = [4, 7, 12, 24, 52];
/// Seasons show as a correlation above this, and above so many standard errors.
const LEAST_CORRELATION: f64 = 0.3;
const ERRORS_IF_KNOWN: f64 = 2.5;
const ERRORS_IF_GUESSED: f64 = 4.0;
/// A pattern repeats at the multiples of its period too, so a longer one must be this much clearer.
const CLEARER: f64 = 1.3;
/// A series that merely alternates has lost more than this of its correlation at lag 2.
const LASTING: f64 = 0.85;
/// T (1 - ρ) above which the levels return to their line: twice the 1% value of a random walk.
const RETURNING: f64 = 58.0;
/// The 1% value of KPSS around a line, which they must pass as well.
const WANDERING: f64 = 0.216;

#[derive(Debug)]
pub struct Symptoms;

impl Kernel for Symptoms {
    type Workspace<L: Lane> = (Vec<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::number("slope"),
                Field::new("season", Kind::Integer),
                Field::number("spread"),
            ],
            ..Description::new(Tail::Both)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (values, count) = (tile.values, tile.values.len() - 1);
        if count < 4 {
            return out.too_short();
        }
        // The changes without their mean, and the levels that those add up to.
        let (changes, levels) =
            (sized(&mut workspace.0, count), sized(&mut workspace.1, count + 1));
        let (drift, mut level) = ((values[count] - values[0]) / L::count(count), L::zero());
        levels[0] = level;
        for time in 0..count {
            changes[time] = values[time + 1] - values[time] - drift;
            level += changes[time];
            levels[time + 1] = level;
        }
        let squares = dot(changes, changes);
        out.require(squares.gt(tile.floor(count)));
        let period = usize::try_from(tile.option).unwrap_or(0).max(1);
        let season = season(changes, levels, squares, period);
        let figures = [
            drift_ratio(levels, drift, period),
            slope_ratio(levels, drift, squares),
            season,
            squares,
        ];
        out.report(0, values.len(), figures);
    }
}

/// With a Bartlett variance of about √n lags, which is a sum of squared moving sums.
#[inline(always)]
fn drift_ratio<L: Lane>(levels: &[L], drift: L, period: usize) -> L {
    let count = levels.len() - 1;
    // Seasons cancel over whole cycles.
    let cycle = if period <= count / 4 { period } else { 1 };
    let width = count.isqrt().next_multiple_of(cycle);
    let (head, tail) = (&levels[..width], &levels[count + 1 - width..]);
    let mut sum = dot(head, head) + dot(tail, tail);
    for (&earlier, &later) in levels.iter().zip(&levels[width..]) {
        sum += (later - earlier).square();
    }
    drift * L::count(count) / (sum / L::count(width)).sqrt()
}

/// With AR(1) errors, whose ρ comes from the Durbin-Watson ratio.
#[inline(always)]
fn slope_ratio<L: Lane>(levels: &[L], drift: L, squared_changes: L) -> L {
    let n = levels.len() as f64;
    let (mut sum, mut sum_of_sums) = (L::zero(), L::zero());
    for &level in levels {
        sum += level;
        sum_of_sums += sum;
    }
    let (timed, spread) = (sum * ((n + 1.0) / 2.0) - sum_of_sums, n * (n * n - 1.0) / 12.0);
    let ssr = dot(levels, levels) - sum.square() / n - timed.square() / spread;
    let pull = squared_changes / (ssr * 2.0);
    let long_run = ssr / n * (pull.recip() * 2.0 - 1.0).max(L::splat(1.0));
    let ratio = (drift + timed / spread) * (L::splat(spread) / long_run).sqrt();
    let slope = timed / spread;
    let (mut line, mut partial, mut wander) =
        (sum / n - slope * ((n - 1.0) / 2.0), L::zero(), L::zero());
    for &level in levels {
        partial += level - line;
        wander = partial.mul_add(partial, wander);
        line += slope;
    }
    let returns = (pull * n).gt(L::splat(RETURNING)) & (long_run * (WANDERING * n * n)).gt(wander);
    L::select(returns, ratio, L::zero())
}

/// The period at which changes are more alike than at the shorter lags, or else 0.
#[inline(always)]
fn season<L: Lane>(changes: &[L], levels: &[L], squares: L, given: usize) -> L {
    let (count, known) = (changes.len(), [given]);
    let (periods, errors) = match known {
        [1] => (&COMMON_PERIODS[..], ERRORS_IF_GUESSED),
        _ => (&known[..], ERRORS_IF_KNOWN),
    };
    let alternation = dot(&changes[2..], changes) * LASTING;
    let (mut found, mut clearest) = (L::zero(), L::zero());
    for &period in periods.iter().filter(|&&period| period <= count / 2) {
        let (later, pairs) = (&changes[period..], (count - period) as f64);
        let shorter = dot(later, &levels[period..]) - dot(later, &levels[1..]);
        let products = dot(later, changes);
        let excess = products - (shorter / L::count(period - 1)).max(L::zero());
        let correlation = excess / squares * (count as f64 / pairs);
        let least = L::splat(LEAST_CORRELATION.max(errors / pairs.sqrt()));
        let clearer = correlation.gt(least.max(clearest * CLEARER))
            & (products * (count as f64 / pairs)).gt(alternation);
        found = L::select(clearer, L::count(period), found);
        clearest = L::select(clearer, correlation, clearest);
    }
    found
}
