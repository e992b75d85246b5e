"""Engle and Granger's (1987) test for cointegration, over many pairs."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine.about import About, Hypotheses
from unitroot._engine.columns import Columns
from unitroot._engine.options import Common, Lags, Trend
from unitroot._engine.plan import Plan
from unitroot._panel import Names, Panel
from unitroot._panel.names import check_distinct
from unitroot._procedures.unit_root.adf import half_life
from unitroot._results.fields import Derived, Figure
from unitroot._results.result import Result

Positions = NDArray[np.uint32]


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


def _rows_without_lags(columns: Columns) -> Any:
    """MacKinnon's sample size."""
    return np.maximum(columns["length"] - 1, 0)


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
    inferences=("asymptotic", "simulated"),
    noun="pair",
    table_rows=_rows_without_lags,
)


@test(ABOUT)
def cointegration_pairs(
    data: Any,
    pairs: Iterable[tuple[Hashable, Hashable]] | None = None,
    *,
    trend: Trend = "c",
    lags: Lags = "aic",
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Engle and Granger's test for each pair (y, x), on the dates that the two have in common.

    It regresses y on x and the deterministic terms, and tests the residuals for a unit root. The
    result has an entry named (y, x) for each pair, with the slope as `hedge_ratio`, and the
    residuals' `coefficient`, `stderr` and `half_life`. Other arguments are as in `adf`.

    Args:
        pairs: The names of each y and x; by default every ordered pair, since the two directions
            often give different verdicts.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.cointegration_pairs(panel)
    >>> len(result), round(result["real_gnp", "employment"].hedge_ratio, 1)
    (6, 2.2)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    kernel = _core.Kernel("engle_granger", options | {"regressors": 1})
    return Plan(ABOUT, options, kernel, groups=partial(_members, pairs))


def _members(pairs: Any, panel: Panel) -> Positions:
    if not panel._aligned:
        raise ValueError(
            "series of unequal lengths without dates cannot be paired: "
            "give them dates, or pad them with NaN to one length"
        )
    return _all_pairs(len(panel)) if pairs is None else _given_pairs(pairs, panel._names)


def _all_pairs(count: int) -> Positions:
    if count < 2:
        raise ValueError(f"a pair needs two series, and the data have {count}")
    checks.within(count * (count - 1), checks.MOST_ENTRIES, "pairs", "give a list of pairs")
    left, right = np.arange(count, dtype=np.uint32)[:, None], np.arange(count - 1, dtype=np.uint32)
    positions = np.empty((count, count - 1, 2), dtype=np.uint32)
    positions[..., 0], positions[..., 1] = left, right + (right >= left)
    return positions.reshape(-1, 2)


def _given_pairs(pairs: Any, names: Names) -> Positions:
    expected = "pairs must be a list of (y, x), each the name of a series"
    if isinstance(pairs, str) or not isinstance(pairs, Iterable):
        raise ValueError(f"{expected}, not {pairs!r}")
    if hasattr(pairs, "__len__"):
        checks.within(len(pairs), checks.MOST_ENTRIES, "pairs", "give fewer at a time")  # type: ignore[arg-type]
    given = []
    for pair in pairs:
        if not isinstance(pair, (tuple, list, np.ndarray)) or len(pair) != 2:
            raise ValueError(f"{expected}, but it holds {pair!r}")
        given.append(tuple(pair))
        checks.within(len(given), checks.MOST_ENTRIES, "pairs", "give fewer at a time")
    positions = [(names.position(y), names.position(x)) for y, x in given]
    check_distinct(given)
    return np.array(positions, dtype=np.uint32).reshape(-1, 2)
