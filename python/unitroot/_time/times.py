"""Telling a time column from the others, and reading it."""

import datetime as dt
import re
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import columns
from unitroot._time.calendar import Ints, spell, spell_periods
from unitroot._time.dates import DateError, civil_days, grain_of, month_starts, parse_dates

TIME_NAMES = frozenset(
    {"year", "date", "time", "period", "t", "years", "dates", "yr", "ds", "timestamp", "datetime"}
    | {"time_period", "time period", "observation_date", "yyyymm", "yyyymmdd"}
    | {"jahr", "datum", "année", "annee", "año", "ano", "anno", "fecha"}
)
_PLAIN_NUMBER = re.compile(r"\s*-?\d{1,18}(\.\d+)?\s*", re.ASCII)
_LARGEST_TICK = 2**62  # so that the distance between two ticks cannot overflow


@dataclass(frozen=True)
class Times:
    """Times in no particular order.

    values: local dates; integers; or floats, which only put the rows in order.
    utc:    the same moments in UTC, if they came with a time zone.
    given:  their labels, where those are not `values`; `style` as in a Calendar.
    note:   how an ambiguous spelling was read.
    """

    values: NDArray[Any]
    utc: NDArray[Any] | None = None
    given: NDArray[Any] | None = None
    style: str = ""
    note: str = ""

    @property
    def key(self) -> NDArray[Any]:
        """Numbers that sort as the times do."""
        values = self.values if self.utc is None else self.utc
        return values.view(np.int64) if values.dtype.kind == "M" else values

    def take(self, rows: Any) -> "Times":
        """The times at these rows."""
        utc, given = (None if part is None else part[rows] for part in (self.utc, self.given))
        return replace(self, values=self.values[rows], utc=utc, given=given)

    def spell(self, row: int) -> str:
        """One time, for a message."""
        return spell((self.values if self.given is None else self.given)[row : row + 1])[0]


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
        return type(first) is int or (isinstance(first, str) and _is_number(first))
    values, mask = columns.numbers(column, "the time column")
    values = values if mask is None else values[~mask]
    if name == "T":  # also a ticker, and a temperature
        return len(values) > 1 and set(np.diff(values.astype(float))) in ({1}, {-1})
    if values.dtype.kind != "f":
        return values.dtype.kind != "b"
    values = values[np.isfinite(values)]
    return len(values) > 0 and (_whole(values) or _fractional_years(values) is not None)


def read_times(column: Any, dayfirst: bool | None = None) -> Times:
    """Each row's time. A DateError gives the row that has none."""
    dates = columns.datetimes(column)
    if dates is not None:
        return _from_dates(*dates)
    if columns.is_number(column):
        values, mask = columns.numbers(column, "the time column")
        _check_present(~np.isfinite(values) if mask is None else mask | ~np.isfinite(values))
        return _from_numbers(values)
    if str(getattr(column, "dtype", "")).startswith("period"):
        periods = column.array
        times = _from_dates(periods.to_timestamp().to_numpy(), None)
        return replace(times, style=f"period:{periods.freqstr}")
    codes, times = read_distinct_times(column, dayfirst)
    return times.take(codes)


def read_distinct_times(column: Any, dayfirst: bool | None = None) -> tuple[NDArray[Any], Times]:
    """Each row's code, and the times that the codes stand for."""
    codes, distinct = columns.factorize(column)
    _check_present(codes < 0)
    try:
        typed = columns.is_number(distinct) or columns.datetimes(distinct) is not None
        if typed or str(getattr(distinct, "dtype", "")).startswith("period"):
            return codes, read_times(distinct)
        return codes, _from_objects(columns.objects(distinct), dayfirst)
    except DateError as error:
        raise DateError(str(error), int(np.argmax(codes == error.position))) from None


def _check_present(missing: NDArray[np.bool_]) -> None:
    if missing.any():
        raise DateError("the time is missing", int(np.argmax(missing)))


def _from_dates(local: NDArray[Any], utc: NDArray[Any] | None) -> Times:
    _check_present(np.isnat(local))
    unit, count = np.datetime_data(local.dtype)
    if count != 1 or unit not in ("D", "s", "ms", "us", "ns"):
        coarse = {"Y": "D", "M": "D", "W": "D", "D": "D", "h": "s", "m": "s", "s": "s"}
        local = local.astype(f"M8[{coarse.get(unit, 'ns')}]")
    return Times(local, None if utc is None else utc.astype(np.result_type(utc, "M8[s]")))


def _from_objects(values: list[Any], dayfirst: bool | None) -> Times:
    if all(isinstance(value, (int, float, np.number)) for value in values):
        return read_times(np.array(values))
    texts = list(map(str, values))
    if all(map(_is_number, texts)):
        return read_times(np.array(texts).astype(float if "." in "".join(texts) else np.int64))
    dates = parse_dates(texts, dayfirst)
    if dates.grain == "day":
        return replace(_from_dates(dates.local, dates.utc), note=dates.note)
    if dates.grain == "year" and not re.search(r"\d[-/:]\d", texts[0]):
        return Times(dates.local.astype("M8[Y]").astype(np.int64) + 1970)
    given = np.array(list(map(str.strip, texts)), dtype=object)
    return Times(dates.local, given=given, style=dates.grain)


def _is_number(text: str) -> bool:
    return _PLAIN_NUMBER.fullmatch(text) is not None


def _whole(values: NDArray[Any]) -> bool:
    return bool((values == np.round(values)).all())


def _from_numbers(values: NDArray[Any]) -> Times:
    if values.dtype.kind == "f" and not _whole(values):
        return _fractional_years(values) or Times(values.astype(np.float64))
    if not len(values):
        return Times(values.astype(np.int64))
    least, most = int(values.min()), int(values.max())
    if max(-least, most) >= _LARGEST_TICK:
        raise DateError("the time is beyond ±2**62", int(np.argmax(np.abs(values.astype(float)))))
    values = values.astype(np.int64)
    if least >= 1500_01_01 and most <= 2199_12_31:
        days = civil_days(values // 10_000, values // 100 % 100, values % 100)
        if not np.isnat(days).any():
            return Times(days)
    for style, base, count in (("yyyymm", 100, 12), ("yyyyq", 10, 4)):
        if 1500 <= least // base < most // base < 2200:
            years, sub = np.divmod(values, base)
            if sub.min() >= 1 and sub.max() <= count and sub.min() < sub.max():
                dates = month_starts(years, (sub - 1) * (12 // count) + 1)
                return Times(dates, given=values, style=style)
    return Times(values)


def _fractional_years(values: NDArray[Any]) -> Times | None:
    """Months and quarters written as 1973.25, as 1973.04 or as 1973.2."""
    if values.min() < 1000 or values.max() >= 3000:
        return None
    years = np.floor(values).astype(np.int64)
    for style, scale, first, count, tolerance in (
        ("yyyy.q", 10, 1, 4, 0.002),
        ("yyyy.mm", 100, 1, 12, 0.02),
        ("fraction", 12, 0, 12, 0.05),
    ):
        exact = (values - years) * scale - first
        sub = np.round(exact).astype(np.int64)
        if np.abs(exact - sub).max() < tolerance and sub.min() >= 0 and sub.max() < count:
            dates = month_starts(years, sub * (12 // count) + 1)
            return Times(dates, given=values.astype(np.float64), style=style)
    return None


def from_parts(parts: dict[str, Ints]) -> Times | None:
    """Times from a year column with `quarter`, `month`, or `month` and `day`, if they are such."""
    years = parts["year"]
    if not len(years) or years.min() < 1 or years.max() > 9999:
        return None
    grain = "month" if "month" in parts else "quarter"
    months = parts["month"] if grain == "month" else 3 * parts["quarter"] - 2
    days = civil_days(years, months, parts.get("day", np.ones_like(years)))
    if np.isnat(days).any():
        return None
    return (
        Times(days)
        if "day" in parts
        else Times(days, given=spell_periods(days, grain), style=grain)
    )
