"""Telling a time column from the others, and reading it."""

import datetime as dt
import re
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._frames import Factors, columns
from unitroot._frames.pandas import counts_rows
from unitroot._roles.words import named_like_time
from unitroot._time import DateError, Times, coded, grain_of, times

_HINT = re.compile(r"time|date|stamp|epoch|unix|_at$|^ts$", re.I)
HEAD = 200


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
    if type(column).__name__ == "RangeIndex":
        return False
    head = whole_numbers(columns.head(column, HEAD))
    return head is not None and coded.may_be_dates(head, hinted=bool(_HINT.search(str(name))))


def whole_numbers(column: Any, *, truths: bool = False) -> NDArray[np.int64] | None:
    """A column's numbers, if it has rows and an integer in each. Booleans count if `truths` do."""
    if not (columns.is_number(column) and len(column)):
        return None
    values, mask = columns.numbers(column)
    if (values.dtype.kind == "b" and not truths) or (mask is not None and mask.any()):
        return None
    parts = (values[:9], values) if values.dtype.kind == "f" else ()
    if not all(((np.abs(part) < 2**62) & (part == np.floor(part))).all() for part in parts):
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
    if periods := columns.periods(column):
        return replace(times.from_dates(periods[0], None), style=f"period:{periods[1]}")
    codes, distinct = read_distinct_times(columns.factorize(column), dayfirst)
    return distinct.take(codes)


def index_times(index: Any) -> Times | None:
    """The times in the index of a pandas Series, if it holds them."""
    if index is None or index.nlevels > 1 or (index.name is None and counts_rows(index)):
        return None
    name, kinds = index.name, (holds_time_numbers, holds_coded_dates)
    dated = index.dtype.kind == "M" or holds_dates(index)
    if not (dated or any(holds(name, index) for holds in kinds)):
        return None
    try:
        return decoded(read_times(index), name)
    except DateError as error:
        raise ValueError(f"the index, row {error.position}: {error}") from None


def read_distinct_times(
    factors: Factors, dayfirst: bool | None = None
) -> tuple[NDArray[Any], Times]:
    """Each row's code, and the times that the codes stand for, from a factorized column."""
    codes, distinct = factors
    if codes.min(initial=0) < 0:
        times.check_present(codes < 0)
    try:
        if columns.is_number(distinct) or columns.datetimes(distinct) or columns.periods(distinct):
            return codes, read_times(distinct)
        return codes, times.from_objects(columns.objects(distinct), dayfirst)
    except DateError as error:
        raise DateError(
            str(error), int(np.argmax(codes == error.position)), error.unknown
        ) from None
