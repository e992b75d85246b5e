"""Elliott, Rothenberg and Stock's (1996) point-optimal test."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import UNIT_ROOT, About, Common, Lags, LevelOrTrend, Plan
from unitroot._results import Result

ABOUT = About(
    "ers_point_optimal",
    "ERS point-optimal test",
    UNIT_ROOT,
    Result,
    label="ERS",
    inferences=("simulated", "bootstrap"),
)


@test(ABOUT)
def ers_point_optimal(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Lags = "bic",
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Elliott, Rothenberg and Stock's point-optimal test of a unit root.

    It compares the fits at a root of 1 and at one just below, and rejects when small. Its power is
    close to that of `dfgls`. The arguments are as in `adf`, whose regression gives the long-run
    variance.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> round(ur.ers_point_optimal(gnp, trend="ct").statistic, 2)
    6.16
    """
    return Plan(ABOUT, {"trend": trend, "lags": lags, "max_lags": max_lags})
