"""The fitted data's calendar, on which later data are placed: a few rows cannot show their own."""

from typing import Any

import numpy as np

from unitroot._panel import Store
from unitroot._time.calendar import TICKS_PER_DAY, Ints

_DAYS_IN_MONTH = 30.436875


def has_times(panel: Store) -> bool:
    """Whether its ticks are times, and not the ranks of its rows."""
    calendar = panel.calendar
    return panel.ticks is not None and panel.dated and bool(calendar.unit or calendar.given is None)


def is_intraday(unit: str | None) -> bool:
    return TICKS_PER_DAY.get(unit or "", 0) > 1


def clock_of(panel: Store) -> dict[str, Any]:
    """The `unit` of the ticks, which is None without times, and the core's calendar."""
    calendar, steps = panel.calendar, panel.own_steps()
    unit = calendar.unit if has_times(panel) else None
    clock = {"unit": unit, "step": steps, "day": panel.day, "schedule": panel.schedule}
    ticks: Any = panel.ticks
    if unit == "M" and not np.array_equal(ticks_on(panel, unit, ticks), ticks):
        # Some dates have strayed into the next month, so only their distances tell.
        days = np.maximum(np.rint(steps * _DAYS_IN_MONTH / calendar.parts), 1).astype(np.int64)
        clock |= {"unit": "D", "step": days, "schedule": panel.schedule or "loose"}
    return clock


def ticks_on(panel: Store, unit: str, ticks: Any) -> Ints:
    """Some of a Panel's ticks, as they count in another unit."""
    calendar = panel.calendar
    if bool(unit) != bool(calendar.unit):
        fitted, new = ("dates", "numbers") if unit else ("numbers", "dates")
        raise ValueError(f"the times of the fitted data are {fitted}, but these are {new}")
    if not unit or (unit == calendar.unit and unit != "M"):
        return np.asarray(ticks)
    # Within days, ticks count the time in UTC, which no change of the clocks disturbs.
    both = is_intraday(unit) and is_intraday(calendar.unit)
    dates = ticks.astype(f"M8[{calendar.unit}]") if both else calendar.axis(ticks)
    return np.asarray(dates.astype(f"M8[{unit}]").view(np.int64))
