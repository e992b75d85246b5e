"""Labels that are written once and stand for the rows below, as merged cells are saved."""

from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray

from unitroot._frames import columns
from unitroot._panel.layout import distinct
from unitroot._reading.cells import EMPTY, NUMBER, Cells
from unitroot._reading.grid import Grid
from unitroot._roles.words import named_like_id
from unitroot._time import Ints, is_year

_MOST_LEVELS = 6


def merged_columns(grid: Grid, rows: Ints, body: Cells, names: dict[int, Hashable]) -> list[int]:
    """The first columns, if each label in them heads a run of rows through the same inner labels.

    So a year heads its quarters, and a country its years.
    """
    merged: list[int] = []
    for column in list(names)[:_MOST_LEVELS]:
        filled = body.kinds[:, column] != EMPTY
        if not filled[0]:
            break
        if not filled.all():
            merged.append(column)
        elif merged:
            heads = body.kinds[:, merged[-1]] != EMPTY
            labels = all(_are_labels(body, c) or named_like_id(names[c]) for c in merged)
            whole = (body.point[:, column] == np.floor(body.point[:, column])).all()
            inner = whole or _are_labels(body, column)
            return merged if labels and inner and _cycles(grid, rows, column, heads) else []
    return []


def _are_labels(body: Cells, column: int) -> bool:
    """Whether a column holds text, dates or years."""
    kinds, values = body.kinds[:, column], body.point[:, column]
    return bool(((kinds != NUMBER) | is_year(values)).all() and (kinds >= NUMBER).any())


def _cycles(grid: Grid, rows: Ints, column: int, heads: NDArray[np.bool_]) -> bool:
    """Whether a column's values recur, but never under one head."""
    codes, values = columns.factorize(grid.column(column, rows))
    pairs = distinct(np.cumsum(heads) * len(values) + codes)
    return len(pairs) == len(rows) and 4 * len(values) <= 3 * len(rows)


def sources(filled: NDArray[np.bool_]) -> Ints:
    """For each row, the last one that is filled."""
    return np.maximum.accumulate(np.where(filled, np.arange(len(filled)), 0))
