"""The formats of files, and which one a file has. This does not import Polars.

A new format is a row of `FORMATS` and a reader. The reader takes a `File`, and gives a FileFrame,
a Grid, an array, or the bytes that were packed in it.
"""

import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from unitroot._reading.options import Options

_HEAD, _TAIL = 100_000, 64


@dataclass
class File:
    """A path or the content, with what the user says of it and what the user is told."""

    source: Path | bytes
    options: Options
    notes: list[str]

    def read(self) -> bytes:
        return self.source.read_bytes() if isinstance(self.source, Path) else self.source

    def assume(self, **options: Any) -> None:
        """What the format says of options that the user has left open."""
        unset = {name: own for name, own in options.items() if not getattr(self.options, name)}
        self.options = replace(self.options, **unset)


class Format(NamedTuple):
    """A row of the table.

    signature: a pattern that the file's first bytes match, or a test of them.
    reader:    "module:function" in this package. Without one, the user is given the `advice`.
    takes:     which of the options `sheet`, `header` and `encoding` it has a use for.
    ending:    a pattern that is found in the last bytes of a complete file.
    encoding:  that of wide text, whose format the rows below then tell.
    verbose:   whether the reader words its own note and all its errors.
    """

    name: str
    signature: bytes | Callable[[bytes], object]
    reader: str = ""
    takes: tuple[str, ...] = ()
    ending: bytes = b""
    encoding: str | None = None
    verbose: bool = False
    advice: str = ""


def _is_wide(head: bytes, high: int) -> bool:
    """Whether many bytes are zero, and most of them at the place `high` in a pair."""
    head = head[:2000].rstrip(b"\0")
    return 3 * head.count(0) > len(head) and 2 * head[high::2].count(0) >= head.count(0)


def _is_tsf(head: bytes) -> object:
    """Weka's ARFF has a like header, and no colons in its rows."""
    header, data, rows = head.replace(b"\r", b"\n").partition(b"\n@data")
    attribute = rb"@attribute +\S+ +(string|numeric|date)\b"
    return data and re.search(attribute, header) and re.match(rb"\s*+([^\n,]*:|$)", rows)


_START = rb"(?is)(\xef\xbb\xbf)*\s*"
_GDT = _START + rb"(?=<).{0,2000}<gretldata"
_OTHER_ARCHIVES = rb"BZh91AY|\xfd7zXZ|\x28\xb5\x2f\xfd|7z\xbc\xaf|Rar!\x1a"
_AS_CSV = "not a table; save or download it as CSV"
_FROM_EVIEWS = (
    "which is not read; in EViews, save the page as CSV or Excel, with Save As or pagesave"
)
_BY_XARRAY = "which is not read; open it with xarray and pass that to ur.Panel, or save it as CSV"
_ALL = ("sheet", "header", "encoding")
_R = rb"(RD[ABX][23]\n)?([BX]\n\0{0,3}[\x02\x03]\0|A\n[23]\n[0-9]{6}\n[0-9]{6}\n)"

PARQUET = Format("Parquet", b"PAR1", "formats:parquet", ending=rb"PAR1\s*\Z")
ARRAY = Format("a NumPy array", rb"\x93NUMPY", "formats:array")
EXCEL = Format("Excel", rb"\xd0\xcf\x11\xe0", "workbooks:read", ("sheet", "header"), verbose=True)
TEXT = Format("text", b"", "formats:text", ("header", "encoding"), verbose=True)
FORMATS = (
    EXCEL,  # the newer workbooks are zip files
    PARQUET,
    Format("Arrow", b"ARROW1", "formats:arrow", ending=rb"ARROW1\s*\Z"),
    # A stream has no fixed ending, and zeros in place of its values would pass for data.
    Format("an Arrow stream", rb"\xff{4}", "formats:arrow", ending=rb"[^\0]"),
    ARRAY,
    Format("Stata", b"<stata_dta>", "readstat:stata", ("encoding",), ending=rb"</stata_dta>\s*\Z"),
    # Before release 13, a file starts with its version, its byte order and a 1.
    Format("Stata", rb"[\x66-\x73][\x00-\x02]\x01", "readstat:stata", ("encoding",)),
    Format("SPSS", rb"\$FL[23]", "readstat:spss", ("encoding",)),
    Format("SAS", rb"\0{12}\xc2\xea\x81\x60", "readstat:sas", ("encoding",)),
    Format("SAS", rb"HEADER RECORD\*{7}LIB", "readstat:sas_transport", ("encoding",)),
    Format("R data", _R, "r_data:read", ("sheet", "encoding")),
    Format("an EViews workfile", b"New MicroTSP Workfile|EViews File", advice=_FROM_EVIEWS),
    Format("gretl's binary data", b"gretl-purebin", advice="which is not read; save it as .gdt"),
    Format("a MATLAB file", b"MATLAB [57]", advice="which is not read; save it with writetable"),
    Format("NetCDF or HDF5", rb"CDF[\x01\x02\x05]|\x89HDF", advice=_BY_XARRAY),
    Format("a SQLite database", b"SQLite format 3", advice="so query it, or export it as CSV"),
    Format("gretl data", _GDT, "gretl:read", ending=rb"</gretldata|-->"),
    Format("zip", rb"PK(\x03\x04|\x05\x06)", "formats:unzip", _ALL, verbose=True),
    Format("gzip", rb"\x1f\x8b", "archives:gunzip", _ALL, verbose=True),
    Format("an archive", _OTHER_ARCHIVES, advice="but only zip and gzip are read; unpack it"),
    Format("text", rb"\xff\xfe\0\0|\0\0\xfe\xff", encoding="UTF-32"),
    Format("text", rb"\xff\xfe|\xfe\xff", encoding="UTF-16"),
    Format("text", lambda head: _is_wide(head, 1), encoding="UTF-16-LE"),
    Format("text", lambda head: _is_wide(head, 0), encoding="UTF-16-BE"),
    Format("a Monash .tsf file", _is_tsf, "monash:read", ("encoding",)),
    Format("a web page or XML", _START + rb"<(!doctype|html|\?xml|table)", advice=_AS_CSV),
    Format("JSON", _START + rb'(\{\s*"|\[\s*[\[{])', advice=_AS_CSV),
    Format("a PDF document", b"%PDF", advice=_AS_CSV),
    TEXT,
)
_NAMES = list(dict.fromkeys(form.name for form in (TEXT, *FORMATS) if form.reader))
READABLE = f"{', '.join(_NAMES[:-1])} or {_NAMES[-1]}"


def format_of(source: Path | bytes) -> Format:
    """A folder is Parquet. A pipe can be read only once, so it is not looked into, and is text."""
    if isinstance(source, Path) and not source.is_file():
        return PARQUET if source.is_dir() else TEXT
    head, encoding = _ends(source)[0], None
    for form in FORMATS:
        sign = form.signature
        if sign(head) if callable(sign) else re.match(sign, head):
            if form.encoding is None:
                break
            head, encoding = head.decode(form.encoding, "ignore").encode(), form.encoding
    return form._replace(encoding=encoding) if encoding else form


def watch(path: Path) -> Callable[[], None]:
    """A check that a file which is read in pieces is still the one that it is now."""

    def state() -> object:
        with suppress(FileNotFoundError):
            found = path.stat()
            return found.st_ino, found.st_size, found.st_mtime_ns
        return None

    first = state()

    def check() -> None:
        if state() != first:
            raise ValueError(f"{path.name} changed while it was being read; run this again")

    return check


def is_cut_off(source: Path | bytes, form: Format) -> bool:
    return not re.search(form.ending, _ends(source)[1])


def _ends(source: Path | bytes) -> tuple[bytes, bytes]:
    if isinstance(source, bytes):
        return source[:_HEAD], source[-_TAIL:]
    with source.open("rb") as file:
        head = file.read(_HEAD)
        file.seek(max(file.seek(0, os.SEEK_END) - _TAIL, 0))
        return head, file.read()
