"""Leybourne and McCabe's (1994) test."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import STATIONARY, About, Common, LevelOrTrend, Plan
from unitroot._results import Result

ABOUT = About(
    "leybourne_mccabe",
    "Leybourne-McCabe test",
    STATIONARY,
    Result,
    label="Leybourne-McCabe",
    inferences=("asymptotic", "simulated"),
)


@test(ABOUT)
def leybourne_mccabe(
    data: Any, trend: LevelOrTrend = "c", *, lags: int = 1, **common: Unpack[Common]
) -> Plan:
    """Leybourne and McCabe's test of stationarity, for series that are close to an autoregression.

    It is `kpss`, with its limit law, but an autoregression fitted by exact likelihood takes the
    place of the long-run variance. Other arguments are as in `adf`.

    Args:
        lags: The order of the autoregression.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.leybourne_mccabe(gnp, trend="ct")
    >>> round(result.statistic, 3), result.reject()
    (0.448, True)
    """
    return Plan(ABOUT, {"trend": trend, "lags": lags})
