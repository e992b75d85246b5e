"""R's saved objects: data frames, time series, matrices and vectors."""

import warnings
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._base.errors import require
from unitroot._base.naming import check_distinct
from unitroot._frames.numbers import as_column
from unitroot._reading import archives
from unitroot._reading.format_table import File
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import check_cells
from unitroot._time import in_years

TIME = "time"


def read(file: File) -> Any:
    """The one object that holds series, or the one that `sheet` names."""
    rdata, data = require("rdata", "r"), file.read()
    parser = rdata.parser

    def sequence(state: Any) -> tuple[Any, Any]:
        """rdata 1.1 drops the end of one that falls, such as 2020:1990."""
        count, start, step = state.value
        check_cells(count)
        info = parser.DEFAULT_ALTREP_MAP[b"compact_intseq"](replace(state, value=[1, 1, 1]))[0]
        return info, (start + step * np.arange(int(count))).astype(np.int32)

    compact = {**parser.DEFAULT_ALTREP_MAP, b"compact_intseq": sequence}
    classes = {**rdata.conversion.DEFAULT_CLASS_MAP, **_CLASSES}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of each class that is taken for its plain values
        parsed = parser.parse_data(data, altrep_constructor_dict=compact)
        found = rdata.conversion.convert(parsed, classes, default_encoding=file.options.encoding)
    objects = found if isinstance(found, dict) else {"object": found}
    tables = {str(name): own for name, own in objects.items() if _holds_series(own)}
    name = archives.choose(list(tables), file.options.sheet, "objects")
    file.notes += [f"Read the object {name!r}, one of {len(tables)}."] * (len(tables) > 1)
    table = tables[name]
    if not isinstance(table, FileFrame):
        return FileFrame(_columns(table)) if hasattr(table, "coords") else _plain(table)
    file.assume(time=TIME if table.periods else None)
    return table


def _holds_series(found: Any) -> bool:
    numbers = getattr(found, "ndim", 0) in (1, 2) and found.dtype.kind in "fiu"
    return isinstance(found, FileFrame) or (numbers and found.size > 1)


def _plain(values: Any) -> Any:
    """R's NA is a signalling NaN, at which NumPy would warn."""
    array = as_column(values)
    return np.where(np.isnan(array), np.nan, array) if array.dtype.kind == "f" else array


def _columns(values: Any) -> dict[Hashable, Any]:
    """Of a matrix or a vector, with the names of its rows. rdata gives xarray's if it has names."""
    matrix, labels = _plain(values).reshape(len(values), -1), getattr(values, "coords", {})
    rows, across = [*getattr(values, "dims", ()), None, None][:2]
    names = labels[across].values.tolist() if across in labels else range(matrix.shape[1])
    check_distinct(names)
    return _row_names(labels.get(rows, [])) | dict(zip(names, matrix.T, strict=True))


def _row_names(names: Any) -> dict[Hashable, Any]:
    """Only text and years can say more than the order of the rows does."""
    if len(names := _plain(names)) and (names.dtype.kind == "U" or in_years(names).all()):
        return {"row names": names}
    return {}


def _frame(own: dict[str, Any], facts: Any) -> FileFrame:
    """Columns that hold lists or tables are left out. Only pandas' keep a time zone."""
    flat: dict[Hashable, Any] = {
        str(name): column if hasattr(column, "tz") else _plain(column)
        for name, column in own.items()
        if getattr(column, "ndim", 0) == 1
    }
    return FileFrame(_row_names(facts["row.names"]) | flat)


def _dated(values: Any, times: Any, period: int = 1) -> FileFrame:
    own = {name: column for name, column in _columns(values).items() if name != "row names"}
    check_distinct([TIME, *own])
    table = FileFrame({TIME: times, **own})
    table.periods[TIME] = period
    return table


def _series(values: Any, facts: Any) -> FileFrame:
    """Years, quarters and months are dated. Other cycles are numbered, and keep their period."""
    start, _, frequency = facts["tsp"].tolist()
    steps = np.arange(len(values))
    if frequency in (1, 2, 4, 12) and in_years(start):
        return _dated(values, start + steps / frequency)
    return _dated(values, steps + 1, max(round(frequency), 1))


def _zoo(values: Any, facts: Any) -> FileFrame:
    """An xts object has bare seconds for its index."""
    index = facts["index"]
    return _dated(values, _moments(index, facts) if "xts" in facts["class"] else index)


def _moments(seconds: Any, facts: Any) -> Any:
    zone = str(facts.get("tzone", [""])[0]) or "UTC"
    milliseconds = np.round(1000 * _plain(seconds).astype(float))
    return require("pandas", "r").to_datetime(milliseconds, unit="ms", utc=True).tz_convert(zone)


_CLASSES = {
    "data.frame": _frame,
    "ts": _series,
    "zoo": _zoo,
    "Date": lambda days, _: _plain(days).astype(float).astype("M8[D]"),
    "POSIXct": _moments,
    # bit64 keeps each integer in the bits of a float, and the least for a missing one.
    "integer64": lambda bits, _: np.ma.masked_equal(bits.view(np.int64), -(2**63)),
}
