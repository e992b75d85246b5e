"""The temporary files in which the batches' rows gather, a piece at a time."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.files import filling_tmpdir
from unitroot._frames.numbers import Block
from unitroot._panel import Names
from unitroot._parts.long_rows import Rows, by_owner, small
from unitroot._roles.hints import Hints
from unitroot._time import Ints

# A chunk dealt to ever more files would give ever smaller pieces, each with a write of its own.
MOST_PILES = 128

Types = tuple[np.dtype[Any], ...]
Pieces = list[tuple[Path, bytes]]


@dataclass(frozen=True)
class Chunk:
    """Some rows: the number of each one's series, the rank of its time, and its values."""

    series: NDArray[Any]
    ranks: NDArray[Any]
    blocks: list[Block]

    @property
    def types(self) -> Types:
        return self.series.dtype, self.ranks.dtype, *(values.dtype for values, _ in self.blocks)

    def rows(self, first: int, names: Names, hints: Hints) -> Rows:
        """As a batch whose series start at number `first`. Any revisions are the last column."""
        blocks, series = [*self.blocks], self.series - first
        revisions = None if hints.revision is None else blocks.pop()[0]
        return Rows(blocks, series, self.ranks, names, hints.variables, None, revisions)

    def piece(self, rows: Ints) -> bytes:
        """Some rising rows, after their count and which of the columns have a mask."""
        values, masks = zip(*self.blocks, strict=True)
        head = np.array([len(rows), *(mask is not None for mask in masks)], np.int64)
        columns = self.series, self.ranks, *values, *(mask for mask in masks if mask is not None)
        if rows[-1] - rows[0] < len(rows):
            own = (np.ascontiguousarray(column[rows[0] : rows[-1] + 1]) for column in columns)
        else:
            own = (column.take(rows) for column in columns)
        return b"".join(column.data for column in (head, *own))


class Piles:
    """A file for each of the batches that start at `edges`, or for each run of them if many.

    A chunk has rows for the share `spread` of them.
    """

    def __init__(self, folder: Path, edges: Ints, spread: float = 1.0) -> None:
        self._folder, self._first = folder, int(edges[0])
        self.series = int(edges[-1] - edges[0])
        step = math.ceil((len(edges) - 1) * spread / MOST_PILES)
        self._runs = [edges[start : start + step + 1] for start in range(0, len(edges) - 1, step)]
        self._files = [self._file(run[0], run[-1]) for run in self._runs]
        sizes = [run[-1] - run[0] for run in self._runs]
        self._owners = np.repeat(small(np.arange(len(sizes)), len(sizes)), sizes)

    def split(self, chunk: Chunk) -> Pieces:
        """What to append to each file. Any thread may ask."""
        owners = self._owners.take(chunk.series - self._first if self._first else chunk.series)
        return [(self._files[owners[rows[0]]], chunk.piece(rows)) for rows in by_owner(owners)]

    def settle(self, types: Types, rows: int) -> Iterator[int]:
        """Deal out each run's file again, until every batch has its own. Gives the series done."""
        for file, edges in zip(self._files, self._runs, strict=True):
            if len(edges) > 2:
                piles = Piles(self._folder, edges)
                for chunk in _chunks(file, types, rows):
                    append(piles.split(chunk))
                file.unlink()
                yield from piles.settle(types, rows)
            else:
                yield int(edges[1] - edges[0])

    def load(self, batch: range, types: Types, count: int) -> Chunk:
        """All the `count` rows of a batch, once the files are settled."""
        file = self._file(batch.start, batch.stop)
        found = list(_chunks(file, types, count)) if file.exists() else []
        if [len(chunk.series) for chunk in found] != [count]:
            raise ValueError("it changed while it was being read")
        return found[0]

    def remove(self, batch: range) -> None:
        self._file(batch.start, batch.stop).unlink()

    def _file(self, start: int, stop: int) -> Path:
        return self._folder / f"{start}-{stop}"


def append(pieces: Pieces) -> None:
    with filling_tmpdir():
        for path, piece in pieces:
            with path.open("ab") as file:
                file.write(piece)


def _chunks(path: Path, types: Types, rows: int) -> Iterator[Chunk]:
    """A file's pieces, joined as soon as they have so many rows."""
    head, held, pieces = np.empty(len(types) - 1, np.int64), 0, []
    with path.open("rb") as file:
        while file.readinto(head.data):
            count, *masked = head.tolist()
            columns = [np.frombuffer(file.read(count * kind.itemsize), kind) for kind in types]
            masks = [np.frombuffer(file.read(count), bool) if has else None for has in masked]
            pieces.append(Chunk(columns[0], columns[1], list(zip(columns[2:], masks, strict=True))))
            held += count
            if held >= rows or not file.peek(1):
                chunk, held, pieces = _joined(pieces), 0, []
                yield chunk


def _joined(pieces: list[Chunk]) -> Chunk:
    blocks: list[Block] = []
    for own in zip(*(piece.blocks for piece in pieces), strict=True):
        masks = (np.zeros(len(values), bool) if mask is None else mask for values, mask in own)
        masked = any(mask is not None and mask.any() for _, mask in own)
        values = np.concatenate([values for values, _ in own])
        blocks.append((values, np.concatenate([*masks]) if masked else None))
    series = np.concatenate([piece.series for piece in pieces])
    return Chunk(series, np.concatenate([piece.ranks for piece in pieces]), blocks)
