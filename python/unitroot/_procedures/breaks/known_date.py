"""A date in the data's own labels, as a position in each series."""

import datetime as dt
from typing import Any

import numpy as np

from unitroot._engine import Entries, Ints
from unitroot._time.bounds import first_tick


def plain_date(date: Any) -> str | int | float:
    """The date as a printout shows it and a pickle keeps it."""
    if isinstance(date, (bool, np.bool_, list, set, dict, np.ndarray)):
        raise ValueError(f"break_date must be one date, period, year or label, not {date!r}")
    if isinstance(date, (int, np.integer)):
        return int(date)
    if isinstance(date, (float, np.floating)):
        return float(date)
    return str(date).removesuffix(" 00:00:00") if isinstance(date, dt.date) else str(date)


def positions_of(date: Any, entries: Entries) -> Ints:
    """Each entry's first value that is not before the date; -1 unless another precedes it."""
    tick = first_tick(entries.panel.calendar, date, "break_date")
    series, lengths = np.arange(len(entries)), entries.survey()[0]
    low, high = np.zeros_like(lengths), lengths
    while (open_ := low < high).any():
        middle = (low + high) // 2
        before = entries.ticks_at(series, np.where(open_, middle, -1)) < tick
        low, high = np.where(open_ & before, middle + 1, low), np.where(before, high, middle)
    return np.where((low > 0) & (low < lengths), low, -1)
