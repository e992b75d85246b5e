"""The line against which a bubble test's path is dated."""

import numpy as np

from unitroot._engine import Floats, Ragged


def line_of(path: Ragged) -> Floats:
    """The 5% value, date by date, of equally long draws of the SADF of the sample so far.

    The 5% value of the path itself would allow for no search over the dates, and give most long
    random walks an episode.
    """
    width = np.diff(path.offsets).max()
    paths = np.sort(path.values.reshape(-1, max(width, 1)), axis=0)
    if not len(paths):
        return np.empty(0)
    counts = np.count_nonzero(~np.isnan(paths), axis=0)
    # As for the statistic: above this draw, and only there, the p-value is below 5%.
    ranks = counts - counts // 20
    line = paths[np.minimum(ranks, len(paths) - 1), np.arange(width)]
    return np.where(ranks < counts, line, np.inf)
