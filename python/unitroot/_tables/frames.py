"""A table as a data frame."""

import datetime
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitroot._base.errors import require
from unitroot._tables.cells import Columns, as_text, is_missing


class Tuples(NamedTuple):
    """A column of tuples that were never made: a row of `members` picks each from `names`."""

    names: NDArray[Any]
    members: NDArray[Any]


PolarsColumns = Mapping[str, NDArray[Any] | Tuples]


def to_pandas(columns: Columns) -> Any:
    pandas = require("pandas", "pandas")

    def convert(column: NDArray[Any]) -> Any:
        if not isinstance(column, np.ma.MaskedArray):
            return column
        series = pandas.Series(pandas.array(column.data))
        return series.mask(np.ma.getmaskarray(column))

    return pandas.DataFrame({name: convert(column) for name, column in columns.items()})


def to_polars(columns: PolarsColumns) -> Any:
    """Missing values are null."""
    import polars as pl

    return pl.DataFrame([_series(column).alias(_valid(name)) for name, column in columns.items()])


def write_parquet(columns: PolarsColumns, path: Path) -> None:
    import polars as pl

    try:
        to_polars(columns).write_parquet(path)
    except pl.exceptions.PolarsError as error:  # as which it reports a full disk
        raise OSError(f"the Parquet file could not be written: {error}") from None


def plain_series(column: NDArray[Any]) -> Any:
    """An array that holds no objects as a Polars Series, which may share its memory."""
    import polars as pl

    if column.dtype.kind == "M":
        unit = np.datetime_data(column.dtype)[0]
        nearest = "D" if unit in ("Y", "M", "W", "D") else "ns" if unit == "ns" else "us"
        column = column.astype(f"M8[{nearest}]")
    return pl.Series(column, nan_to_null=True)


def _series(column: NDArray[Any] | Tuples) -> Any:
    import polars as pl

    if isinstance(column, Tuples):
        texts = pl.Series([_valid(as_text(name)) for name in column.names.tolist()])
        return texts.gather(column.members.ravel()).reshape(column.members.shape).arr.to_list()
    if isinstance(column, np.ma.MaskedArray):
        return _series(column.data).scatter(np.flatnonzero(np.ma.getmaskarray(column)), None)
    if column.dtype.kind in "fiubM":
        return plain_series(np.array(column))
    return _objects(column.tolist())


def _objects(values: list[Any]) -> Any:
    """Values of one plain type keep it, tuples become lists of text, and all else becomes text."""
    import polars as pl

    types = set(map(type, values)) - {type(None)}
    if types <= {str} or types in ({int}, {float}, {bool}, {datetime.date}):
        try:
            return pl.Series(values, dtype=pl.String if types <= {str} else None)
        except (OverflowError, TypeError, UnicodeError):
            pass
    if types == {tuple}:
        parts = [value and [_valid(as_text(part)) for part in value] for value in values]
        return pl.Series(parts, dtype=pl.List(pl.String))
    texts = [None if is_missing(value) else _valid(as_text(value)) for value in values]
    return pl.Series(texts, dtype=pl.String)


def _valid(text: str) -> str:
    """Without the lone surrogates that a badly decoded name may hold."""
    return text.encode("utf-8", "backslashreplace").decode()
