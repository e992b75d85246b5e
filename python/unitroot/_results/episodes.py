"""The stretches in which a bubble test's path is above its critical line."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._engine import Columns, Ints
from unitroot._results.fields import Listing
from unitroot._tables import Table, cells

_MOST_PRINTED = 8


class Episodes(Listing):
    def __init__(self, doc: str) -> None:
        super().__init__(doc, _table, flag="Write each bubble's dates and direction instead.")
        self.outputs = ("levels",)

    def summary(self, result: Any) -> str:
        table = _table(result)
        starts, ends = (cells.spell(key, table[key][:_MOST_PRINTED]) for key in ("start", "end"))
        spans = [f"{start} to {end}" for start, end in zip(starts, ends, strict=True)]
        if "direction" in table.columns:
            ways = table["direction"][:_MOST_PRINTED]
            spans = [f"{span} ({way})" for span, way in zip(spans, ways, strict=True)]
        spans += [f"and {len(table) - len(spans):,} more"] * (len(table) > len(spans))
        return ", ".join(spans) or "none"


def episode_places(columns: Columns) -> tuple[Ints, Ints, Ints, Ints]:
    """For each run of at least ⌊ln T⌋ dates, its entry, start, peak and end on the paths."""
    path, offsets = columns["path"].values, columns["path"].offsets
    above = path > columns["path"].arrays["critical"]
    # A run goes on from the date before, unless that belongs to another series.
    continues = np.append(False, above)[:-1] & above
    continues[offsets[offsets < len(path)]] = False
    starts = np.flatnonzero(above & ~continues)
    ends = np.flatnonzero(above & ~np.append(continues, False)[1:])
    owners = np.searchsorted(offsets, starts, side="right") - 1
    long_enough = ends - starts + 1 >= np.floor(np.log(columns["length"][owners]))
    starts, ends, owners = starts[long_enough], ends[long_enough], owners[long_enough]

    widths = ends - starts + 1
    firsts = np.cumsum(widths) - widths
    inside = np.arange(widths.sum()) + np.repeat(starts - firsts, widths)
    peaks = inside[np.lexsort((-path[inside], np.repeat(starts, widths)))[firsts]]
    return owners, starts, peaks, ends


def _directions(columns: Columns, owners: Ints, starts: Ints, peaks: Ints) -> NDArray[Any]:
    """Which way the series went, from the date before each start to the peak."""
    levels = columns["levels"]  # which begin a date before the path
    shift = levels.offsets[owners] - columns["path"].offsets[owners]
    rose = levels.values[shift + peaks + 1] > levels.values[shift + starts]
    return np.where(rose, "rise", "fall").astype(object)


def _table(result: Any) -> Table:
    owners, *places = episode_places(result._columns)
    ticks, columns = result._columns["path"].arrays["ticks"], {}
    columns["series"] = result._names.take(owners).array()
    for name, own in zip(("start", "peak", "end"), places, strict=True):
        columns[name] = result._calendar.labels(ticks[own])
    if "levels" in result._columns:  # which release 0.1.0 did not store
        columns["direction"] = _directions(result._columns, owners, *places[:2])
    return Table(columns, "Explosive episodes")._styled(date_unit=result._date_unit)
