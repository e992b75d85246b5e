//! The exact limit law of the KPSS statistic.
//!
//! The limit is Σ χ²₁ / λₖ over the roots λₖ of a Fredholm determinant D. Smirnov's formula gives
//! its tail as an alternating sum of ∫ exp(-λx/2) / (π λ √|D(λ)|) dλ between pairs of roots. That
//! is evaluated once on a grid, and a p-value is an interpolation.

use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Law, Trend, quantiles};

const GRID: usize = 768;
const NODES: usize = 192;
const ROOT_PAIRS: usize = 32;

pub struct KpssLimit(&'static Table);

impl KpssLimit {
    pub fn new(trend: Trend) -> Self {
        // Each range runs from p = 1 - 1e-9 to p = 1e-300.
        static LEVEL: LazyLock<Table> = LazyLock::new(|| {
            Table::new(
                |pair| [2.0 * pair - 1.0, 2.0 * pair].map(|k| k * PI),
                |s| s.sin() / s,
                0.006,
                139.0,
            )
        });
        static TREND: LazyLock<Table> = LazyLock::new(|| {
            let determinant = |s: f64| 12.0 * (2.0 - s * s.sin() - 2.0 * s.cos()) / s.powi(4);
            Table::new(|pair| [2.0 * pair * PI, 2.0 * tangent_root(pair)], determinant, 0.005, 34.8)
        });
        Self(if trend == Trend::Constant { &LEVEL } else { &TREND })
    }
}

/// The root of tan x = x just below (`number` + ½)π.
fn tangent_root(number: f64) -> f64 {
    (0..40).fold(number * PI, |x, _| number * PI + x.atan())
}

/// ln(-ln p), which is nearly straight, at even steps of ln x.
struct Table {
    first: f64,
    step: f64,
    values: Vec<f64>,
}

impl Table {
    /// `roots` and `determinant` are in terms of √λ.
    fn new(roots: fn(f64) -> [f64; 2], determinant: fn(f64) -> f64, least: f64, most: f64) -> Self {
        // Gauss–Chebyshev nodes absorb the determinant's zeros at both ends of each interval.
        let mut nodes = Vec::new();
        for pair in 1..=ROOT_PAIRS {
            let [low, high] = roots(pair as f64);
            let sign = if pair % 2 == 1 { 1.0 } else { -1.0 };
            let count = if pair == 1 { NODES } else { NODES / 8 };
            for node in 0..count {
                let (sine, cosine) = (PI * (node as f64 + 0.5) / count as f64).sin_cos();
                let half = (high - low) / 2.0;
                let s = low + half * (1.0 - cosine);
                let weight = 2.0 * half * sine / (count as f64 * s * determinant(s).abs().sqrt());
                nodes.push((s * s / 2.0, sign * weight));
            }
        }
        let slowest = nodes[0].0;
        let log_tail = |x: f64| {
            let terms = nodes.iter().take_while(|(rate, _)| (rate - slowest) * x < 45.0);
            let sum: f64 = terms.map(|(rate, weight)| weight * ((slowest - rate) * x).exp()).sum();
            sum.ln() - slowest * x
        };
        let (first, step) = (least.ln(), (most / least).ln() / (GRID - 1) as f64);
        let value = |point: usize| (-log_tail((first + step * point as f64).exp())).ln();
        Self { first, step, values: (0..GRID).map(value).collect() }
    }

    /// A cubic through the four nearest points, and a line beyond the ends.
    fn interpolate(&self, x: f64) -> f64 {
        let place = (x.ln() - self.first) / self.step;
        let point = (place as usize).min(GRID - 2);
        let (b, c, t) = (self.values[point], self.values[point + 1], place - point as f64);
        let line = b + (c - b) * t;
        if point == 0 || point == GRID - 2 {
            return line;
        }
        let (a, d) = (self.values[point - 1], self.values[point + 2]);
        let bend = (a - 2.0 * b + c) * (2.0 - t) + (b - 2.0 * c + d) * (1.0 + t);
        line - t * (1.0 - t) * bend * (1.0 / 6.0)
    }
}

impl Law for KpssLimit {
    fn tail_probability(&self, statistic: f64) -> f64 {
        (-self.0.interpolate(statistic.max(0.0)).exp()).exp()
    }

    fn critical_values(&self, _: f64) -> [f64; 3] {
        quantiles(self, 0.0, 2.0)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tail_integrates_to_the_known_mean() {
        for (trend, mean) in [(Trend::Constant, 1.0 / 6.0), (Trend::Linear, 1.0 / 15.0)] {
            let law = KpssLimit::new(trend);
            assert!(law.0.values.is_sorted());
            let area: f64 = (0..50_000).map(|i| law.pvalue((i as f64 + 0.5) * 1e-4) * 1e-4).sum();
            assert!((area - mean).abs() < 1e-8, "{area}");
        }
    }
}
