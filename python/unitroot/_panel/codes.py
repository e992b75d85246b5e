"""Numbers that may stand for a missing value, such as -999, and the warning for those kept."""

import math
from dataclasses import replace

import numpy as np

from unitroot import _core
from unitroot._base.conventions import Floats
from unitroot._panel.store import Store

_NINES = [
    float(f"{'9' * whole}.{'9' * decimals}")
    for whole in range(1, 10)
    for decimals in range(5)
    if whole > 1 or decimals > 1
]
# With the least 16-bit integer, and the fill value of netCDF.
CODES = frozenset([*_NINES, *(-code for code in _NINES), -32768.0, 9.96921e36, -9.96921e36])
KNOWN = np.array(sorted({*CODES, *np.array([*CODES], np.float32).tolist()}))
# Making a Panel of a huge mapped array must not read it, and a test must not wait for the search.
OF_A_PANEL, BEFORE_A_TEST = 10**8, 2**17
# A series costs as much as so many values, however short it is.
_SHORTEST = 32


def lies_far_outside(code: float, count: int, rest: Floats) -> bool:
    """Whether a code, found so many times, is not credible among the `rest` of a series."""
    if len(rest) < 2 or rest.min() <= code <= rest.max():
        return False
    least, most = float(rest.min()), float(rest.max())
    if code > 0:
        # Prices and counts do end in nines, so these must dwarf the others.
        if code < least or len(np.unique(rest[:10_000])) < 3:
            return False
        measured = count > 1 and bool((rest != np.floor(rest)).any())
        size = max(most, -least)
        if code >= 999:
            return code > (2.5 if count > 2 else 5) * size
        return measured and code > 4 * size
    low, high = np.quantile(rest, [0.25, 0.75], method="nearest").tolist()
    gap = least - code
    repeated = count > 2 and gap > 3 * (high - low)
    return gap > 2 * (most - least) or repeated or (least >= 0 and code <= -99)


def searched(store: Store, most: float = math.inf) -> Store:
    """The store, with a caution for each number that looks like a code in some series.

    It looks at as many of the first series as have `most` values. Each is judged alone and none is
    named, so parts give the cautions of the whole.
    """
    source = store.source
    count = int(min(len(source), most / max(source.mean_rows, _SHORTEST)))
    if not (suspects := _core.code_suspects(source, count, KNOWN)):
        return store
    found: set[float] = set()
    for series, end in suspects:
        # By way of text, -99.99 in single precision is -99.99 again.
        is_single = abs(end) < 1e38 and float(np.float32(end)) == end
        code = float(str(np.float32(end))) if is_single else end
        if code not in found:
            values = source.extract(series)[0]
            rest = values[(values != end) & np.isfinite(values)]
            if _is_code(code, int(np.count_nonzero(values == end)), rest):
                found.add(code)
    cautions = (
        f"{code} lies far outside the data, and was kept as a number. If it marks a missing "
        f"value, make it NaN, or read the file with missing=[{code}]."
        for code in (str(code).removesuffix(".0") for code in sorted(found))
    )
    return replace(store, cautions=(*store.cautions, *cautions)) if found else store


def _is_code(code: float, count: int, rest: Floats) -> bool:
    if code in CODES or len(rest) < 2:
        return lies_far_outside(code, count, rest)
    # A rare step down, among values that are mostly the same, is no code.
    low, high = np.quantile(rest, [0.25, 0.75], method="nearest").tolist()
    least = float(rest.min())
    spread = high - low or float(rest.max()) - least or math.inf
    return least - code > 3 * spread or (least >= 0 and code <= -99)
