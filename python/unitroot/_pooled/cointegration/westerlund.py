"""Westerlund's (2007) four tests of whether y corrects its gap from a relation with x."""

import math
from collections.abc import Hashable
from functools import partial
from typing import Any, Literal, Unpack, get_args

import numpy as np

from unitroot._base import checks
from unitroot._driver import Members, Pooled, test
from unitroot._engine import Columns, Common, Floats, Plan, Pool
from unitroot._engine.options import LAG_SEARCHES
from unitroot._pooled import units
from unitroot._pooled.cointegration import moments, several
from unitroot._pooled.cointegration.panels import Panels, mean
from unitroot._pooled.pools import Scores
from unitroot._procedures.cointegration.grouping import Others

Statistic = Literal["Gt", "Ga", "Pt", "Pa"]
ABOUT = several.about(
    "westerlund",
    "Westerlund's panel cointegration tests",
    "In some or all, y returns to a relation with the others.",
    moving_average=several.BOOTSTRAP,
    few_lags={"lags": "short"},
)

_OUTPUTS = ("coefficient", "levels", "ssr", "freedom", "ratio")
_OF_GROUP = 2  # the first scores, and the first statistics
_SEARCH = "As in Stata's xtwest, each order has its own rows, so the lags depend on the units of y."


@test(ABOUT)
def westerlund(
    data: Any,
    trend: units.Trend = "c",
    *,
    statistic: Statistic = "Gt",
    lags: int | Literal["short", "long", "aic", "bic"] = 1,
    max_lags: int | None = None,
    leads: int = 0,
    bandwidth: units.Fixed = 2,
    demean: bool = False,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Westerlund's tests that in no unit of a panel does y correct a gap from the other variables.

    The result's `statistics` is a table of all four, as Stata's xtwest prints their values, and
    `by_series` has the t ratio of each unit's correction. Other arguments are as in `pedroni`.

    Args:
        statistic: The one that is the result's `statistic` and `pvalue`. Gt and Ga are means over
            the units, and Pt and Pa come from one pooled coefficient.
        lags: The past steps of all the variables, or the rule that chooses them for each unit.
        max_lags: The most lags that a search tries; by default ⌊4 (T/100)^¼⌋.
        leads: The future steps of x.

    >>> income = ur.simulate.ARIMA(d=1).sample(nobs=400)[:, 0]
    >>> gap = ur.simulate.ARIMA(ar=[0.5]).sample(nobs=400, seed=1)[:, 0]
    >>> table = {"unit": np.repeat(range(10), 40), "year": np.tile(range(1980, 2020), 10)}
    >>> table |= {"spending": income + gap, "income": income}
    >>> panel = ur.Panel(table, id="unit", time="year", value=["spending", "income"])
    >>> ur.pooled.westerlund(panel).statistics["name"].tolist()
    ['Gt', 'Ga', 'Pt', 'Pa']
    """
    checks.choice("statistic", statistic, get_args(Statistic))
    options = {"trend": trend, "statistic": statistic, "lags": lags, "max_lags": max_lags}
    options |= {"leads": leads, "bandwidth": bandwidth}
    kernels = units.kernels("westerlund", options)
    return units.plan(ABOUT, kernels, options, Pool(_pool), y, x, demean)


def _scores(columns: Columns) -> Any:
    coefficient, levels, ssr, freedom, ratio = (columns[name] for name in _OUTPUTS)
    own = [columns["statistic"], freedom * coefficient / ratio]
    return [*own, levels * coefficient / ratio, levels, ssr / ratio**2, freedom]


SCORES = Scores(_OUTPUTS, _scores)


def combine(means: Floats, count: int, _: int = 0) -> Floats:
    gt, ga, cross, levels, ssr, freedom = means
    pt = cross / np.sqrt(levels) * np.sqrt(count * freedom / ssr)
    return np.array([gt, ga, pt, freedom * cross / levels])


def _statistics(members: Members, panels: Panels) -> Floats:
    columns, options = panels.run(members.kernel, ("lags", *_OUTPUTS)), members.plan.options
    means = np.array([*map(mean, _scores(columns))])
    if options["lags"] in LAG_SEARCHES:
        # The pooled coefficient has one order for all units: the whole part of their mean.
        orders = np.floor(mean(columns["lags"]))
        for order in np.unique(orders[~np.isnan(orders)]).tolist():
            kernel = units.sized("westerlund", options | {"lags": int(order)}, members.entries.size)
            again = np.array([*map(mean, _scores(panels.run(kernel, _OUTPUTS))[_OF_GROUP:])])
            np.copyto(means[_OF_GROUP:], again, where=orders == order)
    return combine(means, len(members))


def _limits(members: Members) -> tuple[Floats, Floats]:
    """Pt's mean grows with the number of units, and the others' deviations shrink."""
    root, table = math.sqrt(len(members)), moments.published(moments.WESTERLUND, members)
    if table is None:
        trend, size = members.plan.options["trend"], members.entries.size
        table = moments.simulated("westerlund", trend, size, SCORES, combine, members.job)
    growth = np.array([1, 1, root, 1])
    return table[0] * growth, np.sqrt(table[1]) * growth / root


def _pool(members: Members) -> Pooled:
    options, tails = members.plan.options, dict.fromkeys(get_args(Statistic), "left")
    limits = _limits(members) if members.settings.inference == "asymptotic" else None
    statistics = partial(_statistics, members)
    pooled = several.judged(members, statistics, tails, options["statistic"], limits)
    return pooled._replace(caveats=(_SEARCH,) * (options["lags"] in LAG_SEARCHES))
