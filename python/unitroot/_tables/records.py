"""A table for programs, at full precision: CSV and JSON.

Polars would be quicker, but it waits for ever in a forked worker, where results are often saved.
"""

import json
import math
import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._tables.cells import Columns, as_text, dates_as_text, is_missing

_ROWS_AT_A_TIME = 10_000
# What a spreadsheet would run, which a negative number only looks like.
_FORMULA = re.compile(r"(?!-\d+(\.\d+)?\Z)(\s*[-=+@－＝＋＠]|[\t\r])")
# A semicolon or a tab is a separator to some spreadsheets, and would start a new cell.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def to_csv(columns: Columns, date_unit: str | None) -> Iterator[str]:
    """The file, in pieces."""
    yield ",".join(map(_csv_cell, columns)) + "\n"
    for rows in _rows(columns, date_unit, _csv_cell):
        yield "".join((",".join(row) or '""') + "\n" for row in rows)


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
    keys = (_json_cell(name).replace("%", "%%") for name in columns)
    template = "{" + ", ".join(f"{key}: %s" for key in keys) + "}"
    yield "["
    for count, rows in enumerate(_rows(columns, date_unit, _json_cell)):
        yield (",\n" if count else "\n") + ",\n".join(map(template.__mod__, rows))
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
    columns: Columns, date_unit: str | None, cell: Callable[[Any], str]
) -> Iterator[Iterator[tuple[str, ...]]]:
    """Batches of rows, so that few Python objects are alive at a time."""
    arrays = [dates_as_text(c, date_unit) if c.dtype.kind == "M" else c for c in columns.values()]
    for first in range(0, len(arrays[0]) if arrays else 0, _ROWS_AT_A_TIME):
        batch = (array[first : first + _ROWS_AT_A_TIME] for array in arrays)
        yield zip(*(_cells(column, cell) for column in batch), strict=True)


def _cells(column: NDArray[Any], cell: Callable[[Any], str]) -> list[str]:
    if column.dtype.kind not in "fiu" or isinstance(column, np.ma.MaskedArray):
        return [cell(_plain(value)) for value in column.tolist()]
    # Most of the time goes into digits, and critical values repeat.
    distinct, places = np.unique(column, return_inverse=True)
    texts = np.array(list(map(repr, distinct.tolist())), dtype=object)
    for place in np.flatnonzero(~np.isfinite(distinct)):
        texts[place] = cell(_plain(distinct[place]))
    return list(texts[places].tolist())
