"""Lumsdaine and Papell's (1997) test with two breaks."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import About, Common, Plan
from unitroot._procedures.breaks import fields
from unitroot._procedures.breaks.fields import LagsAtEachDate, LevelModel

ABOUT = About(
    "lumsdaine_papell",
    "Lumsdaine-Papell test",
    fields.TWO_BREAKS,
    fields.BreaksResult,
    label="Lumsdaine-Papell",
    inferences=("simulated", "bootstrap"),
    reps=fields.SEARCH_REPS,
    trend="ct",
)


@test(ABOUT)
def lumsdaine_papell(
    data: Any,
    model: LevelModel = "mean",
    *,
    lags: LagsAtEachDate = "t-stat",
    max_lags: int | None = 8,
    trim: float = 0.1,
    **common: Unpack[Common],
) -> Plan:
    """Lumsdaine and Papell's test of a unit root against a trend with two breaks.

    The statistic is the smallest ADF t ratio over all pairs of break dates. The result has the
    `dates` and `positions` at which the new regimes start. The default is 5,000 replications. Other
    arguments are as in `adf`.

    Args:
        model: What breaks: the level, or both the level and the slope.
        lags: The number of lagged differences, or a rule that is applied at each candidate.
        max_lags: The most lags that a rule tries.
        trim: The share of dates left out at each end.

    >>> panel = ur.datasets.nelson_plosser().select("real_gnp")
    >>> result = ur.lumsdaine_papell(panel, reps=199)["real_gnp"]
    >>> round(result.statistic, 2), result.dates.tolist()
    (-6.65, [1930, 1941])
    """
    return Plan(ABOUT, {"model": model, "lags": lags, "max_lags": max_lags, "trim": trim})
