"""The columns that name a long table's series, and long tables in disguise."""

from collections.abc import Hashable, Iterable
from itertools import permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base.naming import listed
from unitroot._frames import Frame, columns
from unitroot._roles.clocks import Clock, is_time
from unitroot._roles.hints import Hints
from unitroot._roles.survey import WIDEST_SEARCHED, Survey
from unitroot._roles.time_columns import holds_dates, whole_numbers
from unitroot._roles.words import named_like_id


def find_ids(survey: Survey, clock: Clock, hints: Hints) -> list[Hashable]:
    """The columns that tell apart the rows which share a time."""
    table = survey.table
    # A frame's rows are merged, or its one column is taken, if that is what was asked.
    if "ids" not in hints.guess or (hints.merges and not table.in_file):
        return []
    others = survey.free([*table.index, *survey.special])
    named = list(filter(named_like_id, others))
    text = [name for name in others if not columns.is_number(table.column(name))]
    levels = [name for name in others if name in table.index and len(table.index) > 1]
    if not (named or text or levels):
        return []
    codes, times = clock.ranked() if clock.codes is None else clock.coded()
    rows = len(codes)
    if 10 * len(times.values) > 9 * rows or not rows:
        # Few times recur, so only a column's name can show that the table is long.
        named = named if table.in_file or not hints.values else []
        labels = label_codes(table, [name for name in named if name in text and name in table.data])
        return [name for name, code in labels.items() if 0 < code.max() < rows / 2][:1]

    def recurring(names: Iterable[Hashable]) -> dict[Hashable, NDArray[Any]]:
        return {n: c for n, c in label_codes(table, names).items() if c.max() + 1 <= rows / 2}

    text = [name for name in text if not holds_dates(table.column(name))]
    labels = recurring(name for name in others if name in named or name in text)
    ids = identifying(labels, codes) or [n for n in labels if n in named and labels[n].max()][:1]
    return ids or identifying(recurring([] if hints.merges else levels), codes)


def label_codes(table: Frame, names: Iterable[Hashable]) -> dict[Hashable, NDArray[Any]]:
    """The codes of those columns that have a label in every row."""
    codes = {name: table.factors(name)[0] for name in names}
    return {name: code for name, code in codes.items() if len(code) and code.min() >= 0}


def identifying(codes: dict[Hashable, Any], base: Any) -> list[Hashable]:
    """The first column, or else the fewest columns, that make the rows distinct beside `base`."""

    def tell_apart(names: list[Hashable]) -> bool:
        own = [codes[name] for name in names] or [np.zeros_like(base)]
        key = (own[0] if len(own) == 1 else columns.joint_codes(own)[0]).astype(np.uint32)
        times = base.astype(np.uint32), int(base.max()) + 1
        return _core.SortedRows(key, int(key.max()) + 1, *times).repeat is None

    for name in codes:
        if tell_apart([name]):
            return [name]
    names = list(codes)[:WIDEST_SEARCHED]
    if not names or not tell_apart(names):
        return []
    for name in names[::-1]:
        fewer = [other for other in names if other != name]
        names = fewer if tell_apart(fewer) else names
    return names


def check_not_long(survey: Survey, times: list[Hashable]) -> None:
    """Refuse a table in which a numeric column evidently tells series apart."""
    table, named = survey.table, survey.free(filter(named_like_id, survey.special))
    for name, codes in _integer_codes(table, named).items():
        if labels_groups(codes):
            advice = long_advice(table, times)
            raise ValueError(f"column {name!r} looks like the names of series. {advice}")
    if times or not 3 <= table.width() <= WIDEST_SEARCHED:
        return
    coded = _integer_codes(table, survey.free(table.names()))
    for (id, series), (time, periods) in permutations(coded.items(), 2):
        if _cross(series, periods):
            raise ValueError(
                f"columns {id!r} and {time!r} look like the series and the time of a long table: "
                f"use {table.call(f'id={id!r}, time={time!r}')}, or leave them out"
            )


def _integer_codes(table: Frame, names: list[Hashable]) -> dict[Hashable, NDArray[Any]]:
    """The codes of those columns that hold an integer in every row."""
    whole = (n for n in names if whole_numbers(table.column(n), truths=True) is not None)
    return label_codes(table, whole)


def _cross(series: NDArray[Any], periods: NDArray[Any]) -> bool:
    """Whether two columns' pairs never repeat, yet fill much of their grid: chance would not."""
    rows, counts = len(series), (int(series.max()) + 1, int(periods.max()) + 1)
    filled = counts[0] * counts[1] <= 2 * rows and rows >= 1.5 * max(counts)
    if counts[0] < 2 or counts[1] < 3 or not filled:
        return False
    in_runs = np.count_nonzero(np.diff(series)) < counts[0]
    distinct = np.bincount(series.astype(np.int64) * counts[1] + periods).max() == 1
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
    text = [name for name in table.text_names() if name not in times]
    ids = [name for name in others if named_like_id(name)] or text
    # Measurements are no names, however few they are.
    codes = {} if ids else _integer_codes(table, others[:-1][:WIDEST_SEARCHED])
    ids = ids or [name for name, code in codes.items() if 2 * (code.max() + 1) <= len(code)]
    values = [name for name in others if name not in text and name not in ids[:1]]
    id, value = repr(ids[0]) if ids else "...", repr(values[0]) if len(values) == 1 else "..."
    time = repr(times if len(times) > 1 else times[0]) if times else "..."
    call = table.call(f"id={id}, time={time}, value={value}")
    advice = f"If this is a long table, with a row for each series and time, use {call}"
    if len(values) > 1:
        advice += f" with value= one of {listed(values, 40)}"
    if len(times) == 1 and ids and ids[0] in codes and is_time(table, [*times, ids[0]]):
        advice += f"; if {id} is a part of the time, pass time={[*times, ids[0]]!r}"
    return advice
