"""The fields and the options that the tests for breaks share."""

from typing import Any, Literal

from unitroot._engine import Hypotheses
from unitroot._results import BreakDate, BreakDates, Count, Counts, OnPath, Result

LevelModel = Literal["mean", "both"]
LagsAtEachDate = int | Literal["aic", "bic", "hqic", "t-stat", "short", "long"]

SEARCH_REPS = 5000
"""The default replications of a test that searches all pairs of dates."""

ONE_BREAK = Hypotheses(
    "The series has a unit root and no break.",
    "The series is stationary around a trend with one break in its {what}.",
    ("unit root", "stationary with a break"),
    integrated=True,
)
TWO_BREAKS = ONE_BREAK._replace(
    alternative="The series is stationary around a trend with two breaks in its {what}.",
    verdicts=("unit root", "stationary with breaks"),
)


class BreakResult(Result):
    position = Count("The place of `date` among the series' values, from 0.")
    date = BreakDate()
    path_dates = OnPath("The dates of `path`.", "ticks")


def _breaks(result: Any) -> int:
    return int(result._description.options.get("breaks", 2))


class BreaksResult(Result):
    positions = Counts(
        "The places of `dates` among the series' values, from 0.", each="position", width=_breaks
    )
    dates = BreakDates(width=_breaks)
