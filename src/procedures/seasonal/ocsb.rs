//! Osborn, Chui, Smith and Birchenhall (1988), in the form that Rodrigues and Osborn (1999) give.

use super::period_of;
use super::search::{Criterion, Lags};
use crate::distributions::Tail;
use crate::kernel::{Description, Field, Kernel, Kind, Output, Tile};
use crate::linalg::{Normal, dot};
use crate::memory::sized;
use crate::options::{Checked, Options};
use crate::regress::Mending;
use crate::simd::{Distinct, Lane, vectorized};

/// Each order has its own regressors, so a search fits them all.
const MOST_LAGS: usize = 100;
const USUAL_LAGS: usize = 3;
/// The degrees of freedom that a search leaves its longest regression.
const SPARE: usize = 5;

#[derive(Debug)]
pub struct Ocsb {
    lags: Lags,
    /// R's forecast package compares one lag and more, and then takes one fewer than the best.
    as_forecast: bool,
    /// Whether spikes are mended first.
    robust: bool,
}

impl Ocsb {
    pub fn read(options: Options) -> Checked<Self> {
        Ok(Self { lags: Lags::read(options, MOST_LAGS)?, as_forecast: false, robust: false })
    }

    pub fn forecast(options: Options) -> Checked<Self> {
        let robust = options.get("robust")?.flag()?;
        Ok(Self { lags: Lags::Search(Criterion::Aic, None), as_forecast: true, robust })
    }
}

impl Kernel for Ocsb {
    type Workspace<L: Lane> = (Regression<L>, Vec<L>, Mending<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![Field::new("period", Kind::Integer)],
            reach: self.lags.reach(),
            ..Description::new(Tail::Left)
        }
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (regression, ssr, mending) = workspace;
        let Some(period) = period_of(&tile) else { return out.too_short() };
        let tile = if self.robust { mending.apply(tile, period, 0) } else { tile };
        let rows = tile.values.len() - period - 1;
        let most = match self.lags {
            Lags::Fixed(lags) => lags,
            Lags::Search(..) if self.as_forecast => USUAL_LAGS,
            Lags::Search(_, most) => {
                most.unwrap_or(USUAL_LAGS).min(rows.saturating_sub(2 + SPARE) / 2)
            }
        };
        if rows <= 2 * most + 2 {
            return out.too_short();
        }
        regression.take_differences(tile.values, period);
        let mut chosen = L::count(most);
        if let Lags::Search(criterion, _) = self.lags {
            let ssr = sized(ssr, most + 1 - usize::from(self.as_forecast));
            regression.prepare(tile, most);
            for (lags, ssr) in (usize::from(self.as_forecast)..).zip(&mut *ssr) {
                if (tile.stopped)() {
                    return;
                }
                let fit = regression.fit(tile, lags);
                out.confirm(fit.sound);
                *ssr = fit.ssr;
            }
            chosen = criterion.best(ssr, rows - most);
        }
        for (lags, lanes) in Distinct::new(chosen) {
            out.focus(lanes);
            regression.prepare(tile, lags);
            let fit = regression.fit(tile, lags);
            out.require(fit.sound);
            out.report(lags, rows - lags, [fit.ratio, L::count(period)]);
        }
    }
}

struct Fit<L: Lane> {
    ratio: L,
    /// Exact fits tie, and collinear regressors give NaN.
    ssr: L,
    sound: L::Mask,
}

#[derive(Default)]
pub struct Regression<L> {
    /// Δₛy[t-1], Δy[t-s] and ΔΔₛy[t], from the first t that has them.
    differences: [Vec<L>; 3],
    count: usize,
    /// The rows that are left out.
    start: usize,
    /// Of lags 1 to `start` of ΔΔₛy, and then of itself.
    products: Normal<L>,
    normal: Normal<L>,
    filtered: [Vec<L>; 2],
    coefficients: Vec<L>,
}

impl<L: Lane> Regression<L> {
    #[inline(always)]
    fn take_differences(&mut self, values: &[L], period: usize) {
        self.count = values.len() - period - 1;
        let [seasonal, plain, both] = self.differences.each_mut().map(|own| sized(own, self.count));
        for row in 0..self.count {
            seasonal[row] = values[row + period] - values[row];
            plain[row] = values[row + 1] - values[row];
            both[row] = (values[row + period + 1] - values[row + period]) - plain[row];
        }
    }

    /// For any number of lags up to `most`, on the rows that those allow.
    fn prepare(&mut self, tile: Tile<L>, most: usize) {
        vectorized!(L, {
            let both = &self.differences[2][..self.count];
            let column =
                |place: usize| &both[most - (place + 1) % (most + 1)..][..both.len() - most];
            self.start = most;
            self.products.resize(most + 1);
            for place in 0..=most {
                for other in place..=most {
                    if both.len() > 4096 && (tile.stopped)() {
                        return;
                    }
                    self.products.set(place, other, dot(column(place), column(other)));
                }
            }
        });
    }

    fn fit(&mut self, tile: Tile<L>, lags: usize) -> Fit<L> {
        vectorized!(L, {
            let (start, rows, normal) = (self.start, self.count - self.start, &mut self.normal);
            let (floor, coefficients) = (tile.floor(rows), sized(&mut self.coefficients, lags + 3));
            let source = |place: usize| if place < lags { place } else { start };
            normal.copy_columns(&self.products, lags + 1, source);
            let mut full_rank = normal.factor(0, floor, tile.stopped);
            let mut sound = normal.regress_checked(lags, coefficients);

            // The two filtered columns stand between the lags and the response.
            normal.copy_columns(&self.products, lags + 3, source);
            for (which, filtered) in self.filtered.iter_mut().enumerate() {
                let (own, filtered) = (&self.differences[which], sized(filtered, rows));
                filtered.copy_from_slice(&own[start..self.count]);
                // What the filter cancels, value by value, still leaves its rounding.
                let unfiltered = dot(filtered, filtered);
                normal.set_scale(lags + which, unfiltered * (L::CANCELLATION / L::REDUCTION));
                for (lag, &coefficient) in (1..).zip(&coefficients[..lags]) {
                    for (value, &earlier) in filtered.iter_mut().zip(&own[start - lag..]) {
                        *value = coefficient.neg_mul_add(earlier, *value);
                    }
                }
                for lag in 0..=lags {
                    let product = dot(filtered, &self.differences[2][start - lag..]);
                    normal.set(lags + which, if lag == 0 { lags + 2 } else { lag - 1 }, product);
                }
                normal.set(lags + which, lags + which, dot(filtered, filtered));
            }
            normal.set(lags, lags + 1, dot(&self.filtered[0][..rows], &self.filtered[1]));
            let (tested, exact) = (lags + 1, (normal.ssr() * L::CANCELLATION.recip()).max(floor));
            full_rank = full_rank & normal.factor(0, floor, tile.stopped);
            sound = sound & full_rank & normal.regress_checked(tested, coefficients);
            sound = sound & normal.regress_checked(tested + 1, coefficients);
            let precision = normal.get(tested, tested) * L::count(rows - lags - 2) / normal.ssr();
            let ssr = normal.ssr().max(exact).or_nan(full_rank);
            Fit { ratio: coefficients[tested] * precision.sqrt(), ssr, sound }
        })
    }
}
