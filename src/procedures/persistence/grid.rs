//! The roots at which a series' own ratio, (estimate - ρ) / stderr, meets its copies' quantiles.

use statrs::distribution::{ContinuousCDF, Normal};

use super::copies::Copies;
use super::{Model, Persistence};
use crate::simd::{Lane, OnLanes, dispatch, vectorized};

/// Between roots, in standard errors. Interpolation then errs less than 999 copies do.
const SPACING: f64 = 0.5;
/// The grid goes on until the ratio is this far outside the quantiles, as it may come back.
const MARGIN: f64 = 0.5;
/// On each side of the estimate. An interval that reaches further is left open.
const MOST_ROOTS: usize = 40;

#[derive(Clone, Copy)]
struct Point {
    /// ρ - 1
    gamma: f64,
    /// The series' ratio less the copies' lower quantile, their median and their upper quantile.
    gaps: [f64; 3],
}

/// ρ and the ends of its interval, and the same of the half-life. Nothing if no root makes the
/// series' ratio the median, or the run is stopped.
pub fn estimate(
    options: &Persistence,
    model: &Model,
    stopped: &dyn Fn() -> bool,
) -> Option<[f64; 6]> {
    let grid = dispatch(Grid { options, model, stopped })?;
    let (bottom, top) = (grid.first()?, grid.last()?);
    let high = first_reached(grid.iter().rev(), |point| point.gaps[0])?;
    let high = if top.gaps[0] >= 0.0 { 0.0 } else { high };
    let middle = first_reached(grid.iter().rev(), |point| point.gaps[1])?;
    let low = first_reached(grid.iter(), |point| -point.gaps[2]).unwrap_or(0.0);
    let low = if bottom.gaps[2] <= 0.0 { f64::NEG_INFINITY } else { low };

    // A half-life need not rise with ρ, so its ends may come from inside the interval.
    let inside = grid.iter().map(|point| point.gamma).filter(|gamma| (low..high).contains(gamma));
    let half_life = model.half_life(middle);
    let (mut shortest, mut longest) = (half_life, half_life);
    for gamma in inside.chain([low.max(bottom.gamma), high]).take_while(|_| !stopped()) {
        let own = model.half_life(gamma);
        (shortest, longest) = (shortest.min(own), longest.max(own));
    }

    // The slopes' errors are independent of ρ's, so their effects on the logarithm add in squares.
    if half_life.is_finite() {
        let squared = |other: f64| (other / half_life).ln().powi(2);
        let (mut down, mut up) = (squared(shortest), squared(longest));
        let size = Normal::standard().inverse_cdf((1.0 + options.level) / 2.0);
        for [one, other] in model.moved_half_lives(middle, size).take_while(|_| !stopped()) {
            down += squared(one.min(other).min(half_life));
            up += squared(one.max(other).max(half_life));
        }
        (shortest, longest) = (half_life / down.sqrt().exp(), half_life * up.sqrt().exp());
    }
    Some([1.0 + middle, 1.0 + low, 1.0 + high, half_life, shortest, longest])
}

/// The first γ along `points` at which `gap` is 0 or more, with straight lines between them.
fn first_reached<'a>(
    mut points: impl Iterator<Item = &'a Point>,
    gap: impl Fn(&Point) -> f64,
) -> Option<f64> {
    let mut last = points.next()?;
    if gap(last) >= 0.0 {
        return Some(last.gamma);
    }
    for point in points {
        if gap(point) >= 0.0 {
            let share = gap(last) / (gap(last) - gap(point));
            return Some(last.gamma + share * (point.gamma - last.gamma));
        }
        last = point;
    }
    None
}

struct Grid<'a> {
    options: &'a Persistence,
    model: &'a Model,
    stopped: &'a dyn Fn() -> bool,
}

impl OnLanes for Grid<'_> {
    /// In the order of their roots.
    type Output = Option<Vec<Point>>;

    fn run<Wide: Lane, Narrow: Lane>(self) -> Self::Output {
        let Self { options, model, stopped } = self;
        let mut copies = vectorized!(Wide, Copies::<Wide>::new(options, model, stopped));
        let mut point = |place: f64| {
            let gamma = (model.coefficient.min(0.0) + place * SPACING * model.stderr).min(0.0);
            let ratio = (model.coefficient - gamma) / model.stderr;
            let quantiles = quantiles(copies.ratios(gamma)?, options);
            Some(Point { gamma, gaps: quantiles.map(|quantile| ratio - quantile) })
        };
        let mut grid = vec![point(0.0)?];
        for place in 1..=MOST_ROOTS {
            if grid[0].gaps[2] >= MARGIN {
                break;
            }
            grid.insert(0, point(-(place as f64))?);
        }
        for place in 1..=MOST_ROOTS {
            if grid.last().is_some_and(|top| top.gamma == 0.0 || top.gaps[0] <= -MARGIN) {
                break;
            }
            grid.push(point(place as f64)?);
        }
        Some(grid)
    }
}

fn quantiles(mut ratios: Vec<f64>, options: &Persistence) -> [f64; 3] {
    let shares = [(1.0 - options.level) / 2.0, 0.5, (1.0 + options.level) / 2.0];
    let count = ratios.len();
    if 2 * count < options.reps {
        // The copies explode beyond 32 digits, and the ratio of an explosive root is near normal.
        return shares.map(|share| Normal::standard().inverse_cdf(share));
    }
    shares.map(|share| {
        let rank = (share * (count + 1) as f64).clamp(1.0, count as f64);
        let (_, &mut below, rest) =
            ratios.select_nth_unstable_by(rank as usize - 1, f64::total_cmp);
        let above = rest.iter().copied().reduce(f64::min).unwrap_or(below);
        below + rank.fract() * (above - below)
    })
}
