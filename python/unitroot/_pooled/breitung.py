"""Breitung's (2000) test: a pooled t ratio whose mean needs no correction."""

from typing import Any, Literal, Unpack

import numpy as np

from unitroot._driver import Members, Pooled, test
from unitroot._engine import Columns, Common, Floats, Plan
from unitroot._inference import distributions
from unitroot._pooled import copies, declaring, pools
from unitroot._pooled.dependence import Checked, checked

ABOUT = declaring.about(
    "breitung",
    "Breitung test",
    declaring.ONE_ROOT,
    Checked,
    {"few_dates": "See whether it still rejects with more lags."},
    inferences=("bootstrap", *declaring.NO_BOOTSTRAP),
)
_SUMS = ("cross", "spread")


@test(ABOUT)
def breitung(
    data: Any,
    trend: Literal["n", "c", "ct"] = "c",
    *,
    lags: int | Literal["short", "long"] = "short",
    demean: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Breitung's test that every series has a unit root, against one stationary root.

    It removes the deterministic terms in a way that leaves the pooled t ratio without bias. The
    series may have any lengths. Other arguments, and the result's `cd`, are as in `ips`.

    Args:
        lags: The lagged differences that are taken out of each series, or their rule.
        demean: Whether to subtract each date's mean over the series.

    >>> persistent = ur.simulate.ARIMA(ar=[0.8]).sample(nobs=100, count=20)
    >>> ur.pooled.breitung(persistent).reject()
    True
    """
    options = {"trend": trend, "lags": lags}
    return declaring.plan(ABOUT, "breitung", options, _pool, *_SUMS, demean=demean)


def _scores(columns: Columns) -> Floats:
    return np.stack([columns[name] for name in _SUMS])


def _pool(members: Members) -> Pooled:
    statistic = members["cross"].sum() / np.sqrt(members["spread"].sum())
    if members.settings.inference == "asymptotic":
        return checked(members, distributions.normal(statistic, "left"))
    cross, spread = copies.null_of(members, pools.Scores(_SUMS, _scores), exact=True).sums
    with np.errstate(invalid="ignore"):  # as in llc
        return checked(members, distributions.empirical(statistic, cross / np.sqrt(spread), "left"))
