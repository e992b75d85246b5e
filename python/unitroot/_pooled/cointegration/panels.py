"""A panel of systems, and its bootstrap copies. A test works on either in the same way."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from unitroot import _core
from unitroot._driver import Members
from unitroot._engine import Columns, Floats
from unitroot._inference import nulls

_ENTRIES_AT_A_TIME = 2**18
# Each unit's copies fill the lanes, and share the fit of its autoregression.
_FEWEST_AT_A_TIME, _MOST_ENTRIES = 128, 2**21
_LANES = 8


class Panels(NamedTuple):
    """The `feed` has each of the members in every panel, unit after unit."""

    members: Members
    feed: _core.Feed

    def run(self, kernel: _core.Kernel, keep: Sequence[str]) -> Columns:
        """Arrays by unit and panel, with NaN for a unit that cannot be tested there."""
        weight = kernel is self.members.kernel  # the bar counts one pass
        columns = self.members.job.run(kernel, self.feed, keep, weight)
        if (flagged := columns.pop("status") != 0).any():
            columns = {name: np.where(flagged, np.nan, own) for name, own in columns.items()}
        return {name: own.reshape(len(self.members), -1) for name, own in columns.items()}


Statistics = Callable[[Panels], Floats]
"""A row for each of a test's statistics, and a column for each panel."""


def mean(figures: Floats) -> Floats:
    """Over the units that have one."""
    means = figures.mean(axis=0)
    if np.isnan(means).any():
        means = np.nansum(figures, axis=0) / np.count_nonzero(~np.isnan(figures), axis=0)
    return np.asarray(means)


def of_copies(members: Members, statistics: Statistics) -> Floats:
    """With no cointegration, but with each unit's drift and the shocks that the units share."""
    count, reps, job = len(members), members.settings.reps, members.job
    nulls.check_size(members.plan, int(members.lengths.max()), 1)
    nulls.check_values(members.plan.total_cost(members.lengths) * reps)
    wanted = max(_ENTRIES_AT_A_TIME // count, min(_FEWEST_AT_A_TIME, _MOST_ENTRIES // count))
    together, parts = max(1, wanted // _LANES) * _LANES, []
    units, seed = members.entries.take(members.positions).feed(), members.settings.seed
    job.stage("Bootstrapping", count * reps)
    for start in range(0, reps, together):
        stop = min(reps, start + together)
        copies = _core.Pooled.unit_copies(units, start, stop, seed, members.pool.mean)
        parts.append(statistics(Panels(members, copies)))
    return np.concatenate(parts, axis=1)
