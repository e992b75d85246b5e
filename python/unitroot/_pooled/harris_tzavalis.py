"""Harris and Tzavalis's (1999) test, for panels of many series and few dates."""

import math
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from unitroot._driver import Members, Pooled, test
from unitroot._engine import Columns, Common, Floats, Plan, doubts
from unitroot._inference import distributions
from unitroot._pooled import copies, declaring, pools, published
from unitroot._pooled.dependence import Checked, checked


class HarrisTzavalisResult(Checked):
    coefficient: float
    """The pooled coefficient of the lagged level, ρ."""


_BREITUNG = "Use pooled.breitung, whose default allows for this."
ABOUT = declaring.about(
    "harris_tzavalis",
    "Harris-Tzavalis test",
    declaring.ONE_ROOT,
    HarrisTzavalisResult,
    label="HT",
    inferences=declaring.NO_BOOTSTRAP,
    cautions=doubts(
        "short",
        "spike",
        "trend",
        "seasonal",
        volatility=_BREITUNG,
        few_dates="Compare pooled.breitung.",
        dependence=_BREITUNG,
        moving_average=_BREITUNG,
    ),
)


@test(ABOUT)
def harris_tzavalis(
    data: Any,
    trend: Literal["n", "c", "ct"] = "c",
    *,
    demean: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Harris and Tzavalis's test that every series has a unit root, for panels of few dates.

    It pools the regressions of each series on its own lag, and assumes that the steps have no
    serial correlation. The result also has the pooled `coefficient`, ρ. Other arguments, and the
    result's `cd`, are as in `ips`.

    Args:
        demean: Whether to subtract each date's mean over the series.
        inference: "asymptotic" gives Stata's z, which needs series of one length and one variance.
            "simulated" needs neither: it takes the variance of ρ from the spread over the series.

    >>> persistent = ur.simulate.ARIMA(ar=[0.7]).sample(nobs=8, count=200)
    >>> ur.pooled.harris_tzavalis(persistent).reject()
    True
    """
    return declaring.plan(ABOUT, "harris_tzavalis", {"trend": trend}, _pool, "size", demean=demean)


def _scores(trend: str, columns: Columns) -> Floats:
    """Each series' pull on ρ, away from its mean under the null, and the square of that."""
    rows = columns["nobs"]
    gap = columns["statistic"] - published.harris_tzavalis_mean(trend, rows)
    pull = gap * rows * columns["size"] ** 2
    return np.stack([pull, pull**2])


def _pool(members: Members) -> Pooled:
    trend, count, sizes = members.plan.options["trend"], len(members), members["size"]
    own = {"statistic": members["statistic"], "nobs": members["nobs"], "size": sizes / sizes.max()}
    coefficient = np.average(own["statistic"], weights=own["nobs"] * own["size"] ** 2)
    if members.settings.inference == "asymptotic":
        if len(members.unequal):
            remedy = 'use inference="simulated", or cut the panel with select() or between()'
            members.refuse("series of one length", members.unequal, remedy)
        # The paper's T counts the rows. Stata's counts the values.
        length = float(members.lengths[0])
        variance = published.harris_tzavalis_variance(trend, length) / count
        gap = coefficient - published.harris_tzavalis_mean(trend, length)
        verdict = distributions.normal(gap / math.sqrt(variance), "left")
    else:
        scores = pools.Scores(("size", "nobs"), partial(_scores, trend), widened=False)
        pulls, squares = scores.of(own).sum(axis=1)
        null = copies.null_of(members, scores, exact=True)
        draws = (null.sums[0] - null.mean[0]) / np.sqrt(np.abs(null.sums[1]))
        verdict = distributions.empirical(pulls / math.sqrt(squares or 1.0), draws, "left")
    return checked(members, verdict, coefficient=coefficient)
