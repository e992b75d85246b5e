"""From a grid of text to a table with named, typed columns."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import polars as pl

from unitroot._base.naming import listed
from unitroot._reading import headers, merged_cells
from unitroot._reading.cells import DATE, EMPTY, MARK, NUMBER, PERCENT, SCALED, Cells, sign_notes
from unitroot._reading.decimals import Flags, choose_decimals
from unitroot._reading.frames import FileFrame
from unitroot._reading.locating import Located
from unitroot._reading.period_labels import middle_months
from unitroot._reading.structure import Structure
from unitroot._roles.words import named_like_period, named_like_time
from unitroot._time import Ints

_CLOCK = r"(?i)^\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m)?$"
_FEWEST_SIZES = 12


class MarksNote(str):
    """The note on cells that are missing values."""


class RowsNote(str):
    """The note on the titles and other rows that are left out."""


class Sheet(FileFrame):
    """The table in a text file or a workbook. A column's faults count only if it is used."""

    handwritten = True

    def __init__(self, located: Located, decimal: str | None, notes: list[str]) -> None:
        super().__init__({})
        cells, structure = located.cells, located.structure
        self._grid, self._body, self.declared = located.grid, structure.body, located.declared
        self._merged: dict[int, Ints] = {}
        rows: Any = self._body
        if len(rows) == rows[-1] - rows[0] + 1:
            rows = slice(rows[0], rows[-1] + 1)  # a view
        body = cells.take(rows)
        self._positions = self._name_columns(structure, body)
        self._names = {column: name for name, column in self._positions.items()}
        self._note_rows(structure, cells, body, notes)
        self._unmerge(body, notes)
        self._admit_sizes(body)
        self._fill(body, decimal, notes)
        self.clock = self._date_and_clock(body)

    def place(self, row: int) -> str:
        return self._grid.place(self._body[row])

    def text(self, name: Hashable) -> pl.Series:
        column = self._positions[name]
        return self._grid.column(column, self._merged.get(column, self._body))

    def use_as_names(self, name: Hashable) -> None:
        self.data[name] = as_ids(self.text(name))
        self.problems.pop(name, None)

    def _name_columns(self, structure: Structure, body: Cells) -> dict[Hashable, int]:
        grid, filled = self._grid, np.count_nonzero(body.kinds, axis=0) > 0
        if structure.header is None:
            self.headed = False
            self._check_widths(body, int(np.median(grid.fields[self._body])), "most lines")
            return dict(enumerate(np.flatnonzero(filled).tolist()))
        names, width = headers.column_names(grid, structure.header)
        if self._has_row_names(body, names, width):
            names, width = ["", *names[:-1]], width + 1
        self._check_widths(body, width, "the header")
        used = [column for column, name in enumerate(names) if name or filled[column]]
        names, used = self._without_repeats(names, used, body)
        names = headers.tell_apart(grid, names, structure)
        positions: dict[Hashable, int] = {}
        for column in used:
            name = names[column] or f"column {column + 1}"
            if name in positions:
                raise ValueError(
                    f"{grid.place(structure.header)}: the name {name!r} is given twice, "
                    f"to columns {positions[name] + 1} and {column + 1}; pass header= a list of "
                    "the lines that name them, or header=False to number them"
                )
            positions[name] = column
            if not names[column]:
                self.unnamed.add(name)
        return positions

    def _without_repeats(
        self, names: list[str], used: list[int], body: Cells
    ) -> tuple[list[str], list[int]]:
        """Leave out a time column that is printed again; number those that only share a name."""
        first: dict[str, int] = {}
        for column, name in enumerate(names):
            original = first.setdefault(name, column)
            if original == column or not name:
                continue
            if named_like_time(name) or (body.kinds[:, column] == DATE).any():
                own, other = (self._grid.column(c, self._body) for c in (column, original))
                # After other dates, the same ones again date the values that follow them.
                between = [c for c in used if original < c < column]
                dated = any(names[c] == f"{name} ({c + 1})" for c in between)
                dated |= bool((body.kinds[:, between] == DATE).any())
                spare = own.equals(other) and not (dated and column < used[-1])
                names[column] = "" if spare else f"{name} ({column + 1})"
                used = used if names[column] else [c for c in used if c != column]
        return names, used

    def _unmerge(self, body: Cells, notes: list[str]) -> None:
        for column in merged_cells.merged_columns(self._grid, self._body, body, self._names):
            sources = merged_cells.sources(body.kinds[:, column] != EMPTY)
            self._merged[column] = self._body[sources]
            for part in vars(body).values():
                part[:, column] = part[sources, column]
            notes.append(f"An empty cell in column {self._names[column]!r} repeats the one above.")

    def _admit_sizes(self, body: Cells) -> None:
        """`3M` is a number among other numbers, or among too many of its kind to be labels."""
        sizes = (body.extras & SCALED > 0) & (body.kinds > NUMBER)
        for column in np.flatnonzero(sizes.any(axis=0)).tolist():
            kinds, own = body.kinds[:, column], sizes[:, column]
            varied = len(np.unique(body.point[own, column])) >= max(_FEWEST_SIZES, len(own) / 4)
            if NUMBER in kinds or (varied and (kinds[~own] < NUMBER).all()):
                kinds[own] = NUMBER

    def _has_row_names(self, body: Cells, names: list[str], width: int) -> bool:
        """Whether the header leaves out the first column, as R's does."""
        if not (self._grid.fields[self._body] == width + 1).all() or not body.kinds[:, width].any():
            return False
        counts = (body.point[:, 0] == np.arange(1, len(self._body) + 1)).all()
        worded = (body.kinds[:, 0] > NUMBER).all()
        named = worded and self._grid.column(0, self._body).is_unique().all()
        return bool(counts or named) and not named_like_period(names[0])

    def _check_widths(self, body: Cells, width: int, model: str) -> None:
        """Refuse a row with too many fields, or too few where only spaces show which is which."""
        grid = self._grid
        fields = grid.fields[self._body]
        wrong = body.kinds[:, width:].any(axis=1)
        if grid.separator == " ":
            wrong |= (fields < width) & body.kinds.any(axis=1)
        if wrong.any():
            row = int(wrong.argmax())
            advice = "quote text and numbers that hold the separator"
            if fields[row] < width:
                advice = "write NA for a missing value, and quote names that hold spaces"
            raise ValueError(
                f"{self.place(row)} has {fields[row]} fields, against {width} in {model}; {advice}"
                + ("; or, if the header is another line, pass header=" if self.headed else "")
            )

    def _note_rows(self, structure: Structure, cells: Cells, body: Cells, notes: list[str]) -> None:
        grid = self._grid
        left_out = np.count_nonzero(cells.kinds, axis=1) > 0
        left_out[self._body] = False
        if structure.header is None:
            notes.append("There is no header, so the series are numbered from 0.")
        else:
            left_out[structure.header] = False
        if left_out.any():
            notes.append(RowsNote(f"Left out {grid.quote(np.flatnonzero(left_out))}."))
        empty = ~body.kinds.any(axis=1)
        if empty.any():
            notes.append(f"Empty rows, from {self.place(int(empty.argmax()))}, are missing values.")
        short = (grid.fields[self._body] <= max(self._positions.values())) & ~empty
        if short.any():
            rows = grid.quote(self._body[short])
            notes.append(f"Too few fields in {rows}: the last columns count as missing there.")

    def _fill(self, body: Cells, decimal: str | None, notes: list[str]) -> None:
        names, grid = self._names, self._grid
        numbers, words = (body.kinds == NUMBER).sum(axis=0), (body.kinds > NUMBER).sum(axis=0)
        numeric = (numbers >= words) & np.isin(np.arange(grid.width), list(names))
        cells = Cells(np.where(numeric, body.kinds, 0), body.point, body.comma, body.extras)

        def describe(row: int, column: int) -> str:
            text = grid.cell(self._body[row], column)
            return f"column {names[column]!r}, {self.place(row)}: {text!r:.60}"

        def report(wrong: Flags, complaint: str) -> None:
            for column in np.flatnonzero(wrong.any(axis=0) & numeric).tolist():
                cell = describe(int(wrong[:, column].argmax()), column)
                self.problems[names[column]] = f"{cell} {complaint}"

        comma = choose_decimals(cells, decimal, grid.separator, report)
        percent = cells.extras & PERCENT > 0
        bare = (cells.kinds == NUMBER) & ~percent & (body.point != 0) & percent.any(axis=0)
        odd = np.where(2 * percent.sum(axis=0) >= numbers, bare, percent & bare.any(axis=0))
        report(odd, "differs from the rest of its column in its per cent sign")
        report(cells.kinds > NUMBER, "is not a number; correct it, or name it in missing=")
        values = np.ascontiguousarray(np.where(comma, body.comma, body.point).T)
        huge = (np.abs(values) > 2**53).any(axis=1)
        for column, name in names.items():
            if not numeric[column]:
                self.data[name] = labels(self.text(name))
                if (months := middle_months(self.data[name])) is not None:
                    self.data[name] = months
                    notes.append(f"Each season in column {name!r} is dated by its middle month.")
                if numbers[column] or self.text(name).str.contains(r"^\W?\d.* \D+$").all():
                    row = int(np.argmax(body.kinds[:, column] > NUMBER))
                    self.remarks[name] = f"{describe(row, column)} is not a number"
            else:
                own = values[column]
                self.data[name] = self._exact(name, own) if huge[column] else own
        self._note_cells(cells, comma & (numbers > 0) & numeric, notes)

    def _exact(self, name: Hashable, values: Any) -> Any:
        """Integers too large for a float, as integers."""
        integers = self.text(name).cast(pl.Int64, strict=False)
        return integers if integers.null_count() == np.isnan(values).sum() else values

    def _note_cells(self, cells: Cells, comma: Any, notes: list[str]) -> None:
        if comma.any():
            notes.append("Numbers have a decimal comma.")
        rows, columns = np.nonzero((cells.kinds == MARK) & np.isnan(cells.point))
        if len(rows):
            marks = self._grid.cells.gather(self._body[rows] * self._grid.width + columns)
            notes.append(marks_note(marks))
        notes.extend(sign_notes(cells))

    def _date_and_clock(self, body: Cells) -> tuple[Hashable, Hashable] | None:
        """The first column of dates and the next, if that has times of day."""
        for column in np.flatnonzero((body.kinds == DATE).all(axis=0))[:1].tolist():
            clock = self._names.get(column + 1)
            if clock is not None and self.text(clock).str.contains(_CLOCK).all():
                return self._names[column], clock
        return None

    def join_columns(self, named: list[Hashable], time: Any, notes: list[str]) -> Any:
        if self.clock is None or time == self.clock[1] or self.clock[1] in named:
            return time
        date, clock = self.clock
        self.data[date] = self.text(date) + " " + self.text(clock)
        del self.data[clock]
        notes.append(f"Column {clock!r} gives the time of day.")
        return date if time in ([date, clock], [clock, date]) else time


def marks_note(marks: pl.Series) -> str:
    spelled = listed(marks.unique(maintain_order=True), 5)
    return MarksNote(f"Cells with {spelled} are missing values ({len(marks):,} of them).")


def as_ids(text: pl.Series) -> pl.Series:
    """Text as the names of series. 007 is a code, and stays as it is written."""
    whole = text.str.contains(r"^(0|-?[1-9][0-9]{0,17})$").all()
    return text.cast(pl.Int64) if whole else labels(text)


def labels(text: pl.Series) -> pl.Series:
    """Text with one spelling of accents and spaces, and null for empty cells."""
    if text.str.contains(r"[^ -~]").any():
        text = text.str.normalize("NFC").str.replace_all(r"\s+", " ")
    return text.replace("", None)
