"""The distances between neighbouring times, and what is typical of them."""

from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._time.calendar import Ints

Neighbours = tuple[Any, Any]
"""Two indexes into the times: of each one that a series has, and of that series' next."""

ONE_SERIES: Neighbours = (slice(None, -1), slice(1, None))

_SAMPLE = 20_000
_FEWEST_REGULAR = 4


def steps_of(ticks: Ints, neighbours: Neighbours) -> Ints:
    return ticks[neighbours[1]] - ticks[neighbours[0]]


def sample(values: NDArray[Any]) -> NDArray[Any]:
    """Values from all over an array. A fixed stride would keep time with the hours or days."""
    if len(values) <= _SAMPLE:
        return values
    return values[(_places() * len(values)).astype(np.int64)]


@cache
def _places() -> NDArray[np.float64]:
    return np.sort(np.arange(_SAMPLE) * 0.6180339887498949 % 1)


def middle(steps: Ints) -> int:
    return int(np.partition(steps, len(steps) // 2)[len(steps) // 2])


def typical(steps: Ints) -> int:
    """The shortest step that is frequent. Where many rows are absent, its multiples are too."""
    steps = sample(steps)
    least = int(steps.min())
    if 2 * np.count_nonzero(steps == least) > len(steps):
        return least
    lengths, counts = np.unique(steps, return_counts=True)
    if counts.max() < max(2, len(steps) // 50):
        return middle(steps)
    shortest = lengths[np.argmax(2 * counts >= counts.max())]
    return int(lengths[np.argmax(counts * (lengths <= 1.4 * shortest))])


def pairs(neighbours: Neighbours, count: int, chosen: Any) -> tuple[Ints, Ints]:
    """The earlier and the later time of the chosen steps, among `count` times."""
    rows = np.arange(count, dtype=np.int64)
    return rows[neighbours[0]][chosen], rows[neighbours[1]][chosen]


def strays(ticks: Ints, neighbours: Neighbours, step: int) -> Ints | None:
    """The times that end a step which is no multiple of `step`, if they are few and isolated."""
    steps = steps_of(ticks, neighbours)
    odd = (steps == 0) | (steps % step != 0)
    if not odd.any() or np.count_nonzero(steps == step) < max(_FEWEST_REGULAR, 3 * odd.sum()):
        return None
    earlier, later = pairs(neighbours, len(ticks), odd)
    if (np.isin(earlier, later) & np.isin(later, earlier)).any():
        return None  # three in a row are another frequency
    # A time between two regular ones makes two odd steps.
    back = np.isin(earlier, later)
    return np.unique(np.where(back | (earlier == 0) & ~np.isin(later, earlier), earlier, later))


def in_order(values: NDArray[Any]) -> bool:
    """Whether numbers rise throughout, or fall throughout."""
    return bool((values[1:] > values[:-1]).all() or (values[1:] < values[:-1]).all())
