"""What pandas notes of a frame in the metadata of an Arrow table or a Parquet file."""

import json
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from unitroot._base.errors import require
from unitroot._frames import columns
from unitroot._frames.protocol import Frame, library
from unitroot._time import Calendar

Columns = dict[Hashable, Any]


def restore_pandas_index(
    table: Frame, metadata: bytes | str | None, rows: int | None = None
) -> None:
    """Give a table from Arrow or Parquet the index and periods that pandas noted in its metadata.

    `metadata` is what stands under the key "pandas"; any that do not fit are ignored. If the table
    has only the first rows of the data, `rows` is the number in all.
    """
    if not metadata:
        return
    stored = table.index | table.data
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
        return
    for place in (table.data, table.index):
        place.update({name: column for name, column in periods.items() if name in place})
    for name, level in levels.items():
        table.data.pop(name, None)
        table.index[name] = level
    if len(levels) == 1:
        (level,) = levels.values()
        table.labels = Calendar(given=np.asarray(level))


def set_aside_stored_index(table: Frame) -> None:
    """Treat the column in which Arrow and Parquet keep an unnamed pandas index as an index."""
    for name in table.names():
        if isinstance(name, str) and name.startswith("__index_level_"):
            table.index[name] = table.data.pop(name)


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
    if columns.periods(column):
        return column
    column = library(column).storage(column)
    if not columns.is_number(column):
        raise TypeError
    ordinals, missing = columns.numbers(column)
    if missing is not None:
        ordinals = np.where(missing, np.iinfo(np.int64).min, ordinals)
    kind = pandas.api.types.pandas_dtype(dtype)
    return pandas.Index(pandas.arrays.PeriodArray(ordinals.astype(np.int64), dtype=kind))
