"""The names of a panel's series, which become Python objects only when asked for."""

from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import islice
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

Keys = dict[str, NDArray[Any] | None]

_MOST_COMPARED = 20_000  # difflib takes about a second for this many


class Names:
    """`Names(count)` stands for 0, 1, 2, ...; anything else is a sequence or array of names.

    `keys` are the id columns that the names come from, with a row for each name. None in place of
    a column stands for the names themselves.
    """

    __slots__ = ("_count", "_keys", "_positions", "_values")

    def __init__(self, names: Any, keys: Keys | None = None) -> None:
        self._keys = keys
        numbered = isinstance(names, (int, np.integer))
        self._values: Any = None if numbered else names
        self._count = int(names) if numbered else len(names)
        self._positions: dict[Hashable, int] | None = None

    def __len__(self) -> int:
        return self._count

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
        if not (
            isinstance(values, np.ndarray)
            and values.ndim == 1
            and values.dtype in (np.int64, object)
        ):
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
        return cls(state["names"], state.get("keys")) if isinstance(state, dict) else cls(state)

    def __reduce__(self) -> tuple[Any, ...]:
        return Names, (self._count if self._values is None else self.array(), self._keys)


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


def listed(names: Iterable[Any], most: int = 8) -> str:
    """The first few names, for a message."""
    first = [repr(name) for name in islice(names, most + 1)]
    return ", ".join(first[:most]) + (", ..." if len(first) > most else "")


def suggest(name: object, choices: Iterable[Any]) -> str:
    """The end of a message about an unknown name: close matches, or else some choices."""
    from difflib import get_close_matches

    spelled = {str(choice).casefold(): choice for choice in islice(choices, _MOST_COMPARED)}
    close = get_close_matches(str(name).casefold(), spelled)
    if close:
        return f"did you mean {' or '.join(repr(spelled[text]) for text in close)}?"
    return f"there are {listed(spelled.values())}" if spelled else "there are none"


def check_distinct(names: Iterable[Hashable]) -> None:
    """Refuse a name that is given twice."""
    for name, count in Counter(names).most_common(1):
        if count > 1:
            raise ValueError(f"the name {name!r} is given twice; each series needs its own")
