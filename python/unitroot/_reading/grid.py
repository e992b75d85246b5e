"""A file's cells as text, before anything is known about them."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from unitroot._time import Ints

MOST_CELLS = 200_000_000


def check_cells(count: int) -> None:
    """Refuse a table beyond the limit."""
    if count > MOST_CELLS:
        raise ValueError(
            f"its table has more than the limit of {MOST_CELLS:,} cells; save it as Parquet"
        )


def check_memory(size: int) -> None:
    """Polars ends the process where it gets no memory, so ask first. No page is touched.

    It reserves up to twice the addresses that it uses. Only a limit on those refuses the second.
    """
    try:
        _ = np.empty(size, np.uint8), np.empty(size, np.uint8)
    except (MemoryError, ValueError):
        raise MemoryError(f"reading it needs at least {size / 1e9:,.1f} GB of memory") from None


@dataclass(frozen=True)
class Grid:
    """A rectangle of stripped cells, row after row.

    lines:     the number by which the user knows each row.
    fields:    how many cells each row had in the file.
    separator: what parted them; None in a workbook, and "" if each line is one cell.
    open_ended: whether the last line lacks its line break.
    """

    cells: pl.Series
    width: int
    lines: Ints
    fields: Ints
    separator: str | None
    open_ended: bool = False

    @classmethod
    def of_rows(cls, cells: pl.Series, fields: Ints, lines: Ints, separator: str) -> "Grid":
        """Pad rows of any lengths."""
        width = int(fields.max(initial=0))
        if len(fields) * width > max(20 * len(cells), 10**7):
            raise ValueError(
                f"line {lines[fields.argmax()]} has {width:,} fields, far more than the others"
            )
        check_cells(len(fields) * width)
        if len(cells) < len(fields) * width:
            index = np.full((len(fields), width), len(cells), dtype=np.uint32)
            index[np.arange(width) < fields[:, None]] = np.arange(len(cells))
            cells = pl.concat([cells, pl.Series([""])], rechunk=True).gather(index.ravel())
        return cls(cells, width, lines, fields, separator)

    def take(self, rows: Ints) -> "Grid":
        """Some rows, in order."""
        cells = self.cells.gather((rows[:, None] * self.width + np.arange(self.width)).ravel())
        return replace(self, cells=cells, lines=self.lines[rows], fields=self.fields[rows])

    def row(self, row: int) -> list[str]:
        """One row's cells."""
        return self.cells.slice(int(row) * self.width, self.width).to_list()

    def column(self, column: int, rows: NDArray[Any]) -> pl.Series:
        """One column's cells in some rows."""
        return self.cells.gather(rows * self.width + column)

    def cell(self, row: int, column: int) -> str:
        """One cell."""
        return str(self.cells[int(row) * self.width + int(column)])

    def place(self, row: int) -> str:
        """A row, for a message."""
        return f"{'row' if self.separator is None else 'line'} {self.lines[row]}"

    def quote(self, rows: NDArray[Any]) -> str:
        """Some rows by number and first words, for a note."""
        quoted = []
        for row in rows[:4]:
            text = next(filter(None, self.row(row)), "")
            quoted.append(f"{self.place(row)} ({text[:37] + '...' if len(text) > 40 else text!r})")
        return ", ".join(quoted) + (f" and {len(rows) - 4:,} more" if len(rows) > 4 else "")
