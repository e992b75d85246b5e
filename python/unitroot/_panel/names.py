"""The names of a panel's series, which become Python objects only when asked for."""

from collections import Counter
from collections.abc import Hashable, Iterable
from itertools import islice
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import NDArray

_MOST_COMPARED = 20_000  # difflib takes about a second for this many


class Names:
    """`Names(count)` stands for 0, 1, 2, ...; anything else is a sequence or array of names."""

    __slots__ = ("_count", "_positions", "_values")

    def __init__(self, names: Any) -> None:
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
        return Names(positions if self._values is None else self.array()[positions])

    def tolist(self) -> list[Any]:
        """The names as Python objects."""
        return list(self.array().tolist())

    def array(self) -> NDArray[Any]:
        """The names as a 1-D array: int64 for integers, and objects for all else."""
        if self._values is None:
            return np.arange(self._count, dtype=np.int64)
        values = self._values
        if not (
            isinstance(values, np.ndarray)
            and values.ndim == 1
            and values.dtype in (np.int64, object)
        ):
            values = self._values = _as_array(values)
        return np.array(values)

    def state(self) -> int | NDArray[Any]:
        """The stored form: a count, or an array."""
        return self._count if self._values is None else self.array()

    @classmethod
    def from_state(cls, state: int | NDArray[Any]) -> "Names":
        """The inverse of `state`."""
        return cls(state)

    def __reduce__(self) -> tuple[Any, ...]:
        return Names, (self.state(),)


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
