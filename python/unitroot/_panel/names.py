"""The names of a panel's series, which become Python objects only when asked for."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

from unitroot._base.naming import suggest

Keys = dict[str, NDArray[Any] | None]

VARIABLE = "variable"
_Ints = NDArray[np.int64]
_NO_VARIABLES = "a Panel has variables if it is made from a long table with value=[...]"


class Names:
    """`Names(count)` stands for 0, 1, 2, ...; anything else is a sequence or array of names.

    `keys` are the id columns that the names come from, with a row for each name. None in place of
    a column stands for the names themselves.
    """

    __slots__ = ("_count", "_keys", "_positions", "_values", "variables")

    def __init__(self, names: Any, keys: Keys | None = None) -> None:
        self._keys = keys
        self.variables: tuple[Hashable, ...] = ()
        numbered = isinstance(names, (int, np.integer))
        self._values: Any = None if numbered else names
        self._count = int(names) if numbered else len(names)
        self._positions: dict[Hashable, int] | None = None

    def __len__(self) -> int:
        return self._count

    @property
    def numbered(self) -> bool:
        """Whether the series came without names."""
        return self._values is None

    def __getitem__(self, position: SupportsIndex) -> Any:
        position = range(self._count)[position]
        if self._values is None:
            return position
        name = self._values[position]
        return name.item() if isinstance(name, np.generic) else name

    def __contains__(self, name: Hashable) -> bool:
        try:
            self.position(name)
        except KeyError:
            return False
        return True

    def position(self, name: Hashable) -> int:
        """Where a name stands."""
        if self._values is None:
            if isinstance(name, (int, np.integer)) and 0 <= name < self._count:
                return int(name)
            raise KeyError(f"no series is named {name!r}; they are numbered 0 to {len(self) - 1}")
        if self._positions is None:
            self._positions = dict(zip(self.tolist(), range(self._count), strict=True))
        try:
            return self._positions[name]
        except (KeyError, TypeError):
            hint = suggest(name, self._positions)
            raise KeyError(f"no series is named {name!r}; {hint}") from None

    def take(self, positions: NDArray[np.integer[Any]]) -> "Names":
        """The names at these positions."""
        positions = np.asarray(positions, dtype=np.int64)
        if self._values is None:
            return Names(positions)
        keys = self._keys and {n: k if k is None else k[positions] for n, k in self._keys.items()}
        return Names(self._array()[positions], keys)

    def of_variable(self, name: Hashable) -> tuple[_Ints, "Names"]:
        """The positions of a variable's series, and their units."""
        raise KeyError(f"no variable is named {name!r}; {_NO_VARIABLES}")

    def grid(self) -> tuple["Names", _Ints]:
        """The units as they first appear, and a row for each with its series' positions, or -1."""
        return self, np.arange(len(self), dtype=np.int64)[:, None]

    @classmethod
    def joined(cls, parts: Sequence["Names"]) -> "Names":
        """The names of a panel's parts, in order, with their keys if all have the same."""
        names = np.concatenate([part._array() for part in parts])
        keyed = [part._keys or {} for part in parts if len(part)] or [parts[0]._keys or {}]
        forms = {tuple((name, key is None) for name, key in keys.items()) for keys in keyed}
        if len(forms) > 1 or not keyed[0]:
            return cls(names)
        columns: dict[str, Any] = {name: [keys[name] for keys in keyed] for name in keyed[0]}
        return cls(names, {n: c[0] if c[0] is None else np.hstack(c) for n, c in columns.items()})

    def keys(self) -> dict[str, NDArray[Any]] | None:
        """The user's id columns under their own names, if the names come from such.

        Numbers and dates without a time zone keep their types; all else is objects.
        """
        if self._keys is None:
            return None
        return {n: self.array() if k is None else k.copy() for n, k in self._keys.items()}

    def tolist(self) -> list[Any]:
        """The names as Python objects."""
        return list(self.array().tolist())

    def array(self) -> NDArray[Any]:
        """The names as a 1-D array: int64 for integers, and objects for all else."""
        return self._array() if self._values is None else np.array(self._array())

    def _array(self) -> NDArray[Any]:
        if self._values is None:
            return np.arange(self._count, dtype=np.int64)
        values = self._values
        flat = isinstance(values, np.ndarray) and values.ndim == 1
        if not (flat and values.dtype in (np.int64, object)):
            values = self._values = _as_array(values)
        return np.asarray(values)

    def state(self) -> int | NDArray[Any] | dict[str, Any]:
        """The stored form: a count, an array, or a dict of the array and the keys."""
        if self._keys is not None:
            return {"names": self.array(), "keys": self._keys}
        return self._count if self._values is None else self.array()

    @classmethod
    def from_state(cls, state: int | NDArray[Any] | dict[str, Any]) -> "Names":
        """The inverse of `state`."""
        if isinstance(state, dict) and "units" in state:
            return Crossed(cls.from_state(state["units"]), state["variables"], state["cells"])
        return cls(state["names"], state.get("keys")) if isinstance(state, dict) else cls(state)

    def __reduce__(self) -> tuple[Any, ...]:
        return Names.from_state, (self.state(),)


class Crossed(Names):
    """The names (unit, variable). A series' cell is its unit * len(variables) + its variable."""

    __slots__ = ("cells", "units")

    def __init__(self, units: Names, variables: tuple[Hashable, ...], cells: _Ints) -> None:
        super().__init__(cells)
        self.units, self.variables, self.cells = units, variables, cells

    @classmethod
    def whole(cls, units: Names, variables: tuple[Hashable, ...]) -> "Crossed":
        if VARIABLE in (units._keys or ()):
            raise ValueError(f"{VARIABLE!r} will name the columns of value=: rename that id column")
        return cls(units, variables, np.arange(len(units) * len(variables), dtype=np.int64))

    def _places(self) -> tuple[_Ints, _Ints]:
        return np.divmod(self.cells, len(self.variables))

    def __getitem__(self, position: SupportsIndex) -> Any:
        unit, variable = divmod(int(self.cells[position]), len(self.variables))
        return self.units[unit], self.variables[variable]

    def take(self, positions: NDArray[np.integer[Any]]) -> "Crossed":
        return Crossed(self.units, self.variables, self.cells[positions])

    def of_variable(self, name: Hashable) -> tuple[_Ints, Names]:
        units, variables = self._places()
        positions = np.flatnonzero(variables == variable_place(self.variables, name))
        return positions, self.units.take(units[positions])

    def grid(self) -> tuple[Names, _Ints]:
        units, variables = self._places()
        _, first, rows = np.unique(units, return_index=True, return_inverse=True)
        places, order = np.full((len(first), len(self.variables)), -1), np.argsort(first)
        places[rows, variables] = np.arange(len(self))
        return self.units.take(units[first[order]]), places[order]

    def with_variables(self, wanted: Iterable[Hashable] = ()) -> "Crossed":
        """The same series with only these variables, in this order; by default with their own."""
        units, variables = self._places()
        kept = [self.variables.index(name) for name in wanted] or np.unique(variables).tolist()
        numbers = np.zeros(len(self.variables), np.int64)
        numbers[kept] = np.arange(len(kept))
        names = tuple(self.variables[place] for place in kept)
        return Crossed(self.units, names, units * len(kept) + numbers[variables]) if kept else self

    @classmethod
    def joined(cls, parts: Sequence[Any]) -> Names:
        variables = parts[0].variables
        starts = np.cumsum([0, *(len(part.units) * len(variables) for part in parts)])
        cells = np.concatenate([part.cells + at for part, at in zip(parts, starts, strict=False)])
        return cls(Names.joined([part.units for part in parts]), variables, cells)

    def keys(self) -> dict[str, NDArray[Any]]:
        units, variables = self._places()
        own = self.units.take(units)
        keys = own.keys() or {"unit": own.array()}
        return keys | {VARIABLE: _as_array(self.variables)[variables]}

    def _array(self) -> NDArray[Any]:
        if self._values is self.cells:
            units, variables = self._places()
            own = _as_array(self.variables)[variables].tolist()
            pairs = zip(self.units.take(units).tolist(), own, strict=True)
            self._values = np.fromiter(pairs, object, len(self))
        return np.asarray(self._values)

    def state(self) -> dict[str, Any]:
        units, variables = self._places()
        kept, units = np.unique(units, return_inverse=True)
        cells = units * len(self.variables) + variables
        return {"units": self.units.take(kept).state(), "variables": self.variables, "cells": cells}


def variable_place(variables: tuple[Hashable, ...], name: Hashable) -> int:
    if name not in variables:
        hint = suggest(name, variables) if variables else _NO_VARIABLES
        raise KeyError(f"no variable is named {name!r}; {hint}")
    return variables.index(name)


def _as_array(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind == "M":
        values = values.astype("M8[us]")  # finer units turn into bare integers
    for method in ("tolist", "to_list", "to_pylist"):
        if hasattr(values, method):
            values = getattr(values, method)()
            break
    objects = np.fromiter(values, dtype=object, count=len(values))
    if set(map(type, objects)) <= {int, np.int64} and all(abs(n) < 2**63 for n in objects):
        return objects.astype(np.int64)
    return objects
