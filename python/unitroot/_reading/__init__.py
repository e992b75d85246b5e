"""Files as Panels. Polars is imported only when a file is read.

`formats` unpacks and loads a file. Text and workbooks become a grid of cells, in which `locating`
decides where the table lies, and `sheets` takes it out with typed columns; other formats are one
already. `layout_detection` has `_roles` say what the columns are, and lays out the series.
"""

import os
from collections.abc import Hashable, Iterable
from pathlib import Path
from typing import IO, Any, Literal

from unitroot._base.forks import with_polars
from unitroot._panel import Duplicates, Extend, Gaps, Panel, panel_of, store_of
from unitroot._reading.options import Options

__all__ = ["read"]


def read(
    path: str | os.PathLike[str] | IO[bytes],
    *,
    id: Hashable | list[Hashable] = None,
    time: Hashable | list[Hashable] = None,
    value: Hashable | list[Hashable] = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    dayfirst: bool | None = None,
    series_in_rows: bool | None = None,
    gaps: Gaps = "flag",
    freq: str | None = None,
    duplicates: Duplicates = "error",
    header: int | list[int] | Literal[False] | None = None,
    table: int | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    encoding: str | None = None,
    newest_first: bool | None = None,
    revision: Hashable = None,
    extend: Extend | None = None,
) -> Panel:
    """Read a file as it is: text, Excel, Parquet, Arrow, Stata, SPSS, SAS, R, gretl and more.

    `path` is a file, zipped or gzipped or not, an open binary file, or a folder of Parquet files.
    Each argument left as None is detected, and where the file leaves it open the ValueError names
    the argument. The Panel's `notes`, which its printout shows, say what was detected and what was
    left out. A guess that could change a verdict also gives a DataWarning.

    id, time, value: the columns of a long table. Each may be a list, and a list of values gives a
        series for each unit and variable. In a wide table, `time` chooses the time column and
        `value` the series.
    sheet: a workbook's sheet, a zip archive's file or an object of R's workspace, by name or by
        position from 0.
    decimal: "." or ",".
    dayfirst: whether 01/02/2024 is in February.
    series_in_rows: whether each row is a series, with time running to the right.
    gaps, freq, duplicates, revision, extend: as for `Panel`.
    header: the header's line or a list of lines, counted from 1, or False if there is none. What
        lies above it is passed over.
    table: which of several stacked tables or frequencies, from 0. By default it is the first
        table, or the finest frequency.
    missing: further marks of a missing value, as text or numbers. An empty list keeps numbers
        such as -99.99 as they are.
    encoding: that of a text file, such as "cp1251".
    newest_first: whether the latest values come first, where there are no dates or their labels
        are not understood. Dates that are understood always give the order.

    >>> import io
    >>> panel = ur.read(io.BytesIO(b"Quarter;GDP\\n2024Q2;101,5\\n2024Q1;100,25\\n"))
    >>> panel.dates("GDP").tolist(), panel.values("GDP").tolist()
    (['2024Q1', '2024Q2'], [100.25, 101.5])
    """
    options = Options(
        *(id, time, value, sheet, decimal, dayfirst, series_in_rows, gaps),
        *(freq, duplicates, header, table, missing, encoding),
        *(newest_first, revision, extend),
    )
    return panel_of(store_of(with_polars(_read_file, *_open(path), options)).announced())


def _read_file(source: Path | bytes, name: str, options: Options) -> Panel:
    from unitroot._reading.formats import read_file

    return read_file(source, name, options)


read.__module__ = "unitroot"


def _open(path: Any) -> tuple[Path | bytes, str]:
    """The path of a file or folder, or the content of what can be read only once; and a name."""
    if not isinstance(path, (str, os.PathLike)):
        if not hasattr(path, "read"):
            raise TypeError(f"read takes a path or an open file, not {type(path).__name__}")
        content = path.read()
        content = content.encode() if isinstance(content, str) else bytes(content)
        return content, str(getattr(path, "name", "the file"))
    name = os.fsdecode(path)
    if not name:  # which would stand for the current folder
        raise FileNotFoundError("the path is empty")
    if "://" in name:
        raise ValueError(f"{name}: read takes a file on this computer; download it first")
    file = Path(os.path.expanduser(name))
    if file.is_char_device() and not name.startswith(("/dev/std", "/dev/fd/")):
        raise ValueError(f"{name}: it is a device, not a file")
    return file.absolute() if file.is_file() or file.is_dir() else file.read_bytes(), name
