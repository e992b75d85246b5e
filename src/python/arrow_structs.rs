//! The two structures of the Arrow C data interface, as far as they are read.
//!
//! Arrow's own crates would be a tenth of the build. Invariant of every `unsafe` block here: a
//! structure is either empty or was filled by a producer, so that its pointers hold what its counts
//! say until it is released.

use std::ffi::{CStr, c_char, c_void};

#[repr(C)]
pub struct ArrowSchema {
    format: *const c_char,
    name: *const c_char,
    metadata: *const c_char,
    flags: i64,
    n_children: i64,
    children: *const *const Self,
    dictionary: *const Self,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

#[repr(C)]
pub struct ArrowArray {
    length: i64,
    null_count: i64,
    offset: i64,
    n_buffers: i64,
    n_children: i64,
    buffers: *const *const u8,
    children: *const *const Self,
    dictionary: *const Self,
    release: Option<unsafe extern "C" fn(*mut Self)>,
    private_data: *mut c_void,
}

// SAFETY: an array is only read, and the interface lets any thread release it.
unsafe impl Send for ArrowArray {}
unsafe impl Sync for ArrowArray {}

/// # Safety
/// `first` is null, or holds `count` pointers for as long as `'a`.
unsafe fn pointers<'a, T>(first: *const *const T, count: i64) -> &'a [*const T] {
    match usize::try_from(count) {
        Ok(count) if !first.is_null() => unsafe { std::slice::from_raw_parts(first, count) },
        _ => &[],
    }
}

macro_rules! owned {
    ($type:ty) => {
        impl $type {
            /// For a producer to fill.
            pub fn empty() -> Self {
                // SAFETY: each field is a number, a raw pointer or an optional function.
                unsafe { std::mem::zeroed() }
            }

            pub fn children(&self) -> impl Iterator<Item = &Self> {
                let children = unsafe { pointers(self.children, self.n_children) };
                children.iter().map_while(|child| unsafe { child.as_ref() })
            }
        }

        impl Drop for $type {
            fn drop(&mut self) {
                if let Some(release) = self.release {
                    unsafe { release(self) }
                }
            }
        }
    };
}

owned!(ArrowSchema);
owned!(ArrowArray);

impl ArrowSchema {
    /// Empty for the codes of a dictionary, whose format would be that of plain integers.
    pub fn format(&self) -> &str {
        if self.format.is_null() || !self.dictionary.is_null() {
            return "";
        }
        unsafe { CStr::from_ptr(self.format) }.to_str().unwrap_or_default()
    }
}

impl ArrowArray {
    pub fn is_released(&self) -> bool {
        self.release.is_none()
    }

    pub fn len(&self) -> usize {
        self.length as usize
    }

    pub fn offset(&self) -> usize {
        self.offset as usize
    }

    /// False too if the producer has not counted them.
    pub fn has_no_nulls(&self) -> bool {
        self.null_count == 0
    }

    pub fn buffers(&self) -> &[*const u8] {
        unsafe { pointers(self.buffers, self.n_buffers) }
    }
}
