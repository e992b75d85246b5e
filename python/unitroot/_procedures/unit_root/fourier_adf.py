"""Enders and Lee's (2012) Fourier ADF test."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import UNIT_ROOT, About, AlteredLags, Common, LevelOrTrend, Plan
from unitroot._procedures.waves import AROUND_WAVES, FourierResult

ABOUT = About(
    "fourier_adf",
    "Fourier ADF test",
    UNIT_ROOT._replace(alternative=AROUND_WAVES),
    FourierResult,
    label="Fourier ADF",
    inferences=("simulated", "bootstrap"),
)


@test(ABOUT)
def fourier_adf(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: AlteredLags = "aic",
    max_lags: int | None = None,
    max_frequency: int = 5,
    **common: Unpack[Common],
) -> Plan:
    """Enders and Lee's test of a unit root, which allows for gradual breaks of unknown form.

    It is `adf` with a sine and a cosine among the deterministic terms. The result has their
    `frequency`, and their F ratio, `f_waves`. Other arguments are as in `adf`.

    Args:
        max_frequency: The most cycles over the series to try. The best fit is kept.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.fourier_adf(gnp, trend="ct", lags=1)
    >>> round(result.statistic, 2), result.frequency
    (-3.58, 2)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "max_frequency": max_frequency}
    return Plan(ABOUT, options)
