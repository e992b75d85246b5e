"""What pandas notes of a frame in the metadata of an Arrow table or a Parquet file."""

import json
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from unitroot._base.errors import require
from unitroot._panel import columns

Columns = dict[Hashable, Any]


def pandas_columns(
    stored: Mapping[Hashable, Any], metadata: bytes | str, rows: int | None
) -> tuple[Columns, Columns]:
    """The levels of the index, and the columns of periods. Metadata that do not fit give none."""
    try:
        noted = json.loads(metadata)
        periods = {
            name: _periods(stored[name], entry["numpy_type"])
            for entry in noted["columns"]
            if str(entry["numpy_type"]).startswith("period[")
            and (name := entry.get("field_name", entry["name"])) in stored
        }
        levels: Columns = {}
        for entry in noted["index_columns"]:
            if isinstance(entry, dict):
                levels |= _range(entry, stored, rows)
            elif entry in stored:
                levels[entry] = periods.get(entry, stored[entry])
    except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
        return {}, {}
    return levels, periods


def _range(entry: dict[str, Any], stored: Mapping[Hashable, Any], rows: int | None) -> Columns:
    """A RangeIndex has no column, and says nothing of a table that has since been cut."""
    name, labels = entry["name"], range(entry["start"], entry["stop"], entry["step"])
    held = len(next(iter(stored.values()), ()))
    default = name is None and (labels.start, labels.step) == (0, 1)
    if default or name in stored or len(labels) != (held if rows is None else rows):
        return {}
    values = labels.start + labels.step * np.arange(held, dtype=np.int64)
    return {"__index_level_0__" if name is None else name: values}


def _periods(column: Any, dtype: str) -> Any:
    """Periods are stored as their numbers from 1970, on which each frequency has its own rule."""
    pandas = require("pandas", "pandas")
    if columns.library(column) == "pandas":
        return column
    if columns.library(column) == "polars":
        column = column.to_physical()
    elif hasattr(column.type, "storage_type"):
        column = column.cast(column.type.storage_type)
    if not columns.is_number(column):
        raise TypeError
    ordinals, missing = columns.numbers(column, "")
    if missing is not None:
        ordinals = np.where(missing, np.iinfo(np.int64).min, ordinals)
    kind = pandas.api.types.pandas_dtype(dtype)
    return pandas.Index(pandas.arrays.PeriodArray(ordinals.astype(np.int64), dtype=kind))
