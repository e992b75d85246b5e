"""The temporary file in which a batch's rows gather, a piece at a time."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import Names
from unitroot._panel.numbers import Block
from unitroot._parts.long_rows import Rows

# A piece says how many rows it has and whether they have a mask, and then holds each column.
_HEAD = struct.Struct("q?")


def append(path: Path, series: NDArray[np.uint32], ranks: NDArray[np.uint32], block: Block) -> None:
    values, mask = block
    with path.open("ab") as file:
        file.write(_HEAD.pack(len(series), mask is not None))
        for column in (series, ranks, values) if mask is None else (series, ranks, values, mask):
            file.write(np.ascontiguousarray(column).data)


def load(path: Path, count: int, dtype: np.dtype[Any], names: Names) -> Rows:
    """All the `count` rows, whose values are of this type."""
    series, ranks = np.empty(count, np.uint32), np.empty(count, np.uint32)
    values, mask, start = np.empty(count, dtype), np.zeros(count, bool), 0
    with path.open("rb") as file:
        while head := file.read(_HEAD.size):
            rows, masked = _HEAD.unpack(head)
            for column in (series, ranks, values, mask)[: 3 + masked]:
                file.readinto(column[start : start + rows].data)
            start += rows
    if start != count:
        raise ValueError("it changed while it was being read")
    return Rows((values, mask if mask.any() else None), series, ranks, names)
