"""The ends of `Panel.between`, as ticks."""

import datetime as dt
from typing import Any

import numpy as np

from unitroot._time.calendar import TICKS_PER_DAY, Calendar
from unitroot._time.dates import MONTHS_IN, DateError, grain_of, parse_dates

_OPEN = 2**63 - 1
_MICROSECONDS = TICKS_PER_DAY["us"]
_PERIODS = MONTHS_IN | {"week": 7}


def tick_range(calendar: Calendar, start: Any, end: Any) -> tuple[int, int]:
    """The first and last tick from `start` to `end`, inclusive. None leaves an end open."""
    first = -_OPEN if start is None else _ticks(calendar, start, "start")[0]
    last = _OPEN if end is None else _ticks(calendar, end, "end")[1]
    if start is not None and end is not None:
        # A span may hold no tick, but then it does not read better backwards.
        later, earlier = _ticks(calendar, end, "end")[0], _ticks(calendar, start, "start")[1]
        if first > last and later <= earlier:
            raise ValueError(f"start ({start!r}) is after end ({end!r})")
    return max(min(first, _OPEN), -_OPEN), max(min(last, _OPEN), -_OPEN)


def first_tick(calendar: Calendar, date: Any, argument: str) -> int:
    """The first tick that is not before a date. An error calls that date `argument`."""
    return max(min(_ticks(calendar, date, argument)[0], _OPEN), -_OPEN)


def last_tick(calendar: Calendar, date: Any, argument: str) -> int:
    """The last tick that is not after a date, or after any day of a period."""
    return max(min(_ticks(calendar, date, argument)[1], _OPEN), -_OPEN)


def _ticks(calendar: Calendar, bound: Any, argument: str) -> tuple[int, int]:
    """The first tick that is not before a bound, and the last that is not after it."""
    if calendar.given is not None:
        own = calendar.given.dtype.kind == "O" or isinstance(bound, (int, float, np.number))
        rows = np.flatnonzero([label == bound for label in calendar.given.tolist()] if own else [])
        # A bare year means all of it, even where 1973.0 labels its first quarter.
        if len(rows) and not (calendar.unit and isinstance(bound, int) and bound < 10_000):
            ticks = rows if calendar.known is None else calendar.known[rows]
            return int(ticks[0]), int(ticks[-1])
    try:
        if calendar.unit:
            return _date_ticks(calendar, *_moments(bound))
        if calendar.given is None:
            return _number_ticks(calendar, bound)
        if calendar.given.dtype.kind in "iuf" and (np.diff(calendar.given * 1.0) > 0).all():
            known = np.arange(len(calendar.given)) if calendar.known is None else calendar.known
            ticks = np.concatenate([[-1], known, [_OPEN]])
            first = ticks[np.searchsorted(calendar.given, float(bound)) + 1]
            return int(first), int(ticks[np.searchsorted(calendar.given, float(bound), "right")])
    except (ValueError, TypeError, OverflowError) as error:
        if isinstance(error, DateError) and "dayfirst" in str(error):
            raise ValueError(f"{argument}={bound!r} is ambiguous: write it as 2001-12-31") from None
    expected = "a date, a period or a year" if calendar.unit else "a label or number of a row"
    raise ValueError(f"{argument}={bound!r} is not {expected} of this {calendar.name} panel")


def _number_ticks(calendar: Calendar, bound: Any) -> tuple[int, int]:
    if isinstance(bound, str) and bound.strip().lstrip("-").isdigit():
        bound = int(bound)
    if isinstance(bound, (int, np.integer)):
        return int(bound), int(bound)
    if isinstance(bound, (float, np.floating)):
        return int(np.ceil(bound)), int(np.floor(bound))
    if calendar.name != "annual":
        raise TypeError
    first, last = (np.datetime64(moment, "us").astype("M8[Y]") for moment in _moments(bound))
    return int(first.astype(np.int64)) + 1970, int(last.astype(np.int64)) + 1970


def _moments(bound: Any) -> tuple[int, int]:
    """The first and last microsecond of a date, period or year."""
    if hasattr(bound, "end_time"):  # a pandas Period
        return _moments(bound.start_time)[0], _moments(bound.end_time)[1]
    if isinstance(bound, dt.datetime):
        bound = bound.replace(tzinfo=None)
    periods = 1
    if isinstance(bound, (dt.date, np.datetime64)):
        first = np.datetime64(bound)
    elif (text := str(bound)).isdigit() and len(text) == 4:
        first = np.datetime64(text)
    elif grain_of(text) is None:
        raise TypeError
    else:
        dates = parse_dates([text])
        first, periods = dates.local[0], _PERIODS.get(dates.grain, 1)
        if dates.grain in MONTHS_IN:
            first = first.astype("M8[M]")
        elif dates.grain == "day" and ":" in text:
            first = first.astype("M8[us]")
    if np.isnat(first):
        raise TypeError
    unit, count = np.datetime_data(first.dtype)
    after = first + np.array(periods * count, f"m8[{unit}]")
    start, stop = (int(moment.astype("M8[us]").astype(np.int64)) for moment in (first, after))
    return start, max(stop - 1, start)


def _date_ticks(calendar: Calendar, start: int, end: int) -> tuple[int, int]:
    if calendar.unit == "M":
        first, last = np.array([start, end], "M8[us]").astype("M8[M]").astype(np.int64).tolist()
        slack = (calendar.parts - 1) // 2
        first, last = first * calendar.parts - slack, last * calendar.parts + slack
    else:
        per_day = TICKS_PER_DAY[calendar.unit]
        first = -(-start * per_day // _MICROSECONDS)
        last = ((end + 1) * per_day - 1) // _MICROSECONDS
    if calendar.stamps is None or calendar.known is None:
        return first, last
    # Where a tick has a row, that row's own date decides.
    moments, known = calendar.stamps.astype("M8[us]").view(np.int64), calendar.known
    first = max(first, int(known[moments < start].max(initial=-_OPEN)) + 1)
    first = min(first, int(known[moments >= start].min(initial=_OPEN)))
    last = min(last, int(known[moments > end].min(initial=_OPEN)) - 1)
    last = max(last, int(known[moments <= end].max(initial=-_OPEN)))
    return first, last
