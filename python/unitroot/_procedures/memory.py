"""Estimates of the fractional order of integration."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from unitroot._driver import test
from unitroot._engine import NO_HYPOTHESES, About, LevelOrTrend, Plan, Running, doubts
from unitroot._results import Count, Estimate, Figure
from unitroot._tables.cells import counted

# The range that the kernel searches for a Whittle estimate.
_ENDS = (-1.0, 2.2)
# The methods that do not difference level off at 1, so an estimate above this may hide any order.
_NEARLY_ONE = 0.9


class MemoryEstimate(Estimate):
    d = Figure("The fractional order of integration.", heading="d", shown="all", source="statistic")
    stderr = Figure("Its asymptotic standard error.", heading="Standard error", shown="all")
    bandwidth = Count("The number of frequencies used.", shown="all", source="lags")


def _remarks(result: MemoryEstimate) -> list[str]:
    d, method = result._columns["statistic"], result._description.options["method"]
    if np.isnan(d).all():
        return []
    remarks = [
        "d is 0 for short memory and 1 for a unit root; below 0.5 a series is stationary. "
        "The standard error is too small in short series, and a trend or a break raises d."
    ]
    if method != "exact-whittle" and (d > _NEARLY_ONE).any():
        remarks.append('This method gives about 1 for any d above 1; "exact-whittle" does not.')
    if method != "gph" and (count := int(np.isin(d, _ENDS).sum())):
        ends = f"the range searched, {_ENDS[0]:g} to {_ENDS[1]:g}"
        remarks.append(f"For {counted(count, 'series')}, d is at an end of {ends}.")
    return remarks


def _pictures(result: MemoryEstimate) -> dict[str, Callable[[], Any]]:
    from unitroot._plots.intervals import Intervals
    from unitroot._results.pictures import with_intervals

    d, margin = result._columns["statistic"], 1.96 * result._columns["stderr"]
    figures = Intervals(d, d - margin, d + margin, "d", "± 1.96 standard errors")
    references = {"short memory": 0.0, "stationary below": 0.5, "unit root": 1.0}
    return {"intervals": partial(with_intervals, result, figures, references)}


ABOUT = About(
    "memory",
    "Fractional order of integration",
    NO_HYPOTHESES,
    MemoryEstimate,
    inferences=(),
    remarks=_remarks,
    pictures=_pictures,
    cautions=doubts("spike", "trend", "seasonal"),
)


@test(ABOUT)
def memory(
    data: Any,
    method: Literal["exact-whittle", "whittle", "gph"] = "exact-whittle",
    *,
    bandwidth: int | None = None,
    trend: LevelOrTrend = "c",
    **common: Unpack[Running],
) -> Plan:
    """An estimate of the fractional order of integration, d, from the lowest frequencies.

    The result has `d`, which is 0 for short memory and 1 for a unit root, its `stderr`, and the
    `bandwidth` that was used. There is no p-value. Other arguments are as in `adf`.

    Args:
        method: Exact local Whittle, local Whittle, or Geweke and Porter-Hudak's regression. The
            last two fail above d = 1.
        bandwidth: The number of frequencies, which must be below T/2; by default T to the power
            0.65. More are more precise, but let short-run dynamics in.
        trend: What is taken out first: a mean, or a line.

    >>> gnp = ur.datasets.nelson_plosser().values("real_gnp_per_capita")
    >>> result = ur.memory(gnp, trend="ct")
    >>> abs(result.d - 1) < 2 * result.stderr
    True
    """
    return Plan(ABOUT, {"method": method, "bandwidth": bandwidth, "trend": trend})
