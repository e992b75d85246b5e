"""Tables in which each series, or each group of series, has a date column of its own."""

import re
from collections.abc import Hashable
from typing import Any

import numpy as np
import polars as pl

from unitroot._panel import columns
from unitroot._panel.names import listed
from unitroot._panel.time_columns import holds_dates, holds_time_numbers
from unitroot._reading.frames import FileFrame, floats
from unitroot._reading.notes import Caution

Groups = dict[Hashable, list[Hashable]]
"""Each date column, with the columns of values that follow it."""


def _stem(name: Hashable) -> str:
    """`Date`, `Date.1`, `Date (2)` and `MSFT date` have one stem."""
    return str(["", *re.findall(r"[^\W\d_]+", str(name).lower()[:200])][-1])


def find_groups(table: FileFrame, notes: list[str]) -> Groups:
    """The groups, if the table is made of several."""
    groups: Groups = {}
    if not table.handwritten:
        return groups
    for name, column in table.data.items():
        if holds_dates(column) or (
            isinstance(name, str) and holds_time_numbers(_stem(name), column)
        ):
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
        codes, times = columns.factorize(table.data[name])
        undated = any(not np.isnan(floats(table, value)[codes < 0]).all() for value in own)
        if undated or len(times) < max((codes >= 0).sum(), 2):
            return {}
        present.append(len(times))
    note = f"Each of the columns {listed(groups)} dates the values that follow it"
    if len(set(map(_stem, groups))) == 1 or len(set(present)) > 1:
        notes.append(f"{note}.")
    elif len(table.time_candidates([])) > 1:
        notes.append(
            Caution(f"{note}, it seems; time={next(iter(groups))!r} dates them all alike.")
        )
    else:
        return {}
    return groups


class Stacked(FileFrame):
    """The groups as one long table."""

    ID, TIME, VALUE = "series", "date", "value"

    def __init__(self, table: FileFrame, groups: Groups) -> None:
        pieces: list[Any] = []
        for date, names in groups.items():
            rows = np.flatnonzero(columns.factorize(table.data[date])[0] >= 0)
            times = pl.Series(table.data[date]).gather(rows)
            for name in names:
                ids = pl.repeat(str(name), len(rows), eager=True)
                pieces.append((rows, ids, times, floats(table, name)[rows]))
        places, owners, dates, values = zip(*pieces, strict=True)
        if len({part.dtype for part in dates}) > 1:
            dates = tuple(part.cast(pl.String) for part in dates)
        super().__init__(
            {self.ID: pl.concat(owners), self.TIME: pl.concat(dates), self.VALUE: np.hstack(values)}
        )
        self._table, self._rows = table, np.hstack(places)

    def place(self, row: int) -> str:
        return self._table.place(int(self._rows[row]))
