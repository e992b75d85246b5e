"""Panels with variables.

regions_simulated.csv has 25 simulated units of 38 years, drawn as for the tests of pyopenstat,
which record what Stata 19.5 gives on them.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import unitroot as ur

REGIONS = Path(__file__).parents[1] / "data" / "regions_simulated.csv"


def regions(*names, balanced=True):
    """Unbalanced, the units whose ids are multiples of 3 lose their first (id % 4) × 2 years."""
    table = pd.read_csv(REGIONS)
    if not balanced:
        table = table[table["year"] >= 1987 + (table["id"] % 3 == 0) * (table["id"] % 4) * 2]
    return ur.Panel(table, id="id", time="year", value=list(names) if names[1:] else names[0])


def panel_of(units, starts=None):
    """From each unit's array of (dates, variables), and its first date. They are y, x1, ..."""
    starts = [0] * len(units) if starts is None else starts
    names = ["y", *(f"x{number}" for number in range(1, units[0].shape[1]))]
    table = dict(zip(names, np.concatenate(units).T, strict=True))
    table["unit"] = np.repeat(np.arange(len(units)), [len(unit) for unit in units])
    table["year"] = np.concatenate(
        [1900 + start + np.arange(len(unit)) for start, unit in zip(starts, units, strict=True)]
    )
    return ur.Panel(table, id="unit", time="year", value=names)
