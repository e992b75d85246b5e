"""The test of Kapetanios, Shin and Snell (2003)."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import UNIT_ROOT, About, AlteredLags, Common, LevelOrTrend, Plan
from unitroot._results import Result

ABOUT = About(
    "kss",
    "KSS test",
    UNIT_ROOT._replace(
        alternative="The series is stationary {around}, and returns faster from further away."
    ),
    Result,
    label="KSS",
    inferences=("simulated", "bootstrap"),
)


@test(ABOUT)
def kss(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: AlteredLags = "aic",
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Kapetanios, Shin and Snell's test of a unit root against nonlinear mean reversion.

    It suits a series that wanders near its mean and is pulled back from far away, as a real
    exchange rate may be. The arguments are as in `adf`.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> round(ur.kss(gnp, trend="ct", lags=1).statistic, 2)
    -2.14
    """
    return Plan(ABOUT, {"trend": trend, "lags": lags, "max_lags": max_lags})
