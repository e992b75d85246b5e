"""The columns of a wide table, a group at a time."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from unitroot._panel import Panel
from unitroot._roles.survey import WIDEST_SEARCHED


@dataclass(frozen=True)
class Group:
    """A batch's `own` columns, and those that it reads to find the time too, in table order."""

    own: list[Hashable]
    needed: list[Hashable]

    def select(self, panel: Panel) -> Panel:
        """The own columns that turned out to be series."""
        return panel.select([name for name in self.own if name in panel])


def among(value: Any, names: Iterable[Hashable]) -> Any:
    """The argument `value` for a table that has only some of the columns."""
    return list(filter({*value}.__contains__, names)) if isinstance(value, list) else value


def group_columns(
    names: Sequence[Hashable], wanted: Sequence[Hashable], special: list[Hashable], size: int
) -> list[Group]:
    """Groups of `size` of the `wanted` columns. Each also reads the `special` ones."""
    places = {name: place for place, name in enumerate(names)}
    special = [name for name in special if name in places]
    groups = []
    for start in range(0, max(len(wanted), 1), size):
        own = list(wanted[start : start + size])
        needed = {*special, *own}
        # Only a narrow table is searched for a long one in disguise, not a wide one's part.
        if len(needed) <= WIDEST_SEARCHED:
            needed.update(names[: WIDEST_SEARCHED + 1])
        groups.append(Group(own, sorted(needed, key=places.__getitem__)))
    return groups
