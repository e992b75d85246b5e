"""A long Parquet table, whose rows may come in any order, as batches of whole series.

One pass finds the series and the times. A second deals the rows out to a temporary file for each
batch. Those files give the calendar, and then the batches. At each step other threads prepare the
next chunks or batches, which this one takes in order.
"""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise, starmap
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from unitroot._frames import columns
from unitroot._frames.numbers import Block
from unitroot._frames.stored_index import restore_pandas_index
from unitroot._panel import Names, Store
from unitroot._panel.layout import long_spacing
from unitroot._panel.tables import keyed_names, long_notes
from unitroot._parts import long_rows, row_files
from unitroot._parts.ahead import ahead
from unitroot._parts.distinct import Distinct
from unitroot._parts.parts import Part, Progress, T
from unitroot._reading.formats import finish
from unitroot._reading.frames import FileFrame
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable
from unitroot._reading.sentinels import is_among
from unitroot._roles.revisions import revision_keys
from unitroot._roles.survey import Survey
from unitroot._roles.time_detection import find_time
from unitroot._time import Ints, Times

Choice = Callable[[Names], Ints]
"""Gives the positions of the wanted series."""
_Codes = NDArray[Any]

# Day numbers are told from other integers by their span, beside as many as this many rows.
_ROWS_THAT_TELL = 80_000
_FEWEST_ROWS_READ = 1000
NEEDS_TIME = "a long table in batches needs dates or numbers as time=, or else pass batch_size=0"


def _revisions(column: pl.Series) -> Block:
    if column.dtype == pl.String:  # one chunk cannot settle how the others spell their dates
        raise ValueError(f"revision={column.name!r} is text: give it a type, or pass batch_size=0")
    return revision_keys(column, column.name), None


class LongTable:
    def __init__(
        self, table: ParquetTable, options: Options, progress: Progress, helpers: int
    ) -> None:
        self._table, self._options, self._progress = table, options, progress
        self._helpers = helpers
        self._notes = [f"{table.note}, in batches."]
        self._ids: list[Any] = options.hints.ids
        self._values: list[Any] = options.hints.values
        self._timing = long_rows.time_columns(table.schema, options.hints)

    def batches(self, size: int, choose: Choice | None) -> Iterator[Part]:
        """Batches of about `size` values, with the units in the order that they first appear."""
        size, hints = max(size // len(self._values), 1), self._options.hints
        rows = max(size, _FEWEST_ROWS_READ)
        series, stamps = self._survey(rows)
        ranks, times = self._read_times(stamps.frame())
        order, wanted = self._order(series, choose)
        keys, counts = series.frame()[order], series.repeats[order]
        cuts = np.flatnonzero(np.diff((np.cumsum(counts) - counts) // size)) + 1
        edges = np.unique([0, *cuts, wanted, len(order)])
        numbers = long_rows.small(np.argsort(order), len(order))
        ranks, rules = long_rows.small(ranks, len(ranks)), self._options.rules

        def place(chunk: pl.DataFrame) -> tuple[_Codes, _Codes]:
            return numbers.take(series.find(chunk)), ranks.take(stamps.find(chunk))

        def load(batch: range) -> long_rows.Rows:
            own = slice(batch.start, batch.stop)
            chunk = piles.load(batch, types, counts[own].sum())
            return chunk.rows(batch.start, self._names(keys[own]), hints)

        def neighbours(batch: range) -> Ints:
            return load(batch).neighbours(times, rules)

        def lay_out(batch: range) -> Store:
            store = load(batch).lay_out(times, spacing, rules)
            piles.remove(batch)
            return store

        with TemporaryDirectory(prefix="unitroot-") as folder:
            piles = row_files.Piles(Path(folder), edges, series.spread)
            types = self._deal(rows, place, piles)
            count, every = len(times.values), [*starmap(range, pairwise(edges.tolist()))]
            if choose is None and not rules.merges and (counts == count).all():
                # Each series has every time, or else one twice, which its batch will refuse.
                pairs = np.arange(count - 1) * (count + 1) + 1
            else:
                with self._stage("Finding the calendar", neighbours, every, len(every)) as found:
                    pairs = long_rows.gathered(found)
            spacing = long_spacing(times, pairs, rules)
            tested = [batch for batch in every if batch.start < wanted]
            with self._stage("Testing", lay_out, tested, len(tested)) as stores:
                yield from map(self._part, stores)

    def _order(self, series: Distinct, choose: Choice | None) -> tuple[Ints, int]:
        """The series, and how many are wanted. The last ones count only toward the calendar."""
        every = np.arange(series.count)
        if choose is None:
            return every, len(every)
        chosen = choose(self._names(series.frame()))
        return np.concatenate([chosen, np.setdiff1d(every, chosen)]), len(chosen)

    @contextmanager
    def _stage(
        self,
        label: str,
        make: Callable[[Any], T],
        items: Iterable[Any],
        count: int,
        in_turn: bool = False,
    ) -> Iterator[Iterator[T]]:
        """What `make` gives for each of so many items, in order, under a bar of its own.

        `in_turn`, each call of `make` waits for the one before.
        """

        def counted(made: Iterator[T]) -> Iterator[T]:
            for _ in range(count):
                yield next(made)
                self._progress.advance(1)

        self._progress.stage(label, count)
        with ahead(make, items, min(self._helpers, 1) if in_turn else self._helpers) as made:
            yield counted(made)

    def _chunks(self, names: list[Any], rows: int) -> tuple[Iterator[pl.DataFrame], int]:
        """Those of some columns, and their number."""
        return self._table.chunks(names, rows), -(-self._table.rows // rows)

    def _part(self, store: Store) -> Part:
        return Part(finish(store, self._options, self._notes))

    def _names(self, series: pl.DataFrame) -> Names:
        return keyed_names({name: series[name] for name in self._ids})

    def _survey(self, rows: int) -> tuple[Distinct, Distinct]:
        """The series, and the rows of the time columns."""
        schema = self._table.schema
        series = Distinct({name: schema[name] for name in self._ids})
        stamps = Distinct({name: schema[name] for name in self._timing})

        def add(chunk: pl.DataFrame) -> int:
            for column in map(chunk.get_column, self._ids):
                if column.null_count() or (column.dtype.is_float() and column.is_nan().any()):
                    raise ValueError(f"column {column.name!r}: the name of a series is missing")
            series.add(chunk)
            stamps.add(chunk)
            return stamps.count

        chunks = self._chunks([*self._ids, *self._timing], rows)
        with self._stage("Finding the series", add, *chunks, in_turn=True) as counts:
            for count in counts:
                long_rows.check_times(count)
        return series, stamps

    def _read_times(self, stamps: pl.DataFrame) -> tuple[Ints, Times]:
        rows = max(len(stamps), min(self._table.rows, _ROWS_THAT_TELL))
        table = FileFrame({c.name: c for c in stamps[np.arange(rows) % len(stamps)]})
        table.first_row = None
        restore_pandas_index(table, self._table.pandas_notes, -1)
        clock = find_time(survey := Survey(table), self._options.hints)
        if clock is None:
            raise ValueError(NEEDS_TIME)
        self._notes += survey.notes + long_notes(self._ids, self._values)
        ranks, times = clock.ranked()
        return ranks[: len(stamps)], times

    def _deal(
        self,
        rows: int,
        place: Callable[[pl.DataFrame], tuple[_Codes, _Codes]],
        piles: row_files.Piles,
    ) -> row_files.Types:
        """Bring each row to its batch's file, and give the columns' types."""
        revisions: list[Any] = self._options.hints.revisions

        def split(frame: pl.DataFrame) -> tuple[row_files.Types, row_files.Pieces]:
            blocks = [self._numbers(frame.get_column(name)) for name in self._values]
            blocks += [_revisions(frame.get_column(name)) for name in revisions]
            chunk = row_files.Chunk(*place(frame), blocks)
            return chunk.types, piles.split(chunk)

        needed = [*self._ids, *self._timing, *self._values, *revisions]
        with self._stage("Sorting the rows", split, *self._chunks(needed, rows)) as made:
            for types, pieces in made:  # noqa: B007
                row_files.append(pieces)
        self._progress.stage("Sorting the rows", piles.series)
        for count in piles.settle(types, rows):
            self._progress.advance(count)
        return types

    def _numbers(self, column: pl.Series) -> Block:
        column = column.cast(pl.Int8) if column.dtype == pl.Boolean else column
        values, mask = columns.numbers(column, f"column {column.name!r}")
        if marks := self._options.missing_numbers:
            mask = is_among(values, marks) | (False if mask is None else mask)
        return values, mask
