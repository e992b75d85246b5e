//! Single values that lie far from both of their neighbours.

use super::series::Series;
use crate::memory::{self, sized};

/// The deviation of a normal variable over its median size.
const DEVIATION: f64 = 1.48;
/// The usual margin, beyond which the robust methods mend a value.
pub const MARGIN: f64 = 4.0;

/// The places of a series' spikes. The values must be finite.
///
/// A spike differs from both neighbours, in one direction, by more than `margin` robust deviations
/// of the changes. With a `period` above 1 it must do so at that lag too, so December is no spike;
/// a walk's changes are far wider there, so the margin is then always [`MARGIN`].
pub fn spikes<'a>(
    values: &'a [f64],
    period: usize,
    margin: f64,
    scratch: &mut Vec<f64>,
) -> impl Iterator<Item = usize> + use<'a> {
    let near = Changes::at(1, values, margin, scratch);
    let seasonal = (1 < period && period <= values.len() / 2)
        .then(|| Changes::at(period, values, MARGIN, scratch));
    (1..values.len().saturating_sub(1)).filter(move |&time| {
        [1.0, -1.0].into_iter().any(|sign| {
            near.stands_out(time, sign)
                && seasonal.as_ref().is_none_or(|far| far.stands_out(time, sign))
        })
    })
}

impl Series {
    /// A series with a gap or an infinity stays as it is.
    pub(super) fn mend_spikes(&mut self, period: usize) {
        if self.values.len() > 2 && self.values.iter().all(|value| value.is_finite()) {
            let own = memory::copy(&self.values);
            for time in spikes(&own, period, MARGIN, &mut Vec::new()) {
                self.values[time] = own[time - 1].midpoint(own[time + 1]);
            }
        }
    }
}

/// It reorders the values, and is NaN if there are none.
pub fn median(values: &mut [f64]) -> f64 {
    let count = values.len();
    if count == 0 {
        return f64::NAN;
    }
    let (below, &mut middle, _) = values.select_nth_unstable_by(count / 2, f64::total_cmp);
    if count % 2 == 1 {
        return middle;
    }
    below.iter().copied().fold(f64::MIN, f64::max).midpoint(middle)
}

/// A series' changes at one lag: their median, and how far from it a spike's must lie.
struct Changes<'a> {
    values: &'a [f64],
    lag: usize,
    centre: f64,
    limit: f64,
}

impl<'a> Changes<'a> {
    fn at(lag: usize, values: &'a [f64], margin: f64, scratch: &mut Vec<f64>) -> Self {
        let changes = sized(scratch, values.len().saturating_sub(lag));
        for (time, change) in changes.iter_mut().enumerate() {
            *change = values[time + lag] - values[time];
        }
        let centre = median(changes);
        changes.iter_mut().for_each(|change| *change = (*change - centre).abs());
        let size = median(changes);
        // Where most changes are the same but for rounding, there is no scale to judge by.
        let rounding = size <= centre.abs() * f64::EPSILON.sqrt();
        let limit = if rounding { f64::INFINITY } else { margin * DEVIATION * size };
        Self { values, lag, centre, limit }
    }

    /// Whether a value is far above its neighbours, or with a `sign` of -1 below. One serves at an end.
    fn stands_out(&self, time: usize, sign: f64) -> bool {
        let (values, lag) = (self.values, self.lag);
        let into = |end: usize| sign * (values[end] - values[end - lag] - self.centre);
        (time < lag || into(time) > self.limit)
            && (time + lag >= values.len() || -into(time + lag) > self.limit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn found(values: &[f64], period: usize) -> Vec<usize> {
        spikes(values, period, MARGIN, &mut Vec::new()).collect()
    }

    fn wavy() -> Vec<f64> {
        (0..48).map(|time| f64::from(time * time).sin() + f64::from(time)).collect()
    }

    #[test]
    fn a_spike_is_found_in_either_direction_and_a_shift_is_none() {
        let mut values = wavy();
        values[5] += 30.0;
        values[20] -= 30.0;
        values[30..].iter_mut().for_each(|value| *value += 30.0);
        assert_eq!(found(&values, 1), [5, 20]);
    }

    #[test]
    fn december_is_no_spike() {
        let mut values = wavy();
        values.iter_mut().skip(11).step_by(12).for_each(|value| *value += 30.0);
        values[3] += 30.0;
        assert_eq!(found(&values, 1), [3, 11, 23, 35]);
        assert_eq!(found(&values, 12), [3]);
    }

    #[test]
    fn without_a_scale_there_is_none() {
        for values in [&[][..], &[1.0], &[0.0, 0.0, 0.0, 9.0, 0.0, 0.0, 0.0]] {
            assert!(found(values, 1).is_empty());
        }
    }
}
