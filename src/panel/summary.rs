//! The descriptive statistics of one series.

use super::series::{Series, unit_scale};

/// Of the values that are present. Where there are none, the floats are NaN.
pub struct Summary {
    pub count: usize,
    pub mean: f64,
    /// The root of the mean squared deviation, which stays in range where the squares would not.
    pub spread: f64,
    pub least: f64,
    pub greatest: f64,
}

impl Summary {
    pub fn of(series: &Series) -> Self {
        let present = || series.values.iter().copied().filter(|value| !value.is_nan());
        let (count, least, greatest) = present()
            .fold((0, f64::NAN, f64::NAN), |(count, least, greatest), value| {
                (count + 1, value.min(least), value.max(greatest))
            });
        let (mean, spread) = if !(least.is_finite() && greatest.is_finite()) {
            (least + greatest, f64::NAN)
        } else if least == greatest {
            (least, 0.0)
        } else {
            let scale = unit_scale(&[least, greatest]);
            let (mean, spread) = moments(present().map(|value| value * scale), count as f64);
            (mean / scale, spread / scale)
        };
        let [mean, least, greatest] = [mean, least, greatest].map(|value| value + series.offset);
        Self { count, mean, spread, least, greatest }
    }
}

/// The mean and the spread by the corrected two-pass algorithm (Chan, Golub and LeVeque 1983).
fn moments(values: impl Iterator<Item = f64> + Clone, count: f64) -> (f64, f64) {
    let rough = values.clone().sum::<f64>() / count;
    let (sum, squares) = values
        .map(|value| value - rough)
        .fold((0.0, 0.0), |(sum, squares), rest| (sum + rest, squares + rest * rest));
    let correction = sum / count;
    (rough + correction, (squares / count - correction * correction).max(0.0).sqrt())
}
