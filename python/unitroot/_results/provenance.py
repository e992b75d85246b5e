"""What was done to the data before they were tested, which every printout of a result says."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from unitroot._panel import Store
from unitroot._panel.printout import skipped_note
from unitroot._time.calendar import Calendar, Ints, spell

_GAPS = {
    "longest": "the longest run without a gap",
    "join": "gaps closed",
    "interpolate": "gaps filled linearly",
    "zero": "gaps filled with 0",
}
_OPEN_END = 2**62


@dataclass(frozen=True)
class Provenance:
    """`skipped` are the missing points that were passed over, and the series that have any.

    `transformations` are those of the `applied` steps that change what the values measure. Results
    that release 0.2.0 stored do not say.
    """

    applied: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    skipped: tuple[int, int] = (0, 0)
    transformations: tuple[str, ...] | None = None

    @classmethod
    def of(cls, panel: Store) -> "Provenance":
        if panel.ticks is None and not (panel.steps or panel.cautions) and panel.gaps == "flag":
            return UNTOUCHED  # as for a plain array, whose test must be quick
        applied = [_GAPS.get(panel.gaps, ""), *(_in_words(step, panel) for step in panel.steps)]
        changes = (_in_words(step, panel) for step in panel.steps if step[0] != "between")
        said, changed = tuple(filter(None, applied)), tuple(filter(None, changes))
        return cls(said, panel.cautions, panel.skipped(), changed)

    @classmethod
    def joined(cls, parts: Sequence["Provenance"]) -> "Provenance":
        cautions = dict.fromkeys(caution for part in parts for caution in part.cautions)
        points, series = map(sum, zip(*(part.skipped for part in parts), strict=True))
        return cls(parts[0].applied, tuple(cautions), (points, series), parts[0].transformations)

    def notes(self) -> tuple[str, ...]:
        applied = f"Data: {'; '.join(self.applied)}." if self.applied else None
        return tuple(filter(None, [applied, *self.cautions, skipped_note(*self.skipped)]))


UNTOUCHED = Provenance(transformations=())


def _in_words(step: tuple[Any, ...], panel: Store) -> str:
    kind, *details = step
    if kind == "log":
        return f"logarithms of {_whose(details[0], panel)}" if details else "logarithms"
    if kind == "fracdiff":
        (d,) = details
        return "fractional differences" + (", by series" if np.ndim(d) else f" of order {d:g}")
    if kind == "between":
        first, last = (_time(tick, panel.calendar) for tick in details[:2])
        return " ".join(filter(None, [first and f"from {first}", last and f"up to {last}"]))
    order, lag = (*details, 1)[:2]
    if np.ndim(order) or np.ndim(lag):
        return "differences, by series"
    times = {0: "", 1: "first differences", 2: "second differences"}
    words = times.get(order, f"differences of order {order}")
    return f"{words} at lag {lag}" if words and lag != 1 else words


def _whose(chosen: Ints, panel: Store) -> str:
    """The variables, if a step takes all of their series and no others."""
    if not panel.variables:
        return "some series"
    shown = chosen if panel.select is None else chosen[panel.select]
    own = {name: shown[panel.names.of_variable(name)[0]] for name in panel.variables}
    if any(flags.any() != flags.all() for flags in own.values()):
        return "some series"
    return ", ".join(str(name) for name, flags in own.items() if flags.any()) or "no variable"


def _time(tick: int, calendar: Calendar) -> str:
    if abs(tick) >= _OPEN_END:
        return ""
    ticks = np.array([tick], dtype=np.int64)
    labels = calendar.labels(ticks)
    return spell(calendar.axis(ticks) if labels[0] is None else labels)[0]
