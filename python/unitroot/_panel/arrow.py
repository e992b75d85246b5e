"""Arrow streams from any library, and columns that have a series in each row."""

import sys
from typing import Any

import numpy as np

from unitroot._panel import columns
from unitroot._panel.layout import undated
from unitroot._panel.names import Names
from unitroot._panel.store import Store


def from_stream(data: Any) -> Any:
    """An Arrow stream as a table or a column: of PyArrow if that is loaded, and else of Polars."""
    if arrow := sys.modules.get("pyarrow"):
        column = arrow.chunked_array(data)
        if not arrow.types.is_struct(column.type):
            return column
        return arrow.table(column.flatten(), names=[field.name for field in column.type])
    import polars

    column = polars.Series(data)
    return column.struct.unnest() if column.dtype == polars.Struct else column


def holds_lists(column: Any) -> bool:
    """Whether this is a Polars or Arrow column with a list in each row."""
    match columns.library(column):
        case "polars":
            polars = sys.modules["polars"]
            return getattr(column, "dtype", None) in (polars.List, polars.Array)
        case "pyarrow":
            kinds = ("list<", "large_list<", "fixed_size_list<", "list_view<", "large_list_view<")
            return str(getattr(column, "type", "")).startswith(kinds)
    return False


def series_in_lists(column: Any, axis: int) -> Store:
    """A series for each row, numbered from 0. A null row is an empty series."""
    if axis not in (0, -1):
        raise ValueError(f"axis={axis} needs a 2-D array, but this is a column of lists")
    lengths, values = (_polars if columns.library(column) == "polars" else _arrow)(column)
    if holds_lists(values):
        raise TypeError("the lists hold further lists, but only real numbers can be tested")
    block = columns.numbers(values, "the column of lists")
    if block[0].ndim != 1:
        raise TypeError("the lists hold records, but only real numbers can be tested")
    offsets, aligned = np.append(0, np.cumsum(lengths, dtype=np.int64)), lengths == lengths[:1]
    return undated([block], Names(len(lengths)), offsets=offsets, aligned=bool(aligned.all()))


def _polars(column: Any) -> tuple[Any, Any]:
    if column.dtype == sys.modules["polars"].Array:
        column = column.arr.to_list()
    lengths = column.list.len().fill_null(0).to_numpy()
    # Some versions of Polars explode an empty list into a null.
    filled = column if lengths.all() else column.filter(lengths > 0)
    return lengths, filled.explode()


def _arrow(column: Any) -> tuple[Any, Any]:
    from pyarrow import compute

    return np.asarray(compute.list_value_length(column).fill_null(0)), compute.list_flatten(column)
