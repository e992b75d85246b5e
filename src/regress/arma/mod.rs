//! An ARMA(p, 1) by exact Gaussian likelihood, whose moving-average root may be on the unit circle.
//!
//! The likelihood often has several peaks. So θ is scanned from -1 to 1, with the best
//! autoregression at each place, and every peak that the scan passes is climbed.

mod autoregression;
mod profile;

use profile::{Point, Profile};

use crate::kernel::{Output, Tile};
use crate::linalg::{Sloped, zero_between};
use crate::memory;
use crate::simd::{Lane, Mask, vectorized};

/// Two fits tie if their deviances are this close.
const TIE: f64 = 1e-8;
/// They are different fits if their θ are this far apart.
const APART: f64 = 0.02;

#[derive(Default)]
pub struct Arma<L: Lane> {
    profile: Profile<L>,
    /// The scan, and then the peaks.
    points: Vec<Point<L>>,
}

/// The series to fit, which is `steps` and at least twice as long as `order`.
#[derive(Clone, Copy)]
pub struct ArmaModel<'a, L> {
    pub steps: &'a [L],
    pub order: usize,
    pub has_mean: bool,
}

impl<L: Lane> Arma<L> {
    /// The autoregressive polynomial, from its 1 on, and the lanes in which it can be trusted. A
    /// series is singular if no one fit is the best.
    pub fn fit(
        &mut self,
        tile: Tile<L>,
        model: ArmaModel<L>,
        out: &mut Output<L>,
    ) -> (&[L], L::Mask) {
        vectorized!(L, {
            let (profile, points, stopped) = (&mut self.profile, &mut self.points, tile.stopped);
            points.clear();
            for theta in scan(model.steps.len()) {
                let point = profile.at(model, L::splat(theta), stopped);
                out.confirm(L::splat(L::REDUCTION).gt(point.cancellation));
                memory::push(points, point);
                if stopped() {
                    return (profile.polynomial(), Mask::splat(true));
                }
            }
            let scanned = points.len();
            // The likelihood is the same at θ and 1/θ, so it is level at either end. But it jumps
            // there if an autoregressive root comes along, and then the scan's end is the peak.
            for (end, outward) in [(points[0], -1.0), (points[scanned - 1], 1.0)] {
                let peaks = !(end.place.slope * outward).gt(L::zero());
                if peaks.any() {
                    let point = profile.at(model, L::splat(outward), stopped);
                    memory::push(points, point.only(peaks));
                    memory::push(points, Point { deviance: end.deviance + TIE, ..end }.only(peaks));
                }
            }
            let mut passed = L::splat(-2.0);
            loop {
                let (low, high, found) = next_bracket(&points[..scanned], passed);
                if !found.any() || stopped() {
                    break;
                }
                let slope = |theta| profile.at(model, theta, stopped).place.slope;
                let theta = zero_between(low, high, found, stopped, slope);
                memory::push(points, profile.at(model, theta, stopped).only(found));
                passed = L::select(found, low.at, L::splat(2.0));
            }
            let (mut theta, mut least) = (L::zero(), L::splat(f64::MAX));
            for peak in &points[scanned..] {
                let better = least.gt(peak.deviance);
                theta = L::select(better, peak.place.at, theta);
                least = L::select(better, peak.deviance, least);
            }
            for point in &*points {
                let apart = (point.place.at - theta).abs().gt(L::splat(APART));
                out.require(!(apart & L::splat(TIE).gt((point.deviance - least).abs())));
            }
            let best = profile.at(model, theta, stopped);
            let has_digits = L::splat(L::CANCELLATION).gt(best.cancellation);
            let inexact = best.ssr.gt(tile.floor(model.steps.len()));
            (profile.polynomial(), best.settled & has_digits & inexact)
        })
    }
}

/// Values of θ, which crowd towards ±1: a peak there is about as narrow as 1 / `count`.
fn scan(count: usize) -> Vec<f64> {
    let closer = |&gap: &f64| Some((gap - 0.15).max(gap * 0.6));
    let gaps = std::iter::successors(Some(0.85), closer).take_while(|gap| gap * count as f64 > 0.5);
    let positive: Vec<f64> = gaps.chain([1e-3 / count as f64]).map(|gap| 1.0 - gap).collect();
    positive.iter().rev().map(|theta| -theta).chain([0.0]).chain(positive.clone()).collect()
}

/// In the lanes that have them, the first neighbours after `passed` with a peak between them.
#[inline(always)]
fn next_bracket<L: Lane>(scan: &[Point<L>], passed: L) -> (Sloped<L>, Sloped<L>, L::Mask) {
    let (mut low, mut high, mut found) = (Sloped::default(), Sloped::default(), Mask::splat(false));
    for pair in scan.windows(2).rev() {
        let (left, right) = (pair[0].place, pair[1].place);
        let turns = left.at.gt(passed) & !left.slope.gt(L::zero()) & right.slope.gt(L::zero());
        (low, high) = (Sloped::select(turns, left, low), Sloped::select(turns, right, high));
        found = turns | found;
    }
    (low, high, found)
}
