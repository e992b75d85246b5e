"""Deciding how the series lie in a table with typed columns, and laying them out so.

A file that goes in batches is decided by the same functions, from its header and a sample.
"""

import csv
from collections.abc import Hashable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from unitroot._panel import Store, columns
from unitroot._panel.names import Names, listed
from unitroot._panel.roles import Clock, as_names, find_clock, long_table, wide_table
from unitroot._reading import own_dates
from unitroot._reading.frames import FileFrame, floats
from unitroot._reading.id_detection import check_undated, find_ids, unify_spellings
from unitroot._reading.options import Options
from unitroot._reading.sentinels import blank_columns
from unitroot._reading.series_in_rows import fold_seasons, period_columns, series_in_rows
from unitroot._reading.time_detection import find_time


@dataclass(frozen=True)
class Roles:
    """What the columns are, where time runs down the rows. With `ids`, the table is long."""

    clock: Clock | None
    ids: list[Hashable]
    value: Hashable


def lay_out_table(table: FileFrame, options: Options, notes: list[str]) -> Store:
    """The series in a file's table."""
    options = spelled_as_in(table, options)
    periods = find_periods(table, options)
    if periods is not None:
        return series_in_rows(table, periods, options, notes)
    if options.table:
        raise ValueError(f"table={options.table} is too high: it holds one table, which is table=0")
    open_ = options.id is None and options.time is None
    if open_ and (groups := own_dates.find_groups(table, notes)):
        return _dated_by_groups(table, groups, options, notes)
    return apply_roles(table, find_roles(table, options, notes), options, notes)


def _dated_by_groups(
    table: FileFrame, groups: own_dates.Groups, options: Options, notes: list[str]
) -> Store:
    if options.value is not None:
        table.column(options.value, "value")
        groups = {date: [options.value] for date, own in groups.items() if options.value in own}
        if not groups:
            raise ValueError(f"value={options.value!r} names no column of numbers")
    _prepare(table, [name for own in groups.values() for name in own], options, notes)
    _note_text(table, [name for name in table.text_names() if name not in groups], notes)
    stack = own_dates.Stacked(table, groups)
    clock = find_clock(stack, stack.TIME, [], long_table=True, dayfirst=options.dayfirst)
    return long_table(stack, [stack.ID], clock, stack.VALUE, options.rules)


def _prepare(table: FileFrame, names: list[Hashable], options: Options, notes: list[str]) -> None:
    """Make columns ready to serve as numbers."""
    table.use_as_numbers(names)
    table.check(names)
    if options.missing is None:
        notes.extend(table.doubts[name] for name in names if name in table.doubts)
    blank_columns(table, names, options, notes)


def find_periods(table: FileFrame, options: Options) -> list[Hashable] | None:
    """If each row is a series, the columns that are named by periods, which may be none."""
    if options.series_in_rows and options.time is not None:
        raise ValueError("time names a column, but with series_in_rows the header holds the times")
    if options.series_in_rows is False or options.time is not None:
        return None
    periods = period_columns(table, bool(options.series_in_rows))
    one_row = not table.headed and table.width() > 3 and len(table.column(0)) == 1
    return periods if periods or options.series_in_rows or one_row else None


def find_roles(table: FileFrame, options: Options, notes: list[str]) -> Roles:
    ids, value = as_names(options.id), options.value
    clock = find_time(table, options, [*ids, value], notes)
    ids = ids or (find_ids(table, clock) if clock else [])
    for name in ids:
        table.use_as_names(name)
    if ids and value is None:
        value = _find_value(table, ids, [] if clock is None else clock.names)
    return Roles(clock, ids, value)


def _find_value(table: FileFrame, ids: list[Hashable], times: list[Hashable]) -> Hashable:
    others = [name for name in table.data if name not in (*ids, *times)]
    numeric = [name for name in others if columns.is_number(table.data[name])]
    numeric = numeric or [name for name in others if name in table.coded]
    table.check([] if numeric else others)
    # Columns of flags and footnotes are often empty throughout, which a sample cannot show.
    filled = [
        name
        for name in numeric
        if name in table.coded or not (table.whole and np.isnan(floats(table, name)).all())
    ]
    if len(filled) > 1:
        raise ValueError(
            f"this is a long table, with series named by {listed(ids)} and several columns of "
            f"values: pass value= one of {listed(filled, 40)}"
        )
    return filled[0] if filled else None


def apply_roles(table: FileFrame, roles: Roles, options: Options, notes: list[str]) -> Store:
    clock, ids = roles.clock, roles.ids
    if ids:
        if len(ids) == 1 and clock is not None and table.handwritten:
            unify_spellings(table, ids[0], clock, notes)
        _prepare(table, [roles.value], options, notes)
        layout = long_table(table, ids, clock, roles.value, options.rules)
        notes.extend(layout.notes)
        return layout
    if clock is None and options.series_in_rows is not False:
        check_undated(table)
    times = [] if clock is None else clock.names
    table.use_as_numbers(name for name in table.coded if name not in times)
    text = [name for name in table.text_names() if name not in times and name != options.value]
    series = [name for name in table.data if name not in times and name not in text]
    _prepare(table, series if options.value is None else [options.value], options, notes)
    if not series:
        table.check(text)
        raise ValueError(f"it has no column of numbers, only {listed(table.names())}")
    layout = wide_table(table, clock, options.value, text, options.rules)
    _note_text(table, text, notes)
    if clock is not None and options.series_in_rows is None:
        layout = fold_seasons(table, clock, series, options, notes) or layout
    return layout if table.headed else replace(layout, names=Names(len(layout.names)))


def spelled_as_in(table: FileFrame, options: Options) -> Options:
    """The options with columns named as the file does, whatever the letter case."""
    if options.id is None and options.time is None and options.value is None:
        return options
    spellings = {str(name).casefold(): name for name in table.data}

    def find(name: Any) -> Any:
        known = name is None or not isinstance(name, Hashable) or name in table.data
        return name if known else spellings.get(str(name).strip().casefold(), name)

    ids = [find(name) for name in as_names(options.id)]
    time = options.time
    if isinstance(time, str) and "," in time and find(time) not in table.data:
        time = next(csv.reader([" ".join(time.splitlines())]))  # as the command gives a list
    time = list(map(find, time)) if isinstance(time, list) else find(time)
    return replace(options, id=ids or None, time=time, value=find(options.value))


def _note_text(table: FileFrame, text: list[Hashable], notes: list[str]) -> None:
    if text:
        notes.append(f"Left out the text column{'s' if len(text) > 1 else ''} {listed(text)}.")
    notes.extend(f"In {table.remarks[name]}." for name in text[:8] if name in table.remarks)
