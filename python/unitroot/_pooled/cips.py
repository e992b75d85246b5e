"""Pesaran's (2007) CIPS test: the mean t ratio of ADF regressions that hold the panel's mean."""

import math
from typing import (
    Any,
    Literal,
    Unpack,
)

import numpy as np

from unitroot import _core
from unitroot._driver import with_common_keywords
from unitroot._engine import statuses
from unitroot._engine.about import About
from unitroot._engine.columns import Columns, Floats
from unitroot._engine.job import Job
from unitroot._engine.options import Common
from unitroot._engine.plan import Plan, Settings
from unitroot._inference import distributions, nulls
from unitroot._pooled.ips import SOME_STATIONARY
from unitroot._pooled.members import INFERENCES, Members, settings_of, unusual
from unitroot._pooled.result import PooledResult

ABOUT = About("cips", "Pesaran's CIPS test", SOME_STATIONARY, PooledResult, inferences=INFERENCES)

# Larger panels differ only by less noise, and longer ones hardly at all.
_NULL_SERIES, _NULL_LENGTH = 200, 400
_USUAL_REGRESSIONS, _FEWEST_PANELS = 400_000, 5000
_REGRESSIONS_AT_A_TIME = 2**20


@with_common_keywords(ABOUT)
def cips(
    data: Any,
    trend: Literal["n", "c", "ct"] = "c",
    *,
    lags: int = 1,
    **common: Unpack[Common],
) -> PooledResult:
    """Pesaran's test that every series has a unit root, where they may share a common factor.

    The statistic is the mean t ratio of ADF regressions that also hold the lagged level and the
    differences of the panel's mean. The series must all have the same dates. Other arguments are
    as in `ips`.

    Args:
        lags: The lagged differences of each series and of the mean, at most 100.
        inference: The limit law has no formula, so "asymptotic" is simulated too, on long series
            without lags. The statistic is the same.
        reps: The null panels; by default from 50,000 for a few series down to 5,000 for many.

    >>> common = ur.simulate.ARIMA(d=1).sample(nobs=80, seed=1)
    >>> walks = ur.simulate.ARIMA(d=1).sample(nobs=80, count=10) + 3 * common
    >>> ur.pooled.cips(walks, reps=2000).reject()
    False
    """
    options = {"trend": trend, "lags": lags}
    kernel = _core.Kernel("cadf", options)
    settings = settings_of(ABOUT, common)
    # A series that plain ADF cannot test is left out before it can spoil the mean.
    plan = Plan(ABOUT, options, _core.Kernel("adf", options | {"max_lags": None}))
    with settings.job() as job:
        members = Members.measure(plan, data, settings.axis, job)
        while len(members) > 1 and not _augment(members, kernel, job):
            pass
        count = len(members.settle())
        if common.get("reps") is None:
            settings.reps = min(settings.reps, max(_FEWEST_PANELS, _USUAL_REGRESSIONS // count))
        if settings.inference == "simulated":
            length = min(int(members.lengths[0]), max(_NULL_LENGTH, 40 * kernel.reach))
        else:
            kernel, length = _core.Kernel("cadf", options | {"lags": 0}), _NULL_LENGTH
        draws = _null(kernel, count, length, settings, job)
    verdict = distributions.empirical(members["statistic"].mean(), draws, "left")
    return PooledResult._from(members, settings, verdict)


def _augment(members: Members, kernel: _core.Kernel, job: Job) -> bool:
    """Give the members their CADF figures. False if some fell out, which changes the mean."""
    source, positions = members.as_panel()._source, members.positions
    feed, strays = _core.Pooled.series_with_mean(source, kernel)
    if len(strays):
        lengths, _, first, last, _ = source.survey(job.threads)
        at_fault = unusual(np.column_stack([lengths, first, last]))
        if not len(at_fault):  # they differ in between, so the first may be the odd one
            at_fault = strays if len(strays) < max(2, len(positions) - 1) else strays[:1] * 0
        remedy = "leave them out with select(), or cut the panel with between()"
        members.refuse("series with the same dates", at_fault, remedy)
    job.stage("Testing", len(feed))
    columns = job.run(kernel, feed, ("lags", "nobs"))
    if (columns["status"] == statuses.CODES["singular"]).all():
        raise ValueError(
            "cips is singular for every series: the panel's mean does not move, as when it has "
            "been subtracted already, or the series are all alike"
        )
    for name, column in columns.items():
        members.columns[name][positions] = column
    return not columns["status"].any()


def _null(kernel: _core.Kernel, count: int, length: int, settings: Settings, job: Job) -> Floats:
    """The statistic in panels of `count` random walks."""
    series, reps = min(count, _NULL_SERIES), settings.reps

    def draw(done: int, panels: int) -> Columns:
        seed = nulls.derived_seed(settings.seed, done)
        feed = _core.Pooled.walks_with_mean(series, length, panels, seed)
        ratios = job.run(kernel, feed, weight=cost)["statistic"].reshape(panels, series)
        return {"mean": ratios.mean(axis=1), "variance": ratios.var(axis=1, ddof=1)}

    # A row costs the square of its terms.
    cost = length * max(1, kernel.reach**2 // 4)
    job.stage("Simulating the null", reps * series * cost)
    key, together = (kernel.key, series, length, settings.seed), _REGRESSIONS_AT_A_TIME // series
    drawn = nulls.simulate(key, draw, job, reps=reps, cost=series * cost, together=together)
    means, variances = (column[np.isfinite(drawn["mean"])] for column in drawn.values())
    if count == series:
        return np.asarray(means)
    # Given the mean's path the t ratios are independent, so their own noise falls as 1 / count.
    lost = variances.mean() * (1 / series - 1 / count) / means.var()
    return np.asarray(means.mean() + (means - means.mean()) * math.sqrt(max(0.0, 1 - lost)))
