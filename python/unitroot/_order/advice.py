"""An order of integration in words."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unitroot._engine import Codes, Ints
from unitroot._engine.statuses import FAULTS

Flags = NDArray[np.bool_]

SHORT = 50
"""Below this many values, more than one simulated series in five gets the wrong order."""

MEANINGS = {
    "conflicting": "Conflicting: ADF and KPSS both reject, as a break or long memory makes them.",
    "inconclusive": "Inconclusive: neither ADF nor KPSS rejects; the data say too little.",
}

_DOUBTS = (
    "",
    "; the tests conflict",
    "; too short to tell",
    "; too short to tell, and the tests conflict",
)
_UNTESTED = {
    "too_short": "too short to tell",
    "empty": "no answer: there are no values",
    "constant": "no answer: it or its differences are constant",
    "gap": "no answer: values are missing in the middle",
    "not_finite": "no answer: a value is not finite",
    "singular": "no answer: it follows an exact pattern",
}


class Findings(NamedTuple):
    """What the advice of the three tests rests on. `season` is a period, or 0 for none."""

    status: Codes
    order: Ints
    conflict: Flags
    short: Flags
    season: Ints
    trends: Flags


def phrases(phrase: Callable[..., str], columns: Sequence[NDArray[Any]]) -> NDArray[Any]:
    """`phrase` of each tested series' integers after its status. Like series share a string."""
    whole = [np.maximum(column, 0).astype(np.int64) for column in columns]
    keys = np.ravel_multi_index(whole, [int(column.max(initial=0)) + 1 for column in whole])
    _, firsts, places = np.unique(keys, return_index=True, return_inverse=True)
    rows = np.transpose([column[firsts] for column in whole]).tolist()
    distinct = [_UNTESTED[FAULTS[status]] if status else phrase(*own) for status, *own in rows]
    return np.array(distinct, dtype=object)[places]


def times(order: int) -> str:
    return {1: "once", 2: "twice"}.get(order, f"{order} times")


def subject(which: Flags) -> str:
    return f"{np.count_nonzero(which):,} series" if len(which) > 1 else "this series"


def count_orders(order: Ints) -> list[str]:
    """A sentence that counts a panel's orders, and none for one series."""
    tested = order >= 0
    counts = np.bincount(order[tested])
    parts = [f"{counts[each]:,} of order {each}" for each in np.flatnonzero(counts)]
    parts += [f"{np.count_nonzero(~tested):,} not tested"] * (not tested.all())
    return [f"{len(order):,} series: {', '.join(parts)}."] * (len(order) > 1)


def advise(findings: Findings, steps: int) -> NDArray[Any]:
    """A phrase for each series."""
    return phrases(partial(_phrase, steps), findings)


def _phrase(steps: int, order: int, conflict: int, short: int, season: int, trends: int) -> str:
    if season:
        return f"seasonal: use posterior_order(period={season})"
    if order == 0:
        action = "do not difference"
    else:
        action = f"difference {'at least ' * (order == steps)}{times(order)}"
    if trends:
        return f'{action}; it trends: try trend="ct"' if order else 'it trends: use trend="ct"'
    return action + _DOUBTS[conflict + 2 * short]


def summarise(findings: Findings, steps: int) -> tuple[str, ...]:
    """The sentences under the table."""
    notes = count_orders(findings.order)
    if findings.conflict.any():
        notes.append(
            f"The tests conflict on {subject(findings.conflict)}. The order follows two of the "
            "three at each step; look at the steps, and plot the data to see any trend or break."
        )
    if findings.short.any():
        notes.append(
            f"With under {SHORT} values the tests are weak, so for {subject(findings.short)} the "
            "order is little more than a guess."
        )
    if (open_ended := findings.order == steps).any():
        notes.append(
            f"A unit root is left at the last step for {subject(open_ended)}: raise max_diffs, or "
            "take logs of data that grow exponentially."
        )
    return tuple(notes)
