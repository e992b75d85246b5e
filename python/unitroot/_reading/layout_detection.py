"""Deciding how the series lie in a table with typed columns, and laying them out so.

A file that goes in batches is decided by the same functions, from its header and a sample.
"""

import csv
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

from unitroot._base.naming import listed
from unitroot._panel import Names, Store
from unitroot._panel.tables import long_table, wide_table
from unitroot._reading import own_dates, row_order
from unitroot._reading.frames import FileFrame
from unitroot._reading.options import Options
from unitroot._reading.sentinels import blank_columns
from unitroot._reading.series_in_rows import fold_seasons, period_columns, series_in_rows
from unitroot._reading.spellings import unify_spellings
from unitroot._roles.detection import Roles, detect
from unitroot._roles.hints import as_names


def lay_out_table(table: FileFrame, options: Options, notes: list[str]) -> Store:
    """The series in a file's table."""
    options = spelled_as_in(table, options)
    named = [*as_names(options.id), *as_names(options.value), options.revision]
    options = replace(options, time=table.join_columns(named, options.time, notes))
    periods = find_periods(table, options)
    if periods is not None:
        return series_in_rows(table, periods, options, notes)
    if options.table:
        raise ValueError(f"table={options.table} is too high: it holds one table, which is table=0")
    open_ = options.id is None and options.time is None and options.revision is None
    if open_ and (dates := own_dates.find_dates(table, notes)):
        return _dated_apart(table, dates, options, notes)
    return apply_roles(table, detect(table, options.hints), options, notes)


def _dated_apart(
    table: FileFrame, dates: dict[Hashable, Hashable], options: Options, notes: list[str]
) -> Store:
    options.hints.check(table)
    names = as_names(options.value) or list(dates)
    if unfit := [name for name in names if name not in dates]:
        raise ValueError(f"value={unfit[0]!r} names no column of numbers")
    _prepare(table, names, options, notes)
    _note_text(table, [name for name in table.text_names() if name not in dates.values()], notes)
    stack = own_dates.Stacked(table, {name: dates[name] for name in names})
    hints = options.hints._replace(id=stack.ID, time=stack.TIME, value=stack.VALUE)
    return long_table(stack, detect(stack, hints), options.rules)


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
    if options.series_in_rows and options.revision is not None:
        raise ValueError("revision orders the rows of a time, and here each row is a series")
    if options.series_in_rows is False or options.time is not None or options.revision is not None:
        return None
    periods = period_columns(table, bool(options.series_in_rows))
    one_row = not table.headed and table.width() > 3 and len(table.column(0)) == 1
    return periods if periods or options.series_in_rows or one_row else None


def apply_roles(table: FileFrame, roles: Roles, options: Options, notes: list[str]) -> Store:
    clock, ids, values = roles.clock, roles.ids, roles.values
    notes.extend(roles.notes)
    if clock is not None:
        row_order.check_agrees(clock, options, notes)
    if ids:
        for name in ids:
            table.use_as_names(name)
        if len(ids) == 1 and clock is not None and table.handwritten:
            unify_spellings(table, ids[0], clock, notes)
        _prepare(table, values, options, notes)
        store = long_table(table, roles, options.rules)
        notes.extend(store.notes)
        return store if clock else row_order.in_time_order(store, [], options, notes)
    if roles.unread is not None:
        row_order.check_distinct_labels(table, roles.unread)
    labels = [] if clock or roles.unread else row_order.labels_of_rows(table, options)
    used = {*roles.left_out, *([] if clock is None else clock.names)}
    table.use_as_numbers(name for name in table.coded if name not in used)
    text = [name for name in table.text_names() if name not in used and name not in values]
    series = [name for name in table.data if name not in used and name not in text]
    _prepare(table, values or series, options, notes)
    if not series:
        table.check(text)
        raise ValueError(f"it has no column of numbers, only {listed(table.names())}")
    store = wide_table(table, roles, options.rules, text)
    _note_text(table, text, notes)
    if clock is None:
        store = row_order.in_time_order(store, labels, options, notes)
    elif options.series_in_rows is None and not options.hints.variables:
        store = fold_seasons(table, clock, series, options, notes) or store
    return store if table.headed else replace(store, names=Names(len(store)))


def spelled_as_in(table: FileFrame, options: Options) -> Options:
    """The options with columns named as the file does, whatever the letter case."""
    if not options.hints.names_columns:
        return options
    spellings = {str(name).casefold(): name for name in table.data}

    def find(name: Any) -> Any:
        known = name is None or not isinstance(name, Hashable) or name in table.data
        return name if known else spellings.get(str(name).strip().casefold(), name)

    def find_all(names: Any) -> Any:
        if isinstance(names, str) and "," in names and find(names) not in table.data:
            names = next(csv.reader([" ".join(names.splitlines())]))  # as the command gives a list
        return list(map(find, names)) if isinstance(names, list) else find(names)

    ids = list(map(find, as_names(options.id))) or None
    time, value = find_all(options.time), find_all(options.value)
    return replace(options, id=ids, time=time, value=value, revision=find(options.revision))


def _note_text(table: FileFrame, text: list[Hashable], notes: list[str]) -> None:
    if text:
        notes.append(f"Left out the text column{'s' if len(text) > 1 else ''} {listed(text)}.")
    notes.extend(f"In {table.remarks[name]}." for name in text[:8] if name in table.remarks)
