//! One series' autoregression, at any value γ = ρ - 1 of the lagged level's coefficient.

use crate::memory;

/// A response is followed for so many periods, by when only its slowest root is left.
const HORIZON: usize = 100_000;
/// A response that has stayed below the first has died out, and one above the second never will.
const GONE: f64 = 1e-6;
const EXPLODED: f64 = 1e12;

#[derive(Default, PartialEq)]
pub struct Model {
    /// The least-squares γ.
    pub coefficient: f64,
    pub stderr: f64,
    /// Those of the lagged differences.
    pub slopes: Vec<f64>,
    /// How far each slope falls as γ is made to rise by 1.
    pub tilts: Vec<f64>,
    /// The slopes' uncorrelated errors given γ, of one standard deviation each, end to end. The
    /// first moves one slope, the second two, and so on.
    pub errors: Vec<f64>,
    /// The values before the regression's first row, less the series' mean or trend.
    pub start: Vec<f64>,
    pub residuals: Vec<f64>,
}

impl Model {
    /// The least-squares slopes, given `gamma`.
    pub fn slopes_at(&self, gamma: f64) -> Vec<f64> {
        let (pairs, shift) = (self.slopes.iter().zip(&self.tilts), gamma - self.coefficient);
        memory::collect(pairs.map(|(slope, tilt)| slope - shift * tilt))
    }

    pub fn half_life(&self, gamma: f64) -> f64 {
        half_life(gamma, &self.slopes_at(gamma))
    }

    /// The half-lives with each of the slopes' errors, `size` times over, added and taken away.
    pub fn moved_half_lives(&self, gamma: f64, size: f64) -> impl Iterator<Item = [f64; 2]> {
        (0..self.slopes.len()).map(move |last| {
            let error = &self.errors[last * (last + 1) / 2..][..=last];
            [size, -size].map(|size| {
                let mut slopes = self.slopes_at(gamma);
                slopes.iter_mut().zip(error).for_each(|(slope, error)| *slope += size * error);
                half_life(gamma, &slopes)
            })
        })
    }
}

/// The last time at which the response to a shock falls through ½, between whole periods.
fn half_life(gamma: f64, slopes: &[f64]) -> f64 {
    if gamma >= 0.0 {
        return f64::INFINITY;
    }
    // The latest first.
    let mut steps = memory::zeroed::<f64>(slopes.len() + 1);
    steps[0] = 1.0;
    let (mut response, mut crossing, mut quiet) = (1.0, f64::INFINITY, 0);
    for time in 0..HORIZON {
        let carried: f64 = slopes.iter().zip(&steps).map(|(slope, step)| slope * step).sum();
        let step = gamma * response + carried;
        if response >= 0.5 && response + step < 0.5 {
            crossing = time as f64 + (0.5 - response) / step;
        }
        response += step;
        steps.copy_within(..slopes.len(), 1);
        steps[0] = step;
        quiet = if response.abs() < GONE { quiet + 1 } else { 0 };
        if quiet > slopes.len() {
            return crossing;
        }
        if response.abs() > EXPLODED {
            return f64::INFINITY;
        }
    }
    let decay = (steps[0] / (response - steps[0])).ln_1p();
    match response {
        ..0.5 => crossing,
        _ if decay < 0.0 => HORIZON as f64 + (0.5 / response).ln() / decay,
        _ => f64::INFINITY,
    }
}

#[cfg(test)]
mod tests {
    use super::half_life;

    #[test]
    fn half_lives_are_those_of_responses_worked_by_hand() {
        assert_eq!([-1.0, -0.5].map(|gamma| half_life(gamma, &[])), [0.5, 1.0]);
        assert_eq!([0.0, -2.5].map(|gamma| half_life(gamma, &[])), [f64::INFINITY; 2]);
        // y[t] = 0.75 y[t-2] responds with 1, 0, 0.75, 0, 0.5625, 0, 0.42.
        assert_eq!(half_life(-0.25, &[-0.75]), 4.0 + 0.0625 / 0.5625);
    }

    #[test]
    fn a_half_life_beyond_the_horizon_follows_the_slowest_root() {
        // The response settles at 2, and then loses 2e-9 of itself in a period.
        let found = half_life(-1e-9, &[0.5]);
        assert!((found * 2e-9 / 4f64.ln() - 1.0).abs() < 1e-6, "{found}");
    }
}
