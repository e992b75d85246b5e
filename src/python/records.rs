//! The rows of a CSV or JSON file. Numbers and plain words are written here, and Python says how to
//! write everything else.

use std::ops::Range;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString};

use super::arrays::{Held, Object};
use super::calls::guarded;
use crate::memory::{self, append};

enum Given<'py> {
    Floats(Held<f64>),
    Integers(Held<i64>),
    Objects(Bound<'py, PyList>),
}

enum Column<'a, 'py> {
    Floats(&'a [f64]),
    Integers(&'a [i64]),
    Objects(&'a Bound<'py, PyList>),
}

impl<'py> Given<'py> {
    fn new(column: Object<'_, 'py>) -> PyResult<Self> {
        if let Ok(list) = column.cast::<PyList>() {
            return Ok(Self::Objects(list.clone()));
        }
        Held::vector(column).map(Self::Integers).or_else(|_| Held::vector(column).map(Self::Floats))
    }

    fn borrow(&self, py: Python<'py>) -> PyResult<(Column<'_, 'py>, usize)> {
        Ok(match self {
            Self::Floats(held) => (Column::Floats(held.borrow(py)?), held.shape.1),
            Self::Integers(held) => (Column::Integers(held.borrow(py)?), held.shape.1),
            Self::Objects(list) => (Column::Objects(list), list.len()),
        })
    }
}

struct Writer<'a, 'py> {
    text: Vec<u8>,
    quote: &'a str,
    spell: Object<'a, 'py>,
}

impl<'py> Writer<'_, 'py> {
    fn write<const N: usize>(&mut self, parts: [&str; N]) {
        for part in parts {
            append(&mut self.text, part.as_bytes());
        }
    }

    fn by_python(&mut self, value: impl IntoPyObject<'py>) -> PyResult<()> {
        append(&mut self.text, self.spell.call1((value,))?.cast::<PyBytes>()?.as_bytes());
        Ok(())
    }

    /// As Python's `repr` has it.
    fn float(&mut self, value: f64) -> PyResult<()> {
        if !value.is_finite() {
            return self.by_python(value);
        }
        let mut buffer = zmij::Buffer::new();
        let shortest = buffer.format_finite(value);
        if value == 0.0 || (1e-4..1e16).contains(&value.abs()) {
            self.write([shortest]);
            return Ok(());
        }
        // Python turns to an exponent sooner, and gives it a sign and two digits.
        if let Some((digits, exponent)) = shortest.split_once('e') {
            let size = exponent.trim_start_matches(['-', '+']);
            let sign = if exponent.starts_with('-') { "e-" } else { "e+" };
            let zero = if size.len() < 2 { "0" } else { "" };
            self.write([digits, sign, zero, size]);
            return Ok(());
        }
        let (sign, fraction) = shortest.split_at(usize::from(value < 0.0));
        let Some((first, rest)) = fraction.strip_prefix("0.0000").map(|rest| rest.split_at(1))
        else {
            return self.by_python(value);
        };
        let point = if rest.is_empty() { "" } else { "." };
        self.write([sign, first, point, rest, "e-05"]);
        Ok(())
    }

    fn object(&mut self, value: Bound<'py, PyAny>) -> PyResult<()> {
        let word = value.cast_exact::<PyString>().ok().and_then(|text| text.to_str().ok());
        let Some(word) = word.filter(|word| self.is_plain(word)) else {
            return self.by_python(value);
        };
        self.write([self.quote, word, self.quote]);
        Ok(())
    }

    /// Whether a word needs no escape, and cannot be taken for a formula.
    fn is_plain(&self, word: &str) -> bool {
        let harmless = |byte: &u8| match byte {
            b'"' | b',' | b';' | b'\\' | ..0x20 | 0x7f => false,
            0x80.. => self.quote.is_empty(),
            _ => true,
        };
        word.starts_with(char::is_alphanumeric) && word.as_bytes().iter().all(harmless)
    }
}

#[pyfunction]
pub fn text_rows<'py>(
    columns: Vec<Bound<'py, PyAny>>,
    before: Vec<Vec<u8>>,
    after: &[u8],
    quote: &str,
    spell: Object<'_, 'py>,
) -> PyResult<Bound<'py, PyBytes>> {
    let py = spell.py();
    guarded(|| {
        let given = columns.iter().map(Given::new).collect::<PyResult<Vec<_>>>()?;
        let columns = given.iter().map(|own| own.borrow(py)).collect::<PyResult<Vec<_>>>()?;
        let rows = columns.first().map_or(0, |(_, rows)| *rows);
        if before.len() != columns.len() || columns.iter().any(|(_, own)| *own != rows) {
            return Err(PyValueError::new_err("each column needs a prefix, and the same rows"));
        }
        let mut writer = Writer { text: Vec::new(), quote, spell };
        // Critical values and statuses mostly repeat the cell above, which is quicker to copy.
        let mut above: Vec<Option<(u64, Range<usize>)>> = vec![None; columns.len()];
        for row in 0..rows {
            for (((column, _), before), above) in columns.iter().zip(&before).zip(&mut above) {
                append(&mut writer.text, before);
                let (identity, object) = match column {
                    Column::Floats(values) => (values[row].to_bits(), None),
                    Column::Integers(values) => (values[row] as u64, None),
                    Column::Objects(list) => {
                        let object = list.get_item(row)?;
                        (object.as_ptr() as u64, Some(object))
                    }
                };
                let start = writer.text.len();
                match (above.take().filter(|(last, _)| *last == identity), column, object) {
                    (Some((_, span)), ..) => {
                        memory::reserve(&mut writer.text, span.len());
                        writer.text.extend_from_within(span);
                    }
                    (None, _, Some(object)) => writer.object(object)?,
                    (None, Column::Floats(values), _) => writer.float(values[row])?,
                    (None, ..) => {
                        let mut buffer = itoa::Buffer::new();
                        writer.write([buffer.format(identity as i64)]);
                    }
                }
                *above = Some((identity, start..writer.text.len()));
            }
            append(&mut writer.text, after);
        }
        PyBytes::new_with(py, writer.text.len(), |bytes| {
            bytes.copy_from_slice(&writer.text);
            Ok(())
        })
    })
}
