"""What the tests of systems share."""

from pathlib import Path

import numpy as np
import unitroot as ur

TEXTBOOK = Path(__file__).parents[1] / "data" / "textbook"
DENMARK, FINLAND = (ur.read(TEXTBOOK / f"{name}.csv") for name in ("denmark", "finland"))


def disjoint(size, count):
    return np.arange(size * count).reshape(count, size)
