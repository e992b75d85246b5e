"""Moving a fit on by later rows. All of them are taken in, or none."""

from typing import Any

import numpy as np

from unitroot import _core
from unitroot._differencer import findings, scales
from unitroot._differencer.clock import is_intraday, tells_times, ticks_on
from unitroot._differencer.fit import Fit
from unitroot._differencer.matching import Matched, check_dated
from unitroot._differencer.orders import those
from unitroot._engine.columns import Codes, Ints, owners_of
from unitroot._frames import Frame, library
from unitroot._frames.numbers import with_nans
from unitroot._panel.layout import long_spacing
from unitroot._panel.rules import DETECT, Rules
from unitroot._roles.detection import Roles, detect
from unitroot._roles.hints import Hints

_NO_PAIRS = np.empty(0, np.int64)


def advance(matched: Matched, known: int) -> None:
    """The series from position `known` on were learnt from these very rows."""
    fit, panel, positions, dated = matched
    check_dated(matched)
    values, ticks, offsets = panel.source.flat(True)
    series = np.where(positions < known, positions, -1)[owners_of(offsets)]
    if len(wrong := np.unique(series[np.isinf(values) & (series >= 0)])):
        raise ValueError(f"the rows of {those(fit.names, wrong)} hold infinite values")
    rows = series, values, ticks if dated else None
    found = _advanced(fit, rows, findings.EMPTY)
    if found.max(initial=0) > findings.EMPTY:
        findings.report_update(found, fit.names)  # a warning too may have been made an error
        _advanced(fit, rows, findings.BRIDGED)


def advanced_as_they_lie(fit: Fit, data: Any, hints: Hints) -> bool:
    """The usual update, from a long table's columns as they are, with no Panel made of them.

    Anything else changes nothing, and is left to `advance`, which also says what is wrong.
    """
    table = library(data).frame(data)
    plain = fit.clock["unit"] is not None and not fit.state["treated"].any()
    if not (plain and fit.units and table and len(hints.ids) == 1 and hints.time is not None):
        return False
    roles = detect(table, hints)
    units = _units(fit.units, table, roles)
    ticks = None if units is None else _ticks(fit.clock["unit"], roles)
    variables = fit.names.variables
    crossed = isinstance(roles.value, list)
    if units is None or ticks is None or crossed != bool(variables):
        return False
    blocks = [with_nans(table.numbers(name)) for name in roles.values]
    series, values = units, blocks[0].astype(np.float64, copy=False)
    if crossed:
        if not set(roles.values) <= set(variables):
            return False
        series = fit.grid[units][:, list(map(variables.index, roles.values))].T.ravel()
        values, ticks = np.concatenate(blocks, dtype=np.float64), np.tile(ticks, len(blocks))
    if fit.logs:
        with np.errstate(all="ignore"):
            values = np.log(np.maximum(values, 0))
    if np.isinf(values).any() or (crossed and series.min(initial=0) < 0):
        return False
    sample = slice(None, None, len(series) // scales.SAMPLED + 1)
    scales.check_values(fit, series[sample], values[sample], True, 0)
    return bool(_advanced(fit, (series, values, ticks), findings.EMPTY).max() <= findings.EMPTY)


def _advanced(fit: Fit, rows: Any, tolerated: int) -> Codes:
    calendar = fit.clock["step"], fit.clock["day"], fit.clock["schedule"]
    found = _core.advance_ends(fit.ends, rows, calendar, tolerated)
    if found.max(initial=0) <= tolerated:
        fit.state["updated"] = True
    return found


def _units(known: _core.KnownNames, table: Frame, roles: Roles) -> Ints | None:
    column = table.column(roles.ids[0])
    adapter = library(column)
    kind = adapter.type_name(column).removeprefix("large_")
    if kind.startswith("str") and (texts := adapter.keys(column)) is not None:
        return known.find(texts)
    if kind.startswith(("int", "uint")):
        numbers, mask = adapter.numbers(column)
        return (
            known.find(numbers) if mask is None and np.can_cast(numbers.dtype, np.int64) else None
        )
    return None


def _ticks(unit: str, roles: Roles) -> Ints | None:
    if roles.clock is None:
        return None
    ranks, times = roles.clock.ranked()
    dates = times.values.dtype.kind == "M"
    spacing = long_spacing(times, _NO_PAIRS, Rules("s") if dates and is_intraday(unit) else DETECT)
    if not tells_times(spacing.calendar):
        return None
    return ticks_on(spacing.calendar, unit, spacing.ticks).take(ranks)
