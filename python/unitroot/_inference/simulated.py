"""P-values from the null, simulated with the user's own options at each series' own length."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Columns, Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference import cache

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

CRITICAL = ("critical_1", "critical_5", "critical_10")

_LONGEST_EXACT = 128
_STANDS_FOR_LONGER = 4000
_ROUND_LENGTHS = np.outer(
    10 ** np.arange(9), [100, 125, 150, 175, 200, 250, 300, 350, 400, 500, 600, 750]
).ravel()


def by_level(values: Iterable[Any]) -> dict[str, Any]:
    """Three critical values, as users get them."""
    return dict(zip(("1%", "5%", "10%"), values, strict=True))


def bracket(lengths: Ints, kernel: _core.Kernel) -> tuple[Ints, Ints, Floats]:
    """The two simulated lengths that stand for each length, and the longer one's weight.

    Quantiles are close to linear in 1 / length. Fixed lags or horizons make a series short for its
    test, so they push both the exact range and the longest simulation outward.
    """
    exact = max(_LONGEST_EXACT, 8 * kernel.reach)
    grid = np.append(exact, _ROUND_LENGTHS[exact < _ROUND_LENGTHS])
    if not kernel.quadratic:  # a bubble test's null keeps moving as the series grows
        grid = grid[: np.searchsorted(grid, max(_STANDS_FOR_LONGER, 100 * kernel.reach)) + 1]
    capped = np.clip(lengths, exact, grid[-1])
    shorter = grid[np.searchsorted(grid, capped, side="right") - 1]
    longer = grid[np.searchsorted(grid, capped)]
    weight = (capped - shorter) * longer / (capped * np.maximum(longer - shorter, 1.0))
    if kernel.quadratic:  # whose few replications are noisier than the grid is coarse
        shorter = longer = np.where(weight < 0.5, shorter, longer)
        weight = np.zeros_like(weight)
    own = lengths <= exact
    return np.where(own, lengths, shorter), np.where(own, lengths, longer), weight


def check_size(kernel: _core.Kernel, nobs: int, reps: int) -> None:
    """Refuse a simulation that would run for hours."""
    checks.whole("a simulated nobs", nobs, 0, checks.MOST_SIMULATED_NOBS)
    values = reps * nobs
    if kernel.quadratic:
        checks.within(nobs, checks.MOST_QUADRATIC_NOBS, "values in a series", "shorten it")
        values = values * nobs // 10
    checks.within(values, checks.MOST_SIMULATED_VALUES, "simulated values", "lower reps")


def ranked(statistics: Floats, kernel: _core.Kernel) -> Floats:
    """Sort draws in place along their last axis, with the failed ones last."""
    if kernel.tail == "both":
        np.abs(statistics, out=statistics)
    statistics.sort()
    return statistics


def path_line(columns: Columns) -> Floats:
    """The 5% critical value, date by date, from draws whose paths are equally long."""
    values, width = columns["path_values"], np.diff(columns["path_offsets"]).max()
    paths = np.sort(values.reshape(-1, max(width, 1)), axis=0)
    if not len(paths):
        return np.empty(0)
    counts = np.count_nonzero(~np.isnan(paths), axis=0)
    # As for the statistic: above this draw, and only there, the p-value is below 5%.
    ranks = counts - counts // 20
    line = paths[np.minimum(ranks, len(paths) - 1), np.arange(width)]
    return np.where(ranks < counts, line, np.finfo(np.float64).max)


def null_draws(plan: Plan, nobs: int, settings: Settings, job: Job) -> cache.Arrays:
    """The null's sorted statistics at one length and, for a bubble test, its paths' 5% line."""
    kernel, reps = plan.kernel, settings.reps
    key = (kernel.key, plan.process, nobs, reps, settings.seed)
    found = cache.recall(key)
    if found is not None:
        job.advance(reps * nobs)
        return found
    check_size(kernel, nobs, reps)
    if kernel.quadratic:
        checks.within(reps * nobs, checks.MOST_PATH_VALUES, "values of paths", "lower reps")
    feed = _core.Feed.draws(
        plan.process._compile(),
        nobs,
        reps,
        settings.seed,
        null=True,
        cointegrating=plan.cointegrating,
    )
    columns, flagged, _ = job.run(kernel, feed, fields=False, path=kernel.quadratic, weight=nobs)
    if flagged == reps:
        status = _core.STATUSES[columns["status"][0]]
        raise ValueError(
            f"the null cannot be simulated: with these options, every series of {nobs:,} values "
            f"from {plan.process} has the status {status}"
        )
    line = path_line(columns) if kernel.quadratic else np.empty(0)
    found = ranked(columns["statistic"], kernel)[: reps - flagged], line
    cache.remember(key, found, len(key[0]))
    return found


def infer(plan: Plan, columns: Columns, lengths: Ints, settings: Settings, job: Job) -> None:
    """Add the p-values and critical values to `columns`."""
    count = len(lengths)
    pvalues, critical = np.full(count, np.nan), np.full((3, count), np.nan)
    tested = np.flatnonzero(columns["status"] == 0)
    shorter, longer, weights = bracket(lengths[tested], plan.kernel)
    needed = np.union1d(shorter, longer)
    check_size(plan.kernel, int(needed.max(initial=0)), settings.reps)
    job.stage("Simulating the null", float(needed.sum()) * settings.reps)
    has_line = plan.kernel.quadratic and "path_values" in columns
    if has_line:
        columns["path_critical"] = np.full(len(columns["path_values"]), np.nan)

    # By rising length, so that only two nulls are needed at a time.
    order = np.argsort(shorter + longer, kind="stable")
    nulls: dict[int, cache.Arrays] = {}
    for group in np.split(order, np.flatnonzero(np.diff((shorter + longer)[order])) + 1):
        if not len(group):
            continue
        low, high, entries = int(shorter[group[0]]), int(longer[group[0]]), tested[group]
        nulls = {
            nobs: nulls.get(nobs) or null_draws(plan, nobs, settings, job)
            for nobs in sorted({low, high})
        }
        pvalues[entries], critical[:, entries] = _core.empirical(
            columns["statistic"][entries],
            nulls[low][0],
            nulls[high][0],
            weights[group],
            plan.kernel.tail,
        )
        if has_line:
            _stretch_line(nulls[low][1], columns, entries)
    columns["pvalue"] = pvalues
    columns.update(zip(CRITICAL, critical, strict=True))


def path_places(offsets: Ints, entries: Ints) -> tuple[Ints, Ints]:
    """For every value on the paths of `entries`, its entry and its place on that path."""
    widths = offsets[entries + 1] - offsets[entries]
    places = np.arange(widths.sum()) - np.repeat(np.cumsum(widths) - widths, widths)
    return np.repeat(entries, widths), places


def _stretch_line(line: Floats, columns: Columns, entries: Ints) -> None:
    """Lay a nearby length's critical line over these entries' paths."""
    offsets = columns["path_offsets"]
    owners, places = path_places(offsets, entries)
    shares = places / np.maximum(offsets[owners + 1] - offsets[owners] - 1, 1)
    columns["path_critical"][offsets[owners] + places] = np.interp(
        shares, np.linspace(0, 1, len(line)), line
    )
