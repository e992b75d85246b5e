"""The results of a panel's batches, as one."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from unitroot._panel import Names
from unitroot._tables import Table


def joined(results: Sequence[Any], *, numbered: bool = False) -> Any:
    """Results of one kind, in order. `numbered` series are named 0, 1, 2, ..."""
    results = [result for result in results if len(result)] or results[:1]
    first = results[0]
    if isinstance(first, Table):
        columns = {name: _column([table[name] for table in results]) for name in first.columns}
        table = Table(columns, first._title, notes=first._notes)
        table._headings = first._headings
        return table
    if numbered:
        names = Names(sum(len(result._names) for result in results))
    else:
        names = Names(np.concatenate([result._names.array() for result in results]))
    whole = type(first)._join(results, names)
    if getattr(first, "_starts", None) is not None:
        windows = np.concatenate([np.diff(result._starts) for result in results])
        whole._starts = np.append(0, np.cumsum(windows))
    return whole


def _column(parts: list[Any]) -> Any:
    masked = any(isinstance(part, np.ma.MaskedArray) for part in parts)
    library: Any = np.ma if masked else np
    return library.concatenate(parts)
