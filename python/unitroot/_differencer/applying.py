"""Matching new data to the fitted series, and saying what could not be done to them."""

from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._base.errors import DataWarning, warn
from unitroot._base.naming import listed
from unitroot._differencer.clock import has_times, is_intraday, ticks_on
from unitroot._differencer.containers import Container
from unitroot._engine.columns import Codes, Ints
from unitroot._panel import Names, Panel, Store

_DONE, _EMPTY, _BRIDGED, _BROKEN, _MISPLACED, _REVISED, _OFF_CALENDAR = range(7)

_REFUSALS = {
    _OFF_CALENDAR: "the times of {} do not fit the calendar of the fitted data",
    _REVISED: "the values of {} differ from the fitted ones at the same times. If they are "
    "revised data, fit again; if they are other data, use another Differencer",
}
_PLACES = {
    "inverse_transform": "the differences of {} do not start where the fitted data start or end, "
    "so their levels are unknown. For forecasts, use integrate",
    "integrate": "the forecasts of {} do not start directly after the fitted data, so their levels "
    "are unknown. If they do, across a holiday or a night, pass them without their times",
}
_CAUTIONS = {
    _BROKEN: "After a missing value, some levels of {} are unknown, and are left missing.",
    _BRIDGED: "Points are missing in {}, and the values on either side were taken as neighbours. "
    "To fill them, pass ur.Panel(data, gaps=...).",
}


def apply(fit: dict[str, Any], container: Container, direction: str) -> Any:
    """The container after "transform", "inverse_transform" or "integrate"."""
    clock, panel = fit["clock"], container.panel
    dated = clock["unit"] is not None and has_times(panel)
    if dated and panel.calendar.unit in ("D", "M") and is_intraday(clock["unit"]):
        if isinstance(container.data, Panel):
            raise ValueError(
                f"the fitted times lie within days, but this Panel is {panel.calendar.name}: "
                "make it with their freq="
            )
        container = container.read_as("s")  # one row looks daily, and would lose its time zone
        panel = container.panel
    fitted, source = _positions(fit, panel), panel.source
    if dated:
        ticks = ticks_on(panel, clock["unit"], panel.ticks)
        step = panel.by_stored(clock["step"][fitted])
        day, schedule = clock["day"], clock["schedule"]
        source = replace(panel, ticks=ticks, step=step, day=day, schedule=schedule).source
    ends = fit["ends"]
    values, findings = source.difference(direction, ends | {"fitted": fitted}, dated)
    _report(findings, (ends["order"] + ends["lag"])[fitted] > 0, panel.names, direction)
    return container.holding(values)


def _positions(fit: dict[str, Any], panel: Store) -> Ints:
    """The place of each series among the fitted ones. Series without names go by position."""
    known = Names.from_state(fit["names"])
    if panel.names.numbered or (panel.single and fit["single"]):
        if len(panel) != len(known):
            raise ValueError(
                f"these data have {len(panel):,} series without names, but {len(known):,} were "
                "fitted: pass them all, in the same order, or pass them under their names"
            )
        return np.arange(len(panel))
    try:
        return np.fromiter(map(known.position, panel.names.tolist()), np.int64, len(panel))
    except KeyError as error:
        raise ValueError(f"among the fitted data {error.args[0]}") from None


def _report(findings: Codes, differenced: Any, names: Names, direction: str) -> None:
    def those(finding: int) -> str:
        places = np.flatnonzero(findings == finding)
        return f"{len(places):,} series ({listed(map(names.__getitem__, places), 4)})"

    counts = np.bincount(findings[differenced], minlength=_OFF_CALENDAR + 1)
    for finding, text in _REFUSALS.items():
        if counts[finding]:
            raise ValueError(text.format(those(finding)))
    if counts[_MISPLACED]:
        text = _PLACES[direction].format(those(_MISPLACED))
        if counts[_MISPLACED] == counts.sum() - counts[_EMPTY]:
            raise ValueError(text)
        warn(f"Left missing: {text}.", DataWarning)
    for finding, text in _CAUTIONS.items():
        if counts[finding]:
            warn(text.format(those(finding)), DataWarning)
