"""A long Dask DataFrame, whose rows may come in any order, as parts of whole series."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from unitroot._panel import Panel, columns
from unitroot._panel.frames import PandasFrame
from unitroot._panel.layout import long_spacing
from unitroot._panel.roles import as_names, check_columns, find_clock, number_series
from unitroot._panel.rules import Rules
from unitroot._parts.dask_graph import DaskParts, Graph, Key
from unitroot._parts.dask_text import with_decimals
from unitroot._parts.long_rows import Rows, check_times, time_columns, united
from unitroot._parts.parts import Part, Parts
from unitroot._time.spacing import Spacing
from unitroot._time.times import Times

_PLACE = "__unitroot_place__"
_MERGED_AT_ONCE = 16


class _Shuffled(PandasFrame):
    first_row = None


def cut_long(frame: Any, id: Any, time: Any, value: Hashable, rules: Rules) -> Parts:
    """The parts are all on the whole table's calendar."""
    ids = as_names(id)
    if frame.index.name is not None and frame.index.name in (*ids, *as_names(time)):
        frame = frame.reset_index(drop=frame.index.name in frame.columns)
    if not ids or time is None or value is None:
        raise ValueError("a long Dask DataFrame needs all of id=, time= and value=")
    table = PandasFrame(frame._meta)
    table.index.clear()
    check_columns(table, ids, time, value)
    timing = time_columns(frame.columns, time, ids, value)
    frame = frame[[*ids, *timing, value]]
    frame = frame.map_partitions(_with_places, meta=_with_places(frame._meta))
    graph = Graph(frame.shuffle(on=ids, ignore_index=True))

    stamps = [graph.add(_stamps, partition, timing=timing) for partition in graph.pieces]
    clock = graph.add(_read_clock, _reduce(graph, _distinct, stamps), time=time)
    times = graph.add(_times, clock)
    coded = [
        graph.add(_code, partition, clock, ids=ids, value=value, rules=rules)
        for partition in graph.pieces
    ]
    pairs = _reduce(
        graph, united, [graph.add(Rows.neighbours, rows, times, rules=rules) for rows in coded]
    )
    spacing = graph.add(long_spacing, times, pairs, rules=rules)
    return DaskParts(graph, [graph.add(_part, rows, times, spacing, rules=rules) for rows in coded])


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
    check_times(len(distinct))
    return distinct


def _read_clock(stamps: Any, time: Any) -> tuple[Any, Times]:
    """The distinct rows of the time columns with the rank of each, and the times in order."""
    clock = find_clock(_Shuffled(stamps), time, [], long_table=True)
    assert clock is not None
    ranks, times = clock.ranked()
    return stamps.assign(**{_PLACE: ranks}), times


def _times(clock: tuple[Any, Times]) -> Times:
    return clock[1]


def _code(
    partition: Any, clock: tuple[Any, Times], ids: list[Hashable], value: Hashable, rules: Rules
) -> Rows:
    if rules.merges:  # which row is the last must not depend on the shuffle
        partition = partition.sort_values(_PLACE)
    series, names = number_series(_Shuffled(partition), ids)
    ranks = np.empty(0, dtype=np.int64)
    if len(partition):
        timing = list(clock[0].columns[:-1])
        ranks = partition[timing].merge(clock[0], how="left", on=timing)[_PLACE].to_numpy(np.int64)
    places = np.full(len(names), np.iinfo(np.int64).max)
    np.minimum.at(places, series, partition[_PLACE].to_numpy())
    block = columns.numbers(with_decimals(partition[value], []), f"column {value!r}")
    return Rows(block, series, ranks, names, places)


def _part(rows: Rows, times: Times, spacing: Spacing, rules: Rules) -> Part:
    assert rows.places is not None
    # A shuffle's order differs from run to run, and the output must not.
    order = np.argsort(rows.places)
    return Part(Panel._of(rows.lay_out(times, spacing, rules))._take(order), rows.places[order])
