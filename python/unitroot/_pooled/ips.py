"""Im, Pesaran and Shin's (2003) test: the mean of the ADF t ratios, standardised."""

import math
from typing import Any, Unpack, get_args

import numpy as np

from unitroot._base import checks
from unitroot._driver import Members, Pooled, test
from unitroot._engine import Common, Lags, LevelOrTrend, Plan
from unitroot._inference import distributions
from unitroot._pooled import copies, declaring, pools, published
from unitroot._pooled.dependence import Checked, checked


class IpsResult(Checked):
    t_bar: float
    """The mean of the series' t ratios."""


ABOUT = declaring.about(
    "ips", "Im-Pesaran-Shin test", declaring.SOME_STATIONARY, IpsResult, label="IPS"
)


@test(ABOUT)
def ips(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    demean: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Im, Pesaran and Shin's test that every series has a unit root.

    The statistic is the mean of the series' ADF t ratios, less its mean under the null, over its
    standard deviation. The series may have any lengths. The result also has that mean as `t_bar`,
    and `cd`, Pesaran's statistic for the cross-dependence that only the bootstrap allows.

    Args:
        data: A panel: a 2-D array, list, dict, data frame or `Panel`.
        trend: Each series' deterministic terms.
        lags: The number of lagged differences, or the rule that chooses it for each series.
        max_lags: The most lags that a search tries; by default ⌈12 (T/100)^¼⌉.
        demean: Whether to subtract each date's mean over the series, which removes the shocks
            that hit them all alike.
        axis: The time axis of a 2-D array.
        inference: Where the null's moments and the p-value come from: a simulation with these
            options at each series' own length, published moments and the limit law or, where the
            test has it, a bootstrap of the whole panel that keeps the series' dependence.
        reps: The null panels, and the draws at each simulated length. By default there are 50,000
            panels, and the draws grow with the number of series; the bootstrap has 999.
        seed: The seed of the simulation.
        threads: By default UNITROOT_THREADS, or the cores that the process may use.
        progress: Whether to show a bar; by default on a terminal, after two seconds.

    >>> persistent = ur.simulate.ARIMA(ar=[0.9]).sample(nobs=100, count=20)
    >>> int(ur.adf(persistent).reject().sum()) < 10, ur.pooled.ips(persistent).reject()
    (True, True)
    """
    checks.choice("trend", trend, get_args(LevelOrTrend))
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    return declaring.plan(ABOUT, "adf", options, _pool, demean=demean)


def _pool(members: Members) -> Pooled:
    ratios, trend = members["statistic"], members.plan.options["trend"]
    if members.settings.inference == "asymptotic":
        means, variances = published.ips_moments(trend, members["nobs"], members["lags"])
        if len(untabulated := np.flatnonzero(np.isnan(means))):
            remedy = 'use fewer lags, or inference="simulated"'
            members.refuse("enough rows for the published moments", untabulated, remedy)
        verdict = distributions.normal((ratios - means).sum() / math.sqrt(variances.sum()), "left")
    else:
        verdict = pools.standardised(ratios, copies.null_of(members), "left")
    return checked(members, verdict, t_bar=ratios.mean())
