"""The adapter for pandas."""

from collections.abc import Hashable
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.naming import check_distinct
from unitroot._frames import columns
from unitroot._frames.numbers import Block, as_block, as_numbers
from unitroot._frames.protocol import Dates, Factors, Frame, Library
from unitroot._time.calendar import ROWS, Calendar

_FEWEST_FOR_CORE = 10_000  # pandas numbers fewer rows sooner than it hands them over


class Pandas(Library):
    name = "pandas"
    copies_on_write = True

    def head(self, column: Any, rows: int) -> Any:
        return getattr(column, "iloc", column)[:rows]

    def first_value(self, column: Any) -> Any:
        parts = (part.dropna() for part in (column.array[:1], column.array))
        return next((part[0] for part in parts if len(part)), None)

    def numbers(self, column: Any, what: str = "") -> Block:
        dtype = column.dtype
        if isinstance(dtype, np.dtype):
            return as_block(column.to_numpy(), what)
        if dtype.kind in "fiub" and hasattr(dtype, "numpy_dtype"):
            dtype = dtype.numpy_dtype
            return column.to_numpy(dtype, na_value=dtype.type(0)), np.asarray(column.isna())
        return as_block(column.to_numpy(object), what)

    def datetimes(self, column: Any) -> Dates | None:
        if column.dtype.kind != "M" or isinstance(column.dtype, np.dtype):
            return super().datetimes(column)
        if hasattr(column.dtype, "pyarrow_dtype"):
            return columns.datetimes(column.array.__arrow_array__())
        return column.array.tz_localize(None).to_numpy(), column.array.tz_convert(None).to_numpy()

    def periods(self, column: Any) -> tuple[NDArray[Any], str] | None:
        if not isinstance(column.dtype, self.module.PeriodDtype):
            return None
        return column.array.to_timestamp().to_numpy(), column.array.freqstr

    def index(self, column: Any) -> Any:
        return column.index if isinstance(column, self.module.Series) else None

    def keys(self, column: Any) -> Any:
        if len(column) < _FEWEST_FOR_CORE:
            return None
        if hasattr(column.array, "categories"):
            return column.array.codes
        if getattr(column.dtype, "storage", "") == "pyarrow":
            return columns.keys(column.array.__arrow_array__())
        return super().keys(column)

    def distinct(self, firsts: Any) -> Any:
        return self.own_factors(firsts)[1]

    def own_factors(self, column: Any) -> Factors:
        if hasattr(column.dtype, "pyarrow_dtype"):  # pandas keeps a dictionary's unused values
            codes, distinct = columns.factorize(column.array.__arrow_array__())
            return codes, self.module.Index(self.module.arrays.ArrowExtensionArray(distinct))
        codes, distinct = column.factorize()
        if hasattr(distinct, "categories"):
            distinct = distinct.categories.take(distinct.codes)
        return codes, distinct

    def like(self, column: Any, values: NDArray[Any]) -> Any:
        return self.module.Series(values, self.index(column), name=getattr(column, "name", None))

    def upright(self, data: Any, axis: int) -> tuple[Any, int]:
        return (data.T, 0) if axis % 2 and data.ndim == 2 else (data, axis)

    def column_names(self, data: Any) -> list[Any] | None:
        return list(data.columns) if data.ndim == 2 else None

    def frame(self, data: Any) -> Frame | None:
        """A Series is a table of one column."""
        if isinstance(data, self.module.Series):
            data = data.to_frame("value" if data.name is None else data.name)
        return PandasFrame(data) if isinstance(data, self.module.DataFrame) else None

    def with_columns(self, data: Any, names: list[Any], rows: NDArray[Any]) -> Any:
        pandas = self.module
        if data.ndim == 1:
            return self.like(data, rows[0])
        own = data.columns.get_indexer(names) if len(names) > 1 else np.zeros(1)
        rows = rows if (own[1:] > own[:-1]).all() else rows[np.argsort(own)]
        if len(names) == data.shape[1]:
            return pandas.DataFrame(rows.T, data.index, data.columns, copy=False)
        new = data.columns.isin(names)
        parts = [data.iloc[:, ~new].reset_index(drop=True), pandas.DataFrame(rows.T, copy=False)]
        places = np.argsort(np.append(np.flatnonzero(~new), np.flatnonzero(new)))
        filled = pandas.concat(parts, axis=1, ignore_index=True).iloc[:, places]
        filled.index, filled.columns = data.index, data.columns
        return filled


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

    def worded_names(self) -> list[Hashable]:
        return [] if self.data.columns.dtype.kind in "iuf" else self.names()

    def text_names(self) -> list[Hashable]:
        runs = (run for run in pairwise(self._edges) if self._dtypes[run[0]].kind not in "fiub")
        return [name for start, stop in runs for name in self.data.columns[start:stop]]

    def series(self, without: list[Hashable]) -> tuple[list[Block], Any]:
        labels = self.data.columns
        dropped = {labels.get_loc(name) for name in without if name in labels}
        blocks: list[Block] = []
        for start, stop in pairwise(sorted({*self._edges, *dropped, *(n + 1 for n in dropped)})):
            if start in dropped:
                continue
            view = self._view(start, stop)
            own = map(self.numbers, labels[start:stop]) if view is None else [as_block(view, "")]
            blocks += own
        return blocks, labels.delete(sorted(dropped)) if dropped else labels

    def row_numbers(self, row: int) -> NDArray[np.float64]:
        found = np.full(len(self._dtypes), np.nan)
        for start, stop in pairwise(self._edges if row < len(self.data.index) else ()):
            if self._dtypes[start].kind not in "fiu":
                continue
            if (view := self._view(start, stop)) is not None:
                found[start:stop] = view[:, row]
            else:
                cells = self.data.iloc[row : row + 1, start:stop].to_numpy(object)
                found[start:stop] = as_numbers(cells[0])
        return found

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

    @cached_property
    def labels(self) -> Calendar:  # type: ignore[override]
        return index_labels(self.data.index)


def counts_rows(index: Any) -> bool:
    """Whether a pandas index is the default one."""
    return type(index).__name__ == "RangeIndex" and index.start == 0 and index.step == 1


def index_labels(index: Any) -> Calendar:
    """A pandas index as mere labels of the rows."""
    return ROWS if index is None or counts_rows(index) else Calendar(given=index.to_numpy())
