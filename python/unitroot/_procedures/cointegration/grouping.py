"""From the `pairs`, `groups`, `y` and `x` that users give to the entries of a panel."""

import math
from collections.abc import Hashable, Iterable, Sequence, Sized
from dataclasses import dataclass
from itertools import chain, combinations
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._base.naming import check_distinct
from unitroot._engine.entries import Entries, Positions
from unitroot._panel import Names, Store
from unitroot._panel.by_series import as_list
from unitroot._panel.names import variable_place
from unitroot._parts.parts import Parts

GroupsOption = Iterable[Sequence[Hashable]] | int | None
Others = Hashable | list[Hashable]

MOST_SERIES = 20
"""In a system whose every series has lags of its own."""

_MOST_GROUPS = 10**7
_LOOKED_AT = 100
# Two series that only touch, on fewer dates than this, would fill the top of a screen by chance.
_SLIVER = 15
_TOGETHER = (
    "the series of a system come together as the first argument, in one table, dict or 2-D array, "
    "and y and x only name them: write ur.{}({{'y': y, 'x': x}})"
)


@dataclass(frozen=True)
class Pairs:
    """`fewest` is the common dates that a pair needs, if the user has said."""

    given: Any
    fewest: int | None
    weighted: bool = False

    def divides(self, parts: Parts) -> bool:
        return False

    def of(self, panel: Store) -> Entries:
        _check_aligned(panel)
        return Entries.of_groups(
            panel,
            self._members(panel),
            fewest=self.fewest or 0,
            sliver=_SLIVER if self.fewest is None else 0,
            weights=_roots_of_weights(panel) if self.weighted else None,
        )

    def _members(self, panel: Store) -> Positions:
        if self.given is not None:
            expected = "pairs must be a list of (y, x), each the name of a series"
            given = _listed(self.given, expected, "pairs", checks.MOST_ENTRIES, 2)
            return _positions(given, panel.names, 2)
        if len(panel.variables) > 1:
            raise ValueError(
                "all pairs of these series would mix units and variables: test "
                f"panel.variable({panel.variables[0]!r}) for pairs of units, or use engle_granger "
                "for each unit's variables"
            )
        return _all_pairs(len(panel))


def _roots_of_weights(panel: Store) -> Store:
    """Their signs alternate, which changes no regression, so that they are never a constant."""
    sizes, ticks = _core.Pooled.volatility(panel.source)
    roots = np.resize([1.0, -1.0], len(sizes)) / sizes
    return Store([roots], Names(1), ticks=ticks, schedule="rows")


@dataclass(frozen=True)
class Systems:
    """The arguments of a `function` whose systems have at most so many series."""

    function: str
    most: int
    groups: Any
    y: Any
    x: Any

    def __post_init__(self) -> None:
        if not isinstance(self.y, Hashable):
            raise ValueError(_TOGETHER.format(self.function))
        if self.groups is not None and not (self.y is None and self.x is None):
            raise ValueError("groups names every system's series, so leave y and x out")

    def divides(self, parts: Parts) -> bool:
        by_unit = self.groups is None and bool(parts.variables)
        return by_unit and bool(self._chosen(parts.variables))

    def of(self, panel: Store) -> Entries:
        _check_aligned(panel)
        if self.groups is None and panel.variables:
            return Entries.of_units(panel, self._chosen(panel.variables))
        if len(panel) < 2:
            how = f": {_TOGETHER.format(self.function)}" * panel.single
            raise ValueError(
                f"a system needs two series or more, and the data have {len(panel)}{how}"
            )
        if self.groups is None:
            return Entries.of_groups(panel, self._order(panel.names)[None], single=True)
        if panel.variables and isinstance(self.groups, (int, np.integer)):
            raise ValueError("a Panel with variables has a system for each unit: pass y= and x=")
        return Entries.of_groups(panel, *_groups(self.groups, self.most, panel.names))

    def _chosen(self, variables: tuple[Hashable, ...]) -> tuple[Hashable, ...]:
        for name in [*[self.y] * (self.y is not None), *self._others(variables)]:
            variable_place(variables, name)
        return tuple(variables[place] for place in self._order(Names(variables)))

    def _others(self, known: Any) -> list[Hashable]:
        return [] if self.x is None else as_list(self.x, known)

    def _order(self, names: Names) -> Positions:
        """By default y is the first that is not among x, and x are all the others."""
        if self.y is None and self.x is None and 2 <= len(names) <= self.most:
            return np.arange(len(names), dtype=np.uint32)
        others = list(map(names.position, self._others(names)))
        rest = np.setdiff1d(np.arange(len(names)), others)
        first = rest[:1] if self.y is None else [names.position(self.y)]
        after = rest[rest != first] if self.x is None else others
        order = np.append(first, after).astype(np.uint32)
        if not len(first) or len(order) < 2:
            raise ValueError("a system needs two series or more: one as y, and the others as x")
        remedy = "name fewer as x, or give groups"
        checks.within(len(order), self.most, "series in one system", remedy)
        check_distinct(map(names.__getitem__, order))
        return order


def why_singular(entries: Entries) -> tuple[str, str]:
    """The cause and the remedy, for a method that takes no dummy as a series."""
    assert entries.members is not None
    panel, first = entries.panel, np.unique(entries.members[:_LOOKED_AT])
    for place in first[first < len(panel)][:_LOOKED_AT].tolist():
        values = panel.source.extract(place)[0]
        if len(np.unique(values[~np.isnan(values)])) == 2:
            name = panel.names[place]
            return (
                f"the series are collinear, or one is a dummy: {name!r} has two values",
                "pass a dummy as exog, which ardl_bounds, johansen and vecm take",
            )
    return (
        "the series are collinear or fit exactly, or one has only two values on their common dates",
        "leave one out, or pass a dummy as exog",
    )


def _groups(groups: Any, most_series: int, names: Names) -> tuple[Positions, Any]:
    count = len(names)
    if isinstance(groups, (int, np.integer)):
        size = checks.whole("groups", groups, 2, min(count, most_series))
        total = math.comb(count, size)
        _check_room(total, size)
        flat = chain.from_iterable(combinations(range(count), size))
        return np.fromiter(flat, np.uint32, total * size).reshape(total, size), None
    expected = "groups must be None, an integer, or a list of tuples of two or more series' names"
    given = _listed(groups, expected, "groups", _MOST_GROUPS, math.inf)
    sizes = np.fromiter(map(len, given), np.int64, len(given))
    largest = int(sizes.max(initial=2))
    checks.within(largest, most_series, "series in one system", "give smaller groups")
    _check_room(len(given), largest)
    return _positions(given, names, largest), None if (sizes == largest).all() else sizes


def _check_aligned(panel: Store) -> None:
    if not panel.aligned:
        raise ValueError(
            "series of unequal lengths without dates cannot be tested together: "
            "give them dates, or pad them with NaN to one length"
        )


def _check_room(count: int, size: int) -> None:
    remedy = "give a shorter list of groups"
    checks.within(min(count, 10**300), _MOST_GROUPS, "groups", remedy)
    checks.within(count * size**2, checks.MOST_PATH_VALUES, "figures of groups", remedy)


def _all_pairs(count: int) -> Positions:
    if count < 2:
        raise ValueError(f"a pair needs two series, and the data have {count}")
    checks.within(count * (count - 1), checks.MOST_ENTRIES, "pairs", "give a list of pairs")
    left, right = np.arange(count, dtype=np.uint32)[:, None], np.arange(count - 1, dtype=np.uint32)
    positions = np.empty((count, count - 1, 2), dtype=np.uint32)
    positions[..., 0], positions[..., 1] = left, right + (right >= left)
    return positions.reshape(-1, 2)


def _listed(
    groups: Any, expected: str, what: str, most: int, largest: float
) -> list[tuple[Any, ...]]:
    if isinstance(groups, str) or not isinstance(groups, Iterable):
        raise ValueError(f"{expected}, not {groups!r}")
    if isinstance(groups, Sized):
        checks.within(len(groups), most, what, "give fewer at a time")
    given = []
    for group in groups:
        if not isinstance(group, (tuple, list, np.ndarray)) or not 2 <= len(group) <= largest:
            raise ValueError(f"{expected}, but it holds {group!r}")
        given.append(tuple(group))
        checks.within(len(given), most, what, "give fewer at a time")
    return given


def _positions(given: list[tuple[Any, ...]], names: Names, width: int) -> Positions:
    rows = [[*map(names.position, group), *[0] * (width - len(group))] for group in given]
    check_distinct(given)
    return np.array(rows, dtype=np.uint32).reshape(-1, width)
