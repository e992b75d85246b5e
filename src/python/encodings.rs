//! From a file's bytes to text.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use pyo3::exceptions::PyUnicodeDecodeError;
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::calls::guarded;
use crate::memory;

const MOST_SAMPLED: usize = 1 << 18;

/// £ and ¥ in Windows-1252. They belong to numbers, and would pass for Central European letters.
const CURRENCIES: &[u8] = b"\xa3\xa5";

#[pyfunction]
pub fn decode<'py>(py: Python<'py>, data: &[u8]) -> PyResult<(Bound<'py, PyString>, &'static str)> {
    let (text, encoding, malformed) = guarded(|| {
        Ok(py.detach(|| {
            if Encoding::utf8_valid_up_to(data) == data.len() {
                return UTF_8.decode(data);
            }
            // Rows in a legacy encoding may have been added to a file that was marked as UTF-8.
            let data = data.strip_prefix("\u{feff}".as_bytes()).unwrap_or(data);
            let guess = guess(data);
            memory::with_room(data.len().saturating_mul(5), || guess.decode(data))
        }))
    })?;
    if malformed {
        return Err(PyUnicodeDecodeError::new_err((encoding.name(), b"", 0, 0, "malformed")));
    }
    Ok((PyString::from_bytes(py, text.as_bytes())?, encoding.name()))
}

/// The detector is slow and learns nothing from numbers, so it sees each other cell once.
fn guess(data: &[u8]) -> &'static Encoding {
    let mut seen = HashSet::new();
    let cells = data.split(|byte| b",;\t\r\n\"".contains(byte));
    let is_telling = |byte: &u8| !byte.is_ascii() && !CURRENCIES.contains(byte);
    let novel = cells.filter(|cell| cell.iter().any(is_telling) && seen.insert(*cell));
    let sample = novel.flat_map(|cell| cell.iter().chain(b"\n")).take(MOST_SAMPLED);
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample.copied().collect::<Vec<_>>(), false);
    detector.guess(None, Utf8Detection::Deny)
}
