"""One time from several columns, such as a year and a quarter."""

import numpy as np

from unitroot._time.calendar import Ints, spell_periods
from unitroot._time.dates import MONTHS_IN, civil_days, iso_weeks, month_starts
from unitroot._time.times import Times

_OF_YEAR: tuple[str, ...] = ("yearday", "month", "week", "quarter", "half")
_SECONDS_IN = {"hour": 3600, "minute": 60, "second": 1, "clock": 1}


def usable(parts: set[str], *, from_years: bool) -> list[str]:
    """Those of these parts that refine a year, or else a day, with none left out between."""
    chain: list[str] = []
    if from_years:
        chain = [part for part in _OF_YEAR if part in parts][:1]
        if chain == ["month"] and "day" in parts:
            chain.append("day")
        elif chain == ["month"] and "week" in parts:
            return ["week"]
        elif chain != ["yearday"]:
            return chain
    if "clock" in parts:
        return [*chain, "clock"]
    for part in ("hour", "minute", "second"):
        if part not in parts:
            break
        chain.append(part)
    return chain


def from_parts(base: Times, parts: dict[str, Ints]) -> Times | None:
    """Years or days refined by `usable` parts; None if some row then is no time."""
    times = base if base.values.dtype.kind == "M" else _within_years(base.values, parts)
    clock = [part for part in parts if part in _SECONDS_IN]
    if times is None or not clock:
        return times
    seconds = sum(parts[part] * _SECONDS_IN[part] for part in clock) + np.zeros(1, np.int64)
    if clock == ["hour"] and parts["hour"].min() > 0 and parts["hour"].max() == 24:
        seconds -= 3600  # hours that are counted from 1, and dated by their start as periods are
    if seconds.min() < 0 or seconds.max() > 86_400:
        return None
    return Times(times.values.astype("M8[s]") + seconds.astype("m8[s]"), note=base.note)


def _within_years(years: Ints, parts: dict[str, Ints]) -> Times | None:
    ones = np.ones_like(years)
    if "week" in parts:
        return _weeks(years, parts["week"])
    if "yearday" in parts:
        days = month_starts(years, ones) + (parts["yearday"] - 1).astype("m8[D]")
        return Times(days) if (days.astype("M8[Y]").view(np.int64) + 1970 == years).all() else None
    grain = next(part for part in parts if part in MONTHS_IN)
    days = civil_days(years, (parts[grain] - 1) * MONTHS_IN[grain] + 1, parts.get("day", ones))
    if np.isnat(days).any():
        return None
    if "day" in parts:
        return Times(days)
    return Times(days, given=spell_periods(days, grain), style=grain)


def _weeks(years: Ints, weeks: Ints) -> Times | None:
    if weeks.min() < 0 or weeks.max() > 53:
        return None
    places = years - years.min()
    span = np.arange(years.min(), years.max() + 2)
    first, last = np.ones_like(span), np.full_like(span, 52)
    np.minimum.at(first, places, weeks)
    np.maximum.at(last, places, weeks)
    iso = np.diff(iso_weeks(span, np.ones_like(span)).view(np.int64)) // 7
    days = iso_weeks(years, weeks)
    if not (first.all() and (last[:-2] == iso[:-1]).all() and last[-2] <= iso[-1]):
        # The table counts weeks in its own way, so each year's are spread over that year.
        into = (weeks - first[places]) * 365 // (last - first + 1)[places]
        days = month_starts(years, np.ones_like(years)) + into.astype("m8[D]")
    labels = np.char.add(np.char.mod("%d-W", years), np.char.mod("%02d", weeks))
    return Times(days, given=labels.astype(object), style="week")
