"""What a kernel runs on: a panel's series, groups of them, each unit's variables, or windows."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.columns import Codes, Ints, offsets_of, owners_of
from unitroot._engine.statuses import CODES, Tally
from unitroot._panel import Names, Store

Positions = NDArray[np.uint32]
LACKING = np.iinfo(np.uint32).max
"""In place of a variable that a unit does not have."""


@dataclass(slots=True)
class Entries:
    """Each is one of the panel's series or, with `members`, several on their common dates.

    members:   a row of positions for each entry, padded if they have different `sizes`.
    fewest:    the common dates under which a group is too short.
    variables: what the members are, where each entry is a unit.
    """

    panel: Store
    names: Names
    single: bool = False
    members: Positions | None = None
    sizes: Ints | None = None
    fewest: int = 0
    variables: tuple[Hashable, ...] = ()

    @classmethod
    def of_series(cls, panel: Store) -> "Entries":
        return cls(panel, panel.names, panel.single)

    @classmethod
    def of_groups(
        cls, panel: Store, members: Positions, sizes: Ints | None = None, **more: Any
    ) -> "Entries":
        names = Names(_GroupNames(panel.names, members, sizes))
        return cls(panel, names, members=members, sizes=sizes, **more)

    @classmethod
    def of_units(cls, panel: Store, variables: tuple[Hashable, ...]) -> "Entries":
        units, places = panel.names.grid()
        members = places[:, list(map(panel.variables.index, variables))].astype(np.uint32)
        return cls(panel, units, members=members, variables=variables)

    def __len__(self) -> int:
        return len(self.names)

    def take(self, places: Ints) -> "Entries":
        if self.members is None:
            return self.of_series(self.panel.take(places))
        members, sizes = self.members[places], None if self.sizes is None else self.sizes[places]
        if self.variables:
            return replace(self, names=self.names.take(places), members=members)
        return self.of_groups(self.panel, members, sizes, fewest=self.fewest)

    def alike(self) -> Iterator[tuple[Ints | None, "Entries"]]:
        """The entries that can share a feed, with their places unless they are all."""
        if self.members is None or (self.sizes is None and not self.variables):
            yield None, self
            return
        sizes = np.full(len(self), self.size) if self.sizes is None else self.sizes
        kinds = 2 * sizes + (self.members == LACKING).any(axis=1)
        for kind in np.unique(kinds).tolist() or [2 * self.size]:
            places, (size, lacking) = np.flatnonzero(kinds == kind), divmod(kind, 2)
            own = replace(self.take(places), members=self.members[places, :size], sizes=None)
            if lacking:  # whatever series stand in, these units are to have too few dates
                own = replace(own, members=np.zeros((len(places), size), np.uint32), fewest=2**62)
            yield places, own

    @property
    def size(self) -> int:
        """The series in an entry."""
        return 1 if self.members is None else self.members.shape[1]

    def feed(self) -> _core.Feed:
        if self.members is None:
            return _core.Feed.series(self.panel.source)
        return _core.Feed.groups(self.panel.source, self.members, self.fewest)

    def survey(self, threads: int | None = None) -> tuple[Ints, Codes]:
        """Each entry's length, and its status as far as that is known before any test."""
        if self.members is None:
            return self.panel.source.survey(threads)[:2]
        lengths = self.feed().lengths(threads)
        return lengths, np.where(lengths == 0, CODES["too_short"], CODES["ok"])

    def ticks_at(self, entries: Ints, positions: Ints, threads: int | None = None) -> Ints:
        """The time of each (entry, position); the least integer where there is none."""
        dated = self.panel.source if self.members is None else self.feed()
        return dated.ticks_at(entries, positions, threads)

    def by_entry(self, by_series: Ints) -> Ints:
        """A group has the number of its first series."""
        return by_series if self.members is None else by_series[self.members[:, 0]]

    def count(self, codes: Codes, tally: Tally, noun: str, owners: Ints | None = None) -> None:
        named = self.panel if self.members is None else self.names
        tally.count(codes, named, single=self.single, noun=noun, owners=owners)


class Windows(Entries):
    """Every `step`-th window of some entries. `starts` has each one's first, and then the count."""

    def __init__(
        self, whole: Entries, window: int, step: int, from_end: bool, threads: int | None
    ) -> None:
        super().__init__(whole.panel, whole.names, members=whole.members, fewest=whole.fewest)
        lengths = whole.survey(threads)[0]
        spare = np.maximum(lengths - window, 0)
        self.starts = offsets_of(spare // step + 1)
        checks.within(len(self), checks.MOST_ENTRIES, "windows", "raise step")
        self._whole, self._cuts = whole, (window, step, from_end)
        self._owners = owners = owners_of(self.starts)
        self._lengths = np.minimum(lengths, window)[owners]
        self._first = (np.arange(len(self)) - self.starts[owners]) * step
        self._first += from_end * (spare % step)[owners]
        self.single = whole.single and bool(lengths[0] < window)

    def __len__(self) -> int:
        return int(self.starts[-1])

    def take(self, places: Ints) -> "Windows":
        """All the windows of the whole entries at these places."""
        return Windows(self._whole.take(places), *self._cuts, None)

    def feed(self) -> _core.Feed:
        return self._whole.feed().windows(*self._cuts, self.starts)

    def survey(self, threads: int | None = None) -> tuple[Ints, Codes]:
        return self._lengths, np.zeros(len(self), np.uint8)

    def ticks_at(self, entries: Ints, positions: Ints, threads: int | None = None) -> Ints:
        places = np.where(positions >= 0, positions + self._first[entries], -1)
        return self._whole.ticks_at(self._owners[entries], places, threads)

    def by_entry(self, by_series: Ints) -> Ints:
        return self._whole.by_entry(by_series)[self._owners]

    def count(self, codes: Codes, tally: Tally, noun: str, owners: Ints | None = None) -> None:
        super().count(codes, tally, "windows", self._owners)


def members_of(groups: Names, series: Names | None) -> tuple[Names, Positions, Ints | None]:
    """The series' names, and the groups' members and sizes as in `Entries`.

    Names that have become tuples are looked up among `series`, or else among themselves.
    """
    if isinstance(lazy := groups._values, _GroupNames):
        return lazy.names, lazy.members, lazy.sizes
    tuples = groups.tolist()
    if series is None:
        series = Names(list(dict.fromkeys(name for group in tuples for name in group)))
    sizes = np.array([len(group) for group in tuples], dtype=np.int64)
    members = np.zeros((len(tuples), sizes.max(initial=2)), dtype=np.uint32)
    filled = np.arange(members.shape[1]) < sizes[:, None]
    members[filled] = [series.position(name) for group in tuples for name in group]
    return series, members, None if filled.all() else sizes


@dataclass
class _GroupNames:
    """The names of each group's series, as a tuple that is made when it is asked for."""

    names: Names
    members: Positions
    sizes: Ints | None

    def __len__(self) -> int:
        return len(self.members)

    def __getitem__(self, entry: int) -> tuple[Any, ...]:
        size = None if self.sizes is None else self.sizes[entry]
        return tuple(map(self.names.__getitem__, self.members[entry, :size]))

    def tolist(self) -> list[tuple[Any, ...]]:
        padded = zip(*self.names.array()[self.members.T].tolist(), strict=True)
        if self.sizes is None:
            return list(padded)
        return [names[:size] for names, size in zip(padded, self.sizes.tolist(), strict=True)]
