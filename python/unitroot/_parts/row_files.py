"""The temporary file in which a batch's rows gather, a piece at a time."""

from itertools import compress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.files import filling_tmpdir
from unitroot._frames.numbers import Block
from unitroot._panel import Names
from unitroot._parts.long_rows import Rows
from unitroot._roles.hints import Hints

Types = tuple[np.dtype[Any], ...]
"""Those of the series, the ranks and each column of values."""


def append(path: Path, series: NDArray[Any], ranks: NDArray[Any], blocks: list[Block]) -> None:
    """A piece starts with its number of rows, and which of its columns have a mask."""
    values, masks = zip(*blocks, strict=True)
    head = np.array([len(series), *(mask is not None for mask in masks)], np.int64)
    with filling_tmpdir(), path.open("ab") as file:
        for column in (head, series, ranks, *values, *(m for m in masks if m is not None)):
            file.write(np.ascontiguousarray(column).data)


def load(path: Path, count: int, types: Types, names: Names, hints: Hints) -> Rows:
    """All the `count` rows. Any revisions are the last column."""
    series, ranks, *values = (np.empty(count, dtype) for dtype in types)
    masks = np.zeros((len(values), count), bool)
    head, start = np.empty(len(values) + 1, np.int64), 0
    with path.open("rb") as file:
        while file.readinto(head.data):
            rows, *masked = head.tolist()
            for column in (series, ranks, *values, *compress(masks, masked)):
                file.readinto(column[start : start + rows].data)
            start += rows
    if start != count:
        raise ValueError("it changed while it was being read")
    blocks = [(own, mask if mask.any() else None) for own, mask in zip(values, masks, strict=True)]
    revisions = None if hints.revision is None else blocks.pop()[0]
    return Rows(blocks, series, ranks, names, hints.variables, None, revisions)
