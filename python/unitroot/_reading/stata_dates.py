"""Stata counts its days, months and other periods from 1960."""

import re
from typing import Any

import numpy as np
import polars as pl

_FORMAT = re.compile(r"%-?(?:t([cCdwmqhy])|d)")
_MONTHS = {"m": 1, "q": 3, "h": 6, "y": 12}
_LONGEST = {"c": 3e14, "C": 3e14, "y": 10_000}  # Stata's dates end with the year 9999
# The months that began after a leap second.
_LEAPS = np.array(
    [f"{year}-01" for year in (*range(1973, 1981), 1988, 1990, 1991, 1996, 1999, 2006, 2009, 2017)]
    + [f"{year}-07" for year in (1972, 1981, 1982, 1983, 1985, 1992, 1993, 1994, 1997, 2012, 2015)],
    "M8[ms]",
)
_START = np.datetime64("1960-01-01", "ms")


def as_dates(column: pl.Series, form: str) -> Any:
    """The first moment of each period, if the column's format is that of a date."""
    if not ((match := _FORMAT.match(form)) and column.dtype.is_numeric()):
        return column
    kind, values = match[1] or "d", column.cast(pl.Float64).to_numpy()
    present = np.abs(values) < _LONGEST.get(kind, 3e6)
    counts = np.where(present, values, 0).astype(np.int64) - 1960 * (kind == "y")
    if kind == "C":
        leaps = np.sort(_LEAPS - _START).astype(np.int64) + 1000 * np.arange(1, len(_LEAPS) + 1)
        counts -= 1000 * np.searchsorted(leaps, counts, "right")
    if kind in _MONTHS:
        dates = _START.astype("M8[M]") + counts * _MONTHS[kind]
    elif kind == "w":  # 52 in each year, the last of which is longer
        dates = (_START.astype("M8[Y]") + counts // 52).astype("M8[D]") + counts % 52 * 7
    else:
        dates = _START.astype("M8[D]" if kind == "d" else "M8[ms]") + counts
    return np.where(present, dates, np.datetime64("NaT", "s"))
