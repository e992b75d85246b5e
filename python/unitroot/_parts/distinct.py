"""Numbering the distinct rows of some columns, in a table that comes a chunk at a time."""

from typing import Any

import numpy as np
import polars as pl

from unitroot import _core
from unitroot._time import Ints

_NULL, _NULL_TEXT = np.iinfo(np.int64).min, "\0"


class Distinct:
    """Numbers the rows as they first appear. A chunk's cost does not grow with their number."""

    def __init__(self, schema: dict[str, Any]) -> None:
        self.count = 0
        self._found = [pl.DataFrame(schema=schema)]
        self._repeats = np.zeros(0, np.int64)
        self._ranges: list[int] = []
        kinds = (_keys(column) for column in self._found[0])
        self._columns = {
            name: _core.KnownNames(own if isinstance(own, np.ndarray) else [])
            for name, own in zip(schema, kinds, strict=True)
        }
        # Each further column is paired with all those before it.
        self._pairs = [_core.KnownNames(np.zeros(0, np.int64)) for _ in range(len(schema) - 1)]

    def add(self, chunk: pl.DataFrame) -> None:
        """Take in the next chunk."""
        numbers = self._numbers(chunk, _core.KnownNames.learn)
        if (count := int(numbers.max()) + 1) > self.count:
            first = np.searchsorted(np.maximum.accumulate(numbers), np.arange(self.count, count))
            self._found.append(pl.DataFrame([_at(chunk[name], first) for name in self._columns]))
            self.count = count
        if count > len(self._repeats):
            self._repeats = np.pad(self._repeats, (0, count))
        np.add.at(self._repeats, numbers, 1)
        self._ranges.append(count - int(numbers.min()))

    def find(self, chunk: pl.DataFrame) -> Ints:
        """The number of each row of a chunk that was taken in. Any thread may ask."""
        return self._numbers(chunk, _core.KnownNames.find)

    def frame(self) -> pl.DataFrame:
        self._found = [pl.concat(self._found, rechunk=True)]
        return self._found[0]

    @property
    def repeats(self) -> Ints:
        """How often each distinct row stands in the table."""
        return self._repeats[: self.count]

    @property
    def spread(self) -> float:
        """The share of all the numbers that a chunk ranges over, on average."""
        return float(np.mean(self._ranges)) / self.count

    def _numbers(self, chunk: pl.DataFrame, place: Any) -> Ints:
        def placed(known: _core.KnownNames, keys: Any) -> Ints:
            places: Ints | None = place(known, keys)
            if places is None:
                raise ValueError("it changed while it was being read")
            return places

        each = (placed(known, _keys(chunk[name])) for name, known in self._columns.items())
        numbers = next(each)
        for known, own in zip(self._pairs, each, strict=True):
            numbers = placed(known, numbers << 32 | own)
        return numbers


def _keys(column: pl.Series) -> Ints | pl.Series:
    """Integers or text, which are equal where the values are."""
    kind = column.dtype
    if kind.is_float():
        # One kind of NaN, and one of zero.
        floats = column.cast(pl.Float64).fill_nan(None).fill_null(np.nan).to_numpy()
        return np.asarray(floats + 0.0).view(np.int64)
    if kind == pl.UInt64:
        column = column.reinterpret(signed=True)
    elif kind.is_decimal() or kind in (pl.String, pl.Int128, pl.UInt128):
        return column.cast(pl.String).fill_null(_NULL_TEXT)
    elif not (kind.is_integer() or kind.is_temporal() or kind == pl.Boolean):
        return pl.Series(list(map(repr, column.to_list())), dtype=pl.String)
    return column.to_physical().cast(pl.Int64).fill_null(_NULL).to_numpy()


def _at(column: pl.Series, rows: Ints) -> pl.Series:
    """Some rows, which do not keep all the chunk's text in memory."""
    own = column.gather(rows)
    return pl.Series(own.name, own.to_list(), pl.String) if own.dtype == pl.String else own
