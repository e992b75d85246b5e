//! NumPy arrays that we keep references to, and borrow afresh for each call.
//!
//! Between two calls an array can be resized, reshaped or given another dtype. So no view outlives
//! its call, and each is made from what the array is then.

use std::marker::PhantomData;
use std::ops::Range;

use ndarray::{ArrayView2, Axis};
use numpy::{
    Element, PyArray1, PyArray2, PyArrayDescrMethods, PyArrayMethods, PyUntypedArray,
    PyUntypedArrayMethods,
};
use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;

use crate::panel::{Cells, PerSeries};

pub type Object<'a, 'py> = &'a Bound<'py, PyAny>;
type Array<'a, 'py> = &'a Bound<'py, PyUntypedArray>;

pub fn changed() -> PyErr {
    PyValueError::new_err(
        "an array of the data has been resized or reshaped in place since it was given: \
         make the panel again",
    )
}

fn data(array: Array) -> *const u8 {
    // SAFETY: a field of a live array, read while attached to the interpreter.
    unsafe { (*array.as_array_ptr()).fields.data.cast() }
}

/// The addresses of an array's cells.
fn extent(array: Array) -> Range<isize> {
    let data = data(array) as isize;
    if array.is_empty() {
        return data..data;
    }
    let mut extent = data..data.saturating_add(array.dtype().itemsize() as isize);
    for (&count, &stride) in array.shape().iter().zip(array.strides()) {
        let end = if stride < 0 { &mut extent.start } else { &mut extent.end };
        *end = end.saturating_add(stride.saturating_mul(count as isize - 1));
    }
    extent
}

/// Refuses a view whose memory is gone, as when its base was resized with `refcheck=False`.
fn check_base(array: Array) -> PyResult<()> {
    let (py, mut owner) = (array.py(), array.as_borrowed());
    loop {
        // SAFETY: as in `data`. An array's base is null, or lives as long as the array.
        let base = unsafe { Borrowed::from_ptr_or_opt(py, (*owner.as_array_ptr()).fields.base) };
        match base.map(|base| base.cast::<PyUntypedArray>()) {
            Some(Ok(base)) => owner = base,
            // Another kind of object holds the memory, and NumPy cannot move it.
            Some(Err(_)) => return Ok(()),
            None if owner.is(array) => return Ok(()),
            None => break,
        }
    }
    let (own, all) = (extent(array), extent(&owner));
    let inside = own.is_empty() || (all.start <= own.start && own.end <= all.end);
    if inside { Ok(()) } else { Err(changed()) }
}

/// A 1-D or 2-D array of numbers or booleans, as series by rows. Nothing for any other array.
#[inline(always)]
pub fn cells<'a>(array: Array<'a, '_>) -> PyResult<Option<Cells<'a>>> {
    let dtype = array.dtype();
    let native = dtype.is_native_byteorder() != Some(false);
    if !(native && array.is_aligned() && matches!(array.ndim(), 1 | 2)) {
        return Ok(None);
    }
    check_base(array)?;
    // SAFETY: each arm has the dtype's own type, and the rest was checked above.
    Ok(Some(unsafe {
        match (dtype.kind(), dtype.itemsize()) {
            (b'f', 8) => Cells::F64(matrix(array)),
            (b'f', 4) => Cells::F32(matrix(array)),
            (b'i', 8) => Cells::I64(matrix(array)),
            (b'u', 8) => Cells::U64(matrix(array)),
            (b'i', 4) => Cells::I32(matrix(array)),
            (b'u', 4) => Cells::U32(matrix(array)),
            (b'i', 2) => Cells::I16(matrix(array)),
            (b'u', 2) => Cells::U16(matrix(array)),
            (b'i', 1) => Cells::I8(matrix(array)),
            (b'u' | b'b', 1) => Cells::U8(matrix(array)),
            _ => return Ok(None),
        }
    }))
}

/// The checked borrow takes time quadratic in the number of views of one array, which is what the
/// columns of a data frame are.
///
/// # Safety
/// `array` has one or two dimensions and aligned cells of `T`, and has passed [`check_base`]. We
/// never write to it. As in NumPy's own loops, nobody may resize it while the call lasts.
#[inline(always)]
unsafe fn matrix<'a, T: Element>(array: Array<'a, '_>) -> ArrayView2<'a, T> {
    unsafe {
        match *array.shape() {
            // The pointer of an empty array need not be aligned.
            [0] => ArrayView2::from_shape_ptr((1, 0), std::ptr::dangling()),
            [count, rows] if count == 0 || rows == 0 => {
                ArrayView2::from_shape_ptr((count, rows), std::ptr::dangling())
            }
            // A list of series has one of these for each, and the general way is slow.
            [rows] if array.is_c_contiguous() => {
                ArrayView2::from_shape_ptr((1, rows), data(array).cast())
            }
            [_] => {
                let view = array.cast_unchecked::<PyArray1<T>>().as_raw_array();
                view.deref_into_view().insert_axis(Axis(0))
            }
            _ => array.cast_unchecked::<PyArray2<T>>().as_raw_array().deref_into_view(),
        }
    }
}

/// What a [`Held`] array can hold.
pub trait Cell: Element + Copy {
    /// The least and the greatest, for integers.
    const RANGE: Option<(i64, i64)>;
    fn view(cells: Cells) -> Option<ArrayView2<Self>>;
}

macro_rules! cell {
    ($type:ty, $variant:ident, $range:expr) => {
        impl Cell for $type {
            const RANGE: Option<(i64, i64)> = $range;
            fn view(cells: Cells) -> Option<ArrayView2<Self>> {
                if let Cells::$variant(view) = cells { Some(view) } else { None }
            }
        }
    };
}

cell!(f64, F64, None);
cell!(i64, I64, Some((i64::MIN, i64::MAX)));
cell!(u32, U32, Some((0, u32::MAX as i64)));

/// An argument as contiguous cells of `T`: the caller's own array if it is that already, and
/// otherwise a copy that NumPy makes, from any strides and any dtype of the right kind.
pub struct Held<T> {
    array: Py<PyUntypedArray>,
    /// A 1-D array is one row.
    pub shape: (usize, usize),
    cell: PhantomData<T>,
}

impl<T: Cell> Held<T> {
    pub fn vector(given: Object) -> PyResult<Self> {
        Self::new(given, 1)
    }

    pub fn matrix(given: Object) -> PyResult<Self> {
        Self::new(given, 2)
    }

    fn new(given: Object, dimensions: usize) -> PyResult<Self> {
        let py = given.py();
        let mut array = match given.cast::<PyUntypedArray>() {
            Ok(array) => array.clone(),
            Err(_) => py.import("numpy")?.call_method1("asarray", (given,))?.cast_into()?,
        };
        let (kinds, what) =
            if T::RANGE.is_some() { ("iu", "integers") } else { ("iuf", "numbers") };
        let of_a_kind = array.is_empty() || kinds.contains(char::from(array.dtype().kind()));
        if array.ndim() != dimensions || !of_a_kind {
            return Err(PyTypeError::new_err(format!("expected a {dimensions}-D array of {what}")));
        }
        if Self::in_place(&array)?.is_none() {
            array = Self::convert(&array)?;
        }
        let (_, shape) = Self::in_place(&array)?.ok_or_else(changed)?;
        Ok(Self { array: array.unbind(), shape, cell: PhantomData })
    }

    fn convert<'py>(array: Array<'_, 'py>) -> PyResult<Bound<'py, PyUntypedArray>> {
        let py = array.py();
        check_base(array)?;
        if let Some((least, most)) = T::RANGE.filter(|_| !array.is_empty()) {
            let end = |which| array.call_method0(which)?.call_method0("item");
            if end("min")?.lt(least)? || end("max")?.gt(most)? {
                return Err(PyValueError::new_err(format!(
                    "expected integers from {least} to {most}"
                )));
            }
        }
        Ok(array.call_method1(intern!(py, "astype"), (T::get_dtype(py), "C"))?.cast_into()?)
    }

    #[expect(clippy::type_complexity)]
    fn in_place<'a>(array: Array<'a, '_>) -> PyResult<Option<(&'a [T], (usize, usize))>> {
        Ok(cells(array)?.and_then(T::view).and_then(|view| Some((view.to_slice()?, view.dim()))))
    }

    /// By rows.
    pub fn borrow<'a>(&'a self, py: Python<'a>) -> PyResult<&'a [T]> {
        match Self::in_place(self.array.bind(py))? {
            Some((cells, shape)) if shape == self.shape => Ok(cells),
            _ => Err(changed()),
        }
    }
}

/// One integer for all, or an array with one for each.
pub enum OneOrEach {
    One(i64),
    Each(Held<i64>),
}

impl OneOrEach {
    pub fn new(given: Object) -> PyResult<Self> {
        if given.cast::<PyUntypedArray>().is_ok_and(|array| array.ndim() > 0) {
            return Held::vector(given).map(Self::Each);
        }
        given.extract().map(Self::One)
    }

    pub fn borrow<'a>(&'a self, py: Python<'a>) -> PyResult<PerSeries<'a>> {
        match self {
            Self::One(value) => Ok(PerSeries::Same(*value)),
            Self::Each(values) => values.borrow(py).map(PerSeries::Each),
        }
    }
}
