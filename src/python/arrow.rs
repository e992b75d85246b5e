//! Columns that Polars and PyArrow lend through the Arrow C stream.
//!
//! All that is unsafe here rests on the Arrow C data interface: a producer's buffers are as long
//! as their format and length say, and stay unchanged until their array is released.

use std::ffi::{c_char, c_int, c_void};

use bytemuck::Pod;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

use super::arrays::Object;
use super::arrow_structs::{ArrowArray, ArrowSchema};
use crate::memory;
use crate::rows::Text;

/// `ArrowArrayStream`.
#[repr(C)]
struct RawStream {
    get_schema: Option<unsafe extern "C" fn(*mut Self, *mut ArrowSchema) -> c_int>,
    get_next: Option<unsafe extern "C" fn(*mut Self, *mut ArrowArray) -> c_int>,
    get_last_error: Option<unsafe extern "C" fn(*mut Self) -> *const c_char>,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

/// All the chunks of a column or table.
pub struct Stream {
    pub schema: ArrowSchema,
    pub chunks: Vec<ArrowArray>,
}

impl Stream {
    /// Nothing if the producer fails.
    pub fn read(data: Object) -> PyResult<Option<Self>> {
        let capsule = data.call_method0(intern!(data.py(), "__arrow_c_stream__"))?;
        let capsule = capsule.cast_into::<PyCapsule>()?;
        let raw = capsule.pointer_checked(Some(c"arrow_array_stream"))?.cast::<RawStream>();
        // SAFETY: a capsule of this name holds a stream, which it releases when it is dropped.
        let &RawStream {
            get_schema: Some(get_schema),
            get_next: Some(get_next),
            release: Some(_),
            ..
        } = (unsafe { raw.as_ref() })
        else {
            return Ok(None);
        };
        let mut stream = Self { schema: ArrowSchema::empty(), chunks: Vec::new() };
        // SAFETY: the stream is live, and what it writes outlives it.
        if unsafe { get_schema(raw.as_ptr(), &mut stream.schema) } != 0 {
            return Ok(None);
        }
        loop {
            let mut chunk = ArrowArray::empty();
            // SAFETY: as for the schema.
            if unsafe { get_next(raw.as_ptr(), &mut chunk) } != 0 {
                return Ok(None);
            }
            if chunk.is_released() {
                return Ok(Some(stream));
            }
            if chunk.len() > 0 {
                memory::push(&mut stream.chunks, chunk);
            }
        }
    }
}

/// What a column's buffers hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    /// Integers or dates of so many bytes.
    Integers(usize),
    Floats,
    /// Text, with offsets of so many bytes.
    Text(usize),
    TextViews,
}

impl Kind {
    pub fn of(schema: &ArrowSchema) -> Option<Self> {
        Some(match schema.format() {
            "c" | "C" => Self::Integers(1),
            "s" | "S" => Self::Integers(2),
            "i" | "I" | "tdD" => Self::Integers(4),
            "l" | "L" | "tdm" => Self::Integers(8),
            format if format.starts_with("ts") => Self::Integers(8),
            "g" => Self::Floats,
            "u" => Self::Text(4),
            "U" => Self::Text(8),
            "vu" => Self::TextViews,
            _ => return None,
        })
    }
}

/// An array without nulls, and its kind. Each reader gives nothing for another kind.
#[derive(Clone, Copy)]
pub struct Column<'a> {
    array: &'a ArrowArray,
    kind: Kind,
}

impl<'a> Column<'a> {
    pub fn new(array: &'a ArrowArray, kind: Kind) -> Option<Self> {
        array.has_no_nulls().then_some(Self { array, kind })
    }

    /// Nothing unless the buffer is aligned.
    ///
    /// # Safety
    /// The buffer holds at least `count` values of `T`.
    unsafe fn buffer<T: Pod>(self, number: usize, count: usize) -> Option<&'a [T]> {
        if count == 0 {
            return Some(&[]);
        }
        let start = self.array.buffers().get(number)?.cast::<T>();
        (!start.is_null() && start.is_aligned())
            .then(|| unsafe { std::slice::from_raw_parts(start, count) })
    }

    fn end(self) -> usize {
        self.array.offset() + self.array.len()
    }

    pub fn numbers<T: Pod>(self) -> Option<&'a [T]> {
        let width = match self.kind {
            Kind::Integers(width) => width,
            Kind::Floats => 8,
            _ => return None,
        };
        // SAFETY: the second buffer has a number of this width for each row.
        let all = (width == size_of::<T>()).then(|| unsafe { self.buffer(1, self.end()) })??;
        Some(&all[self.array.offset()..])
    }

    pub fn texts<O: Pod + Into<i64>>(self) -> Option<impl Iterator<Item = Text<'a>>> {
        (self.kind == Kind::Text(size_of::<O>())).then_some(())?;
        // SAFETY: there is an offset for each row, and then the end of the last row's bytes.
        let offsets: &[O] = unsafe { self.buffer(1, self.end() + 1) }?;
        let bytes: &[u8] = unsafe { self.buffer(2, offsets[self.end()].into().try_into().ok()?) }?;
        Some(offsets[self.array.offset()..].windows(2).map(move |ends| {
            let (start, end) = (ends[0].into() as usize, ends[1].into() as usize);
            let rest = bytes.get(start..).unwrap_or_default();
            Text::starting(rest, end.wrapping_sub(start).min(rest.len()))
        }))
    }

    pub fn text_views(self) -> Option<impl Iterator<Item = Text<'a>>> {
        (self.kind == Kind::TextViews && cfg!(target_endian = "little")).then_some(())?;
        let count = self.array.buffers().len().checked_sub(3)?;
        // SAFETY: the views come second, then the buffers of long texts, and last their sizes.
        let views: &[[u64; 2]] = unsafe { self.buffer(1, self.end()) }?;
        let sizes: &[i64] = unsafe { self.buffer(2 + count, count) }?;
        let mut buffers: Vec<&[u8]> = Vec::new();
        for (number, &size) in sizes.iter().enumerate() {
            memory::push(&mut buffers, unsafe { self.buffer(2 + number, size.try_into().ok()?) }?);
        }
        Some(views[self.array.offset()..].iter().map(move |&view| {
            Text::viewed(view, || {
                let [length, number, start] =
                    [view[0], view[1], view[1] >> 32].map(|field| field as u32 as usize);
                let text = buffers.get(number).and_then(|all| all.get(start..start + length));
                text.unwrap_or_default()
            })
        }))
    }
}
