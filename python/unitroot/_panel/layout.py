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

Timing = tuple[NDArray[Any], Times]
"""The rank of each row's time, and the distinct times in order."""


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

    def __init__(self, time: str, rows: tuple[int, int], series: Any = None) -> None:
        owner = "" if series is None else f" in series {series!r}"
        super().__init__(f"the time {time} occurs twice{owner}")
        self.rows = rows


def undated(blocks: list[Block], names: Names, calendar: Calendar = ROWS) -> Layout:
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
    layout = undated(blocks, names, spacing.calendar)
    ticks = np.ascontiguousarray(spacing.ticks)
    layout.arguments.update(order=order, ticks=ticks, step=spacing.step, day=spacing.day)
    return layout


def is_reversed(arguments: dict[str, Any]) -> bool:
    """Whether `wide` turned the rows round."""
    plain = "ticks" in arguments and "offsets" not in arguments and arguments.get("order") is None
    return plain and any(block.strides[-1] < 0 for block in arguments["blocks"][:1])


def long(
    block: Block,
    series: NDArray[Any],
    names: Names,
    timing: Timing | None,
    spacing: Spacing | None = None,
) -> Layout:
    """One column of values, and each row's series. A table's part takes the whole's `spacing`."""
    offsets = _offsets(series, names)
    if timing is None:
        layout = _ragged(block, _sort(series.astype(np.int64))[0], offsets, names)
        return replace(layout, aligned=len(np.unique(np.diff(offsets))) <= 1)
    order, ranks = _sort_ranks(series, names, timing, offsets)
    spacing = spacing or long_spacing(timing[1], _neighbours(ranks, offsets, timing[1]))
    ticks = spacing.ticks[ranks]
    layout = _ragged(block, order, offsets, names)
    step = _own_steps(spacing, ticks, offsets)
    layout.arguments.update(ticks=ticks, step=step, day=spacing.day)
    calendar = spacing.calendar
    if not isinstance(step, int):
        calendar = replace(calendar, name=f"{calendar.name} and coarser")
    return replace(layout, calendar=calendar)


def neighbours(series: NDArray[Any], names: Names, timing: Timing) -> Ints:
    """Each time and the next in some series, as earlier rank * number of times + later rank."""
    offsets = _offsets(series, names)
    return _neighbours(_sort_ranks(series, names, timing, offsets)[1], offsets, timing[1])


def long_spacing(times: Times, pairs: Ints) -> Spacing:
    """The spacing of a long table, from its distinct times and its `neighbours`."""
    return find_spacing(times, np.divmod(pairs, max(len(times.values), 1)))


def distinct(numbers: Ints) -> Ints:
    """Non-negative numbers in order, each once. This is several times faster than `np.unique`."""
    numbers = np.sort(numbers)
    return numbers[np.diff(numbers, prepend=-1) > 0]


def _offsets(series: NDArray[Any], names: Names) -> Ints:
    return np.append(0, np.cumsum(np.bincount(series, minlength=len(names))))


def _sort_ranks(
    series: NDArray[Any], names: Names, timing: Timing, offsets: Ints
) -> tuple[Ints | None, Ints]:
    """The order of the rows by series and time, and their ranks in that order."""
    ranks, times = timing
    count = max(len(times.values), 1)
    order, key = _sort(series.astype(np.int64) * count + ranks)
    repeats = key[1:] == key[:-1]
    if repeats.any():
        at = int(np.argmax(repeats))
        rows = (at, at + 1) if order is None else (int(order[at]), int(order[at + 1]))
        raise RepeatedTimeError(times.spell(key[at] % count), rows, names[key[at] // count])
    return order, key - np.repeat(np.arange(len(names), dtype=np.int64) * count, np.diff(offsets))


def _neighbours(ranks: Ints, offsets: Ints, times: Times) -> Ints:
    inside = np.ones(len(ranks) + 1, dtype=bool)
    inside[offsets] = False
    return distinct((ranks[:-1] * len(times.values) + ranks[1:])[inside[1:-1]])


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
    layout = undated([block], names)
    layout.arguments["offsets"] = offsets
    return layout


def _own_steps(spacing: Spacing, ticks: Ints, offsets: Ints) -> int | Ints:
    """Let a quarterly or annual series among monthly ones keep its own step."""
    if spacing.calendar.unit != "M":
        return spacing.step
    steps = np.diff(ticks, prepend=0, append=0)
    steps[offsets] = 0
    if steps.max() == spacing.step:
        return spacing.step
    common = np.gcd.reduceat(steps, offsets[:-1])
    own = np.isin(common, (3, 6, 12)) & (np.diff(offsets) > 2) & (common != spacing.step)
    return np.where(own, common, spacing.step) if own.any() else spacing.step
