//! Phillips, Shi and Yu (2015): the largest ADF statistic over all windows, in O(T²).

use super::extreme::{Largest, settle_dropped_dates, signed_root};
use crate::distributions::Tail;
use crate::kernel::{Description, Field, Kernel, List, Output, Tile};
use crate::linalg::{Givens, ROWS, time_to_ask};
use crate::memory::sized;
use crate::options::{Checked, MOST_HORIZON, MOST_LAGS, Options};
use crate::simd::{Lane, Mask};

const PATH: List = List(0);
/// On the path's dates, the SADF of the sample so far.
const SADF_PATH: List = List(1);
/// The series on the path's dates and the one before, in any units. It comes only with the path.
const LEVELS: List = List(2);

#[derive(Debug)]
pub struct Gsadf {
    pub lags: usize,
    /// In values of the series.
    pub min_window: Option<usize>,
}

impl Gsadf {
    pub fn read(options: Options) -> Checked<Self> {
        let lags = options.get("lags")?.whole(0, MOST_LAGS)?;
        let min_window = options.get("min_window")?.optional_whole(2 * lags + 4, MOST_HORIZON)?;
        Ok(Self { lags, min_window })
    }

    /// The paper's rule, but with three residual degrees of freedom.
    fn window(&self, length: usize) -> usize {
        let rule = length as f64 * (0.01 + 1.8 / (length as f64).sqrt());
        self.min_window.unwrap_or((rule as usize).max(2 * self.lags + 6))
    }
}

impl Kernel for Gsadf {
    type Workspace<L: Lane> = (Givens<L>, Vec<L>, Vec<L>);

    fn describe(&self) -> Description {
        Description {
            fields: vec![
                Field::number("sadf"),
                Field::position("path_start"),
                Field::number("drift_t"),
                Field::number("path").list(),
                Field::number("sadf_path").list(),
                Field::number("levels").list(),
            ],
            reach: self.lags.max(self.min_window.unwrap_or(0)),
            ..Description::new(Tail::Right)
        }
    }

    fn cost(&self, length: usize) -> f64 {
        length as f64 * (length as f64 / 10.0).max(1.0)
    }

    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (givens, steps, backward) = workspace;
        let (values, length, lags) = (tile.values, tile.values.len(), self.lags);
        let window = self.window(length);
        if window > length || window < 2 * lags + 4 {
            return out.too_short();
        }
        // The last block of rows runs over the end; what it gives there is not used.
        let steps = sized(steps, length - 1 + ROWS);
        steps[length - 1..].fill(L::zero());
        for (step, pair) in steps.iter_mut().zip(values.windows(2)) {
            *step = pair[1] - pair[0];
        }
        // The largest t |t| of the windows that end at each value.
        let backward = sized(backward, length);
        let nothing = L::splat(f64::MIN);
        backward.fill(nothing);
        let (mut sadf, mut all_sound) = (nothing, L::Mask::splat(true));
        let mut earlier_peak = L::zero();
        for first in 0..=length - window {
            if first % 16 == 15 && (tile.stopped)() {
                return;
            }
            earlier_peak = earlier_peak.max(values[first].abs());
            givens.restart(lags + 3);
            let (mut floor, mut peak) = (L::zero(), earlier_peak);
            let (origin, drift) = (values[first + lags], steps[first + lags]);
            for start in (first + lags..length - 1).step_by(ROWS) {
                if time_to_ask(start - first - lags, lags) && (tile.stopped)() {
                    return;
                }
                let block = givens.block();
                for offset in 0..ROWS {
                    block[0][offset] = L::splat(1.0);
                    for lag in 1..=lags {
                        block[lag][offset] = steps[start + offset - lag] - drift;
                    }
                    block[lags + 1][offset] = values[(start + offset).min(length - 1)] - origin;
                    block[lags + 2][offset] = steps[start + offset] - drift;
                }
                peak = peak.max(values[start].abs());
                floor += tile.floor_below(peak, ROWS);
                let update = givens.update(1, floor);
                for offset in 0..ROWS {
                    let last = start + offset + 1;
                    if (first + window - 1..length).contains(&last) {
                        let square =
                            update.signed_square[offset] * L::count(last - first - 2 * lags - 2);
                        backward[last] = square.or_nan(update.sound[offset]).max(backward[last]);
                        all_sound = all_sound & update.sound[offset];
                        if first == 0 && last == length - 1 {
                            out.require(update.ssr[offset].gt(tile.floor(last - lags)));
                        }
                    }
                }
            }
            if first == 0 {
                for (position, &square) in backward[window - 1..].iter().enumerate() {
                    sadf = square.max(sadf);
                    if out.wants(SADF_PATH) {
                        out.set(SADF_PATH, position, signed_root(sadf).or_nan(sadf.gt(nothing)));
                    }
                }
            }
        }
        let mut largest = Largest::new();
        for (position, &square) in backward[window - 1..].iter().enumerate() {
            largest.offer(square, position);
            if out.wants(PATH) {
                out.set(PATH, position, signed_root(square).or_nan(square.gt(nothing)));
            }
        }
        if out.wants(PATH) {
            for (position, &value) in values[window - 2..].iter().enumerate() {
                out.set(LEVELS, position, value);
            }
        }
        settle_dropped_dates(values, all_sound, out);
        out.require(largest.found());
        let sadf = signed_root(sadf).or_nan(sadf.gt(nothing));
        out.report(
            lags,
            length - 1 - lags,
            [signed_root(largest.value), sadf, L::count(window - 1), drift_t(values)],
        );
    }
}

/// The mean step over its standard error.
#[inline(always)]
fn drift_t<L: Lane>(values: &[L]) -> L {
    let count = L::count(values.len() - 1);
    let (mean, mut squares) = ((values[values.len() - 1] - values[0]) / count, L::zero());
    for pair in values.windows(2) {
        squares += ((pair[1] - pair[0]) - mean).square();
    }
    mean * (count * (count - 1.0) / squares).sqrt()
}
