//! What a feed of bootstrap copies is made from.

use std::ops::Range;

use pyo3::prelude::*;

use super::arrays::{Held, OneOrEach};
use super::feeds::{Feed, Recipe, require};
use crate::driver;
use crate::feeds::{Corrections, Criterion, Resampled, Scheme};
use crate::panel::PerSeries;

pub enum Model {
    /// With unit roots and no cointegration.
    Sieve {
        least_order: OneOrEach,
        criterion: Criterion,
        with_drift: bool,
    },
    Correction {
        relations: Held<f64>,
        lags: OneOrEach,
        terms: OneOrEach,
        period: usize,
    },
}

pub struct Copies {
    original: Py<Feed>,
    entries: Range<usize>,
    reps: usize,
    seed: u64,
    model: Model,
}

impl Copies {
    pub fn feed(
        original: Py<Feed>,
        entries: Range<usize>,
        reps: usize,
        seed: u64,
        model: Model,
    ) -> Feed {
        let entries = entries.start..entries.end.min(original.get().count);
        let count = entries.len().saturating_mul(reps);
        Feed { count, recipe: Recipe::Copies(Self { original, entries, reps, seed, model }) }
    }

    /// See [`Feed::lend`].
    pub fn lend<R>(
        &self,
        py: Python,
        work: &mut dyn FnMut(&dyn driver::Feed) -> PyResult<R>,
    ) -> PyResult<R> {
        let Self { ref entries, reps, seed, .. } = *self;
        self.original.get().lend(py, &mut |original| {
            let scheme = self.scheme(py, original.members())?;
            work(&Resampled { original, entries: entries.clone(), reps, seed, scheme })
        })
    }

    fn scheme<'a>(&'a self, py: Python<'a>, members: usize) -> PyResult<Scheme<'a>> {
        match self.model {
            Model::Sieve { ref least_order, criterion, with_drift } => Ok(Scheme {
                least_order: least_order.borrow(py)?,
                criterion,
                with_drift,
                corrections: None,
            }),
            Model::Correction { ref relations, ref lags, ref terms, period } => {
                let width = relations.shape.1;
                require(members > 1 && width % (members + 2) == 0, "the relations do not fit")?;
                let (relations, lags, terms) =
                    ((relations.borrow(py)?, width), lags.borrow(py)?, terms.borrow(py)?);
                Ok(Scheme {
                    least_order: PerSeries::Same(0),
                    criterion: Criterion::Given,
                    with_drift: true,
                    corrections: Some(Corrections { relations, lags, terms, period }),
                })
            }
        }
    }
}
