//! The columns that threads write their results into, each at its series' own index.

use std::ops::Range;
use std::sync::atomic::{AtomicU8, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use super::Keep;
use crate::distributions::Law;
use crate::kernel::{Description, Output};
use crate::panel::Status;
use crate::simd::{Lane, Mask};

/// Floats or integers that any thread may write. Relaxed stores cost what plain ones do.
pub struct Column(Vec<AtomicU64>);

impl Column {
    pub fn new(count: usize) -> Self {
        Self(bytemuck::zeroed_vec(count))
    }

    #[inline]
    pub fn set(&self, index: usize, value: f64) {
        self.0[index].store(value.to_bits(), Relaxed);
    }

    #[inline]
    pub fn set_integer(&self, index: usize, value: i64) {
        self.0[index].store(value as u64, Relaxed);
    }

    pub fn to_floats(&self) -> Vec<f64> {
        self.0.iter().map(|cell| f64::from_bits(cell.load(Relaxed))).collect()
    }

    pub fn into_floats(self) -> Vec<f64> {
        self.0.into_iter().map(|cell| f64::from_bits(cell.into_inner())).collect()
    }

    pub fn into_integers(self) -> Vec<i64> {
        self.0.into_iter().map(|cell| cell.into_inner() as i64).collect()
    }
}

/// Paths end to end, in the order in which they were found.
#[derive(Default)]
pub struct Paths {
    values: Vec<f64>,
    /// Where each series' path is.
    spans: Vec<Range<usize>>,
}

impl Paths {
    /// The paths in the order of their series; and where each starts, and then the last one's end.
    pub fn in_order(self) -> (Vec<f64>, Vec<i64>) {
        let (mut values, mut offsets) = (Vec::with_capacity(self.values.len()), vec![0]);
        for span in self.spans {
            values.extend_from_slice(&self.values[span]);
            offsets.push(values.len() as i64);
        }
        (values, offsets)
    }
}

/// Columns that were not asked for are empty.
pub struct Outcome {
    /// The statistic, then the kernel's fields.
    pub values: Vec<Vec<f64>>,
    pub pvalue: Vec<f64>,
    pub lags: Vec<i64>,
    pub nobs: Vec<i64>,
    pub status: Vec<u8>,
    pub paths: Option<Paths>,
    pub flagged: usize,
    /// How many series no lag order satisfied.
    pub lags_exhausted: usize,
}

pub(super) struct Shared<'a> {
    fields: usize,
    values: Vec<Column>,
    pvalue: Option<(&'a dyn Law, Column)>,
    sample: Option<(Column, Column)>,
    status: Vec<AtomicU8>,
    paths: Option<Mutex<Paths>>,
    flagged: AtomicUsize,
    lags_exhausted: AtomicUsize,
}

impl<'a> Shared<'a> {
    pub fn new(count: usize, description: &'a Description, keep: Keep) -> Self {
        let (fields, everything) = (description.fields.len(), keep.fields);
        let law = description.law.as_deref().filter(|_| keep.pvalue);
        let paths = || Mutex::new(Paths { values: Vec::new(), spans: vec![0..0; count] });
        Self {
            fields,
            values: (0..=if everything { fields } else { 0 }).map(|_| Column::new(count)).collect(),
            pvalue: law.map(|law| (law, Column::new(count))),
            sample: everything.then(|| (Column::new(count), Column::new(count))),
            status: bytemuck::zeroed_vec(count),
            paths: keep.path.then(paths),
            flagged: AtomicUsize::new(0),
            lags_exhausted: AtomicUsize::new(0),
        }
    }

    pub fn new_output<L: Lane>(&self) -> Output<L> {
        Output::new(self.fields, self.paths.is_some())
    }

    /// Keeps one lane of a tile's output.
    #[inline(always)]
    pub fn store<L: Lane>(&self, index: usize, out: &Output<L>, lane: usize) {
        let holds = |mask: L::Mask| mask.bits() >> lane & 1 == 1;
        if holds(out.too_short) {
            return self.refuse(index, Status::TooShort);
        }
        if holds(out.failed) {
            return self.refuse(index, Status::Singular);
        }
        let statistic = out.values[0].to_array()[lane];
        if !statistic.is_finite() {
            return self.refuse(index, Status::NotFinite);
        }
        for (column, value) in self.values.iter().zip(&out.values) {
            column.set(index, value.to_array()[lane]);
        }
        if let Some((law, column)) = &self.pvalue {
            column.set(index, law.pvalue(statistic));
        }
        if let Some((lags, nobs)) = &self.sample {
            lags.set_integer(index, out.lags.to_array()[lane] as i64);
            nobs.set_integer(index, out.nobs.to_array()[lane] as i64);
        }
        if let Some(paths) = &self.paths {
            let mut paths = paths.lock().unwrap_or_else(PoisonError::into_inner);
            let start = paths.values.len();
            paths.values.extend_from_slice(&out.paths[lane]);
            paths.spans[index] = start..paths.values.len();
        }
        if holds(out.lags_exhausted) {
            self.lags_exhausted.fetch_add(1, Relaxed);
        }
    }

    pub fn refuse(&self, index: usize, status: Status) {
        let pvalue = self.pvalue.iter().map(|(_, column)| column);
        self.values.iter().chain(pvalue).for_each(|column| column.set(index, f64::NAN));
        if let Some((lags, _)) = &self.sample {
            lags.set_integer(index, -1);
        }
        self.status[index].store(status as u8, Relaxed);
        self.flagged.fetch_add(1, Relaxed);
    }

    pub fn into_outcome(self) -> Outcome {
        let integers =
            |(lags, nobs): (Column, Column)| (lags.into_integers(), nobs.into_integers());
        let (lags, nobs) = self.sample.map(integers).unwrap_or_default();
        Outcome {
            values: self.values.into_iter().map(Column::into_floats).collect(),
            pvalue: self.pvalue.map(|(_, column)| column.into_floats()).unwrap_or_default(),
            lags,
            nobs,
            status: self.status.into_iter().map(AtomicU8::into_inner).collect(),
            paths: self
                .paths
                .map(|paths| paths.into_inner().unwrap_or_else(PoisonError::into_inner)),
            flagged: self.flagged.into_inner(),
            lags_exhausted: self.lags_exhausted.into_inner(),
        }
    }
}
