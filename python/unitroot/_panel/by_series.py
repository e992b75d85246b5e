"""Arguments that choose some of a Panel's series, or give a number for each."""

from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._panel.names import Names, check_distinct
from unitroot._time.calendar import Ints


def integers(panel: Any, name: str, value: Any, least: int, most: int) -> int | Ints:
    """One integer in a range, or one for each series, in their order or under their names."""
    if np.ndim(value) == 0 and not isinstance(value, Mapping):
        return checks.whole(name, value, least, most)
    values = _in_order(panel._names, value)
    whole = values.dtype.kind in "iu" or not values.size
    if values.shape != (len(panel),) or not whole or ((values < least) | (values > most)).any():
        raise ValueError(
            f"{name} must be an integer from {least} to {most:,}, or one for each of the "
            f"{len(panel):,} series, not {value!r:.60}"
        )
    return values.astype(np.int64)


def reals(panel: Any, name: str, value: Any, most: float) -> float | NDArray[np.float64]:
    """As `integers`, for numbers of either sign."""
    rule = f"{name} must be a number from {-most} to {most}, or one for each series"
    if np.ndim(value) == 0 and not isinstance(value, Mapping):
        if isinstance(value, bool) or not isinstance(value, Real) or not abs(float(value)) <= most:
            raise ValueError(f"{rule}, not {value!r:.60}")
        return float(value)
    values = _in_order(panel._names, value)
    if values.shape != (len(panel),) or values.dtype.kind not in "iuf":
        raise ValueError(f"{rule}, of which there are {len(panel):,}, not {value!r:.60}")
    for place in np.flatnonzero(~(np.abs(values) <= most))[:1]:
        raise ValueError(f"{rule}, but it is {values[place]} for {panel._names[place]!r}")
    return values.astype(np.float64)


def positions(names: Names, given: Any) -> Ints:
    """Those of one name, of several, or of the true entries of a mask."""
    one = isinstance(given, (str, bytes)) or not isinstance(given, Iterable)
    if one or (isinstance(given, tuple) and given in names):
        return np.array([names.position(given)])
    wanted = given.to_pylist() if hasattr(given, "to_pylist") else list(given)
    booleans = {bool, np.bool_}
    if (
        wanted
        and set(map(type, wanted)) <= booleans
        and not (len(names) and type(names[0]) is bool)
    ):
        if len(wanted) != len(names):
            raise ValueError(
                f"the mask has {len(wanted):,} entries, but there are {len(names):,} series"
            )
        labelled = hasattr(given, "keys") and not isinstance(given, Mapping)
        return np.flatnonzero(_in_order(names, given) if labelled else wanted)
    found = np.fromiter(map(names.position, wanted), np.int64, len(wanted))
    check_distinct(wanted)
    return found


def _in_order(names: Names, value: Any) -> NDArray[Any]:
    if hasattr(value, "keys") and all(key in value for key in names.tolist()):
        value = [value[key] for key in names.tolist()]
    return np.asarray(value)
