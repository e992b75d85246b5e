"""A long Parquet table, whose rows may come in any order, as batches of whole series.

One pass finds the series and the times. A second deals the rows out to a temporary file for each
batch. Those files give the calendar, and then the batches.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from unitroot._batches import timeline
from unitroot._batches.parquet import ParquetTable
from unitroot._engine.job import Job
from unitroot._panel import Names, Panel, columns
from unitroot._panel.names import listed
from unitroot._reading.options import Options
from unitroot._reading.table import FileTable
from unitroot._reading.time_detection import find_time
from unitroot._time.calendar import Ints
from unitroot._time.times import Times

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


class _DistinctTimes(FileTable):
    def place(self, row: int) -> str:
        return "one of its rows"


class LongTable:
    def __init__(
        self, table: ParquetTable, ids: list[Any], time: Any, value: Any, options: Options, job: Job
    ) -> None:
        self._table, self._ids, self._value, self._job = table, ids, value, job
        self._options = replace(options, time=time)
        self._timing = timeline.time_columns(table.schema, time, [*ids, value])
        if len({*ids, time, value}) < len(ids) + 2:
            raise ValueError("id, time and value must name different columns")
        self._notes = [
            f"A long table, with series named by column {' and '.join(map(repr, ids))}.",
            f"The values are in column {value!r}.",
        ]

    def batches(self, size: int, choose: Callable[[Names], Any] | None) -> Iterator[Panel]:
        """Batches of about `size` rows, with the series in the order that they first appear."""
        job, rows = self._job, max(size, _FEWEST_ROWS_READ)
        series, stamps = self._survey(rows)
        ranks, times = self._read_times(stamps)
        wanted = len(series)
        if choose is not None:
            # The others come last, and count only toward the calendar.
            chosen = choose(self._names(series))
            rest = np.setdiff1d(np.arange(len(series)), chosen)
            series, wanted = series[np.concatenate([chosen, rest])], len(chosen)
        counts = series[_ROWS].to_numpy()
        cuts = np.flatnonzero(np.diff((np.cumsum(counts) - counts) // size)) + 1
        edges = np.unique([0, *cuts, wanted, len(series)])
        spans = list(pairwise(edges.tolist()))
        with TemporaryDirectory(prefix="unitroot-") as folder:
            files = [Path(folder, str(start)) for start, _ in spans]
            record = self._deal(rows, series, stamps, ranks, edges, files)

            job.stage("Finding the calendar", len(series))
            pairs = np.empty(0, dtype=np.int64)
            for file, (start, stop) in zip(files, spans, strict=True):
                batch, names = np.fromfile(file, record), self._names(series[start:stop])
                own = timeline.neighbours(batch["series"], batch["rank"], times, names)
                pairs = timeline.united([pairs, own])
                job.advance(stop - start)

            job.stage("Testing", wanted)
            for file, (start, stop) in zip(files, spans, strict=True):
                if start >= wanted:
                    break
                batch, names = np.fromfile(file, record), self._names(series[start:stop])
                file.unlink()
                block = batch["value"], batch["missing"] if batch["missing"].any() else None
                panel = timeline.Timeline(times, pairs).panel(
                    block, batch["series"], batch["rank"], names, self._options.gaps
                )
                panel._notes = tuple(self._notes)
                yield panel
                job.advance(stop - start)
                del batch, block, panel

    def _names(self, series: pl.DataFrame) -> Names:
        one = len(self._ids) == 1
        return Names(series[self._ids[0]] if one else series[self._ids].rows())

    def _survey(self, rows: int) -> tuple[pl.DataFrame, pl.DataFrame]:
        self._job.stage("Finding the series", self._table.rows)
        series, stamps = _Distinct(self._ids), _Distinct(self._timing)
        for chunk in self._table.chunks([*self._ids, *self._timing], rows):
            series.add(chunk)
            timeline.check_times(stamps.add(chunk))
            self._job.advance(len(chunk))
        found = series.frame()
        for name in self._ids:
            column = found[name]
            if column.null_count() or (column.dtype.is_float() and column.is_nan().any()):
                raise ValueError(f"column {name!r}: the name of a series is missing")
        return found, stamps.frame()[self._timing]

    def _read_times(self, stamps: pl.DataFrame) -> tuple[Ints, Times]:
        rows = max(len(stamps), min(self._table.rows, _ROWS_THAT_TELL))
        table = _DistinctTimes({c.name: c for c in stamps[np.arange(rows) % len(stamps)]})
        notes: list[str] = []
        clock = find_time(table, self._options, [], notes)
        assert clock is not None
        self._notes[:0] = notes
        ranks, times = timeline.rank_times(clock)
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
        self._job.stage("Sorting the rows", self._table.rows)
        numbered = series[self._ids].with_columns(pl.Series(_NUMBER, np.arange(len(series))))
        ranked = stamps.with_columns(pl.Series(_NUMBER, ranks))
        spellings = _Spellings(series[self._ids])
        # Each look-up goes through all the names and times, so a chunk must be no shorter.
        rows = max(rows, len(series), len(stamps))
        for chunk in self._table.chunks([*self._ids, *self._timing, self._value], rows):
            column = chunk[self._value]
            column = column.cast(pl.Int8) if column.dtype == pl.Boolean else column
            values, mask = columns.numbers(column, f"column {self._value!r}")
            numbers, times = _look_up(chunk, numbered), _look_up(chunk, ranked)
            spellings.see(numbers, times)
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
            self._job.advance(len(chunk))
        spellings.check()
        return record


class _Spellings:
    """Names such as "US" and "us.", which `read` joins unless two of them share a time."""

    def __init__(self, ids: pl.DataFrame) -> None:
        self._names = ids.to_series()
        self._open = ids.width == 1 and self._names.dtype == pl.String
        if self._open:
            plain = self._names.str.normalize("NFKC").str.to_lowercase().str.strip_chars(" .")
            self._alike = plain.is_duplicated().to_numpy()
            self._open = bool(self._alike.any())
        if self._open:
            self._groups = columns.factorize(plain)[0].astype(np.int64)
            self._seen = np.empty(0, dtype=np.int64)

    def see(self, series: NDArray[Any], ranks: NDArray[Any]) -> None:
        if self._open and len(self._seen) < timeline.MOST_TIMES:
            keys = (self._groups[series] << 32 | ranks)[self._alike[series]]
            self._seen = np.sort(np.concatenate([self._seen, keys]))
            self._open = bool(np.diff(self._seen).all())

    def check(self) -> None:
        if self._open:
            raise ValueError(
                f"names such as {listed(self._names.filter(self._alike), 4)} may be spellings of "
                "one series, which batches cannot join: mend them, or pass batch_size=0 to read "
                "the table at once"
            )
