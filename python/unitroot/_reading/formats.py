"""Loading a file by the reader of its format, and the readers that are a few lines each."""

import io
import json
import pkgutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from unitroot._base.errors import first_line
from unitroot._frames.numbers import NotNumbersError
from unitroot._panel import Panel, Store, lay_out, panel_of
from unitroot._panel.codes import searched
from unitroot._panel.extending import extended
from unitroot._reading import archives, workbooks
from unitroot._reading.encodings import decode, guess_notes
from unitroot._reading.format_table import EXCEL, PARQUET, File, Format, format_of, is_cut_off
from unitroot._reading.frames import FileFrame
from unitroot._reading.grid import Grid
from unitroot._reading.layout_detection import lay_out_table
from unitroot._reading.locating import locate
from unitroot._reading.notes import Caution
from unitroot._reading.options import Options
from unitroot._reading.parquet import ParquetTable, any_time_zone, check_table
from unitroot._reading.plain_text import plain_table
from unitroot._reading.row_order import in_time_order
from unitroot._reading.sentinels import is_among
from unitroot._reading.sheets import Sheet
from unitroot._reading.text import text_grid

_MOST_NESTED = 3
_MOST_NOTED = 2**26
# A mapped file that is overwritten ends the process, so only a large one is worth that risk.
LEAST_MAPPED_BYTES = 2**28
_PURPOSES = {
    "sheet": "workbooks, zip archives and R's workspaces",
    "header": "text files and workbooks",
    "encoding": "text files",
}


def read_file(source: Path | bytes, name: str, options: Options) -> Panel:
    """The Panel in a file, its content or a folder."""
    with errors_of(name):
        if isinstance(source, Path) and source.is_dir():
            return read_parquet(open_parquet(source, options), options)
        return _read(File(source, options, []))


@contextmanager
def errors_of(name: str) -> Iterator[None]:
    """The setting in which any file is read. An error starts with the file's name."""
    try:
        with any_time_zone():
            yield
    except (ValueError, NotNumbersError) as error:
        raise ValueError(f"{name}: {error}") from None


def open_parquet(path: Path, options: Options) -> ParquetTable:
    _check_unused(options, PARQUET)
    return ParquetTable(path)


def read_parquet(table: ParquetTable, options: Options) -> Panel:
    notes = [f"{table.note}."]
    return _read_table(table.frame(), options, notes)


def _read(file: File) -> Panel:
    for _ in range(_MOST_NESTED + 1):
        content = _load(file, format_of(file.source))
        if not isinstance(content, bytes):
            break
        file.source = content
    else:
        raise ValueError("it has too many archives within each other; unpack it")
    options, notes = file.options, file.notes
    if isinstance(content, Grid):
        located, options = locate(content, options, notes)
        content = Sheet(located, options.decimal, notes)
    return (_read_table if isinstance(content, FileFrame) else _read_array)(content, options, notes)


def _load(file: File, form: Format) -> Any:
    if not form.reader:
        raise ValueError(f"it is {form.name}, {form.advice}")
    _check_unused(file.options, form)
    file.assume(encoding=form.encoding)
    reader = pkgutil.resolve_name(f"{__package__}.{form.reader}")
    if form.verbose:
        return reader(file)
    file.notes.append(f"Read as {form.name}.")
    try:
        if is_cut_off(file.source, form):
            raise ValueError("it is incomplete; download it again")
        return reader(file)
    except (ImportError, MemoryError):
        raise
    except (Exception, pl.exceptions.PanicException) as error:  # each library has its own kinds
        raise ValueError(f"it cannot be read as {form.name}: {first_line(error)}") from None


def _check_unused(options: Options, form: Format) -> None:
    for name, purpose in _PURPOSES.items():
        if name not in form.takes and getattr(options, name) is not None:
            raise ValueError(f"{name}= is for {purpose}, and this is none")


def unzip(file: File) -> Grid | bytes:
    data, sheet = file.read(), file.options.sheet
    names = archives.members(data)
    if workbooks.is_workbook(names):
        _check_unused(file.options, EXCEL)
        return workbooks.read(file)
    files = archives.data_files(names)
    # With one file in the archive, sheet is meant for that file.
    passed_on = len(files) == 1 and sheet not in files
    name = archives.choose(files, None if passed_on else sheet, "files")
    file.notes.append(f"Unpacked {name!r}.")
    file.options = replace(file.options, sheet=sheet if passed_on else None)
    return archives.member(data, name)


def text(file: File) -> FileFrame | Grid:
    data, options, notes = file.read(), file.options, file.notes
    if (plain := plain_table(data, options, notes)) is not None:
        return plain
    decoded = decode(data, options.encoding)
    grid = text_grid(*decoded, options, notes)
    notes += guess_notes(*decoded, options.encoding)
    return grid


def parquet(file: File) -> FileFrame:
    notes = pl.read_parquet_metadata(file.source).get("pandas")
    scan = pl.scan_parquet(file.source, glob=False)
    check_table(scan.select(pl.len()).collect().item(), scan.collect_schema().dtypes())
    return FileFrame.of_polars(scan.collect(), notes)


def arrow(file: File) -> FileFrame:
    """Polars does not give a schema's metadata, but pandas' stand as plain JSON near the start."""
    data, notes = file.read(), None
    start = data.find(b'{"index_columns":', 0, _MOST_NOTED)
    if start >= 0:
        rest = data[start : start + _MOST_NOTED].partition(b"\0")[0].decode(errors="replace")
        with suppress(ValueError, RecursionError):
            notes = rest[: json.JSONDecoder().raw_decode(rest)[1]]
    load = pl.read_ipc if data.startswith(b"ARROW1") else pl.read_ipc_stream
    return FileFrame.of_polars(load(io.BytesIO(data)), notes)


def array(file: File) -> Any:
    source = file.source if isinstance(file.source, Path) else io.BytesIO(file.source)
    large = isinstance(source, Path) and source.stat().st_size >= LEAST_MAPPED_BYTES
    values = np.load(source, mmap_mode="r" if large else None, allow_pickle=False)
    if values.ndim == 1 and values.dtype.names:
        return FileFrame({name: values[name] for name in values.dtype.names}, typed=True)
    return values


def _read_table(table: FileFrame, options: Options, notes: list[str]) -> Panel:
    store = lay_out_table(table, options, notes)
    times = (store.header or {}).get("time", [])
    for period in (table.periods[name] for name in times if name in table.periods):
        store = replace(store, calendar=replace(store.calendar, period=period))
    return finish(store, options, notes)


def _read_array(values: Any, options: Options, notes: list[str]) -> Panel:
    axis = int(bool(options.series_in_rows) and values.ndim > 1)
    if options.hints.names_columns:
        raise ValueError("id, time and value name columns, and an array's have no names")
    if options.missing_numbers:
        values = np.ma.masked_array(values, is_among(values, options.missing_numbers))
    layout = lay_out(values, axis, options.hints, options.rules)
    layout = in_time_order(layout, [], options, notes)
    return finish(replace(layout, single=False), options, notes)


def finish(layout: Store, options: Options, notes: list[str]) -> Panel:
    """The Panel, which has not yet warned of its cautions."""
    layout = layout if options.missing == () else searched(layout)
    cautions = (*(str(note) for note in notes if isinstance(note, Caution)), *layout.cautions)
    plain = tuple(str(note) for note in notes if not isinstance(note, Caution))
    layout = replace(layout, gaps=options.gaps, notes=plain, cautions=cautions)
    return panel_of(extended(layout, options.extend))
