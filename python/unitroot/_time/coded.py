"""Dates written as integers, such as 20210208 or Unix times, and telling them from measurements."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import Ints
from unitroot._time.dates import civil_days
from unitroot._time.spacing import find_spacing
from unitroot._time.steps import in_order, sample, typical
from unitroot._time.times import Times, from_numbers

# Unix times from 1973 to 2128, so that the size of the latest tells the unit.
_UNIX = {
    unit: (10**8 * 1000**n, 5 * 10**9 * 1000**n) for n, unit in enumerate(("s", "ms", "us", "ns"))
}
_SECONDS = (1, 2, 5, 10, 15, 20, 30)
_CLOCK_STEPS = (*(60 * n for n in (3, *_SECONDS)), *(3600 * n for n in (1, 2, 3, 4, 6, 8, 12)))
_DAY = 86_400
_ENOUGH = 8  # distinct values that do not all look like dates by chance


def in_range(values: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each number could be a date in some form."""
    large = (values >= 1500_01_01) | ((values >= 1500_01) & (values < 2200_00))
    return np.asarray(large & (values == np.floor(values)))


def may_be_dates(head: Ints, *, hinted: bool) -> bool:
    """Whether a column's first rows leave it open. In a long table they may all have one time."""
    distinct = np.unique(head)
    if not in_range(distinct).all():
        return False
    if distinct[-1] < _UNIX["s"][0]:
        months = distinct % 100 if distinct[0] < 2200_00 else distinct // 100 % 100
        return bool(distinct[-1] < 2200_00_00 and ((months >= 1) & (months <= 12)).all())
    return len(distinct) < _ENOUGH or moments(distinct, hinted=hinted, few=True) is not None


def are_dates(values: Ints, *, hinted: bool) -> bool:
    """Whether numbers are dates in one form, and spaced like a calendar.

    `hinted` says that their name speaks of time, which settles it for uneven Unix times.
    """
    distinct = np.unique(values)
    if len(distinct) < 3 or distinct[-1] >= 2**62:
        return False
    steps = np.diff(values)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    ordered = bool(max(rises, falls) >= 4 * min(rises, falls))
    if distinct[-1] >= _UNIX["s"][0]:
        found = moments(distinct, hinted=hinted and ordered)
        if found is None:
            return False
        # Any noise in whole numbers fills a run of seconds.
        return bool(ordered or np.diff(found.values).min() >= np.timedelta64(60, "s"))
    times = from_numbers(distinct)
    if times.values.dtype.kind != "M":
        return False
    if len(distinct) >= _ENOUGH and distinct[0] // 100 < distinct[-1] // 100 and not times.style:
        return True
    steps = np.diff(times.values.astype("M8[M]" if times.style else "M8[D]").view(np.int64))
    even = np.mean(steps <= 1.1 * steps.min()) >= 0.5
    return bool(even and (ordered or (times.style and len(distinct) > 12)))


def moments(values: Ints, *, hinted: bool, few: bool = False) -> Times | None:
    """Integers as times of day: 202102081530, or Unix times that keep to a clock or are `hinted`.

    They may be a `few` from anywhere in a table, which need not be neighbours.
    """
    most = int(values.max())
    if most < _UNIX["s"][0]:
        return None
    if (digits := _from_digits(values)) is not None:
        return Times(digits)
    for power, (unit, (least, beyond)) in enumerate(_UNIX.items()):
        fits = least <= most < beyond and values.min() > -beyond
        if fits and (hinted or _keep_to_a_clock(np.unique(values), 1000**power, few)):
            return Times(values.astype(f"M8[{unit}]"))
    return None


def _from_digits(values: Ints) -> NDArray[Any] | None:
    """Times written as a day followed by the hour, and perhaps the minute and second."""
    least, most = int(values.min()), int(values.max())
    for scale in (100, 100**2, 100**3):
        if least >= 1900_01_01 * scale and most < 2100_00_00 * scale:
            day, clock = np.divmod(values, scale)
            clock *= 100**3 // scale
            hour, minute, second = clock // 100**2, clock // 100 % 100, clock % 100
            days = civil_days(day // 100**2, day // 100 % 100, day % 100)
            if not (np.isnat(days) | (hour > 24) | (minute > 59) | (second > 59)).any():
                return np.asarray(days + ((hour * 60 + minute) * 60 + second).astype("m8[s]"))
    return None


def _keep_to_a_clock(distinct: Ints, second: int, few: bool) -> bool:
    """A population may grow evenly, but not by a round number of minutes, hours or days."""
    if len(distinct) < 3:
        return False
    steps = sample(np.diff(distinct))
    step = typical(steps) / second
    if step in _SECONDS:
        return len(steps) >= _ENOUGH - 1 and bool(np.mean(steps == step * second) >= 0.9)
    minutes = np.mean(steps % (60 * second) == 0) >= 0.9
    # Daylight saving moves a day by an hour.
    days = np.mean(np.isin(steps % (_DAY * second), np.array([0, 3600, _DAY - 3600]) * second))
    return bool(minutes and (few or step in _CLOCK_STEPS or days >= 0.9))


def serial_dates(days: NDArray[Any]) -> NDArray[Any]:
    """A spreadsheet's day numbers as dates, to the second."""
    return np.asarray(np.round((days - 25_569) * 86_400), dtype=np.int64).astype("M8[s]")


def run_of_dates(values: NDArray[Any]) -> Times | None:
    """The dates that a run of numbers unmistakably stands for, such as 201912, 202001, ..."""
    if len(values) < 3 or not (in_order(values) and 1500 <= values.min() <= values.max() < 1e8):
        return None
    times = from_numbers(values)
    if times.values.dtype.kind == "M":
        calendar = find_spacing(times.take(times.key.argsort())).calendar
        return None if calendar.name == "irregular" else times
    if values.max() < 80_000:
        dates = serial_dates(values)
        for edges in (dates, serial_dates(values + 1)):  # first or last days of months
            if (edges == edges.astype("M8[M]")).all():
                return Times(dates)
    return None


def in_step(time: NDArray[Any], other: NDArray[Any]) -> bool:
    """Whether `other` never falls where `time` rises."""
    time, other = sample(time), sample(other)
    ordered = other[np.lexsort((other, time))]
    return bool((ordered[1:] >= ordered[:-1]).all())
