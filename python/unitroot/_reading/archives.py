"""Unpacking gzip and zip, within a limit."""

import gzip
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from unitroot._base.naming import listed, suggest
from unitroot._reading.format_table import File

MOST_UNPACKED_BYTES = 2**30

_CHUNK = 2**24
_CLUTTER = re.compile(r"(^|/)(__MACOSX/|\.)|/$")
_DOCUMENTS = re.compile(r"(^|/)(readme|metadata|licen[cs]e)[^/]*$|\.(pdf|md|html?|json|xml)$", re.I)


def check_size(size: int) -> None:
    """Refuse to unpack more than the limit."""
    if size > MOST_UNPACKED_BYTES:
        raise ValueError(
            f"it unpacks to more than the limit of {MOST_UNPACKED_BYTES:,} bytes; "
            "unpack it yourself, or save it as Parquet"
        )


@contextmanager
def _sound() -> Iterator[None]:
    try:
        yield
    except (zipfile.BadZipFile, zlib.error, OSError, EOFError, RuntimeError, UnicodeError) as error:
        raise ValueError(
            f"the archive cannot be unpacked, as it is incomplete or damaged: {error}"
        ) from None


def gunzip(file: File) -> bytes:
    """The content of a gzip file."""
    data = file.read()
    with _sound():
        # The size in the trailer wraps round and may lie, so count before keeping anything. It
        # is not trusted in a file too small to hold that much, such as one that was cut short.
        declared = int.from_bytes(data[-4:], "little")
        check_size(declared if declared <= 1032 * len(data) else 0)
        with gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
            while stream.read(_CHUNK):
                check_size(stream.tell())
        return gzip.decompress(data)


def members(data: bytes) -> list[str]:
    """The names in a zip file, once its size is known to be within the limit."""
    with _sound(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(sum(member.file_size for member in archive.infolist()))
        return archive.namelist()


def member(data: bytes, name: str) -> bytes:
    """One file of a zip file, of no more than its declared size."""
    with _sound(), zipfile.ZipFile(io.BytesIO(data)) as archive:
        entry = archive.getinfo(name)
        # Python unpacks the other methods without a bound on each step's output.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(f"{name!r} is packed by an unusual method; unpack it first")
        with archive.open(entry) as stream:
            return b"".join(iter(lambda: stream.read(_CHUNK), b""))


def with_members(data: bytes, changed: dict[str, bytes]) -> bytes:
    """A copy of a zip file, with other contents for some of its files."""
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as archive:
        for name in dict.fromkeys(members(data)):
            archive.writestr(name, changed.get(name) or member(data, name))
    return copy.getvalue()


def data_files(names: list[str]) -> list[str]:
    """The files of an archive, without folders and, if there are others, documentation."""
    files = [name for name in names if not _CLUTTER.search(name)]
    return [name for name in files if not _DOCUMENTS.search(name)] or files


def choose(names: list[str], sheet: str | int | None, what: str) -> str:
    """The sheet or file that `sheet` names or numbers, or else the only one."""
    if isinstance(sheet, str) and sheet in names:
        return sheet
    if not names:
        raise ValueError(f"it holds no {what} with data")
    if sheet is None:
        if len(names) > 1:
            raise ValueError(f"it holds several {what}: pass sheet= one of {listed(names, 40)}")
        return names[0]
    if str(sheet).isdecimal() and int(sheet) < len(names):
        return names[int(sheet)]
    raise ValueError(f"sheet={sheet!r} is none of its {what}; {suggest(sheet, names)}")
