"""A Parquet table in batches."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any

from unitroot._panel import Names
from unitroot._panel.names import listed
from unitroot._panel.roles import as_names, check_columns
from unitroot._panel.time_columns import HEAD
from unitroot._parts.column_groups import group_columns, time_suspects
from unitroot._parts.parquet_long import Choice, LongTable
from unitroot._parts.parts import Part, Progress
from unitroot._reading.formats import errors_of, finish
from unitroot._reading.frames import FileFrame
from unitroot._reading.layout_detection import apply_roles, find_periods, find_roles, spelled_as_in
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable
from unitroot._reading.time_detection import INDEX_NAME

# A long table's row costs several times a wide one's value.
WIDE_BATCH = 4_000_000
LONG_BATCH = 500_000
_SAMPLED_VALUES = 2_000_000
_WIDEST_LONG = 1000


def batches(
    table: ParquetTable,
    name: str,
    options: Options,
    size: int | None,
    choose: Choice | None,
    progress: Progress,
) -> Generator[Part, None, None]:
    """Batches of about `size` values. The first has the notes on how the table is read."""
    notes = [f"{table.note}, in batches."]
    with errors_of(name):
        head = table.frame(rows=0)
        options = _with_roles(table, head, spelled_as_in(head, options))
        if options.id:
            long = LongTable(table, options, notes, progress)
            yield from long.batches(size or LONG_BATCH, choose)
        else:
            yield from _wide(table, head, options, notes, size or WIDE_BATCH, choose, progress)


def _with_roles(table: ParquetTable, head: FileFrame, options: Options) -> Options:
    """The options, with all of `id`, `time` and `value` if the table is long."""
    if find_periods(head, options) is not None:
        raise ValueError(
            "a table with a series in each row cannot be read in batches: "
            "store it long or as an .npy array, or pass batch_size=0 to read it at once"
        )
    ids, width = as_names(options.id), len(table.schema)
    check_columns(head, ids, options.time, options.value)
    if None not in (options.time, options.value) if ids else width > _WIDEST_LONG:
        return options
    sample = table.frame(rows=_SAMPLED_VALUES // width)
    roles = find_roles(sample, options, [])
    if not roles.ids:
        return options
    if roles.clock is None:
        raise ValueError("a long table needs a time column to be read in batches: pass time=")
    if roles.value is None:
        others = [name for name in sample.data if name not in (*roles.ids, *roles.clock.names)]
        raise ValueError(
            f"this is a long table, with series named by {listed(roles.ids)}: "
            f"pass value= one of {listed(others, 40)}"
        )
    return replace(
        options,
        id=roles.ids,
        time=own if len(own := roles.clock.own) > 1 else own[0],
        value=roles.value,
    )


def _wide(
    table: ParquetTable,
    head: FileFrame,
    options: Options,
    notes: list[str],
    size: int,
    choose: Choice | None,
    progress: Progress,
) -> Iterator[Part]:
    # The columns that may be the time. What each of them is, every batch decides alike.
    special = [*head.index, *head.names()[:1], *head.special()]
    special += [n for n in head.data if head.named_like_period(n) or INDEX_NAME.fullmatch(n)]
    special += [name for name in (*as_names(options.time), options.value) if name is not None]
    special += time_suspects(table.frame(rows=min(HEAD, max(size // len(table.schema), 8))))
    wanted: list[Any] = head.names() if options.value is None else [options.value]
    if choose is not None:
        wanted = [wanted[position] for position in choose(Names(wanted))]
    progress.stage("Testing", len(wanted))
    width = max(size // max(table.rows, 1), 1)
    for group in group_columns(list(table.schema), wanted, special, width):
        frame, own = table.frame(group.needed), list(notes)
        layout = apply_roles(frame, find_roles(frame, options, own), options, own)
        panel = finish(layout, options, own)
        expected = {name for name in group.needed if name not in special and options.value is None}
        if not expected <= set(panel.names) <= set(group.needed):
            raise ValueError(
                "its layout cannot be settled a few columns at a time: pass time= and, for a long "
                "table, id= and value=; or batch_size=0 to read it at once"
            )
        unfit = [name for name in group.own if name not in panel]
        if unfit and choose is not None:
            raise ValueError(f"column {unfit[0]!r} is not a series")
        yield Part(group.select(panel))
        progress.advance(len(group.own))
        del frame, layout, panel
