"""Pesaran's CD test, and the check that it gives the tests that assume independent series."""

import math
from typing import Any, Literal

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Columns, Job
from unitroot._engine.plan import NO_BOOTSTRAP, About, Lags, Plan, Settings, Trend
from unitroot._inference import cache, distributions
from unitroot._inference.simulated import Floats, Ints
from unitroot._panel import Panel
from unitroot._pooled.members import Members, settings_of
from unitroot._pooled.pools import derived_seed
from unitroot._pooled.result import PooledResult

_CD = About(
    "cross_dependence",
    "Pesaran's CD test",
    "The series' shocks are uncorrelated with each other.",
    "The series' shocks are correlated on average.",
    ("independent", "cross-dependent"),
    NO_BOOTSTRAP,
    reps=10_000,
)

_VALUES_AT_A_TIME = 2**21
# The null hardly moves beyond this many series, or this length.
_NULL_SERIES, _NULL_LENGTH = 24, 200
# The check takes so few series that even all their pairs have no more than these values.
_CHECKED_VALUES, _FEWEST_CHECKED = 3 * 10**7, 4
_CHECK_LEVEL = 0.01


def cross_dependence(
    data: Any,
    trend: Trend = "c",
    *,
    lags: Lags = "aic",
    max_lags: int | None = None,
    axis: int = 0,
    inference: Literal["asymptotic", "simulated"] = "simulated",
    reps: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> PooledResult:
    """Pesaran's two-sided CD test that the series are independent of each other.

    It adds up the correlations of the residuals of the series' ADF regressions, each pair on its
    common dates. The result also has their `mean_correlation`. Arguments are as in `ips`, but
    `reps` is 10,000 by default.

    >>> result = ur.pooled.cross_dependence(ur.datasets.nelson_plosser(), "ct", lags=1)
    >>> result.reject(), round(result.mean_correlation, 2)
    (True, 0.33)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    plan = Plan(_CD, _core.Pooled.residuals(trend, lags, max_lags), options)
    settings = settings_of(_CD, inference, reps, seed, threads, progress)
    with settings.job() as job:
        members = Members.measure(plan, data, axis, job).settle()
        if not members.matched:
            remedy = "give them dates, or pad them with NaN to one length"
            members.refuse("series with dates or of one length", members.unequal, remedy)
        panel, lengths = members.as_panel(), members.lengths
        checks.within(lengths.sum(), checks.MOST_PATH_VALUES, "residuals", "test fewer series")
        statistic, correlation = _correlate(plan.kernel, panel, lengths, job)
        if math.isnan(statistic):
            raise ValueError("no two series have residuals that vary on the same dates")
        verdict = distributions.normal(statistic, "both")
        if inference == "simulated":
            draws = _null(plan, *_stand_ins(plan.kernel, panel, job), settings, job)
            # In a long chain of series that barely overlap, the stand-ins may never meet.
            if np.isfinite(draws).any():
                verdict = distributions.empirical(statistic, draws, "both")
            else:
                settings.inference = "asymptotic"
    return PooledResult._of(members, settings, verdict, mean_correlation=correlation)


def checked_result(
    members: Members, settings: Settings, verdict: distributions.Verdict, job: Job, **figures: float
) -> PooledResult:
    """The result of a test that assumes independence, with a caveat if the data deny it."""
    statistic, caveats = math.nan, []
    if members.matched:
        options, lengths = members.plan.options, members.lengths
        # Hadri's lags are a bandwidth, and no order of a regression.
        lags = (options["lags"], options["max_lags"]) if "max_lags" in options else ("aic", None)
        kernel = _core.Pooled.residuals(options["trend"], *lags)
        most = max(_FEWEST_CHECKED, math.isqrt(_CHECKED_VALUES // int(lengths.max())))
        chosen = _evenly(len(lengths), most)
        panel = members.panel._take(members.positions[chosen])
        statistic, correlation = _correlate(kernel, panel, lengths[chosen], job)
        if (
            not math.isnan(statistic)
            and distributions.normal(statistic, "both").pvalue < _CHECK_LEVEL
        ):
            among = f" among {len(chosen):,} of them" * (len(chosen) < len(lengths))
            caveats.append(
                f"Warning: the series are cross-dependent (CD = {statistic:.2f}, mean correlation "
                f"{correlation:.2f}{among}). This test assumes that they are not, so its p-value "
                "is unreliable; the CIPS test allows a common factor."
            )
    return PooledResult._of(members, settings, verdict, tuple(caveats), **figures, cd=statistic)


def _evenly(count: int, most: int) -> Ints:
    """Up to `most` positions, spread over `count`."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


class _Paths:
    """The paths of several runs, end to end."""

    def __init__(self, room: int) -> None:
        self._values, self._offsets = np.empty(room), [np.zeros(1, dtype=np.int64)]

    def add(self, columns: Columns) -> None:
        start, values = self._offsets[-1][-1], columns["path_values"]
        self._values[start : start + len(values)] = values
        self._offsets.append(columns["path_offsets"][1:] + start)

    def arrays(self) -> tuple[Floats, Ints]:
        return self._values, np.concatenate(self._offsets)


def _correlate(kernel: _core.Kernel, panel: Panel, lengths: Ints, job: Job) -> tuple[float, float]:
    """CD and the mean correlation. A run at a time, so that the residuals are held only once."""
    job.stage("Correlating", len(lengths))
    ends = np.cumsum(lengths)
    paths, start = _Paths(int(ends[-1])), 0
    for stop in [*(np.flatnonzero(np.diff(ends // _VALUES_AT_A_TIME)) + 1), len(lengths)]:
        feed = _core.Feed.series(panel._slice(start, stop)._source)
        paths.add(job.run(kernel, feed, fields=False, path=True)[0])
        start = stop
    return _core.Pooled.correlations(panel._source, *paths.arrays(), job.threads)


def _stand_ins(kernel: _core.Kernel, panel: Panel, job: Job) -> tuple[Ints, Ints]:
    """The lengths and last periods of a few series that overlap as the panel's do."""
    lengths, _, first, last, _ = panel._source.survey(job.threads)
    period = np.median((last.astype(float) - first) / (lengths - 1))
    chosen = np.lexsort((last, lengths))[_evenly(len(lengths), _NULL_SERIES)]
    lengths, last = lengths[chosen], last[chosen].astype(float)
    enough = max(_NULL_LENGTH, 8 * kernel.reach)
    shrink = max(1.0, float(np.median(lengths)) / enough)
    lengths = np.clip(np.rint(lengths / shrink), np.minimum(lengths, enough), 4 * enough)
    ends = np.maximum(np.rint((last - last.max()) / (max(period, 1.0) * shrink)), -(2.0**62))
    return lengths.astype(np.int64), ends.astype(np.int64)


def _null(plan: Plan, lengths: Ints, ends: Ints, settings: Settings, job: Job) -> Floats:
    """The CD of panels of independent random walks."""
    reps, values = settings.reps, int(lengths.sum())
    key = ("cd", plan.kernel.key, lengths.tobytes(), ends.tobytes(), reps, settings.seed)
    found = cache.recall(key)
    if found is not None:
        return found[0]
    checks.within(reps * values, checks.MOST_SIMULATED_VALUES, "simulated values", "lower reps")
    job.stage("Simulating the null", reps * values)
    dates = [range(end - length, end) for length, end in zip(lengths, ends, strict=True)]
    draws, step, walk = np.empty(reps), max(1, _VALUES_AT_A_TIME // values), plan.process._compile()
    for done in range(0, reps, step):
        panels = min(step, reps - done)
        paths = _Paths(panels * values)
        for member, length in enumerate(lengths.tolist()):
            seed = derived_seed(settings.seed, member, done)
            feed = _core.Feed.draws(walk, length, panels, seed, null=True)
            paths.add(job.run(plan.kernel, feed, fields=False, path=True, weight=length)[0])
        draws[done : done + panels] = _core.Pooled.null_dependence(
            dates, panels, *paths.arrays(), job.threads
        )
    cache.remember(key, (draws,))
    return draws
