"""The adapter for Polars.

What needs its query engine goes through `with_polars`, or a forked worker would hang.
"""

import datetime as dt
import sys
from collections.abc import Hashable
from functools import lru_cache
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base.forks import inherited_polars, with_polars
from unitroot._frames.numbers import Block, as_block, as_numbers
from unitroot._frames.protocol import NUMPY, Dates, Factors, Frame, Library

_QUERY = 'frame.group_by("id").agg(ur.expr.adf("y", order_by="date"))'
_FEW_COLUMNS = 2
_SECOND = dt.timedelta(seconds=1)


class Polars(Library):
    name = "polars"
    for_groups = f"{_QUERY}, or {Library.for_groups}"

    def is_number(self, column: Any) -> bool:
        kind: Any = type(column.dtype)
        return _is_number(kind)

    def take(self, column: Any, rows: NDArray[Any]) -> Any:
        return column.gather(rows)

    def first_value(self, column: Any) -> Any:
        return next(iter(column.drop_nulls().head(1)), None)

    def number_at(self, column: Any, row: int) -> Any:
        return column[row] if row < len(column) else None

    def objects(self, column: Any) -> list[Any]:
        return list(column.to_list())

    def numbers(self, column: Any, what: str = "") -> Block:
        polars = self.module
        if type(column.dtype) is not polars.Float64:
            if column.dtype in (polars.Decimal, polars.Null, polars.Int128, polars.UInt128):
                column = column.cast(polars.Float64)
            if column.null_count() and column.dtype.is_integer():
                return with_polars(_masked, column)
        return as_block(column.to_numpy(), what)

    def datetimes(self, column: Any) -> Dates | None:
        if column.dtype not in (self.module.Date, self.module.Datetime):
            return None
        zone = getattr(column.dtype, "time_zone", None)
        if zone and zone[0] in "+-":  # a fixed offset, which Polars holds but cannot apply
            offset = dt.datetime.strptime(zone, "%z").utcoffset() or dt.timedelta()
            return column.to_numpy() + np.timedelta64(offset // _SECOND, "s"), column.to_numpy()
        if zone:
            return with_polars(_local_times, column), column.to_numpy()
        return column.to_numpy(), None

    def storage(self, column: Any) -> Any:
        return column.to_physical()

    def lists(self, column: Any) -> tuple[NDArray[Any], Any] | None:
        if getattr(column, "dtype", None) not in (self.module.List, self.module.Array):
            return None
        return with_polars(_flattened, column)

    def keys(self, column: Any) -> Any:
        polars = self.module
        if column.dtype in (polars.Categorical, polars.Enum):
            return column.to_physical()
        plain = column.dtype in (polars.String, polars.Date, polars.Datetime)
        return column if plain or column.dtype.is_integer() else None

    def own_factors(self, column: Any) -> Factors:
        polars = self.module
        if column.dtype in (polars.Object, polars.Null) or column.dtype.is_nested():
            return NUMPY.factorize(np.fromiter(map(_hashable, column.to_list()), object))
        return with_polars(_factors, column)

    def like(self, column: Any, values: NDArray[Any]) -> Any:
        return self.module.Series(column.name, values, nan_to_null=True)

    def refuse_query(self, data: Any) -> None:
        super().refuse_query(data)
        if isinstance(data, self.module.Expr):
            advice = f"In a query, use the function of ur.expr, as in {_QUERY}"
            raise TypeError(f"an expression is not data. {advice}")

    def collected(self, data: Any) -> Any:
        return data.collect() if hasattr(data, "collect") else data

    def as_lazy_as(self, original: Any, table: Any) -> Any:
        return table.lazy() if hasattr(original, "collect") else table

    def column_names(self, data: Any) -> list[Any] | None:
        return list(data.collect_schema()) if hasattr(data, "collect_schema") else None

    def frame(self, data: Any) -> Frame | None:
        return PolarsFrame(data) if hasattr(data, "get_columns") else None

    def with_columns(self, data: Any, names: list[Any], rows: NDArray[Any]) -> Any:
        old = {column.name: column for column in data.get_columns()}
        return self.module.DataFrame(list(super().with_columns(old, names, rows).values()))


def _masked(column: Any) -> Block:
    return column.fill_null(0).to_numpy(), column.is_null().to_numpy()


def _local_times(column: Any) -> Any:
    return column.dt.replace_time_zone(None).to_numpy()


def _flattened(column: Any) -> tuple[NDArray[Any], Any]:
    if column.dtype == sys.modules["polars"].Array:
        column = column.arr.to_list()
    lengths = column.list.len().fill_null(0).to_numpy()
    # Some versions of Polars explode an empty list into a null.
    return lengths, (column if lengths.all() else column.filter(lengths > 0)).explode()


def _factors(column: Any) -> Factors:
    polars = sys.modules["polars"]
    if column.dtype.is_float():
        column = column.fill_nan(None)
    distinct = column.unique(maintain_order=True).drop_nulls()
    codes = column.to_physical().replace_strict(
        distinct.to_physical(), np.arange(len(distinct)), default=-1, return_dtype=polars.Int64
    )
    return codes.to_numpy(), distinct


@lru_cache(maxsize=64)
def _is_number(kind: Any) -> bool:
    return bool(kind.is_numeric() or kind.__name__ in ("Boolean", "Null"))


def _hashable(value: Any) -> Any:
    if isinstance(value, dict):
        value = list(value.values())
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


class PolarsFrame(Frame):
    """A Polars frame, whose float columns need no look of their own."""

    def __init__(self, frame: Any) -> None:
        super().__init__(dict.fromkeys(frame.columns))
        self._frame, self._kinds = frame, list(map(type, frame.dtypes))

    def column(self, name: Hashable, argument: str = "") -> Any:
        """A Series is made when it is first asked for."""
        if super().column(name, argument) is None:
            self.data[name] = self._frame.get_column(name)
        return self.data[name]

    def text_names(self) -> list[Hashable]:
        text = {kind for kind in set(self._kinds) if not _is_number(kind)}
        return list(compress(self.data, map(text.__contains__, self._kinds))) if text else []

    def row_numbers(self, row: int) -> NDArray[np.float64]:
        there = row < self._frame.height
        return as_numbers(self._frame.row(row) if there else [None] * self.width())

    def series(self, without: list[Hashable]) -> tuple[list[Block], Any]:
        views = self._views() or [None] * self.width()
        names = list(self.data)
        if without:
            kept = [name not in without for name in names]
            names, views = list(compress(names, kept)), list(compress(views, kept))
        pairs = zip(names, views, strict=True)
        return [self.numbers(name) if view is None else (view, None) for name, view in pairs], names

    def _views(self) -> list[Any] | None:
        """Each full float64 column where it lies, from one Arrow stream."""
        # Python objects have no form in Arrow.
        if self.width() <= _FEW_COLUMNS or sys.modules["polars"].Object in set(self._kinds):
            return None
        # A stream joins chunks, in Polars' threads. Counting each column's costs more than a test.
        chunks = max(self._frame.n_chunks("all")) if inherited_polars() else self._frame.n_chunks()
        return _core.float_columns(self._frame) if chunks == 1 else None
