"""The month that each date stands for, which is not always the one that it lies in."""

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import Ints
from unitroot._time.steps import Neighbours, middle, pairs, steps_of, typical

MEAN_MONTH = 365.25 / 12
MONTH_PARTS = 32
_ROLLED_DAYS = 7


def faults(months: Ints, neighbours: Neighbours) -> int:
    """The number of steps that are not the typical one."""
    steps = steps_of(months, neighbours)
    return int(np.count_nonzero((steps != typical(steps)) | (steps == 0)))


def months_of(days: Ints, neighbours: Neighbours) -> Ints:
    """Months from 1970. A date that has rolled over a month's end counts with its fellows."""
    own = _containing(days)
    if not (count := faults(own, neighbours)):
        return own
    offsets = _from_usual_day(days, own)
    rolled = own + np.round(offsets / MEAN_MONTH).astype(np.int64)
    rolled = np.where(_distances(offsets) <= _ROLLED_DAYS, rolled, own)
    latest_day = (rolled == own)[:-1].all() and own[-1] == own[-2]
    return rolled if faults(rolled, neighbours) < count and not latest_day else own


def parted(days: Ints, months: Ints, neighbours: Neighbours) -> tuple[Ints, Ints]:
    """Ticks in parts of a month, and the dates that need them: a series' second in one month."""
    earlier, later = pairs(neighbours, len(days), steps_of(months, neighbours) == 0)
    offsets = _from_usual_day(days, months)
    extra = np.where(np.abs(offsets[earlier]) > np.abs(offsets[later]), earlier, later)
    ticks = months * MONTH_PARTS
    lengths = np.clip(np.ceil(np.abs(offsets[extra]) / 2), 1, MONTH_PARTS // 2 - 1)
    ticks[extra] += np.where(extra == later, lengths, -lengths).astype(np.int64)
    return ticks, np.unique(extra)


def _containing(days: Ints) -> Ints:
    return days.astype("M8[D]").astype("M8[M]").view(np.int64)


def _from_usual_day(days: Ints, months: Ints) -> NDArray[np.float64]:
    """The days from the usual day of each of these months."""
    into = days - months.astype("M8[M]").astype("M8[D]").view(np.int64)
    return np.asarray(into - middle(into), np.float64)


def _distances(offsets: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.abs(offsets - np.round(offsets / MEAN_MONTH) * MEAN_MONTH)
