"""What a Panel's pickle holds: the series that it shows, under version 1's keys."""

from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._base import stored
from unitroot._panel.names import Names
from unitroot._panel.store import Store
from unitroot._time import Calendar

# Each is optional but the first. They are a promise, whatever the core comes to take.
_KEYS = ["blocks", "masks", "offsets", "order", "ticks", "step", "day", "schedule"]
_KEYS += ["gaps", "select", "steps"]
_FIELDS = ("single", "aligned", "notes", "cautions", "header", "span")


def write(store: Store) -> dict[str, Any]:
    if store.is_reversed:
        # A pickle forgets the strides, which are all that shows that the rows were turned round.
        order = np.arange(store.blocks[0].shape[-1], dtype=np.int64)[::-1].copy()
        backwards = dict.fromkeys(range(len(store.blocks)), np.s_[..., ::-1])
        store = replace(_cut(store, backwards), order=order)
    store = _shown(store)
    return {
        "version": stored.VERSION,
        "source": {key: own for key in _KEYS if (own := getattr(store, key)) is not None},
        "names": store.names.state(),
        "calendar": store.calendar.state(),
        "single": store.single,
        "aligned": store.aligned,
        "notes": store.notes,
        **({"cautions": store.cautions} if store.cautions else {}),
        **({"header": store.header} if store.header else {}),
        **({"span": store.span} if store.span else {}),
    }


def read(state: dict[str, Any]) -> Store:
    return Store(
        names=Names.from_state(state["names"]),
        calendar=Calendar.from_state(state["calendar"]),
        **{key: _aligned(state["source"][key]) for key in _KEYS if key in state["source"]},
        **{k: state[k] for k in _FIELDS if k in state},
    )


def _aligned(value: Any) -> Any:
    """An array that Dask has sent lies anywhere in a message, and the core needs it aligned."""
    if isinstance(value, (list, tuple)):
        return type(value)(map(_aligned, value))
    return value.copy("K") if isinstance(value, np.ndarray) and not value.flags.aligned else value


def _cut(store: Store, indexes: dict[int, Any]) -> Store:
    """Some of the blocks with their masks, each under an index."""

    def cut(arrays: Any) -> Any:
        return [None if arrays[n] is None else arrays[n][index] for n, index in indexes.items()]

    return replace(store, blocks=cut(store.blocks), masks=store.masks and cut(store.masks))


def _shown(store: Store) -> Store:
    """The store without the series that it does not select."""
    if store.select is None:
        return store
    blocks, offsets, kept = store.blocks, store.offsets, np.unique(store.select)
    # A long table's part hides no series, and must keep the calendar of all the parts.
    if len(kept) == len(replace(store, select=None).source):
        return store
    if offsets is None:
        starts = np.cumsum([0, *(len(block) if block.ndim == 2 else 1 for block in blocks)])
        edges = np.searchsorted(kept, starts)
        indexes = {
            n: kept[edges[n] : edges[n + 1]] - starts[n] if blocks[n].ndim == 2 else ...
            for n in np.flatnonzero(np.diff(edges)).tolist()
        }
        own = _cut(store, indexes)
    else:
        units, used = np.unique(kept // len(blocks)), np.unique(kept % len(blocks))
        kept, lengths = (units[:, None] * len(blocks) + used).ravel(), np.diff(offsets)[units]
        ends = np.append(0, np.cumsum(lengths))
        rows = np.repeat(offsets[units] - ends[:-1], lengths) + np.arange(ends[-1])
        ticks = None if store.ticks is None else store.ticks[rows]
        own = _cut(store, dict.fromkeys(used.tolist() or [0], rows))
        own = replace(own, offsets=ends, ticks=ticks)

    def each(value: Any) -> Any:
        return value[kept] if isinstance(value, np.ndarray) else value

    steps = tuple(tuple(map(each, step)) for step in store.steps)
    own = replace(own, select=np.searchsorted(kept, store.select), step=each(own.step), steps=steps)
    if offsets is None or own.ticks is None:
        return own
    # A long table's calendar for these series: their rows, and all that a gap may span.
    _, statuses, firsts, lasts, _ = replace(own, gaps="flag", steps=()).source.survey()
    calendar = own.calendar.only(own.ticks, firsts[statuses > 0], lasts[statuses > 0])
    return replace(own, calendar=calendar)
