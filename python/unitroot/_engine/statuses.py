"""Telling the user about series that could not be tested."""

import os
import sys
import warnings
from collections.abc import Callable
from contextvars import ContextVar
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base.errors import SeriesError, SeriesWarning

# What each status means, and what to do about it.
ADVICE = {
    "too_short": ("too few values for these options", "use fewer lags or a longer series"),
    "constant": ("every value is the same", "there is nothing to test"),
    "gap": (
        "values are missing in the middle",
        'use ur.Panel(data, gaps="longest"), "join" or "interpolate"',
    ),
    "not_finite": (
        "an infinity, an overflow, or the log of a value at or below zero",
        "mend the value, or leave the log out",
    ),
    "singular": (
        "the regression fits exactly or its terms are collinear, as for a line or an exact cycle",
        "try fewer lags or another trend",
    ),
}
_NAMED = 3
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep

Flagged = dict[int, tuple[int, list[str]]]
"""By status code: the number of entries, and the first few names."""

tally: ContextVar[Any] = ContextVar("tally", default=None)
"""While a panel is tested in batches, what takes their reports in place of a warning each."""


def warn(message: str) -> None:
    """Give a SeriesWarning that points at the caller's own line."""
    frame: Any = sys._getframe()
    level = 1
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, SeriesWarning, stacklevel=level)


def report(
    codes: NDArray[np.uint8], name_of: Callable[[int], Any], *, single: bool, noun: str = "series"
) -> None:
    """Raise for a lone bad series, or warn once for those of a panel; do nothing if all are ok."""
    flagged = np.flatnonzero(codes)
    if not len(flagged):
        return
    if single:
        status = _core.STATUSES[codes[0]]
        cause, remedy = ADVICE[status]
        raise SeriesError(f"the series cannot be tested ({status}): {cause}; {remedy}", status)
    found: Flagged = {}
    for code in np.unique(codes[flagged]).tolist():
        entries = flagged[codes[flagged] == code]
        found[code] = len(entries), [repr(name_of(entry)) for entry in entries[:_NAMED]]
    if tally.get() is None:
        warn_flagged(found, len(codes), noun)
    else:
        tally.get().add(found, noun)


def warn_flagged(found: Flagged, total: int, noun: str) -> None:
    flagged = sum(count for count, _ in found.values())
    lines = [f"{flagged:,} of {total:,} {noun} could not be tested:"]
    for code, (count, first) in sorted(found.items()):
        status = _core.STATUSES[code]
        names = [*dict.fromkeys(first[:_NAMED]), *["..."] * (count > _NAMED)]
        cause, remedy = ADVICE[status]
        lines.append(f"  {count:,} {status} ({', '.join(names)}): {cause}; {remedy}")
    warn("\n".join(lines))


def report_exhausted_lags(count: int) -> None:
    if tally.get() is not None:
        tally.get().exhausted += count
    elif count:
        warn(
            f"the residuals of {count:,} series fail the Breusch-Godfrey test at every lag order, "
            "so max_lags was used; raise it, or choose the lags another way"
        )
