"""What a Differencer knows: its stored form, and the series that it has by name."""

from contextlib import suppress
from itertools import repeat
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._engine.columns import Floats, Ints
from unitroot._panel import Names
from unitroot._panel.names import Crossed

NEVER = np.iinfo(np.int64).min
MEMORY = 96  # the numbers that stand for a series' past, under a fractional order

_BY_SERIES = ("period", "status", "treated")


class Fit:
    """`state` is pickled, so it holds builtins and arrays alone. `_core.pyi` describes the `ends`.

    `treated` tells, as `scales.treatments` does, what a Panel had done to each series.
    """

    def __init__(self, state: dict[str, Any], names: Names | None = None) -> None:
        self.state, self.ends, self.clock = state, state["ends"], state["clock"]
        self.header: dict[str, Any] = state["header"] or {}
        self.names = Names.from_state(state["names"]) if names is None else names
        self._places: dict[Any, int] | None = None
        # With these an update finds a long table's series without making an object of each name.
        self.units, self.grid = None, np.empty((0, 0), np.int64)
        if len(self.header.get("id", ())) == 1:
            units, self.grid = self.names.grid()
            self.units = _known(units)

    @classmethod
    def opened(cls, state: dict[str, Any]) -> "Fit":
        """Of any release's pickle, with ends of its own: a stored array may be shared or mapped."""
        ends = {key: np.array(values) for key, values in state["ends"].items()}
        if "taken" not in ends:
            ends |= _added_to(ends)
        defaults = {"log": False, "updated": False, "treated": np.zeros_like(state["status"])}
        return cls(defaults | state | {"ends": ends})

    @property
    def logs(self) -> bool:
        return bool(self.state["log"])

    @property
    def orders(self) -> Floats | Ints:
        """Integers, unless some order is fractional."""
        whole, fraction = self.ends["order"], self.ends["fraction"]
        return np.asarray(whole + fraction if fraction.any() else whole)

    @property
    def differenced(self) -> Any:
        return (self.orders != 0) | (self.ends["seasonal"] > 0)

    def positions(self, names: Names) -> Ints:
        """The place of each name among the fitted ones, or -1."""
        if self._places is None:
            self._places = dict(zip(self.names.tolist(), range(len(self.names)), strict=True))
        return np.fromiter(map(self._places.get, names.tolist(), repeat(-1)), np.int64, len(names))

    def joined(self, other: "Fit") -> "Fit":
        """A copy, with the series of another fit on the same calendar after its own."""
        both = (self, other)
        ends = {key: np.concatenate([fit.ends[key] for fit in both]) for key in self.ends}
        starts = self.ends["offsets"]
        ends["offsets"] = np.append(starts, starts[-1] + other.ends["offsets"][1:])
        if len(ends["memories"]):
            ends["memories"] = np.concatenate([fit._memories() for fit in both])
        crossed = self.names.variables and self.names.variables == other.names.variables
        names = (Crossed if crossed else Names).joined([self.names, other.names])
        state = {key: np.concatenate([fit.state[key] for fit in both]) for key in _BY_SERIES}
        clock = self.clock | {"step": np.append(self.clock["step"], other.clock["step"])}
        own = {"names": names.state(), "single": False, "clock": clock, "ends": ends}
        return Fit(self.state | state | own)

    def _memories(self) -> Floats:
        own: Floats = self.ends["memories"]
        return own if len(own) else np.zeros(len(self.names) * MEMORY)


def _known(units: Names) -> _core.KnownNames | None:
    names = units.array()
    with suppress(TypeError, UnicodeError):  # they are not all text
        return _core.KnownNames(names if names.dtype == np.int64 else names.tolist())
    return None


def _added_to(ends: dict[str, Any]) -> dict[str, Any]:
    """What release 0.2.0 did not store. It kept nothing of a series without differences."""
    rooms = np.diff(ends["offsets"])
    last = np.where(rooms > 0, np.append(NEVER, ends["tail_ticks"])[ends["offsets"][1:]], NEVER)
    whole = {"seasonal": np.sign(ends["lag"]), "fraction": np.zeros(len(rooms))}
    return whole | {"memories": np.empty(0), "taken": rooms, "last": last, "seen": last.copy()}
