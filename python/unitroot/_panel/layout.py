"""Putting rows in time order, and describing the outcome to the core."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel.names import Names
from unitroot._panel.numbers import Block
from unitroot._time.calendar import ROWS, Calendar, Ints
from unitroot._time.spacing import Spacing, find_spacing
from unitroot._time.times import Times


@dataclass(slots=True)
class Layout:
    """A panel's parts. `arguments` are those of the core's Source."""

    arguments: dict[str, Any]
    names: Names
    calendar: Calendar = ROWS
    single: bool = False
    aligned: bool = True
    notes: tuple[str, ...] = ()


class RepeatedTimeError(ValueError):
    """Two `rows` of one series share a `time`."""

    def __init__(self, time: str, rows: tuple[int, int] = (0, 0), series: Any = None) -> None:
        owner = "" if series is None else f" in series {series!r}"
        super().__init__(f"the time {time} occurs twice{owner}")
        self.time, self.rows, self.series = time, rows, series


def side_by_side(blocks: list[Block], names: Names, calendar: Calendar = ROWS) -> Layout:
    """Series whose rows are in time order as they stand."""
    arguments: dict[str, Any] = {"blocks": [values for values, _ in blocks]}
    if any(mask is not None for _, mask in blocks):
        arguments["masks"] = [mask for _, mask in blocks]
    return Layout(arguments, names, calendar)


def wide(blocks: list[Block], names: Names, times: Times) -> Layout:
    """Series that share their rows' times."""
    key, order = times.key, None
    if not (key[1:] > key[:-1]).all():
        if (key[1:] < key[:-1]).all():
            times = times.take(slice(None, None, -1))
            blocks = [(v[..., ::-1], None if m is None else m[..., ::-1]) for v, m in blocks]
        else:
            order = np.argsort(key, kind="stable")
            times = times.take(order)
            repeats = np.flatnonzero(times.key[1:] == times.key[:-1])
            if len(repeats):
                at = int(repeats[0])
                raise RepeatedTimeError(times.spell(at), (int(order[at]), int(order[at + 1])))
    spacing = find_spacing(times)
    layout = side_by_side(blocks, names, spacing.calendar)
    ticks = np.ascontiguousarray(spacing.ticks)
    layout.arguments.update(order=order, ticks=ticks, step=spacing.step, day=spacing.day)
    return layout


def long(
    block: Block, series: NDArray[Any], names: Names, timing: tuple[NDArray[Any], Times] | None
) -> Layout:
    """One column of values. Each row has its series' number, and a code into distinct times."""
    counts = np.bincount(series, minlength=len(names))
    offsets = np.concatenate(([0], np.cumsum(counts)))
    if timing is None:
        order, _ = _sort(series.astype(np.int64))
        layout = _ragged(block, order, offsets, names)
        return replace(layout, aligned=len(np.unique(counts)) <= 1)
    codes, times = timing
    # Different spellings of one time must share a rank.
    _, first, ranks = np.unique(times.key, return_index=True, return_inverse=True)
    times, count = times.take(first), max(len(first), 1)
    order, key = _sort(series.astype(np.int64) * count + ranks[codes])
    repeats = key[1:] == key[:-1]
    if repeats.any():
        at = int(np.argmax(repeats))
        rows = (at, at + 1) if order is None else (int(order[at]), int(order[at + 1]))
        raise RepeatedTimeError(times.spell(key[at] % count), rows, names[key[at] // count])
    rank = key - np.repeat(np.arange(len(names)) * count, counts)
    # Each series' times increase, so the pairs that straddle two series are those left out here.
    inside = np.ones(len(rank) + 1, dtype=bool)
    inside[offsets] = False
    pairs = np.sort((rank[:-1] * count + rank[1:])[inside[1:-1]])
    pairs = pairs[np.diff(pairs, prepend=-1) > 0]
    spacing = find_spacing(times, np.divmod(pairs, count))
    ticks = spacing.ticks[rank]
    layout = _ragged(block, order, offsets, names)
    step = _own_steps(spacing, ticks, offsets, inside)
    layout.arguments.update(ticks=ticks, step=step, day=spacing.day)
    calendar = spacing.calendar
    if not isinstance(step, int):
        calendar = replace(calendar, name=f"{calendar.name} and coarser")
    return replace(layout, calendar=calendar)


def _sort(key: Ints) -> tuple[Ints | None, Ints]:
    """The stable order of non-negative keys (None if they are in order), and the sorted keys."""
    if (key[1:] >= key[:-1]).all():
        return None, key
    bits = len(key).bit_length()
    if int(key.max()).bit_length() + bits > 63:
        order = np.argsort(key, kind="stable")
        return order, key[order]
    # Sorting the keys with their rows packed in is several times faster than argsort.
    packed = key << bits
    packed |= np.arange(len(key))
    packed.sort()
    return packed & ((1 << bits) - 1), packed >> bits


def _ragged(block: Block, order: Ints | None, offsets: Ints, names: Names) -> Layout:
    if order is not None:
        # The gathered values take no more room than the order would, and read faster.
        values, mask = block
        block = values[order], None if mask is None else mask[order]
    layout = side_by_side([block], names)
    layout.arguments["offsets"] = offsets
    return layout


def _own_steps(
    spacing: Spacing, ticks: Ints, offsets: Ints, inside: NDArray[np.bool_]
) -> int | Ints:
    """Let a quarterly or annual series among monthly ones keep its own step."""
    if spacing.calendar.unit != "M":
        return spacing.step
    steps = np.diff(ticks, prepend=0, append=0)
    steps[~inside] = 0
    if steps.max() == spacing.step:
        return spacing.step
    common = np.gcd.reduceat(steps, offsets[:-1])
    own = np.isin(common, (3, 6, 12)) & (np.diff(offsets) > 2) & (common != spacing.step)
    return np.where(own, common, spacing.step) if own.any() else spacing.step
