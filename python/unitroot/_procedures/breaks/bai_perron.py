"""Bai and Perron's (2003) dating of any number of breaks."""

from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np

from unitroot._driver import test
from unitroot._engine import NO_HYPOTHESES, About, LevelOrTrend, Plan, Running, doubts, owners_of
from unitroot._results import BreakDates, BrokenTrend, Count, Estimate, Figure
from unitroot._results.lists import Counts, DatedListing
from unitroot._tables import Table


def _trend(options: Mapping[str, Any]) -> BrokenTrend:
    return BrokenTrend("both", sloped=options["trend"] == "ct")


def _segments(result: Estimate) -> Table:
    bounds, levels, slopes = (result._columns[key] for key in ("bounds", "levels", "slopes"))
    ticks = bounds.arrays["ticks"]
    columns = {
        "series": result._names.array()[owners_of(levels.offsets)],
        "start": result._calendar.labels(ticks[::2]),
        "end": result._calendar.labels(ticks[1::2]),
        "nobs": np.diff(bounds.values)[::2] + 1,
        "level": levels.values,
    }
    if _trend(result._description.options).sloped:
        columns["slope"] = slopes.values
    return Table(columns, "Bai-Perron segments")._styled(date_unit=result._date_unit)


class BaiPerronEstimate(Estimate):
    breaks = Count("The number of breaks with the least BIC.", shown="all")
    dates = BreakDates(_trend)
    positions = Counts("The places of `dates` among the series' values, from 0.", each="position")
    ssr = Figure("The residual sum of squares.", heading="SSR", shown="all")
    bic = Figure("The Bayesian criterion.", heading="BIC", shown="all", source="statistic")
    segments = DatedListing(
        "The `series`, `start`, `end` and `nobs` of each segment, with its fitted `level` at the "
        'start and, for "ct", its `slope`.',
        _segments,
        flag="Write the dates, level and slope of each segment instead.",
        outputs=("bounds", "levels", "slopes"),
    )


def _remarks(result: BaiPerronEstimate) -> list[str]:
    caution = (
        "BIC chose the number of breaks. It finds too many where the errors are persistent, and "
        "nearly always some in a random walk; lee_strazicich tests for a unit root."
    )
    return [caution] * bool((result._columns["breaks"] > 0).any())


ABOUT = About(
    "bai_perron",
    "Bai-Perron breaks",
    NO_HYPOTHESES,
    BaiPerronEstimate,
    label="Bai-Perron",
    inferences=(),
    remarks=_remarks,
    cautions=doubts("spike", "seasonal"),
)


@test(ABOUT)
def bai_perron(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    trim: float = 0.15,
    max_breaks: int | None = None,
    **common: Unpack[Running],
) -> Plan:
    """Bai and Perron's dates of the breaks in a stationary series' mean or trend.

    The dates minimise the residual sum of squares, `ssr`, and their number, `breaks`, minimises
    `bic`. The result has the `dates` and `positions` at which the new regimes start, and
    `segments`, a table of their fits. There is no p-value. Other arguments are as in `adf`.

    Args:
        trend: What each segment has of its own: a mean, or a line.
        trim: The shortest segment, as a share of the series.
        max_breaks: The most breaks to try; by default as many as `trim` leaves room for.

    >>> panel = ur.datasets.nelson_plosser().select("real_gnp_per_capita")
    >>> ur.bai_perron(panel, trend="ct")["real_gnp_per_capita"].dates.tolist()
    [1923, 1932, 1946]
    """
    return Plan(ABOUT, {"trend": trend, "trim": trim, "max_breaks": max_breaks})
