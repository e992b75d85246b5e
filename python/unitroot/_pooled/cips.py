"""Pesaran's (2007) CIPS test: the mean t ratio of ADF regressions that hold the panel's mean."""

import math
from typing import Any, Literal, Unpack

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import Members, Pooled, test
from unitroot._engine import Common, Job, Lags, Plan, Pool, Settings
from unitroot._engine.columns import Columns, Floats, offsets_of
from unitroot._inference import distributions, nulls
from unitroot._pooled import copies, declaring, dependence, pools, published
from unitroot._pooled.result import PooledResult

ABOUT = declaring.about(
    "cips", "Pesaran's CIPS test", declaring.SOME_STATIONARY, PooledResult, label="CIPS"
)

# Larger panels differ only by less noise, and longer ones hardly at all.
_NULL_SERIES, _NULL_LENGTH = 200, 400
_USUAL_REGRESSIONS, _FEWEST_PANELS = 400_000, 5000
_REGRESSIONS_AT_A_TIME = 2**20
_UNBOUNDED = (-math.inf, math.inf)

Spans = tuple[tuple[int, int], ...]
"""The first date, from 0, and the length of each series."""


@test(ABOUT)
def cips(
    data: Any,
    trend: Literal["n", "c", "ct"] = "c",
    *,
    lags: Lags = 1,
    max_lags: int | None = None,
    truncated: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Pesaran's test that every series has a unit root, where they may share a common factor.

    The statistic is the mean t ratio of ADF regressions that also hold the lagged level and the
    differences of the panel's mean. The series may have any dates: the mean moves by the mean step
    of those that are there. Other arguments are as in `ips`.

    Args:
        lags: The lagged differences of each series and of the mean, at most 100, or the rule that
            chooses them for each series.
        max_lags: The most lags that a search tries; by default ⌈12 (T/100)^¼⌉, or fewer in a short
            series.
        truncated: Whether each t ratio is kept within Pesaran's bounds, so that in a short panel no
            one series decides the mean.
        inference: The limit law has no formula, so "asymptotic" is simulated too, on long series
            without lags. The statistic is the same for all three.
        reps: The null panels; by default from 50,000 for a few series down to 5,000 for many, and
            999 for the bootstrap.

    >>> common = ur.simulate.ARIMA(d=1).sample(nobs=80, seed=1)
    >>> walks = ur.simulate.ARIMA(d=1).sample(nobs=80, count=10) + 3 * common
    >>> ur.pooled.cips(walks, reps=2000).reject()
    False
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    options |= {"truncated": True} if checks.flag("truncated", truncated) else {}
    kernel = _core.Kernel("cadf", options)
    # A series that plain ADF cannot test is left out before it can spoil the mean.
    screen = _core.Kernel("adf", options | {"max_lags": None})
    return Plan(ABOUT, options, kernel, pool=Pool(_pool, mean="beside", screen=lambda _: screen))


def _pool(members: Members) -> Pooled:
    kernel, settings, count, signs = members.kernel, members.settings, len(members), 0
    options = members.plan.options
    bounds = published.CIPS_BOUNDS[options["trend"]] if "truncated" in options else _UNBOUNDED
    if settings.inference == "bootstrap":
        scores = pools.Scores((), lambda columns: columns["statistic"].clip(*bounds)[None])
        draws = copies.null_of(members, scores).sums[0] / count
    else:
        if settings.given_reps is None:
            settings.reps = min(settings.reps, max(_FEWEST_PANELS, _USUAL_REGRESSIONS // count))
        if settings.inference == "simulated":
            spans = _spans(members, members.job)
        else:
            kernel = _core.Kernel("cadf", options | {"lags": 0})
            spans = ((0, _NULL_LENGTH),) * min(count, _NULL_SERIES)
        draws = _null(kernel, count, spans, bounds, settings, members.job)
        members.job.tally.reps += (True,)  # even for the limit law
        signs = dependence.check(members)[1]
    verdict = distributions.empirical(members["statistic"].clip(*bounds).mean(), draws, "left")
    return members.gave(verdict)._replace(signs=signs)


def _spans(members: Members, job: Job) -> Spans:
    """The null's series, which overlap as the members do."""
    enough = max(_NULL_LENGTH, 40 * members.kernel.reach)
    lengths, ends = dependence.stand_ins(members.as_store(), _NULL_SERIES, enough, job)
    # Stretches that no series covers are closed up.
    edges = np.union1d(ends - lengths, ends)
    covered = ((ends - lengths <= edges[:-1, None]) & (edges[:-1, None] < ends)).any(axis=1)
    starts = offsets_of(np.diff(edges) * covered)[np.searchsorted(edges, ends - lengths)]
    return tuple(zip(starts.tolist(), lengths.tolist(), strict=True))


def _null(
    kernel: _core.Kernel,
    count: int,
    spans: Spans,
    bounds: tuple[float, float],
    settings: Settings,
    job: Job,
) -> Floats:
    """The statistic in panels of `count` random walks."""
    series, reps = len(spans), settings.reps

    def draw(done: int, panels: int) -> Columns:
        seed = nulls.derived_seed(settings.seed, done)
        feed = _core.Pooled.walks_with_mean(spans, panels, seed)
        ratios = job.run(kernel, feed, weight=cost)["statistic"].reshape(panels, series)
        ratios = ratios.clip(*bounds)
        return {"mean": ratios.mean(axis=1), "variance": ratios.var(axis=1, ddof=1)}

    # A row costs the square of its terms.
    cost = sum(length for _, length in spans) / series * max(1, kernel.reach**2 // 4)
    job.stage("Simulating the null", reps * series * cost)
    key, together = (kernel.key, spans, bounds, settings.seed), _REGRESSIONS_AT_A_TIME // series
    drawn = nulls.simulate(key, draw, job, reps=reps, cost=series * cost, together=together)
    means, variances = (column[np.isfinite(drawn["mean"])] for column in drawn.values())
    if not len(means) and any(start for start, _ in spans):
        # In a long chain of series that barely overlap, a stand-in may meet no other.
        return _null(
            kernel, count, tuple((0, length) for _, length in spans), bounds, settings, job
        )
    if count == series:
        return np.asarray(means)
    # Given the mean's path the t ratios are independent, so their own noise falls as 1 / count.
    lost = variances.mean() * (1 / series - 1 / count) / means.var()
    return np.asarray(means.mean() + (means - means.mean()) * math.sqrt(max(0.0, 1 - lost)))
