"""Pedroni's (1999) seven tests on the residuals of each unit's own cointegrating regression."""

import math
from collections.abc import Hashable
from typing import Any, Literal, Unpack, get_args

import numpy as np

from unitroot._base import checks
from unitroot._driver import Members, Pooled, test
from unitroot._engine import Columns, Common, Floats, Lags, Plan, Pool
from unitroot._pooled import units
from unitroot._pooled.cointegration import moments, several
from unitroot._pooled.cointegration.panels import Panels, mean
from unitroot._pooled.pools import Scores
from unitroot._procedures.cointegration.grouping import Others

Statistic = Literal[
    "panel-v", "panel-rho", "panel-pp", "panel-adf", "group-rho", "group-pp", "group-adf"
]
ABOUT = several.about(
    "pedroni",
    "Pedroni's panel cointegration tests",
    "They are cointegrated in some or all, each with its own slopes.",
)

_TAILS = dict.fromkeys(get_args(Statistic), "left") | {"panel-v": "right"}
# The two t ratios of a kind have one limit.
_PUBLISHED = [0, 1, 2, 2, 3, 4, 4]
_SUMS = ("levels", "cross", "variance", "adf_levels", "adf_cross", "adf_variance")


@test(ABOUT)
def pedroni(
    data: Any,
    trend: units.Trend = "c",
    *,
    statistic: Statistic = "group-adf",
    lags: Lags = "short",
    bandwidth: units.Fixed = "short",
    demean: bool = False,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Pedroni's tests that the variables of a panel are cointegrated in none of its units.

    Each unit has its own regression of y on x, on its own dates. The result's `statistics` is a
    table of all seven, standardised, with their p-values, and `by_series` has each unit's
    Engle-Granger t ratio. Other arguments are as in `ips`.

    Args:
        data: A Panel with variables.
        trend: Each unit's deterministic terms.
        statistic: The one that is the result's `statistic` and `pvalue`. The default is the one
            whose p-value is most reliable.
        lags: The lagged differences in each unit's ADF regression, or their rule.
        bandwidth: The lags of the Bartlett window: an integer, "short" or "long".
        demean: Whether to subtract from each variable its mean over the units at each date.
        y: The name of the explained variable; by default the first.
        x: The names of the others; by default all the rest.
        inference: A bootstrap that keeps the units' drifts and the shocks that they share, or the
            normal law, which allows for neither.
        reps: The copies of the panel; by default 999.

    >>> income = ur.simulate.ARIMA(d=1).sample(nobs=400)[:, 0]
    >>> gap = ur.simulate.ARIMA(ar=[0.5]).sample(nobs=400, seed=1)[:, 0]
    >>> table = {"unit": np.repeat(range(10), 40), "year": np.tile(range(1980, 2020), 10)}
    >>> table |= {"spending": income + gap, "income": income}
    >>> panel = ur.Panel(table, id="unit", time="year", value=["spending", "income"])
    >>> ur.pooled.pedroni(panel).reject()
    True
    """
    checks.choice("statistic", statistic, get_args(Statistic))
    options = {"trend": trend, "statistic": statistic, "lags": lags, "bandwidth": bandwidth}
    return units.plan(ABOUT, units.kernels("pedroni", options), options, Pool(_pool), y, x, demean)


def _scores(columns: Columns) -> Any:
    levels, cross, variance = (columns[name] for name in _SUMS[:3])
    own = [cross / levels, cross / np.sqrt(variance) / np.sqrt(levels), columns["statistic"]]
    return [*(columns[name] for name in _SUMS), *own]


SCORES = Scores(_SUMS, _scores)


def combine(means: Floats, count: int, length: int) -> Floats:
    levels, cross, variance, adf_levels, adf_cross, adf_variance, rho, pp, adf = means
    steps = length - 1
    panel = [steps**2 / levels, steps * cross / levels, cross / np.sqrt(variance * levels)]
    panel.append(adf_cross / np.sqrt(adf_variance * adf_levels))
    return np.asarray(math.sqrt(count) * np.array([*panel, steps * rho, pp, adf]))


def _pool(members: Members) -> Pooled:
    count, longest, options = len(members), int(members.lengths.max()), members.plan.options
    if (table := moments.published(moments.PEDRONI, members)) is not None:
        means, variances = table[:, _PUBLISHED, None]
    else:
        size, job = members.entries.size, members.job
        limit = moments.simulated("pedroni", options["trend"], size, SCORES, combine, job)
        means, variances = limit[..., None]

    def statistics(panels: Panels) -> Floats:
        scores = np.array([*map(mean, _scores(panels.run(members.kernel, _SUMS)))])
        raw = combine(scores, count, longest)
        return np.asarray((raw - means * math.sqrt(count)) / np.sqrt(variances))

    return several.judged(members, statistics, _TAILS, options["statistic"])
