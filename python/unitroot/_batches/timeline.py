"""One calendar for all the batches of a long table.

A table's calendar follows from its distinct times, and from which of them are neighbours in some
series. A batch alone may show too few of either: were its series all to lack every other month,
they would pass for complete ones.
"""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._panel import Names, Panel
from unitroot._panel.layout import RepeatedTimeError, long
from unitroot._panel.numbers import Block
from unitroot._panel.roles import PARTS, Clock
from unitroot._time.calendar import Ints
from unitroot._time.times import Times

MOST_TIMES = 5_000_000


def time_columns(names: Iterable[Hashable], time: Hashable, taken: list[Any]) -> list[Any]:
    """The time column and, beside a year, those that may hold its quarters, months or days."""
    if str(time).strip().lower() != "year":
        return [time]
    return [time, *(name for name in names if str(name).lower() in PARTS and name not in taken)]


def check_times(count: int) -> None:
    """Every batch holds all the times, so their number bounds the memory."""
    what = "distinct times, or steps between them, to be shared by all batches"
    checks.within(count, MOST_TIMES, what, "round the times, or number each series' rows")


def rank_times(clock: Clock) -> tuple[Ints, Times]:
    """The rank of each row's time, and the distinct times in order."""
    codes, times = clock.coded()
    _, first, ranks = np.unique(times.key, return_index=True, return_inverse=True)
    return ranks[codes], times.take(first)


def neighbours(series: NDArray[Any], ranks: NDArray[Any], times: Times, names: Names) -> Ints:
    """Each time and the next in some series, as earlier rank * number of times + later rank."""
    count = max(len(times.values), 1)
    owners, ranks = np.divmod(np.sort(series.astype(np.int64) * count + ranks), count)
    within = owners[1:] == owners[:-1]
    repeats = within & (ranks[1:] == ranks[:-1])
    if repeats.any():
        at = int(np.argmax(repeats))
        error = RepeatedTimeError(times.spell(ranks[at]), series=names[owners[at]])
        raise ValueError(f"{error}; if several columns name a series, give id= a list of them")
    return united([(ranks[:-1] * count + ranks[1:])[within]])


def united(parts: list[Ints]) -> Ints:
    """The distinct neighbours of several batches."""
    pairs = np.sort(np.concatenate(parts))
    distinct: Ints = pairs[np.diff(pairs, prepend=-1) > 0]
    check_times(len(distinct))
    return distinct


@dataclass(frozen=True)
class Timeline:
    """A whole table's distinct `times` in order, and its `neighbours`."""

    times: Times
    neighbours: Ints

    def panel(
        self, block: Block, series: NDArray[Any], ranks: NDArray[Any], names: Names, gaps: str
    ) -> Panel:
        """A batch's rows as a Panel on the whole table's calendar."""
        # A hidden series of two values stands for each pair of neighbours.
        hidden = np.column_stack(np.divmod(self.neighbours, max(len(self.times.values), 1)))
        count = len(names) + len(hidden)
        values, mask = block
        layout = long(
            (_padded(values, hidden.size), None if mask is None else _padded(mask, hidden.size)),
            np.concatenate([series, np.arange(len(names), count).repeat(2)]),
            Names(count),
            (np.concatenate([ranks, hidden.ravel()]), self.times),
        )
        layout.arguments |= {"gaps": gaps, "select": np.arange(len(names), dtype=np.int64)}
        layout.names = names
        return Panel._of(layout)


def _padded(values: NDArray[Any], count: int) -> NDArray[Any]:
    return np.concatenate([values, np.zeros(count, values.dtype)])
