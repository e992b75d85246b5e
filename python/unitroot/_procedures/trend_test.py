"""Harvey, Leybourne and Taylor's (2007) test of a linear trend."""

from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._driver import test
from unitroot._engine import About, Common, Hypotheses, Job, Plan, Settings, doubts
from unitroot._inference.measuring import measure
from unitroot._results import Figure, Result


class TrendResult(Result):
    slope = Figure("The trend's rise in one period, in the data's units.", shown="all")


ABOUT = About(
    "trend_test",
    "Test of a linear trend",
    Hypotheses(
        "The series has no trend, whether or not it has a unit root.",
        "The series has a linear trend, or a unit root with drift.",
        ("no trend", "trend"),
    ),
    TrendResult,
    label="Trend",
    inferences=("simulated",),
    trend="ct",
    cautions=doubts("spike", "seasonal"),
)


@test(ABOUT)
def trend_test(data: Any, **common: Unpack[Common]) -> Plan:
    """Harvey, Leybourne and Taylor's test of a linear trend, with or without a unit root.

    It helps to choose between `trend="c"` and `"ct"` before the order is known. The statistic is
    a blend of the trend's t ratios in levels and in differences, and is two-sided. The result also
    has `slope`, the same blend of the two estimates. The arguments are as in `adf`.

    >>> result = ur.trend_test(ur.datasets.nelson_plosser().select(["real_gnp", "interest_rate"]))
    >>> result.reject().tolist(), result.slope.round(3).tolist()
    ([True, False], [0.03, 0.061])
    """
    return Plan(ABOUT, {})


def trending(feed: _core.Feed, job: Job) -> NDArray[np.bool_]:
    """Whether the test rejects at 5% for each series. One that cannot be tested is False."""
    return np.asarray(measure(Plan(ABOUT, {}), feed, Settings(ABOUT, {}), job)["pvalue"] < 0.05)
