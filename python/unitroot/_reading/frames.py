"""From a table with typed columns to series: in columns, in rows or long."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._panel import columns
from unitroot._panel.layout import Layout
from unitroot._panel.names import Names, listed
from unitroot._panel.roles import (
    Clock,
    as_names,
    long_table,
    wide_table,
)
from unitroot._reading.identifiers import check_undated, find_ids, unify_spellings
from unitroot._reading.options import Options
from unitroot._reading.rows import fold_seasons, period_columns, series_in_rows
from unitroot._reading.table import FileTable, floats
from unitroot._reading.time_detection import find_time


def lay_out_table(table: FileTable, options: Options, notes: list[str]) -> Layout:
    """The series in a file's table."""
    options = spelled_as_in(table, options)
    if options.series_in_rows is not False and options.time is None:
        periods = period_columns(table, bool(options.series_in_rows))
        one_row = not table.headed and table.width() > 3 and len(table.column(0)) == 1
        if periods or options.series_in_rows or one_row:
            return series_in_rows(table, periods, options, notes)
    elif options.series_in_rows:
        raise ValueError("time names a column, but with series_in_rows the header holds the times")
    ids = as_names(options.id)
    clock = find_time(table, options, [*ids, options.value], notes)
    if not ids:
        ids = find_ids(table, clock) if clock else check_undated(table, options)
    if ids:
        return _long(table, ids, clock, options, notes)
    times = [] if clock is None else clock.names
    text = [name for name in table.text_names() if name not in times and name != options.value]
    series = [name for name in table.data if name not in times and name not in text]
    table.check(series if options.value is None else [options.value])
    if not series:
        table.check(text)
        raise ValueError(f"it has no column of numbers, only {listed(table.names())}")
    layout = wide_table(table, clock, options.value, skip=text)
    _note_text(table, text, notes)
    if clock is not None and options.series_in_rows is None:
        layout = fold_seasons(table, clock, series, notes) or layout
    return layout if table.headed else replace(layout, names=Names(len(layout.names)))


def spelled_as_in(table: FileTable, options: Options) -> Options:
    """The options with columns named as the file does, whatever the letter case."""
    if options.id is None and options.time is None and options.value is None:
        return options
    spellings = {str(name).casefold(): name for name in table.data}

    def find(name: Any) -> Any:
        known = name is None or not isinstance(name, Hashable) or name in table.data
        return name if known else spellings.get(str(name).strip().casefold(), name)

    ids = [find(name) for name in as_names(options.id)]
    return replace(options, id=ids or None, time=find(options.time), value=find(options.value))


def _note_text(table: FileTable, text: list[Hashable], notes: list[str]) -> None:
    if text:
        notes.append(f"Left out the text column{'s' if len(text) > 1 else ''} {listed(text)}.")
    notes.extend(f"In {table.remarks[name]}." for name in text[:8] if name in table.remarks)


def _long(
    table: FileTable, ids: list[Hashable], clock: Clock | None, options: Options, notes: list[str]
) -> Layout:
    for name in ids:
        table.use_as_names(name)
    if len(ids) == 1 and clock is not None:
        unify_spellings(table, ids[0], clock, notes)
    used = [*ids, *([] if clock is None else clock.names)]
    others = [name for name in table.data if name not in used]
    numeric = [name for name in others if columns.is_number(table.data[name])]
    value = options.value
    # Columns of flags and footnotes are often empty throughout.
    filled = [name for name in numeric if not np.isnan(floats(table, name)).all()]
    if value is None and len(filled) == 1:
        value = filled[0]
    table.check([value] if value is not None else [] if numeric else others)
    if value is None and len(filled) > 1:
        raise ValueError(
            f"this is a long table, with series named by {listed(ids)} and several columns of "
            f"values: pass value= one of {listed(filled, 40)}"
        )
    layout = long_table(table, ids, clock, value)
    notes.append(f"A long table, with series named by column {' and '.join(map(repr, ids))}.")
    notes.extend(layout.notes)
    return layout
