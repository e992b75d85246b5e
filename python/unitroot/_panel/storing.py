"""What a Panel's pickle holds: the series that it shows, under version 1's keys."""

from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import stored
from unitroot._panel.layout import Layout, is_reversed
from unitroot._panel.names import Names
from unitroot._time.calendar import Calendar

# Each is optional but the first. They are a promise, whatever the core comes to take.
_KEYS = (
    "blocks",
    "masks",
    "offsets",
    "order",
    "ticks",
    "step",
    "day",
    "gaps",
    "select",
    "steps",
    "schedule",
)


def write(layout: Layout) -> dict[str, Any]:
    whole = {key: layout.arguments[key] for key in _KEYS if key in layout.arguments}
    if is_reversed(whole):
        # A pickle forgets the strides, which are all that shows that the rows were turned round.
        whole |= _cut(whole, dict.fromkeys(range(len(whole["blocks"])), np.s_[..., ::-1]))
        whole["order"] = np.arange(len(whole["ticks"]), dtype=np.int64)[::-1].copy()
    source, calendar = _shown(whole), layout.calendar
    # A long table's part hides no series, and must keep the calendar of all the parts.
    if source is not whole and "offsets" in source and "ticks" in source:
        calendar = _own_calendar(source, calendar)
    return {
        "version": stored.VERSION,
        "source": source,
        "names": layout.names.state(),
        "calendar": calendar.state(),
        "single": layout.single,
        "aligned": layout.aligned,
        "notes": layout.notes,
        **({"cautions": layout.cautions} if layout.cautions else {}),
        **({"header": layout.header} if layout.header else {}),
    }


def read(state: dict[str, Any]) -> Layout:
    source = {key: _aligned(state["source"][key]) for key in _KEYS if key in state["source"]}
    names, calendar = Names.from_state(state["names"]), Calendar.from_state(state["calendar"])
    notes, cautions = state["notes"], state.get("cautions", ())
    layout = Layout(source, names, calendar, state["single"], state["aligned"], notes, cautions)
    layout.header = state.get("header")
    return layout


def _aligned(value: Any) -> Any:
    """An array that Dask has sent lies anywhere in a message, and the core needs it aligned."""
    if isinstance(value, (list, tuple)):
        return type(value)(map(_aligned, value))
    return value.copy("K") if isinstance(value, np.ndarray) and not value.flags.aligned else value


def _cut(source: dict[str, Any], indexes: dict[int, Any]) -> dict[str, Any]:
    """Some of the blocks with their masks, each under an index."""
    return {
        key: [None if arrays[n] is None else arrays[n][index] for n, index in indexes.items()]
        for key in ("blocks", "masks")
        if (arrays := source.get(key)) is not None
    }


def _shown(source: dict[str, Any]) -> dict[str, Any]:
    """The source without the series that it does not select; the same one if there are none."""
    if source.get("select") is None:
        return source
    kept, select = np.unique(source["select"], return_inverse=True)
    blocks, offsets = source["blocks"], source.get("offsets")
    starts = np.cumsum([0, *(len(block) if block.ndim == 2 else 1 for block in blocks)])
    if len(kept) == (starts[-1] if offsets is None else len(offsets) - 1):
        return source
    if offsets is None:
        edges = np.searchsorted(kept, starts)
        indexes = {
            n: kept[edges[n] : edges[n + 1]] - starts[n] if blocks[n].ndim == 2 else ...
            for n in np.flatnonzero(np.diff(edges)).tolist()
        }
        own = _cut(source, indexes)
    else:
        lengths = offsets[kept + 1] - offsets[kept]
        ends = np.append(0, np.cumsum(lengths))
        rows = np.repeat(offsets[kept] - ends[:-1], lengths) + np.arange(ends[-1])
        own = _cut(source, {0: rows}) | {"offsets": ends}
        if source.get("ticks") is not None:
            own["ticks"] = source["ticks"][rows]

    def each(value: Any) -> Any:
        return value[kept] if isinstance(value, np.ndarray) else value

    steps = tuple(tuple(map(each, step)) for step in source.get("steps", ()))
    return source | own | {"select": select, "step": each(source.get("step", 1)), "steps": steps}


def _own_calendar(source: dict[str, Any], calendar: Calendar) -> Calendar:
    """A long table's calendar for some of its series: their rows, and all that a gap may span."""
    untreated: dict[str, Any] = source | {"gaps": "flag", "steps": ()}
    _, statuses, firsts, lasts, _ = _core.Source(**untreated).survey()
    return calendar.only(source["ticks"], firsts[statuses > 0], lasts[statuses > 0])
