"""The columns of a wide table, a group at a time."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from unitroot._panel import Panel
from unitroot._panel.date_parts import may_be_part, named_part
from unitroot._panel.frames import Frame
from unitroot._panel.long_detection import WIDEST_SEARCHED
from unitroot._panel.time_columns import may_hold_coded_dates
from unitroot._time import coded


@dataclass(frozen=True)
class Group:
    """A batch's `own` columns, and those that it reads to find the time too, in table order."""

    own: list[Hashable]
    needed: list[Hashable]

    def select(self, panel: Panel) -> Panel:
        """The own columns that turned out to be series."""
        return panel.select([name for name in self.own if name in panel])


def time_suspects(head: Frame) -> list[Hashable]:
    """The columns of numbers whose first rows look like times or their parts, under any name."""
    row, names = head.first_numbers(), head.names()
    dates = [names[place] for place in np.flatnonzero(coded.in_range(row))]
    dates = [name for name in dates if may_hold_coded_dates(name, head.column(name))]
    return [*dates, *(name for name in names[:WIDEST_SEARCHED] if may_be_part(head.column(name)))]


def group_columns(
    names: Sequence[Hashable], wanted: Sequence[Hashable], special: list[Hashable], size: int
) -> list[Group]:
    """Groups of `size` of the `wanted` columns. Each also reads the `special` ones."""
    places = {name: place for place, name in enumerate(names)}
    special = [*special, *(name for name in names if named_part(name))]
    groups = []
    for start in range(0, max(len(wanted), 1), size):
        own = list(wanted[start : start + size])
        needed = {*special, *own}
        # Only a narrow table is searched for a long one in disguise, not a wide one's part.
        if len(needed) <= WIDEST_SEARCHED:
            needed.update(names[: WIDEST_SEARCHED + 1])
        groups.append(Group(own, sorted(needed, key=places.__getitem__)))
    return groups
