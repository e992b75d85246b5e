"""The user's id columns, which stand in for `series` so that a result joins back to its table."""

import numpy as np

from unitroot._engine import Columns
from unitroot._engine.entries import members_of
from unitroot._panel import Names


def of_groups(groups: Names, series: Names | None) -> Columns:
    """`y` and `x`, or `x1`, `x2`, ...; with several id columns, such as `y_store` and `y_item`."""
    names, members, sizes = members_of(groups, series)
    keys = names.keys() or {"": names.array()}
    width = members.shape[1]
    roles = ["y", "x"] if width <= 2 else ["y", *(f"x{n}" for n in range(1, width))]
    columns: Columns = {}
    for place, role in enumerate(roles):
        for name, key in keys.items():
            column = key[members[:, place]]
            if sizes is not None and (sizes <= place).any():
                column = np.where(sizes <= place, np.array(None), column.astype(object))
            columns[role if len(keys) == 1 else f"{role}_{name}"] = column
    return columns
