"""Saying what could not be done to some series."""

from typing import Any

import numpy as np

from unitroot._base.errors import DataWarning, warn
from unitroot._differencer.orders import those
from unitroot._engine.columns import Codes
from unitroot._panel import Names

# The core's findings, from the mildest up.
DONE, EMPTY, BRIDGED, INSIDE, DETACHED, BROKEN, MISPLACED, REVISED, OFF_CALENDAR, REPEATED = range(
    10
)

_CLOSED = "Across a holiday or a night, start with the last row that the step knows"
_REFUSALS = {
    OFF_CALENDAR: "the times of {} do not fit the calendar of the fitted data",
    REVISED: "the values of {} differ from the fitted ones at the same times. If they are "
    "revised data, fit again; if they are other data, use another Differencer",
}
_UPDATE_REFUSALS = _REFUSALS | {
    REPEATED: "the rows of {} are not later than those that the step has taken in already",
    MISPLACED: "the rows of {} do not follow on from the last that the step knows. Pass the rows "
    f"in between too, with a missing value where there is none. {_CLOSED}",
    BROKEN: "a value is missing in {}, and a fractional difference needs them all: fill it in",
}
_PLACES = {
    "transform": "the rows of {} do not follow on from what the step knows, so their differences "
    f"are unknown. Pass the rows in between too, or give those to update first. {_CLOSED}",
    "inverse_transform": "the differences of {} do not start where the fitted data start or end, "
    "so their levels are unknown. For forecasts, use integrate",
    "integrate": "the forecasts of {} do not start directly after the fitted data, so their levels "
    "are unknown. If they do, across a holiday or a night, pass them without their times",
}
_CAUTIONS = {
    BROKEN: "After a missing value, some values of {} are unknown, and are left missing.",
    DETACHED: "The rows of {} are not known to follow on from the fitted ones, so they were "
    "differenced on their own, without their past. To go on from the fitted data, both need "
    "times, with no row left out between them.",
    INSIDE: "The first differences of {} are missing, as the step has moved past those rows. "
    "Call transform before update.",
    BRIDGED: "Points are missing in {}, and the values on either side were taken as neighbours. "
    "To fill them, pass ur.Panel(data, gaps=...).",
}


def report(findings: Codes, differenced: Any, names: Names, direction: str) -> None:
    """For "transform", "inverse_transform" and "integrate"."""
    counts = np.bincount(findings[differenced], minlength=REPEATED + 1)
    _refuse(_REFUSALS, findings, names)
    if counts[MISPLACED]:
        text = _PLACES[direction].format(_found(findings, MISPLACED, names))
        if counts[MISPLACED] == counts.sum() - counts[EMPTY]:
            raise ValueError(text)
        warn(f"Left missing: {text}.", DataWarning)
    _caution(findings, names)


def report_update(findings: Codes, names: Names) -> None:
    _refuse(_UPDATE_REFUSALS, findings, names)
    _caution(findings, names)


def _refuse(refusals: dict[int, str], findings: Codes, names: Names) -> None:
    for finding, text in refusals.items():
        if finding in findings:
            raise ValueError(text.format(_found(findings, finding, names)))


def _caution(findings: Codes, names: Names) -> None:
    for finding, text in _CAUTIONS.items():
        if finding in findings:
            warn(text.format(_found(findings, finding, names)), DataWarning)


def _found(findings: Codes, finding: int, names: Names) -> str:
    return those(names, np.flatnonzero(findings == finding))
