"""Lee and Strazicich's (2003, 2013) LM tests with one or two breaks."""

from dataclasses import replace
from typing import Any, Unpack

from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine import UNIT_ROOT, About, Common, Plan
from unitroot._procedures.breaks import fields
from unitroot._procedures.breaks.fields import LagsAtEachDate, LevelModel

ABOUT = About(
    "lee_strazicich",
    "Lee-Strazicich test",
    fields.TWO_BREAKS._replace(null=UNIT_ROOT.null),
    fields.BreaksResult,
    label="Lee-Strazicich",
    inferences=("simulated", "bootstrap"),
    reps=fields.SEARCH_REPS,
    trend="ct",
)
_ONE_BREAK = replace(ABOUT, hypotheses=fields.ONE_BREAK._replace(null=UNIT_ROOT.null))


@test(ABOUT)
def lee_strazicich(
    data: Any,
    model: LevelModel = "mean",
    *,
    breaks: int = 2,
    lags: LagsAtEachDate = "t-stat",
    max_lags: int | None = 8,
    trim: float = 0.1,
    **common: Unpack[Common],
) -> Plan:
    """Lee and Strazicich's LM test of a unit root against a trend with one or two breaks.

    The statistic is the smallest t ratio over the break dates, after a broken trend that was fitted
    to the differences is removed. The result has the `dates` and `positions` at which the new
    regimes start. The default is 5,000 replications. Other arguments are as in `adf`.

    Args:
        model: What breaks: the level, or both the level and the slope.
        breaks: The number of breaks, 1 or 2.
        lags: The number of lagged differences, or a rule that is applied at each candidate.
        max_lags: The most lags that a rule tries.
        trim: The share of dates left out at each end.

    >>> panel = ur.datasets.nelson_plosser().select("real_gnp")
    >>> result = ur.lee_strazicich(panel, reps=199)["real_gnp"]
    >>> round(result.statistic, 2), result.dates.tolist()
    (-3.62, [1921, 1942])
    """
    about = _ONE_BREAK if checks.whole("breaks", breaks, 1, 2) == 1 else ABOUT
    options = {"model": model, "breaks": breaks, "lags": lags, "max_lags": max_lags, "trim": trim}
    return Plan(about, options)
