"""The Panels that FILE and the flags stand for: one, or the batches of a large file."""

import io
import os
import sys
from argparse import Namespace
from collections.abc import Generator, Iterator
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import unitroot as ur
from unitroot._engine.job import Job
from unitroot._panel import Names, Panel
from unitroot._panel.names import check_distinct, suggest
from unitroot._reading.options import Options
from unitroot._tables.cells import as_text
from unitroot._time.calendar import Ints

MOST_AT_ONCE = 32_000_000
_MAPPED_BATCH = 16_000_000


class Input:
    """`batched` says whether `panels` may give more than one."""

    def __init__(self, flags: Namespace) -> None:
        self._flags = flags
        self._options = Options(
            flags.id[0] if flags.id and len(flags.id) == 1 else flags.id,
            flags.time,
            flags.value,
            flags.sheet,
            flags.decimal,
            flags.dayfirst,
            flags.series_in_rows,
            flags.gaps,
        )
        self._size: int | None = getattr(flags, "batch_size", 0)
        self._table: Any = None
        self._panel: Any = None
        path = Path(os.path.expanduser(flags.file))
        head = b"" if flags.file == "-" else _head(path)
        if flags.file != "-" and flags.file and (path.is_dir() or head == b"PAR1"):
            self._open_parquet(path)
        if self._table is None:
            self._panel = self._chosen(_read(flags.file, self._options))
            values = len(self._panel) * self._panel._source.mean_rows
            self.batched = head == b"\x93NUM" and self._is_large(values)

    def _is_large(self, values: int) -> bool:
        return self._size != 0 and values > (self._size or MOST_AT_ONCE)

    def _open_parquet(self, path: Path) -> None:
        from unitroot._batches.parquet import ParquetTable
        from unitroot._reading.formats import read_frame

        try:
            if self._options.sheet is not None:
                raise ValueError("sheet= is for workbooks and zip archives, and this is neither")
            table = self._table = ParquetTable(path)
            self.batched = self._is_large(table.rows * len(table.schema))
            self._note = (
                f"Read {table.files:,} files as Parquet" if path.is_dir() else "Read as Parquet"
            )
            if not self.batched and not path.is_dir():
                self._table = None  # `read` takes it
            elif not self.batched:
                frame = table.read(list(table.schema))
                self._panel = self._chosen(read_frame(frame, self._options, [f"{self._note}."]))
        except (ValueError, TypeError) as error:
            raise ValueError(f"{self._flags.file}: {error}") from None

    def _chosen(self, panel: Panel) -> Panel:
        wanted = self._flags.columns
        return panel if wanted is None else panel._take(choose(wanted, panel._names))

    def panels(self, job: Job) -> Generator[Panel, None, None]:
        """The first has the notes on the file."""
        if not self.batched:
            yield self._transformed(self._panel)
        else:
            yield from map(self._transformed, self._cut(job) if self._table else self._slices(job))

    def _slices(self, job: Job) -> Iterator[Panel]:
        panel = self._panel
        size = max((self._size or _MAPPED_BATCH) // panel._source.mean_rows, 1)
        job.stage("Testing", len(panel))
        for start in range(0, len(panel), size):
            yield panel._slice(start, start + size)
            job.advance(size)

    def _cut(self, job: Job) -> Iterator[Panel]:
        from unitroot._batches.cutting import Request, cut

        chooser = self._flags.columns and partial(choose, self._flags.columns)
        try:
            for panel in cut(self._table, Request(self._options, self._size, chooser, job)):
                panel._notes = (f"{self._note}, in batches.", *panel._notes)
                yield panel
                del panel  # before the next is read
        except (ValueError, TypeError) as error:
            raise ValueError(f"{self._flags.file}: {error}") from None

    def _transformed(self, panel: Panel) -> Panel:
        flags = self._flags
        if flags.start is not None or flags.end is not None:
            panel = panel.between(flags.start, flags.end)
        panel = panel.log() if flags.log else panel
        return panel.diff(flags.diff) if flags.diff else panel


def _head(path: Path) -> bytes:
    """A pipe can be read only once, so it is not looked into."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(4)


def _read(file: str, options: Options) -> Panel:
    source: Any = file
    if not file:
        raise ValueError("FILE is empty: give a file's name, or - for standard input")
    if file == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        source = io.BytesIO(sys.stdin.buffer.read())
        source.name = "standard input"
    return ur.read(source, **asdict(options))


def choose(wanted: list[str], names: Names) -> Ints:
    """The positions of the series whose names print as these do."""
    check_distinct(wanted)
    places = {as_text(name): place for place, name in enumerate(names.tolist())}
    for text in wanted:
        if text not in places:
            raise ValueError(f"no series is named {text!r}; {suggest(text, places)}")
    return np.array([places[text] for text in wanted], dtype=np.int64)
