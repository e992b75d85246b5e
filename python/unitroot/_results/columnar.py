"""Columns with an entry for each series, which read as scalars when there is only one."""

from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._engine.statuses import ADVICE
from unitroot._panel import Names
from unitroot._tables.cells import as_text, counted, shortened

_WORDS = np.array(_core.STATUSES, dtype=object)
_NAMED = 3


def status_words(codes: NDArray[np.uint8]) -> NDArray[Any]:
    """All entries share six strings, so a million series make no new objects."""
    return _WORDS[codes]


def shown(column: NDArray[Any], single: bool) -> Any:
    """The column, or its only entry as a Python value; a date stays a NumPy one."""
    if not single:
        return column
    return column[0] if column.dtype.kind in "MmO" else column.item(0)


def position_of(names: Names, name: Hashable) -> NDArray[np.int64]:
    return np.array([names.position(name)], dtype=np.int64)


def names_at(names: Names, positions: NDArray[np.int64]) -> NDArray[Any]:
    """A few names, without making objects of all the others."""
    return np.fromiter(map(names.__getitem__, positions), dtype=object, count=len(positions))


def lone_name(names: Names) -> str:
    """The name of an only series, or "" if it came without one."""
    return "" if names._values is None else as_text(names[0])


def untested_notes(
    codes: NDArray[np.uint8],
    noun: str,
    name_of: Callable[[NDArray[np.int64]], NDArray[Any]] | None = None,
) -> list[str]:
    """A sentence for each status but "ok", which names the first few entries if it can."""
    notes = []
    for code in np.unique(codes[codes != 0]):
        entries, status, examples = np.flatnonzero(codes == code), _WORDS[code], ""
        if name_of is not None:
            first = dict.fromkeys(shortened(as_text(n), 30) for n in name_of(entries[:_NAMED]))
            examples = f" ({', '.join([*first, *['...'] * (len(entries) > _NAMED)])})"
        notes.append(
            f"Not tested: {counted(len(entries), noun)}{examples} with the status {status}: "
            f"{ADVICE[status][0]}."
        )
    return notes
