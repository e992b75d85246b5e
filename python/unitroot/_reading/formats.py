"""Telling a file's format from its first bytes, and loading it."""

import io
import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from unitroot._panel import Panel, Store, panel_of
from unitroot._panel.frames import as_frame, restore_pandas_index
from unitroot._panel.inputs import lay_out
from unitroot._panel.numbers import NotNumbersError
from unitroot._reading import archives, gretl, monash, stata
from unitroot._reading.completeness import is_cut_off
from unitroot._reading.encodings import decode
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import Grid
from unitroot._reading.layout_detection import lay_out_table
from unitroot._reading.locating import locate
from unitroot._reading.notes import Caution
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable
from unitroot._reading.plain_text import plain_table
from unitroot._reading.sentinels import is_among
from unitroot._reading.sheets import Sheet
from unitroot._reading.text import text_grid
from unitroot._reading.workbooks import is_workbook, workbook_grid

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_NPY = b"\x93NUMPY"
_OTHER_ARCHIVES = (b"BZh91AY", b"\xfd7zXZ", b"\x28\xb5\x2f\xfd", b"7z\xbc\xaf", b"Rar!\x1a")
_MOST_NESTED = 3
_MOST_NOTED = 2**26
# A mapped file that is overwritten ends the process, so only a large one is worth that risk.
LEAST_MAPPED_BYTES = 2**28
_PURPOSES = {
    "sheet": "workbooks and zip archives",
    "header": "text files and workbooks",
    "encoding": "text files",
}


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
    _check_unused(options, *_PURPOSES)
    return ParquetTable(path)


def read_parquet(table: ParquetTable, options: Options) -> Panel:
    notes = [f"{table.note}."]
    return _read_table(table.frame(), options, notes)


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
        _check_unused(options, *_PURPOSES)
        name, load = typed
        if is_cut_off(source):
            raise ValueError(f"it cannot be read as {name}: it is incomplete; download it again")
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
        _check_unused(options, "encoding")
        return _read_grid(workbook_grid(data, options.sheet, notes), options, notes)
    _check_unused(options, "sheet")
    if gretl.is_gdt(data):
        _check_unused(options, "header", "encoding")
        notes.append("Read as gretl data.")
        table = gretl.gdt_table(data, options.missing_marks, notes)
        unit = gretl.UNIT if gretl.UNIT in table.data else None
        return _read_table(table, _with_columns(options, unit, gretl.TIME), notes)
    if (plain := plain_table(data, options, notes)) is not None:
        return _read_table(plain, options, notes)
    text, encoding = decode(data, options.encoding)
    if monash.is_tsf(text):
        _check_unused(options, "header")
        notes.append("Read as a Monash .tsf file.")
        table = monash.tsf_table(text, options.missing_marks)
        return _read_table(table, _with_columns(options, "series", "time"), notes)
    return _read_grid(text_grid(text, encoding, options, notes), options, notes)


def _read_grid(grid: Grid, options: Options, notes: list[str]) -> Panel:
    located, options = locate(grid, options, notes)
    return _read_table(Sheet(located, options.decimal, notes), options, notes)


def _read_table(table: FileFrame, options: Options, notes: list[str]) -> Panel:
    return finish(lay_out_table(table, options, notes), options, notes)


def _with_columns(options: Options, id: str | None, time: str) -> Options:
    """The options for a format that says which columns are the id and the time."""
    return replace(options, id=options.id or id, time=options.time or time)


def _check_unused(options: Options, *arguments: str) -> None:
    for name in arguments:
        if getattr(options, name) is not None:
            raise ValueError(f"{name}= is for {_PURPOSES[name]}, and this is none")


def _typed_format(head: bytes) -> tuple[str, Callable[[Any], Any]] | None:
    if head.startswith(b"PAR1"):
        return "Parquet", _load_parquet
    if head.startswith(b"ARROW1"):
        return "Arrow", partial(_load_arrow, pl.read_ipc)
    if head.startswith(b"\xff\xff\xff\xff"):
        return "an Arrow stream", partial(_load_arrow, pl.read_ipc_stream)
    if head.startswith(_NPY):
        return "a NumPy array", _load_array
    if stata.is_stata(head):
        return "Stata", lambda source: stata.stata_table(_stream(source))
    return None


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


def _load_parquet(source: Any) -> FileFrame:
    notes = pl.read_parquet_metadata(source).get("pandas")
    source = source if isinstance(source, Path) else source.getvalue()
    return _with_index(pl.read_parquet(source, glob=False), notes)


def _load_arrow(load: Callable[[Any], pl.DataFrame], source: Any) -> FileFrame:
    """Polars does not give a schema's metadata, but pandas' stand as plain JSON near the start."""
    stream = _stream(source)
    data, notes = stream.getvalue(), None
    start = data.find(b'{"index_columns":', 0, _MOST_NOTED)
    if start >= 0:
        text = data[start : start + _MOST_NOTED].partition(b"\0")[0].decode(errors="replace")
        with suppress(ValueError, RecursionError):
            notes = text[: json.JSONDecoder().raw_decode(text)[1]]
    return _with_index(load(stream), notes)


def _with_index(frame: pl.DataFrame, pandas_notes: str | None) -> FileFrame:
    table = FileFrame.of_polars(frame)
    restore_pandas_index(table, pandas_notes)
    return table


def _load_array(source: Any) -> Any:
    large = isinstance(source, Path) and source.stat().st_size >= LEAST_MAPPED_BYTES
    return np.load(source, mmap_mode="r" if large else None, allow_pickle=False)


def _read_typed(frame: Any, options: Options, notes: list[str]) -> Panel:
    """The Panel in an array or a table."""
    if isinstance(frame, FileFrame):
        return _read_table(frame, options, notes)
    typed = as_frame(frame)
    if typed is None:
        axis = int(bool(options.series_in_rows) and frame.ndim > 1)
        if (options.id, options.time, options.value) != (None, None, None):
            raise ValueError("id, time and value name columns, and an array's have no names")
        if options.missing_numbers:
            frame = np.ma.masked_array(frame, is_among(frame, options.missing_numbers))
        layout = lay_out(frame, axis, None, None, None, options.rules)
        return finish(replace(layout, single=False), options, notes)
    table = FileFrame({name: typed.column(name) for name in typed.names()}, typed=True)
    return _read_table(table, options, notes)


def finish(layout: Store, options: Options, notes: list[str]) -> Panel:
    """The Panel, which has not yet warned of its cautions."""
    cautions = (*(str(note) for note in notes if isinstance(note, Caution)), *layout.cautions)
    plain = tuple(note for note in notes if not isinstance(note, Caution))
    return panel_of(replace(layout, gaps=options.gaps, notes=plain, cautions=cautions))
