//! What a kernel can be run on, beside a panel's own series.

use std::ops::Range;

use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::{Held, Object, OneOrEach};
use super::calls::{guarded, interruptibly};
use super::copies::{Copies, Model};
use super::process::Process;
use super::source::Source;
use crate::driver::{self, Item};
use crate::feeds::{
    Beside, Criterion, Cuts, Draws, Filtered, Flipped, GroupWindows, Groups, Member, Runs, Stream,
    Windows, WithOption,
};
use crate::memory;
use crate::options::Named;
use crate::panel::{Rounding, Series};
use crate::pooled::{CrossMean, Use, WithMean};

const MOST_MEMBERS: usize = 1_000_000;

/// What a feed is made from, anew for each call.
pub enum Recipe {
    Series(Py<Source>),
    Windows {
        original: Py<Feed>,
        length: usize,
        starts: Held<i64>,
        firsts: Held<i64>,
    },
    Groups {
        source: Py<Source>,
        members: Held<u32>,
        fewest: usize,
        sliver: usize,
        dated: Option<Series>,
    },
    Flipped {
        original: Py<Feed>,
        pairs: Held<i64>,
        copies: usize,
        wanted: Range<usize>,
        seed: u64,
    },
    Draws {
        process: Py<Process>,
        length: usize,
        seed: u64,
        stream: Stream,
        members: usize,
    },
    Copies(Copies),
    Member(Py<Feed>, usize),
    Runs(Py<Feed>, Held<i64>, usize),
    Filtered(Py<Feed>, Held<f64>),
    Beside {
        original: Py<Feed>,
        values: Held<f64>,
        roundings: Vec<Rounding>,
    },
    WithOption {
        original: Py<Feed>,
        option: OneOrEach,
    },
    WithMean(Py<Source>, CrossMean, Use),
    /// One that borrows nothing.
    Whole(Box<dyn driver::Feed + Send>),
}

#[pyclass(frozen, module = "unitroot._core")]
pub struct Feed {
    pub recipe: Recipe,
    pub count: usize,
}

pub fn require(holds: bool, otherwise: &'static str) -> PyResult<()> {
    if holds { Ok(()) } else { Err(PyValueError::new_err(otherwise)) }
}

fn one_or_each(given: Object, count: usize) -> PyResult<OneOrEach> {
    let integers = OneOrEach::new(given)?;
    if let OneOrEach::Each(each) = &integers {
        require(each.shape.1 == count, "give one option for all entries, or one for each")?;
    }
    Ok(integers)
}

fn check_starts(starts: &[i64], series: usize) -> PyResult<()> {
    let rise = starts.len() == series + 1 && starts[0] == 0 && starts.is_sorted();
    require(rise, "starts must rise from 0, with one more than there are series")
}

fn check_members(members: &[u32], series: usize) -> PyResult<()> {
    let inside = members.iter().max().is_none_or(|&last| (last as usize) < series);
    require(inside, "a group's member is out of range")
}

impl Feed {
    pub fn lend_groups<R>(
        &self,
        py: Python,
        work: impl FnOnce(Groups) -> PyResult<R>,
    ) -> PyResult<R> {
        let Recipe::Groups { ref source, ref members, fewest, sliver, ref dated } = self.recipe
        else {
            return Err(PyValueError::new_err("this is not a feed of groups"));
        };
        let (panel, size) = (&source.get().borrow(py)?, members.shape.1);
        let members = members.borrow(py)?;
        check_members(members, panel.count())?;
        work(Groups { panel, members, size, fewest, sliver, dated: dated.as_ref() })
    }

    pub fn whole(feed: impl driver::Feed + Send + 'static) -> Self {
        Self { count: feed.count(), recipe: Recipe::Whole(Box::new(feed)) }
    }

    /// Borrows the arrays for `work`, and checks again all that indexes with them.
    pub fn lend<R>(
        &self,
        py: Python,
        work: &mut dyn FnMut(&dyn driver::Feed) -> PyResult<R>,
    ) -> PyResult<R> {
        match self.recipe {
            Recipe::Series(ref source) => work(&source.get().borrow(py)?),
            Recipe::Windows { ref original, length, ref starts, ref firsts } => {
                let (original, starts) = (original.get(), starts.borrow(py)?);
                check_starts(starts, original.count)?;
                let cuts = Cuts { length, starts, firsts: firsts.borrow(py)? };
                require(starts[original.count] as usize == self.count, "each window needs a row")?;
                match &original.recipe {
                    Recipe::Series(source) => {
                        work(&Windows { panel: &source.get().borrow(py)?, cuts })
                    }
                    _ => original.lend_groups(py, |groups| work(&GroupWindows { groups, cuts })),
                }
            }
            Recipe::Groups { .. } => self.lend_groups(py, |groups| work(&groups)),
            Recipe::Flipped { ref original, ref pairs, copies, ref wanted, seed } => {
                original.get().lend(py, &mut |original| {
                    let (pairs, wanted) = (pairs.borrow(py)?, wanted.clone());
                    let inside = pairs.iter().all(|&pair| (pair as usize) < original.count());
                    require(inside && original.members() > 1, "only a feed's pairs are flipped")?;
                    work(&Flipped { original, pairs, copies, wanted, seed })
                })
            }
            Recipe::Draws { ref process, length, seed, stream, members } => work(&Draws {
                process: &process.get().0,
                length,
                count: self.count,
                seed,
                stream,
                members,
            }),
            Recipe::Copies(ref copies) => copies.lend(py, work),
            Recipe::Member(ref original, member) => original.get().lend(py, &mut |feed| {
                require(member < feed.members(), "the entries have no such member")?;
                work(&Member { feed, member })
            }),
            Recipe::Runs(ref original, ref starts, length) => {
                original.get().lend(py, &mut |feed| {
                    let (starts, last) = (starts.borrow(py)?, feed.count().checked_sub(length));
                    let inside = starts.iter().all(|&start| Some(start as usize) <= last);
                    require(inside, "a run is out of range")?;
                    work(&Runs { feed, starts, length })
                })
            }
            Recipe::Filtered(ref original, ref rows) => original.get().lend(py, &mut |original| {
                let fits = rows.shape.0 > 0 && rows.shape.1 == 2 * original.members();
                require(fits && original.beside().is_none(), "the weights do not fit")?;
                work(&Filtered { original, rows: rows.borrow(py)? })
            }),
            Recipe::Beside { ref original, ref values, ref roundings } => {
                original.get().lend(py, &mut |feed| {
                    require(feed.beside().is_none(), "the feed already has fixed series")?;
                    let fixed = Item { index: 0, values: values.borrow(py)?, roundings };
                    if roundings.is_empty() { work(feed) } else { work(&Beside { feed, fixed }) }
                })
            }
            Recipe::WithOption { ref original, ref option } => original
                .get()
                .lend(py, &mut |feed| work(&WithOption { feed, option: option.borrow(py)? })),
            Recipe::WithMean(ref source, ref mean, how) => {
                work(&WithMean { panel: &source.get().borrow(py)?, mean, how })
            }
            Recipe::Whole(ref feed) => work(&**feed),
        }
    }
}

#[pymethods]
impl Feed {
    fn __len__(&self) -> usize {
        self.count
    }

    #[staticmethod]
    fn series(source: Py<Source>) -> PyResult<Self> {
        source.get().check_count()?;
        Ok(Self { count: source.get().count, recipe: Recipe::Series(source) })
    }

    fn windows(
        original: Py<Self>,
        length: usize,
        starts: Object,
        firsts: Object,
    ) -> PyResult<Self> {
        let (starts, firsts) = (Held::vector(starts)?, Held::vector(firsts)?);
        let count = firsts.shape.1;
        Ok(Self { count, recipe: Recipe::Windows { original, length, starts, firsts } })
    }

    fn flipped(
        original: Py<Self>,
        pairs: Object,
        copies: usize,
        start: usize,
        stop: usize,
        seed: u64,
    ) -> PyResult<Self> {
        let pairs = Held::vector(pairs)?;
        let wanted = start..stop.min(pairs.shape.1.saturating_mul(copies));
        let count = wanted.len();
        Ok(Self { count, recipe: Recipe::Flipped { original, pairs, copies, wanted, seed } })
    }

    fn rows_until<'py>(
        &self,
        ticks: Object<'_, 'py>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (py, held) = (ticks.py(), Held::vector(ticks)?);
        let ticks = held.borrow(py)?;
        self.lend_groups(py, |groups| {
            let rows = interruptibly(py, threads, None, |own| groups.rows_until(ticks, own));
            Ok(rows?.into_pyarray(py))
        })
    }

    fn lengths<'py>(
        &self,
        py: Python<'py>,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        self.lend_groups(py, |groups| {
            Ok(interruptibly(py, threads, None, |control| groups.lengths(control))?
                .into_pyarray(py))
        })
    }

    fn ticks_at<'py>(
        &self,
        entries: Object<'_, 'py>,
        positions: Object,
        threads: Option<usize>,
    ) -> PyResult<Bound<'py, PyArray1<i64>>> {
        let (py, held) = (entries.py(), [Held::vector(entries)?, Held::vector(positions)?]);
        let (entries, positions) = (held[0].borrow(py)?, held[1].borrow(py)?);
        require(entries.len() == positions.len(), "each entry needs a position")?;
        self.lend_groups(py, |groups| {
            let ticks = interruptibly(py, threads, None, |control| {
                groups.ticks_at(entries, positions, control)
            });
            Ok(ticks?.into_pyarray(py))
        })
    }

    #[staticmethod]
    #[pyo3(signature = (source, members, fewest=0, sliver=0, dated=None))]
    fn groups(
        source: Py<Source>,
        members: Object,
        fewest: usize,
        sliver: usize,
        dated: Option<&Source>,
    ) -> PyResult<Self> {
        let (py, members) = (members.py(), Held::matrix(members)?);
        require(members.shape.1 > 0, "a group needs a member")?;
        check_members(members.borrow(py)?, source.get().count)?;
        let dated = dated.map(|own| own.series(py, 0)).transpose()?;
        let count = members.shape.0;
        Ok(Self { count, recipe: Recipe::Groups { source, members, fewest, sliver, dated } })
    }

    #[staticmethod]
    #[pyo3(signature = (process, length, count, seed, *, null, members=1))]
    fn draws(
        process: Py<Process>,
        length: usize,
        count: usize,
        seed: u64,
        null: bool,
        members: usize,
    ) -> PyResult<Self> {
        require((1..=MOST_MEMBERS).contains(&members), "members is out of range")?;
        let stream = if null { Stream::Null } else { Stream::Sample };
        Ok(Self { count, recipe: Recipe::Draws { process, length, seed, stream, members } })
    }

    #[staticmethod]
    #[expect(clippy::too_many_arguments)]
    fn resampled(
        original: Py<Feed>,
        start: usize,
        stop: usize,
        reps: usize,
        seed: u64,
        least_order: Object,
        criterion: &str,
        with_drift: bool,
    ) -> PyResult<Self> {
        let least_order = one_or_each(least_order, original.get().count)?;
        let criteria =
            [("bic", Criterion::Bic), ("aic", Criterion::Aic), ("given", Criterion::Given)];
        let criterion = Named { name: "criterion", value: &criterion }.choice(&criteria)?;
        Ok(Copies::feed(
            original,
            start..stop,
            reps,
            seed,
            Model::Sieve { least_order, criterion, with_drift },
        ))
    }

    #[expect(clippy::too_many_arguments)]
    fn corrected(
        original: Py<Self>,
        start: usize,
        stop: usize,
        reps: usize,
        seed: u64,
        relations: Object,
        lags: Object,
        terms: Object,
        period: usize,
    ) -> PyResult<Self> {
        let (count, relations) = (original.get().count, Held::matrix(relations)?);
        require(relations.shape.0 == count, "give a row of relations for each entry")?;
        require((1..=MOST_MEMBERS).contains(&period), "period is out of range")?;
        let (lags, terms) = (one_or_each(lags, count)?, one_or_each(terms, count)?);
        Ok(Copies::feed(
            original,
            start..stop,
            reps,
            seed,
            Model::Correction { relations, lags, terms, period },
        ))
    }

    fn member(original: Py<Self>, member: usize) -> Self {
        Self { count: original.get().count, recipe: Recipe::Member(original, member) }
    }

    fn runs(original: Py<Self>, starts: Object, length: usize) -> PyResult<Self> {
        let starts = Held::vector(starts)?;
        let count = starts.shape.1.saturating_mul(length);
        Ok(Self { count, recipe: Recipe::Runs(original, starts, length) })
    }

    fn filtered(original: Py<Self>, rows: Object) -> PyResult<Self> {
        let count = original.get().count;
        Ok(Self { count, recipe: Recipe::Filtered(original, Held::matrix(rows)?) })
    }

    fn beside(original: Py<Self>, regressors: Object) -> PyResult<Self> {
        let values = Held::matrix(regressors)?;
        let plain = std::iter::repeat_n(Rounding::PLAIN, values.shape.0);
        let roundings = guarded(|| Ok(memory::collect(plain)))?;
        Ok(Self {
            count: original.get().count,
            recipe: Recipe::Beside { original, values, roundings },
        })
    }

    fn with_option(original: Py<Self>, option: Object) -> PyResult<Self> {
        let count = original.get().count;
        let option = one_or_each(option, count)?;
        Ok(Self { count, recipe: Recipe::WithOption { original, option } })
    }
}
