"""A Parquet table in batches."""

from collections.abc import Generator, Iterator
from dataclasses import replace
from typing import Any

import polars as pl

from unitroot._base.errors import warn
from unitroot._panel import Names, Panel
from unitroot._parts.ahead import ahead
from unitroot._parts.column_groups import Group, among, group_columns
from unitroot._parts.parquet_long import NEEDS_TIME, Choice, LongTable
from unitroot._parts.parts import Batches, Part, Progress
from unitroot._reading.formats import errors_of, finish
from unitroot._reading.frames import FileFrame
from unitroot._reading.layout_detection import apply_roles, find_periods, spelled_as_in
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable
from unitroot._roles.detection import detect
from unitroot._roles.time_columns import HEAD
from unitroot._roles.time_detection import time_suspects

# A long table's row costs several times a wide one's value.
WIDE_BATCH = 2_000_000
LONG_BATCH = 500_000
LARGEST_GROUP = 16_000_000
_SAMPLED_VALUES = 2_000_000
_WIDEST_LONG = 1000
# Polars goes through all of a file's columns for any read, so a wider file has larger batches.
_WIDEST_IN_PLAIN_BATCHES = 20_000
# Each thread holds a batch, and the caller cannot serve more of them.
_MOST_THREADS = 8


def batches(
    table: ParquetTable,
    name: str,
    options: Options,
    size: int | None,
    choose: Choice | None,
    threads: int | None = None,
) -> Batches:
    """Batches of about `size` values. The first has the notes on how the table is read."""
    options = _settled(table, options)
    if options.id and (rows := table.group_rows(LARGEST_GROUP)) > LARGEST_GROUP:
        warn(
            f"{name} has row groups of {rows:,} rows, so batches save little memory: write it "
            "with row groups of a million rows or fewer",
            UserWarning,
        )
    helpers = min(threads or pl.thread_pool_size(), _MOST_THREADS) - 1

    def read(progress: Progress) -> Generator[Part, None, None]:
        with errors_of(name):
            if options.id:
                long = LongTable(table, options, progress, helpers)
                yield from long.batches(size or LONG_BATCH, choose)
            else:
                yield from _wide(table, options, size or WIDE_BATCH, choose, progress, helpers)

    return Batches(read, options.hints.variables if options.id else ())


def _settled(table: ParquetTable, options: Options) -> Options:
    """The options, with all of `id`, `time` and `value` if a sample shows a long table."""
    options = spelled_as_in(head := table.frame(rows=0), options)
    if find_periods(head, options) is not None:
        raise ValueError(
            "a table with a series in each row cannot be read in batches: "
            "store it long or as an .npy array, or pass batch_size=0 to read it at once"
        )
    options.hints.check(head)
    width = len(table.schema)
    if None not in (options.time, options.value) if options.id else width > _WIDEST_LONG:
        return options
    roles = detect(table.frame(rows=_SAMPLED_VALUES // width), options.hints)
    if not roles.ids:
        return options
    if roles.clock is None:
        raise ValueError(NEEDS_TIME)
    return replace(options, id=roles.ids, time=roles.clock.argument, value=roles.value)


def _wide(
    table: ParquetTable,
    options: Options,
    size: int,
    choose: Choice | None,
    progress: Progress,
    helpers: int,
) -> Iterator[Part]:
    size = max(size, size * table.widest // _WIDEST_IN_PLAIN_BATCHES)
    width = max(size // max(table.rows, 1), 1)
    # A head's columns are not decoded in full or read ahead, so more of them fit.
    head = table.head(min(HEAD, max(size // len(table.schema), 8)), 3 * width)
    special = [*head.index, *time_suspects(head, options.hints)]
    wanted: list[Any] = options.hints.values or head.names()
    del head
    if choose is not None:
        wanted = [wanted[position] for position in choose(Names(wanted))]
    progress.stage("Testing", len(wanted))
    groups = group_columns(list(table.schema), wanted, special, width)
    # Polars reads on every core, so it is enough that it is one batch ahead.
    with ahead(table.frame, (group.needed for group in groups), min(helpers, 1)) as frames:
        for group in groups:
            panel = _laid_out(next(frames), group, special, options, f"{table.note}, in batches.")
            unfit = [name for name in group.own if name not in panel]
            if unfit and choose is not None:
                raise ValueError(f"column {unfit[0]!r} is not a series")
            yield Part(group.select(panel))
            progress.advance(len(group.own))
            del panel


def _laid_out(
    frame: FileFrame, group: Group, special: list[Any], options: Options, note: str
) -> Panel:
    notes = [note]
    roles = detect(frame, options.hints._replace(value=among(options.value, group.needed)))
    panel = finish(apply_roles(frame, roles, options, notes), options, notes)
    expected = {*(roles.values or group.needed)} - {*special, *roles.left_out}
    if not expected <= set(panel.names) <= set(group.needed):
        raise ValueError(
            "its layout cannot be settled a few columns at a time: pass time= and, for a long "
            "table, id= and value=; or batch_size=0 to read it at once"
        )
    return panel
