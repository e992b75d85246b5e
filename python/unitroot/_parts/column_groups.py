"""The columns of a wide table, a group at a time."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass

from unitroot._panel import Panel
from unitroot._panel.long_detection import WIDEST_SEARCHED
from unitroot._panel.roles import PARTS


@dataclass(frozen=True)
class Group:
    """A batch's `own` columns, and those that it reads to find the time too, in table order."""

    own: list[Hashable]
    needed: list[Hashable]

    def select(self, panel: Panel) -> Panel:
        """The own columns that turned out to be series."""
        return panel.select([name for name in self.own if name in panel])


def group_columns(
    names: Sequence[Hashable], wanted: Sequence[Hashable], special: list[Hashable], size: int
) -> list[Group]:
    """Groups of `size` of the `wanted` columns. Each also reads the `special` ones."""
    places = {name: place for place, name in enumerate(names)}
    special = [*special, *(name for name in names if str(name).lower() in PARTS)]
    groups = []
    for start in range(0, max(len(wanted), 1), size):
        own = list(wanted[start : start + size])
        needed = {*special, *own}
        # Only a narrow table is searched for a long one in disguise, not a wide one's part.
        if len(needed) <= WIDEST_SEARCHED:
            needed.update(names[: WIDEST_SEARCHED + 1])
        groups.append(Group(own, sorted(needed, key=places.__getitem__)))
    return groups
