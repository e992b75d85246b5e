"""A long Dask DataFrame, whose rows may come in any order, as parts of whole series."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from unitroot._batches import timeline
from unitroot._dask.graph import Graph, Key
from unitroot._dask.parts import Part, Parts
from unitroot._panel import Names, columns
from unitroot._panel.frames import PandasTable
from unitroot._panel.numbers import Block
from unitroot._panel.roles import as_names, find_clock, number_series
from unitroot._time.calendar import Ints
from unitroot._time.times import Times

_PLACE = "__unitroot_place__"
_MERGED_AT_ONCE = 16


class _Shuffled(PandasTable):
    def place(self, row: int) -> str:
        return "one of its rows"


@dataclass(frozen=True)
class _Clock:
    """The distinct rows of the time columns, the rank of each, and the times in order."""

    stamps: Any
    ranks: Ints
    times: Times


@dataclass(frozen=True)
class _Rows:
    """A partition's rows in numbers. `places` are where its series first stood in the table."""

    block: Block
    series: NDArray[Any]
    ranks: Ints
    names: Names
    places: Ints


def cut_long(frame: Any, id: Any, time: Hashable, value: Hashable) -> Parts:
    """The parts are all on the whole table's calendar."""
    ids = as_names(id)
    if frame.index.name is not None and frame.index.name in (*ids, time):
        frame = frame.reset_index(drop=frame.index.name in frame.columns)
    if not ids or time is None or value is None:
        raise ValueError("a long Dask DataFrame needs all of id=, time= and value=")
    table = PandasTable(frame._meta)
    table.index.clear()
    for argument, name in (*(("id", name) for name in ids), ("time", time), ("value", value)):
        table.column(name, argument)
    if len({*ids, time, value}) < len(ids) + 2:
        raise ValueError("id, time and value must name different columns")
    timing = timeline.time_columns(frame.columns, time, [*ids, value])
    frame = frame[[*ids, *timing, value]]
    frame = frame.map_partitions(_with_places, meta=_with_places(frame._meta))
    graph = Graph(frame.shuffle(on=ids, ignore_index=True))

    stamps = [graph.add(_stamps, partition, timing=timing) for partition in graph.pieces]
    clock = graph.add(_read_clock, _reduce(graph, _distinct, stamps), time=time)
    coded = [graph.add(_code, partition, clock, ids=ids, value=value) for partition in graph.pieces]
    pairs = _reduce(graph, timeline.united, [graph.add(_neighbours, rows, clock) for rows in coded])
    return Parts(graph, [graph.add(_part, rows, clock, pairs) for rows in coded])


def _reduce(graph: Graph, merge: Callable[[list[Any]], Any], tasks: list[Key]) -> Key:
    while len(tasks) > 1:
        starts = range(0, len(tasks), _MERGED_AT_ONCE)
        tasks = [graph.add(merge, tasks[start : start + _MERGED_AT_ONCE]) for start in starts]
    return tasks[0]


def _with_places(partition: Any, partition_info: Any = None) -> Any:
    """The shuffle loses the rows' order, which is that of the results."""
    number = max(partition_info["number"], 0) if partition_info else 0
    return partition.assign(**{_PLACE: np.arange(len(partition), dtype=np.int64) + (number << 36)})


def _stamps(partition: Any, timing: list[Hashable]) -> Any:
    return _distinct([partition[timing]])


def _distinct(frames: list[Any]) -> Any:
    filled = [frame for frame in frames if len(frame)] or frames[:1]
    distinct = pd.concat(filled, ignore_index=True).drop_duplicates(ignore_index=True)
    timeline.check_times(len(distinct))
    return distinct


def _read_clock(stamps: Any, time: Hashable) -> _Clock:
    clock = find_clock(_Shuffled(stamps), time, [], long_table=True)
    assert clock is not None
    return _Clock(stamps, *timeline.rank_times(clock))


def _code(partition: Any, clock: _Clock, ids: list[Hashable], value: Hashable) -> _Rows:
    series, names = number_series(_Shuffled(partition), ids)
    ranks = np.empty(0, dtype=np.int64)
    if len(partition):
        timing = list(clock.stamps.columns)
        ranked = clock.stamps.assign(**{_PLACE: clock.ranks})
        ranks = partition[timing].merge(ranked, how="left", on=timing)[_PLACE].to_numpy(np.int64)
    places = np.full(len(names), np.iinfo(np.int64).max)
    np.minimum.at(places, series, partition[_PLACE].to_numpy())
    block = columns.numbers(partition[value], f"column {value!r}")
    return _Rows(block, series, ranks, names, places)


def _neighbours(rows: _Rows, clock: _Clock) -> Ints:
    return timeline.neighbours(rows.series, rows.ranks, clock.times, rows.names)


def _part(rows: _Rows, clock: _Clock, pairs: Ints) -> Part:
    line = timeline.Timeline(clock.times, pairs)
    panel = line.panel(rows.block, rows.series, rows.ranks, rows.names, "flag")
    # A shuffle's order differs from run to run, and the output must not.
    order = np.argsort(rows.places)
    return Part(panel._take(order), rows.places[order])
