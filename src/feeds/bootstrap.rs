//! The sieve wild bootstrap under a unit root (Cavaliere and Taylor 2009): an autoregression keeps
//! the steps' serial correlation, and random signs on its residuals keep their volatility in time.

use std::ops::Range;

use ndarray::aview1;
use rand_xoshiro::rand_core::Rng;

use super::process::{accumulate, weighted_past};
use super::{Stream, generator};
use crate::driver::{Feed, Item, Reader, Sink, generated};
use crate::memory;
use crate::panel::{Status, unit_scale};
use crate::regress::schwert;

/// `reps` series for each of some entries of a feed with one member, whose options and fixed series
/// they keep. Every series gets the same signs, so that its p-value does not depend on its place.
pub struct Resampled<'a> {
    pub original: &'a dyn Feed,
    pub entries: Range<usize>,
    pub reps: usize,
    pub seed: u64,
    pub order: SieveOrder,
}

/// How the autoregression's order is chosen. BIC is the default because AIC takes changing
/// volatility, and the over-differencing of a stationary series, for lags, and so loses power.
#[derive(Clone, Copy)]
pub struct SieveOrder {
    pub least: usize,
    pub by_aic: bool,
}

impl Feed for Resampled<'_> {
    fn count(&self) -> usize {
        self.entries.len().saturating_mul(self.reps)
    }

    fn mean_length(&self) -> usize {
        self.original.mean_length()
    }

    fn beside(&self) -> Option<Item<'_>> {
        self.original.beside()
    }

    fn option(&self, index: usize) -> i64 {
        self.original.option(self.entries.start + index / self.reps)
    }

    fn reader(&self, _: bool) -> Reader<'_> {
        let (mut read, mut fitted) = (self.original.reader(false), None);
        let mut sieve = Sieve {
            order: self.order,
            status: Status::Ok,
            slopes: Vec::new(),
            residuals: Vec::new(),
        };
        generated(1, move |index, copy| {
            let entry = self.entries.start + index / self.reps;
            if fitted.replace(entry) != Some(entry) {
                read(entry..entry + 1, &mut sieve);
            }
            if sieve.status != Status::Ok {
                return Err(sieve.status);
            }
            let mut generator = generator(self.seed, Stream::Bootstrap, (index % self.reps) as u64);
            let values = &mut copy.values;
            memory::reserve(values, 1 + sieve.residuals.len());
            values.push(0.0);
            for residuals in sieve.residuals.chunks(64) {
                let signs = generator.next_u64();
                let flip = |(bit, residual): (usize, &f64)| {
                    f64::from_bits(residual.to_bits() ^ (signs >> bit << 63))
                };
                values.extend(residuals.iter().enumerate().map(flip));
            }
            if !sieve.slopes.is_empty() {
                for t in 1..values.len() {
                    values[t] += weighted_past(&sieve.slopes, &values[..t]);
                }
            }
            accumulate(values, 0.0);
            Ok(())
        })
    }
}

/// An autoregression of a series' centred steps. Yule and Walker's estimate is always stationary,
/// so a resampled series has exactly one unit root.
struct Sieve {
    order: SieveOrder,
    status: Status,
    slopes: Vec<f64>,
    residuals: Vec<f64>,
}

impl Sieve {
    fn fit(&mut self, values: &[f64]) {
        let (scale, count) = (unit_scale(values), values.len() - 1);
        let drift = (values[count] * scale - values[0] * scale) / count as f64;
        let steps = &mut self.residuals;
        steps.clear();
        memory::extend(
            steps,
            values.windows(2).map(|pair| pair[1] * scale - pair[0] * scale - drift),
        );
        let most = (schwert(12.0, values.len()) as usize).min(count / 4);
        let most = most.max(self.order.least).min(count - 1);
        let penalty = if self.order.by_aic { 2.0 } else { (count as f64).ln() };
        let product = |lag: usize| aview1(&steps[lag..]).dot(&aview1(&steps[..count - lag]));
        let products = memory::collect((0..=most).map(product));

        // Levinson and Durbin's recursion gives every order on the way.
        let (mut slopes, mut ssr, mut least) = (Vec::new(), products[0], products[0]);
        self.slopes.clear();
        for order in 1..=most {
            let partial = (products[order] - weighted_past(&slopes, &products[..order])) / ssr;
            if partial.is_nan() || partial.abs() >= 1.0 {
                break;
            }
            let updated =
                slopes.iter().zip(slopes.iter().rev()).map(|(own, mirror)| own - partial * mirror);
            slopes = memory::collect(updated.chain([partial]));
            ssr *= 1.0 - partial * partial;
            let penalised = ssr * (penalty * order as f64 / count as f64).exp();
            if penalised < least || order <= self.order.least {
                least = penalised;
                self.slopes = memory::copy(&slopes);
            }
        }
        for t in (0..count).rev() {
            steps[t] -= weighted_past(&self.slopes, &steps[..t]);
        }
    }
}

impl Sink<'_> for Sieve {
    fn take(&mut self, items: &mut dyn Iterator<Item = Item>) {
        for item in items {
            self.status = item.status();
            if self.status == Status::Ok {
                self.fit(item.values);
            }
        }
    }

    fn refuse(&mut self, _: usize, status: Status) {
        self.status = status;
    }
}
