"""What a Parquet file's footer says of its size and its row groups, which Polars does not tell.

The footer is a struct in Thrift's compact protocol, whose fourth field lists the row groups.
"""

import os
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

_TAIL = 8  # the footer's length, and the signature
_ROW_GROUPS = 4
_INTEGERS, _BINARY, _LISTS, _STRUCT = (4, 5, 6), 8, (9, 10), 12
_FIXED_BYTES = {1: 0, 2: 0, 3: 1, 7: 8}  # true, false, a byte and a double


def footer_bytes(path: Path) -> int:
    with path.open("rb") as file:
        file.seek(-_TAIL, os.SEEK_END)
        return int.from_bytes(file.read(4), "little")


def row_groups(path: Path) -> int | None:
    """Their number, or None if the footer is not as expected."""
    with path.open("rb") as file:
        try:
            file.seek(-_TAIL - footer_bytes(path), os.SEEK_END)
            for number, kind in _fields(file):
                if number == _ROW_GROUPS:
                    return _list_head(file)[0]
                _skip(file, kind)
        except (LookupError, RecursionError, OverflowError, ValueError, OSError):
            pass
    return None


def _unsigned(file: BinaryIO) -> int:
    number = 0
    for shift in range(0, 70, 7):
        byte = file.read(1)[0]
        number |= (byte & 127) << shift
        if byte < 128:
            break
    return number


def _fields(file: BinaryIO) -> Iterator[tuple[int, int]]:
    """The number and the type of each field of a struct. The caller reads its value."""
    number = 0
    while head := file.read(1)[0]:
        number = number + (head >> 4) if head >> 4 else _unsigned(file) >> 1
        yield number, head & 15


def _list_head(file: BinaryIO) -> tuple[int, int]:
    """The length, and the items' type."""
    count, kind = divmod(file.read(1)[0], 16)
    return _unsigned(file) if count == 15 else count, kind


def _skip(file: BinaryIO, kind: int) -> None:
    if kind in _INTEGERS:
        _unsigned(file)
    elif kind == _BINARY:
        file.seek(_unsigned(file), os.SEEK_CUR)
    elif kind == _STRUCT:
        for _, own in _fields(file):
            _skip(file, own)
    elif kind in _LISTS:
        count, own = _list_head(file)
        if own != _STRUCT:  # the schema has no other list
            raise LookupError
        for _ in range(count):
            _skip(file, own)
    else:
        file.read(_FIXED_BYTES[kind])
