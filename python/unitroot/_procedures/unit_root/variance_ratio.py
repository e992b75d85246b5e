"""Lo and MacKinlay's (1988) variance ratio test."""

from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine import About, Common, Hypotheses, Plan, doubts
from unitroot._results import Figure, Result


class VarianceRatioResult(Result):
    ratio = Figure("The variance of long changes, per period, over that of steps.", shown="all")


ABOUT = About(
    "variance_ratio",
    "Variance ratio test",
    Hypotheses(
        "The series is a random walk.",
        "The series' steps are serially correlated.",
        ("random walk", "correlated steps"),
    ),
    VarianceRatioResult,
    inferences=("asymptotic", "simulated"),
    cautions=doubts("short", "spike", "seasonal", volatility={"robust": True}),
)


@test(ABOUT)
def variance_ratio(
    data: Any,
    horizon: int = 2,
    *,
    trend: Literal["n", "c"] = "c",
    robust: bool = True,
    **common: Unpack[Common],
) -> Plan:
    """Lo and MacKinlay's two-sided test of a random walk.

    The result's `ratio` is the variance of changes over `horizon` periods, per period, over that of
    single steps: below 1 for mean reversion, above for momentum. Other arguments are as in `adf`.

    Args:
        horizon: The periods in a long change.
        trend: "c" allows for drift.
        robust: Whether to allow for changing volatility.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> ur.variance_ratio(gnp, horizon=2).ratio > 1
    True
    """
    return Plan(ABOUT, {"horizon": horizon, "trend": trend, "robust": robust})
