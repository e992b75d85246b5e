"""The stretches in which a bubble test's path is above its critical line."""

import numpy as np

from unitroot._engine.job import Columns
from unitroot._inference.simulated import Ints
from unitroot._panel import Names
from unitroot._tables import Table
from unitroot._time.calendar import Calendar


def episode_places(columns: Columns) -> tuple[Ints, Ints, Ints, Ints]:
    """For each run of at least ⌊ln T⌋ dates, its entry, start, peak and end on the paths."""
    path, offsets = columns["path_values"], columns["path_offsets"]
    above = path > columns["path_critical"]
    # A run goes on from the date before, unless that belongs to another series.
    continues = np.append(False, above)[:-1] & above
    continues[offsets[offsets < len(path)]] = False
    starts = np.flatnonzero(above & ~continues)
    ends = np.flatnonzero(above & ~np.append(continues, False)[1:])
    owners = np.searchsorted(offsets, starts, side="right") - 1
    lengths = (columns["nobs"] + columns["lags"] + 1)[owners]
    long_enough = ends - starts + 1 >= np.floor(np.log(lengths))
    starts, ends, owners = starts[long_enough], ends[long_enough], owners[long_enough]

    widths = ends - starts + 1
    firsts = np.cumsum(widths) - widths
    inside = np.arange(widths.sum()) + np.repeat(starts - firsts, widths)
    peaks = inside[np.lexsort((-path[inside], np.repeat(starts, widths)))[firsts]]
    return owners, starts, peaks, ends


def find_episodes(columns: Columns, names: Names, calendar: Calendar) -> Table:
    owners, starts, peaks, ends = episode_places(columns)
    ticks = columns["path_ticks"]
    dates = {"start": starts, "peak": peaks, "end": ends}
    return Table(
        {"series": names.take(owners).array()}
        | {name: calendar.labels(ticks[places]) for name, places in dates.items()},
        title="Explosive episodes",
    )
