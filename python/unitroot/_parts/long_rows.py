"""One calendar for all the parts of a long table.

A table's calendar follows from its distinct times, and from which of them are neighbours in some
series. A part alone may show too few of either: were its series all to lack every other month,
they would pass for complete ones.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._frames.numbers import Block
from unitroot._panel import Names, Store, layout
from unitroot._panel.rules import DETECT, MERGE_ADVICE, Rules
from unitroot._panel.tables import LIST_IDS
from unitroot._roles.hints import Hints
from unitroot._roles.words import named_part
from unitroot._time import Ints, Spacing, Times

MOST_TIMES = 5_000_000
_ADVICE = f"; {LIST_IDS}; {MERGE_ADVICE}"


def time_columns(names: Iterable[Hashable], hints: Hints) -> list[Any]:
    """The time column and those that may hold its parts, such as months or hours."""
    if isinstance(hints.time, list):
        return hints.time
    taken = (*hints.ids, *hints.values, hints.time, hints.revision)
    return [hints.time, *(name for name in names if named_part(name) and name not in taken)]


def check_times(count: int) -> None:
    """Every batch holds all the times, so their number bounds the memory."""
    what = "distinct times, or steps between them, to be shared by all batches"
    checks.within(count, MOST_TIMES, what, "round the times, or number each series' rows")


def small(codes: NDArray[Any], count: int) -> NDArray[Any]:
    """Codes up to `count`, in the fewest bytes."""
    return codes.astype(np.min_scalar_type(count))


def by_owner(owners: NDArray[Any]) -> list[Ints]:
    """The rows of each owner that has any, in order. NumPy sorts `small` codes by radix."""
    order = np.argsort(owners, kind="stable")
    ranked = owners.take(order)
    return np.split(order, np.flatnonzero(ranked[1:] != ranked[:-1]) + 1) if len(order) else []


def united(neighbours: list[Ints]) -> Ints:
    """The distinct neighbours of several parts."""
    pairs = layout.distinct(np.concatenate(neighbours))
    check_times(len(pairs))
    return pairs


def gathered(neighbours: Iterable[Ints]) -> Ints:
    """`united`, for parts that come in turn. They are merged only as often as they double."""
    held = [np.empty(0, dtype=np.int64)]
    for pairs in neighbours:
        held.append(pairs)
        if sum(map(len, held)) > 2 * len(held[0]):
            held = [united(held)]
    return united(held)


@dataclass(frozen=True)
class Rows:
    """The rows of some whole units, with `ranks` among the whole table's distinct times."""

    blocks: list[Block]
    series: NDArray[Any]
    ranks: NDArray[Any]
    names: Names
    variables: tuple[Hashable, ...]
    places: Ints | None = None
    revisions: NDArray[Any] | None = None

    def __sizeof__(self) -> int:
        """Dask goes by this, to keep a task near its data and to spill."""
        return sum(own.nbytes for own in (self.series, self.ranks, *(v for v, _ in self.blocks)))

    def neighbours(self, times: Times, rules: Rules = DETECT) -> Ints:
        with layout.advising(_ADVICE):
            pairs = layout.neighbours(self.series, self.names, (self.ranks, times), rules)
        check_times(len(pairs))
        return pairs

    def lay_out(self, times: Times, spacing: Spacing, rules: Rules = DETECT) -> Store:
        # What Dask brings from another worker may lie at any address.
        blocks = [(np.require(values, requirements="A"), mask) for values, mask in self.blocks]
        with layout.advising(_ADVICE):
            rows = blocks, self.series, self.names, (self.ranks, times)
            store = layout.long(*rows, spacing, rules, self.revisions)
        if len(ticks := spacing.ticks):
            store = replace(store, span=(int(ticks.min()), int(ticks.max())))
        return store.crossed(self.variables) if self.variables else store
