//! Quick signs of what upsets a test's p-value, for cautions. None is a test with a size.
//!
//! The statistic is the largest partial sum of the changes' sizes less their mean, in standard
//! errors, and `shift` is the same as a share of all the sizes: both are large if the volatility
//! changes. `spikes` is a count. `correlation` is the changes' first autocorrelation.

use crate::distributions::Tail;
use crate::kernel::{Description, Field, Kernel, Output, Tile};
use crate::memory::sized;
use crate::panel::{median, spikes};
use crate::simd::Lane;

/// Wide, so that heavy tails alone seldom pass it.
const SPIKE_MARGIN: f64 = 10.0;
const FIELDS: [&str; 3] = ["shift", "spikes", "correlation"];

#[derive(Debug)]
pub struct Disturbances;

impl Kernel for Disturbances {
    type Workspace<L: Lane> = (Vec<f64>, Vec<f64>);

    fn describe(&self) -> Description {
        Description { fields: FIELDS.map(Field::number).into(), ..Description::new(Tail::Right) }
    }

    fn cost(&self, length: usize) -> f64 {
        20.0 * length as f64
    }

    /// Medians do not vectorise, so the lanes are taken one at a time.
    #[inline(always)]
    fn run<L: Lane>(&self, tile: Tile<L>, workspace: &mut Self::Workspace<L>, out: &mut Output<L>) {
        let (length, period) = (tile.values.len(), usize::try_from(tile.option).unwrap_or(0));
        if length < 8 {
            return out.too_short();
        }
        let (values, scratch) = (sized(&mut workspace.0, length), &mut workspace.1);
        let mut figures = [L::each(|_| 0.0); 1 + FIELDS.len()];
        for lane in 0..L::LANES {
            for (value, all) in values.iter_mut().zip(tile.values) {
                *value = all.values()[lane];
            }
            for (figure, own) in figures.iter_mut().zip(signs(values, period, scratch)) {
                figure[lane] = own;
            }
        }
        out.report(0, length, figures.map(|figure| L::load(figure.as_ref())));
    }
}

fn signs(values: &[f64], period: usize, scratch: &mut Vec<f64>) -> [f64; 1 + FIELDS.len()] {
    let (errors, shift) = volatility(values, scratch);
    [
        errors,
        shift,
        spikes(values, period, SPIKE_MARGIN, scratch).count() as f64,
        correlation(values),
    ]
}

fn changes(values: &[f64], lag: usize) -> impl Iterator<Item = f64> {
    values.iter().zip(&values[lag..]).map(|(earlier, later)| later - earlier)
}

fn volatility(values: &[f64], scratch: &mut Vec<f64>) -> (f64, f64) {
    let sizes = sized(scratch, values.len() - 1);
    sizes.iter_mut().zip(changes(values, 1)).for_each(|(size, change)| *size = change);
    let centre = median(sizes);
    sizes
        .iter_mut()
        .zip(changes(values, 1))
        .for_each(|(size, change)| *size = (change - centre).abs());
    let total: f64 = sizes.iter().sum();
    let (mean, mut partial, mut largest, mut squares) = (total / sizes.len() as f64, 0.0, 0.0, 0.0);
    for size in sizes.iter() {
        partial += size - mean;
        largest = f64::max(largest, partial.abs());
        squares += (size - mean).powi(2);
    }
    (largest / squares.sqrt(), largest / total)
}

/// From the variance of changes over two dates, which is 2 (1 + ρ) times that over one.
fn correlation(values: &[f64]) -> f64 {
    let count = values.len() - 1;
    let drift = (values[count] - values[0]) / count as f64;
    let variance = |lag: usize| {
        let squares = changes(values, lag).map(|change| (change - drift * lag as f64).powi(2));
        squares.sum::<f64>() / (count + 1 - lag) as f64
    };
    variance(2) / (2.0 * variance(1)) - 1.0
}
