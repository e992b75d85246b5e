"""Phillips and Perron's (1988) test."""

from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine import (
    OF_LEVELS,
    UNIT_ROOT,
    About,
    Bandwidth,
    Common,
    Plan,
    Trend,
    Window,
    doubts,
)
from unitroot._results import Result

ABOUT = About(
    "phillips_perron",
    "Phillips-Perron test",
    UNIT_ROOT,
    Result,
    label="PP",
    sources=("mackinnon2010", "mackinnon1991"),
    cautions=doubts(*OF_LEVELS, moving_average={"inference": "bootstrap"}),
)


@test(ABOUT)
def phillips_perron(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Bandwidth | None = None,
    statistic: Literal["tau", "alpha"] = "tau",
    kernel: Window = "bartlett",
    **common: Unpack[Common],
) -> Plan:
    """The Phillips-Perron test of a unit root.

    It corrects the Dickey-Fuller statistic by the long-run variance of the residuals. Other
    arguments are as in `adf`.

    Args:
        lags: The lags in the long-run variance, or their rule; by default ⌈12 (T/100)^¼⌉.
        statistic: The t ratio, or the normalised coefficient.
        kernel: The window on the autocovariances, whose bandwidth is `lags` + 1.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> ur.phillips_perron(gnp, trend="ct").reject()
    False
    """
    options = {"trend": trend, "lags": lags, "statistic": statistic, "kernel": kernel}
    # With no lags of its own, its size rests on the sieve.
    return Plan(ABOUT, options, sieve=(0, True))
