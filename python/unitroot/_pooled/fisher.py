"""Tests that combine the p-values of the series' ADF tests (Maddala and Wu 1999; Choi 2001)."""

import math
from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import Members, Pooled, test
from unitroot._engine import Common, Floats, Lags, Plan, Trend
from unitroot._inference import distributions
from unitroot._inference.simulated import by_bracket
from unitroot._pooled import copies, declaring, pools
from unitroot._pooled.dependence import Checked, checked

ABOUT = declaring.about("fisher", "Fisher-type ADF test", declaring.SOME_STATIONARY, Checked)
_METHODS = ("maddala-wu", "choi", "choi-pm")
# A pool's size bounds how much one series can say.
_FEWEST_DRAWS = 12_000


@test(ABOUT)
def fisher(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    method: Literal["maddala-wu", "choi", "choi-pm"] = "maddala-wu",
    demean: bool = False,
    test: Literal["adf", "phillips_perron"] = "adf",
    **common: Unpack[Common],
) -> Plan:
    """Test that every series has a unit root, by combining the p-values of their ADF tests.

    The series may have any lengths. `inference` says where their own p-values come from, and the
    result's `by_series` has them. Other arguments, and the result's `cd`, are as in `ips`.

    Args:
        method: "maddala-wu" is -2 Σ ln p, a χ² with two degrees of freedom a series. "choi" is
            Σ Φ⁻¹(p) / √N, which rejects when small. "choi-pm" is the first, standardised.
        demean: Whether to subtract each date's mean over the series.
        test: Each series' own. For "phillips_perron", `lags` are those of its Bartlett window, and
            the default, "aic", stands for that test's own default.

    >>> persistent = ur.simulate.ARIMA(ar=[0.9]).sample(nobs=100, count=20)
    >>> ur.pooled.fisher(persistent, method="choi").reject()
    True
    """
    checks.choice("method", method, _METHODS)
    options: dict[str, Any] = {"trend": trend, "lags": lags, "max_lags": max_lags, "method": method}
    if checks.choice("test", test, ("adf", "phillips_perron")) == "adf":
        return declaring.plan(ABOUT, "adf", options, _pool, demean=demean)
    if max_lags is not None:
        raise ValueError('max_lags is only for test="adf"')
    window = None if isinstance(lags, str) and lags == "aic" else lags
    options = {"trend": trend, "lags": window, "method": method, "test": test}
    about = replace(ABOUT, title="Fisher-type Phillips-Perron test")
    fixed = {"statistic": "tau", "kernel": "bartlett"}
    return declaring.plan(about, test, options, _pool, demean=demean, **fixed)


def _pool(members: Members) -> Pooled:
    ratios, settings = members["statistic"], members.settings
    method = members.plan.options["method"]
    if settings.inference == "bootstrap":
        pvalues, verdict = _bootstrapped(ratios, copies.statistics(members), method)
    elif settings.inference == "simulated":
        pvalues, stretch, settings.reps = _simulated(members)
        verdict = _combine(pvalues, method, stretch, exact=True)
    else:
        pvalues = members.kernel.pvalues(ratios)
        verdict = _combine(pvalues, method, 1.0, exact=False)
    members.put("pvalue", pvalues)
    return checked(members, verdict)


def _simulated(members: Members) -> tuple[Floats, float, int]:
    """The members' p-values, how much the pools' errors widen a sum of them, and all the draws."""
    plan, ratios, job, seed = members.plan, members["statistic"], members.job, members.settings.seed
    brackets = pools.stand_ins(members.lengths, plan)
    strata = pools.stratify(plan, brackets, members.settings.given_reps, fewest=_FEWEST_DRAWS)
    pools.start_drawing(strata, job)
    by_length, pvalues = {stratum.length: stratum for stratum in strata}, np.empty(len(ratios))
    for group, low, high in by_bracket(
        brackets, lambda length: np.sort(pools.pool(plan, by_length[length], seed, job)[0])
    ):
        found = _core.empirical(ratios[group], low, high, brackets[2][group], "left")[0]
        # The middle of a rank is never 1, and leaves the logarithm with less bias.
        pvalues[group] = found - 0.5 / (1 + len(low))
    error = sum(stratum.share**2 / stratum.reps for stratum in strata) / len(ratios)
    return pvalues, math.sqrt(1 + error), sum(stratum.reps for stratum in strata)


def _bootstrapped(
    ratios: Floats, draws: Floats, method: str
) -> tuple[Floats, distributions.Verdict]:
    """Each member's p-value among its copies, and their combination among the panel's copies."""
    count, reps = draws.shape
    # The data are ranked as one more copy, and last among equals.
    order = np.argsort(np.column_stack([draws, ratios]), kind="stable")
    middles = (np.arange(reps + 1) + 0.5) / (reps + 1)
    scores = _core.Pooled.normal_quantiles(middles) if method == "choi" else -2 * np.log(middles)
    totals = np.bincount(order.ravel(), np.tile(scores, count)).astype(np.float64)
    if method != "maddala-wu":
        totals = (totals if method == "choi" else totals / 2 - count) / math.sqrt(count)
    tail = "left" if method == "choi" else "right"
    return middles[order.argmax(axis=1)], distributions.empirical(totals[-1], totals[:-1], tail)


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
