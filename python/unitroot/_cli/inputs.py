"""The Panel that FILE and the flags stand for."""

import io
import os
import sys
from argparse import Namespace
from dataclasses import asdict, fields
from functools import partial
from pathlib import Path

import numpy as np

from unitroot._base.naming import check_distinct, suggest
from unitroot._panel import Names, Panel, panel_of, store_of
from unitroot._parts.lazy import LazyPanel
from unitroot._parts.parts import Batches
from unitroot._parts.slices import slices
from unitroot._reading import read
from unitroot._reading.options import Options
from unitroot._tables.cells import as_text
from unitroot._time.calendar import Ints

MOST_AT_ONCE = 32_000_000


def open_panel(flags: Namespace) -> Panel:
    """A file that goes in batches gives a LazyPanel, whose first part has the notes."""
    panel = _open(flags)
    if flags.start is not None or flags.end is not None:
        panel = panel.between(flags.start, flags.end)
    panel = panel.log() if flags.log else panel
    order = int(flags.diff_lag is not None) if flags.diff is None else flags.diff
    return panel.diff(order, lag=flags.diff_lag or 1) if order else panel


def _open(flags: Namespace) -> Panel:
    if not flags.file:
        raise ValueError("FILE is empty: give a file's name, or - for standard input")
    options = Options(
        **{f.name: getattr(flags, f.name) for f in fields(Options) if f.name in flags}
    )
    chosen = flags.columns and partial(choose, flags.columns)
    size: int | None = getattr(flags, "batch_size", 0)
    most = np.inf if size == 0 else size or MOST_AT_ONCE
    path = Path(os.path.expanduser(flags.file))
    head = b"" if flags.file == "-" else _head(path)
    panel = None
    if flags.file != "-" and (path.is_dir() or head == b"PAR1"):
        from unitroot._parts.parquet import batches
        from unitroot._reading.formats import errors_of, open_parquet, read_parquet

        with errors_of(flags.file):
            table = open_parquet(path, options)
            if table.rows * len(table.schema) > most:
                return LazyPanel.of(batches(table, flags.file, options, size, chosen))
            panel = (
                panel_of(store_of(read_parquet(table, options)).announced())
                if path.is_dir()
                else None
            )
    if panel is None:
        panel = read(_standard_input() if flags.file == "-" else flags.file, **asdict(options))
    store = store_of(panel)
    if chosen:
        units, places = store.names.grid()
        store = store.take(places[chosen(units)].ravel())
    if head == b"\x93NUM" and len(store) * store.source.mean_rows > most:
        return LazyPanel.of(Batches(partial(slices, store, size)))
    return panel_of(store)


def _head(path: Path) -> bytes:
    """A pipe can be read only once, so it is not looked into."""
    if not path.is_file():
        return b""
    with path.open("rb") as file:
        return file.read(4)


def _standard_input() -> io.BytesIO:
    if sys.stdin is None:
        raise ValueError("standard input is closed")
    source = io.BytesIO(sys.stdin.buffer.read())
    source.name = "standard input"
    return source


def choose(wanted: list[str], names: Names) -> Ints:
    """The positions of the series whose names print as these do."""
    check_distinct(wanted)
    places = {as_text(name): place for place, name in enumerate(names.tolist())}
    for text in wanted:
        if text not in places:
            raise ValueError(f"no series is named {text!r}; {suggest(text, places)}")
    return np.array([places[text] for text in wanted], dtype=np.int64)
