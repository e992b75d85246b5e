"""Dickey and Fuller's (1981) joint tests."""

from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine import About, Common, Hypotheses, Lags, Plan, doubts
from unitroot._results import Result

ABOUT = About(
    "adf_phi",
    "Dickey-Fuller joint test",
    Hypotheses(
        "The series has a unit root, with a constant drift for phi3 and none for phi1 or phi2.",
        "The series is stationary, or has a drift or a trend that the null rules out.",
        ("random walk", "trend or reversion"),
    ),
    Result,
    label="ADF joint",
    inferences=("simulated", "bootstrap"),
    trend="ct",
    cautions=doubts("spike", "volatility", "seasonal", "moving_average"),
)


@test(ABOUT)
def adf_phi(
    data: Any,
    statistic: Literal["phi1", "phi2", "phi3"] = "phi3",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Dickey and Fuller's F tests of a unit root together with the deterministic terms.

    The regression and its lags are those of `adf`, whose other arguments it takes. It rejects when
    the statistic is large.

    Args:
        statistic: "phi1" tests the level and the constant, in the regression with a constant. In
            that with a trend, "phi2" tests the level and both terms, and "phi3" the level and the
            trend.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> round(ur.adf_phi(gnp, "phi3", lags=1).statistic, 2)
    4.76
    """
    return Plan(ABOUT, {"statistic": statistic, "lags": lags, "max_lags": max_lags})
