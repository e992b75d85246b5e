"""Elliott, Rothenberg and Stock's (1996) DF-GLS test."""

from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine import UNIT_ROOT, About, Common, Lags, LevelOrTrend, Plan
from unitroot._results import Result

ABOUT = About("dfgls", "DF-GLS test", UNIT_ROOT, Result, label="DF-GLS")


@test(ABOUT)
def dfgls(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    sample: Literal["own", "common"] = "own",
    **common: Unpack[Common],
) -> Plan:
    """Elliott, Rothenberg and Stock's DF-GLS test of a unit root.

    It is `adf`, with the same arguments, on the series detrended by GLS, and has more power.

    Args:
        sample: With "common" the regression has only the rows that `max_lags` lags would leave,
            whatever its own, as in Stata's dfgls.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> ur.dfgls(gnp, trend="ct").lags
    1
    """
    options: dict[str, Any] = {"trend": trend, "lags": lags, "max_lags": max_lags}
    usual = isinstance(sample, str) and sample == "own"
    return Plan(ABOUT, options if usual else options | {"sample": sample})
