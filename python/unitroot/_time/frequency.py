"""The calendar that the user names with `freq`."""

import re
from dataclasses import replace

import numpy as np

from unitroot._time.calendar import TICKS_PER_DAY, Calendar, Ints
from unitroot._time.spacing import Spacing, dated, months_name
from unitroot._time.times import Times

_FREQUENCY = re.compile(r"([1-9][0-9]{0,5})?(Y|Q|M|W|D|h|min|s)|B|none")
_MONTHS = {"Y": 12, "Q": 3, "M": 1}
_SECONDS = {"h": 3600, "min": 60, "s": 1}


def check_frequency(freq: object) -> None:
    if freq is not None and not (isinstance(freq, str) and _FREQUENCY.fullmatch(freq)):
        raise ValueError(
            "freq must be 'Y', 'Q', 'M', 'W', 'D', 'h', 'min' or 's', with or without a multiple "
            f"as in '15min', or 'B' or 'none', not {freq!r}"
        )


def given_spacing(times: Times, freq: str) -> Spacing:
    """Sorted, distinct times on a named calendar. Those within one period share a tick."""
    unit = freq.lstrip("0123456789")
    count = int(freq.removesuffix(unit) or 1)
    if not len(times.values):
        return dated(times, "daily", "D", np.empty(0, np.int64), 1)
    if times.values.dtype.kind != "M":
        if unit != "Y" or times.values.dtype.kind != "i":
            raise ValueError(
                f"freq={freq!r} needs dates, but the times are numbers such as {times.spell(0)}"
            )
        name = "annual" if count == 1 else f"every {count} years"
        return Spacing(Calendar(name), _floored(times.values, count, times.values[0]), count)
    if unit in _MONTHS:
        months, step = times.values.astype("M8[M]").view(np.int64), count * _MONTHS[unit]
        # Periods are the calendar's own, so that a quarter is January to March.
        ticks = _floored(months, step, 0 if 12 % step == 0 else months[0] // 12 * 12)
        return dated(times, months_name(step), "M", _kept_if_even(months, ticks), step)
    if unit in _SECONDS:
        return _by_the_clock(times, count * _SECONDS[unit], freq)
    days = times.values.astype("M8[D]").view(np.int64)
    if unit == "B":
        weekend = ~np.is_busday(days.view("M8[D]"))
        if weekend.any():
            raise ValueError(
                f"freq='B' means weekdays, but {times.spell(int(weekend.argmax()))} is on a "
                "weekend: drop such rows, or pass freq='D' or freq='none'"
            )
        return replace(dated(times, "weekdays", "D", days, 1, day=1), schedule="weekdays")
    step = count * (7 if unit == "W" else 1)
    monday = days[0] - (days[0] + 3) % 7
    ticks = _kept_if_even(days, _floored(days, step, monday if unit == "W" else days[0]))
    return dated(times, {1: "daily", 7: "weekly"}.get(step, f"every {step} days"), "D", ticks, step)


def _by_the_clock(times: Times, seconds: int, freq: str) -> Spacing:
    # Steps of several hours keep to the local clock when it changes.
    moments = times.values if times.utc is None or seconds > 3600 else times.utc
    moments = moments.astype(np.result_type(moments, "M8[s]"))
    unit = np.datetime_data(moments.dtype)[0]
    per_day, key = TICKS_PER_DAY[unit], moments.view(np.int64)
    step = seconds * (per_day // 86_400)
    if step >= 2**62:
        raise ValueError(f"freq={freq!r} is too long a step: count it in days")
    midnight = key[0] - times.values[:1].astype(moments.dtype).view(np.int64)[0] % per_day
    ticks = _kept_if_even(key, np.maximum.accumulate(_floored(key, step, midnight)))
    return dated(times, "hourly" if seconds == 3600 else f"every {freq}", unit, ticks, step)


def _floored(ticks: Ints, step: int, origin: int) -> Ints:
    return ticks - (ticks - origin) % step


def _kept_if_even(ticks: Ints, floored: Ints) -> Ints:
    """Times that all lie equally far into their periods serve as they are."""
    return ticks if (ticks - floored == ticks[0] - floored[0]).all() else floored
