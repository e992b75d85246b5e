"""A statistic, or each place in a list of statistics, with room for its p-values.

A scalar's p-value and critical values are columns of their own. A list keeps them beside its
"values", as the arrays "pvalue", "critical_1" and so on.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from unitroot._engine import Columns, Floats, Ints, Ragged
from unitroot._inference.distributions import inferred

_IN_A_LIST = inferred("statistic")


class Place(NamedTuple):
    """`held` picks, from the entries that were asked for, those whose list has this place."""

    number: int
    held: Any
    statistics: Floats
    rows: Ints
    targets: list[Floats]

    def fill(self, pvalues: Floats, critical: Floats) -> None:
        for target, values in zip(self.targets, (pvalues, *critical), strict=True):
            target[self.rows] = values

    def stop(self, pvalues: Floats) -> None:
        """Put in the p-values of draws that stopped early, which give no critical values."""
        own = ~np.isnan(pvalues)
        self._replace(rows=self.rows[own]).fill(pvalues[own], np.full(3, np.nan))


def make_room(columns: Columns, name: str) -> None:
    own = columns[name]
    if isinstance(own, Ragged):
        own.arrays.update({key: np.full(len(own.values), np.nan) for key in _IN_A_LIST})
    else:
        columns.update({key: np.full(len(own), np.nan) for key in inferred(name)})


def places(columns: Columns, name: str, entries: Ints) -> Iterator[Place]:
    """Those of these entries, after `make_room`. A scalar has one."""
    own = columns[name]
    if not isinstance(own, Ragged):
        yield Place(0, slice(None), own[entries], entries, [columns[k] for k in inferred(name)])
        return
    starts, targets = own.offsets[entries], [own.arrays[key] for key in _IN_A_LIST]
    widths = own.offsets[entries + 1] - starts
    for number in range(widths.max(initial=0)):
        held = widths > number
        rows = starts[held] + number
        yield Place(number, held, own.values[rows], rows, targets)
