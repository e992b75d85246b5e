"""Telling a time column from the others, and reading it."""

import datetime as dt
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import columns
from unitroot._time import coded, times
from unitroot._time.dates import DateError, grain_of
from unitroot._time.times import Times

TIME_NAMES = frozenset(
    {"year", "date", "time", "period", "t", "years", "dates", "yr", "ds", "timestamp", "datetime"}
    | {"time_period", "time period", "observation_date", "yyyymm", "yyyymmdd"}
    | {"jahr", "datum", "année", "annee", "año", "ano", "anno", "fecha"}
)
_HINT = re.compile(r"time|date|stamp|epoch|unix|_at$|^ts$", re.I)
HEAD = 200


def named_like_time(name: object) -> bool:
    """Whether integers under this name are times."""
    return isinstance(name, str) and name.strip().lower() in TIME_NAMES


def holds_dates(column: Any) -> bool:
    """Whether a column holds dates or periods, as such or as text."""
    if columns.is_number(column):
        return False
    if columns.datetimes(column[:0]) is not None:
        return True
    first = columns.first_value(column)
    if not isinstance(first, str):
        return isinstance(first, (dt.date, np.datetime64)) or type(first).__name__ == "Period"
    if grain_of(first) is None:
        return False
    sample = columns.objects(columns.factorize(column[:1000])[1])[:20]
    return 2 * sum(grain_of(str(text)) is not None for text in sample) >= len(sample)


def holds_time_numbers(name: object, column: Any) -> bool:
    """Whether a column is named like time and holds integers, or years with fractions."""
    if not named_like_time(name):
        return False
    if not columns.is_number(column):
        first = columns.first_value(column)
        return type(first) is int or (isinstance(first, str) and times.spells_number(first))
    values, mask = columns.numbers(column, "the time column")
    values = values if mask is None else values[~mask]
    if name == "T":  # also a ticker, and a temperature
        return len(values) > 1 and set(np.diff(values.astype(float))) in ({1}, {-1})
    if values.dtype.kind != "f":
        return values.dtype.kind != "b"
    return times.may_be_times(values[np.isfinite(values)])


def holds_coded_dates(name: object, column: Any) -> bool:
    """Whether a column's numbers are dates, such as 20210208 or Unix times, whatever its name."""
    values = whole_numbers(column) if may_hold_coded_dates(name, column) else None
    return values is not None and coded.are_dates(values, hinted=bool(_HINT.search(str(name))))


def may_hold_coded_dates(name: object, column: Any) -> bool:
    """Whether the first rows leave it open. They rule out nearly every series."""
    if not columns.is_number(column) or not len(column) or type(column).__name__ == "RangeIndex":
        return False
    head = whole_numbers(columns.head(column, HEAD))
    return head is not None and coded.may_be_dates(head, hinted=bool(_HINT.search(str(name))))


def whole_numbers(column: Any) -> NDArray[np.int64] | None:
    """A numeric column, if it holds an integer in every row."""
    values, mask = columns.numbers(column, "")
    if values.dtype.kind == "b" or (mask is not None and mask.any()):
        return None
    if (
        values.dtype.kind == "f"
        and not ((np.abs(values) < 2**62) & (values == np.floor(values))).all()
    ):
        return None
    return values.astype(np.int64, copy=False)


def decoded(found: Times, name: object) -> Times:
    """The times of the column with this name, as dates if they are integers that stand for such."""
    if found.values.dtype.kind != "i" or not len(found.values):
        return found
    return coded.moments(found.values, hinted=bool(_HINT.search(str(name)))) or found


def read_times(column: Any, dayfirst: bool | None = None) -> Times:
    """Each row's time. A DateError gives the row that has none."""
    dates = columns.datetimes(column)
    if dates is not None:
        return times.from_dates(*dates)
    if columns.is_number(column):
        values, mask = columns.numbers(column, "the time column")
        if mask is not None:
            times.check_present(mask)
        return times.from_numbers(values)
    if str(getattr(column, "dtype", "")).startswith("period"):
        periods = column.array
        starts = times.from_dates(periods.to_timestamp().to_numpy(), None)
        return replace(starts, style=f"period:{periods.freqstr}")
    codes, distinct = read_distinct_times(columns.factorize(column), dayfirst)
    return distinct.take(codes)


def read_distinct_times(
    factors: tuple[NDArray[Any], Any], dayfirst: bool | None = None
) -> tuple[NDArray[Any], Times]:
    """Each row's code, and the times that the codes stand for, from a factorized column."""
    codes, distinct = factors
    if codes.min(initial=0) < 0:
        times.check_present(codes < 0)
    try:
        typed = columns.is_number(distinct) or columns.datetimes(distinct) is not None
        if typed or str(getattr(distinct, "dtype", "")).startswith("period"):
            return codes, read_times(distinct)
        return codes, times.from_objects(columns.objects(distinct), dayfirst)
    except DateError as error:
        raise DateError(str(error), int(np.argmax(codes == error.position))) from None
