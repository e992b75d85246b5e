"""What a kernel runs on: a panel's series, groups of them, or each unit's variables."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._engine.columns import Codes, Ints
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
    sliver:    the same, for a group that cuts each of its series.
    weights:   one series that follows each group's own, with the roots of the dates' weights.
    variables: what the members are, where each entry is a unit.
    """

    panel: Store
    names: Names
    single: bool = False
    members: Positions | None = None
    sizes: Ints | None = None
    fewest: int = 0
    sliver: int = 0
    weights: Store | None = None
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
        own = _GroupNames(self.panel.names, members, sizes)
        names = self.names.take(places) if self.variables else Names(own)
        return replace(self, names=names, single=False, members=members, sizes=sizes)

    def alike(self) -> Iterator[tuple[Ints | None, "Entries"]]:
        """The entries that can share a feed, with their places unless they are all."""
        if self.members is None or self._uniform:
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
    def _uniform(self) -> bool:
        """Whether all can share a feed."""
        return self.sizes is None and not (self.variables and LACKING in np.asarray(self.members))

    @property
    def size(self) -> int:
        """The series in an entry."""
        return 1 if self.members is None else self.members.shape[1]

    def feed(self) -> _core.Feed:
        if self.members is None:
            return _core.Feed.series(self.panel.source)
        weights = None if self.weights is None else self.weights.source
        return _core.Feed.groups(self.panel.source, self.members, self.fewest, self.sliver, weights)

    def survey(self, threads: int | None = None) -> tuple[Ints, Codes]:
        """Each entry's length, and its status as far as that is known before any test."""
        if self.members is None:
            return self.panel.source.survey(threads)[:2]
        lengths = np.empty(len(self), np.int64)
        for places, alike in self.alike():
            lengths[slice(None) if places is None else places] = alike.feed().lengths(threads)
        return lengths, np.where(lengths == 0, CODES["too_short"], CODES["ok"])

    def ticks_at(self, entries: Ints, positions: Ints, threads: int | None = None) -> Ints:
        """The time of each (entry, position); the least integer where there is none."""
        if self._uniform:
            dated = self.panel.source if self.members is None else self.feed()
            return dated.ticks_at(entries, positions, threads)
        ticks = np.empty(len(entries), np.int64)
        for places, alike in self.alike():
            own = np.isin(entries, np.asarray(places))
            among = np.searchsorted(np.asarray(places), entries[own])
            ticks[own] = alike.ticks_at(among, positions[own], threads)
        return ticks

    def by_entry(self, by_series: Ints) -> Ints:
        """A group has the number of its first series."""
        return (
            by_series if self.members is None else by_series.take(self.members[:, 0], mode="clip")
        )

    def count(self, codes: Codes, tally: Tally, noun: str, owners: Ints | None = None) -> None:
        named = self.panel if self.members is None else self.names
        tally.count(codes, named, single=self.single, noun=noun, owners=owners)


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
