"""The map between the core's integer ticks and the data's own labels."""

import sys
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.conventions import Ints as Ints

NO_TICK = np.iinfo(np.int64).min
TICKS_PER_DAY = {"D": 1} | {
    unit: 86_400 * 1000**power for power, unit in enumerate(("s", "ms", "us", "ns"))
}
ABOUT = {
    "about weekly": 52,
    "about monthly": 12,
    "about quarterly": 4,
    "about half-yearly": 2,
    "about annual": 1,
}
"""Calendars of nearly even steps, with their periods in a year."""
_IN_A_DAY = [count for count in range(24, 289) if 86_400 % count == 0]  # an hour to five minutes


@dataclass(frozen=True, eq=False)
class Calendar:
    """What a tick means.

    name:   a word for the printout, such as "monthly".
    unit:   the NumPy time unit that ticks count from 1970, or "" for plain numbers.
    known:  the ticks that have a row, sorted, where `stamps` or `given` need them. Without it,
            `given` goes by row.
    stamps: the date of each known tick, where that is not the tick itself.
    given:  the label of each known tick, where that is neither a date nor the tick itself.
    style:  how to label a tick that has no row: a key of `_STYLES`, or "period:" and a pandas
            frequency. Without `given`, it may instead hold a `grain` that the rest cannot show.
    parts:  the ticks in a month: more than one where a series has a second date in some month.
    period: the seasonal period that a file declares for times that are only numbered.
    """

    name: str = "undated"
    unit: str = ""
    known: Ints | None = None
    stamps: NDArray[Any] | None = None
    given: NDArray[Any] | None = None
    style: str = ""
    parts: int = 1
    period: int = 1

    @cached_property
    def grain(self) -> str | None:
        """The coarsest of "D", "s", "ms", "us" and "ns" in which every date is exact."""
        if self.style in TICKS_PER_DAY:
            return self.style
        if self.stamps is not None:
            return exact_unit(self.stamps)
        return "D" if self.unit == "M" else self.unit or None

    def periods(self, steps: Ints) -> Ints:
        """The seasonal period of series that move by these numbers of ticks."""
        if self.name in ABOUT or not self.unit:
            return np.full(len(steps), ABOUT.get(self.name, self.period), np.int64)
        day = TICKS_PER_DAY.get(self.unit, 0)
        by_step = {day: 7, 7 * day: 52} | {day // n: n for n in _IN_A_DAY if day % n == 0}
        if self.unit == "M":
            by_step = {months * self.parts: 12 // months for months in (1, 3, 6)}
        periods = np.ones(len(steps), np.int64)
        for step, period in by_step.items():
            periods[steps == step] = period
        return periods

    def only(self, ticks: Ints, firsts: Any = (), lasts: Any = ()) -> "Calendar":
        """A smaller calendar that labels these ticks alike, and all from each first to its last."""
        rows = self.given if self.stamps is None else self.stamps
        # Months are few, and all of them decide whether one without a row is dated by its end.
        if rows is None or not len(rows) or self.unit == "M":
            return self
        known = np.arange(len(rows), dtype=np.int64) if self.known is None else self.known
        starts, stops = (
            self._find(np.append(ticks, np.asarray(ends, np.int64)), len(rows))[0]
            for ends in (firsts, lasts)
        )
        opened = np.bincount(starts, minlength=len(rows) + 1)
        kept = np.cumsum(opened - np.bincount(stops + 1, minlength=len(rows) + 1))[:-1] > 0
        kept[0] = True  # a calendar with rows keeps one
        stamps, given = (None if part is None else part[kept] for part in (self.stamps, self.given))
        style = self.style or (self.grain if given is None else None) or ""
        return replace(self, known=known[kept], stamps=stamps, given=given, style=style)

    def labels(self, ticks: Ints) -> NDArray[Any]:
        """The data's own label of each tick; a missing value for the least int64."""
        ticks = np.asarray(ticks, dtype=np.int64)
        absent = ticks == NO_TICK
        if self.style.startswith("period:"):
            return _periods(self.axis(ticks), self.style.removeprefix("period:"))
        if self.given is None:
            return self.axis(ticks) if self.unit else _blanked(ticks, absent)
        rows, found = self._find(ticks, len(self.given))
        if not len(self.given):
            return np.full(ticks.shape, None)
        labels = self.given[rows]
        rowless = ~found & ~absent
        if self.style and rowless.any():
            labels[rowless] = spell_periods(self.axis(ticks[rowless]), self.style)
        return _blanked(labels, absent if self.style else ~found)

    def axis(self, ticks: Ints) -> NDArray[Any]:
        """Numbers or dates at which to plot the ticks."""
        ticks = np.asarray(ticks, dtype=np.int64)
        if not self.unit:
            absent = ticks == NO_TICK
            return np.where(absent, np.nan, ticks) if absent.any() else ticks
        dates = self._periods_of(ticks)
        if self.stamps is None:
            return dates
        rows, found = self._find(ticks, len(self.stamps))
        if found.all():
            return self.stamps[rows]
        assert self.known is not None
        # A tick without a row lies as far into its period as its neighbour does.
        starts = self._periods_of(self.known[rows])
        guess = dates + (self.stamps[rows] - starts)
        if self.unit == "M":
            day = np.timedelta64(1, "D")
            month_ends = ((self.stamps + day).astype("M8[M]") > self.stamps).all()
            last_day = (dates + np.timedelta64(1, "M")) - day
            guess = np.where(month_ends | (guess >= last_day + day), last_day, guess)
        return np.where(found, self.stamps[rows], guess)

    def _periods_of(self, ticks: Ints) -> NDArray[Any]:
        if self.parts > 1:
            ticks = np.where(ticks == NO_TICK, NO_TICK, (ticks + self.parts // 2) // self.parts)
        return ticks.astype(f"M8[{self.unit}]")

    def _find(self, ticks: Ints, count: int) -> tuple[Ints, NDArray[np.bool_]]:
        """The row of each tick, or of a neighbour, and whether it is the tick's own."""
        if self.known is None:
            return np.clip(ticks, 0, max(count - 1, 0)), (ticks >= 0) & (ticks < count)
        rows = np.minimum(np.searchsorted(self.known, ticks), count - 1)
        return rows, self.known[rows] == ticks

    def state(self) -> dict[str, Any]:
        """The stored form, of builtins and arrays."""
        state = {field.name: getattr(self, field.name) for field in fields(self)}
        return {
            key: value
            for key, value in state.items()
            if key not in ("parts", "period") or value > 1
        }

    @classmethod
    def from_state(cls, state: dict[str, Any]) -> "Calendar":
        """The inverse of `state`."""
        return cls(**state)


ROWS = Calendar()


def exact_unit(dates: NDArray[Any]) -> str:
    """The coarsest of "D", "s", "ms", "us" and "ns" in which no date is rounded."""
    own = np.datetime_data(dates.dtype)[0]
    # Short pieces stay in the cache, and the first rules most units out.
    parts = np.array_split(dates.view(np.int64), len(dates) // 16_384 + 1)
    for unit, per_day in TICKS_PER_DAY.items():
        size = TICKS_PER_DAY[own] // per_day
        if size == 1 or all((part // size * size == part).all() for part in parts):
            return unit
    return own


# Labels from the year y and the month m, counted from 0.
_STYLES: dict[str, Any] = {
    "year": lambda y, m: np.char.mod("%d", y),
    "half": lambda y, m: np.char.add(np.char.mod("%dH", y), np.char.mod("%d", m // 6 + 1)),
    "quarter": lambda y, m: np.char.add(np.char.mod("%dQ", y), np.char.mod("%d", m // 3 + 1)),
    "month": lambda y, m: np.char.add(np.char.mod("%d-", y), np.char.mod("%02d", m + 1)),
    "yyyymm": lambda y, m: 100 * y + m + 1,
    "yyyyq": lambda y, m: 10 * y + m // 3 + 1,
    "yyyy.mm": lambda y, m: (100 * y + m + 1) / 100,
    "yyyy.q": lambda y, m: (10 * y + m // 3 + 1) / 10,
    "fraction": lambda y, m: y + m / 12,
}


def spell_periods(dates: NDArray[Any], style: str) -> Any:
    """The label, in the given style, of the period that each date lies in."""
    if style not in _STYLES:
        return np.datetime_as_string(dates, unit="D")
    years, months = np.divmod(dates.astype("M8[M]").astype(np.int64), 12)
    labels = _STYLES[style](years + 1970, months)
    return labels.astype(object) if labels.dtype.kind == "U" else labels


def _blanked(labels: NDArray[Any], absent: NDArray[np.bool_]) -> NDArray[Any]:
    if not absent.any():
        return labels
    missing = {"f": np.nan, "M": "NaT", "m": "NaT"}.get(labels.dtype.kind)
    labels = labels.astype(object if missing is None else labels.dtype)
    labels[absent] = missing
    return labels


def _periods(dates: NDArray[Any], frequency: str) -> NDArray[Any]:
    try:
        pandas = sys.modules.get("pandas") or __import__("pandas")
    except ImportError:  # a pickle opened where there is no pandas
        return dates
    periods = pandas.DatetimeIndex(dates.ravel()).to_period(frequency).to_numpy()
    return _blanked(periods.reshape(dates.shape), np.isnat(dates))


def spell(labels: NDArray[Any]) -> list[str]:
    """Labels as text, with no time of day where all are at midnight."""
    if labels.dtype.kind == "M":
        exact = (unit for unit in ("M8[D]", "M8[s]") if (labels.astype(unit) == labels).all())
        labels = labels.astype(next(exact, labels.dtype))
        return [str(label).replace("T", " ") for label in labels]
    return [str(label) for label in labels]
