"""P-values from the null, simulated with the user's own options at each series' own length."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeVar

import numpy as np

from unitroot import _core
from unitroot._engine import Job, Plan, Settings
from unitroot._engine.columns import Columns, Floats, Ints, Ragged, rows_of
from unitroot._inference import nulls, stopping
from unitroot._inference.places import Place, make_room, places

Brackets = tuple[Ints, Ints, Floats]
_Null = TypeVar("_Null")

_LONGEST_EXACT = 128
_ROUND_LENGTHS = np.outer(
    10 ** np.arange(9, dtype=np.int64), [100, 125, 150, 175, 200, 250, 300, 350, 400, 500, 600, 750]
).ravel()


def longest_needed(plan: Plan, option: int | None = None) -> float:
    """The length beyond which the null stops moving. That of a test with a line never does."""
    longest = max(plan.about.settled, 100 * plan.reach(option or 0), plan.null(option).longest)
    return np.inf if plan.about.line else longest


def bracket(lengths: Ints, plan: Plan, option: int | None = None) -> Brackets:
    """The two simulated lengths that stand for each length, and the longer one's weight.

    Quantiles are close to linear in 1 / length. Fixed lags or horizons make a series short for its
    test, so they push both the exact range and the longest simulation outward.
    """
    exact = max(_LONGEST_EXACT, 8 * plan.reach(option or 0), int(plan.null(option).exact))
    grid = np.append(exact, _ROUND_LENGTHS[exact < _ROUND_LENGTHS])
    grid = grid[: np.searchsorted(grid, longest_needed(plan, option)) + 1]
    capped = np.clip(lengths, exact, grid[-1])
    shorter = grid[np.searchsorted(grid, capped, side="right") - 1]
    longer = grid[np.searchsorted(grid, capped)]
    weight = (capped - shorter) * longer / (capped * np.maximum(longer - shorter, 1.0))
    if plan.about.line:  # which no mixture of two lengths has
        shorter = longer = np.where(weight < 0.5, shorter, longer)
        weight = np.zeros_like(weight)
    own = lengths <= exact
    return np.where(own, lengths, shorter), np.where(own, lengths, longer), weight


def by_bracket(
    brackets: Brackets, null_at: Callable[[int], _Null]
) -> Iterator[tuple[Ints, _Null, _Null]]:
    """The entries that share their two lengths, with the nulls at those. Only two are held."""
    shorter, longer, _ = brackets
    order, held = np.lexsort((longer, shorter)), dict[int, _Null]()
    changes = (np.diff(shorter[order]) != 0) | (np.diff(longer[order]) != 0)
    for group in np.split(order, np.flatnonzero(changes) + 1) if len(order) else ():
        ends = int(shorter[group[0]]), int(longer[group[0]])
        held = {end: held[end] if end in held else null_at(end) for end in dict.fromkeys(ends)}
        yield group, held[ends[0]], held[ends[1]]


def infer(plan: Plan, columns: Columns, settings: Settings, job: Job) -> None:
    """Add the p-values and critical values to `columns`."""
    for name in ("statistic", *plan.about.judged):
        make_room(columns, name)
    if plan.about.line and "path" in columns:
        columns["path"].arrays["critical"] = np.full(len(columns["path"].values), np.nan)
    tested, options = np.flatnonzero(columns["status"] == 0), columns.get("option")
    if options is None:
        return _infer_at(None, tested, plan, columns, settings, job)
    for option in np.unique(options[tested]).tolist():
        _infer_at(option, tested[options[tested] == option], plan, columns, settings, job)


def _infer_at(
    option: int | None, tested: Ints, plan: Plan, columns: Columns, settings: Settings, job: Job
) -> None:
    shorter, longer, weights = brackets = bracket(columns["length"][tested], plan, option)
    needed = np.union1d(shorter, longer)
    nulls.check_size(plan, int(needed.max(initial=0)), settings.reps)
    job.stage("Simulating the null", float(needed.sum()) * settings.reps, stopping.hint(settings))
    null_at = partial(nulls.of_test, plan, settings=settings, job=job, option=option)
    stopped = []
    if settings.auto:
        going, nearer = np.zeros(len(tested), bool), np.where(weights < 0.5, shorter, longer)
        for nobs in np.unique(nearer).tolist():
            own = nearer == nobs
            draws = stopping.growing(partial(null_at, nobs), settings.reps)
            going[own], found = _stop_early(tested[own], draws, plan, columns)
            stopped += found
        tested, weights = tested[going], weights[going]
        brackets = shorter[going], longer[going], weights
        null_at = partial(_from_rounds, null_at, plan, settings.reps)
    for group, low, high in by_bracket(brackets, null_at):
        entries = tested[group]
        for name in ("statistic", *plan.about.judged):
            tail = nulls.tail_of(plan.kernel, name)
            lows, highs = np.atleast_2d(low[name], high[name])
            for place in places(columns, name, entries):
                ends, shares = (lows[place.number], highs[place.number]), weights[group][place.held]
                place.fill(*_core.empirical(place.statistics, *ends, shares, tail))
        if "line" in low and "path" in columns:
            _stretch_line(low["line"], columns["path"], entries)
    for place, pvalues in stopped:
        place.stop(pvalues)


def _stop_early(
    entries: Ints, rounds: Iterator[Columns], plan: Plan, columns: Columns
) -> tuple[Any, list[tuple[Place, Floats]]]:
    """Which entries have a statistic that never stops, and the p-values of those that do."""
    for drawn in rounds:
        going, found = np.zeros(len(entries), bool), []
        for name, draws in drawn.items():
            for place in places(columns, name, entries):
                own, tail = np.atleast_2d(draws)[place.number], nulls.tail_of(plan.kernel, name)
                pvalues, further = stopping.judge(place.statistics, own, tail)
                going[place.held] |= further
                found.append((place, pvalues))
        if not going.any():
            break
    return going, found


def _from_rounds(null_at: Callable[..., Columns], plan: Plan, reps: int, nobs: int) -> Columns:
    """The usual null, without drawing again the rounds that were made."""
    *_, drawn = stopping.growing(partial(null_at, nobs), reps)
    tested = np.count_nonzero(~np.isnan(drawn["statistic"]))
    return nulls.all_ranked(drawn, plan.kernel, int(tested))


def _stretch_line(line: Floats, path: Ragged, entries: Ints) -> None:
    """Lay a nearby length's critical line over these entries' paths."""
    rows, offsets = rows_of(path.offsets, entries)
    owners, steps = Ragged(offsets, {}).places()
    shares = steps / np.maximum(np.diff(offsets)[owners] - 1, 1)
    path.arrays["critical"][rows] = np.interp(shares, np.linspace(0, 1, len(line)), line)
