"""Filling each series out with zeros to the ends of its panel."""

from dataclasses import replace
from typing import Literal

import numpy as np

from unitroot._panel.store import Store
from unitroot._time import Ints

Extend = Literal["end", "both"]


def extended(store: Store, extend: Extend | None) -> Store:
    """A copy in which each series has a 0 at the panel's ends, and has had its gaps filled."""
    if extend is None:
        return store
    if not store.aligned:
        raise ValueError("extend needs to know where each series lies: give the data times")
    whole = replace(store, select=None, steps=(), gaps="zero")
    values, ticks, offsets = whole.source.flat(True)
    if not len(ticks):
        return store
    first, last = store.span or (int(ticks.min()), int(ticks.max()))
    counts = np.diff(np.append(0, np.cumsum(~np.isnan(values)))[offsets])
    # Without a first value, a series has no start to be filled out from.
    chosen = np.flatnonzero((np.diff(offsets) if extend == "both" else counts) > 0)
    for edge, sign in [(last, 1), (first, -1)][: 1 + (extend == "both")]:
        rows = offsets[chosen + 1] - 1 if sign > 0 else offsets[chosen]
        room = _room(store, chosen, np.abs(edge - ticks[rows]))
        values[rows[np.isnan(values[rows]) & (room == 0)]] = 0
        short = room > 0
        places, added = rows[short] + (sign > 0), (ticks[rows] + sign * room)[short]
        values, ticks = np.insert(values, places, 0), np.insert(ticks, places, added)
        offsets = offsets + np.searchsorted(chosen[short], np.arange(len(offsets)))
    whole = replace(whole, blocks=[values], masks=None, order=None, ticks=ticks, offsets=offsets)
    # With the zeros written out, `between` finds them wherever it cuts.
    values, ticks, offsets = whole.source.flat()
    own = replace(whole, blocks=[values], ticks=ticks, offsets=offsets, lender=None)
    return replace(own, select=store.select, steps=store.steps)


def _room(store: Store, chosen: Ints, distances: Ints) -> Ints:
    """A quarterly series among monthly ones ends at its own last quarter."""
    if store.day or store.schedule:
        return distances
    steps = store.step[chosen] if isinstance(store.step, np.ndarray) else store.step
    return distances // steps * steps
