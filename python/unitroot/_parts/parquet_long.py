"""A long Parquet table, whose rows may come in any order, as batches of whole series.

One pass finds the series and the times. A second deals the rows out to a temporary file for each
batch. Those files give the calendar, and then the batches.
"""

from collections.abc import Callable, Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from unitroot._frames import columns
from unitroot._frames.numbers import Block
from unitroot._frames.stored_index import restore_pandas_index
from unitroot._panel import Names
from unitroot._panel.layout import long_spacing
from unitroot._panel.tables import keyed_names, long_notes
from unitroot._parts import long_rows, row_files
from unitroot._parts.parts import Part, Progress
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
Loader = Callable[[], long_rows.Rows]

# Day numbers are told from other integers by their span, beside as many as this many rows.
_ROWS_THAT_TELL = 80_000
_FEWEST_ROWS_READ = 1000
NEEDS_TIME = "a long table in batches needs dates or numbers as time=, or else pass batch_size=0"
_ROWS, _NUMBER = "\0rows", "\0number"  # names that no column of the table has


class _Distinct:
    """The distinct rows of some columns as they first appear, with the count of each."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self._parts: list[pl.DataFrame] = []

    def add(self, chunk: pl.DataFrame) -> int:
        """Gives a lower bound on their number."""
        self._parts.append(self._counted(chunk))
        if sum(map(len, self._parts)) > 3 * len(self._parts[0]):
            self.frame()
        return len(self._parts[0])

    def frame(self) -> pl.DataFrame:
        if len(self._parts) > 1:
            parts = pl.concat(self._parts)
            self._parts = [self._counted(parts, parts[_ROWS].to_numpy())]
        return self._parts[0]

    def _counted(self, rows: pl.DataFrame, counts: Any = None) -> pl.DataFrame:
        codes, distinct = _grouped(rows, self.names)
        return distinct.with_columns(pl.Series(_ROWS, np.bincount(codes, counts).astype(np.int64)))


def _grouped(chunk: pl.DataFrame, names: list[str]) -> tuple[NDArray[Any], pl.DataFrame]:
    """Each row's code in some columns, and the distinct rows that the codes stand for."""
    own = [chunk.get_column(name) for name in names]
    codes, first = columns.group_rows(own)
    return codes, pl.DataFrame([column.gather(first) for column in own])


def _look_up(chunk: pl.DataFrame, numbered: pl.DataFrame) -> tuple[NDArray[Any], Ints]:
    """Each row's code, and the number that `numbered` gives to each code."""
    keys = numbered.columns[:-1]
    codes, distinct = _grouped(chunk, keys)
    # An inner join hashes the shorter side.
    found = distinct.with_row_index(_ROWS).join(numbered, keys, "inner", nulls_equal=True)
    if len(found) != len(distinct):
        raise ValueError("it changed while it was being read")
    numbers = np.empty(len(distinct), np.int64)
    numbers[found[_ROWS].to_numpy()] = found[_NUMBER].to_numpy()
    return codes, numbers


def _places(chunk: pl.DataFrame, distinct: pl.DataFrame) -> NDArray[Any]:
    """Where each row of a chunk stands among `distinct` ones, which are numbered first."""
    both = [pl.concat([column, chunk.get_column(column.name)]) for column in distinct]
    codes, first = columns.group_rows(both)
    if len(first) != len(distinct):
        raise ValueError("it changed while it was being read")
    return codes[len(distinct) :]


def _revisions(column: pl.Series) -> Block:
    if column.dtype == pl.String:  # one chunk cannot settle how the others spell their dates
        raise ValueError(f"revision={column.name!r} is text: give it a type, or pass batch_size=0")
    return revision_keys(column, column.name), None


class LongTable:
    def __init__(self, table: ParquetTable, options: Options, progress: Progress) -> None:
        self._table, self._options, self._progress = table, options, progress
        self._notes = [f"{table.note}, in batches."]
        self._ids: list[Any] = options.hints.ids
        self._values: list[Any] = options.hints.values
        self._timing = long_rows.time_columns(table.schema, options.hints)

    def batches(self, size: int, choose: Choice | None) -> Iterator[Part]:
        """Batches of about `size` values, with the units in the order that they first appear."""
        size, hints = max(size // len(self._values), 1), self._options.hints
        progress, rows = self._progress, max(size, _FEWEST_ROWS_READ)
        series, stamps = self._survey(rows)
        ranks, times = self._read_times(stamps)
        wanted, rules = len(series), self._options.rules
        if choose is not None:
            # The others come last, and count only toward the calendar.
            chosen = choose(self._names(series))
            rest = np.setdiff1d(np.arange(len(series)), chosen)
            series, wanted = series[np.concatenate([chosen, rest])], len(chosen)
        counts = series[_ROWS].to_numpy()
        cuts = np.flatnonzero(np.diff((np.cumsum(counts) - counts) // size)) + 1
        edges = np.unique([0, *cuts, wanted, len(series)])
        with TemporaryDirectory(prefix="unitroot-") as folder:
            files = [Path(folder, str(start)) for start in edges[:-1]]
            types = self._deal(rows, series, stamps, ranks, edges, files)

            def stored(label: str, count: int) -> Iterator[tuple[Path, Loader]]:
                progress.stage(label, count)
                for file, (start, stop) in zip(files, pairwise(edges.tolist()), strict=True):
                    if start < count:
                        total, names = counts[start:stop].sum(), self._names(series[start:stop])
                        yield file, partial(row_files.load, file, total, types, names, hints)
                        progress.advance(stop - start)

            count = len(times.values)
            if choose is None and not rules.merges and (counts == count).all():
                # Each series has every time, or else one twice, which its batch will refuse.
                pairs = np.arange(count - 1) * (count + 1) + 1
            else:
                loaders = stored("Finding the calendar", len(series))
                pairs = long_rows.gathered(load().neighbours(times, rules) for _, load in loaders)
            spacing = long_spacing(times, pairs, rules)
            for file, load in stored("Testing", wanted):
                layout = load().lay_out(times, spacing, rules)
                file.unlink()
                yield Part(finish(layout, self._options, self._notes))
                del layout

    def _names(self, series: pl.DataFrame) -> Names:
        return keyed_names({name: series[name] for name in self._ids})

    def _survey(self, rows: int) -> tuple[pl.DataFrame, pl.DataFrame]:
        self._progress.stage("Finding the series", self._table.rows)
        series, stamps = _Distinct(self._ids), _Distinct(self._timing)
        for chunk in self._table.chunks([*self._ids, *self._timing], rows):
            series.add(chunk)
            long_rows.check_times(stamps.add(chunk))
            self._progress.advance(len(chunk))
        found = series.frame()
        for name in self._ids:
            column = found[name]
            if column.null_count() or (column.dtype.is_float() and column.is_nan().any()):
                raise ValueError(f"column {name!r}: the name of a series is missing")
        return found, stamps.frame()[self._timing]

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
        series: pl.DataFrame,
        stamps: pl.DataFrame,
        ranks: Ints,
        edges: Ints,
        files: list[Path],
    ) -> row_files.Types:
        """Append each row to its batch's file, and give the columns' types."""
        self._progress.stage("Sorting the rows", self._table.rows)
        numbered = series[self._ids].with_columns(pl.Series(_NUMBER, np.arange(len(series))))
        ranked, widest = long_rows.small(ranks, len(stamps)), int(np.diff(edges).max())
        # Each look-up goes through all the names and times, so a chunk must be no shorter.
        rows = max(rows, len(series), len(stamps))
        revisions: list[Any] = self._options.hints.revisions
        needed = [*self._ids, *self._timing, *self._values, *revisions]
        for chunk in self._table.chunks(needed, rows):
            blocks = [self._numbers(chunk.get_column(name)) for name in self._values]
            blocks += [_revisions(chunk.get_column(name)) for name in revisions]
            (codes, numbers), stamp = _look_up(chunk, numbered), _places(chunk, stamps)
            owners = np.searchsorted(edges, numbers, side="right") - 1
            batches = long_rows.small(owners, len(files))[codes]
            places, times = long_rows.small(numbers - edges[owners], widest)[codes], ranked[stamp]
            for own in long_rows.by_owner(batches):
                part = slice(own[0], own[-1] + 1) if own[-1] - own[0] < len(own) else own
                pieces = [(v[part], None if mask is None else mask[part]) for v, mask in blocks]
                row_files.append(files[batches[own[0]]], places[part], times[part], pieces)
            self._progress.advance(len(chunk))
        return places.dtype, times.dtype, *(values.dtype for values, _ in blocks)

    def _numbers(self, column: pl.Series) -> Block:
        column = column.cast(pl.Int8) if column.dtype == pl.Boolean else column
        values, mask = columns.numbers(column, f"column {column.name!r}")
        if marks := self._options.missing_numbers:
            mask = is_among(values, marks) | (False if mask is None else mask)
        return values, mask
