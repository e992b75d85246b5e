"""A long Dask DataFrame, whose rows may come in any order, as parts of whole series."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from unitroot._frames import columns
from unitroot._frames.pandas import PandasFrame
from unitroot._panel import Rules, panel_of
from unitroot._panel.layout import long_spacing
from unitroot._panel.tables import number_series
from unitroot._parts.dask_graph import DaskParts, Graph, Key
from unitroot._parts.dask_shuffle import Bundle, Roles, shuffled
from unitroot._parts.dask_text import with_decimals
from unitroot._parts.long_rows import Rows, check_times, time_columns, united
from unitroot._parts.parts import Part, Parts
from unitroot._roles.hints import Hints, as_names
from unitroot._roles.revisions import revision_keys
from unitroot._roles.survey import Survey
from unitroot._roles.time_detection import find_time
from unitroot._time import Spacing, Times

_RANK = "__unitroot_rank__"
_MERGED_AT_ONCE = 16


class _Shuffled(PandasFrame):
    first_row = None


def cut_long(frame: Any, hints: Hints, rules: Rules) -> Parts:
    """The parts are all on the whole table's calendar."""
    ids, time, value = hints.ids, hints.time, hints.value
    if frame.index.name is not None and frame.index.name in (*ids, *as_names(time), hints.revision):
        frame = frame.reset_index(drop=frame.index.name in frame.columns)
    if not ids or time is None or value is None:
        raise ValueError("a long Dask DataFrame needs all of id=, time= and value=")
    table = PandasFrame(frame._meta)
    table.index.clear()
    hints.check(table)
    timing = time_columns(frame.columns, hints)
    frame = frame[[*ids, *timing, *hints.values, *hints.revisions]]
    roles = Roles(ids, timing, value, hints.revision)
    graph = Graph(frame)
    bundles = shuffled(graph, frame._meta, roles)

    stamps = [graph.add(_stamps, bundle) for bundle in bundles]
    clock = graph.add(_read_clock, _reduce(graph, _distinct, stamps), time=time)
    times = graph.add(_times, clock)
    coded = [graph.add(_code, bundle, clock, roles=roles) for bundle in bundles]
    pairs = [graph.add(Rows.neighbours, rows, times, rules=rules) for rows in coded]
    spacing = graph.add(long_spacing, times, _reduce(graph, united, pairs), rules=rules)
    parts = [graph.add(_part, rows, times, spacing, rules=rules) for rows in coded]
    return DaskParts(graph, parts, variables=hints.variables)


def _reduce(graph: Graph, merge: Callable[[list[Any]], Any], tasks: list[Key]) -> Key:
    while len(tasks) > 1:
        starts = range(0, len(tasks), _MERGED_AT_ONCE)
        tasks = [graph.add(merge, tasks[start : start + _MERGED_AT_ONCE]) for start in starts]
    return tasks[0]


def _stamps(bundle: Bundle) -> Any:
    return _distinct([bundle.stamps.labels])


def _distinct(frames: list[Any]) -> Any:
    filled = [frame for frame in frames if len(frame)] or frames[:1]
    distinct = pd.concat(filled, ignore_index=True).drop_duplicates(ignore_index=True)
    check_times(len(distinct))
    return distinct


def _read_clock(stamps: Any, time: Any) -> tuple[Any, Times]:
    """The distinct rows of the time columns with the rank of each, and the times in order."""
    clock = find_time(Survey(_Shuffled(stamps)), Hints(time=time))
    assert clock is not None
    ranks, times = clock.ranked()
    return stamps.assign(**{_RANK: ranks}), times


def _times(clock: tuple[Any, Times]) -> Times:
    return clock[1]


def _code(bundle: Bundle, clock: tuple[Any, Times], roles: Roles) -> Rows:
    series, names = number_series(_Shuffled(bundle.names.labels), roles.ids)
    places = bundle.places[columns.joint_codes([series])[1]]
    ranks = np.empty(0, dtype=np.int32)
    if len(series):
        ranked = bundle.stamps.labels.merge(clock[0], how="left", on=roles.timing)
        ranks = ranked[_RANK].to_numpy(np.int32)[bundle.stamps.codes]
    named = zip(as_names(roles.value), bundle.values, strict=False)
    blocks = [columns.numbers(with_decimals(own, []), f"column {name!r}") for name, own in named]
    codes = series.astype(np.int32)[bundle.names.codes]
    revised = roles.revision is not None and len(codes)
    keys = revision_keys(bundle.values[-1], roles.revision) if revised else None
    return Rows(blocks, codes, ranks, names, Hints(value=roles.value).variables, places, keys)


def _part(rows: Rows, times: Times, spacing: Spacing, rules: Rules) -> Part:
    return Part(panel_of(rows.lay_out(times, spacing, rules)), rows.places)
