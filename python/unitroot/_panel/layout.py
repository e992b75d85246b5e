"""Putting rows in time order, and describing the outcome to the core."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._frames.numbers import Block
from unitroot._panel.names import Names
from unitroot._panel.rules import DETECT, Rules
from unitroot._panel.store import Store
from unitroot._time import Spacing, Times
from unitroot._time.autumn import with_repeated_hours
from unitroot._time.calendar import ROWS, Calendar, Ints

Timing = tuple[NDArray[Any], Times]
"""The rank of each row's time, and the distinct times in order."""

_BACKWARDS: Any = slice(None, None, -1)


class RepeatedTimeError(ValueError):
    """Two `rows` of one series share a `time`."""

    def __init__(self, time: str, rows: tuple[int, int], series: Any = None) -> None:
        owner = "" if series is None else f" in series {series!r}"
        super().__init__(f"the {time} occurs twice{owner}")
        self.rows = rows


@contextmanager
def advising(advice: str) -> Iterator[None]:
    """Follow the error for a repeated time with what the user can do about it."""
    try:
        yield
    except RepeatedTimeError as error:
        raise ValueError(f"{error}{advice}") from None


def undated(blocks: list[Block], names: Names, calendar: Calendar = ROWS, **more: Any) -> Store:
    """Series whose rows are in time order as they stand. `more` are further fields."""
    masks = [mask for _, mask in blocks] if any(mask is not None for _, mask in blocks) else None
    return Store([values for values, _ in blocks], names, masks=masks, calendar=calendar, **more)


def _spaced(store: Store, spacing: Spacing, ticks: Ints) -> Store:
    return replace(
        store,
        calendar=spacing.calendar,
        ticks=np.ascontiguousarray(ticks),
        step=spacing.step,
        day=spacing.day,
        schedule=spacing.schedule,
        cautions=spacing.cautions,
    )


def wide(
    blocks: list[Block],
    names: Names,
    times: Times | None,
    rules: Rules,
    revisions: NDArray[Any] | None = None,
) -> Store:
    """Series that share their rows' times, if they have any."""
    if times is None:
        rules.check_undated()
        return undated(blocks, names)
    key, order, ranks = times.key, None, None
    if (key[1:] > key[:-1]).all():
        pass
    elif (key[1:] < key[:-1]).all():
        times, order = times.take(_BACKWARDS), _BACKWARDS
    else:
        order = (
            np.argsort(key, kind="stable") if revisions is None else np.lexsort((revisions, key))
        )
        new = _changes(key[order])
        if not (new.all() or rules.merges) and (unfolded := with_repeated_hours(times)):
            return wide(blocks, names, unfolded, rules)
        times, ranks = times.take(order[new]), np.cumsum(new) - 1
    spacing = rules.spacing(times)
    ticks = spacing.ticks if ranks is None else spacing.ticks[ranks]
    if not (ticks[1:] > ticks[:-1]).all():
        rows, new = np.arange(len(key))[slice(None) if order is None else order], _changes(ticks)
        if not rules.merges:
            at = int(np.argmin(new))
            time = _repeated(times, (at - 1, at) if ranks is None else ranks[at - 1 : at + 1])
            raise RepeatedTimeError(time, (int(rows[at - 1]), int(rows[at])))
        blocks = [rules.merged(_rows(block, rows), np.flatnonzero(new)) for block in blocks]
        ticks, order = ticks[new], None
    elif order is _BACKWARDS:
        blocks, order = [_rows(block, order) for block in blocks], None
    return _spaced(undated(blocks, names, order=order), spacing, ticks)


def _rows(block: Block, rows: Any) -> Block:
    values, mask = block
    if values.ndim == 1 and isinstance(rows, np.ndarray):  # where `take` is faster
        return values.take(rows), None if mask is None else mask.take(rows)
    return values[..., rows], None if mask is None else mask[..., rows]


def _changes(keys: NDArray[Any]) -> NDArray[np.bool_]:
    """Whether each key differs from the one before."""
    new = np.ones(len(keys), dtype=bool)
    new[1:] = keys[1:] != keys[:-1]
    return new


def _repeated(times: Times, ranks: Any) -> str:
    first, second = (times.spell(rank) for rank in ranks)
    return f"time {first}" if ranks[0] == ranks[1] else f"period of {first} and {second}"


def long(
    blocks: list[Block],
    series: NDArray[Any],
    names: Names,
    timing: Timing | None,
    spacing: Spacing | None = None,
    rules: Rules = DETECT,
    revisions: NDArray[Any] | None = None,
) -> Store:
    """Columns of values, and each row's unit. A table's part takes the whole's `spacing`.

    With several columns, the caller must name them through `Store.crossed`.
    """
    if timing is None:
        rules.check_undated()
        rows = _core.SortedRows(_unsigned(series), len(names), np.zeros(len(series), np.uint32), 1)
        aligned = len(np.unique(np.diff(rows.offsets))) <= 1
        return undated(_sorted(blocks, rows.order), names, offsets=rows.offsets, aligned=aligned)
    times = timing[1]
    if revisions is not None:  # the sort by series and time keeps this order among equals
        revised = np.argsort(revisions, kind="stable")
        blocks, series = _sorted(blocks, revised), series[revised]
        timing = timing[0][revised], times
    try:
        rows = _in_time_order(series, names, timing, rules)
    except RepeatedTimeError:
        unfolded = None if spacing else with_repeated_hours(times.take(timing[0]), series)
        if unfolded is None:
            raise
        return long(blocks, series, names, unfolded.ranked(np.arange(len(series))), None, rules)
    order, ranks, offsets = rows.order, rows.ranks, rows.offsets
    spacing = spacing or long_spacing(times, distinct(rows.pairs), rules)
    ticks, blocks = _core.look_up(spacing.ticks, _unsigned(ranks)), _sorted(blocks, order)
    if len(ticks) and (rules.merges or rules.freq):
        new = _changes(ticks)
        new[offsets[offsets < len(new)]] = True
        if rules.merges:
            starts = np.flatnonzero(new)
            blocks = [rules.merged(block, starts) for block in blocks]
            ticks, offsets = ticks[starts], np.searchsorted(starts, offsets)
        elif not new.all():
            _refuse(int(np.argmin(new)), order, ranks, offsets, names, times)
    store = _spaced(undated(blocks, names, offsets=offsets), spacing, ticks)
    step = spacing.step if rules.freq else _own_steps(spacing, ticks, offsets, rows.pairs)
    if isinstance(step, int):
        return store
    calendar = replace(store.calendar, name=f"{store.calendar.name} and coarser")
    return replace(store, step=np.repeat(step, len(blocks)), calendar=calendar)


def neighbours(series: NDArray[Any], names: Names, timing: Timing, rules: Rules = DETECT) -> Ints:
    """Each time and the next in some series, as earlier rank * number of times + later rank."""
    return distinct(_in_time_order(series, names, timing, rules).pairs)


def long_spacing(times: Times, pairs: Ints, rules: Rules = DETECT) -> Spacing:
    """The spacing of a long table, from its distinct times and its `neighbours`."""
    earlier, later = np.divmod(pairs, max(len(times.values), 1))
    return rules.spacing(times, (earlier[earlier < later], later[earlier < later]))


def distinct(numbers: Ints) -> Ints:
    """Non-negative numbers in order, each once. This is several times faster than `np.unique`."""
    numbers = np.sort(numbers)
    return numbers[np.diff(numbers, prepend=-1) > 0]


def _unsigned(codes: NDArray[Any]) -> NDArray[Any]:
    """Codes as the core borrows them."""
    return codes.view(np.uint32) if codes.dtype == np.int32 else codes


def _in_time_order(
    series: NDArray[Any], names: Names, timing: Timing, rules: Rules
) -> _core.SortedRows:
    ranks, times = timing
    rows = _core.SortedRows(_unsigned(series), len(names), _unsigned(ranks), len(times.values))
    if rows.repeat is not None and not rules.merges:
        _refuse(rows.repeat, rows.order, rows.ranks, rows.offsets, names, times)
    return rows


def _refuse(
    at: int, order: Ints | None, ranks: NDArray[Any], offsets: Ints, names: Names, times: Times
) -> NoReturn:
    """The sorted row `at` repeats the time of the one before."""
    rows = (at - 1, at) if order is None else (int(order[at - 1]), int(order[at]))
    name = names[int(np.searchsorted(offsets, at, "right")) - 1]
    raise RepeatedTimeError(_repeated(times, ranks[at - 1 : at + 1]), rows, name)


def _sorted(blocks: list[Block], order: Ints | None) -> list[Block]:
    """The gathered values take no more room than the order would, and read faster."""
    return blocks if order is None else [_rows(block, order) for block in blocks]


def _own_steps(spacing: Spacing, ticks: Ints, offsets: Ints, pairs: Ints) -> int | Ints:
    """Let a quarterly or annual series among monthly ones keep its own step."""
    if spacing.calendar.unit != "M":
        return spacing.step
    earlier, later = np.divmod(pairs, len(spacing.ticks))
    if (spacing.ticks[later] - spacing.ticks[earlier]).max(initial=0) == spacing.step:
        return spacing.step
    steps = np.diff(ticks, prepend=0, append=0)
    steps[offsets] = 0
    common = np.gcd.reduceat(steps, offsets[:-1])
    coarser = np.isin(common, spacing.calendar.parts * np.array([3, 6, 12]))
    own = coarser & (np.diff(offsets) > 2) & (common != spacing.step)
    return np.where(own, common, spacing.step) if own.any() else spacing.step
