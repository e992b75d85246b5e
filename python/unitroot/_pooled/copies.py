"""The panel bootstrap: every member's figures on copies of the whole panel."""

from collections.abc import Iterator

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.columns import Floats
from unitroot._engine.job import Job
from unitroot._engine.plan import Settings
from unitroot._inference import nulls
from unitroot._pooled.members import Members
from unitroot._pooled.pools import STATISTIC, Null, Scores

_ENTRIES_AT_A_TIME = 2**20


def _drawn(members: Members, settings: Settings, job: Job, scores: Scores) -> Iterator[Floats]:
    """Arrays by score, copy and member, for some copies at a time."""
    members.require_dates()
    kernel, count, reps = members.kernel, len(members), settings.reps
    values = int(members.lengths.sum())
    checks.within(values, checks.MOST_PATH_VALUES, "residuals", "test fewer series")
    nulls.check_size(kernel, int(members.lengths.max()), 1)
    checks.within(values * reps, checks.MOST_SIMULATED_VALUES, "simulated values", "lower reps")
    own = scores.of({name: members[name] for name in members.columns})
    source, together = members.as_store().source, max(1, _ENTRIES_AT_A_TIME // count)
    job.stage("Bootstrapping", count * reps)
    for start in range(0, reps, together):
        stop = min(reps, start + together)
        feed = _core.Pooled.copies(source, start, stop, settings.seed, members.mean)
        columns = job.run(kernel, feed, scores.outputs)
        drawn = scores.of(columns).reshape(len(own), -1, count)
        # A copy that cannot be tested counts as the series itself, and so as no evidence.
        yield np.where(columns["status"].reshape(-1, count) == 0, drawn, own[:, None])


def null_panels(members: Members, settings: Settings, job: Job, scores: Scores = STATISTIC) -> Null:
    """As `pools.null_panels`. The variance is the sum of the members' own."""
    sums, moments = [], np.zeros((2, 1, 1))
    for drawn in _drawn(members, settings, job, scores):
        sums.append(drawn.sum(axis=2))
        moments = moments + np.stack([drawn.sum(axis=1), np.square(drawn).sum(axis=1)])
    means, squares = moments / settings.reps
    return Null(np.concatenate(sums, axis=1), means.sum(axis=1), (squares - means**2).sum(axis=1))


def statistics(members: Members, settings: Settings, job: Job) -> Floats:
    """A row for each member, with its statistic in each copy."""
    count, reps = len(members), settings.reps
    checks.within(count * reps, checks.MOST_ENTRIES, "bootstrap statistics", "lower reps")
    every, done = np.empty((count, reps)), 0
    for (drawn,) in _drawn(members, settings, job, STATISTIC):
        every[:, done : done + len(drawn)] = drawn.T
        done += len(drawn)
    return every
