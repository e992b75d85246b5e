"""Any array of numbers, in a form that the core can borrow."""

from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_] | None
Block = tuple[NDArray[Any], Mask]

_NULL_TYPES = {"NoneType", "NAType", "NaTType", "MaskedConstant"}
_KINDS = {"c": "complex numbers", "M": "dates", "m": "durations", "V": "records"}


class NotNumbersError(TypeError):
    """Values that cannot be tested."""


def as_block(values: Any, what: str) -> Block:
    """The values and where they are missing: a view wherever the core can read the dtype."""
    mask = None
    # An exact ndarray is the usual case, and needs no import of numpy.ma.
    if type(values) is not np.ndarray:
        if isinstance(values, np.ndarray) and hasattr(values, "mask"):
            mask = np.ma.getmaskarray(values) if np.ndim(values.mask) or values.mask else None
        values = _as_array(values, what)
    dtype = values.dtype
    if dtype.kind == "O":
        return _from_objects(values if mask is None else np.where(mask, np.nan, values), what)
    if dtype.kind not in "fiub":
        held = _KINDS.get(dtype.kind, "text")
        raise NotNumbersError(f"{what} holds {held}, but only real numbers can be tested")
    if dtype.kind == "f" and dtype.itemsize not in (4, 8):
        with np.errstate(over="ignore"):
            values = values.astype(np.float64)
    elif not (dtype.isnative and values.flags.aligned):
        values = values.astype(dtype.newbyteorder("="))
    return values, mask


def as_column(values: Any) -> NDArray[Any]:
    """A plain array, in which what was masked is the missing value of its type."""
    array = np.asarray(values)
    if not (np.ma.is_masked(values)):
        return array
    kind = array.dtype.kind
    missing: Any = np.nan if kind in "fiub" else array.dtype.type("NaT") if kind == "M" else None
    return np.asarray(np.where(values.mask, missing, array))


def with_nans(block: Block) -> NDArray[Any]:
    values, mask = block
    return values if mask is None else np.where(mask, np.nan, values)


def as_numbers(row: Any) -> NDArray[np.float64]:
    """Python's values as floats, with NaN for what is no integer or float."""
    if not set(map(type, row)) <= {float, int, type(None)}:
        kinds, duration = (int, float, np.floating, np.integer), np.timedelta64
        row = [v if isinstance(v, kinds) and not isinstance(v, duration) else None for v in row]
    return np.array(row, np.float64)


def _as_array(values: Any, what: str) -> NDArray[Any]:
    try:
        array = np.asarray(values)
    except ValueError:
        raise NotNumbersError(f"{what} mixes numbers and sequences") from None
    # NumPy turns [1.5, "a"] into text throughout, which would hide the culprit.
    return np.asarray(values, dtype=object) if array.dtype.kind in "US" else array


def _from_objects(values: NDArray[Any], what: str) -> Block:
    types = np.frompyfunc(type, 1, 1)(values.ravel())
    present = set(types)
    null = {kind for kind in present if kind.__name__ in _NULL_TYPES}
    wrong = {kind for kind in present - null if not issubclass(kind, (Real, Decimal, np.bool_))}
    wrong |= present & {np.timedelta64}
    if wrong:
        example = next(value for value in values.flat if type(value) in wrong)
        held = "text" if isinstance(example, (str, bytes)) else f"{type(example).__name__} values"
        raise NotNumbersError(
            f"{what} holds {held} such as {example!r:.60}, but only real numbers can be tested"
        )
    mask = np.fromiter(map(null.__contains__, types), bool, values.size).reshape(values.shape)
    filled = np.where(mask, 0, values)
    whole = all(issubclass(kind, Integral) for kind in present - null)
    for dtype in (np.int64, np.float64) if whole else (np.float64,):
        try:
            return filled.astype(dtype), mask if null else None
        except OverflowError:
            continue
    raise ValueError(f"{what} holds a number too large for a 64-bit float")
