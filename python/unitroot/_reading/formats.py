"""Telling a file's format from its first bytes, and loading it."""

import io
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from unitroot._base.errors import require
from unitroot._panel import Panel
from unitroot._panel.frames import as_frame
from unitroot._panel.inputs import lay_out
from unitroot._panel.layout import Layout
from unitroot._panel.numbers import NotNumbersError
from unitroot._reading import archives
from unitroot._reading.frames import FileFrame
from unitroot._reading.layout_detection import lay_out_table
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable
from unitroot._reading.sheets import Sheet
from unitroot._reading.text import text_grid
from unitroot._reading.workbooks import is_workbook, workbook_grid

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NPY = b"\x93NUMPY"
_OTHER_ARCHIVES = (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a")
_MOST_NESTED = 3


def read_file(source: Path | bytes, name: str, options: Options) -> Panel:
    """The Panel in a file, its content or a folder."""
    with errors_of(name):
        if isinstance(source, Path) and source.is_dir():
            return read_parquet(open_parquet(source, options), options)
        return _read(source, options, [], 0)


@contextmanager
def errors_of(name: str) -> Iterator[None]:
    """Start an error with the file's name."""
    try:
        yield
    except (ValueError, NotNumbersError) as error:
        raise ValueError(f"{name}: {error}") from None


def open_parquet(path: Path, options: Options) -> ParquetTable:
    _check_no_sheet(options)
    return ParquetTable(path)


def read_parquet(table: ParquetTable, options: Options) -> Panel:
    notes = [f"{table.note}."]
    return finish(lay_out_table(table.frame(), options, notes), options, notes)


def _read(source: Path | bytes, options: Options, notes: list[str], depth: int) -> Panel:
    if isinstance(source, Path):
        with source.open("rb") as file:
            head = file.read(16)
    else:
        head = source[:16]
    if head.startswith(_OTHER_ARCHIVES) or depth > _MOST_NESTED:
        raise ValueError(
            "only zip and gzip archives are read, and few within each other; unpack it"
        )
    typed = _typed_format(head)
    if typed is not None:
        _check_no_sheet(options)
        name, load = typed
        notes.append(f"Read as {name}.")
        return _read_typed(_load(load, source, name), options, notes)
    data = source.read_bytes() if isinstance(source, Path) else source
    if head.startswith(archives.GZIP):
        return _read(archives.gunzip(data), options, notes, depth + 1)
    zipped = head.startswith((archives.ZIP, b"PK\x05\x06"))
    if zipped and not is_workbook(archives.members(data)):
        files = archives.data_files(archives.members(data))
        # With one file in the archive, sheet is meant for that file.
        passed_on = len(files) == 1 and options.sheet not in files
        name = archives.choose(files, None if passed_on else options.sheet, "files")
        notes.append(f"Unpacked {name!r}.")
        options = options if passed_on else replace(options, sheet=None)
        return _read(archives.member(data, name), options, notes, depth + 1)
    if zipped or head.startswith(_OLD_EXCEL):
        grid = workbook_grid(data, options.sheet, notes)
    else:
        _check_no_sheet(options)
        grid = text_grid(data, options.decimal, notes)
    return finish(lay_out_table(Sheet(grid, options, notes), options, notes), options, notes)


def _check_no_sheet(options: Options) -> None:
    if options.sheet is not None:
        raise ValueError("sheet= is for workbooks and zip archives, and this is neither")


def _typed_format(head: bytes) -> tuple[str, Callable[[Any], Any]] | None:
    if head.startswith(b"PAR1"):
        return "Parquet", lambda source: pl.read_parquet(source, glob=False)
    if head.startswith(b"ARROW1"):
        return "Arrow", lambda source: pl.read_ipc(_stream(source))
    if head.startswith(b"\xff\xff\xff\xff"):
        return "an Arrow stream", lambda source: pl.read_ipc_stream(_stream(source))
    if head.startswith(_NPY):
        return "a NumPy array", _load_array
    # Before release 13, a Stata file starts with its version, its byte order and a 1.
    old = len(head) > 3 and 102 <= head[0] <= 115 and head[1] <= 2 and head[2:4] == b"\x01\x00"
    return ("Stata", _load_stata) if old or head.startswith(b"<stata_dta>") else None


def _stream(source: Any) -> io.BytesIO:
    return io.BytesIO(source.read_bytes()) if isinstance(source, Path) else source


def _load(load: Callable[[Any], Any], source: Path | bytes, name: str) -> Any:
    try:
        return load(source if isinstance(source, Path) else io.BytesIO(source))
    except ImportError:
        raise
    except (Exception, pl.exceptions.PanicException) as error:  # each library has its own kinds
        reason = next(iter(str(error).splitlines()), type(error).__name__)
        raise ValueError(f"it cannot be read as {name}: {reason}") from None


def _load_array(source: Any) -> Any:
    return np.load(source, mmap_mode="r" if isinstance(source, Path) else None, allow_pickle=False)


def _load_stata(source: Any) -> Any:
    pandas = require("pandas", "pandas")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UnicodeWarning)
        frame = pandas.read_stata(_stream(source))
    return dict(frame.items())


def _read_typed(frame: Any, options: Options, notes: list[str]) -> Panel:
    """The Panel in an array, a dict of columns or a Polars frame."""
    typed = as_frame(frame)
    if typed is None and isinstance(frame, np.ndarray):
        axis = int(bool(options.series_in_rows) and frame.ndim > 1)
        if (options.id, options.time, options.value) != (None, None, None):
            raise ValueError("id, time and value name columns, and an array's have no names")
        layout = lay_out(frame, axis, None, None, None)
        return finish(replace(layout, single=False), options, notes)
    table = FileFrame(frame if typed is None else {n: typed.column(n) for n in typed.names()})
    return finish(lay_out_table(table, options, notes), options, notes)


def finish(layout: Layout, options: Options, notes: list[str]) -> Panel:
    layout.arguments["gaps"] = options.gaps
    return Panel._of(replace(layout, notes=tuple(notes)))
