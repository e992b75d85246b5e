"""How long shocks last: a median-unbiased root and half-life, with intervals."""

from collections.abc import Callable
from functools import partial
from typing import Any, Unpack

import numpy as np

from unitroot._driver import test
from unitroot._engine import (
    NO_HYPOTHESES,
    OF_LEVELS,
    About,
    Lags,
    LevelOrTrend,
    Plan,
    Running,
    doubts,
)
from unitroot._results import Count, Estimate, Figure
from unitroot._tables.cells import counted


class PersistenceEstimate(Estimate):
    rho = Figure(
        "The median-unbiased sum of the autoregression's coefficients, at most 1.",
        shown="all",
        source="statistic",
    )
    rho_low = Figure("The lower end of its interval.", heading="Rho, low", shown="all")
    rho_high = Figure("The upper end, at most 1.", heading="Rho, high", shown="all")
    half_life = Figure(
        "The periods until the response to a shock last falls through ½; infinite at ρ = 1.",
        heading="Half-life",
        shown="all",
    )
    half_life_low = Figure("The lower end of its interval.", heading="Half-life, low", shown="all")
    half_life_high = Figure("The upper end.", heading="Half-life, high", shown="all")
    ols_rho = Figure("The least-squares ρ, which is biased down.", heading="Least-squares rho")
    lags = Count("The number of lagged differences.", shown="all")


def _remarks(result: PersistenceEstimate) -> list[str]:
    columns = result._columns
    if columns["status"].all():
        return []

    def among(flags: Any) -> str:
        return "The" if result._single else f"For {counted(int(flags.sum()), 'series')} the"

    remarks = [
        f"Low and high are the ends of a {result._description.interval}, and half-lives are in "
        "periods. The intervals assume steady volatility and no break."
    ]
    if (open_ended := np.isposinf(columns["half_life_high"])).any():
        remarks.append(f"{among(open_ended)} half-life has no upper bound: shocks may never fade.")
    if (unbounded := np.isneginf(columns["rho_low"])).any():
        remarks.append(f"{among(unbounded)} interval has no lower end: fix lags at a few.")
    if (beyond := columns["rho_low"] == 1).any():
        trending = ' or a trend, which needs trend="ct"'
        remarks.append(
            f"{among(beyond)} interval lies wholly at or above 1, and is shown as 1. That suggests "
            f"an explosive root{trending * (result._description.options['trend'] == 'c')}."
        )
    return remarks


def _draw(result: PersistenceEstimate, field: str) -> Any:
    from unitroot._plots.intervals import Intervals
    from unitroot._results.pictures import with_intervals

    estimates, lows, highs = (result._column(field + end) for end in ("", "_low", "_high"))
    what = "ρ, the sum of the coefficients" if field == "rho" else "half-life, in periods"
    figures = Intervals(estimates, lows, highs, what, result._description.interval, field != "rho")
    return with_intervals(result, figures, {"unit root": 1.0} if field == "rho" else {})


def _pictures(result: PersistenceEstimate) -> dict[str, Callable[[], Any]]:
    return {field: partial(_draw, result, field) for field in ("half_life", "rho")}


ABOUT = About(
    "persistence",
    "Median-unbiased persistence",
    NO_HYPOTHESES,
    PersistenceEstimate,
    inferences=(),
    remarks=_remarks,
    pictures=_pictures,
    cautions=doubts(*OF_LEVELS, moving_average="Set lags=4, or more."),
)


@test(ABOUT)
def persistence(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    level: float = 0.9,
    reps: int = 999,
    seed: int = 0,
    **common: Unpack[Running],
) -> Plan:
    """The median-unbiased root and the half-life of a shock, with grid-bootstrap intervals.

    `rho` is the sum of the autoregression's coefficients, at most 1, and `half_life` the periods
    until its response to a shock last falls through ½. The intervals run from `rho_low` to
    `rho_high`, and from `half_life_low` to `half_life_high`. The result also has `lags`, and the
    biased least-squares `ols_rho`. There is no p-value. Other arguments are as in `adf`.

    Args:
        trend: What the series returns to: a mean, or a line.
        level: The intervals' coverage, from 0.5 to 0.99.
        reps: The bootstrap copies at each root.

    >>> rate = ur.datasets.nelson_plosser().values("unemployment_rate")
    >>> result = ur.persistence(rate)
    >>> [round(end, 1) for end in (result.half_life_low, result.half_life, result.half_life_high)]
    [1.5, 3.5, 9.7]
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "level": level}
    return Plan(ABOUT, options | {"reps": reps, "seed": seed})
