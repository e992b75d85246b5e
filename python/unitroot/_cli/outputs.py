"""Writing results, batch by batch where the format allows."""

import io
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from unitroot import _tables
from unitroot._base import files
from unitroot._base.errors import require
from unitroot._base.streams import for_stdout
from unitroot._tables import records

_BINARY = {"parquet": "parquet", "docx": "docx", "excel": "xlsx"}
FORMATS = (*_tables.FORMATS, *_BINARY)
STREAMED = ("csv", "json", "parquet")

_BY_EXTENSION = {
    ".txt": "table",
    ".csv": "csv",
    ".json": "json",
    ".md": "markdown",
    ".markdown": "markdown",
    ".tex": "latex",
    ".html": "html",
    ".htm": "html",
    ".parquet": "parquet",
    ".docx": "docx",
    ".xlsx": "excel",
}


class Output:
    """Where the results go, checked before any work is done. `format` may also be "page"."""

    def __init__(
        self, path: str | None, format: str | None, inputs: Iterable[Any], keys: bool
    ) -> None:
        self._keys = keys
        self._path = None if path == "-" else path
        self._on_screen = format is None and self._path is None and _is_terminal()
        self.format = format or self._implied_format()
        if keys and self.format not in STREAMED:
            raise ValueError("--keys is for CSV, JSON and Parquet: choose one with --format")
        if self._path is not None:
            _check_destination(self._path, inputs)
        elif sys.stdout is None:
            raise ValueError("standard output is closed")
        elif self.format in _BINARY or (self.format == "page" and _is_terminal()):
            extension = _BINARY.get(self.format, "html")
            raise ValueError(f"name a file for the result, as in --output result.{extension}")
        if self.format in ("docx", "excel"):
            require("docx" if self.format == "docx" else "xlsxwriter", "office")

    def _implied_format(self) -> str:
        extension = Path(self._path or "").suffix.lower()
        if extension and extension not in _BY_EXTENSION:
            raise ValueError(
                f"the extension {extension} names no format: "
                f"use one of {', '.join(_BY_EXTENSION)}, or pass --format"
            )
        return _BY_EXTENSION.get(extension, "table")

    def write(self, results: Iterator[Any]) -> None:
        """Results of one kind, as one table. Only a STREAMED format takes several."""
        if self.format == "parquet":
            _write_parquet(results, self._path or "", self._keys)
        elif self.format in _BINARY:
            (whole,) = results
            getattr(whole, f"to_{self.format}")(self._path)
        elif self._path is not None:
            files.write_text(self._path, self._text(results))
        else:
            # Tables are for the terminal's own encoding; all else is UTF-8, as in a file.
            encoding = sys.stdout.encoding if self.format == "table" else "utf-8"
            for piece in self._text(results):
                _print(for_stdout(piece) if self.format == "table" else piece, encoding or "utf-8")

    def _text(self, results: Iterator[Any]) -> Iterator[str]:
        if self.format == "page":
            yield from results
        elif self.format == "csv":
            for count, result in enumerate(results):
                header, *rows = records.to_csv(result._exported(self._keys), result._date_unit)
                yield from rows if count else [header, *rows]
        elif self.format == "json":
            yield from _json(results, self._keys)
        else:
            (whole,) = results
            yield whole._render(self.format, whole=not self._on_screen)


def _is_terminal() -> bool:
    return sys.stdout is not None and sys.stdout.isatty()


def _print(text: str, encoding: str) -> None:
    if not hasattr(sys.stdout, "buffer"):
        sys.stdout.write(text)
        return
    # An unbuffered stream may take only a part.
    rest = memoryview(text.encode(encoding, "backslashreplace"))
    while rest:
        rest = rest[sys.stdout.buffer.write(rest) or 0 :]
    sys.stdout.buffer.flush()


def _check_destination(path: str, inputs: Iterable[str]) -> None:
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if not path or target.is_dir():
        raise ValueError(f"--output {path!r} is a folder: give the name of a file")
    if not target.parent.is_dir() and not os.path.exists(path):
        raise ValueError(f"--output {path!r}: there is no such folder")
    for source in (Path(os.path.realpath(os.path.expanduser(name))) for name in inputs if name):
        if source.is_file() and target.is_file() and source.samefile(target):
            raise ValueError(f"--output {path!r} is the input, which it would replace")
        if target.suffix.lower() == ".parquet" and source in target.parents:
            raise ValueError(f"--output {path!r} would become part of the input folder")


def _json(results: Iterator[Any], keys: bool) -> Iterator[str]:
    """Each batch's list without its brackets, in one list."""
    opening, closing = "[", ""
    for result in results:
        _, *rows, closing = records.to_json(result._exported(keys), result._date_unit)
        if rows:
            yield from (opening, *rows)
            opening = ","
    yield closing if opening == "," else opening + closing


def _write_parquet(results: Iterator[Any], path: str, keys: bool) -> None:
    """Polars cannot append to a file, so the batches wait on disk to be streamed into one."""
    from tempfile import TemporaryDirectory

    import polars as pl

    with TemporaryDirectory(prefix="unitroot-") as folder, files.replacing(path) as temporary:
        try:
            stored: list[Path] = []
            schema: Any = {}
            for count, result in enumerate(results):
                frame = result.to_polars(keys=keys)
                stored.append(Path(folder, str(count)))
                # Polars' own errors of writing have no number to tell a full disk by.
                frame.write_parquet(content := io.BytesIO(), compression="lz4")
                with files.filling_tmpdir():
                    stored[-1].write_bytes(content.getbuffer())
                # A column's type shows only in a batch where it has a value.
                filled = {c.name: c.dtype for c in frame if c.null_count() < len(c)}
                schema = (schema or dict(frame.schema)) | filled
            parts = [pl.scan_parquet(file, glob=False).cast(schema) for file in stored]
            pl.concat(parts, parallel=False).sink_parquet(temporary)
        except pl.exceptions.PolarsError as error:
            raise OSError(f"{path} could not be written: {error}") from None
