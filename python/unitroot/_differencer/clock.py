"""The fitted data's calendar, on which later data are placed: a few rows cannot show their own."""

from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._panel import Store
from unitroot._time.calendar import ROWS, TICKS_PER_DAY, Calendar, Ints

_DAYS_IN_MONTH = 30.436875


def has_times(panel: Store) -> bool:
    """Whether its ticks are times, and not the ranks of its rows."""
    return panel.ticks is not None and tells_times(panel.calendar)


def tells_times(calendar: Calendar) -> bool:
    return calendar.name != ROWS.name and bool(calendar.unit or calendar.given is None)


def is_intraday(unit: str | None) -> bool:
    return TICKS_PER_DAY.get(unit or "", 0) > 1


def clock_of(panel: Store) -> dict[str, Any]:
    """The `unit` of the ticks, which is None without times, and the core's calendar."""
    calendar, steps = panel.calendar, panel.own_steps()
    unit = calendar.unit if has_times(panel) else None
    clock = {"unit": unit, "step": steps, "day": panel.day, "schedule": panel.schedule}
    if calendar.name == "twice a month":  # whose step is the longest of several
        clock["schedule"] = panel.schedule or "loose"
    ticks: Any = panel.ticks
    if unit == "M" and not np.array_equal(ticks_on(calendar, unit, ticks), ticks):
        # Some dates have strayed into the next month, so only their distances tell.
        days = np.maximum(np.rint(steps * _DAYS_IN_MONTH / calendar.parts), 1).astype(np.int64)
        clock |= {"unit": "D", "step": days, "schedule": panel.schedule or "loose"}
    return clock


def on_clock(panel: Store, clock: dict[str, Any], steps: Ints) -> Store:
    """Dated series on the fitted calendar, each with this step."""
    return replace(
        panel,
        ticks=ticks_on(panel.calendar, clock["unit"], panel.ticks),
        calendar=Calendar("fitted", clock["unit"]),
        step=panel.by_stored(steps),
        day=clock["day"],
        schedule=clock["schedule"],
    )


def ticks_on(calendar: Calendar, unit: str, ticks: Any) -> Ints:
    """Some of a calendar's ticks, as they count in another unit."""
    if bool(unit) != bool(calendar.unit):
        fitted, new = ("dates", "numbers") if unit else ("numbers", "dates")
        raise ValueError(f"the times of the fitted data are {fitted}, but these are {new}")
    if not unit or (unit == calendar.unit and unit != "M"):
        return np.asarray(ticks)
    # Within days, ticks count the time in UTC, which no change of the clocks disturbs.
    both = is_intraday(unit) and is_intraday(calendar.unit)
    dates = ticks.astype(f"M8[{calendar.unit}]") if both else calendar.axis(ticks)
    return np.asarray(dates.astype(f"M8[{unit}]").view(np.int64))
