//! Harvey, Leybourne and Taylor's (2007) test of a linear trend: a blend of the slope's t ratio in
//! levels and in differences, weighted by how stationary the series looks around its line.

use crate::distributions::{Tail, Trend};
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::linalg::dot;
use crate::regress::{Detrended, GlsRegression, LagChoice, LagRule, LongRun, Window, schwert};
use crate::simd::{Lane, Mask};

/// The paper's constant in the weight exp(-g (DF-GLS / KPSS)²).
const G: f64 = 0.000_25;
const SEARCH: LagChoice = LagChoice { rule: LagRule::Maic, max_lags: None };

#[derive(Debug)]
pub struct TrendTest;

impl Kernel for TrendTest {
    type Workspace<L: Lane> = (GlsRegression<L>, LongRun<L>);

    fn describe(&self) -> Description {
        Description { fields: vec![Field::number("slope")], ..Description::new(Tail::Both) }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let ((gls, long_run), length) = (workspace, tile.values.len());
        let mut dfgls = L::splat(f64::NAN);
        let mut fitted = false;
        for (lags, lanes) in gls.choose_lags(tile, Trend::Linear, &SEARCH, out) {
            out.focus(lanes);
            let Some(fit) = gls.fit(tile, lags) else {
                out.too_short();
                continue;
            };
            out.require(fit.sound);
            dfgls = L::select(lanes, fit.coefficient / fit.stderr(), dfgls);
            fitted = true;
        }
        if !fitted {
            return;
        }
        out.focus(L::Mask::splat(true));
        let bandwidth = schwert(4.0, length) as usize;
        let (levels, kpss) = in_levels(tile, bandwidth, long_run);
        let changes = in_changes(tile, bandwidth, long_run);
        let weight = ((dfgls / kpss).square() * -G).map(f64::exp);
        let statistic = weight.mul_add(changes.ratio - levels.ratio, levels.ratio);
        let slope = weight.mul_add(changes.slope - levels.slope, levels.slope);
        out.report(bandwidth, length, [statistic, slope / tile.scale]);
    }
}

/// One estimate of the trend, with its t ratio.
struct Estimate<L> {
    slope: L,
    ratio: L,
}

/// The least-squares line, and the KPSS statistic around it.
#[inline(always)]
fn in_levels<L: Lane>(tile: Tile<L>, lags: usize, long_run: &mut LongRun<L>) -> (Estimate<L>, L) {
    let (line, n) = (Detrended::new(tile.values, Trend::Linear), tile.values.len() as f64);
    let (partial, mut sum) = (long_run.partial_sums(tile.values.len()), L::zero());
    line.residuals(
        tile.values,
        partial,
        #[inline(always)]
        |residual, place| {
            sum += residual;
            *place = sum;
        },
    );
    let squared_sums = dot(partial, partial);
    let variance = long_run.sum(Window::Bartlett, lags, tile.stopped) / n;
    let ratio = line.slope() / (variance * (12.0 / (n * (n * n - 1.0)))).sqrt();
    (Estimate { slope: line.slope(), ratio }, squared_sums / (variance * (n * n)))
}

/// The mean change.
#[inline(always)]
fn in_changes<L: Lane>(tile: Tile<L>, lags: usize, long_run: &mut LongRun<L>) -> Estimate<L> {
    let (values, count) = (tile.values, tile.values.len() - 1);
    let (slope, mut sum) = ((values[count] - values[0]) / L::count(count), L::zero());
    for (place, pair) in long_run.partial_sums(count).iter_mut().zip(values.windows(2)) {
        sum += pair[1] - pair[0] - slope;
        *place = sum;
    }
    let error = long_run.sum(Window::Bartlett, lags, tile.stopped).sqrt() / L::count(count);
    Estimate { slope, ratio: slope / error }
}
