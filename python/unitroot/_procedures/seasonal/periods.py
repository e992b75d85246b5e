"""Each series' seasonal period: the user's, or else the calendar's."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._engine import Ints
from unitroot._frames.pandas import counts_rows
from unitroot._panel import Store
from unitroot._panel.by_series import in_order

Period = int | Sequence[int] | NDArray[np.integer[Any]] | Mapping[Any, int] | None

MOST_PERIOD = 1_000_000
# The work of a test's null grows with the cube of the period.
MOST_TESTED_PERIOD = 400

_EXAMPLES = "such as period=4 for quarters or period=12 for months"


@dataclass(frozen=True, eq=False)
class Periods:
    """A `period` argument, checked. A test needs seasons, so its `least` period is 2."""

    given: int | Ints | dict[Hashable, int] | None
    least: int
    most: int

    @classmethod
    def read(cls, period: Any, least: int = 1, most: int = MOST_PERIOD) -> Self:
        if period is None:
            return cls(None, least, most)
        # A pandas Series goes by its labels, as a dict does, unless they only count its rows.
        if hasattr(period, "items") and not counts_rows(getattr(period, "index", None)):
            labelled = list(period.items())
            named = dict(labelled)
            if len(named) < len(labelled):
                raise ValueError("period names a series twice: give one period for each series")
            numbers = _checked(list(named.values()), least, most).tolist()
            return cls(dict(zip(named, numbers, strict=True)), least, most)
        if np.ndim(period):
            return cls(_checked(period, least, most), least, most)
        if least > 1 and isinstance(period, (int, np.integer)) and period == 1:
            raise ValueError(
                f"a period of 1 has no seasons to test: pass the values in a cycle, {_EXAMPLES}"
            )
        return cls(checks.whole("period", period, least, most), least, most)

    @classmethod
    def for_test(cls, period: Any) -> Self:
        return cls.read(period, 2, MOST_TESTED_PERIOD)

    @property
    def common(self) -> int | None:
        """The one period that the user gave for all series."""
        return self.given if isinstance(self.given, int) else None

    @property
    def longest_given(self) -> int:
        given = list(self.given.values()) if isinstance(self.given, dict) else self.given
        return 1 if given is None else int(np.max(given, initial=1))

    def of(self, panel: Store) -> Ints:
        given = self.given
        if given is None:
            return self._from_calendar(panel)
        if isinstance(given, int):
            return np.full(len(panel), given, dtype=np.int64)
        if isinstance(given, dict):
            return in_order(panel.names, "period", given).astype(np.int64)
        if len(given) != len(panel):
            raise ValueError(
                f"period has {len(given):,} values, but there are {len(panel):,} series: give one "
                "integer, or one for each series"
            )
        return given

    def without_data(self) -> int:
        if self.common is None:
            raise ValueError(f"simulated series have no calendar: pass one period, {_EXAMPLES}")
        return self.common

    def divides(self, parts: object) -> bool:
        """A part of a panel does not know which of the whole's series it holds."""
        if self.given is not None and self.common is None:
            raise ValueError(
                "data in Dask or in batches cannot take a period for each series: pass one period "
                "or none, or test the series of each period apart"
            )
        return True

    def _from_calendar(self, panel: Store) -> Ints:
        periods = panel.periods()
        seasonless = np.flatnonzero(periods < self.least)
        if len(seasonless) == len(periods) > 0:
            raise ValueError(
                "the data have no dates with seasons, so their period is 1: pass the values in a "
                f"cycle, {_EXAMPLES}"
            )
        if len(seasonless):
            raise ValueError(
                f"the dates of {len(seasonless):,} series, such as "
                f"{panel.names[seasonless[0]]!r}, have no seasons, so their period is 1: select "
                "the others, or pass a period for each series"
            )
        return periods


def _checked(periods: Any, least: int, most: int) -> Ints:
    array = np.asarray(periods)
    if array.ndim != 1:
        raise ValueError(f"period must be an integer or a flat list, not of shape {array.shape}")
    if array.dtype.kind in "iu":
        suspects = array[(array < least) | (array > most)][:1].tolist()
    else:
        suspects = array.tolist()
    for value in suspects:
        checks.whole("each period", value, least, most)
    return array.astype(np.int64)
