"""Numbers that may stand for a missing value, such as -999, and the warning for those kept."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.conventions import Floats
from unitroot._frames.numbers import with_nans
from unitroot._panel.store import Store
from unitroot._time import Ints

Values = NDArray[Any]

_NINES = [
    float(f"{'9' * whole}.{'9' * decimals}")
    for whole in range(1, 10)
    for decimals in range(5)
    if whole > 1 or decimals > 1
]
# With the least 16-bit integer, and the fill value of netCDF.
CODES = frozenset([*_NINES, *(-code for code in _NINES), -32768.0, 9.96921e36, -9.96921e36])
_KNOWN = np.array([*CODES, *np.array([*CODES], np.float32)])
_FEWEST_REPEATS = 3
_MOST_TRIES = 100  # of one number, in series where it turns out to be ordinary
_AT_ONCE = 2**22
_MOST_SEARCHED = 10**8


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


def searched(store: Store) -> Store:
    """The store, with a caution for each number that looks like a code in some series.

    Each series is judged alone and none is named, so parts give the cautions of the whole.
    """
    found: set[float] = set()
    tries: Counter[float] = Counter()
    for values, offsets in _pieces(store):
        for series, end in _suspects(values, offsets):
            code = float(str(end))  # by way of text, -99.99 in single precision is -99.99 again
            if code not in found and tries[code] < _MOST_TRIES:
                tries[code] += 1
                own = values[series] if offsets is None else values[slice(*offsets[series:][:2])]
                rest = own[(own != end) & np.isfinite(own)].astype(float)
                if _is_code(code, int(np.count_nonzero(own == end)), rest):
                    found.add(code)
    cautions = (
        f"{code} lies far outside the data, and was kept as a number. If it marks a missing "
        f"value, make it NaN, or read the file with missing=[{code}]."
        for code in (str(code).removesuffix(".0") for code in sorted(found))
    )
    return replace(store, cautions=(*store.cautions, *cautions)) if found else store


def searched_if_small(store: Store) -> Store:
    """Making a Panel of a huge mapped array must not read it."""
    return searched(store) if sum(block.size for block in store.blocks) <= _MOST_SEARCHED else store


def _is_code(code: float, count: int, rest: Floats) -> bool:
    if code in CODES or len(rest) < 2:
        return lies_far_outside(code, count, rest)
    # A rare step down, among values that are mostly the same, is no code.
    low, high = np.quantile(rest, [0.25, 0.75], method="nearest").tolist()
    least, spread = rest.min(), high - low or np.ptp(rest) or np.inf
    return bool(least - code > 3 * spread or (least >= 0 and code <= -99))


def _pieces(store: Store) -> Iterator[tuple[Values, Ints | None]]:
    """Series as the rows of a matrix, or else end to end with their offsets."""
    pairs = zip(store.blocks, store.masks or [None] * len(store.blocks), strict=True)
    blocks = (with_nans(pair) for pair in pairs if pair[0].size and pair[0].dtype.kind != "b")
    if store.offsets is not None:
        yield from ((block, np.unique(store.offsets)) for block in blocks)
        return
    for (dimensions, _), alike in groupby(blocks, lambda block: (block.ndim, block.dtype)):
        left = iter(alike)
        for block in left:
            count = max(_AT_ONCE // block.shape[-1], 1)
            if dimensions == 2:
                count = max(count, 64)  # a matrix may lie time by time
                yield from ((block[at : at + count], None) for at in range(0, len(block), count))
            else:
                several = [block, *islice(left, min(count, 1000) - 1)]
                values = np.concatenate(several) if len(several) > 1 else block
                yield values, np.cumsum([0, *map(len, several)])


def _suspects(values: Values, offsets: Ints | None) -> Iterator[tuple[int, Any]]:
    """The series that end in a usual code, or in a short negative number that recurs."""

    def each(fold: np.ufunc, cells: Values, **options: Any) -> Values:
        if offsets is None:
            return np.asarray(fold.reduce(cells, axis=1, **options))
        return fold.reduceat(cells, offsets[:-1], **options)

    least, most = each(np.fmin, values), each(np.fmax, values)
    with np.errstate(over="ignore", invalid="ignore"):
        odd = (least < 0) & ((least == least.round(2)) | (least < -1e6)) & np.isfinite(least)
    if odd.any():
        by_cell = least[:, None] if offsets is None else np.repeat(least, np.diff(offsets))
        odd &= each(np.add, values == by_cell, dtype=np.int64) >= _FEWEST_REPEATS
    for ends, chosen in ((least, odd | np.isin(least, _KNOWN)), (most, np.isin(most, _KNOWN))):
        yield from zip(np.flatnonzero(chosen).tolist(), ends[chosen], strict=True)
