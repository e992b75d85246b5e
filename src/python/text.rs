//! From a file's bytes to text, and from text to cells.

use std::collections::HashSet;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8};
use numpy::{IntoPyArray, PyArray1};
use pyo3::exceptions::{PyUnicodeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::PyString;

use super::calls::guarded;
use crate::memory;

type Integers<'py> = Bound<'py, PyArray1<i64>>;

const MOST_SAMPLED: usize = 1 << 18;

/// A longer cell of several lines is taken for rows that a stray quotation mark has swallowed.
const MOST_QUOTED: usize = 1 << 17;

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
        return Err(PyUnicodeError::new_err(format!("only part of it is {}", encoding.name())));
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

#[pyfunction]
pub fn occurrences(data: &[u8], part: &[u8]) -> usize {
    match *part {
        [byte] => memchr::memchr_iter(byte, data).count(),
        _ => memchr::memmem::find_iter(data, part).count(),
    }
}

#[pyfunction]
pub fn split_cells<'py>(
    py: Python<'py>,
    text: &str,
    separator: &str,
    blanks: &str,
) -> PyResult<(Bound<'py, PyString>, Integers<'py>, Integers<'py>)> {
    let separator = separator.chars().next().unwrap_or('\n');
    let (cells, fields, lines) = guarded(|| py.detach(|| split(text, separator, blanks)))?;
    Ok((PyString::from_bytes(py, &cells)?, fields.into_pyarray(py), lines.into_pyarray(py)))
}

fn split(mut text: &str, separator: char, blanks: &str) -> PyResult<(Vec<u8>, Vec<i64>, Vec<i64>)> {
    let (mut cells, mut fields, mut lines) = (Vec::new(), Vec::new(), Vec::new());
    let (mut count, mut first_line, mut line) = (0, 1, 1);
    let is_end = |character: char| character == separator || character == '\n';
    let is_blank = |character: char| !character.is_ascii_graphic() && blanks.contains(character);
    memory::reserve(&mut cells, text.len());
    loop {
        text = text.trim_start_matches(|character| is_blank(character) && !is_end(character));
        if let Some(inside) = text.strip_prefix('"') {
            let start = cells.len();
            text = unquote(inside, &mut cells).ok_or_else(|| never_closed(first_line))?;
            let breaks = occurrences(&cells[start..], b"\n");
            if breaks > 0 && cells.len() - start > MOST_QUOTED {
                return Err(never_closed(first_line));
            }
            line += breaks as i64;
        }
        let (rest_of_cell, after) = text.split_at(text.find(is_end).unwrap_or(text.len()));
        memory::append(&mut cells, rest_of_cell.as_bytes());
        count += 1;
        let mut after = after.chars();
        let end = after.next();
        if end.is_none_or(|end| end == '\n') {
            memory::push(&mut fields, count);
            memory::push(&mut lines, first_line);
            (count, first_line, line) = (0, line + 1, line + 1);
        }
        if end.is_none() {
            return Ok((cells, fields, lines));
        }
        memory::push(&mut cells, b'\r');
        text = after.as_str();
    }
}

/// Appends the text up to the closing quotation mark, with two marks as one, and gives the rest.
fn unquote<'a>(mut text: &'a str, into: &mut Vec<u8>) -> Option<&'a str> {
    loop {
        let (inside, rest) = text.split_once('"')?;
        memory::append(into, inside.as_bytes());
        let Some(more) = rest.strip_prefix('"') else { return Some(rest) };
        memory::push(into, b'"');
        text = more;
    }
}

fn never_closed(line: i64) -> PyErr {
    PyValueError::new_err(format!(
        "a quotation mark on line {line} is never closed: the file may be incomplete; \
         if that line is a title, pass header= the header's line"
    ))
}
