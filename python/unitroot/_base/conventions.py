"""What every package means by the same words."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]

ALPHA = 0.05
"""The level at which printouts and pictures decide."""
