"""The names of a table's columns, from one row or several."""

import re
import unicodedata

import numpy as np
import polars as pl

from unitroot._reading.cells import DATE, NUMBER, TEXT, Cells, classify
from unitroot._reading.grid import Grid
from unitroot._reading.structure import Structure
from unitroot._time import is_year

_MOST_TITLES = 50
_MOST_ROWS = 6


def tidy(name: str) -> str:
    return " ".join(unicodedata.normalize("NFC", name).split())


def _spread(cells: list[str]) -> list[str]:
    """A merged cell's text in each of the columns that it spans."""
    return pl.Series(cells).replace("", None).forward_fill().fill_null("").to_list()


def header_rows(grid: Grid, lines: tuple[int, ...]) -> list[int]:
    """The rows that `header` names."""
    for line in lines:
        if line not in grid.lines or not any(grid.row(int(np.searchsorted(grid.lines, line)))):
            raise ValueError(f"header={line} names an empty line or none; they count from 1")
    return np.searchsorted(grid.lines, lines).tolist()  # type: ignore[no-any-return]


def joined(grid: Grid, rows: list[int]) -> list[str]:
    """Each column's name, read down several rows."""
    texts = [grid.row(row) for row in rows]
    for cells in texts:
        cells[0] = cells[0].lstrip("# ") if len(rows) > 1 else cells[0]
    names = texts[-1]
    for cells in texts[-2::-1]:
        triples = zip(cells, _spread(cells), names, strict=True)
        names = [f"{merged} {name}".strip() if name else own for own, merged, name in triples]
    return names


def years_over_periods(grid: Grid, cells: Cells) -> list[int]:
    """A row of years and the row of quarters or months below it, which are dates together."""
    kinds, values = cells.kinds[:_MOST_TITLES], cells.point[:_MOST_TITLES]
    numbers = kinds == NUMBER
    years = numbers & is_year(values)
    for row in np.flatnonzero(years.any(axis=1) & (years == numbers).all(axis=1))[:3].tolist():
        start = int(years[row].argmax())
        if row + 2 >= len(cells.kinds) or (kinds[row, start:] > NUMBER).any():
            continue
        below = cells.kinds[row + 1, start:]
        if (below == TEXT).sum() > 2 and NUMBER not in below:
            names = classify(pl.Series(joined(grid, [row, row + 1])[start:])).kinds
            if 2 * (names == DATE).sum() > np.count_nonzero(names):
                return [row, row + 1]
    return []


def column_names(grid: Grid, header: int) -> tuple[list[str], int]:
    """The header's names, without the sign of a comment, and how many fields it has."""
    names = [tidy(name) for name in grid.row(header)]
    names[0] = re.sub(r"^#\s+(?!of )", "", names[0])
    width = int(grid.fields[header])
    if grid.separator == " " and names[0] == "#":
        return [*names[1:], ""], width - 1
    return names, width


def tell_apart(grid: Grid, names: list[str], structure: Structure) -> list[str]:
    """Complete repeated names from other header rows, such as one of countries."""
    named = [column for column, name in enumerate(names) if name]
    if len({names[column] for column in named}) == len(named):
        return names
    header = structure.header or 0
    near = sorted(structure.spare, key=lambda row: abs(row - header))[:_MOST_ROWS]
    for rows in [[row] for row in near] + [near[:count] for count in range(2, len(near) + 1)]:
        downward = sorted([header, *rows])
        parts = [names if row == header else _spread(grid.row(row)) for row in downward]
        longer = [tidy(" ".join(words)) for words in zip(*parts, strict=True)]
        longer[0] = names[0]
        if len({longer[column] for column in named}) == len(named):
            return [new if old else "" for old, new in zip(names, longer, strict=True)]
    return names
