"""Drawing from a null, and remembering the draws within a bound on memory."""

from collections.abc import Callable, Hashable
from hashlib import blake2b
from time import perf_counter

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import Job, Plan, Process, Settings
from unitroot._engine.columns import Columns, Floats, Ragged, join
from unitroot._inference import bubbles, disk

MOST_BYTES = 256 * 2**20
_MOST_ENTRIES = 4096
# Draws that took longer than so many seconds are worth a file.
_SLOW = 0.01

# Each operation on a dict is atomic. Without a lock, none can be left held in a forked child; the
# worst that a race does is to simulate a null twice.
_cache: dict[Hashable, tuple[Columns, int]] = {}


def simulate(
    key: Hashable,
    draw: Callable[[int, int], Columns],
    job: Job,
    *,
    reps: int,
    cost: float,
    together: int = checks.MOST_REPS,
) -> Columns:
    """`reps` replications, from memory, from disk or from calls of `draw(done, count)`.

    Each costs so many simulated values, and at most `together` are drawn in one call.
    """
    key = key, reps
    if (found := _cache.pop(key, None)) is not None:
        _cache[key] = found
        job.advance(reps * cost)
        return found[0]
    check_values(reps * cost)
    path, started = disk.place_of(key), perf_counter()
    if path and (drawn := disk.fetch(path)):
        job.advance(reps * cost)
    else:
        pieces = [draw(done, min(together, reps - done)) for done in range(0, reps, together)]
        drawn = pieces[0] if len(pieces) == 1 else join(pieces)
        if path and perf_counter() - started > _SLOW:
            disk.keep(path, drawn)
    for array in drawn.values():
        array.flags.writeable = False
    _cache[key] = drawn, sum(array.nbytes for array in drawn.values())
    kept = 0
    for age, (old, (_, size)) in enumerate(reversed(_cache.copy().items())):
        kept += size
        if kept > MOST_BYTES or age >= _MOST_ENTRIES:
            _cache.pop(old, None)
    return drawn


def derived_seed(*parts: object) -> int:
    """A seed whose draws are independent of those of any other parts."""
    return int.from_bytes(blake2b(repr(parts).encode(), digest_size=8).digest(), "little")


def feed_of(
    plan: Plan, process: Process, nobs: int, count: int, seed: int, *, null: bool = True
) -> _core.Feed:
    """`count` entries from a process, each with the series that the plan's regressors join."""
    regressors, rows = plan.fixed.shape
    if regressors and rows != nobs:
        raise ValueError(f"nobs is {nobs:,}, but exog has {rows:,} rows")
    members = (plan.of_null or plan.kernel).inputs - regressors
    return _core.Feed.draws(process._compile(), nobs, count, seed, null=null, members=members)


def check_length(plan: Plan, nobs: int) -> None:
    """Refuse a search of one series that would run for hours."""
    if plan.about.line:
        checks.within(nobs, checks.MOST_QUADRATIC_NOBS, "values in a series", "shorten it")
    if (cost := plan.kernel.cost(nobs)) > nobs:
        remedy = plan.about.remedy("shorten it")
        checks.within(cost, checks.MOST_STEPS_OF_A_SERIES, "steps for one series", remedy)


def check_size(plan: Plan, nobs: int, reps: int) -> None:
    """Refuse a simulation that would run for hours."""
    checks.whole("a simulated nobs", nobs, 0, checks.MOST_SIMULATED_NOBS)
    check_length(plan, nobs)
    check_values(reps * plan.kernel.cost(nobs), plan.about.remedy("lower reps"))


def check_values(count: float, remedy: str = "lower reps") -> None:
    checks.within(count, checks.MOST_SIMULATED_VALUES, "simulated values", remedy)


def untestable(codes: np.typing.NDArray[np.uint8], nobs: int, process: Process) -> ValueError:
    return ValueError(
        f"the null cannot be simulated: with these options, every series of {nobs:,} values "
        f"from {process} has the status {_core.STATUSES[codes.max()]}"
    )


def tail_of(kernel: _core.Kernel, name: str) -> str:
    return kernel.tail if name == "statistic" else str(kernel.fields[name][2])


def ranked(statistics: Floats, tail: str) -> Floats:
    """Sort draws in place along their last axis, with the failed ones last."""
    if tail == "both":
        np.abs(statistics, out=statistics)
    statistics.sort()
    return statistics


def all_ranked(drawn: Columns, kernel: _core.Kernel, tested: int) -> Columns:
    return {name: ranked(own, tail_of(kernel, name))[..., :tested] for name, own in drawn.items()}


def _by_place(draws: Floats | Ragged, tested: int) -> Floats:
    if not isinstance(draws, Ragged):
        return draws
    return np.ascontiguousarray(draws.values.reshape(tested, len(draws.values) // tested).T)


def of_test(
    plan: Plan,
    nobs: int,
    settings: Settings,
    job: Job,
    option: int | None = None,
    only: range | None = None,
) -> Columns:
    """Each statistic's sorted draws at one length and, if the test has one, its path's "line".

    A list of statistics has a row of draws for each place, and must be as long in every draw.
    With `only`, they are those replications in the order drawn.
    """
    kernel, process = plan.of_null or plan.kernel, plan.null(option).process
    judged, line = plan.about.judged, plan.about.line

    def draw(_: int, reps: int) -> Columns:
        if line:
            checks.within(reps * nobs, checks.MOST_PATH_VALUES, "values of paths", "lower reps")
        feed = feed_of(plan, process, nobs, settings.reps, settings.seed)
        if only:
            feed = feed.runs(np.array([only.start]), reps)
        columns = job.run(kernel, plan.completed(feed, option), judged + line, weight=nobs)
        tested = reps - int(np.count_nonzero(columns["status"]))
        if not tested:
            raise untestable(columns["status"], nobs, process)
        drawn = {name: _by_place(columns[name], tested) for name in ("statistic", *judged)}
        drawn = drawn if only else all_ranked(drawn, kernel, tested)
        return drawn | ({"line": bubbles.line_of(columns[line[0]])} if line else {})

    check_size(plan, nobs, settings.reps)
    if plan.periods is not None and option:
        figures = settings.reps * option // 2
        checks.within(figures, checks.MOST_PATH_VALUES, "statistics by frequency", "lower reps")
    fixed = blake2b(plan.fixed.tobytes()).digest()
    key = kernel.key, judged, line, fixed, process, nobs, option, settings.seed
    return simulate((key, only), draw, job, reps=len(only) if only else settings.reps, cost=nobs)
