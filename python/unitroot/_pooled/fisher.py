"""Tests that combine the p-values of the series' ADF tests (Maddala and Wu 1999; Choi 2001)."""

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Job
from unitroot._engine.plan import Lags, Plan, Trend
from unitroot._inference import distributions
from unitroot._inference.simulated import Floats
from unitroot._pooled import pools
from unitroot._pooled.dependence import checked_result
from unitroot._pooled.ips import IPS
from unitroot._pooled.members import Members, settings_of
from unitroot._pooled.result import PooledResult

_FISHER = replace(IPS, name="fisher", title="Fisher-type ADF test")
_METHODS = ("maddala-wu", "choi", "choi-pm")
# A pool's size bounds how much one series can say.
_FEWEST_DRAWS = 12_000


def fisher(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    method: Literal["maddala-wu", "choi", "choi-pm"] = "maddala-wu",
    axis: int = 0,
    inference: Literal["asymptotic", "simulated"] = "simulated",
    reps: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> PooledResult:
    """Test that every series has a unit root, by combining the p-values of their ADF tests.

    The series may have any lengths. `inference` says where their own p-values come from, and the
    result's `by_series` has them. Other arguments, and the result's `cd`, are as in `ips`.

    Args:
        method: "maddala-wu" is -2 Σ ln p, a χ² with two degrees of freedom a series. "choi" is
            Σ Φ⁻¹(p) / √N, which rejects when small. "choi-pm" is the first, standardised.

    >>> persistent = ur.simulate.ARIMA(ar=[0.9]).sample(nobs=100, count=20)
    >>> ur.pooled.fisher(persistent, method="choi").reject()
    True
    """
    checks.choice("method", method, _METHODS)
    options = {"trend": trend, "lags": lags, "max_lags": max_lags, "method": method}
    plan = Plan(_FISHER, _core.Kernel.adf(trend, lags, max_lags), options)
    settings = settings_of(_FISHER, inference, reps, seed, threads, progress)
    with settings.job() as job:
        members = Members.measure(plan, data, axis, job).settle()
        if inference == "simulated":
            pvalues, stretch, settings.reps = _simulated(members, reps, settings.seed, job)
        else:
            pvalues, stretch = plan.kernel.pvalues(members["statistic"]), 1.0
        members.columns["pvalue"] = np.full(len(members.panel), np.nan)
        members.columns["pvalue"][members.positions] = pvalues
        verdict = _combine(pvalues, method, stretch, exact=inference == "simulated")
        return checked_result(members, settings, verdict, job)


def _simulated(
    members: Members, reps: int | None, seed: int, job: Job
) -> tuple[Floats, float, int]:
    """The members' p-values, how much the pools' errors widen a sum of them, and all the draws."""
    kernel, ratios = members.plan.kernel, members["statistic"]
    shorter, longer, weights = brackets = pools.stand_ins(members.lengths, kernel)
    strata = pools.stratify(members.plan, brackets, reps, fewest=_FEWEST_DRAWS)
    pools.start_drawing(strata, job)
    by_length, ranked = {stratum.length: stratum for stratum in strata}, dict[int, Floats]()
    pvalues, order = np.empty(len(ratios)), np.lexsort((longer, shorter))
    # By rising length, so that only two pools are needed at a time.
    changes = (np.diff(shorter[order]) != 0) | (np.diff(longer[order]) != 0)
    for group in np.split(order, np.flatnonzero(changes) + 1):
        low, high = int(shorter[group[0]]), int(longer[group[0]])
        ranked = {
            length: ranked[length]
            if length in ranked
            else np.sort(pools.pool(kernel, by_length[length], seed, job)[0])
            for length in {low, high}
        }
        found = _core.empirical(ratios[group], ranked[low], ranked[high], weights[group], "left")[0]
        # The middle of a rank is never 1, and leaves the logarithm with less bias.
        pvalues[group] = found - 0.5 / (1 + len(ranked[low]))
    error = sum(stratum.share**2 / stratum.reps for stratum in strata) / len(ratios)
    return pvalues, math.sqrt(1 + error), sum(stratum.reps for stratum in strata)


def _combine(pvalues: Floats, method: str, stretch: float, *, exact: bool) -> distributions.Verdict:
    count = len(pvalues)
    if method == "choi":
        # A p-value that has rounded to 1 must not outweigh every other.
        scores = _core.Pooled.normal_quantiles(np.minimum(pvalues, np.nextafter(1, 0)))
        return distributions.normal(scores.sum() / math.sqrt(count), "left", stretch)
    total = -2 * np.log(pvalues).sum()
    verdict = distributions.chi_squared(total, 2 * count, stretch)
    if method == "maddala-wu":
        return verdict
    statistic, *critical = (np.array([total, *verdict.critical]) / 2 - count) / math.sqrt(count)
    if exact:
        return verdict._replace(statistic=statistic, critical=tuple(critical))
    return distributions.normal(statistic, "right")
