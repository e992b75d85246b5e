"""Ng and Perron's (2001) M tests."""

from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine.about import UNIT_ROOT, About
from unitroot._engine.options import Common, Lags, LevelOrTrend
from unitroot._engine.plan import Plan
from unitroot._results.fields import Figure
from unitroot._results.result import Result


class NgPerronResult(Result):
    mza = Figure("The modified Z-alpha.", heading="MZa", shown="paper")
    mzt = Figure("The modified Z-tau.", heading="MZt", shown="paper")
    msb = Figure("The modified Sargan-Bhargava statistic.", heading="MSB", shown="paper")
    mpt = Figure("The modified point-optimal statistic.", heading="MPT", shown="paper")


ABOUT = About("ng_perron", "Ng-Perron test", UNIT_ROOT, NgPerronResult, label="Ng-Perron")


@test(ABOUT)
def ng_perron(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Lags = "maic",
    max_lags: int | None = None,
    statistic: Literal["mza", "mzt", "msb", "mpt"] = "mza",
    **common: Unpack[Common],
) -> Plan:
    """Ng and Perron's M tests of a unit root, which bear negative moving-average errors.

    The result has all four statistics, as `mza`, `mzt`, `msb` and `mpt`. Other arguments are as
    in `adf`.

    Args:
        statistic: The one that gets the p-value. Each rejects when it is small.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.ng_perron(gnp, trend="ct")
    >>> abs(result.mzt - result.mza * result.msb) < 1e-12
    True
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "statistic": statistic}
    return Plan(ABOUT, options)
