"""Labels for the parts of a year that are no dates as they stand."""

import numpy as np
import polars as pl

from unitroot._reading.cells import TEXT, Cells
from unitroot._reading.grid import Grid
from unitroot._time import Ints
from unitroot._time.dates import SHORT_MONTHS

_INITIALS = "DJFMAMJJASONDJ"
_MIDDLES = {_INITIALS[at : at + 3]: month.title() for at, month in enumerate(SHORT_MONTHS)}
_WHOLE_YEARS = {"M13": r"^M(0[1-9]|1[0-3])$", "Q05": r"^Q0[1-5]$"}
_FIRST_COLUMNS = 12


def without_annual_rows(grid: Grid, cells: Cells, body: Ints) -> Ints:
    """The rows but those of a thirteenth month or fifth quarter, which stand for the whole year."""
    for column in np.flatnonzero(cells.kinds[body[0], :_FIRST_COLUMNS] == TEXT).tolist():
        for label, pattern in _WHOLE_YEARS.items():
            if grid.column(column, body[:1]).str.contains(pattern).all():
                labels = grid.column(column, body)
                if labels.str.contains(pattern).all() and labels.n_unique() > 2:
                    return np.asarray(body[(labels != label).to_numpy()])
    return body


def middle_months(labels: pl.Series) -> pl.Series | None:
    """The months at the middle of running seasons: DJF, JFM, FMA and so on."""
    if labels[0] not in _MIDDLES or labels.null_count():
        return None
    seasons = set(labels.unique())
    return labels.replace(_MIDDLES) if len(seasons) > 4 and seasons <= set(_MIDDLES) else None


def may_be_periods(labels: pl.Series) -> bool:
    """Whether a column with these distinct labels has annual rows or running seasons."""
    annual = any(labels.str.contains(pattern).all() for pattern in _WHOLE_YEARS.values())
    return annual or middle_months(labels) is not None
