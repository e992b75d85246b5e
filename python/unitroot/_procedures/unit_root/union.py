"""The union of the ADF and DF-GLS tests (Harvey, Leybourne and Taylor 2009)."""

from typing import Any, Literal, Unpack

from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine import OF_LEVELS, UNIT_ROOT, About, Common, Plan, doubts
from unitroot._results import Figure, Result


class _OfBoth(Figure):
    def is_in(self, result: Any) -> bool:
        return bool(result._description.options["trend"] == "both")


class UnionResult(Result):
    adf = Figure('The ADF t ratio; for "both", with a constant.', heading="ADF", shown="all")
    dfgls = Figure("The DF-GLS t ratio, likewise.", heading="DF-GLS", shown="all")
    adf_ct = _OfBoth('Only for "both": the ADF t ratio with a trend.', heading="ADF, trend")
    dfgls_ct = _OfBoth('Only for "both": DF-GLS with a trend.', heading="DF-GLS, trend")


ABOUT = About(
    "union",
    "Union of ADF and DF-GLS tests",
    UNIT_ROOT,
    UnionResult,
    inferences=("bootstrap", "simulated"),
    cautions=doubts(*OF_LEVELS),
)


@test(ABOUT)
def union(
    data: Any,
    trend: Literal["c", "ct", "both"] = "c",
    *,
    max_lags: int | None = None,
    **common: Unpack[Common],
) -> Plan:
    """One test of a unit root that holds its size under moving averages and changing volatility.

    It joins `adf` and `dfgls`, each with `lags="maic"`. Each t ratio is divided by the size of its
    own 5% value, and the statistic is the smallest. The result also has the t ratios as `adf` and
    `dfgls`; `lags` and `nobs` are the ADF's. Other arguments are as in `adf`.

    Args:
        trend: A constant, a linear trend, or "both" to join all four tests when in doubt. Those
            with a trend are then `adf_ct` and `dfgls_ct`, and give `lags`.
        inference: The bootstrap gives the 5% values as well as the p-value. "simulated" takes the
            limit laws' values, and does not allow for changing volatility.

    >>> result = ur.union(ur.datasets.nelson_plosser().values("real_gnp_per_capita"), "ct")
    >>> result.reject(), round(result.adf, 2)
    (False, -2.12)
    """
    checks.choice("trend", trend, ("c", "ct", "both"))
    joined = ("adf", "dfgls", *("adf_ct", "dfgls_ct") * (trend == "both"))
    return Plan(ABOUT, {"trend": trend, "max_lags": max_lags}, joined=joined)
