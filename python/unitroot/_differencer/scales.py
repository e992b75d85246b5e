"""Logarithms, and telling when data are not on the scale of the fitted ones."""

from typing import Any

import numpy as np

from unitroot._differencer.containers import with_rows
from unitroot._differencer.fit import Fit
from unitroot._differencer.orders import those
from unitroot._engine.columns import Codes, Floats, Ints, owners_of
from unitroot._panel import Names, Store

LOGGED, DIFFERENCED = 1, 2
SAMPLED = 64  # a wrong scale is that of all the series, so a few can tell

_OTHER_SCALE = (
    "the values of series such as {} are not on the scale of the fitted ones, as when only one "
    "side is in logarithms. Pass them as the fitted data were; or fit on levels with log=True, "
    "which takes logarithms and undoes them. If the series did jump so, fit again"
)


def treatments(panel: Store) -> Codes:
    """What a Panel's own methods have done to the values of each series."""
    treated = np.zeros(len(panel), np.uint8)
    for name, *given in panel.steps:
        if name != "between":
            own: Any = given[0] if given else 1
            own = own[panel.select] if np.ndim(own) and panel.select is not None else own
            treated[np.broadcast_to(own, len(panel)) != 0] |= (
                LOGGED if name == "log" else DIFFERENCED
            )
    return treated


def logged(panel: Store, chosen: Any = True) -> Store:
    """With logarithms in the raw rows of all series, or of those in a mask."""
    values, ticks, offsets = panel.source.flat(True)
    rows = np.repeat(np.broadcast_to(chosen, len(panel)), np.diff(offsets))
    if (wrong := rows & (values <= 0)).any():
        series = np.unique(owners_of(offsets)[wrong])
        raise ValueError(
            f"log=True needs values above zero, but {those(panel.names, series)} reach "
            f"{values[wrong].min():g}: add a constant first, or leave log out"
        )
    return with_rows(panel, np.log(values, out=values, where=rows), ticks, offsets)


def spread_over(places: Ints) -> Ints:
    return places[:: -(-len(places) // SAMPLED) or 1]


def first_values(values: Floats, offsets: Ints) -> tuple[Ints, Ints]:
    """The series that have a value, and the row of each one's first."""
    there = np.flatnonzero(~np.isnan(values))
    series, first = np.unique(owners_of(offsets)[there], return_index=True)
    return series, there[first]


def check_panel(fit: Fit, panel: Store, positions: Ints, treated: Codes, dated: bool) -> None:
    """Refuse levels on another scale, by the first value of some series."""
    known = np.flatnonzero(positions >= 0)
    changes = treated[known] ^ fit.state["treated"][positions[known]]
    for change in np.unique(changes).tolist():
        sample = spread_over(known[changes == change])
        values, ticks, offsets = panel.take(sample).source.flat(True)
        series, first = first_values(values, offsets)
        own = positions[sample[series]]
        later = dated & (ticks[first] > fit.ends["last"][own])
        check_values(fit, own, values[first], later, change)


def check_values(fit: Fit, positions: Ints, values: Floats, later: Any, change: int) -> None:
    """Values that are known to be `later` than the fitted ones are held against the tail alone.

    `change` is how their Panel's treatment differs, which the user may have made up for.
    """
    rooms = fit.ends["offsets"][positions + 1] - fit.ends["offsets"][positions]
    given = np.broadcast_arrays(positions, values, later, rooms)
    positions, values, later, rooms = (own[rooms > 0] for own in given)
    if not len(positions):
        return
    starts = np.cumsum(rooms) - rooms
    rows = np.repeat(fit.ends["offsets"][positions] - starts, rooms) + np.arange(rooms.sum())
    kept = np.stack([fit.ends["heads"][rows], fit.ends["tails"][rows]])
    low, high = (fold.reduceat(kept, starts, axis=1) for fold in (np.fmin, np.fmax))
    low, high = np.where(later, low[1], low), np.where(later, high[1], high)
    with np.errstate(all="ignore"):
        if change:
            in_logs = fit.state["treated"][positions] & LOGGED > 0
            odd = _unlike(
                values, low, high, np.where(in_logs, np.log(values), np.exp(values)), change
            )
        else:
            odd = _plainly_other(values, low, high)
    if 2 * odd.sum() > len(odd) - bool(change):
        names: Names = fit.names.take(positions[odd][:3])
        raise ValueError(_OTHER_SCALE.format(", ".join(map(repr, names.tolist()))))


def _outside(values: Floats, low: Floats, high: Floats) -> Any:
    """The distance to the range of the head or of the tail, whichever is nearer."""
    return np.maximum(np.maximum(low - values, values - high), 0).min(axis=0)


def _unlike(values: Floats, low: Floats, high: Floats, converted: Floats, change: int) -> Any:
    """Where the Panels differ, it is for the values to show that they are alike."""
    distance = _outside(values, low, high)
    if change & DIFFERENCED:
        return distance > 3 * (high.max(axis=0) - low.min(axis=0))
    return _outside(converted, low, high) <= distance


def _plainly_other(values: Floats, low: Floats, high: Floats) -> Any:
    """Far from the kept values, but among them on the other scale. Counts are no logarithms."""
    distance, width = _outside(values, low, high), (high - low).max(axis=0)
    levels = (distance > 20 * width) & (_outside(np.log(values), low, high) <= width)
    logs = np.where(distance > 3 * width, 2, 20) * values < low.min(axis=0)
    logs &= _outside(values, np.log(low), np.log(high)) <= np.log(high / low).max(axis=0)
    return (levels & (high[1] % 1 != 0)) | (logs & (values % 1 != 0))
