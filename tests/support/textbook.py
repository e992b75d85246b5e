"""What the tests of systems share."""

from pathlib import Path

import numpy as np
import unitroot as ur
from generators import walks

TEXTBOOK = Path(__file__).parents[1] / "data" / "textbook"
DENMARK, FINLAND = (ur.read(TEXTBOOK / f"{name}.csv") for name in ("denmark", "finland"))


def disjoint(size, count):
    return np.arange(size * count).reshape(count, size)


def printed_row(result, term):
    """The figures in a row of one system's table."""
    row = next(own for own in result.to_markdown(digits=10).splitlines() if f"| {term}" in own)
    return [float(own.strip(" *")) for own in row.split("|")[2:] if own.strip()]


def with_each_fault():
    """Two walks, and by its status each series that can join them."""
    (y, x, z), rows = walks(60, 3).T, np.arange(60)
    third = {
        "ok": z,
        "singular": 0.1 * y - 0.3 * x + 7,
        "constant": np.ones(60),
        "gap": np.where(rows == 30, np.nan, z),
        "not_finite": np.where(rows == 30, np.inf, z),
        "too_short": np.where(rows < 4, z, np.nan),
    }
    return y, x, third
