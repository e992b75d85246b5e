"""Tables that stand one below another, and rows of several frequencies in one table."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import polars as pl

from unitroot._frames import columns
from unitroot._reading.cells import DATE, NUMBER, TEXT, Cells
from unitroot._reading.grid import Grid
from unitroot._reading.notes import Caution
from unitroot._reading.options import Options
from unitroot._reading.structure import numeric_columns, row_of_times
from unitroot._roles.hints import as_names
from unitroot._roles.words import named_like_id
from unitroot._time import Ints, grain_of, in_years, run_of_years

# From the finest to the coarsest.
_FREQUENCIES = {
    "day": "daily",
    "week": "weekly",
    "month": "monthly",
    "quarter": "quarterly",
    "half": "half-yearly",
    "year": "annual",
}
_GRAINS = list(_FREQUENCIES)
_UNKNOWN = -1
_MOST_BREAKS = 2000


@dataclass(frozen=True)
class Part:
    """Some rows or columns that can be read as a table, and how a note calls them."""

    places: Ints
    label: str


def choose_part(parts: list[Part], usual: int, table: int | None, notes: list[str]) -> Ints:
    """The places of the part that `table` numbers, or else of the usual one."""
    choices = "; ".join(f"table={n} is {part.label}" for n, part in enumerate(parts[:8]))
    choices += f"; and so on to table={len(parts) - 1}" * (len(parts) > 8)
    if table is None:
        note = f"It holds {len(parts)} tables, and only {parts[usual].label} was read: {choices}."
        notes.append(Caution(note))
    elif table >= len(parts):
        raise ValueError(f"it holds only {len(parts)} tables: {choices}")
    else:
        notes.append(f"Read {parts[table].label}, one of {len(parts)}.")
    return parts[usual if table is None else table].places


def grains(labels: pl.Series) -> Ints:
    """How coarse each label's period is. Labels that differ only in their digits are alike."""
    codes, distinct = columns.factorize(labels)
    shapes = columns.factorize(distinct.str.replace_all("[0-9]", "0"))[0]
    examples = distinct.gather(np.unique(shapes, return_index=True)[1][:_MOST_BREAKS])
    found = np.full(len(distinct), _UNKNOWN)
    found[: len(examples)] = [_grain(text) for text in examples]
    return np.asarray(found[shapes][codes])


def _grain(text: str) -> int:
    grain = grain_of(text)
    if len(text) == 6 and text.isdecimal() and in_years(int(text[:4])):
        grain = "month" if "01" <= text[4:] <= "12" else None
    return _UNKNOWN if grain is None else _GRAINS.index("month" if grain == "sub" else grain)


def frequencies(found: Ints) -> tuple[list[Part], int]:
    """Where each of several `grains` stands, in the order that they appear; and the finest."""
    kinds, first, counts = np.unique(found, return_index=True, return_counts=True)
    # A period that stands alone is more likely a slip, unless it is a year's total.
    slips = (counts < 2) & (kinds != _GRAINS.index("year"))
    if len(kinds) < 2 or kinds[0] == _UNKNOWN or slips.any():
        return [], 0
    order = kinds[first.argsort()].tolist()
    parts = [
        Part(np.flatnonzero(found == kind), f"the {_FREQUENCIES[_GRAINS[kind]]} one")
        for kind in order
    ]
    return parts, order.index(kinds[0])


def find_parts(grid: Grid, cells: Cells, options: Options) -> tuple[list[Part], int]:
    """The rows of each table and frequency, if there are several; and the usual one."""
    if not (cells.kinds == NUMBER).any():
        return [], 0
    header = row_of_times(grid, cells, options)
    if header is not None:
        return _tables_in_rows(grid, cells, header), 0
    stack = _Stack(grid, cells, options)
    tables = stack.tables()
    parts: list[Part] = []
    usual = 0
    for number, (rows, data) in enumerate(tables):
        place = f"from {grid.place(data[0])}"
        own, finest = frequencies(grains(grid.column(stack.key, data)) if stack.dated else data[:0])
        usual = usual if number else finest
        for part in own:
            others = np.delete(data, part.places)
            label = f"{part.label} {place}" if len(tables) > 1 else part.label
            parts.append(Part(np.setdiff1d(rows, others), label))
        if not own:
            parts.append(Part(rows, f"the one {place}"))
    return parts if len(parts) > 1 else [], usual


def _tables_in_rows(grid: Grid, cells: Cells, header: int) -> list[Part]:
    """Where time runs to the right, each further row of times starts a table."""
    timed = np.flatnonzero(np.isin(cells.kinds[header], (NUMBER, DATE)))
    again = (cells.kinds[:, timed] == DATE).sum(axis=1) > len(timed) / 2
    again |= (cells.point[:, timed] == cells.point[header, timed]).all(axis=1)
    years = cells.point[:, timed[:3]]
    for row in np.flatnonzero((np.diff(years) == 1).all(axis=1))[:_MOST_BREAKS]:
        again[row] |= run_of_years(years[row]) and grid.cell(row, 0) == grid.cell(header, 0)
    # A series may happen to hold the years, but it follows other series and has its own name.
    follows = np.roll((cells.kinds[:, timed] == NUMBER).any(axis=1), 1)
    again &= ~follows | (grid.column(0, np.arange(len(again))) == grid.cell(header, 0)).to_numpy()
    starts = header + 1 + np.flatnonzero(again[header + 1 : -1])
    if not len(starts) or (not run_of_years(years[header], 10) and DATE not in cells.kinds[header]):
        return []
    edges = [0, *starts.tolist(), len(again)]
    parts = []
    for start, stop in pairwise(edges):
        numbers = np.flatnonzero((cells.kinds[start:stop] == NUMBER).any(axis=1))
        # The next table's title is no series of this one.
        stop = start + int(numbers[-1]) + 1 if len(numbers) and stop < len(again) else stop
        parts.append(Part(np.arange(start, stop), f"the one from {grid.place(start or header)}"))
    return parts


class _Stack:
    """Runs of data between rows of text. The `key` is the time, or else the first number."""

    def __init__(self, grid: Grid, cells: Cells, options: Options) -> None:
        self._grid, self._cells, self._options = grid, cells, options
        kinds = cells.kinds
        rich = kinds[(kinds == NUMBER).any(axis=1)]
        self._values = numeric_columns(rich)
        dates = (rich == DATE).sum(axis=0)
        years = in_years(cells.point) & (kinds == NUMBER)
        timed = np.where(dates > 1, dates + years.sum(axis=0), 0)
        self.dated = bool(2 * timed.max() >= len(rich))
        self.key = int(timed.argmax() if self.dated else self._values.argmax())
        self._data = kinds[:, self.key] == NUMBER
        if self.dated:
            self._data = years[:, self.key] | (kinds[:, self.key] == DATE)
        if self._values.sum() > self._values[self.key]:
            self._values[self.key] = False
        self._valued = (kinds[:, self._values] == NUMBER).any(axis=1)
        self._words = (kinds[:, self._values] == TEXT).sum(axis=1)
        self._data &= self._valued | (self._words == 0)

    def tables(self) -> list[tuple[Ints, Ints]]:
        """Each table's rows, with its titles and header, and its rows of data."""
        runs = self._runs()
        if len(runs) < 2:
            return [(np.arange(len(self._data)), run) for run in runs]
        header, cells = self._header(0, runs[0][0]), self._grid.row
        groups = [(0, header, [runs[0]])]
        for earlier, run in pairwise(runs):
            own = self._header(earlier[-1] + 1, run[0])
            renamed = own is not None and (header is None or cells(own) != cells(header))
            if renamed or self._starts_again(earlier, run, header):
                header = header if own is None else own
                groups.append((int(earlier[-1]) + 1, header, []))
            groups[-1][2].append(run)
        stops = [start for start, _, _ in groups[1:]] + [len(self._data)]
        return [
            (np.union1d(np.arange(start, stop), [start if row is None else row]), np.hstack(own))
            for (start, row, own), stop in zip(groups, stops, strict=True)
        ]

    def _runs(self) -> list[Ints]:
        data = np.flatnonzero(self._data)
        text = np.flatnonzero(self._cells.kinds.any(axis=1) & ~self._data & ~self._valued)
        text = text[~self._grid.column(0, text).str.starts_with("#").to_numpy()]
        cuts = np.flatnonzero(np.diff(np.searchsorted(text, data))) + 1
        runs = np.split(data, cuts[:_MOST_BREAKS])
        runs = [run for run in runs if len(run) > 1 and self._valued[run].any()]
        # A list of stations or codes beside a dated table is not a table of series.
        timely = [run for run in runs if _grain(self._grid.cell(run[0], self.key)) != _UNKNOWN]
        return timely or runs

    def _header(self, start: int, stop: int) -> int | None:
        """The last row that has the most words over the values."""
        words = self._words[start:stop][::-1]
        return int(stop - 1 - words.argmax()) if words.any() else None

    def _starts_again(self, earlier: Ints, run: Ints, header: int | None) -> bool:
        """Whether a run has another frequency than the one before, or mostly the same times."""
        kinds = [_grain(self._grid.cell(row, self.key)) for row in (earlier[-1], run[0])]
        if _UNKNOWN in kinds:
            return False
        if kinds[0] != kinds[1]:
            return not self.dated  # else the frequencies are parted row by row
        if self._options.duplicates != "error":
            return False
        telling = self._telling(run, header)
        before, after = (
            set(zip(*(self._grid.column(column, rows) for column in telling), strict=True))
            for rows in (earlier, run)
        )
        return 2 * len(before & after) > min(len(earlier), len(run))

    def _telling(self, run: Ints, header: int | None) -> list[int]:
        """The columns that may tell rows apart: the key, labels and ids."""
        telling = np.asarray((self._cells.kinds[run] > NUMBER).all(axis=0))
        telling[self.key] = True
        ids = as_names(self._options.id)
        for column, name in enumerate([] if header is None else self._grid.row(header)):
            telling[column] |= name in ids or named_like_id(name)
        return np.flatnonzero(telling).tolist()
