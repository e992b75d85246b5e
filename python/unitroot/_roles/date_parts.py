"""Columns that hold a part of a date: a half, quarter, month, week, day or time of day."""

import datetime as dt
import re
from dataclasses import dataclass
from typing import Any

import numpy as np

from unitroot._frames import columns
from unitroot._roles.time_columns import HEAD, whole_numbers
from unitroot._time import Ints, all_years
from unitroot._time.dates import DateError, parse_dates
from unitroot._time.times import spells_number

_COUNTS = {"half": 2, "quarter": 4, "month": 12, "week": 52}
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d))? ?([ap]m)?(?: ?- ?\d\d?:\d\d)?", re.ASCII)
_MONTH_SPAN = re.compile(r"([^\W\d]+)\.? ?(?:-|–|/| to ) ?([^\W\d]+)\.?")
_MOST_SPELLINGS = 86_401


@dataclass(frozen=True)
class Part:
    """What a column counts, and its count in each row: seconds for a "clock"."""

    kind: str
    values: Ints
    spelled: bool = False  # the text says what it counts
    sure: bool = True


def holds_years(column: Any) -> bool:
    return (values := whole_numbers(column)) is not None and all_years(values)


def may_be_part(column: Any) -> bool:
    """Whether a column starts with years, or with small integers that count up or down."""
    values = whole_numbers(columns.head(column, HEAD))
    if values is None or len(values) < 2:
        return False
    if values.min() >= 0 and values.max() <= 53:
        return bool(np.mean(np.abs(np.diff(values)) == 1) > 0.5)
    return all_years(values) and bool(np.ptp(values) < len(values))


def read_part(column: Any, kind: str | None, *, of_year: bool) -> Part | None:
    """The part of a year, or else of a day, that a column holds. `kind` is what its name says.

    Without a `kind` only text is read, and only if it leaves little doubt.
    """
    if columns.is_number(column):
        values = whole_numbers(column) if kind else None
        return None if values is None or kind is None else _counted(values, kind, of_year)
    first = columns.first_value(column)
    if first is None or not (_spelled([first]) or (kind and spells_number(str(first)))):
        return None
    codes, distinct = columns.factorize(column)
    if codes.min() < 0 or len(distinct) > _MOST_SPELLINGS:
        return None
    labels = columns.objects(distinct)
    if kind and all(str(label).strip().isdecimal() and len(str(label)) < 9 for label in labels):
        return _counted(np.array([int(label) for label in labels], np.int64)[codes], kind, of_year)
    if (found := _spelled(labels)) is None:
        return None
    what, values = found
    # M1 and M2 may be money, S1 and S2 two series, and Q1 to Q4 quartiles.
    coded = what != "clock" and any(map(str.isdigit, str(first)))
    if coded and not kind:
        if len(set(values.tolist())) < _COUNTS[what] or str(first).strip()[0] in "sStT":
            return None
        return Part(what, values[codes], spelled=True, sure=what in ("month", "week"))
    return Part(what, values[codes], spelled=True)


def _counted(values: Ints, kind: str, of_year: bool) -> Part | None:
    if values.min() < 0:
        return None
    most = int(values.max())
    if kind == "period" and of_year:
        kinds = (("half", 2), ("quarter", 4), ("month", 12), ("week", 53), ("yearday", 366))
        kind = next((name for name, count in kinds if most <= count), "")
    elif kind in ("period", "hour") and most > 24:
        if most in (48, 96):  # half and quarter hours, from 1
            return Part("clock", (values - 1) * (86_400 // most))
        hours, rest = np.divmod(values if most > 2400 else 100 * values, 10_000)
        real = most >= 100 and (rest < 6000).all() and (rest % 100 < 60).all()
        return Part("clock", 3600 * hours + rest // 100 * 60 + rest % 100) if real else None
    elif kind == "period":
        kind = "hour"
    return Part(kind, values) if kind and most <= 366 else None


def _spelled(labels: list[Any]) -> tuple[str, Ints] | None:
    """The kind and the numbers of labels such as "H1", "Q1", "Jan-Mar", "M01", "Jan" or "13:00"."""
    if isinstance(labels[0], dt.timedelta):
        return "clock", np.array([label.total_seconds() for label in labels]).astype(np.int64)
    texts = [" ".join(str(label).lower().split())[:40] for label in labels]
    if all(clocks := [_CLOCK.fullmatch(text) for text in texts]):
        return "clock", np.array([_seconds(*clock.groups()) for clock in clocks if clock], np.int64)
    if len(texts) > 200 or any(text[:1].isdigit() for text in texts):
        return None
    spans = [span for text in texts if (span := _MONTH_SPAN.fullmatch(text))]
    if len(spans) == len(texts):
        starts, ends = (_spelled([span[end] for span in spans]) for end in (1, 2))
        if starts is None or ends is None or {starts[0], ends[0]} != {"month"}:
            return None
        for kind, months in (("quarter", 3), ("half", 6)):
            if ((ends[1] - starts[1] == months - 1) & (ends[1] % months == 0)).all():
                return kind, ends[1] // months
        return None
    try:
        dates = parse_dates([f"2004 {text}" for text in texts])  # a year with 53 weeks
    except DateError:
        return None
    if dates.grain == "week":
        return "week", (dates.local - np.datetime64("2003-12-29")).astype(np.int64) // 7 + 1
    if dates.grain not in _COUNTS:
        return None
    month = dates.local.astype("M8[M]").view(np.int64) % 12
    return dates.grain, month * _COUNTS[dates.grain] // 12 + 1


def _seconds(hour: str, minute: str, second: str | None, half: str | None) -> int:
    hours = int(hour) % 12 + 12 * (half == "pm") if half else int(hour)
    return (hours * 60 + int(minute)) * 60 + int(second or 0)


def cycling_part(column: Any, base: Ints, *, of_year: bool, few: bool) -> Part | None:
    """Integers that run through the months, weeks or hours, and start again as `base` moves on.

    Only if asked for `few` do halves and quarters count: two or four series would look the same.
    """
    values = whole_numbers(column) if may_be_part(column) else None
    if values is None:
        return None
    ends = int(values.min()), int(values.max())
    kinds = {(1, 12): "month", (1, 52): "week", (1, 53): "week"} if of_year else {(0, 23): "hour"}
    if few and of_year:
        kinds |= {(1, 2): "half", (1, 4): "quarter"}
    counting = np.abs(np.diff(values))[np.diff(base) == 0] == 1
    if ends not in kinds or not len(counting) or counting.mean() < 0.9:
        return None
    return Part(kinds[ends], values, sure=False)
