"""Break dates that know the trend which breaks there, so that a picture can draw it."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from unitroot._engine import Floats, Ints
from unitroot._results.fields import Date
from unitroot._results.lists import Dates


class BrokenTrend(NamedTuple):
    """A constant and, if `sloped`, a trend, whose "mean", "trend" or "both" break.

    A ramp's last zero is `knot` places after the break's position.
    """

    model: str
    sloped: bool = True
    knot: int = -1

    def fit(self, values: Floats, positions: Ints) -> list[Floats]:
        """The least-squares fit of the values, regime by regime."""
        times, peak = np.arange(len(values)), np.abs(values).max()
        scaled = values / peak - values[0] / peak
        if self.model == "both" or not self.sloped:  # so that the regimes share nothing
            pieces = [self._line(own) for own in np.split(scaled, positions)]
        else:
            knots = positions + self.knot
            ramps = [np.maximum(times - knot, 0) / len(times) for knot in knots]
            terms = ramps if self.model == "trend" else [times >= at for at in positions]
            pieces = np.split(self._line(scaled, *terms), positions)
        return [(piece + values[0] / peak) * peak for piece in pieces]

    def _line(self, values: Floats, *terms: Any) -> Floats:
        trend = [np.linspace(-1, 1, len(values))] * self.sloped
        design = np.column_stack([np.ones(len(values)), *trend, *terms])
        return np.asarray(design @ np.linalg.lstsq(design, values, rcond=None)[0])


# From a test's options.
TrendOf = Callable[[Mapping[str, Any]], BrokenTrend]


def by_model(options: Mapping[str, Any]) -> BrokenTrend:
    return BrokenTrend(options["model"])


class BreakDate(Date):
    def __init__(self, trend: TrendOf = by_model) -> None:
        super().__init__("The first date of the new regime.", "break")
        self.trend = trend

    def positions(self, result: Any, entry: int) -> Ints:
        return np.asarray(result._columns[self.outputs[0]][entry : entry + 1])


class BreakDates(Dates):
    def __init__(
        self, trend: TrendOf = by_model, *, width: Callable[[Any], int] | None = None
    ) -> None:
        super().__init__("The first date of each new regime.", "break", width=width)
        self.trend = trend

    def positions(self, result: Any, entry: int) -> Ints:
        return self.lists(result, np.array([entry])).values
