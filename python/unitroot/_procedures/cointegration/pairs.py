"""Engle and Granger's (1987) test for cointegration, over many pairs."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine import OF_SYSTEMS, Columns, Common, Lags, Plan, Trend, doubts
from unitroot._engine.about import PAIR, About, Hypotheses
from unitroot._inference import screening
from unitroot._procedures.cointegration import relations
from unitroot._procedures.cointegration.grouping import Pairs
from unitroot._procedures.unit_root.adf import half_life
from unitroot._results import Derived, Figure, Result

_MOST_OVERLAP = 10**9


class PairsResult(Result):
    coefficient = Figure("The lagged residual's coefficient, ρ - 1.")
    stderr = Figure("That coefficient's standard error.")
    hedge_ratio = Figure("The slope of y on x.", shown="all")
    half_life = Derived(
        "The periods in which ρ halves a residual.",
        "coefficient",
        half_life,
        heading="Half-life",
        shown="all",
    )
    intercept = Figure('The regression\'s constant, or 0 with `trend="n"`.')
    spread_std = Figure("The residuals' sample standard deviation.")
    spread = relations.Spread("`spread(y, x)` is a table of one pair's residuals by date.")


def _rows_without_lags(columns: Columns) -> Any:
    """MacKinnon's sample size."""
    return np.maximum(columns["length"] - 1, 0)


def _remarks(result: Any) -> list[str]:
    return [
        "Each p-value is a rank among the copies of all pairs of like length, so it is right on "
        "average over those, and not for each pair."
    ] * (result._description.inference == "bootstrap")


ABOUT = About(
    "cointegration_pairs",
    "Engle-Granger cointegration test",
    Hypotheses(
        "The two series are not cointegrated.",
        "The first less a multiple of the second is stationary {around}.",
        ("not cointegrated", "cointegrated"),
    ),
    PairsResult,
    label="Engle-Granger",
    copies=39,
    draws=screening.draws,
    remarks=_remarks,
    kind=PAIR,
    table_rows=_rows_without_lags,
    pictures=partial(relations.pictures, relations.residuals),
    cautions=doubts(*OF_SYSTEMS, volatility={"inference": "bootstrap", "weights": "volatility"}),
)


@test(ABOUT)
def cointegration_pairs(
    data: Any,
    pairs: Iterable[tuple[Hashable, Hashable]] | None = None,
    *,
    trend: Trend = "c",
    lags: Lags = "aic",
    max_lags: int | None = None,
    min_overlap: int | None = None,
    weights: Literal["volatility"] | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Engle and Granger's test for each pair (y, x), on the dates that the two have in common.

    It regresses y on x and the deterministic terms, and tests the residuals for a unit root. The
    result has an entry named (y, x) for each pair, with the `hedge_ratio` and the `intercept`, and
    the residuals' `coefficient`, `stderr`, `half_life` and `spread_std`. `spread(y, x)` gives the
    residuals by date. Other arguments are as in `adf`.

    Args:
        pairs: The names of each y and x; by default every ordered pair, since the two directions
            often give different verdicts.
        min_overlap: The fewest common dates that a pair needs; one with fewer is too_short. By
            default that is 15, unless all of one series' dates are common.
        weights: With "volatility", dates on which the whole panel is volatile count for less in
            both regressions.
        inference: "asymptotic", "simulated" or "bootstrap". The bootstrap keeps the panel's
            volatility and its common shocks, and is the one for a screen of many pairs.
        reps: The simulated pairs, by default 50,000, or the bootstrap's copies of the panel, by
            default 39. Fewer than 256 pairs get as many draws as 256 would.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.cointegration_pairs(panel)
    >>> len(result), round(result["real_gnp", "employment"].hedge_ratio, 1)
    (6, 2.2)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "min_overlap": min_overlap}
    kernel = plain = _core.Kernel("engle_granger", options | {"regressors": 1})
    if min_overlap is not None:
        checks.whole("min_overlap", min_overlap, 0, _MOST_OVERLAP)
    if weights is not None:
        checks.choice("weights", weights, ["volatility"])
        if lags == "breusch-godfrey":
            raise ValueError('lags="breusch-godfrey" takes no weights: use lags="aic"')
        kernel = _core.Kernel("weighted_pairs", options | {"regressors": 1})
    groups, every = Pairs(pairs, min_overlap, weights is not None), {**options, "weights": weights}
    return Plan(ABOUT, every, kernel, of_null=plain, bootstrap=screening.infer, groups=groups)
