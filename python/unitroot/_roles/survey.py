"""The few columns of a table that may be something else than a series. There may be a million."""

import re
from collections.abc import Hashable, Iterable
from functools import cached_property
from itertools import compress, islice
from typing import Any

from numpy.typing import NDArray

from unitroot._frames import Frame
from unitroot._roles import words
from unitroot._roles.time_columns import holds_coded_dates, holds_dates, holds_time_numbers
from unitroot._time import coded, in_years, is_year

WIDEST_SEARCHED = 12
_BRACKET = re.compile(r"[(\[]")


class Survey:
    """One detection's view of a table. The columns that are `taken` have a role already."""

    def __init__(self, table: Frame, taken: Iterable[Hashable] = ()) -> None:
        self.table, self.taken = table, set(taken)
        self.left_out: dict[Hashable, str] = {}
        self.unread: Hashable = None
        self.notes: list[str] = []
        self.guesses: list[str] = []
        self.first_row = table.row_numbers(0)
        self.has_years = bool(in_years(self.first_row).any())
        # By their names or types. Only the names that are found meet a loop in Python.
        names = self._worded = table.worded_names()
        plain = map(str.lower, map(str.strip, map(str, names)))
        found = {*compress(names, map(words.ALL.__contains__, plain)), *table.text_names()}
        self.special = self.in_order(found)

    @cached_property
    def names(self) -> list[Hashable]:
        return self.table.names()

    def free(self, names: Iterable[Hashable]) -> list[Hashable]:
        return [name for name in names if name not in self.taken]

    def in_order(self, names: set[Hashable]) -> list[Hashable]:
        return [*filter(names.__contains__, self.names)] if len(names) > 1 else [*names]

    def first_names(self, count: int = WIDEST_SEARCHED) -> list[Hashable]:
        return list(islice(self.table.data, count))

    def named_parts(self) -> list[Hashable]:
        return self.free(filter(words.named_part, [*self.table.index, *self.special]))

    def where(self, mask: NDArray[Any]) -> list[Hashable]:
        return [self.names[place] for place in mask.nonzero()[0].tolist()]

    def leave_out(self, name: Hashable, reason: str) -> None:
        self.taken.add(name)
        self.left_out[name] = reason
        self.notes.append(f"Left out column {name!r}, which {reason}.")

    @cached_property
    def coded_dates(self) -> list[Hashable]:
        """The index levels and columns whose numbers are dates, such as 20210208."""
        suspects = [*self.table.index, *self.where(coded.in_range(self.first_row))]
        return [name for name in suspects if holds_coded_dates(name, self.table.column(name))]

    def periodic(self) -> list[Hashable]:
        """The columns named like a time or a count of periods, perhaps with a unit in brackets."""
        spelled, names = list(map(str, self._worded)), self.special
        if "(" in (joined := "".join(spelled)) or "[" in joined:
            names = [*names, *compress(self._worded, map(_BRACKET.search, spelled))]
        return [n for n in names if words.named_like_period(_BRACKET.split(str(n))[0].rstrip())]

    def year_starts(self) -> list[Hashable]:
        """The columns that start with a year, and go on with no other than its neighbour."""
        if not self.has_years:
            return []
        years, second = is_year(self.first_row), self.table.row_numbers(1)
        return self.where(years & ~((second > self.first_row + 1) | (second < self.first_row - 1)))

    def time_candidates(self, without: Iterable[Hashable] = ()) -> list[Hashable]:
        """The columns with the best claim to be the time: dates come before integers."""
        table = self.table
        places = [
            {name: table.column(name) for name in self.free(names) if name not in without}
            for names in (table.index, self.special)
        ]
        for place in places:
            if found := [name for name, column in place.items() if holds_dates(column)]:
                return [name for name in found if words.named_like_time(name)] or found
        for place in places:
            if found := [name for name, own in place.items() if holds_time_numbers(name, own)]:
                return found
        found = [name for name in self.free(self.coded_dates) if name not in without]
        own = [table.numbers(name)[0] for name in found]
        return found[:1] if all(coded.in_step(own[0], other) for other in own[1:]) else found
