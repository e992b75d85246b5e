"""Simulated nulls that were used lately, within a bound on memory."""

from collections.abc import Hashable
from typing import Any

from numpy.typing import NDArray

MOST_BYTES = 256 * 2**20
_MOST_ENTRIES = 4096

Arrays = tuple[NDArray[Any], ...]

# Each operation on a dict is atomic. Without a lock, none can be left held in a forked child; the
# worst that a race does is to simulate a null twice.
_entries: dict[Hashable, tuple[Arrays, int]] = {}


def recall(key: Hashable) -> Arrays | None:
    entry = _entries.pop(key, None)
    if entry is None:
        return None
    _entries[key] = entry
    return entry[0]


def remember(key: Hashable, arrays: Arrays, key_bytes: int = 0) -> None:
    for array in arrays:
        array.flags.writeable = False
    _entries[key] = arrays, key_bytes + sum(array.nbytes for array in arrays)
    kept = 0
    for age, (old, (_, size)) in enumerate(reversed(_entries.copy().items())):
        kept += size
        if kept > MOST_BYTES or age >= _MOST_ENTRIES:
            _entries.pop(old, None)
