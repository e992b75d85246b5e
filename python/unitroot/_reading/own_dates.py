"""Tables in which each series, or each group of series, has a date column of its own."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import polars as pl

from unitroot._base.naming import listed
from unitroot._frames import columns
from unitroot._reading.frames import FileFrame
from unitroot._reading.notes import Caution
from unitroot._roles.survey import Survey
from unitroot._roles.time_columns import holds_dates, holds_time_numbers


def _stem(name: Hashable) -> str:
    """`Date`, `Date.1`, `Date (2)` and `MSFT date` have one stem."""
    return str(["", *re.findall(r"[^\W\d_]+", str(name).lower()[:200])][-1])


def find_dates(table: FileFrame, notes: list[str]) -> dict[Hashable, Hashable]:
    """For each column of values, the date column before it, if the table has several."""
    groups: dict[Hashable, list[Hashable]] = {}
    if not table.handwritten:
        return {}
    for name, column in table.data.items():
        stem = _stem(name) if isinstance(name, str) else ""
        if holds_dates(column) or holds_time_numbers(stem, column):
            groups[name] = []
        elif not groups:
            return {}
        elif columns.is_number(column):
            groups[next(reversed(groups))].append(name)
    if len(groups) < 2 or not all(groups.values()):
        return {}
    if len({columns.is_number(table.data[name]) for name in groups}) > 1:
        return {}
    present = []
    for name, own in groups.items():
        codes, times = table.factors(name)
        undated = any(not np.isnan(table.floats(value)[codes < 0]).all() for value in own)
        if undated or len(times) < max((codes >= 0).sum(), 2):
            return {}
        present.append(len(times))
    note = f"Each of the columns {listed(groups)} dates the values that follow it"
    if len(set(map(_stem, groups))) == 1 or len(set(present)) > 1:
        notes.append(f"{note}.")
    elif len(Survey(table).time_candidates()) > 1:
        first = next(iter(groups))
        notes.append(Caution(f"{note}, it seems; time={first!r} dates them all alike."))
    else:
        return {}
    return {name: date for date, own in groups.items() for name in own}


class Stacked(FileFrame):
    """The groups as one long table."""

    ID, TIME, VALUE = "series", "date", "value"

    def __init__(self, table: FileFrame, dated_by: dict[Hashable, Hashable]) -> None:
        pieces: list[Any] = []
        for name, date in dated_by.items():
            rows = np.flatnonzero(table.factors(date)[0] >= 0)
            ids = pl.repeat(str(name), len(rows), eager=True)
            times = pl.Series(table.data[date]).gather(rows)
            pieces.append((rows, ids, times, table.floats(name)[rows]))
        places, owners, dates, values = zip(*pieces, strict=True)
        if len({part.dtype for part in dates}) > 1:
            dates = tuple(part.cast(pl.String) for part in dates)
        super().__init__(
            {self.ID: pl.concat(owners), self.TIME: pl.concat(dates), self.VALUE: np.hstack(values)}
        )
        self._table, self._rows = table, np.hstack(places)

    def use_as_time(self, name: Hashable, notes: list[str]) -> None:
        """Its name is not the file's, and so does not show that numbers are dates."""

    def place(self, row: int) -> str:
        return self._table.place(int(self._rows[row]))
