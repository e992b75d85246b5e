"""The augmented Dickey-Fuller test (Said and Dickey 1984)."""

from typing import Any, Unpack

import numpy as np

from unitroot._driver import test
from unitroot._engine import UNIT_ROOT, About, Common, Floats, Ints, Lags, Plan, Trend
from unitroot._results import Derived, Figure, Result


def half_life(coefficient: Floats, lags: Ints) -> Floats:
    """ln ½ / ln |ρ|, and infinite from |ρ| = 1.

    With lags ρ is a sum of coefficients, which is far below -1 in many a stationary series.
    """
    with np.errstate(divide="ignore", invalid="ignore"):
        decay = np.log1p(np.where(coefficient < -1, -2 - coefficient, coefficient))
        periods = np.where(decay >= 0, np.inf, np.log(0.5) / decay)
    return np.where((lags > 0) & (coefficient <= -1), 0.0, periods)


class AdfResult(Result):
    coefficient = Figure("The lagged level's coefficient, ρ - 1.")
    stderr = Figure("That coefficient's standard error.")
    half_life = Derived(
        "The periods in which ρ halves a shock. It ignores the lags, as `persistence` does not.",
        "coefficient",
        half_life,
        heading="Half-life",
    )


ABOUT = About(
    "adf",
    "Augmented Dickey-Fuller test",
    UNIT_ROOT,
    AdfResult,
    label="ADF",
    sources=("mackinnon2010", "mackinnon1991"),
)


@test(ABOUT)
def adf(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> Plan:
    """The augmented Dickey-Fuller test of a unit root.

    The statistic is the t ratio of y[t-1] in a regression of Δy[t] on it, the deterministic terms
    and lagged differences. The result also has `coefficient` (ρ - 1), `stderr` and `half_life`.

    Args:
        data: One series or a panel: an array, list, dict, data frame or `Panel`.
        trend: The deterministic terms: none, a constant, a linear or a quadratic trend.
        lags: The number of lagged differences, or the rule that chooses it.
        max_lags: The most lags that a search tries; by default ⌈12 (T/100)^¼⌉.
        axis: The time axis of a 2-D array.
        inference: Where p-values come from: published limit laws, the null simulated at the
            series' own length or, where the test has it, a wild bootstrap of the series.
        reps: Replications; by default 50,000 simulated or 999 bootstrap ones. With "auto", a
            series stops drawing once its p-value is plainly large.
        seed: The seed of the replications.
        threads: By default UNITROOT_THREADS, or the cores that the process may use.
        progress: Whether to show a bar; by default on a terminal, after two seconds.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> round(ur.adf(gnp, trend="ct", lags=1).statistic, 4)
    -3.0452
    """
    return Plan(ABOUT, {"trend": trend, "lags": lags, "max_lags": max_lags})
