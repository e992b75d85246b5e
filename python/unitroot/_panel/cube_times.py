"""Which dimension of an xarray object is the time, and what its coordinate says."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from unitroot._base import checks
from unitroot._base.naming import listed
from unitroot._roles.time_columns import decoded, holds_dates, read_times
from unitroot._roles.words import named_like_time
from unitroot._time import DateError
from unitroot._time.times import Times, check_present, from_dates

_MONTH_ENDS = 3  # by how many days the ends of months differ


def find_time(cube: Any, time: Any, axis: int) -> tuple[Hashable, Times | None]:
    """The dimension, and its times if it has a coordinate."""
    dims = list(cube.sizes)
    axis = checks.whole("axis", axis, -len(dims), max(len(dims) - 1, 0))
    lines = _lines(cube)
    # An axis of 0 is the default, and so says nothing.
    pointed = dims[axis] if axis else None
    if time is None:
        found = _candidates(cube, lines) or ([pointed] if pointed else dims)
        if len(found) != 1:
            raise ValueError(
                f"it is unclear which dimension is the time: pass time= one of {listed(found)}, "
                "as in ur.Panel(data, time=...)"
            )
        name = found[0]
    elif isinstance(time, Hashable) and time in lines:
        name = time
    else:
        raise ValueError(
            f"time={time!r} is no dimension, nor a coordinate along one; there are {listed(lines)}"
        )
    if axis and pointed != lines[name]:
        raise ValueError(
            f"the time is the dimension {lines[name]!r}, not axis={axis}: leave it out"
        )
    if name not in cube.coords:
        return name, None
    try:
        return lines[name], _read(cube[name].to_index(), name)
    except DateError as error:
        raise ValueError(f"coordinate {name!r}, position {error.position}: {error}") from None


def shows_no_time(cube: Any) -> bool:
    return not _candidates(cube, _lines(cube))


def _lines(cube: Any) -> dict[Hashable, Hashable]:
    """The dimensions, and the coordinates that run along one, each with its dimension."""
    lines = {name: coord.dims[0] for name, coord in cube.coords.items() if coord.ndim == 1}
    return lines | {dim: dim for dim in cube.sizes}


def _candidates(cube: Any, lines: dict[Hashable, Hashable]) -> list[Hashable]:
    """The surest kind that there is. A date of each station is no time, unless it is so named."""
    named = [name for name in lines if named_like_time(name)]
    labelled = (name for name in lines if name in cube.coords and name in (*cube.sizes, *named))
    dated = [name for name in labelled if _is_dated(cube[name].to_index())]
    both = [name for name in dated if name in named]
    found = both or dated or named
    return [name for name in found if name in cube.sizes] or found


def _is_cftime(index: Any) -> bool:
    return len(index) > 0 and type(index[0]).__module__.startswith("cftime")


def _is_dated(index: Any) -> bool:
    return index.nlevels == 1 and (_is_cftime(index) or holds_dates(index))


def _read(index: Any, name: Hashable) -> Times:
    if index.nlevels > 1:
        raise ValueError(f"the time {name!r} is stacked from several levels: give it dates")
    if _is_cftime(index):
        return _model_times(np.asarray(index))
    if index.dtype.kind == "m":
        return _counted(np.asarray(index))
    return decoded(read_times(index), name)


def _counted(durations: Any) -> Times:
    """In the largest unit that measures them all."""
    check_present(np.isnat(durations))
    counts = durations.view(np.int64)
    return Times(counts // max(np.gcd.reduce(counts), 1))


def _model_times(dates: Any) -> Times:
    """A model's calendar may lack 29 February or have a 30th, so only its months are real ones."""
    months, days = np.array([(12 * (d.year - 1970) + d.month - 1, d.day) for d in dates]).T
    if np.ptp(days) <= _MONTH_ENDS and len(np.unique(months)) == len(set(dates)):
        return from_dates(months.astype("M8[M]"), None)
    steps = _counted((dates - dates.min()).astype("m8[us]")).values
    labels = np.array([str(date).removesuffix(" 00:00:00") for date in dates], dtype=object)
    return Times(steps, given=labels)
