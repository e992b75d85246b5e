"""Levin, Lin and Chu's (2002) test: one coefficient for the lagged level of all series."""

from typing import Any, Literal, Unpack

import numpy as np

from unitroot._driver import Members, Pooled, test
from unitroot._engine import Columns, Common, Floats, Lags, Plan
from unitroot._inference import distributions
from unitroot._pooled import copies, declaring, pools, published
from unitroot._pooled.dependence import Checked, checked

_SCORED = ("cross", "spread", "ratio", "nobs")


class LlcResult(Checked):
    coefficient: float
    """The pooled coefficient of the lagged level, ρ - 1."""


def _remarks(result: LlcResult) -> list[str]:
    options = result._description.options
    grows = any(caution.kind == "trend" for caution in result._cautions(False))
    return [
        "The long-run variances are of steps that keep their mean. plm, gretl and Stata remove "
        "it, so for series that grow their statistic is far lower."
    ] * (grows and options["trend"] == "c" and "convention" not in options)


ABOUT = declaring.about(
    "llc", "Levin-Lin-Chu test", declaring.ONE_ROOT, LlcResult, label="LLC", remarks=_remarks
)


@test(ABOUT)
def llc(
    data: Any,
    trend: Literal["n", "c", "ct"] = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    demean: bool = False,
    convention: Literal["stata"] | None = None,
    **common: Unpack[Common],
) -> Plan:
    """Levin, Lin and Chu's test that every series has a unit root, against one stationary root.

    The statistic is the adjusted t ratio of the lagged level in a pooled ADF regression. The series
    must be equally long, except for the bootstrap. The result also has the pooled `coefficient`
    (ρ - 1). Other arguments, and the result's `cd`, are as in `ips`.

    Args:
        demean: Whether to subtract each date's mean over the series.
        convention: "stata" gives the statistic of Stata's xtunitroot, whose long-run variances are
            of steps less their mean, or with a trend less their line.

    >>> persistent = ur.simulate.ARIMA(ar=[0.8]).sample(nobs=100, count=20)
    >>> result = ur.pooled.llc(persistent, lags=0)
    >>> result.reject(), round(result.coefficient, 1)
    (True, -0.2)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    options |= declaring.conventional(convention)
    as_stata = "convention" in options
    return declaring.plan(ABOUT, "llc", options, _pool, *_SCORED, demean=demean, as_stata=as_stata)


def _pool(members: Members) -> Pooled:
    count, lengths, inference = len(members), members.lengths, members.settings.inference
    if len(members.unequal) and inference != "bootstrap":
        remedy = 'use inference="bootstrap" or ips, or cut the panel with select() or between()'
        members.refuse("series of one length", members.unequal, remedy)
    sums = _scores({name: members[name] for name in members.columns}).sum(axis=1)
    trend, as_stata = members.plan.options["trend"], "convention" in members.plan.options
    length = members["nobs"].mean() if as_stata else lengths[0]
    shift, deviation = published.llc_moments(trend, float(length), as_stata)
    if inference == "asymptotic":
        verdict = distributions.normal(_adjusted(sums, shift, count) / deviation, "left")
    else:
        # The adjustment converges so slowly that no length can stand for another.
        null = copies.null_of(members, pools.Scores(_SCORED, _scores), exact=True)
        cross, _, _, ratio, rows = null.mean
        shift = shift if as_stata else cross * count / (ratio * rows)
        draws = _adjusted(null.sums, shift, count)
        deviation = deviation if as_stata else float(np.nanstd(draws)) or 1.0
        statistic = _adjusted(sums, shift, count) / deviation
        verdict = distributions.empirical(statistic, draws / deviation, "left")
    return checked(members, verdict, coefficient=sums[0] / sums[1])


def _scores(columns: Columns) -> Floats:
    """Each series' sums of level × step, level² and step², its long-run ratio, and its rows."""
    cross, spread, rows = columns["cross"], columns["spread"], columns["nobs"]
    # In these units the residuals' sum of squares is the number of rows.
    return np.stack([cross, spread, rows + cross**2 / spread, columns["ratio"], rows])


def _adjusted(sums: Floats, shift: float, count: int) -> Any:
    """The paper's equation 12 before it is divided by σ*, where `shift` is μ*."""
    cross, spread, total, ratio, rows = sums
    # A null that is widened for a tiny pool may hold a panel without a variance, which is dropped.
    with np.errstate(invalid="ignore", divide="ignore"):
        return (cross - shift * rows * ratio / count) / np.sqrt((total * spread - cross**2) / rows)
