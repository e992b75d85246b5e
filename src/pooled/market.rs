//! The volatility of a panel as a whole, date by date.

use super::{Dates, in_order};
use crate::driver::{Control, Stopped};
use crate::memory;
use crate::panel::{Panel, median, unit_scale};

/// The weight of a date in the smoothing falls by a factor e over so many dates.
const REACH: f64 = 3.0;
/// As a share of the mean, so that no date at which the market stood still decides a regression.
const LEAST: f64 = 0.1;

/// The volatility at each of the panel's ticks, and those: the median over the series of their
/// centred steps' sizes, each series' over its own mean, smoothed.
pub fn volatility(panel: &Panel, control: &mut Control) -> Result<(Vec<f64>, Vec<i64>), Stopped> {
    let dates = Dates::of(panel, control)?;
    let (mut by_date, mut places, mut steps) = (Vec::new(), Vec::new(), Vec::new());
    memory::resize(&mut by_date, dates.count(), Vec::new());
    in_order(panel, control, &mut |_, series| {
        if dates.place(&series.ticks, &mut places).is_err() {
            return;
        }
        let (values, scale) = (&series.values, unit_scale(&series.values));
        let all = (1..values.len()).map(|t| (places[t], values[t] * scale - values[t - 1] * scale));
        steps.clear();
        memory::extend(&mut steps, all.filter(|(_, step)| step.is_finite()));
        let count = steps.len() as f64;
        let drift = steps.iter().map(|(_, step)| step).sum::<f64>() / count;
        let size = steps.iter().map(|(_, step)| (step - drift).abs()).sum::<f64>() / count;
        for &(place, step) in steps.iter().filter(|_| size > 0.0) {
            memory::push(&mut by_date[place], (step - drift).abs() / size);
        }
    })?;
    let mut smooth =
        smoothed(&memory::collect(by_date.iter_mut().map(|sizes| median(sizes))), REACH);
    let mean = smooth.iter().filter(|size| size.is_finite()).sum::<f64>() / smooth.len() as f64;
    for size in &mut smooth {
        *size = if mean > 0.0 { size.max(LEAST * mean) } else { 1.0 };
    }
    Ok((smooth, dates.into_ticks()))
}

/// The means with exponential weights on both sides, of the values that are not NaN.
pub(super) fn smoothed(values: &[f64], reach: f64) -> Vec<f64> {
    let decay = (-1.0 / reach).exp();
    let own = |value: f64| if value.is_nan() { [0.0; 2] } else { [value, 1.0] };
    let mut sums = [0.0; 2];
    let up_to = memory::collect(values.iter().map(|&value| {
        sums = [0, 1].map(|part| sums[part] * decay + own(value)[part]);
        sums
    }));
    let (mut means, mut after) = (memory::copy(values), [0.0; 2]);
    for (mean, before) in means.iter_mut().zip(up_to).rev() {
        let value = std::mem::replace(mean, (before[0] + after[0]) / (before[1] + after[1]));
        after = [0, 1].map(|part| (after[part] + own(value)[part]) * decay);
    }
    means
}
