"""Lopez's (1993) test on the value k periods back."""

from typing import Any, Unpack

from unitroot import _core
from unitroot._driver import test
from unitroot._engine import UNIT_ROOT, About, Common, Plan, Trend
from unitroot._procedures.exog import Exogenous
from unitroot._results import Figure, Result


class LopezResult(Result):
    coefficient = Figure("The slope on y[t-k], less 1.")
    factor = Figure("The statistic's limit over Dickey and Fuller's.")


ABOUT = About("lopez", "Lopez test", UNIT_ROOT, LopezResult, inferences=("simulated", "asymptotic"))


@test(ABOUT)
def lopez(
    data: Any,
    k: int,
    *,
    trend: Trend = "c",
    lags: int | None = None,
    exog: Any = None,
    **common: Unpack[Common],
) -> Plan:
    """Lopez's test of a unit root from a regression of y[t] on y[t-k].

    The result also has `coefficient` (the slope less 1) and `factor`, by which its limit
    exceeds Dickey and Fuller's. That limit needs T to be some 100 times k, so the default inference
    is simulated, with `exog` held fixed. Other arguments are as in `adf`.

    Args:
        k: The periods between the two values.
        lags: The lags in the residuals' Bartlett long-run variance; by default k - 1.
        exog: Further regressors, a column each, such as dummies for realignments. They are matched
            to the data by date if both have dates, and otherwise by row.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> round(ur.lopez(gnp, 5).statistic, 3)
    -0.352
    """
    options = {"k": k, "trend": trend, "lags": lags, "exog": exog}
    regressors = None if exog is None else Exogenous(exog)
    count = 0 if regressors is None else len(regressors.values)
    kernel = _core.Kernel("lopez", {"k": k, "trend": trend, "lags": lags, "regressors": count})
    return Plan(ABOUT, options, kernel, regressors=regressors)
