"""Pesaran's CD test, and the check that it gives the tests that assume independent series."""

import math
from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._cautions.signs import Sign
from unitroot._driver import test
from unitroot._driver.members import Members, Pooled, PoolingError
from unitroot._engine import Columns, Floats, Hypotheses, Ints, Job, Plan, Settings
from unitroot._engine.options import Common, Lags, Trend
from unitroot._inference import distributions, nulls
from unitroot._panel import Store
from unitroot._pooled import declaring
from unitroot._pooled.result import PooledResult


class DependenceResult(PooledResult):
    mean_correlation: float
    """The mean correlation of two series' residuals."""


class Checked(PooledResult):
    """The result of a test that assumes independent series."""

    cd: float
    """Pesaran's statistic for the cross-dependence that only the bootstrap allows."""


_INDEPENDENT = Hypotheses(
    "The series' shocks are uncorrelated with each other.",
    "The series' shocks are correlated on average.",
    ("independent", "cross-dependent"),
)
_OF_VALUES = _INDEPENDENT._replace(
    null="The series are uncorrelated with each other.",
    alternative="The series are correlated on average.",
)


def _remarks(result: PooledResult) -> list[str]:
    if "of" in result._description.options:
        return [
            "The correlations are those of the values themselves. Independent series that trend or "
            "wander have large ones too: simulated p-values allow for wandering, but not trends."
        ]
    return [
        "The correlations are those of the residuals of the series' ADF regressions. Tables that "
        "correlate the values themselves have a larger CD if the series trend or wander."
    ]


ABOUT = declaring.about(
    "cross_dependence",
    "Pesaran's CD test",
    _INDEPENDENT,
    DependenceResult,
    inferences=declaring.NO_BOOTSTRAP,
    reps=10_000,
    cautions={},
    remarks=_remarks,
)

_VALUES_AT_A_TIME = 2**21
# The null hardly moves beyond this many series, or this length.
_NULL_SERIES, _NULL_LENGTH = 24, 200
# The check takes so few series that even all their pairs have no more than these values.
_CHECKED_VALUES, _FEWEST_CHECKED = 3 * 10**7, 4
_CLEAR_DEPENDENCE = 2.576  # the 1% value


@test(ABOUT)
def cross_dependence(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    of: Literal["shocks", "values"] = "shocks",
    **common: Unpack[Common],
) -> Plan:
    """Pesaran's two-sided CD test that the series are independent of each other.

    It adds up the correlations of the residuals of the series' ADF regressions, each pair on its
    common dates. The result also has their `mean_correlation`. Arguments are as in `ips`, but
    `reps` is 10,000 by default.

    Args:
        of: "values" correlates the series as they are, as Stata's xtcd does. It has no trend and no
            lags, and its simulated null is that of independent random walks.

    >>> result = ur.pooled.cross_dependence(ur.datasets.nelson_plosser(), "ct", lags=1)
    >>> result.reject(), round(result.mean_correlation, 2)
    (True, 0.33)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    shocks = declaring.plan(ABOUT, "residuals", options, _pool)
    if checks.choice("of", of, ("shocks", "values")) == "shocks":
        return shocks
    if (trend, lags, max_lags) != ("c", "aic", None):
        raise ValueError('trend, lags and max_lags are only for of="shocks"')
    return declaring.plan(replace(ABOUT, hypotheses=_OF_VALUES), "centred", {"of": of}, _pool)


def _pool(members: Members) -> Pooled:
    members.require_dates()
    plan, settings, job = members.plan, members.settings, members.job
    panel, lengths = members.as_store(), members.lengths
    checks.within(lengths.sum(), checks.MOST_PATH_VALUES, "residuals", "test fewer series")
    statistic, correlation = _correlate(plan.kernel, panel, lengths, job)
    if math.isnan(statistic):
        raise PoolingError("no two series have residuals that vary on the same dates")
    verdict = distributions.normal(statistic, "both")
    if settings.inference == "simulated":
        enough = max(_NULL_LENGTH, 8 * plan.kernel.reach)
        shrunk, ends = stand_ins(panel, _NULL_SERIES, enough, job)
        draws = _null(plan, shrunk, ends, settings, job)
        if "of" in plan.options:  # the correlations of walks do not shrink as they grow
            draws = draws * math.sqrt(np.median(lengths) / np.median(shrunk))
        # In a long chain of series that barely overlap, the stand-ins may never meet.
        if np.isfinite(draws).any():
            verdict = distributions.empirical(statistic, draws, "both")
        else:
            settings.inference = "asymptotic"
    return members.gave(verdict, mean_correlation=correlation)


def checked(members: Members, verdict: distributions.Verdict, **figures: float) -> Pooled:
    """The end of a test that assumes independence, with a check of that."""
    if members.pool.mean is None:
        statistic, signs = check(members)
        return members.gave(verdict, **figures, cd=statistic)._replace(signs=signs)
    # Series less their mean sum to zero, so their CD rejects whatever the data were.
    caveat = (
        "Demeaning removes only the shocks that hit all series alike, and what is left cannot be "
        "checked for dependence."
    )
    assumed = members.settings.inference != "bootstrap"
    return members.gave(verdict, *[caveat] * assumed, **figures, cd=math.nan)


def check(members: Members) -> tuple[float, int]:
    """The CD of some of the members, or of their first series, and its sign if it rejects."""
    if not members.matched:
        return math.nan, 0
    options, lengths = members.plan.options, members.lengths
    # Hadri's lags are a bandwidth, and no order of a regression.
    search = {} if "max_lags" in options else {"lags": "aic", "max_lags": None}
    kernel = _core.Kernel("residuals", {"trend": "c"} | options | search)
    most = max(_FEWEST_CHECKED, math.isqrt(_CHECKED_VALUES // int(lengths.max())))
    chosen = _evenly(len(lengths), most)
    places, groups = members.positions[chosen], members.entries.members
    panel = members.entries.panel.take(places if groups is None else groups[places, 0].astype(int))
    lengths = lengths[chosen] if groups is None else panel.source.survey(members.job.threads)[0]
    statistic, _ = _correlate(kernel, panel, lengths, members.job)
    return statistic, sign_of(statistic)


def sign_of(statistic: float) -> int:
    return Sign.DEPENDENCE * bool(abs(statistic) > _CLEAR_DEPENDENCE)


def _evenly(count: int, most: int) -> Ints:
    """Up to `most` positions, spread over `count`."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


class _Residuals:
    """The residuals of several runs, end to end."""

    def __init__(self, room: int) -> None:
        self._values, self._offsets = np.empty(room), [np.zeros(1, dtype=np.int64)]

    def add(self, kernel: _core.Kernel, feed: _core.Feed, job: Job, weight: float = 1) -> None:
        start = self._offsets[-1][-1]
        own = job.run(kernel, feed, ["residuals"], weight)["residuals"]
        self._values[start : start + len(own.values)] = own.values
        self._offsets.append(own.offsets[1:] + start)

    def arrays(self) -> tuple[Floats, Ints]:
        return self._values, np.concatenate(self._offsets)


def _correlate(kernel: _core.Kernel, panel: Store, lengths: Ints, job: Job) -> tuple[float, float]:
    """CD and the mean correlation. A run at a time, so that the residuals are held only once."""
    job.stage("Correlating", len(lengths))
    ends = np.cumsum(lengths)
    paths, start = _Residuals(int(ends[-1])), 0
    for stop in [*(np.flatnonzero(np.diff(ends // _VALUES_AT_A_TIME)) + 1), len(lengths)]:
        paths.add(kernel, _core.Feed.series(panel.slice(start, stop).source), job)
        start = stop
    return _core.Pooled.correlations(panel.source, *paths.arrays(), job.threads)


def stand_ins(panel: Store, most: int, enough: int, job: Job) -> tuple[Ints, Ints]:
    """The lengths and last periods of at most so many series that overlap as the panel's do.

    They are shrunk until their median length is no more than `enough`.
    """
    lengths, _, first, last, _ = panel.source.survey(job.threads)
    period = np.median((last.astype(float) - first) / (lengths - 1))
    chosen = np.lexsort((last, lengths))[_evenly(len(lengths), most)]
    lengths, last = lengths[chosen], last[chosen].astype(float)
    shrink = max(1.0, float(np.median(lengths)) / enough)
    lengths = np.clip(np.rint(lengths / shrink), np.minimum(lengths, enough), 4 * enough)
    ends = np.maximum(np.rint((last - last.max()) / (max(period, 1.0) * shrink)), -(2.0**62))
    return lengths.astype(np.int64), ends.astype(np.int64)


def _null(plan: Plan, lengths: Ints, ends: Ints, settings: Settings, job: Job) -> Floats:
    """The CD of panels of independent random walks."""
    reps, values = settings.reps, int(lengths.sum())
    dates = [range(end - length, end) for length, end in zip(lengths, ends, strict=True)]

    def draw(done: int, panels: int) -> Columns:
        paths = _Residuals(panels * values)
        for member, length in enumerate(lengths.tolist()):
            seed = nulls.derived_seed(settings.seed, member, done)
            feed = nulls.feed_of(plan, plan.process, length, panels, seed)
            paths.add(plan.kernel, feed, job, length)
        return {"cd": _core.Pooled.null_dependence(dates, panels, *paths.arrays(), job.threads)}

    job.stage("Simulating the null", reps * values)
    key = plan.kernel.key, lengths.tobytes(), ends.tobytes(), settings.seed
    together = max(1, _VALUES_AT_A_TIME // values)
    drawn = nulls.simulate(key, draw, job, reps=reps, cost=values, together=together)
    return np.asarray(drawn["cd"])
