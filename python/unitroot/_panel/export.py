"""A Panel's series as an array, or as the columns of a wide or a long table."""

from collections.abc import Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.conventions import Floats
from unitroot._base.errors import require
from unitroot._panel.layout import distinct
from unitroot._panel.store import Store
from unitroot._tables.frames import plain_series
from unitroot._time import Ints

Columns = list[tuple[Hashable, NDArray[Any]]]

_MOST_CELLS = 2_000_000_000


class Export:
    """With `raw`, every stored row is kept, though it has no value."""

    def __init__(self, store: Store, raw: bool = False) -> None:
        self._store, self._header = store, store.header or {}
        self._values, ticks, offsets = store.source.flat(raw)
        self._lengths = np.diff(offsets)
        self._times, self._rows = _ranked(ticks)

    def matrix(self) -> Floats:
        """A row for each series."""
        shape = len(self._lengths), len(self._times)
        if shape[0] * shape[1] == len(self._values):
            return self._values.reshape(shape)
        if shape[0] * shape[1] > _MOST_CELLS:
            raise ValueError(
                f"a wide table of {shape[0]:,} series at {shape[1]:,} times is too large: "
                "ask for a long one, with long=True"
            )
        matrix = np.full(shape, np.nan)
        matrix[self._owners(), self._rows] = self._values
        return matrix

    def wide(self) -> Columns:
        """The time, unless it only counts rows, and then each series."""
        columns: Columns = list(zip(self._store.names.tolist(), self.matrix(), strict=True))
        if self._store.ticks is None and self._store.calendar.given is None:
            return columns
        return [(self._time_name([name for name, _ in columns]), self._labels()), *columns]

    def long(self) -> Columns:
        (units, places), variables = self._store.names.grid(), self._store.variables
        keys = units.keys() or {"unit" if variables else "series": units.array()}
        # The keys' own names are all text.
        given = self._header.get("id", [])
        ids: list[Hashable] = given if len(given) == len(keys) else [*keys]
        owners, rows, values = self._owners(), self._rows, self._values[None]
        if variables:
            cells = np.empty(len(self._lengths), np.int64)
            cells[places[places >= 0]] = np.flatnonzero(places >= 0)
            owners, columns = np.divmod(cells[owners], len(variables))
            lines, own = _ranked(owners * len(self._times) + rows)
            values = np.full((len(variables), len(lines)), np.nan)
            values[columns, own] = self._values
            owners, rows = np.divmod(lines, max(len(self._times), 1))
        headings = variables or (self._header.get("value", "value"),)
        return [
            *((name, key[owners]) for name, key in zip(ids, keys.values(), strict=True)),
            (self._time_name([*ids, *headings]), self._labels()[rows]),
            *zip(headings, values, strict=True),
        ]

    def to_pandas(self, long: bool) -> Any:
        pandas = require("pandas", "pandas")
        if long:
            return pandas.DataFrame(dict(self.long())).infer_objects()
        own = self._header.get("time", ())
        name = own[0] if len(own) == 1 and own[0] != "index" else None
        index = pandas.Index(self._labels(), name=name, tupleize_cols=False).infer_objects()
        return pandas.DataFrame(self.matrix().T, index, self._store.names.tolist(), copy=False)

    def to_polars(self, long: bool) -> Any:
        import polars as pl

        columns = self.long() if long else self.wide()
        return pl.DataFrame([_polars(column).alias(as_heading(name)) for name, column in columns])

    def _owners(self) -> Ints:
        return np.repeat(np.arange(len(self._lengths)), self._lengths)

    def _labels(self) -> NDArray[Any]:
        return self._store.calendar.labels(self._times)

    def _time_name(self, taken: list[Hashable]) -> Hashable:
        own = self._header.get("time", ())
        name = own[0] if len(own) == 1 and own[0] != "index" else "time"
        while name in taken:
            name = f"_{name}"
        return name


def as_heading(name: Hashable) -> str:
    """A series' name where a column's must be text."""
    return ", ".join(map(str, name)) if isinstance(name, tuple) else str(name)


def _ranked(ticks: Ints) -> tuple[Ints, Ints]:
    """The distinct ticks in order, and the place of each tick among them."""
    if not len(ticks):
        return ticks, ticks
    least = int(ticks.min())
    span = int(ticks.max()) - least + 1
    if span > len(ticks):
        times = distinct(ticks - least) + least if span < 2**63 else np.unique(ticks)
        return times, np.searchsorted(times, ticks)
    used, places = np.zeros(span, bool), ticks - least
    used[places] = True
    return np.flatnonzero(used) + least, (np.cumsum(used) - 1)[places]


def _polars(column: NDArray[Any]) -> Any:
    import polars as pl

    if column.dtype.kind != "O":
        return plain_series(column)
    values = column.tolist()
    kinds = set(map(type, values)) - {type(None)}
    if len(kinds) == 1 and kinds.isdisjoint({tuple}):
        series = pl.Series(values, strict=False)
        if series.dtype != pl.Object:
            return series
    return pl.Series([None if value is None else as_heading(value) for value in values])
