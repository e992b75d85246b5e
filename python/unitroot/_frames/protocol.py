"""What is asked of a library's columns and tables, with NumPy's answers as the default."""

import sys
from collections.abc import Hashable, Mapping, Set
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base.naming import suggest
from unitroot._frames.numbers import Block, as_block, as_column, as_numbers, with_nans
from unitroot._time.calendar import ROWS, Calendar

Factors = tuple[NDArray[Any], Any]
"""Each row's code, -1 if missing, and a column of the distinct values as they first appear."""
Dates = tuple[NDArray[Any], NDArray[Any] | None]
"""Local times and, if they have a time zone, UTC."""


class Library:
    """An adapter. It is asked only about its own library's objects, so that library is loaded."""

    name = ""
    copies_on_write = False  # its objects then keep borrowed arrays unchanged while they live
    for_groups = 'ur.adf(ur.Panel(frame, id="id", time="date", value="y"))'

    @property
    def module(self) -> Any:
        return sys.modules[self.name]

    def is_number(self, column: Any) -> bool:
        """Whether the column's type is numeric, whatever it holds."""
        return column.dtype.kind in "fiub"

    def type_name(self, column: Any) -> str:
        return str(column.dtype).lower()

    def head(self, column: Any, rows: int) -> Any:
        return column[:rows]

    def take(self, column: Any, rows: NDArray[Any]) -> Any:
        return column.take(rows)

    def first_value(self, column: Any) -> Any:
        """The first value that is not missing, or None."""
        return next((value for value in column if value is not None and value == value), None)

    def number_at(self, column: Any, row: int) -> Any:
        """One row of a numeric column, or None."""
        there = row < len(column) and self.is_number(column)
        return self.objects(self.head(column, row + 1))[row] if there else None

    def objects(self, column: Any) -> list[Any]:
        return list(column.tolist())

    def indexable(self, column: Any) -> Any:
        """The column if its items are plain values, and else a list of them."""
        return column

    def numbers(self, column: Any, what: str = "") -> Block:
        """Nulls among integers become a mask, so that no digit is lost."""
        return as_block(column, what)

    def datetimes(self, column: Any) -> Dates | None:
        """Those of a column of a date type."""
        return (np.asarray(column), None) if column.dtype.kind == "M" else None

    def periods(self, column: Any) -> tuple[NDArray[Any], str] | None:
        """The starts and the frequency of a column of periods."""
        return None

    def storage(self, column: Any) -> Any:
        """A column of an extension type as the values that are stored."""
        return column

    def index(self, column: Any) -> Any:
        """The index of a Series that has one."""
        return None

    def lists(self, column: Any) -> tuple[NDArray[Any], Any] | None:
        """If each row is a list, their lengths and all their values. A null is an empty list."""
        return None

    def keys(self, column: Any) -> Any:
        """What the core can number in place of the column: an array, an Arrow stream or None."""
        kind = column.dtype.kind if isinstance(column.dtype, np.dtype) and column.ndim == 1 else ""
        if kind == "f" and column.dtype.itemsize <= 8:
            return np.add(np.asarray(column), 0.0, dtype=np.float64).view(np.int64)  # -0.0 is 0.0
        if kind in ("i", "u", "M"):
            return np.asarray(column).view(np.int64 if column.dtype.itemsize == 8 else column.dtype)
        return None

    def distinct(self, firsts: Any) -> Any:
        """The first row of each key as `factorize` gives them, which leaves out the missing."""
        return firsts if self.name else firsts[firsts == firsts]

    def factorize(self, column: Any) -> Factors:
        """In the core, unless values are missing or of a type that it does not take."""
        keys = self.keys(column)
        if keys is not None and (numbered := _core.number_rows(keys)):
            distinct = self.distinct(self.take(column, numbered[1]))
            if len(distinct) == len(numbered[1]):
                return numbered[0], distinct
        return self.own_factors(column)

    def own_factors(self, column: Any) -> Factors:
        if column.dtype.kind == "O":
            seen: dict[Any, int] = {}
            found = [-1 if v is None or v != v else seen.setdefault(v, len(seen)) for v in column]
            return np.array(found, dtype=np.int64), np.fromiter(seen, object, len(seen))
        present = column == column
        _, first, inverse = np.unique(column[present], return_index=True, return_inverse=True)
        codes = np.full(len(column), -1)
        codes[present] = np.argsort(np.argsort(first))[inverse]
        return codes, column[present][np.sort(first)]

    def like(self, column: Any, values: NDArray[Any]) -> Any:
        """A column of the same kind, with these floats."""
        if isinstance(column, (list, tuple)):
            return values.tolist() if isinstance(column, list) else tuple(values.tolist())
        return values

    def refuse_query(self, data: Any) -> None:
        """Groups and expressions are not data, but are easily passed for it."""
        if self.name and (kind := type(data).__name__).endswith("GroupBy"):
            raise TypeError(f"a {kind} is not data. To test each group, write {self.for_groups}")

    def upright(self, data: Any, axis: int) -> tuple[Any, int]:
        """A table whose time runs to the right, turned if it can be, and its axis."""
        return data, axis

    def collected(self, data: Any) -> Any:
        """A lazy table's rows."""
        return data

    def as_lazy_as(self, original: Any, table: Any) -> Any:
        return table

    def column_names(self, data: Any) -> list[Any] | None:
        """None for what is no table."""
        fields = data.dtype.names if isinstance(data, np.ndarray) and data.ndim == 1 else None
        return list(fields) if fields else None

    def frame(self, data: Any) -> "Frame | None":
        """The data as a Frame, if they are a table."""
        names = self.column_names(data)
        return Frame({name: as_column(data[name]) for name in names}) if names else None

    def with_columns(self, data: Any, names: list[Any], rows: NDArray[Any]) -> Any:
        """The table with the floats of these `rows` in the named columns."""
        new = dict(zip(names, rows, strict=True))
        if isinstance(data, Mapping):
            return {n: library(c).like(c, new[n]) if n in new else c for n, c in data.items()}
        fields = data.dtype.names
        filled = np.empty(len(data), [(n, "f8" if n in new else data.dtype[n]) for n in fields])
        for name in fields:
            filled[name] = new.get(name, data[name])
        return filled


NUMPY = Library()
LIBRARIES: dict[str, Library] = {}


def library(data: object) -> Library:
    """The adapter for an object, which is NumPy's for all that comes from no table library."""
    kind: Any = type(data)
    return _library_of(kind)


@lru_cache(maxsize=64)
def _library_of(kind: type) -> Library:
    packages = (ancestor.__module__.partition(".")[0] for ancestor in kind.__mro__)
    return next((LIBRARIES[package] for package in packages if package in LIBRARIES), NUMPY)


class Frame:
    """Columns by name. `index` holds the levels of a pandas index, which are never series."""

    first_row: int | None = 0  # the number that messages give it; None once rows have been moved
    labels: Calendar = ROWS  # of the rows, for a table that has no time column
    in_file = False
    handwritten = False  # text or a workbook, where one name may have several spellings
    headed = True
    unnamed: Set[Hashable] = frozenset()  # the columns whose header is blank

    def __init__(self, data: Mapping[Hashable, Any]) -> None:
        self.data: Any = data
        self.index: dict[Hashable, Any] = {}
        self._factors: dict[Hashable, tuple[Any, Factors]] = {}

    def names(self) -> list[Hashable]:
        """The columns' names, without the index."""
        return list(self.data)

    def worded_names(self) -> list[Hashable]:
        """`names`, or none if it is known that all are numbers."""
        return self.names()

    def width(self) -> int:
        return len(self.data.keys())

    def text_names(self) -> list[Hashable]:
        """The columns whose type is not numeric."""
        return [name for name, own in self.data.items() if not library(own).is_number(own)]

    def column(self, name: Hashable, argument: str = "") -> Any:
        """A column or index level, which the user may have named in `argument`."""
        if isinstance(name, Hashable):
            if name in self.data:
                return self.data[name]
            if name in self.index:
                return self.index[name]
        hint = suggest(name, [*self.index, *self.names()])
        hint = f"to name several, pass a list; {hint}" if isinstance(name, tuple) else hint
        raise ValueError(f"{argument}={name!r} names no column; {hint}")

    def numbers(self, name: Hashable) -> Block:
        column = self.column(name, "value")
        return library(column).numbers(column, f"column {name!r}")

    def floats(self, name: Hashable) -> NDArray[np.float64]:
        """A numeric column with NaN for what is missing; no values for any other."""
        column = self.column(name)
        if not library(column).is_number(column):
            return np.empty(0)
        return with_nans(self.numbers(name)).astype(float, copy=False)

    def factors(self, name: Hashable) -> Factors:
        """Those of a column, found once. The codes must not be changed."""
        column = self.column(name)
        if name not in self._factors or self._factors[name][0] is not column:
            self._factors[name] = column, library(column).factorize(column)
        return self._factors[name][1]

    def series(self, without: list[Hashable]) -> tuple[list[Block], Any]:
        """The numbers and the names of all columns but some."""
        names = [name for name in self.data if name not in without]
        return list(map(self.numbers, names)), names

    def row_numbers(self, row: int) -> NDArray[np.float64]:
        """One of the first rows, with NaN for what is no number or is not there."""
        return as_numbers([library(own).number_at(own, row) for own in self.data.values()])

    def use_as_time(self, name: Hashable, notes: list[str]) -> None:
        """Prepare a column to be the time."""

    def value_choices(self, others: list[Hashable]) -> list[Hashable]:
        """Which of a long table's other columns could hold its values."""
        text = self.text_names()
        return [name for name in others if name not in text]

    def place(self, row: int) -> str:
        """A row, for a message."""
        return "one of its rows" if self.first_row is None else f"row {self.first_row + row}"

    def call(self, arguments: str) -> str:
        """The call that takes this table with these arguments, for a message."""
        return f"ur.read(path, {arguments})" if self.in_file else f"ur.Panel(data, {arguments})"
