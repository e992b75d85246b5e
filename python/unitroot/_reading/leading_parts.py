"""A time in the first columns, as year, month, day and hour, whatever they are called."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from unitroot._panel.frames import named_like_id
from unitroot._panel.roles import Clock
from unitroot._reading.frames import FileFrame, floats
from unitroot._time import composite
from unitroot._time.times import Times

_RANGES = {
    "year": (1500, 2199),
    "month": (1, 12),
    "day": (1, 31),
    "hour": (0, 24),
    "minute": (0, 59),
}


def leading_clock(table: FileFrame, taken: list[Hashable]) -> Clock | None:
    """The fewest first columns that order the rows, if they turn over as a calendar does."""
    names = [name for name in table.names()[:8] if name not in taken and len(floats(table, name))]
    parts: dict[str, Any] = {}
    key, ordered = np.zeros(1), False
    for name, (kind, (least, most)) in zip(names, _RANGES.items(), strict=False):
        values = floats(table, name)
        fits = ((values >= least) & (values <= most) & (values == np.floor(values))).all()
        # Minutes that never change belong to the hour before them.
        if not fits or named_like_id(name) or (ordered and (kind != "minute" or np.ptp(values))):
            break
        parts[kind], key = values.astype(np.int64), 100 * key + values
        ordered = bool((np.diff(key) > 0).all() or (np.diff(key) < 0).all())
    if not (ordered and len(parts) > 1 and _turns_over(parts)):
        return None
    used = names[: len(parts)]
    times = composite.from_parts(Times(parts.pop("year")), parts)
    return None if times is None else Clock(used, times, np.arange(len(key)))


def _turns_over(parts: dict[str, Any]) -> bool:
    """Twelve numbered series in each year would also count to 12, but always from 1."""
    if "day" in parts:
        return bool(parts["day"].max() >= 28 or ("hour" in parts and parts["hour"].max() >= 23))
    months = parts["month"]
    whole_years = {months[0], months[-1]} == {1, 12}
    steps = np.abs(np.diff(12 * parts["year"] + months))
    return bool(
        np.ptp(parts["year"])
        and np.ptp(months) == 11
        and not whole_years
        and np.mean(steps == 1) > 0.9
    )
