"""Pesaran's (2007) CIPS test: the mean t ratio of ADF regressions that hold the panel's mean."""

import math
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference import cache, distributions
from unitroot._inference.simulated import Floats
from unitroot._pooled.ips import IPS
from unitroot._pooled.members import Members, settings_of, unusual
from unitroot._pooled.pools import derived_seed
from unitroot._pooled.result import PooledResult

_CIPS = replace(IPS, name="cips", title="Pesaran's CIPS test")

# Larger panels differ only by less noise, and longer ones hardly at all.
_NULL_SERIES, _NULL_LENGTH = 200, 400
_USUAL_REGRESSIONS, _FEWEST_PANELS = 400_000, 5000
_REGRESSIONS_AT_A_TIME = 2**20


def cips(
    data: Any,
    trend: Literal["n", "c", "ct"] = "c",
    *,
    lags: int = 1,
    axis: int = 0,
    inference: Literal["asymptotic", "simulated"] = "simulated",
    reps: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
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
    kernel = _core.Pooled.cadf(trend, lags)
    settings = settings_of(_CIPS, inference, reps, seed, threads, progress)
    # A series that plain ADF cannot test is left out before it can spoil the mean.
    plan = Plan(_CIPS, _core.Kernel.adf(trend, lags, None), {"trend": trend, "lags": lags})
    with settings.job() as job:
        members = Members.measure(plan, data, axis, job)
        while len(members) > 1 and not _augment(members, kernel, job):
            pass
        count = len(members.settle())
        if reps is None:
            settings.reps = min(settings.reps, max(_FEWEST_PANELS, _USUAL_REGRESSIONS // count))
        if inference == "simulated":
            length = min(int(members.lengths[0]), max(_NULL_LENGTH, 40 * kernel.reach))
        else:
            kernel, length = _core.Pooled.cadf(trend, 0), _NULL_LENGTH
        draws = _null(kernel, count, length, settings, job)
    verdict = distributions.empirical(members["statistic"].mean(), draws, "left")
    return PooledResult._of(members, settings, verdict)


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
    columns, flagged, _ = job.run(kernel, feed)
    if (columns["status"] == _core.STATUSES.index("singular")).all():
        raise ValueError(
            "cips is singular for every series: the panel's mean does not move, as when it has "
            "been subtracted already, or the series are all alike"
        )
    for name, column in columns.items():
        members.columns[name][positions] = column
    return not flagged


def _null(kernel: _core.Kernel, count: int, length: int, settings: Settings, job: Job) -> Floats:
    """The statistic in panels of `count` random walks."""
    series, reps = min(count, _NULL_SERIES), settings.reps
    key = ("cips", kernel.key, series, length, reps, settings.seed)
    found = cache.recall(key)
    if found is None:
        # A row costs the square of its terms.
        values = reps * series * length * max(1, kernel.reach**2 // 4)
        checks.within(values, checks.MOST_SIMULATED_VALUES, "simulated values", "lower reps")
        job.stage("Simulating the null", reps * series)
        found, step = (np.empty(reps), np.empty(reps)), _REGRESSIONS_AT_A_TIME // series
        for done in range(0, reps, step):
            panels, seed = min(step, reps - done), derived_seed(settings.seed, done)
            feed = _core.Pooled.walks_with_mean(series, length, panels, seed)
            ratios = job.run(kernel, feed, fields=False)[0]["statistic"].reshape(panels, series)
            found[0][done : done + panels] = ratios.mean(axis=1)
            found[1][done : done + panels] = ratios.var(axis=1, ddof=1)
        cache.remember(key, found)
    means, variances = (column[np.isfinite(found[0])] for column in found)
    if count == series:
        return means
    # Given the mean's path the t ratios are independent, so their own noise falls as 1 / count.
    lost = variances.mean() * (1 / series - 1 / count) / means.var()
    return np.asarray(means.mean() + (means - means.mean()) * math.sqrt(max(0.0, 1 - lost)))
