"""A long Parquet table, whose rows may come in any order, as batches of whole series.

One pass finds the series and the times. A second deals the rows out to a temporary file for each
batch. Those files give the calendar, and then the batches.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from unitroot._panel import Names, columns
from unitroot._panel.frames import restore_pandas_index
from unitroot._panel.layout import long_spacing
from unitroot._panel.roles import as_names, keyed_names, long_notes
from unitroot._parts import long_rows
from unitroot._parts.parts import Part, Progress
from unitroot._reading.formats import finish
from unitroot._reading.frames import FileFrame
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable
from unitroot._reading.sentinels import is_among
from unitroot._reading.time_detection import find_time
from unitroot._time.calendar import Ints
from unitroot._time.times import Times

Choice = Callable[[Names], Ints]
"""Gives the positions of the wanted series."""

# Day numbers are told from other integers by their span, beside as many as this many rows.
_ROWS_THAT_TELL = 80_000
_FEWEST_ROWS_READ = 1000
_ROWS, _NUMBER = "\0rows", "\0number"  # names that no column of the table has


class _Distinct:
    """The distinct rows of some columns as they first appear, with the count of each."""

    def __init__(self, names: list[str]) -> None:
        self.names = names
        self._parts: list[pl.DataFrame] = []

    def add(self, chunk: pl.DataFrame) -> int:
        """Gives a lower bound on their number."""
        counted = chunk.group_by(self.names, maintain_order=True).len(_ROWS)
        self._parts.append(counted.cast({_ROWS: pl.Int64}))
        if sum(map(len, self._parts)) > 2 * len(self._parts[0]):
            self._parts = [self.frame()]
        return len(self._parts[0])

    def frame(self) -> pl.DataFrame:
        return pl.concat(self._parts).group_by(self.names, maintain_order=True).sum()


def _look_up(chunk: pl.DataFrame, numbered: pl.DataFrame) -> NDArray[Any]:
    """The number that `numbered` gives to each row of a chunk."""
    keys = numbered.columns[:-1]
    found = chunk[keys].join(numbered, keys, "left", nulls_equal=True, maintain_order="left")
    if found[_NUMBER].null_count():
        raise ValueError("it changed while it was being read")
    return found[_NUMBER].to_numpy()


def _load(file: Path, record: np.dtype[Any], names: Names) -> long_rows.Rows:
    batch = np.fromfile(file, record)
    # The records are packed, and the core needs its values aligned.
    block = batch["value"].copy(), batch["missing"].copy() if batch["missing"].any() else None
    return long_rows.Rows(block, batch["series"], batch["rank"], names)


class LongTable:
    def __init__(
        self, table: ParquetTable, options: Options, notes: list[str], progress: Progress
    ) -> None:
        self._table, self._options, self._notes, self._progress = table, options, notes, progress
        self._ids: list[Any] = as_names(options.id)
        self._value: Any = options.value
        self._timing = long_rows.time_columns(table.schema, options.time, self._ids, self._value)

    def batches(self, size: int, choose: Choice | None) -> Iterator[Part]:
        """Batches of about `size` rows, with the series in the order that they first appear."""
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
            record = self._deal(rows, series, stamps, ranks, edges, files)

            def stored(label: str, count: int) -> Iterator[tuple[Path, Names]]:
                progress.stage(label, count)
                for file, (start, stop) in zip(files, pairwise(edges.tolist()), strict=True):
                    if start < count:
                        yield file, self._names(series[start:stop])
                        progress.advance(stop - start)

            pairs = np.empty(0, dtype=np.int64)
            for file, names in stored("Finding the calendar", len(series)):
                pairs = long_rows.united(
                    [pairs, _load(file, record, names).neighbours(times, rules)]
                )
            spacing = long_spacing(times, pairs, rules)
            for file, names in stored("Testing", wanted):
                layout = _load(file, record, names).lay_out(times, spacing, rules)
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
        clock = find_time(table, self._options, [], self._notes)
        assert clock is not None
        self._notes += long_notes(self._ids, self._value)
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
    ) -> np.dtype[Any]:
        """Append each row to its batch's file, and give the records' type."""
        self._progress.stage("Sorting the rows", self._table.rows)
        numbered = series[self._ids].with_columns(pl.Series(_NUMBER, np.arange(len(series))))
        ranked = stamps.with_columns(pl.Series(_NUMBER, ranks))
        # Each look-up goes through all the names and times, so a chunk must be no shorter.
        rows = max(rows, len(series), len(stamps))
        for chunk in self._table.chunks([*self._ids, *self._timing, self._value], rows):
            column = chunk[self._value]
            column = column.cast(pl.Int8) if column.dtype == pl.Boolean else column
            values, mask = columns.numbers(column, f"column {self._value!r}")
            if codes := self._options.missing_numbers:
                mask = is_among(values, codes) | (False if mask is None else mask)
            numbers, times = _look_up(chunk, numbered), _look_up(chunk, ranked)
            owners = np.searchsorted(edges, numbers, side="right") - 1
            record = np.dtype(
                [("series", "u4"), ("rank", "u4"), ("value", values.dtype), ("missing", "?")]
            )
            records = np.zeros(len(chunk), record)
            records["series"], records["rank"] = numbers - edges[owners], times
            records["value"], records["missing"] = values, False if mask is None else mask
            # NumPy sorts small integers by radix.
            small = owners.astype(np.min_scalar_type(len(files)))
            records = records.take(np.argsort(small, kind="stable"))
            ends = np.append(0, np.cumsum(np.bincount(owners)))
            for owner in np.flatnonzero(np.diff(ends)):
                with files[owner].open("ab") as file:
                    file.write(records[ends[owner] : ends[owner + 1]].data)
            self._progress.advance(len(chunk))
        return record
