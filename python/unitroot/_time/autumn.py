"""Local times without a zone, in which the end of daylight saving repeats an hour."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import TICKS_PER_DAY, Ints, spell
from unitroot._time.steps import typical
from unitroot._time.times import Times

_MONTHS = (2, 3, 4, 9, 10, 11)  # in either hemisphere
_HOURS = (23, 0, 1, 2, 3)


def with_repeated_hours(times: Times, series: NDArray[Any] | None = None) -> Times | None:
    """Each row's time on a clock that never goes back, if that explains all that are repeated."""
    if times.utc is not None or times.values.dtype.kind != "M":
        return None
    key, hour = times.key, TICKS_PER_DAY[np.datetime_data(times.values.dtype)[0]] // 24
    distinct = np.unique(key)
    if not hour or len(distinct) < 3 or (step := typical(np.diff(distinct))) > hour:
        return None
    series = np.zeros(len(key), np.int64) if series is None else series
    own, rows = key[series == series[0]], np.arange(len(key))
    order = np.lexsort((-rows if own[0] > own[-1] else rows, key, series))
    again = (np.diff(key[order]) == 0) & (np.diff(series[order]) == 0)
    second = order[1:][again]
    autumns = np.unique(key[second] // hour)
    # Each time in such an hour comes twice, never more, and the hour comes once a year.
    if (
        (again[1:] & again[:-1]).any()
        or not _at_night_in_season(autumns).all()
        or (np.diff(autumns) < 300 * 24).any()
        or not np.isin(distinct[np.isin(distinct // hour, autumns)], key[second]).all()
    ):
        return None
    hours = key // hour
    springs = _springs(distinct, step, hour, autumns)
    shifts = np.searchsorted(autumns, hours) - np.searchsorted(springs, hours)
    shifts[second] += 1
    caution = (
        f"The hour from {spell(autumns[:1].astype('M8[h]'))[0]} occurs twice, and was taken for "
        "the end of daylight saving: its rows are kept in the table's order."
    )
    steady = (key + shifts * hour).view(times.values.dtype)
    return replace(times, utc=steady, cautions=(*times.cautions, caution))


def _at_night_in_season(hours: Ints) -> NDArray[np.bool_]:
    months = hours.astype("M8[h]").astype("M8[M]").view(np.int64) % 12 + 1
    return np.isin(months, _MONTHS) & np.isin(hours % 24, _HOURS)


def _springs(distinct: Ints, step: int, hour: int, autumns: Ints) -> Ints:
    """The absent hours that the clock skipped: on a Sunday, in the other half of the year."""
    hours = (distinct[:-1][np.diff(distinct) == step + hour] + step) // hour
    days_on = (hours - autumns[0]) / 24 % 365.25
    sunday = hours // 24 % 7 == 3
    opposite = (days_on > 100) & (days_on < 265)
    return np.asarray(hours[_at_night_in_season(hours) & sunday & opposite])
