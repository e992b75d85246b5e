"""A Parquet table as a run of Panels."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from unitroot._batches.groups import group_columns
from unitroot._batches.long import LongTable
from unitroot._batches.parquet import ParquetTable
from unitroot._engine.job import Job
from unitroot._panel import Names, Panel, columns
from unitroot._panel.frames import set_aside_stored_index
from unitroot._panel.names import listed
from unitroot._panel.roles import as_names
from unitroot._reading.formats import read_frame
from unitroot._reading.frames import spelled_as_in
from unitroot._reading.identifiers import find_ids
from unitroot._reading.options import Options
from unitroot._reading.rows import period_columns
from unitroot._reading.table import FileTable
from unitroot._reading.time_detection import INDEX_NAME, find_time

# A long table's row costs several times a wide one's value.
WIDE_BATCH = 4_000_000
LONG_BATCH = 500_000
_SAMPLED_VALUES = 2_000_000
_WIDEST_LONG = 1000


@dataclass
class Request:
    """`size` is the values in a batch. `choose` gives the positions of the wanted series."""

    options: Options
    size: int | None
    choose: Callable[[Names], Any] | None
    job: Job


def cut(table: ParquetTable, request: Request) -> Iterator[Panel]:
    """At least one batch. The first has the notes on how the table is read."""
    head = _head(table, list(table.schema), 0)
    options = request.options = spelled_as_in(head, request.options)
    in_rows = options.series_in_rows
    if in_rows or (in_rows is None and options.time is None and period_columns(head, False)):
        raise ValueError(
            "a table with a series in each row cannot be read in batches: "
            "store it long or as an .npy array, or pass batch_size=0 to read it at once"
        )
    ids = as_names(options.id)
    for argument, names in (("id", ids), ("time", [options.time]), ("value", [options.value])):
        for name in (name for name in names if name is not None):
            head.column(name, argument)
    if not ids and len(table.schema) > _WIDEST_LONG:
        return _wide(table, head, request)
    if ids and options.time is not None and options.value is not None:
        long = LongTable(table, ids, options.time, options.value, options, request.job)
        return long.batches(request.size or LONG_BATCH, request.choose)
    sample = _head(table, list(table.schema), _SAMPLED_VALUES // len(table.schema))
    clock = find_time(sample, options, [*ids, options.value], [])
    ids = ids or (find_ids(sample, clock) if clock else [])
    if not ids:
        return _wide(table, head, request)
    if clock is None:
        raise ValueError("a long table needs a time column to be read in batches: pass time=")
    others = [name for name in sample.data if name not in (*ids, *clock.names)]
    values = [name for name in others if columns.is_number(sample.column(name))]
    if options.value is None and len(values) != 1:
        raise ValueError(
            f"this is a long table, with series named by {listed(ids)}: "
            f"pass value= one of {listed(values or others, 40)}"
        )
    value = values[0] if options.value is None else options.value
    long = LongTable(table, ids, clock.names[0], value, options, request.job)
    return long.batches(request.size or LONG_BATCH, request.choose)


def _head(table: ParquetTable, names: list[Any], rows: int) -> FileTable:
    head = FileTable({column.name: column for column in table.read(names, 0, rows)})
    set_aside_stored_index(head)
    return head


def _wide(table: ParquetTable, head: FileTable, request: Request) -> Iterator[Panel]:
    options, job, names = request.options, request.job, list(table.schema)
    # The columns that may be the time. What each of them is, every batch decides alike.
    special = [*head.index, *head.names()[:1], *head.special()]
    special += [
        name
        for name in head.names()
        if head.named_like_period(name) or INDEX_NAME.fullmatch(str(name))
    ]
    special += [name for name in (options.time, options.value) if name is not None]
    wanted: list[Any] = head.names() if options.value is None else [options.value]
    if request.choose is not None:
        wanted = [wanted[position] for position in request.choose(Names(wanted))]
    size = max((request.size or WIDE_BATCH) // max(table.rows, 1), 1)
    job.stage("Testing", len(wanted))
    for group in group_columns(names, wanted, special, size):
        # Of columns named 0, 1, 2, ..., some batch's look like years, though the table's do not.
        yearlike = period_columns(FileTable({n: head.column(n) for n in group.needed}), False)
        own = replace(options, series_in_rows=False) if yearlike else options
        panel = read_frame(table.read(group.needed), own, [])
        expected = {name for name in group.needed if name not in special and options.value is None}
        if not expected <= set(panel.names) <= set(group.needed):
            raise ValueError(
                "its layout cannot be settled a few columns at a time: pass time= and, for a long "
                "table, id= and value=; or batch_size=0 to read it at once"
            )
        unfit = [name for name in group.own if name not in panel]
        if unfit and request.choose is not None:
            raise ValueError(f"column {unfit[0]!r} is not a series")
        yield group.select(panel)
        job.advance(len(group.own))
        del panel
