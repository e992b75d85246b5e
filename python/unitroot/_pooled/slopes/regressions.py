"""What the units' own regressions give to the estimates that pool them."""

import math
from typing import NamedTuple

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import Members
from unitroot._driver.members import PoolingError
from unitroot._engine import Columns, Floats, Ints, Ragged
from unitroot._engine.columns import offsets_of, rows_of

_MOST_CORRELATED = 10**10


def of_members(members: Members, *keep: str) -> Columns:
    """The kernel again, for its lists."""
    values = int(members.lengths.sum()) * members.entries.size
    checks.within(values, checks.MOST_PATH_VALUES, "residuals", "take fewer units")
    return members.job.run(members.kernel, members.feed(), keep, weight=0)


class Partialled(NamedTuple):
    """Some columns of every unit's regression, less their fit on its other terms.

    `rows` are the units' dates, end to end, and `products` the cross-products of each unit's.
    """

    rows: Floats
    offsets: Ints
    products: Floats

    @classmethod
    def of(cls, members: Members, listed: Ragged) -> "Partialled":
        offsets = offsets_of(members["nobs"])
        rows = listed.values.reshape(offsets[-1], -1)
        with np.errstate(all="ignore"):
            products = np.stack(
                [np.add.reduceat(rows * own[:, None], offsets[:-1]) for own in rows.T]
            )
            squares = np.diagonal(products, axis1=0, axis2=2)
        if not ((squares > 1e-140) & (squares < 1e140)).all():
            raise PoolingError("these values are too large or too small to be pooled: rescale them")
        return cls(rows, offsets, products.swapaxes(0, 1))

    def combined(self, weights: Floats) -> Ragged:
        """Each unit's columns, times its row of `weights`."""
        values = (self.rows * np.repeat(weights, np.diff(self.offsets), axis=0)).sum(axis=1)
        return Ragged(self.offsets, {"values": values})


def dependence(members: Members, residuals: Ragged) -> float:
    """Pesaran's CD of residuals that end with the units, or of some if all would take minutes."""
    lengths, job = members.lengths, members.job
    entries, units = members.entries.take(members.positions), np.arange(len(members))
    ends = entries.ticks_at(units, lengths - 1, job.threads)
    kinds = len(np.unique(np.column_stack([ends, np.diff(residuals.offsets)]), axis=0))
    chosen = units[:: math.ceil(kinds * int(lengths.sum()) / _MOST_CORRELATED)]
    places, starts = rows_of(offsets_of(lengths), chosen)
    owners = np.repeat(chosen, lengths[chosen])
    ticks = entries.ticks_at(owners, places - offsets_of(lengths)[owners], job.threads)
    rows, offsets = rows_of(residuals.offsets, chosen)
    dates = np.split(ticks, starts[1:-1])
    return _core.Pooled.null_dependence(dates, 1, residuals.values[rows], offsets, 1).item()
