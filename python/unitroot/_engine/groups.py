"""Which of a panel's series are tested together."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._engine.columns import Ints
from unitroot._panel import Names, Store

Positions = NDArray[np.uint32]


@dataclass(frozen=True)
class Groups:
    """`members` has a row of positions for each group, padded if they have different `sizes`.

    A group with under `fewest` common dates is too short. A `lone` one gives a scalar result.
    """

    members: Positions
    sizes: Ints | None = None
    fewest: int = 0
    lone: bool = False

    def feeds(self, panel: Store) -> Iterator[tuple[int, Ints | None, _core.Feed]]:
        """Each size, with the places of its groups unless they are all, and those as a feed."""
        sizes = [self.members.shape[1]] if self.sizes is None else np.unique(self.sizes).tolist()
        for size in sizes:
            places = None if self.sizes is None else np.flatnonzero(self.sizes == size)
            members = self.members if places is None else self.members[places, :size]
            yield size, places, _core.Feed.groups(panel.source, members, self.fewest)

    def names(self, panel: Store) -> Names:
        return Names(_GroupNames(panel.names, self))


def members_of(groups: Names, series: Names | None) -> tuple[Names, Positions, Ints | None]:
    """The series' names, and the groups' members and sizes as in `Groups`.

    Names that have become tuples are looked up among `series`, or else among themselves.
    """
    if isinstance(lazy := groups._values, _GroupNames):
        return lazy._names, lazy._members, lazy._sizes
    tuples = groups.tolist()
    if series is None:
        series = Names(list(dict.fromkeys(name for group in tuples for name in group)))
    sizes = np.array([len(group) for group in tuples], dtype=np.int64)
    members = np.zeros((len(tuples), sizes.max(initial=2)), dtype=np.uint32)
    filled = np.arange(members.shape[1]) < sizes[:, None]
    members[filled] = [series.position(name) for group in tuples for name in group]
    return series, members, None if filled.all() else sizes


class _GroupNames:
    """The names of each group's series, as a tuple that is made when it is asked for."""

    def __init__(self, names: Names, groups: Groups) -> None:
        self._names, self._members, self._sizes = names, groups.members, groups.sizes

    def __len__(self) -> int:
        return len(self._members)

    def __getitem__(self, entry: int) -> tuple[Any, ...]:
        size = None if self._sizes is None else self._sizes[entry]
        return tuple(map(self._names.__getitem__, self._members[entry, :size]))

    def tolist(self) -> list[tuple[Any, ...]]:
        padded = zip(*self._names.array()[self._members.T].tolist(), strict=True)
        if self._sizes is None:
            return list(padded)
        return [names[:size] for names, size in zip(padded, self._sizes.tolist(), strict=True)]
