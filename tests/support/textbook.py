"""What the tests of systems share."""

from pathlib import Path

import numpy as np
import unitroot as ur

TEXTBOOK = Path(__file__).parents[1] / "data" / "textbook"
DENMARK, FINLAND = (ur.read(TEXTBOOK / f"{name}.csv") for name in ("denmark", "finland"))


def disjoint(size, count):
    return np.arange(size * count).reshape(count, size)


def printed_row(result, term):
    """The figures in a row of one system's table."""
    row = next(own for own in result.to_markdown(digits=10).splitlines() if f"| {term}" in own)
    return [float(own.strip(" *")) for own in row.split("|")[2:] if own.strip()]
