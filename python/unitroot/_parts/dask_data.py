"""A Dask collection as tasks that each give a Panel of whole series."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import accumulate
from typing import Any

import numpy as np

from unitroot._frames.pandas import PandasFrame
from unitroot._panel import Names, Rules, lay_out, panel_of, store_of
from unitroot._panel.cubes import is_cube, read_cube
from unitroot._parts.column_groups import Group, among, group_columns
from unitroot._parts.dask_cubes import cut_cube
from unitroot._parts.dask_graph import DaskParts, Graph
from unitroot._parts.dask_text import with_decimals
from unitroot._parts.parts import Part, Parts
from unitroot._roles.hints import Hints, as_names
from unitroot._roles.time_detection import time_suspects

# Regrouping a wide frame takes a task for each partition and group.
_MOST_SLICES = 100_000
_SUSPECTS_UNSEEN = 100


def cut(data: Any, axis: int, hints: Hints, rules: Rules) -> Parts:
    """Nothing is computed, but the arguments are checked on an empty stand-in for the data."""
    if is_cube(data):
        return cut_cube(read_cube(data, axis, hints), rules)
    if not hasattr(data, "_meta"):
        raise TypeError(f"data must be a Dask array or DataFrame, not a {type(data).__name__}")
    if hasattr(data, "chunks"):
        lay_out(np.zeros((0,) * data.ndim, data.dtype), axis, hints, rules)
        return _array(data, axis % data.ndim)
    if axis not in (0, -data.ndim):
        raise ValueError("axis=1 is for 2-D arrays; in a Dask DataFrame, time runs down the rows")
    if hints.id is not None:
        from unitroot._parts.dask_long import cut_long

        return cut_long(data if data.ndim == 2 else data.to_frame(), hints, rules)
    if data.ndim == 1:
        graph = Graph(data)
        task = graph.add(_table_part, graph.pieces, **_named(hints), rules=rules)
        return DaskParts(graph, [task])
    return _wide(data, hints, rules)


def _named(hints: Hints) -> dict[str, Any]:
    return {"time": hints.time, "value": hints.value, "revision": hints.revision}


def _array(array: Any, axis: int) -> Parts:
    if np.isnan(array.shape).any():
        raise ValueError("the array's chunks have unknown sizes: call its compute_chunk_sizes()")
    if array.ndim == 1:
        array, firsts = array.rechunk(-1), [0]
    else:
        # As many parts as there were chunks, so that they are as large.
        if array.numblocks[axis] > 1:
            width = -(-max(array.chunksize[1 - axis], 1) // array.numblocks[axis])
            array = array.rechunk({axis: -1, 1 - axis: width})
        firsts = list(accumulate(array.chunks[1 - axis][:-1], initial=0))
    graph = Graph(array)
    blocks = zip(graph.pieces, firsts, strict=True)
    tasks = [graph.add(_array_part, block, axis=axis, first=first) for block, first in blocks]
    return DaskParts(graph, tasks, numbered=True)


def _array_part(block: Any, axis: int, first: int) -> Part:
    store = store_of(block, axis)
    if first:
        store = replace(store, names=Names(np.arange(first, first + len(store), dtype=np.int64)))
    return Part(panel_of(store))


def _wide(frame: Any, hints: Hints, rules: Rules) -> Parts:
    """A frame is split along time, so each part takes its columns from every partition."""
    table = PandasFrame(frame._meta)
    hints.check(table)
    names, special = table.names(), time_suspects(table, hints)
    wanted = hints.values or names
    count = min(frame.npartitions, max(_MOST_SLICES // frame.npartitions, 1))
    graph, tasks = Graph(frame), []
    suspects = graph.add(_suspects, graph.pieces[0], value=hints.value)
    for group in group_columns(names, wanted, special, max(-(-len(wanted) // count), 1)):
        slices = [graph.add(_slice, partition, suspects, group=group) for partition in graph.pieces]
        task = graph.add(_table_part, slices, **_named(hints), rules=rules, group=group)
        tasks.append(task)
    return DaskParts(graph, tasks)


def _suspects(partition: Any, value: Any = None) -> list[Hashable]:
    """The columns that every part needs, although their names and types do not show it."""
    if not len(partition):
        return list(partition.columns[:_SUSPECTS_UNSEEN])
    return time_suspects(PandasFrame(partition), Hints(value=value))


def _slice(partition: Any, suspects: list[Hashable], group: Group) -> Any:
    if set(suspects) <= set(group.needed):
        return partition[group.needed]
    return partition.loc[:, partition.columns.isin([*group.needed, *suspects])]


def _table_part(
    pieces: list[Any],
    time: Any,
    value: Any,
    rules: Rules,
    group: Group | None = None,
    revision: Any = None,
) -> Part:
    from dask.dataframe.dispatch import concat

    frame = with_decimals(concat(pieces), as_names(time))
    value = value if group is None else among(value, frame.columns)
    # A few columns cannot show which of them name a long table's series.
    hints = Hints(None, time, value, guess=("time", "left_out"), revision=revision)
    panel = panel_of(lay_out(frame, 0, hints, rules))
    return Part(panel if group is None else group.select(panel))
