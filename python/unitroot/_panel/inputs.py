"""Each kind of `data`, sent to the code that lays it out."""

import os
from collections.abc import Hashable, Iterable, Mapping, Set
from dataclasses import replace
from operator import attrgetter
from typing import Any

import numpy as np

from unitroot._frames import NUMPY, columns, frame_of_mapping, library, native
from unitroot._frames.numbers import as_block
from unitroot._frames.pandas import index_labels
from unitroot._panel.cubes import is_cube, read_cube
from unitroot._panel.layout import advising, long, undated, wide
from unitroot._panel.names import Names
from unitroot._panel.rules import MERGE_ADVICE, Rules
from unitroot._panel.store import Store
from unitroot._roles.hints import Hints
from unitroot._roles.time_columns import index_times
from unitroot._time import Times

_FORM = attrgetter("ndim", "dtype", "flags.aligned")
_PLAIN = _FORM(np.empty(1))
_IN_THE_INDEX = (
    " in the index. If it holds several series, put them in a table and use "
    f"ur.Panel(data, id=..., time=..., value=...); or, {MERGE_ADVICE}"
)


def lay_out(data: Any, axis: int, hints: Hints, rules: Rules) -> Store:
    """The series in any kind of data."""
    if is_cube(data):
        store = read_cube(data, axis, hints).lay_out(rules)
    else:
        store = _by_kind(data, axis, hints._replace(merges=True) if rules.merges else hints, rules)
    if store.ticks is None:
        rules.check_undated()
    return store


def _by_kind(data: Any, axis: int, hints: Hints, rules: Rules) -> Store:
    if not isinstance(axis, (int, np.integer)) or axis not in (0, 1, -1, -2):
        raise ValueError(f"axis must be 0 (time runs down the rows) or 1, not {axis!r}")
    named = hints.names_columns
    if type(data) is np.ndarray and data.dtype.kind == "f" and not named:
        return _array(data, axis)
    adapter = library(data := native(data))
    adapter.refuse_query(data)
    data, axis = adapter.upright(adapter.collected(data), axis)
    if not named and (index := adapter.index(data)) is not None and index.nlevels == 1:
        return _one_series(data, data.name, axis, rules)
    table = frame_of_mapping(data) if named and isinstance(data, Mapping) else adapter.frame(data)
    if table is not None:
        if axis % 2:
            raise ValueError("axis=1 is for 2-D arrays; in a table, time runs down the rows")
        from unitroot._panel.tables import arrange  # arrays need no detection

        return arrange(table, hints, rules, lender=data if adapter.copies_on_write else None)
    if named:
        raise TypeError(f"id, time and value name a table's columns, not a {type(data).__name__}'s")
    if lists := adapter.lists(data):
        return _in_lists(*lists, axis)
    if adapter is not NUMPY:
        return _one_series(data, getattr(data, "name", None) or None, axis, rules)
    if isinstance(data, np.ndarray) and data.dtype == object and data.ndim == 1:
        data = data.tolist()  # perhaps of series, as NumPy keeps ragged ones
    if hasattr(data, "__array__") or isinstance(data, memoryview):
        return _array(data, axis)
    if isinstance(data, Mapping):
        return _sequences(list(data.values()), Names(list(data)), rules)
    if isinstance(data, (str, bytes, os.PathLike)):
        raise TypeError(f"data must be numbers; to test a file, pass ur.read({data!r:.80})")
    if isinstance(data, Set) or not isinstance(data, Iterable) or not hasattr(data, "__len__"):
        raise TypeError(
            f"data must be an array, a list, a dict, a table or a Panel, not {type(data).__name__}"
        )
    items = list(data)
    if items and _is_sequence(items[0]):
        return _sequences(items, _names_of(items), rules)
    return _array(items, axis)


def _is_sequence(item: Any) -> bool:
    sized = hasattr(item, "__len__") and getattr(item, "ndim", 1) > 0
    return sized and not isinstance(item, (str, bytes, Mapping, Set))


def _array(data: Any, axis: int) -> Store:
    values, mask = as_block(data, "the data")
    if values.ndim == 1:
        _check_alone(axis)
        return undated([(values, mask)], Names(1), single=True)
    if values.ndim != 2:
        raise ValueError(f"data must have one or two dimensions, not {values.ndim}")
    if axis % 2 == 0:
        values, mask = values.T, None if mask is None else mask.T
    return undated([(values, mask)], Names(len(values)))


def _check_alone(axis: int, what: str = "one series") -> None:
    if axis not in (0, -1):
        raise ValueError(f"axis={axis} needs a 2-D array, but this is {what}")


def _one_series(column: Any, name: Hashable, axis: int, rules: Rules) -> Store:
    _check_alone(axis)
    times = index_times(index := columns.index(column))
    block = columns.numbers(column, "the series" if name is None else f"series {name!r}")
    if block[0].ndim != 1:
        raise TypeError("the series holds sequences, but only real numbers can be tested")
    names = Names(1 if name is None else [name])
    if times is None:
        return undated([block], names, index_labels(index), single=True, lender=column)
    with advising(_IN_THE_INDEX):
        return replace(wide([block], names, times, rules), single=True, lender=column)


def _in_lists(lengths: Any, values: Any, axis: int) -> Store:
    """A series for each row of a column of lists, numbered from 0."""
    _check_alone(axis, "a column of lists")
    if columns.lists(values):
        raise TypeError("the lists hold further lists, but only real numbers can be tested")
    block = columns.numbers(values, "the column of lists")
    if block[0].ndim != 1:
        raise TypeError("the lists hold records, but only real numbers can be tested")
    offsets, aligned = np.append(0, np.cumsum(lengths, dtype=np.int64)), lengths == lengths[:1]
    return undated([block], Names(len(lengths)), offsets=offsets, aligned=bool(aligned.all()))


def _names_of(items: list[Any]) -> Names:
    """The names of a list of Series, if each has its own."""
    if getattr(items[0], "name", None) is not None:
        names = [getattr(item, "name", None) for item in items]
        if not {None, ""} & set(names) and len(set(names)) == len(names):
            return Names(names)
    return Names(len(items))


def _sequences(items: list[Any], names: Names, rules: Rules) -> Store:
    if set(map(type, items)) == {np.ndarray} and set(map(_FORM, items)) == {_PLAIN}:
        # The usual ragged panel, with no Python loop over its series.
        return Store(items, names, aligned=len(set(map(len, items))) == 1)
    blocks = []
    for position, item in enumerate(items):
        what = f"series {names[position]!r}"
        block = library(item).numbers(item, what) if _is_sequence(item) else None
        if block is None or block[0].ndim != 1:
            raise TypeError(f"{what} must be a flat sequence of numbers, not {item!r:.60}")
        blocks.append(block)
    indexes = (columns.index(item) for item in items if type(item) not in (np.ndarray, list))
    dated = [times for times in map(index_times, indexes) if times is not None]
    if not dated:
        aligned = len({len(values) for values, _ in blocks}) <= 1
        return undated(blocks, names, lender=items, aligned=aligned)
    if len(dated) < len(items) or len({(t.values.dtype.kind, t.style) for t in dated}) > 1:
        raise ValueError(
            "these series do not all have the same kind of dates: give each a date index, "
            "or pass their values alone"
        )
    lengths = [len(values) for values, _ in blocks]
    values = np.concatenate([values for values, _ in blocks])
    mask = np.concatenate([np.zeros(len(v), bool) if m is None else m for v, m in blocks])
    series = np.repeat(np.arange(len(items)), lengths)
    timing = _joined(dated).ranked(np.arange(len(values)))
    with advising(f"; {MERGE_ADVICE}"):
        return long([(values, mask)], series, names, timing, None, rules)


def _joined(parts: list[Times]) -> Times:
    def join(arrays: list[Any]) -> Any:
        return None if any(array is None for array in arrays) else np.concatenate(arrays)

    return Times(
        join([part.values for part in parts]),
        join([part.utc for part in parts]),
        join([part.given for part in parts]),
        parts[0].style,
        cautions=tuple(dict.fromkeys(text for part in parts for text in part.cautions)),
    )
