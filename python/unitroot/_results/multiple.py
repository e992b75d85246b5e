"""P-values adjusted for testing many series at once."""

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks

METHODS = ("fdr_bh", "fdr_by", "holm", "bonferroni")


def adjust(pvalues: NDArray[np.float64], method: str) -> NDArray[np.float64]:
    """NaNs stay, and do not count as tests."""
    checks.choice("method", method, METHODS)
    count = int(np.count_nonzero(~np.isnan(pvalues)))
    order = np.argsort(pvalues)[:count]
    rising, ranks = pvalues[order], np.arange(1, count + 1)
    if method == "bonferroni":
        scaled = rising * count
    elif method == "holm":
        scaled = np.maximum.accumulate(rising * ranks[::-1])
    else:
        dependence = np.sum(1 / ranks) if method == "fdr_by" else 1.0
        scaled = np.minimum.accumulate((rising * (count * dependence / ranks))[::-1])[::-1]
    adjusted = np.full(len(pvalues), np.nan)
    adjusted[order] = np.minimum(scaled, 1.0)
    return adjusted
