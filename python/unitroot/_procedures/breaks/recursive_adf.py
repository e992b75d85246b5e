"""Banerjee, Dolado and Galbraith's (1990) recursive test."""

from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine import About, Columns, Common, Hypotheses, Lags, Plan, Trend
from unitroot._results import Result
from unitroot._results.fields import Count, Date, Figure, OnPath, Path


def _lines(options: dict[str, Any], columns: Columns) -> tuple[Any, str]:
    if options["statistic"] == "diff":  # which rejects if the path rises this far above its lowest
        return columns["min"], "critical range"
    return 0, f"critical value of the {options['statistic']}"


class RecursiveAdfResult(Result):
    min = Figure("The smallest ADF statistic.")
    max = Figure("The largest.")
    diff = Figure("The largest less the smallest.")
    position = Count("The place of `date` among the series' values, from 0.")
    date = Date(
        "The last date of the sample that gave the statistic.", "end of the deciding sample"
    )
    path = Path("ADF statistic", "end of the sample", _lines)
    path_dates = OnPath("The dates of `path`.", "ticks")


ABOUT = About(
    "recursive_adf",
    "Recursive ADF test",
    Hypotheses(
        "The series has a unit root throughout.",
        "The series is stationary {around} for at least a first part of the sample.",
        ("unit root", "stationary in part"),
        integrated=True,
    ),
    RecursiveAdfResult,
    label="Recursive ADF",
    inferences=("simulated", "bootstrap"),
)


@test(ABOUT)
def recursive_adf(
    data: Any,
    trend: Trend = "ct",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    trim: float = 0.25,
    statistic: Literal["min", "max", "diff"] = "min",
    path: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Banerjee, Dolado and Galbraith's test: ADF on ever longer first parts of the sample.

    The result has `min`, `max` and `diff`, and the `date` and `position` of the last value of the
    sample that gave the statistic. Lags are chosen once, on the whole series. Other arguments are
    as in `adf`.

    Args:
        trim: The share of the series in the shortest sample.
        statistic: "min" and "max" reject when small, and their "diff" when large.
        path: Whether to keep the statistic of every date, as `path`, with `path_dates`.

    >>> panel = ur.datasets.nelson_plosser().select("real_gnp_per_capita")
    >>> result = ur.recursive_adf(panel, lags=1)["real_gnp_per_capita"]
    >>> round(result.statistic, 2), result.date
    (-3.8, 1924)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "trim": trim}
    return Plan(ABOUT, options | {"statistic": statistic, "path": path})
