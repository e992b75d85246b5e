"""Working out a calendar from the spacing of the times."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import ABOUT, TICKS_PER_DAY, Calendar, Ints, exact_unit
from unitroot._time.months import MONTH_PARTS, faults, months_of, parted
from unitroot._time.steps import ONE_SERIES, Neighbours, middle, sample, steps_of, strays, typical
from unitroot._time.times import Times
from unitroot._time.years import in_years

_BY_MONTHS = {1: "monthly", 3: "quarterly", 6: "half-yearly", 12: "annual"}
_DAILY = 15  # the longest usual step of data that count as daily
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


def months_name(step: int) -> str:
    return _BY_MONTHS.get(step, f"every {step} months")


def find_spacing(times: Times, neighbours: Neighbours = ONE_SERIES) -> Spacing:
    """The calendar of sorted, distinct times."""
    values = times.values
    if values.dtype.kind == "f":
        return Spacing(Calendar("irregular", given=values), np.arange(len(values), dtype=np.int64))
    if values.dtype.kind == "i":
        return _integers(times, neighbours)
    days = values.astype("M8[D]").view(np.int64)
    steps = steps_of(days, neighbours)
    if not (steps > 0).all():
        return _intraday(times, neighbours)
    if len(steps) == 0:
        return dated(times, "daily", "D", days, 1, day=1)
    step, usual = _common(steps), middle(steps)
    # Equal numbers of days between many dates mean days, even if each falls in its own month.
    even = _DAILY < step < 365 and len(steps) > 4
    if usual >= 20 and not even and (spacing := _by_months(times, days, neighbours)):
        return spacing
    if step % 7 == 0 or step > _DAILY:
        return dated(times, _days_name(step), "D", days, step)
    if steps.min() >= 13 and usual <= _HALF_MONTH:
        return dated(times, "twice a month", "D", days, _HALF_MONTH)
    if usual >= 5 and (spacing := _by_weeks(times, days, neighbours)):
        return spacing
    if _runs_all_week(days):
        return replace(dated(times, "daily", "D", days, 1, day=1), schedule="open")
    return dated(times, "daily" if usual <= _DAILY else "irregular", "D", days, 1, day=1)


def _common(steps: Ints) -> int:
    least = int(steps.min()) if len(steps) else 1
    return 1 if least == 1 else int(np.gcd.reduce(steps))


def _near_multiples(steps: Ints, step: float, tolerance: float) -> NDArray[np.bool_]:
    """Whether each is about a whole number of steps, and at least one."""
    ratios = steps / step
    return np.asarray(np.abs(ratios - np.maximum(np.round(ratios), 1)) <= tolerance)


def _days_name(step: int) -> str:
    return "weekly" if step == 7 else f"every {step} days"


def _integers(times: Times, neighbours: Neighbours) -> Spacing:
    values = times.values
    steps = steps_of(values, neighbours)
    step, odd = _common(steps), None
    if not (len(values) and in_years(values[0]) and in_years(values[-1])):
        name = "integer" if step == 1 else f"integer, in steps of {step}"
        return Spacing(Calendar(name), values, step)
    if len(steps) and typical(steps) > max(step, 2):
        odd = strays(values, neighbours, typical(steps))
        step = step if odd is None else typical(steps)
    spacing = Spacing(Calendar("annual" if step == 1 else f"every {step} years"), values, step)
    return spacing if odd is None else _despite(spacing, times, odd)


def _despite(spacing: Spacing, times: Times, odd: Ints) -> Spacing:
    """The spacing, with room for the times that stray from it."""
    named = ", ".join(map(times.spell, odd[:3])) + (", ..." if len(odd) > 3 else "")
    caution = (
        f"The calendar is {spacing.calendar.name}, but for {named}: such a row counts as a period "
        "of its own. Drop it if it is not one, or pass freq=."
    )
    return replace(spacing, schedule="loose", cautions=(caution,))


def _by_months(times: Times, days: Ints, neighbours: Neighbours) -> Spacing | None:
    months = months_of(days, neighbours)
    steps = steps_of(months, neighbours)
    latest_day = int(steps[-1] == 0)
    if about := _about(times, days, neighbours, 0.4, faults(months, neighbours) - latest_day):
        return about
    if not steps.any():
        return None
    finest = _common(steps[steps > 0])
    for step in dict.fromkeys([max(typical(steps), finest), finest]):
        if (odd := strays(months, neighbours, step)) is None:
            continue
        if steps.all():
            return _despite(dated(times, months_name(step), "M", months, step), times, odd)
        ticks, extra = parted(days, months, neighbours)
        if (steps_of(ticks, neighbours) > 0).all():
            spacing = dated(times, months_name(step), "M", ticks, step * MONTH_PARTS)
            calendar = replace(spacing.calendar, parts=MONTH_PARTS)
            return _despite(replace(spacing, calendar=calendar), times, extra)
    return dated(times, months_name(finest), "M", months, finest) if steps.all() else None


def _by_weeks(times: Times, days: Ints, neighbours: Neighbours) -> Spacing | None:
    # A holiday moves a weekly figure by a day or two.
    weekdays = np.bincount(days % 7)
    snapped = days - (days - weekdays.argmax() + 3) % 7 + 3
    steps, weeks = steps_of(days, neighbours), steps_of(snapped, neighbours)
    if steps.min() >= 3 and weekdays.max() >= 0.7 * len(days) and weeks.all():
        step = _common(weeks)
        about = _about(times, days, neighbours, 0.3, int(np.count_nonzero(weeks != step)))
        return about or dated(times, "weekly", "D", snapped, step)
    step = typical(steps)
    if step % 7:
        return None
    if about := _about(times, days, neighbours, 2 / step, len(steps)):
        return about
    if weekdays.max() >= 0.7 * len(days) and (odd := strays(days, neighbours, step)) is not None:
        return _despite(dated(times, _days_name(step), "D", days, step), times, odd)
    return None


def _about(
    times: Times, days: Ints, neighbours: Neighbours, tolerance: float, rival: int
) -> Spacing | None:
    """Nearly even steps, such as of 21 trading days, if they leave fewer gaps than `rival`."""
    steps = steps_of(days, neighbours)
    if not rival or len(steps) < 6:
        return None
    single = steps[np.round(steps / middle(steps)) == 1]
    mean = float(single.mean())
    gaps = len(steps) - len(single)
    if gaps >= min(rival, len(single) / 3) or not _near_multiples(steps, mean, tolerance).all():
        return None
    names = (name for name, count in ABOUT.items() if abs(mean * count / 365.25 - 1) < 0.04)
    name = next(names, f"about every {round(mean)} days")
    return replace(dated(times, name, "D", days, round(mean)), schedule="loose")


def _runs_all_week(days: Ints) -> bool:
    """Whether weekends are days like any other. A market's odd Saturday does not make them so."""
    if 10 * np.count_nonzero(np.diff(days) == 1) < len(days):
        return False
    counts = np.bincount(sample(days) % 7, minlength=7)
    if days[-1] - days[0] < 21:
        return bool(counts[2:4].all())  # day 0 is a Thursday
    return bool(4 * counts.min() >= counts.max())


def _runs_all_day(local: NDArray[Any], per_day: int) -> bool:
    """Whether no hour is closed, in local times that come about `per_day` times a day."""
    slots = min(per_day, 24)
    seconds = sample(local).astype("M8[s]").view(np.int64)
    counts = np.bincount(seconds % 86_400 * slots // 86_400, minlength=slots)
    if np.ptp(seconds) < 5 * 86_400:
        return bool(4 * np.count_nonzero(counts) >= 3 * slots)
    return bool(2 * counts.min() + np.sqrt(counts.max()) >= counts.max())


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


def _on_a_grid(key: Ints, steps: Ints, step: int) -> bool:
    """The times of trades and other events are on none, so none of them can be missing."""
    share = max(np.mean(np.abs(each - step) <= step / 5) for each in (steps, sample(np.diff(key))))
    return bool(share >= 0.1 and _near_multiples(steps, step, 0.2).mean() >= 0.9)


def _intraday(times: Times, neighbours: Neighbours) -> Spacing:
    unit = np.datetime_data((times.values if times.utc is None else times.utc).dtype)[0]
    key, day = times.key, TICKS_PER_DAY[unit]
    steps = sample(steps_of(key, neighbours))
    step = typical(steps)
    unbroken = steps.min() == steps.max() and key[-1] - key[0] == step * (len(key) - 1)
    if not (unbroken or _on_a_grid(key, steps, step)):
        return dated(times, "intraday", unit, key, middle(steps), day)
    if step < day:
        spacing = dated(times, "intraday", unit, key, step, day)
        is_open = unbroken or _runs_all_day(times.values, day // step)
        return replace(spacing, schedule="open" if is_open else None)
    # Days or longer periods, of which a few have a second row.
    days = times.values.astype("M8[D]").view(np.int64)
    odd = np.unique(np.arange(len(key))[neighbours[1]][steps_of(days, neighbours) == 0])
    name = "daily" if step < 2 * day else f"about every {round(step / day)} days"
    spacing = _despite(dated(times, name, unit, key, step, day), times, odd)
    if step < 2 * day:
        return replace(spacing, schedule="open" if _runs_all_week(days) else None)
    return replace(spacing, day=0)
