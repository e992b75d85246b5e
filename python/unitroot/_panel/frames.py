"""A table of any library, as named columns."""

import sys
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from itertools import compress, pairwise
from operator import is_
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._panel import columns
from unitroot._panel.date_parts import PART_WORDS, named_part
from unitroot._panel.names import Names, check_distinct, suggest
from unitroot._panel.numbers import Block
from unitroot._panel.stored_index import pandas_columns
from unitroot._panel.time_columns import (
    TIME_NAMES,
    holds_coded_dates,
    holds_dates,
    holds_time_numbers,
    named_like_time,
)
from unitroot._time import coded
from unitroot._time.calendar import ROWS, Calendar

_ID_NAMES = frozenset(
    {"id", "unique_id", "series", "series_id", "item_id", "entity", "ticker", "symbol", "variable"}
    | {"country", "firm", "permno", "gvkey"}
)
_FEW_COLUMNS = 2
_ROLE_WORDS = TIME_NAMES | _ID_NAMES | PART_WORDS


def named_like_id(name: object) -> bool:
    """Whether a column of this name usually tells a long table's series apart."""
    return isinstance(name, str) and name.strip().lower() in _ID_NAMES


def _named_like_roles(names: list[Any]) -> set[Hashable]:
    """The names that suggest a time, its part or an id. The first pass has no Python loop."""
    words = map(str.lower, map(str.strip, map(str, names)))
    likely = compress(names, map(_ROLE_WORDS.__contains__, words))
    return {n for n in likely if named_like_time(n) or named_like_id(n) or named_part(n)}


class Frame:
    """Columns by name. `index` holds the levels of a pandas index, which are never series."""

    first_row: int | None = 0  # the number that messages give it; None once rows have been moved
    labels: Calendar = ROWS
    _coded: list[Hashable] | None = None

    def __init__(self, data: Mapping[Hashable, Any]) -> None:
        self.data: Any = data
        self.index: dict[Hashable, Any] = {}
        self._seen: list[Any] = []
        self._seen_special: list[Hashable] = []
        self._factors: dict[Hashable, tuple[Any, tuple[NDArray[Any], Any]]] = {}

    def names(self) -> list[Hashable]:
        """The columns' names, without the index."""
        return list(self.data)

    def width(self) -> int:
        """The number of columns."""
        return len(self.data.keys())

    def column(self, name: Hashable, argument: str = "") -> Any:
        """A column or index level, which the user may have named in `argument`."""
        if isinstance(name, Hashable):
            if name in self.data:
                return self.data[name]
            if name in self.index:
                return self.index[name]
        hint = suggest(name, [*self.index, *self.names()])
        raise ValueError(f"{argument}={name!r} names no column; {hint}")

    def factors(self, name: Hashable, argument: str = "") -> tuple[NDArray[Any], Any]:
        """`columns.factorize` of a column, done once. The codes must not be changed."""
        column = self.column(name, argument)
        if name not in self._factors or self._factors[name][0] is not column:
            self._factors[name] = column, columns.factorize(column)
        return self._factors[name][1]

    def special(self) -> list[Hashable]:
        """The columns that may be something else than a series."""
        seen = [*self.data, *self.data.values()]
        # A file's columns are replaced and dropped as it is read.
        if len(seen) != len(self._seen) or not all(map(is_, seen, self._seen)):
            named, own = _named_like_roles(self.names()), self.data.items()
            self._seen_special = [n for n, c in own if n in named or not columns.is_number(c)]
            self._seen = seen
        return list(self._seen_special)

    def series(self, without: list[Hashable]) -> tuple[list[Block], Names]:
        """All columns but some, as series."""
        names = [name for name in self.data if name not in without]
        return [columns.numbers(self.data[n], f"column {n!r}") for n in names], Names(names)

    def row_labels(self) -> Calendar:
        """The labels of the rows of a table that has no time column."""
        return self.labels

    def first_numbers(self) -> NDArray[np.float64]:
        """The first row, with NaN for what is no number."""
        return _as_numbers([_first(column) for column in self.data.values()])

    def coded_dates(self) -> list[Hashable]:
        """The index levels and columns whose numbers are dates, such as 20210208."""
        if self._coded is None:
            places = np.flatnonzero(coded.in_range(self.first_numbers()))
            names = self.names() if len(places) else []
            suspects = [*self.index, *(names[place] for place in places)]
            self._coded = [n for n in suspects if holds_coded_dates(n, self.column(n))]
        return [name for name in self._coded if name in self.data or name in self.index]

    def place(self, row: int) -> str:
        """A row, for a message."""
        return "one of its rows" if self.first_row is None else f"row {self.first_row + row}"

    def call(self, arguments: str) -> str:
        """The call that takes this table with these arguments, for a message."""
        return f"ur.Panel(data, {arguments})"

    def time_candidates(self, without: list[Hashable]) -> list[Hashable]:
        """The columns with the best claim to be the time: dates come before integers."""
        places = [
            {name: self.column(name) for name in names if name not in without}
            for names in (self.index, self.special())
        ]
        for place in places:
            found = [name for name, column in place.items() if holds_dates(column)]
            if found:
                return [name for name in found if named_like_time(name)] or found
        for place in places:
            found = [name for name, column in place.items() if holds_time_numbers(name, column)]
            if found:
                return found
        found = [name for name in self.coded_dates() if name not in without]
        return found[:1] if all(self.in_step(found[0], name) for name in found[1:]) else found

    def in_step(self, time: Hashable, other: Hashable) -> bool:
        """Whether two columns of numbers put the rows in one order."""
        first, second = (columns.numbers(self.column(name), "")[0] for name in (time, other))
        return coded.in_step(first, second)


def _first(column: Any) -> Any:
    if not len(column):
        return None
    first = column.iloc[0] if hasattr(column, "iloc") else column[0]
    return first.as_py() if hasattr(first, "as_py") and columns.is_number(column) else first


def _as_numbers(row: Any) -> NDArray[np.float64]:
    if set(map(type, row)) <= {float, int, type(None)}:
        return np.array(row, np.float64)
    kinds = (int, float, np.floating, np.integer)
    numeric = (isinstance(v, kinds) and not isinstance(v, np.timedelta64) for v in row)
    return np.array(
        [v if is_one else np.nan for v, is_one in zip(row, numeric, strict=True)], np.float64
    )


class _PolarsColumns(Mapping[Hashable, Any]):
    """A frame's columns, each made into a Series when it is first asked for."""

    def __init__(self, frame: Any) -> None:
        self._frame = frame
        self._made: dict[Hashable, Any] = dict.fromkeys(frame.columns)

    def __getitem__(self, name: Hashable) -> Any:
        if self._made[name] is None:
            self._made[name] = self._frame.get_column(name)
        return self._made[name]

    def __contains__(self, name: object) -> bool:
        return name in self._made

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._made)

    def __len__(self) -> int:
        return len(self._made)


class PolarsFrame(Frame):
    """A Polars frame, whose float columns need no look of their own."""

    def __init__(self, frame: Any) -> None:
        super().__init__(_PolarsColumns(frame))
        polars = sys.modules["polars"]
        floats = {polars.Float32, polars.Float64}
        kinds = zip(self.data, map(type, frame.dtypes), strict=True)
        self._not_floats = {name: kind for name, kind in kinds if kind not in floats}
        self._frame = frame

    def first_numbers(self) -> NDArray[np.float64]:
        return _as_numbers(self._frame.row(0) if self._frame.height else ())

    def special(self) -> list[Hashable]:
        return list(self._special)

    @cached_property
    def _special(self) -> list[Hashable]:
        named = _named_like_roles(self.names())
        named |= {name for name in self._not_floats if not columns.is_number(self.data[name])}
        return [name for name in self.data if name in named] if named else []

    def series(self, without: list[Hashable]) -> tuple[list[Block], Names]:
        # Python objects have no form in Arrow, and a stream would join a column's chunks.
        lends = sys.modules["polars"].Object not in self._not_floats.values()
        lends = lends and self.width() > _FEW_COLUMNS and max(self._frame.n_chunks("all")) == 1
        views = (lends and _core.float_columns(self._frame)) or [None] * self.width()
        own = {n: view for n, view in zip(self.data, views, strict=True) if n not in without}
        blocks = [self._block(n) if view is None else (view, None) for n, view in own.items()]
        return blocks, Names(list(own))

    def _block(self, name: Hashable) -> Block:
        if name in self._not_floats:
            return columns.numbers(self.data[name], f"column {name!r}")
        return self.data[name].to_numpy(), None


class PandasFrame(Frame):
    """A pandas frame, whose columns are handled in runs: there may be a million."""

    def __init__(self, frame: Any) -> None:
        super().__init__(frame)
        if not frame.columns.is_unique:
            check_distinct(frame.columns)
        index = frame.index
        for level, name in enumerate(index.names):
            if name is None or name in self.index:
                name = f"level_{level}" if index.nlevels > 1 else "index"
            while name in frame.columns and index.names[level] is None:
                name = f"_{name}"
            self.index[name] = index.get_level_values(level)
        self._dtypes = frame.dtypes.to_numpy()
        changes = np.flatnonzero(self._dtypes[1:] != self._dtypes[:-1]) + 1
        self._edges = sorted({0, *changes.tolist(), len(self._dtypes)})

    def names(self) -> list[Hashable]:
        return list(self.data.columns.tolist())

    def special(self) -> list[Hashable]:
        return list(self._special)

    @cached_property
    def _special(self) -> list[Hashable]:
        labels = self.data.columns
        special = np.zeros(len(labels), dtype=bool)
        if labels.dtype.kind not in "iuf" and (named := _named_like_roles(labels.tolist())):
            special[:] = [name in named for name in labels.tolist()]
        for start, stop in pairwise(self._edges):
            special[start:stop] |= self._dtypes[start].kind not in "fiub"
        return list(labels[special]) if special.any() else []

    def series(self, without: list[Hashable]) -> tuple[list[Block], Names]:
        labels = self.data.columns
        dropped = {labels.get_loc(name) for name in without if name in labels}
        blocks: list[Block] = []
        for start, stop in pairwise(sorted({*self._edges, *dropped, *(n + 1 for n in dropped)})):
            if start in dropped:
                continue
            view = self._view(start, stop)
            if view is not None:
                blocks.append(columns.numbers(view, "the table"))
            else:
                run = labels[start:stop]
                blocks += [columns.numbers(self.data[name], f"column {name!r}") for name in run]
        return blocks, Names(labels.delete(sorted(dropped)) if dropped else labels)

    def first_numbers(self) -> NDArray[np.float64]:
        row = np.full(len(self._dtypes), np.nan)
        for start, stop in pairwise(self._edges if len(self.data.index) else ()):
            if self._dtypes[start].kind not in "fiu":
                continue
            if (view := self._view(start, stop)) is not None:
                row[start:stop] = view[:, 0]
            else:
                row[start:stop] = _as_numbers(self.data.iloc[:1, start:stop].to_numpy(object)[0])
        return row

    def _view(self, start: int, stop: int) -> Any:
        """A run of numeric columns as a (series, rows) view, if they lie together in memory."""
        # The public ways to take several columns copy them at times. Should these internals
        # change, the columns are borrowed one by one.
        try:
            manager = self.data._mgr
            numbers, places = manager.blknos[start:stop], manager.blklocs[start:stop]
            values = manager.blocks[numbers[0]].values
        except AttributeError:
            return None
        together = (numbers == numbers[0]).all() and (places[1:] - places[:-1] == 1).all()
        plain = isinstance(values, np.ndarray) and values.dtype.kind in "fiub"
        return values[places[0] : places[-1] + 1] if together and plain else None

    def row_labels(self) -> Calendar:
        return index_labels(self.data.index)


def counts_rows(index: Any) -> bool:
    """Whether a pandas index is the default one."""
    return type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1


def index_labels(index: Any) -> Calendar:
    """A pandas index as mere labels of the rows."""
    return ROWS if counts_rows(index) else Calendar(given=index.to_numpy())


def as_frame(data: Any) -> Frame | None:
    """The data as a Frame, if they are one."""
    library = columns.library(data)
    if library == "pandas":
        return PandasFrame(data) if isinstance(data, sys.modules["pandas"].DataFrame) else None
    if library == "polars":
        if hasattr(data, "collect"):
            data = data.collect()
        return PolarsFrame(data) if hasattr(data, "get_columns") else None
    if library == "pyarrow":
        return _arrow_frame(data.read_all() if hasattr(data, "read_all") else data)
    if isinstance(data, np.ndarray):
        fields = data.dtype.names if data.ndim == 1 else None
        return Frame({name: data[name] for name in fields}) if fields else None
    return None


def _arrow_frame(data: Any) -> Frame | None:
    if not hasattr(data, "column_names"):
        return None
    check_distinct(data.column_names)
    table = Frame(dict(zip(data.column_names, data.columns, strict=True)))
    restore_pandas_index(table, (data.schema.metadata or {}).get(b"pandas"))
    set_aside_stored_index(table)
    return table


def restore_pandas_index(
    table: Frame, metadata: bytes | str | None, rows: int | None = None
) -> None:
    """Give a table from Arrow or Parquet the index and periods that pandas noted in its metadata.

    `metadata` is what stands under the key "pandas". If the table has only the first rows of the
    data, `rows` is the number in all.
    """
    if not metadata:
        return
    levels, periods = pandas_columns(table.index | table.data, metadata, rows)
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


def frame_of_mapping(data: Mapping[Hashable, Any]) -> Frame:
    """A dict of columns."""
    table = Frame({name: c if columns.library(c) else np.asarray(c) for name, c in data.items()})
    if len({np.shape(column) for column in table.data.values()}) > 1 or any(
        np.ndim(column) != 1 for column in table.data.values()
    ):
        raise ValueError("with id, time or value, a dict is a table: its items need equal lengths")
    return table
