"""Zivot and Andrews' (1992) test."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal, Unpack

from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine import CODES, About, Common, Lags, Model, Null, Plan
from unitroot._procedures.breaks.fields import ONE_BREAK, BreakResult
from unitroot._procedures.breaks.known_date import plain_date, positions_of
from unitroot._results import Path


class ZivotAndrewsResult(BreakResult):
    path = Path("ADF t ratio", "break date")


def _remarks(result: ZivotAndrewsResult) -> list[str]:
    short = (result._columns["status"] == CODES["too_short"]).any()
    if not short or "break_date" not in result._description.options:
        return []
    return ["A series is also too short if it lacks values on either side of break_date."]


def _exact_null(position: int) -> Null:
    """A position is another share of every other length, so no length can stand in."""
    return Null(ABOUT.hypotheses.process, exact=checks.MOST_SIMULATED_NOBS)


ABOUT = About(
    "zivot_andrews",
    "Zivot-Andrews test",
    ONE_BREAK,
    ZivotAndrewsResult,
    label="Zivot-Andrews",
    inferences=("simulated", "bootstrap"),
    trend="ct",
    remarks=_remarks,
)
_BY_SEARCH = {"once": ABOUT, "each-date": replace(ABOUT, reps=10_000)}


@test(ABOUT)
def zivot_andrews(
    data: Any,
    model: Model = "mean",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    trim: float = 0.15,
    path: bool = False,
    lag_search: Literal["once", "each-date"] = "once",
    break_date: Any = None,
    **common: Unpack[Common],
) -> Plan:
    """Zivot and Andrews' test of a unit root against stationarity around a broken trend.

    The statistic is the smallest ADF t ratio over the break dates. The result has the `date` and
    `position` at which the new regime starts. Other arguments are as in `adf`.

    Args:
        model: What breaks: the level, the slope, or both.
        trim: The share of dates left out at each end.
        path: Whether to keep the statistic of every date, as `path`, with `path_dates`.
        lag_search: Whether a rule chooses the lags once, without the break, or anew at each date,
            as the paper does. The default replications are then 10,000.
        break_date: The first date of the new regime, if it is known beforehand; `trim` is then not
            used. A year or a period stands for its first value.

    >>> panel = ur.datasets.nelson_plosser().select("real_gnp")
    >>> result = ur.zivot_andrews(panel, lags=8)["real_gnp"]
    >>> round(result.statistic, 2), result.date
    (-5.58, 1930)
    """
    options: dict[str, Any] = {"model": model, "lags": lags, "max_lags": max_lags}
    options |= {"trim": trim, "path": path}
    about = _BY_SEARCH[checks.choice("lag_search", lag_search, _BY_SEARCH)]
    if lag_search != "once":
        options["lag_search"] = lag_search
    if break_date is None:
        return Plan(about, options)
    options["break_date"] = plain_date(break_date)
    return Plan(about, options, by_series=partial(positions_of, break_date), null_at=_exact_null)
