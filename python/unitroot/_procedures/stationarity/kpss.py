"""The test of Kwiatkowski, Phillips, Schmidt and Shin (1992)."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import STATIONARY, About, Bandwidth, Common, LevelOrTrend, Plan, Window
from unitroot._results import Result

ABOUT = About(
    "kpss",
    "KPSS test",
    STATIONARY,
    Result,
    label="KPSS",
    inferences=("asymptotic", "simulated"),
    sources=("sephton1995", "kpss1992"),
)


@test(ABOUT)
def kpss(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Bandwidth = "auto",
    kernel: Window = "bartlett",
    **common: Unpack[Common],
) -> Plan:
    """The test of stationarity of Kwiatkowski, Phillips, Schmidt and Shin.

    Asymptotic p-values come from the exact limit law. Other arguments are as in `adf`.

    Args:
        lags: The lags in the long-run variance, or their rule. "auto" gives at most √T.
        kernel: The window on the autocovariances, whose bandwidth is `lags` + 1.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.kpss(gnp, lags=8)
    >>> round(result.statistic, 2), result.reject()
    (0.75, True)
    """
    return Plan(ABOUT, {"trend": trend, "lags": lags, "kernel": kernel})
