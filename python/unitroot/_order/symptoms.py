"""Signs of a trend or of seasons, which change the advice and never the order."""

import numpy as np

from unitroot import _core
from unitroot._engine import Columns, Ints, Job
from unitroot._panel import Store

# The t ratios of the mean change, and of a line through levels that return to it.
_DRIFT, _SLOPE = 2.5, 5.0


def symptoms(panel: Store, periods: Ints, job: Job) -> Columns:
    """Whether each series "trends", and its "season": a period that shows in it, or 0.

    Where the period is 1, the common ones are tried.
    """
    feed = _core.Feed.series(panel.source).with_option(periods)
    found = job.run(_core.Kernel("symptoms", {}), feed, ("slope", "season"), weight=0)
    trends = (np.abs(found["statistic"]) > _DRIFT) | (np.abs(found["slope"]) > _SLOPE)
    return {"trends": trends, "season": np.maximum(found["season"], 0)}
