"""One column of pandas, Polars, PyArrow or NumPy: all that differs between those libraries."""

import sys
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._panel.numbers import Block, as_block

_LIBRARIES = ("pandas", "polars", "pyarrow")
_FEWEST_FOR_CORE = 10_000  # pandas numbers fewer rows sooner than it hands them over


def library(data: object) -> str:
    """The table library that an object comes from, or "", found without importing any."""
    kind: Any = type(data)
    return _library_of(kind)


@lru_cache(maxsize=64)
def _library_of(kind: type) -> str:
    for ancestor in kind.__mro__:
        package = ancestor.__module__.partition(".")[0]
        if package in _LIBRARIES:
            return package
    return ""


def is_number(column: Any) -> bool:
    """Whether the column's type is numeric, whatever it holds."""
    match library(column):
        case "polars":
            kind: Any = type(column.dtype)
            return _is_polars_number(kind)
        case "pyarrow":
            types = sys.modules["pyarrow"].types
            tests = (types.is_integer, types.is_floating, types.is_decimal, types.is_boolean)
            return any(test(column.type) for test in tests) or types.is_null(column.type)
    return column.dtype.kind in "fiub"


@lru_cache(maxsize=64)
def _is_polars_number(kind: Any) -> bool:
    return bool(kind.is_numeric() or kind.__name__ in ("Boolean", "Null"))


def head(column: Any, rows: int) -> Any:
    """The first rows, whatever a pandas column's index."""
    return getattr(column, "iloc", column)[:rows]


def first_value(column: Any) -> Any:
    """The first value that is not missing, or None."""
    match library(column):
        case "polars":
            return next(iter(column.drop_nulls().head(1)), None)
        case "pyarrow":
            return next(iter(without_views(column).drop_null()[:1].to_pylist()), None)
        case "pandas":
            for part in (column.array[:1], column.array):
                for value in part.dropna()[:1]:
                    return value
            return None
    return next((value for value in column if value is not None and value == value), None)


def numbers(column: Any, what: str) -> Block:
    """The column's numbers. Nulls among integers become a mask, so that no digit is lost."""
    match library(column):
        case "pandas" if isinstance(column.dtype, np.dtype):
            column = column.to_numpy()
        case "pandas" if column.dtype.kind in "fiub" and hasattr(column.dtype, "numpy_dtype"):
            dtype = column.dtype.numpy_dtype
            return column.to_numpy(dtype, na_value=dtype.type(0)), np.asarray(column.isna())
        case "pandas":
            column = column.to_numpy(object)
        case "polars":
            polars = sys.modules["polars"]
            if type(column.dtype) is polars.Float64:
                return as_block(column.to_numpy(), what)
            if column.dtype in (polars.Decimal, polars.Null, polars.Int128):
                column = column.cast(polars.Float64)
            if column.null_count() and column.dtype.is_integer():
                return column.fill_null(0).to_numpy(), column.is_null().to_numpy()
            column = column.to_numpy()
        case "pyarrow":
            if column.null_count and sys.modules["pyarrow"].types.is_integer(column.type):
                return np.asarray(column.fill_null(0)), np.asarray(column.is_null())
    return as_block(column, what)


def datetimes(column: Any) -> tuple[NDArray[Any], NDArray[Any] | None] | None:
    """A column of a date type as local times and, if it has a time zone, as UTC. Else None."""
    match library(column):
        case "pandas" if column.dtype.kind == "M" and not isinstance(column.dtype, np.dtype):
            if hasattr(column.dtype, "pyarrow_dtype"):
                return datetimes(sys.modules["pyarrow"].array(column.array))
            zoned = column.array
            return zoned.tz_localize(None).to_numpy(), zoned.tz_convert(None).to_numpy()
        case "polars":
            polars = sys.modules["polars"]
            if column.dtype not in (polars.Date, polars.Datetime):
                return None
            if getattr(column.dtype, "time_zone", None):
                return column.dt.replace_time_zone(None).to_numpy(), column.to_numpy()
            return column.to_numpy(), None
        case "pyarrow":
            types = sys.modules["pyarrow"].types
            if not (types.is_date(column.type) or types.is_timestamp(column.type)):
                return None
            if getattr(column.type, "tz", None):
                from pyarrow import compute

                return np.asarray(compute.local_timestamp(column)), np.asarray(column)
            return np.asarray(column), None
    return (np.asarray(column), None) if column.dtype.kind == "M" else None


def objects(column: Any) -> list[Any]:
    """The column's values as Python objects."""
    match library(column):
        case "polars":
            return list(column.to_list())
        case "pyarrow":
            return list(column.to_pylist())
    return list(column.tolist())


def take(column: Any, rows: NDArray[Any]) -> Any:
    """Some rows, by position."""
    return column.gather(rows) if library(column) == "polars" else column.take(rows)


def typed(column: Any) -> NDArray[Any] | None:
    """A full column as an array of its own type, if it has numbers or dates that NumPy holds."""
    if (dates := datetimes(column)) is not None:
        return dates[0] if dates[1] is None else None
    kind = str(column.type if library(column) == "pyarrow" else column.dtype).lower()
    plain = is_number(column) and not kind.startswith(("decimal", "int128", "uint128"))
    return numbers(column, "")[0] if plain else None


def factorize(column: Any) -> tuple[NDArray[np.integer[Any]], Any]:
    """Each row's code, -1 if missing, and a column of the distinct values as they first appear."""
    keys = _keys(column)
    if keys is not None and (numbered := _core.number_rows(keys)):
        distinct = take(column, numbered[1])
        if library(column) == "pandas":
            distinct = _factorize(distinct)[1]  # in the form that pandas gives them
        if len(distinct) == len(numbered[1]) and _complete(distinct):
            return numbered[0], distinct
    return _factorize(column)


def group_rows(several: list[Any]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Each row's code in these columns together, and the first row of each code.

    Missing values have codes too.
    """
    keys = _keys(several[0]) if len(several) == 1 else None
    numbered = None if keys is None else _core.number_rows(keys)
    return numbered or joint_codes([factorize(column)[0] for column in several])


def joint_codes(codes: list[NDArray[Any]]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """`group_rows` of columns that are codes already, from -1."""
    packed = codes[0]
    for place, own in enumerate(codes[1:]):
        packed = joint_codes([packed])[0] if place else packed
        packed = np.multiply(packed, int(own.max(initial=0)) + 2, dtype=np.int64)
        packed += own
    numbered = _core.number_rows(packed)
    if numbered is None:
        raise ValueError(f"a long table of {len(packed):,} rows is beyond the limit of 2**31")
    return numbered


def _keys(column: Any) -> Any:
    """What the core can number in place of the column: an array, an Arrow stream or None."""
    match library(column):
        case "polars":
            polars = sys.modules["polars"]
            if column.dtype in (polars.Categorical, polars.Enum):
                return column.to_physical()
            plain = column.dtype in (polars.String, polars.Date, polars.Datetime)
            return column if plain or column.dtype.is_integer() else None
        case "pyarrow":
            if "string_view" in str(column.type):  # whose rows Arrow cannot take
                return None
            chunks = getattr(column, "chunks", [column])
            return sys.modules["pyarrow"].chunked_array(chunks, column.type)
        case "pandas" if len(column) < _FEWEST_FOR_CORE:
            return None
        case "pandas" if hasattr(column.array, "categories"):
            return column.array.codes
        case "pandas" if getattr(column.dtype, "storage", "") == "pyarrow":
            return _keys(column.array.__arrow_array__())
    kind = column.dtype.kind if isinstance(column.dtype, np.dtype) and column.ndim == 1 else ""
    if kind == "f" and column.dtype.itemsize <= 8:
        return np.add(np.asarray(column), 0.0, dtype=np.float64).view(np.int64)  # -0.0 is 0.0
    if kind in ("i", "u", "M"):
        return (
            np.asarray(column).view(np.int64) if column.dtype.itemsize == 8 else np.asarray(column)
        )
    return None


def _complete(distinct: Any) -> bool:
    return bool(library(distinct) or (distinct == distinct).all())


def _factorize(column: Any) -> tuple[NDArray[np.integer[Any]], Any]:
    match library(column):
        case "pandas":
            codes, distinct = column.factorize()
            if hasattr(distinct, "categories"):
                distinct = distinct.categories.take(distinct.codes)
            return codes, distinct
        case "polars":
            return _factorize_polars(column)
        case "pyarrow":
            return _factorize_arrow(without_views(column))
    if column.dtype.kind == "O":
        seen: dict[Any, int] = {}
        found = [-1 if v is None or v != v else seen.setdefault(v, len(seen)) for v in column]
        return np.array(found, dtype=np.int64), np.fromiter(seen, object, len(seen))
    present = column == column
    _, first, inverse = np.unique(column[present], return_index=True, return_inverse=True)
    codes = np.full(len(column), -1)
    codes[present] = np.argsort(np.argsort(first))[inverse]
    return codes, column[present][np.sort(first)]


def _factorize_polars(column: Any) -> tuple[NDArray[np.integer[Any]], Any]:
    polars = sys.modules["polars"]
    if column.dtype in (polars.Object, polars.Null) or column.dtype.is_nested():
        return factorize(np.fromiter(map(_hashable, column.to_list()), object, len(column)))
    if column.dtype.is_float():
        column = column.fill_nan(None)
    distinct = column.unique(maintain_order=True).drop_nulls()
    codes = column.to_physical().replace_strict(
        distinct.to_physical(), np.arange(len(distinct)), default=-1, return_dtype=polars.Int64
    )
    return codes.to_numpy(), distinct


def _hashable(value: Any) -> Any:
    if isinstance(value, dict):
        value = list(value.values())
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def without_views(column: Any) -> Any:
    """An Arrow column with plain text for string views, which few of Arrow's functions take."""
    arrow, kind = sys.modules["pyarrow"], column.type
    coded = arrow.types.is_dictionary(kind)
    if str(kind.value_type if coded else kind) != "string_view":
        return column
    text = arrow.large_string()
    if not coded:
        return column.cast(text)
    chunks = getattr(column, "chunks", [column])
    return arrow.chunked_array([c.dictionary.cast(text).take(c.indices) for c in chunks], text)


def _factorize_arrow(column: Any) -> tuple[NDArray[np.integer[Any]], Any]:
    arrow = sys.modules["pyarrow"]
    if arrow.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if len(column) == 0:
        return np.empty(0, dtype=np.int64), column
    if arrow.types.is_floating(column.type) or arrow.types.is_null(column.type):
        return factorize(np.asarray(column.cast(arrow.float64())))
    encoded = column.dictionary_encode()
    if isinstance(encoded, arrow.ChunkedArray):
        encoded = encoded.combine_chunks()
    return np.asarray(encoded.indices.fill_null(-1)), encoded.dictionary
