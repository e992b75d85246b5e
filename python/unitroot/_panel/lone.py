"""One series that comes alone, laid out without reading again an index that was seen before.

The columns of a frame and the groups of a table mostly share their dates, and reading those takes
far longer than a test.
"""

from collections.abc import Hashable
from typing import Any

import numpy as np

from unitroot._panel.names import Names
from unitroot._panel.store import Store

ONE = Names(1)
_FLOAT = np.dtype(np.float64)
_MOST_INDEXES, _LONGEST = 64, 2**14
_SPACING = ("ticks", "step", "day", "schedule", "calendar")

# Those whose rows are in order, and leave no gap.
_spacings: dict[Hashable, dict[str, Any]] = {}


def recalled(data: Any) -> Store | None:
    """Of a pandas Series, if its index has been `remembered`."""
    if (spacing := _spacings.get(_index_of(data))) is None:
        return None
    names = ONE if (name := data.name) is None else Names([name])
    return Store([data.values], names, True, lender=data, **spacing)


def remembered(data: Any, store: Store) -> Store:
    """The store of some data, whose index is noted if their rows were taken as they are."""
    if (key := _index_of(data)) is not None and store.order is None and not store.cautions:
        lengths, statuses = store.source.survey(1)[:2]
        whole = not statuses[0] and lengths[0] == len(data) and store.skipped() == (0, 0)
        if whole and store.blocks[0].__array_interface__ == data.values.__array_interface__:
            if len(_spacings) >= _MOST_INDEXES:
                _spacings.clear()
            _spacings[key] = {name: getattr(store, name) for name in _SPACING}
    return store


def _index_of(data: Any) -> Hashable:
    """All that bears on how the dates of a Series of float64 are read; None for other data."""
    kind = type(data)
    if kind.__name__ != "Series" or not kind.__module__.startswith("pandas"):
        return None
    values, index = data.values, data.index
    plain = type(values) is np.ndarray and values.dtype is _FLOAT and values.flags.aligned
    if not (plain and len(values) <= _LONGEST):
        return None
    if hasattr(index, "asi8"):
        return index.asi8.tobytes(), index.dtype, index.name
    return (index.start, index.stop, index.step, index.name) if hasattr(index, "step") else None
