//! The columns that threads write their results into, each at its entry's own index.

use std::sync::atomic::{AtomicU8, AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError};

use crate::kernel::{Description, Kind, List, Output};
use crate::memory;
use crate::options::{Checked, Refusal};
use crate::panel::Status;
use crate::simd::{Ahead, Lane, Mask};

/// The time of a p-value, in turns of [`Ahead::fetch`].
const PVALUE_TURNS: usize = 8;

/// The places of the bits that are set.
#[inline(always)]
pub(super) fn ones(mut bits: u32) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let place = (bits != 0).then_some(bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        place
    })
}

/// Floats or integers that any thread may write. Relaxed stores cost what plain ones do.
pub struct Column(Vec<AtomicU64>);

impl Column {
    pub fn new(count: usize) -> Self {
        Self(memory::zeroed(count))
    }

    #[inline]
    pub fn set(&self, index: usize, value: f64) {
        self.0[index].store(value.to_bits(), Relaxed);
    }

    #[inline(always)]
    fn set_lanes(&self, indices: &[usize], lanes: u32, values: &[f64]) {
        ones(lanes).for_each(|lane| self.set(indices[lane], values[lane]));
    }

    #[inline]
    pub fn set_integer(&self, index: usize, value: i64) {
        self.0[index].store(value as u64, Relaxed);
    }

    /// In the same memory, as is [`Self::into_integers`].
    pub fn into_floats(self) -> Vec<f64> {
        self.0.into_iter().map(|cell| f64::from_bits(cell.into_inner())).collect()
    }

    pub fn into_integers(self) -> Vec<i64> {
        self.0.into_iter().map(|cell| cell.into_inner() as i64).collect()
    }
}

/// Something to keep of each entry, beside its statistic and its status.
#[derive(Clone, Copy)]
pub struct Keep {
    what: What,
    /// For integers, what stands for NaN and in a flagged entry.
    missing: Option<i64>,
}

#[derive(Clone, Copy, PartialEq)]
enum What {
    /// From the kernel's limit law.
    Pvalue,
    Lags,
    Nobs,
    Length,
    /// By its place in [`Output::values`].
    Scalar(usize),
    List(usize),
}

impl Keep {
    pub fn named(name: &str, description: &Description) -> Checked<Self> {
        let (what, missing) = match name {
            "pvalue" if description.law.is_none() => {
                return Err(Refusal("this test has no limit law".into()));
            }
            "pvalue" => (What::Pvalue, None),
            "lags" => (What::Lags, Some(-1)),
            "nobs" => (What::Nobs, Some(0)),
            "length" => (What::Length, Some(0)),
            _ => {
                let unknown = || Refusal(format!("this test has no field '{name}'"));
                let (field, number) = description.field(name).ok_or_else(unknown)?;
                let what =
                    if field.is_list { What::List(number) } else { What::Scalar(1 + number) };
                (what, matches!(field.kind, Kind::Integer | Kind::Position).then_some(-1))
            }
        };
        Ok(Self { what, missing })
    }

    fn finish(self, values: Vec<f64>) -> Values {
        let Some(missing) = self.missing else { return Values::Floats(values) };
        let integer = |value: f64| if value.is_nan() { missing } else { value as i64 };
        // In the same memory.
        Values::Integers(values.into_iter().map(integer).collect())
    }
}

#[derive(Debug, PartialEq)]
pub enum Values {
    Floats(Vec<f64>),
    Integers(Vec<i64>),
}

pub struct Kept {
    pub values: Values,
    /// For a list, where each entry's values start, and then the last one's end.
    pub offsets: Option<Vec<i64>>,
}

pub struct Outcome {
    pub statistic: Vec<f64>,
    pub status: Vec<u8>,
    /// In the order in which they were asked for.
    pub kept: Vec<Kept>,
    pub flagged: usize,
    /// How many entries no lag order satisfied.
    pub lags_exhausted: usize,
}

/// Lists end to end, in the order in which they were found.
struct Lists {
    values: Vec<f64>,
    /// Where each entry's list starts and ends.
    spans: Vec<[usize; 2]>,
}

impl Lists {
    fn in_order(self) -> (Vec<f64>, Vec<i64>) {
        let (mut values, mut offsets) = (Vec::new(), memory::zeroed(self.spans.len() + 1));
        memory::reserve(&mut values, self.values.len());
        for ([start, end], offset) in self.spans.into_iter().zip(&mut offsets[1..]) {
            values.extend_from_slice(&self.values[start..end]);
            *offset = values.len() as i64;
        }
        (values, offsets)
    }
}

enum Store {
    Column(Column),
    Lists(List, Mutex<Lists>),
}

pub(super) struct Shared<'a> {
    pub description: &'a Description,
    statistic: Column,
    status: Vec<AtomicU8>,
    kept: Vec<(Keep, Store)>,
    flagged: AtomicUsize,
    lags_exhausted: AtomicUsize,
}

impl<'a> Shared<'a> {
    pub fn new(count: usize, description: &'a Description, keep: &[Keep]) -> Self {
        let store = |keep: Keep| match keep.what {
            What::List(number) => {
                let lists = Lists { values: Vec::new(), spans: memory::zeroed(count) };
                Store::Lists(List(number), Mutex::new(lists))
            }
            _ => Store::Column(Column::new(count)),
        };
        Self {
            description,
            statistic: Column::new(count),
            status: memory::zeroed(count),
            kept: keep.iter().map(|&keep| (keep, store(keep))).collect(),
            flagged: AtomicUsize::new(0),
            lags_exhausted: AtomicUsize::new(0),
        }
    }

    pub fn new_output<L: Lane>(&self) -> Output<L> {
        let wants = |list| self.kept.iter().any(|(keep, _)| keep.what == What::List(list));
        Output::new(self.description, wants)
    }

    /// Keeps these `lanes`, as bits, of a tile's output. `indices` has each lane's entry.
    #[inline(always)]
    pub fn store<L: Lane>(&self, indices: &[usize], lanes: u32, length: usize, out: &Output<L>) {
        let finite = L::splat(f64::INFINITY).gt(out.values[0].abs());
        let good = lanes & (finite & !(out.too_short | out.failed)).bits();
        for lane in ones(lanes & !good) {
            let status = match (out.too_short.holds(lane), out.failed.holds(lane)) {
                (true, _) => Status::TooShort,
                (_, true) => Status::Singular,
                _ => Status::NotFinite,
            };
            self.refuse(indices[lane], status);
        }
        let statistics = out.values[0].values();
        self.statistic.set_lanes(indices, good, statistics.as_ref());
        for (keep, store) in &self.kept {
            match store {
                Store::Column(column) => {
                    let values = match (keep.what, &self.description.law) {
                        (What::Pvalue, Some(law)) => {
                            let mut pvalues = statistics;
                            let mut ahead = Ahead::resume(PVALUE_TURNS * L::LANES);
                            for lane in ones(good) {
                                (0..PVALUE_TURNS).for_each(|_| ahead.fetch());
                                pvalues[lane] = law.pvalue(statistics[lane]);
                            }
                            ahead.pause();
                            pvalues
                        }
                        (What::Lags, _) => out.lags.values(),
                        (What::Nobs, _) => out.nobs.values(),
                        (What::Length, _) => L::count(length).values(),
                        (What::Scalar(place), _) => out.values[place].values(),
                        (What::Pvalue | What::List(_), _) => L::splat(f64::NAN).values(),
                    };
                    column.set_lanes(indices, good, values.as_ref());
                }
                Store::Lists(list, lists) => {
                    let mut lists = lists.lock().unwrap_or_else(PoisonError::into_inner);
                    for lane in ones(good) {
                        let start = lists.values.len();
                        memory::append(&mut lists.values, out.list(*list, lane));
                        lists.spans[indices[lane]] = [start, lists.values.len()];
                    }
                }
            }
        }
        let exhausted = good & out.lags_exhausted.bits();
        if exhausted != 0 {
            self.lags_exhausted.fetch_add(exhausted.count_ones() as usize, Relaxed);
        }
    }

    pub fn refuse(&self, index: usize, status: Status) {
        self.statistic.set(index, f64::NAN);
        for (_, store) in &self.kept {
            if let Store::Column(column) = store {
                column.set(index, f64::NAN);
            }
        }
        self.status[index].store(status as u8, Relaxed);
        self.flagged.fetch_add(1, Relaxed);
    }

    pub fn into_outcome(self) -> Outcome {
        let finish = |(keep, store): (Keep, Store)| match store {
            Store::Column(column) => {
                Kept { values: keep.finish(column.into_floats()), offsets: None }
            }
            Store::Lists(_, lists) => {
                let lists = lists.into_inner().unwrap_or_else(PoisonError::into_inner);
                let (values, offsets) = lists.in_order();
                Kept { values: keep.finish(values), offsets: Some(offsets) }
            }
        };
        Outcome {
            statistic: self.statistic.into_floats(),
            status: self.status.into_iter().map(AtomicU8::into_inner).collect(),
            kept: self.kept.into_iter().map(finish).collect(),
            flagged: self.flagged.into_inner(),
            lags_exhausted: self.lags_exhausted.into_inner(),
        }
    }
}
