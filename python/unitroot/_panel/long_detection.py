"""Recognising a long table that was passed as a wide one."""

from collections.abc import Hashable
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import columns
from unitroot._panel.frames import Frame, named_like_id

WIDEST_SEARCHED = 12


def check_not_long(table: Frame, times: list[Hashable], skip: list[Hashable]) -> None:
    """Refuse a table in which a numeric column evidently tells series apart."""
    named = [name for name in table.special() if named_like_id(name) and name not in skip]
    for name, codes in _integer_codes(table, named).items():
        if labels_groups(codes):
            advice = long_advice(table, times)
            raise ValueError(f"column {name!r} looks like the names of series. {advice}")
    if times or not 3 <= table.width() <= WIDEST_SEARCHED:
        return
    coded = _integer_codes(table, [name for name in table.names() if name not in skip])
    for (id, series), (time, periods) in permutations(coded.items(), 2):
        if _cross(series, periods):
            raise ValueError(
                f"columns {id!r} and {time!r} look like the series and the time of a long table: "
                f"use {table.call(f'id={id!r}, time={time!r}, value=...')}, or leave them out"
            )


def _integer_codes(table: Frame, names: list[Hashable]) -> dict[Hashable, NDArray[Any]]:
    """The codes of those columns that hold an integer in every row."""
    coded = {}
    for name in names:
        if columns.is_number(table.column(name)):
            values, mask = columns.numbers(table.column(name), "")
            parts = (values[:9], values) if values.dtype.kind == "f" else ()
            whole = all((part == np.floor(part)).all() for part in parts)
            if whole and len(values) and (mask is None or not mask.any()):
                coded[name] = columns.factorize(values)[0]
    return coded


def _cross(series: NDArray[Any], periods: NDArray[Any]) -> bool:
    """Whether two columns' pairs never repeat, yet fill much of their grid: chance would not."""
    rows, counts = len(series), (int(series.max()) + 1, int(periods.max()) + 1)
    if (
        counts[0] < 2
        or counts[1] < 3
        or counts[0] * counts[1] > 2 * rows
        or rows < 1.5 * max(counts)
    ):
        return False
    in_runs = np.count_nonzero(np.diff(series)) < counts[0]
    distinct = np.bincount(series * counts[1] + periods).max() == 1
    return bool(distinct and (in_runs or rows >= 100))


def labels_groups(codes: NDArray[Any]) -> bool:
    """Whether several codes each recur, in runs or equally often, as a long table's ids do."""
    counts = np.bincount(codes)
    if len(counts) < 2 or counts.min() < 2:
        return False
    return bool(np.count_nonzero(np.diff(codes)) < len(counts) or counts.min() == counts.max())


def long_advice(table: Frame, times: list[Hashable]) -> str:
    """The call that would read the table as a long one."""
    others = [name for name in table.names() if name not in times]
    text = [name for name in others if not columns.is_number(table.column(name))]
    ids = [name for name in others if named_like_id(name)] or text
    # Measurements are no names, however few they are.
    codes = {} if ids else _integer_codes(table, others[:-1][:WIDEST_SEARCHED])
    ids = ids or [name for name, code in codes.items() if 2 * (code.max() + 1) <= len(code)]
    values = [name for name in others if name not in text and name not in ids[:1]]
    id, value = (repr(n[0]) if n else "..." for n in (ids, values[::-1]))
    time = repr(times if len(times) > 1 else times[0]) if times else "..."
    call = table.call(f"id={id}, time={time}, value={value}")
    advice = f"If this is a long table, with a row for each series and time, use {call}"
    if len(times) == 1 and ids and ids[0] in codes:
        advice += f"; if {id} is a part of the time, pass time={[*times, ids[0]]!r}"
    return advice
