"""P-values from each series' own wild bootstrap."""

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Columns, Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference.simulated import CRITICAL, Ints, check_size, path_line, ranked

_DRAWS_AT_A_TIME = 2**19


def infer(
    plan: Plan, columns: Columns, lengths: Ints, feed: _core.Feed, settings: Settings, job: Job
) -> None:
    """Add the p-values and critical values to `columns`."""
    kernel, reps, count = plan.kernel, settings.reps, len(lengths)
    longest = int(lengths.max(initial=0))
    check_size(kernel, longest, reps)
    has_line = kernel.quadratic and "path_values" in columns
    if has_line:
        checks.within(reps * longest, checks.MOST_PATH_VALUES, "values of paths", "lower reps")
        columns["path_critical"] = np.full(len(columns["path_values"]), np.nan)
    pvalues, critical = np.empty(count), np.empty((3, count))
    together = 1 if has_line else max(1, _DRAWS_AT_A_TIME // reps)
    job.stage("Bootstrapping", count * reps)
    for start in range(0, count, together):
        stop = min(count, start + together)
        resampled = _core.Feed.resampled(feed, start, stop, reps, settings.seed, *plan.sieve)
        drawn = job.run(kernel, resampled, fields=False, path=has_line)[0]
        draws = ranked(drawn["statistic"].reshape(-1, reps), kernel)
        pvalues[start:stop], critical[:, start:stop] = _core.empirical_rows(
            columns["statistic"][start:stop], draws, kernel.tail
        )
        if has_line and columns["status"][start] == 0 and len(drawn["path_values"]):
            span = slice(*columns["path_offsets"][start : start + 2])
            columns["path_critical"][span] = path_line(drawn)
    critical[:, columns["status"] != 0] = np.nan
    columns["pvalue"] = pvalues
    columns.update(zip(CRITICAL, critical, strict=True))
