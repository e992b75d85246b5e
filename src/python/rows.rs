//! Tables' columns: numbered, sorted and borrowed.

use std::hash::Hash;

use ndarray::ArrayView1;
use numpy::npyffi::NPY_ARRAY_WRITEABLE;
use numpy::{
    Element, IntoPyArray, PyArray1, PyArrayMethods, PyReadwriteArray1, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedStr;

use super::arrays::{Held, Object};
use super::arrow::{Column, Kind, Stream};
use super::calls::guarded;
use crate::memory;
use crate::options::within;
use crate::rows::{self, Known, Numbering, Text};

type Array<'py, T> = Bound<'py, PyArray1<T>>;
type Numbered<'py> = Option<(Array<'py, i32>, Array<'py, i64>)>;

const MOST_ROWS: usize = i32::MAX as usize;

/// NumPy asks for huge pages, which spares a long table most of its page faults.
fn empty<T: Element>(py: Python<'_>, count: usize) -> PyResult<PyReadwriteArray1<'_, T>> {
    let array = py.import("numpy")?.call_method1("empty", (count, T::get_dtype(py)))?;
    Ok(array.cast_into::<PyArray1<T>>()?.try_readwrite()?)
}

/// Numbers chunks of so many keys. Nothing if one cannot be read.
fn number<'py, K: Copy + Eq + Hash>(
    py: Python<'py>,
    total: usize,
    chunks: impl Send + Iterator<Item = Option<(usize, impl Iterator<Item = K>)>>,
) -> PyResult<Numbered<'py>> {
    if total > MOST_ROWS {
        return Ok(None);
    }
    let mut codes = empty::<i32>(py, total)?;
    let mut rest = codes.as_slice_mut()?;
    let first = py.detach(|| {
        let mut numbering = Numbering::default();
        for chunk in chunks {
            let (count, keys) = chunk?;
            numbering.add(keys, rest.split_off_mut(..count)?);
        }
        Some(numbering.into_first_rows())
    });
    Ok(first.map(|first| ((**codes).clone(), first.into_pyarray(py))))
}

fn number_chunks<'py, 'a, K: Copy + Eq + Hash, Keys: Iterator<Item = K>>(
    py: Python<'py>,
    stream: &'a Stream,
    kind: Kind,
    keys: impl Send + Fn(Column<'a>) -> Option<Keys>,
) -> PyResult<Numbered<'py>> {
    let chunks = stream.chunks.iter();
    let total = chunks.clone().map(|chunk| chunk.len()).sum();
    number(py, total, chunks.map(move |all| Some((all.len(), keys(Column::new(all, kind)?)?))))
}

fn integers<T: bytemuck::Pod + Into<i64>>(column: Column<'_>) -> Option<impl Iterator<Item = i64>> {
    Some(column.numbers::<T>()?.iter().map(|&key| key.into()))
}

#[pyfunction]
pub fn number_rows<'py>(py: Python<'py>, column: Object) -> PyResult<Numbered<'py>> {
    guarded(|| {
        if column.is_instance_of::<PyUntypedArray>() {
            let held = Held::<i64>::vector(column)?;
            let keys = held.borrow(py)?;
            return number(py, keys.len(), [Some((keys.len(), keys.iter().copied()))].into_iter());
        }
        let Some(stream) = &Stream::read(column)? else { return Ok(None) };
        let Some(kind) = Kind::of(&stream.schema) else { return Ok(None) };
        match kind {
            Kind::Integers(1) => number_chunks(py, stream, kind, integers::<i8>),
            Kind::Integers(2) => number_chunks(py, stream, kind, integers::<i16>),
            Kind::Integers(4) => number_chunks(py, stream, kind, integers::<i32>),
            Kind::Integers(_) => number_chunks(py, stream, kind, integers::<i64>),
            Kind::Text(4) => number_chunks(py, stream, kind, Column::texts::<i32>),
            Kind::Text(_) => number_chunks(py, stream, kind, Column::texts::<i64>),
            Kind::TextViews => number_chunks(py, stream, kind, Column::text_views),
            Kind::Floats => Ok(None),
        }
    })
}

#[pyclass(module = "unitroot._core")]
pub struct KnownNames {
    known: Known,
    integers: bool,
}

#[pymethods]
impl KnownNames {
    #[new]
    fn new(names: Object) -> PyResult<Self> {
        within(names.len()?, MOST_ROWS, "names")?;
        guarded(|| {
            let integers = names.is_instance_of::<PyUntypedArray>();
            let known = if integers {
                let held = Held::<i64>::vector(names)?;
                Known::new(held.borrow(names.py())?.iter().map(|&name| Text::of_integer(name)))
            } else {
                let mut texts = Vec::new();
                for name in names.try_iter()? {
                    memory::push(&mut texts, name?.extract::<PyBackedStr>()?);
                }
                Known::new(texts.iter().map(|text| Text::starting(text.as_bytes(), text.len())))
            };
            Ok(Self { known, integers })
        })
    }

    fn find<'py>(&self, py: Python<'py>, column: Object) -> PyResult<Option<Array<'py, i64>>> {
        placed(py, &self.known, self.integers, column)
    }

    fn learn<'py>(&mut self, py: Python<'py>, column: Object) -> PyResult<Option<Array<'py, i64>>> {
        within(self.known.count() + column.len()?, MOST_ROWS, "names")?;
        placed(py, &mut self.known, self.integers, column)
    }
}

/// A list that gives names their places: one that may be changed learns those that it lacks.
trait Placing: Send {
    fn place<'a>(&mut self, names: impl Iterator<Item = Text<'a>>, into: &mut [i64]) -> Option<()>;
}

impl Placing for &Known {
    fn place<'a>(&mut self, names: impl Iterator<Item = Text<'a>>, into: &mut [i64]) -> Option<()> {
        self.find(names, into)
    }
}

impl Placing for &mut Known {
    fn place<'a>(&mut self, names: impl Iterator<Item = Text<'a>>, into: &mut [i64]) -> Option<()> {
        self.learn(names, into);
        Some(())
    }
}

fn placed<'py>(
    py: Python<'py>,
    mut list: impl Placing,
    integers: bool,
    column: Object,
) -> PyResult<Option<Array<'py, i64>>> {
    guarded(|| {
        let mut places = empty::<i64>(py, column.len()?)?;
        let mut rest = places.as_slice_mut()?;
        let found = if column.is_instance_of::<PyUntypedArray>() != integers {
            None
        } else if integers {
            let held = Held::<i64>::vector(column)?;
            let names = held.borrow(py)?.iter().map(|&name| Text::of_integer(name));
            py.detach(|| list.place(names, rest))
        } else {
            let Some(stream) = &Stream::read(column)? else { return Ok(None) };
            let Some(kind) = Kind::of(&stream.schema) else { return Ok(None) };
            let chunks = &stream.chunks;
            py.detach(|| {
                let whole = chunks.iter().try_for_each(|chunk| {
                    let (own, into) =
                        (Column::new(chunk, kind)?, rest.split_off_mut(..chunk.len())?);
                    match kind {
                        Kind::Text(4) => list.place(own.texts::<i32>()?, into),
                        Kind::Text(_) => list.place(own.texts::<i64>()?, into),
                        _ => list.place(own.text_views()?, into),
                    }
                });
                whole.filter(|()| rest.is_empty())
            })
        };
        Ok(found.map(|()| (**places).clone()))
    })
}

#[pyclass(frozen, get_all, module = "unitroot._core")]
pub struct SortedRows {
    offsets: Py<PyArray1<i64>>,
    order: Option<Py<PyArray1<i64>>>,
    ranks: Py<PyAny>,
    pairs: Py<PyArray1<i64>>,
    repeat: Option<usize>,
}

#[pymethods]
impl SortedRows {
    #[new]
    fn new(series: Object, count: usize, ranks: Object, times: u32) -> PyResult<Self> {
        let (py, given) = (series.py(), ranks.clone().unbind());
        let (series, ranks) = (Held::<u32>::vector(series)?, Held::<u32>::vector(ranks)?);
        let (series, ranks) = (series.borrow(py)?, ranks.borrow(py)?);
        within(series.len().max(count), MOST_ROWS, "rows in one long table")?;
        guarded(|| {
            let counted = py.detach(|| rows::count_rows(series, ranks, count));
            let (offsets, sorted) = counted
                .filter(|_| series.len() == ranks.len())
                .ok_or_else(|| PyValueError::new_err("each row needs a series and a rank"))?;
            let (order, ranks, steps) = if sorted {
                (None, given, py.detach(|| rows::steps(ranks, &offsets, times)))
            } else {
                let (mut order, mut moved) = (empty(py, ranks.len())?, empty(py, ranks.len())?);
                let (into, sorted_ranks) = (order.as_slice_mut()?, moved.as_slice_mut()?);
                let steps = py.detach(|| {
                    rows::sort_rows(series, ranks, &offsets, into, sorted_ranks);
                    rows::steps(sorted_ranks, &offsets, times)
                });
                (Some((**order).clone().unbind()), (**moved).clone().into_any().unbind(), steps)
            };
            let [offsets, pairs] = [offsets, steps.pairs].map(|all| all.into_pyarray(py).unbind());
            Ok(Self { offsets, order, ranks, pairs, repeat: steps.repeat })
        })
    }
}

#[pyfunction]
pub fn look_up<'py>(py: Python<'py>, table: Object, codes: Object) -> PyResult<Array<'py, i64>> {
    let (table, codes) = (Held::<i64>::vector(table)?, Held::<u32>::vector(codes)?);
    let (table, codes) = (table.borrow(py)?, codes.borrow(py)?);
    let mut found = empty(py, codes.len())?;
    let mut pairs = found.as_slice_mut()?.iter_mut().zip(codes);
    py.detach(|| pairs.try_for_each(|(into, &code)| table.get(code as usize).map(|v| *into = *v)))
        .ok_or_else(|| PyValueError::new_err("a code is out of range"))?;
    Ok((**found).clone())
}

/// Keeps a table's buffers for the arrays that view them.
#[pyclass(frozen, module = "unitroot._core")]
struct Lender(super::arrow_structs::ArrowArray);

#[pyfunction]
pub fn float_columns<'py>(
    py: Python<'py>,
    table: Object,
) -> PyResult<Option<Vec<Option<Array<'py, f64>>>>> {
    guarded(|| {
        let Some(Stream { schema, chunks }) = Stream::read(table)? else { return Ok(None) };
        let Ok([whole]) = <[_; 1]>::try_from(chunks) else { return Ok(None) };
        if schema.format() != "+s" || whole.offset() != 0 || !whole.has_no_nulls() {
            return Ok(None);
        }
        let lender = Bound::new(py, Lender(whole))?;
        let (whole, mut columns) = (&lender.get().0, Vec::new());
        for (field, child) in schema.children().zip(whole.children()) {
            let kind = Kind::of(field).filter(|&kind| kind == Kind::Floats);
            let values = kind.and_then(|kind| Column::new(child, kind)?.numbers());
            let view = values.and_then(|all: &[f64]| all.get(..whole.len())).map(|values| {
                let (values, base) = (ArrayView1::from(values), lender.clone().into_any());
                // SAFETY: the array's base holds the values, and nobody may write to them.
                let view = unsafe { PyArray1::borrow_from_array(&values, base) };
                // SAFETY: nobody else has the array yet. The checked way doubles a column's cost.
                unsafe { (*view.as_array_ptr()).fields.flags &= !NPY_ARRAY_WRITEABLE };
                view
            });
            memory::push(&mut columns, view);
        }
        Ok(Some(columns))
    })
}
