"""`reps="auto"`: drawing no further for a statistic that plainly is not extreme.

It stops at the 20th draw that is at least as extreme, and its p-value is 20 over the draws made
(Besag and Clifford 1991). Draws are made in rounds, whose sizes have no bearing on a result.
"""

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._engine import Columns, Floats, Settings

_EXTREMES = 20
_FIRST_ROUND = 32


def hint(settings: Settings) -> str:
    """For the bar of a long stage."""
    return 'reps="auto" is quicker' if settings.can_stop and not settings.auto else ""


def rounds(reps: int) -> Iterator[range]:
    """The replications of each round, which doubles those made."""
    done = 0
    while done < reps:
        yield range(done, done := min(reps, max(_FIRST_ROUND, 2 * done)))


def growing(draw: Callable[..., Columns], reps: int) -> Iterator[Columns]:
    """After each round, all that `draw(only=replications)` has given so far."""
    pieces = []
    for replications in rounds(reps):
        pieces.append(draw(only=replications))
        yield {name: np.concatenate([own[name] for own in pieces], axis=-1) for name in pieces[0]}


def judge(statistics: Floats, draws: Floats, tail: str) -> tuple[Floats, NDArray[np.bool_]]:
    """The p-values of those that have stopped, and which go on.

    The draws are in their order, in one row for all statistics or a row for each.
    """
    made = _core.draws_until(_EXTREMES, statistics, np.atleast_2d(draws), tail)
    return _EXTREMES / np.where(made > 0, made, np.nan), (made == 0) & ~np.isnan(statistics)
