"""The line against which a bubble test's path is dated."""

import numpy as np

from unitroot._engine.columns import Columns, Floats

FOR_LINE = ("sadf_path",)
"""What the line needs of each draw: at each date, the SADF of the sample so far."""


def line_of(drawn: Columns) -> Floats:
    """The 5% value of SADF, date by date, from draws that are equally long.

    The 5% value of the path itself would allow for no search over the dates, and give most long
    random walks an episode.
    """
    path = drawn["sadf_path"]
    width = np.diff(path.offsets).max()
    paths = np.sort(path.values.reshape(-1, max(width, 1)), axis=0)
    if not len(paths):
        return np.empty(0)
    counts = np.count_nonzero(~np.isnan(paths), axis=0)
    # As for the statistic: above this draw, and only there, the p-value is below 5%.
    ranks = counts - counts // 20
    line = paths[np.minimum(ranks, len(paths) - 1), np.arange(width)]
    return np.where(ranks < counts, line, np.finfo(np.float64).max)
