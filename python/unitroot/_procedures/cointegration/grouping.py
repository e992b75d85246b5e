"""From the `pairs` or `groups` that users give to positions in a panel."""

import math
from collections.abc import Hashable, Iterable, Sequence, Sized
from itertools import chain, combinations
from typing import Any

import numpy as np

from unitroot._base import checks
from unitroot._base.naming import check_distinct
from unitroot._engine.groups import Groups, Positions
from unitroot._panel import Names, Store

GroupsOption = Iterable[Sequence[Hashable]] | int | None

_MOST_GROUPS = 10**7


def pairs_of(pairs: Any, fewest: int, panel: Store) -> Groups:
    _check_aligned(panel)
    if pairs is None:
        return Groups(_all_pairs(len(panel)), fewest=fewest)
    expected = "pairs must be a list of (y, x), each the name of a series"
    given = _listed(pairs, expected, "pairs", checks.MOST_ENTRIES, 2)
    return Groups(_positions(given, panel.names, 2), fewest=fewest)


def systems_of(groups: Any, most_series: int, panel: Store) -> Groups:
    _check_aligned(panel)
    count = len(panel)
    if count < 2:
        raise ValueError(f"a system needs two series or more, and the data have {count}")
    if groups is None:
        checks.within(count, most_series, "series in one system", "select some, or give groups")
        return Groups(np.arange(count, dtype=np.uint32)[None], lone=True)
    if isinstance(groups, (int, np.integer)):
        size = checks.whole("groups", groups, 2, min(count, most_series))
        total = math.comb(count, size)
        _check_room(total, size)
        flat = chain.from_iterable(combinations(range(count), size))
        return Groups(np.fromiter(flat, np.uint32, total * size).reshape(total, size))
    expected = "groups must be None, an integer, or a list of tuples of two or more series' names"
    given = _listed(groups, expected, "groups", _MOST_GROUPS, math.inf)
    sizes = np.fromiter(map(len, given), np.int64, len(given))
    largest = int(sizes.max(initial=2))
    checks.within(largest, most_series, "series in one system", "give smaller groups")
    _check_room(len(given), largest)
    members = _positions(given, panel.names, largest)
    return Groups(members, None if (sizes == largest).all() else sizes)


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
