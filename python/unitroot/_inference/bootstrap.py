"""P-values from each series' own wild bootstrap."""

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.columns import Columns
from unitroot._engine.job import Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference import nulls
from unitroot._inference.distributions import inferred

_DRAWS_AT_A_TIME = 2**19


def infer(plan: Plan, columns: Columns, feed: _core.Feed, settings: Settings, job: Job) -> None:
    """Add the p-values and critical values to `columns`."""
    kernel, judged, reps, count = plan.kernel, plan.about.judged, settings.reps, len(feed)
    longest = int(columns["length"].max(initial=0))
    nulls.check_size(kernel, longest, reps)
    path = columns.get("path") if kernel.quadratic else None
    if path is not None:
        checks.within(reps * longest, checks.MOST_PATH_VALUES, "values of paths", "lower reps")
        path.arrays["critical"] = np.full(len(path.values), np.nan)
    found = {name: np.empty((4, count)) for name in ("statistic", *judged)}
    together = max(1, _DRAWS_AT_A_TIME // reps) if path is None else 1
    job.stage("Bootstrapping", count * reps)
    for start in range(0, count, together):
        stop = min(count, start + together)
        resampled = _core.Feed.resampled(feed, start, stop, reps, settings.seed, *plan.sieve)
        drawn = job.run(kernel, resampled, judged + ("path",) * (path is not None))
        for name, rows in found.items():
            tail = nulls.tail_of(kernel, name)
            rows[0, start:stop], rows[1:, start:stop] = _core.empirical_rows(
                columns[name][start:stop], nulls.ranked(drawn[name].reshape(-1, reps), tail), tail
            )
        if path is not None and columns["status"][start] == 0 and len(drawn["path"].values):
            path.arrays["critical"][path.span(start)] = nulls.path_line(drawn["path"])
    for name, rows in found.items():
        rows[:, columns["status"] != 0] = np.nan
        columns.update(zip(inferred(name), rows, strict=True))
