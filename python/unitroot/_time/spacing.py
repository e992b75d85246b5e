"""Working out a calendar from the spacing of the times."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import TICKS_PER_DAY, Calendar, Ints, exact_unit
from unitroot._time.times import Times

Neighbours = tuple[Any, Any]
"""Two indexes into the times: of each one that a series has, and of that series' next."""

ONE_SERIES: Neighbours = (slice(None, -1), slice(1, None))

_BY_MONTHS = {1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "annual"}
_CLOSED_DAYS = 15
_HALF_MONTH = 17  # the most days from the 15th to the 1st


@dataclass(frozen=True)
class Spacing:
    """A calendar, each time's tick on it, and what the core takes as it is."""

    calendar: Calendar
    ticks: Ints
    step: int = 1
    day: int = 0
    schedule: str | None = None
    cautions: tuple[str, ...] = ()

    @classmethod
    def of_numbers(cls, name: str, ticks: Ints, step: int) -> "Spacing":
        return cls(Calendar(name), ticks, step)

    def arguments(self) -> dict[str, Any]:
        """Those of the core's Source, but for the ticks."""
        schedule = {"schedule": self.schedule} if self.schedule else {}
        return {"step": self.step, "day": self.day, **schedule}


def months_name(step: int) -> str:
    return _BY_MONTHS.get(step, f"every {step} months")


def find_spacing(times: Times, neighbours: Neighbours = ONE_SERIES) -> Spacing:
    """The calendar of sorted, distinct times."""
    values = times.values
    if values.dtype.kind == "f":
        return Spacing(Calendar("irregular", given=values), np.arange(len(values), dtype=np.int64))
    if values.dtype.kind == "i":
        step = _common(_steps(values, neighbours))
        years = len(values) > 0 and values[0] >= 1500 and values[-1] < 2200
        name = "annual" if years else "integer"
        if step > 1:
            name = f"every {step} years" if years else f"integer, in steps of {step}"
        return Spacing(Calendar(name), values, step)
    days = values.astype("M8[D]").view(np.int64)
    steps = _steps(days, neighbours)
    if not (steps > 0).all():
        return _intraday(times, neighbours)
    if len(steps) == 0:
        return dated(times, "daily", "D", days, 1, day=1)
    step = _common(steps)
    # Equal numbers of days between many dates mean days, even if each falls in its own month.
    if _middle(steps) >= 20 and not (_CLOSED_DAYS < step < 365 and len(steps) > 4):
        months = values.astype("M8[M]").view(np.int64)
        month_steps = _steps(months, neighbours)
        if month_steps.all():
            step = _common(month_steps)
            return dated(times, months_name(step), "M", months, step)
    if step % 7 == 0 or step > _CLOSED_DAYS:
        return dated(times, "weekly" if step == 7 else f"every {step} days", "D", days, step)
    if steps.min() >= 13 and _middle(steps) <= _HALF_MONTH:
        return dated(times, "twice a month", "D", days, _HALF_MONTH)
    if steps.min() >= 3:
        # A holiday moves a weekly figure by a day or two.
        weekdays = np.bincount(days % 7)
        snapped = days - (days - weekdays.argmax() + 3) % 7 + 3
        if weekdays.max() >= 0.7 * len(days) and _steps(snapped, neighbours).all():
            return dated(times, "weekly", "D", snapped, _common(_steps(snapped, neighbours)))
    name = "daily" if _middle(steps) <= _CLOSED_DAYS else "irregular"
    spacing = dated(times, name, "D", days, 1, day=1)
    counts = np.bincount(days % 7, minlength=7)
    return replace(spacing, schedule="open") if 4 * counts.min() >= counts.max() else spacing


def _steps(ticks: Ints, neighbours: Neighbours) -> Ints:
    return ticks[neighbours[1]] - ticks[neighbours[0]]


def _common(steps: Ints) -> int:
    least = int(steps.min()) if len(steps) else 1
    return 1 if least == 1 else int(np.gcd.reduce(steps))


def _middle(steps: Ints) -> int:
    return int(np.partition(steps, len(steps) // 2)[len(steps) // 2])


def dated(times: Times, name: str, unit: str, ticks: Ints, step: int, day: int = 0) -> Spacing:
    values: NDArray[Any] = times.values
    plain = times.given is None and not times.style and values.dtype == f"M8[{unit}]"
    if plain and (values.view(np.int64) == ticks).all():
        grain = exact_unit(values)
        return Spacing(Calendar(name, unit, style="" if grain == unit else grain), ticks, step, day)
    known, first = ticks, slice(None)
    if not (ticks[1:] > ticks[:-1]).all():  # series that date the same period differently
        known, first = np.unique(ticks, return_index=True)  # type: ignore[assignment]
    given = None if times.given is None else times.given[first]
    calendar = Calendar(name, unit, known, values[first], given, times.style)
    return Spacing(calendar, ticks, step, day)


def _intraday(times: Times, neighbours: Neighbours) -> Spacing:
    unit = np.datetime_data((times.values if times.utc is None else times.utc).dtype)[0]
    step = _middle(_steps(times.key, neighbours))
    return dated(times, "intraday", unit, times.key, step, TICKS_PER_DAY[unit])
