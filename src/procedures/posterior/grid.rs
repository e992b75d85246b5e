//! The models that are compared, and all of their likelihoods that does not depend on the data.
//!
//! The filter runs with its settled gain from the first date, so nine values of φ share each pass
//! over a series. What that misses is one normal number, the part of the first value that came
//! from before the sample, and it is integrated out exactly, as the level and μ are. Filtered,
//! each of the three is a combination of four fixed sequences, which [`Terms`] lists.

use crate::memory;

/// Each value of a grid with its prior weight.
type Prior = [(f64, f64)];

pub const PHI: [(f64, f64); 9] = [
    (-0.6, 0.04),
    (-0.3, 0.06),
    (0.0, 0.35),
    (0.3, 0.12),
    (0.5, 0.12),
    (0.65, 0.1),
    (0.8, 0.1),
    (0.9, 0.06),
    (0.96, 0.05),
];
pub const THETA: [(f64, f64); 7] =
    [(-0.8, 0.04), (-0.55, 0.1), (-0.3, 0.11), (0.0, 0.5), (0.3, 0.11), (0.55, 0.1), (0.8, 0.04)];
/// The variance of μ: none; over that of the errors; and over their long-run variance.
const NO_DRIFT: &Prior = &[(0.0, 1.0)];
const DRIFT: &Prior = &[(0.0, 0.45), (0.3, 0.33), (10.0, 0.2), (1e4, 0.02)];
const FIRST_SLOPE: &Prior = &[(3.0, 0.5), (100.0, 0.48), (1e4, 0.02)];

/// After this many dates every power of θ is below 10⁻¹⁹.
pub const MEMORY: usize = 200;

/// A number for each of these sequences in t = 0, 1, ...: one at 0 alone; (-θ)^(t-1) from 1 on;
/// one throughout; and t.
pub type Terms<T = f64> = [T; 4];

/// One order, θ and φ. Its terms are weights for the filtered data's products with the sequences.
pub struct Model {
    /// The squares of these are what the start and the level explain.
    pub explained: [Terms; 2],
    /// The least-squares estimate of μ, and its precision.
    pub estimate: Terms,
    pub precision: f64,
}

/// For series of one length, by order, θ and φ. A variant is a model with one variance of μ.
#[derive(Default)]
pub struct Grid {
    length: usize,
    pub models: Vec<Model>,
    /// By variant, one over the variance of the estimate of μ around 0.
    pub penalties: Vec<f64>,
    /// By variant, the prior weight over the root of the covariance's determinant.
    pub weights: Vec<f64>,
}

pub fn prior_of_mean(order: usize, trend: bool) -> &'static Prior {
    [if trend { DRIFT } else { NO_DRIFT }, DRIFT, FIRST_SLOPE][order]
}

impl Grid {
    pub fn prepare(&mut self, length: usize, trend: bool) {
        if std::mem::replace(&mut self.length, length) == length {
            return;
        }
        self.models.clear();
        self.penalties.clear();
        self.weights.clear();
        for order in 0..3 {
            for (theta, theta_weight) in THETA {
                let gram = gram(theta, length - order.min(1));
                for (phi, phi_weight) in PHI {
                    let (model, determinant) = Model::new(order, phi, theta, &gram);
                    let unit = unit_of_mean(order, phi, theta);
                    for &(variance, weight) in prior_of_mean(order, trend) {
                        let spread = 1.0 + variance * unit * model.precision;
                        let weight =
                            weight * phi_weight * theta_weight / (determinant * spread).sqrt();
                        memory::push(&mut self.penalties, model.precision / spread);
                        memory::push(&mut self.weights, weight);
                    }
                    memory::push(&mut self.models, model);
                }
            }
        }
    }
}

/// The variance of an ARMA(1, 1) beyond that of its latest shock.
fn start_variance(phi: f64, theta: f64) -> f64 {
    (phi + theta).powi(2) / (1.0 - phi * phi)
}

/// What the prior's variances of μ are multiples of.
pub fn unit_of_mean(order: usize, phi: f64, theta: f64) -> f64 {
    match order {
        2 => ((1.0 + theta) / (1.0 - phi)).powi(2),
        _ => 1.0 + start_variance(phi, theta),
    }
}

/// What a start of unit variance, the level and μ add to the filtered data.
pub fn regressors(order: usize, phi: f64, theta: f64) -> [Terms; 3] {
    // A level, a line and an impulse, after the filter (1 - φL)/(1 + θL).
    let gain = (1.0 - phi) / (1.0 + theta);
    let lag = (phi + theta * gain) / (1.0 + theta);
    let level = [1.0 - gain, -theta * (1.0 - gain), gain, 0.0];
    let mean = [[-lag, theta * lag, lag, gain], level, [1.0, -theta - phi, 0.0, 0.0]][order];
    let deviation = start_variance(phi, theta).sqrt();
    [[deviation, -theta * deviation, 0.0, 0.0], level, mean]
}

impl Model {
    /// With the determinant of the covariance without μ.
    fn new(order: usize, phi: f64, theta: f64, gram: &[Terms; 4]) -> (Self, f64) {
        let inner = |a: Terms, b: Terms| (0..4).map(|row| a[row] * dot(gram[row], b)).sum::<f64>();
        let times = |a: Terms, factor: f64| a.map(|term| term * factor);
        let without = |a: Terms, unit: Terms| {
            let share = inner(a, unit);
            std::array::from_fn(|term| a[term] - share * unit[term])
        };
        let [start, level, mean] = regressors(order, phi, theta);

        // Gram-Schmidt, where the start's prior is one more row, which only the start has.
        let mut determinant = 1.0 + inner(start, start);
        let start = times(start, determinant.sqrt().recip());
        let mut precision = inner(mean, mean) - inner(mean, start).powi(2);
        let (mut mean_left, mut level_left) = (without(mean, start), [0.0; 4]);
        if order == 0 {
            let size = inner(level, level) - inner(level, start).powi(2);
            level_left = times(without(level, start), size.sqrt().recip());
            let share = inner(mean, level_left);
            mean_left = std::array::from_fn(|term| mean_left[term] - share * level_left[term]);
            precision -= share * share;
            determinant *= size;
        }
        let estimate = times(mean_left, precision.recip());
        (Self { explained: [start, level_left], estimate, precision }, determinant)
    }
}

fn dot(a: Terms, b: Terms) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3]
}

/// The sequences' products with each other, over so many dates.
fn gram(theta: f64, rows: usize) -> [Terms; 4] {
    let (mut power, mut squares, mut sum, mut timed) = (1.0, 0.0, 0.0, 0.0);
    for time in 1..rows.min(MEMORY) {
        squares += power * power;
        sum += power;
        timed += power * time as f64;
        power *= -theta;
    }
    let n = rows as f64;
    let times = n * (n - 1.0) / 2.0;
    [
        [1.0, 0.0, 1.0, 0.0],
        [0.0, squares, sum, timed],
        [1.0, sum, n, times],
        [0.0, timed, times, times * (2.0 * n - 1.0) / 3.0],
    ]
}
