"""A table for programs, at full precision: CSV and JSON.

Polars is not used, since it waits for ever in a forked worker, where results are often saved.
"""

import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._tables.cells import Columns, as_text, dates_as_text, is_missing

_ROWS_AT_A_TIME = 2000
# What a spreadsheet would run, which a negative number only looks like.
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)(\s*[-=+@－＝＋＠]|[\t\r])")
# A semicolon or a tab is a separator to some spreadsheets, and would start a new cell.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def to_csv(columns: Columns, date_unit: str | None) -> Iterator[str]:
    """The file, in pieces."""
    yield ",".join(map(_csv_cell, columns)) + "\n"
    # A line that is quite empty would be passed over by whatever reads the file.
    cell = _csv_cell if len(columns) > 1 else lambda value: _csv_cell(value) or '""'
    yield from _rows(columns, date_unit, ["", *[","] * (len(columns) - 1)], "\n", "", cell)


def _csv_cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, (int, float)):
        return str(value).lower()
    text = as_text(value)
    text = "'" + text if _FORMULA.match(text) else text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def to_json(columns: Columns, date_unit: str | None) -> Iterator[str]:
    """The file, in pieces, with a row to a line."""
    before = [f", {_json_cell(name)}: " for name in columns]
    before[:1] = [",\n{" + text[2:] for text in before[:1]]
    yield "["
    for count, rows in enumerate(_rows(columns, date_unit, before, "}", '"', _json_cell)):
        yield rows if count else rows[1:]
    yield "\n]\n"


def _json_cell(value: Any) -> str:
    if isinstance(value, tuple):
        return f"[{', '.join(_json_cell(_plain(part)) for part in value)}]"
    if value is None or (isinstance(value, float) and not math.isfinite(value)):
        return "null"
    return json.dumps(value if isinstance(value, (int, float)) else as_text(value))


def _plain(value: Any) -> Any:
    if is_missing(value):
        return None
    return value.item() if isinstance(value, (np.integer, np.floating, np.bool_)) else value


def _rows(
    columns: Columns,
    date_unit: str | None,
    before: list[str],
    after: str,
    quote: str,
    cell: Callable[[Any], str],
) -> Iterator[str]:
    """Batches of rows, which stay in the cache. The arguments are as in `_core.text_rows`."""

    def spell(value: Any) -> bytes:
        return cell(_plain(value)).encode("utf-8", "surrogatepass")

    arrays = [_date_texts(c, date_unit) if c.dtype.kind == "M" else c for c in columns.values()]
    prefixes = [text.encode() for text in before]
    for first in range(0, len(arrays[0]) if arrays else 0, _ROWS_AT_A_TIME):
        batch = [_for_core(array[first : first + _ROWS_AT_A_TIME]) for array in arrays]
        rows = _core.text_rows(batch, prefixes, after.encode(), quote, spell)
        yield rows.decode("utf-8", "surrogatepass")


def _date_texts(dates: NDArray[Any], unit: str | None) -> NDArray[Any]:
    """Few of a column's dates are distinct."""
    ticks, places = np.unique(np.ma.filled(dates, "NaT").view(np.int64), return_inverse=True)
    return dates_as_text(ticks.view(dates.dtype), unit)[places]


def _for_core(column: NDArray[Any]) -> Any:
    numbers = column.dtype.kind in "fi" and column.dtype.itemsize <= 8
    return column if numbers and not isinstance(column, np.ma.MaskedArray) else column.tolist()
