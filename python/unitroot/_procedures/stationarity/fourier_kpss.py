"""Becker, Enders and Lee's (2006) Fourier KPSS test."""

from typing import Any, Unpack

from unitroot import _core
from unitroot._driver import test
from unitroot._engine import STATIONARY, About, Bandwidth, Common, LevelOrTrend, Plan
from unitroot._procedures.waves import AROUND_WAVES, FourierResult

ABOUT = About(
    "fourier_kpss",
    "Fourier KPSS test",
    STATIONARY._replace(null=AROUND_WAVES),
    FourierResult,
    label="Fourier KPSS",
    inferences=("simulated",),
)


@test(ABOUT)
def fourier_kpss(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Bandwidth = "short",
    max_frequency: int = 5,
    **common: Unpack[Common],
) -> Plan:
    """Becker, Enders and Lee's test of stationarity, which allows for gradual breaks.

    It is `kpss` with a sine and a cosine among the deterministic terms. The result has their
    `frequency`, and their F ratio, `f_waves`. Other arguments are as in `adf`.

    Args:
        lags: The lags in the long-run variance, or their rule.
        max_frequency: The most cycles over the series to try. The best fit is kept.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.fourier_kpss(gnp, trend="ct")
    >>> round(result.statistic, 3), result.frequency
    (0.049, 1)
    """
    options = {"trend": trend, "lags": lags, "max_frequency": max_frequency}
    return Plan(ABOUT, options, _core.Kernel(ABOUT.name, options | {"kernel": "bartlett"}))
