"""The temporary file in which a batch's rows gather, a piece at a time."""

import struct
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import Names
from unitroot._panel.numbers import Block
from unitroot._parts.long_rows import Rows

Types = tuple[np.dtype[Any], ...]
"""Those of the series, the ranks and the values."""

# A piece says how many rows it has and whether they have a mask, and then holds each column.
_HEAD = struct.Struct("q?")


def append(path: Path, series: NDArray[Any], ranks: NDArray[Any], block: Block) -> None:
    values, mask = block
    with path.open("ab") as file:
        file.write(_HEAD.pack(len(series), mask is not None))
        for column in (series, ranks, values) if mask is None else (series, ranks, values, mask):
            file.write(np.ascontiguousarray(column).data)


def load(path: Path, count: int, types: Types, names: Names) -> Rows:
    """All the `count` rows."""
    series, ranks, values = (np.empty(count, dtype) for dtype in types)
    mask, start = np.zeros(count, bool), 0
    with path.open("rb") as file:
        while head := file.read(_HEAD.size):
            rows, masked = _HEAD.unpack(head)
            for column in (series, ranks, values, mask)[: 3 + masked]:
                file.readinto(column[start : start + rows].data)
            start += rows
    if start != count:
        raise ValueError("it changed while it was being read")
    return Rows((values, mask if mask.any() else None), series, ranks, names)
