"""Whether numbers could be years."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def in_years(values: Any) -> Any:
    """Whether each number lies in the years that data have, with or without a fraction."""
    return (values >= 1500) & (values < 2200)


def is_year(values: Any) -> Any:
    return in_years(values) & (values == np.floor(values))


def all_years(values: NDArray[Any]) -> bool:
    return bool(len(values) and is_year(values[0]) and is_year(values).all())


def run_of_years(values: NDArray[Any], longest_step: int = 1) -> bool:
    """Whether they are years in order, from the first or from the last."""
    if len(values) < 3 or not all_years(values):
        return False
    steps = np.diff(values) * np.sign(values[1] - values[0])
    return bool((steps > 0).all() and np.median(steps) <= longest_step)
