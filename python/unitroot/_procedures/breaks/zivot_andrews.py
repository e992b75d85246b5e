"""Zivot and Andrews' (1992) test."""

from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine.about import About, Hypotheses
from unitroot._engine.options import Common, Lags, Model
from unitroot._engine.plan import Plan
from unitroot._procedures.breaks.fields import BreakResult
from unitroot._results.fields import Path


class ZivotAndrewsResult(BreakResult):
    path = Path("ADF t ratio", "break date")


ABOUT = About(
    "zivot_andrews",
    "Zivot-Andrews test",
    Hypotheses(
        "The series has a unit root and no break.",
        "The series is stationary around a trend with one break in its {what}.",
        ("unit root", "stationary with a break"),
    ),
    ZivotAndrewsResult,
    label="Zivot-Andrews",
    inferences=("simulated", "bootstrap"),
    trend="ct",
)


@test(ABOUT)
def zivot_andrews(
    data: Any,
    model: Model = "mean",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    trim: float = 0.15,
    path: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Zivot and Andrews' test of a unit root against stationarity around a broken trend.

    The statistic is the smallest ADF t ratio over the break dates. The result has the `date` and
    `position` at which the new regime starts. Other arguments are as in `adf`.

    Args:
        model: What breaks: the level, the slope, or both.
        trim: The share of dates left out at each end.
        path: Whether to keep the statistic of every date, as `path`, with `path_dates`.

    >>> panel = ur.datasets.nelson_plosser().select("real_gnp")
    >>> result = ur.zivot_andrews(panel, lags=8)["real_gnp"]
    >>> round(result.statistic, 2), result.date
    (-5.58, 1930)
    """
    options = {"model": model, "lags": lags, "max_lags": max_lags, "trim": trim, "path": path}
    return Plan(ABOUT, options)
