"""Choosing between the decimal point and the decimal comma."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from unitroot._reading.cells import NUMBER, Cells

Flags = NDArray[np.bool_]
Report = Callable[[Flags, str], None]


def choose_decimals(
    cells: Cells, decimal: str | None, separator: str | None, report: Report
) -> Flags:
    """Whether each column has decimal commas.

    A column's own numbers decide, or else those of the other columns. `cells` are those of the
    numeric columns' rows of data, and `report` takes the cells that are wrong, and the complaint.
    """
    numbers = cells.kinds == NUMBER
    only_point, only_comma = numbers & np.isnan(cells.comma), numbers & np.isnan(cells.point)
    if decimal is not None:
        report(only_point if decimal == "," else only_comma, f"is no number with {decimal=}")
        return np.full(numbers.shape[1], decimal == ",")
    points, commas = only_point.sum(axis=0), only_comma.sum(axis=0)
    own = points + commas > 0
    comma = np.where(own, commas > points, commas.any() and not points.any())
    report(
        np.where(comma, only_point, only_comma),
        "has another decimal mark than the rest of its column; correct it, as decimal= is one mark",
    )
    if commas.any() == points.any():
        either = numbers & ~own & (cells.point != cells.comma)
        dotted = either & (np.abs(cells.point) < np.abs(cells.comma))
        if separator != ";" and not commas.any():
            # 1.234 is what it seems, unless it stands among numbers such as 987 in a file that
            # could have had decimal commas.
            hundreds = (numbers & ~either & (np.abs(cells.point) >= 100)).any(axis=0)
            either &= ~dotted | (hundreds & (separator not in (",", None)))
        report(either, "may have a decimal mark or a thousands separator: pass decimal='.' or ','")
    return comma
