"""The panel bootstrap: every member's figures on copies of the whole panel."""

from collections.abc import Iterator

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import Members
from unitroot._engine import Floats
from unitroot._inference import nulls
from unitroot._pooled import pools
from unitroot._pooled.pools import STATISTIC, Null, Scores

_ENTRIES_AT_A_TIME = 2**20


def _drawn(members: Members, scores: Scores) -> Iterator[Floats]:
    """Arrays by score, copy and member, for some copies at a time."""
    members.require_dates()
    settings, job, mean = members.settings, members.job, members.pool.mean
    kernel, count, reps = members.kernel, len(members), settings.reps
    values = int(members.lengths.sum())
    checks.within(values, checks.MOST_PATH_VALUES, "residuals", "test fewer series")
    nulls.check_size(members.plan, int(members.lengths.max()), 1)
    nulls.check_values(values * reps)
    own = scores.of({name: members[name] for name in members.columns})
    source, together = members.as_store().source, max(1, _ENTRIES_AT_A_TIME // count)
    job.stage("Bootstrapping", count * reps)
    for start in range(0, reps, together):
        stop = min(reps, start + together)
        feed = _core.Pooled.copies(source, start, stop, settings.seed, mean)
        columns = job.run(kernel, feed, scores.outputs)
        drawn = scores.of(columns).reshape(len(own), -1, count)
        # A copy that cannot be tested counts as the series itself, and so as no evidence.
        yield np.where(columns["status"].reshape(-1, count) == 0, drawn, own[:, None])


def null_of(
    members: Members, scores: Scores = STATISTIC, *, exact: bool = False, ar: Floats | None = None
) -> Null:
    """The sums of the members' scores under the null, simulated or in the panel's copies.

    A simulation that is `exact` lets no length stand for another, and `ar` is as in `stratify`.
    """
    plan, settings, lengths = members.plan, members.settings, members.lengths
    if settings.inference == "simulated":
        own = lengths, lengths, np.zeros(len(lengths))
        brackets = own if exact else pools.stand_ins(lengths, plan)
        strata = pools.stratify(plan, brackets, settings.given_reps, ar)
        return pools.null_panels(plan, strata, settings, members.job, scores)
    # The variance is the sum of the members' own.
    sums, moments = [], np.zeros((2, 1, 1))
    for drawn in _drawn(members, scores):
        sums.append(drawn.sum(axis=2))
        moments = moments + np.stack([drawn.sum(axis=1), np.square(drawn).sum(axis=1)])
    means, squares = moments / settings.reps
    return Null(np.concatenate(sums, axis=1), means.sum(axis=1), (squares - means**2).sum(axis=1))


def statistics(members: Members) -> Floats:
    """A row for each member, with its statistic in each copy."""
    count, reps = len(members), members.settings.reps
    checks.within(count * reps, checks.MOST_ENTRIES, "bootstrap statistics", "lower reps")
    every, done = np.empty((count, reps)), 0
    for (drawn,) in _drawn(members, STATISTIC):
        every[:, done : done + len(drawn)] = drawn.T
        done += len(drawn)
    return every
