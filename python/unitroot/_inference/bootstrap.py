"""P-values from each series' own wild bootstrap."""

from collections.abc import Callable, Iterator

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import Columns, Floats, Job, Plan, Settings
from unitroot._inference import bubbles, nulls, stopping
from unitroot._inference.distributions import inferred
from unitroot._inference.places import Place

_DRAWS_AT_A_TIME = 2**19


def check_systems(plan: Plan, columns: Columns, reps: int) -> None:
    """Refuse copies of systems that would take hours in all."""
    total = reps * plan.total_cost(columns["length"])
    nulls.check_values(total, "lower reps, or take fewer systems at a time")


def in_turn(count: int, reps: int, job: Job, figures: int = 1, hint: str = "") -> Iterator[slice]:
    """As many entries at a time as there is room for the copies of, with so many figures each."""
    together = max(1, _DRAWS_AT_A_TIME // (reps * figures))
    job.stage("Bootstrapping", count * reps, hint)
    return (slice(start, min(count, start + together)) for start in range(0, count, together))


def infer(
    plan: Plan,
    columns: Columns,
    feed: _core.Feed,
    settings: Settings,
    job: Job,
    copies: Callable[[int, int], _core.Feed] | None = None,
) -> None:
    """Add the p-values and critical values to `columns`.

    `copies` makes those of the entries from one place to another, if they are not the usual ones.
    """
    kernel, judged, reps, count = plan.kernel, plan.about.judged, settings.reps, len(feed)
    longest = int(columns["length"].max(initial=0))
    nulls.check_size(plan, longest, reps)
    if plan.sized is not None:
        check_systems(plan, columns, reps)
    path = columns.get("path") if plan.about.line else None
    if path is not None:
        checks.within(reps * longest, checks.MOST_PATH_VALUES, "values of paths", "lower reps")
        path.arrays["critical"] = np.full(len(path.values), np.nan)
    found = {name: np.empty((4, count)) for name in ("statistic", *judged)}
    keep = judged + plan.joined + plan.about.line * (path is not None)
    least_order, by_aic = plan.sieve
    criterion = "aic" if by_aic else "bic"
    if plan.joined:
        least_order, criterion = columns["lags"], "given"

    def usual(start: int, stop: int) -> _core.Feed:
        return _core.Feed.resampled(
            feed, start, stop, reps, settings.seed, least_order, criterion, plan.drift
        )

    figures, stopped = 1 if path is None else _DRAWS_AT_A_TIME, Columns()
    for own in in_turn(count, reps, job, figures, stopping.hint(settings)):
        made = (copies or usual)(own.start, own.stop)
        if settings.auto:
            drawn, stopped = _stop_early(kernel, {k: columns[k][own] for k in found}, made, job)
        else:
            drawn = job.run(kernel, made, keep)
            if plan.joined:
                _join(plan.joined, columns, own, drawn)
        for name, rows in found.items():
            tail = nulls.tail_of(kernel, name)
            rows[0, own], rows[1:, own] = _core.empirical_rows(
                columns[name][own], nulls.ranked(drawn[name].reshape(-1, reps), tail), tail
            )
        for name, pvalues in stopped.items():
            Place(0, None, pvalues, np.r_[own], list(found[name])).stop(pvalues)
        if path is not None and columns["status"][own.start] == 0 and not drawn["status"].all():
            path.arrays["critical"][path.span(own.start)] = bubbles.line_of(
                drawn[plan.about.line[0]]
            )
    for name, rows in found.items():
        rows[:, columns["status"] != 0] = np.nan
        columns.update(zip(inferred(name), rows, strict=True))


def _stop_early(
    kernel: _core.Kernel, statistics: Columns, copies: _core.Feed, job: Job
) -> tuple[Columns, Columns]:
    """Each entry's draws, with NaN for those not made, and the p-values of those that stopped."""
    count = len(statistics["statistic"])
    going, reps = np.flatnonzero(~np.isnan(statistics["statistic"])), len(copies) // count
    drawn = {name: np.full((count, reps), np.nan) for name in statistics}
    stopped, spared = {name: np.full(count, np.nan) for name in statistics}, len(copies)
    for replications in stopping.rounds(reps):
        start, stop, further = replications.start, replications.stop, np.zeros(len(going), bool)
        wanted = copies.runs(going * reps + start, len(replications))
        new, spared = job.run(kernel, wanted, [*statistics][1:]), spared - len(wanted)
        for name, draws in drawn.items():
            draws[going, start:stop] = new[name].reshape(-1, len(replications))
            own = statistics[name][going], draws[going, :stop], nulls.tail_of(kernel, name)
            stopped[name][going], unsettled = stopping.judge(*own)
            further |= unsettled
        if not len(going := going[further]):
            break
    job.advance(spared)
    return drawn, stopped


def scales_of(draws: Floats) -> Floats:
    """The size of the lower 5% value of each row, less its failed draws; NaN if it has none."""
    ranks = np.maximum(np.count_nonzero(~np.isnan(draws), axis=1) // 20 - 1, 0)
    sizes = np.abs(np.sort(draws)[np.arange(len(draws)), ranks])
    return np.where(sizes > 0, sizes, np.nan)


def _join(names: tuple[str, ...], columns: Columns, entries: slice, drawn: Columns) -> None:
    """Make the statistic the least of these, each over the size of its own bootstrap 5% value."""
    statistics = columns["statistic"][entries]
    # Each entry's own figure, and then those of its copies.
    least = np.full((len(statistics), 1 + len(drawn["status"]) // len(statistics)), np.nan)
    for name in names:
        draws = drawn[name].reshape(len(statistics), -1)
        every = np.column_stack([columns[name][entries], draws])
        np.fmin(least, every / scales_of(draws)[:, None], out=least)
    # A series with no copy that can be tested keeps the kernel's.
    np.copyto(statistics, least[:, 0], where=~np.isnan(least[:, 0]))
    drawn["statistic"] = least[:, 1:].ravel()
