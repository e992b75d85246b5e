"""An xarray DataArray or Dataset: a series for each point of the dimensions beside the time."""

import math
import sys
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.naming import check_distinct, listed
from unitroot._frames.numbers import as_block
from unitroot._panel.cube_times import find_time, shows_no_time
from unitroot._panel.layout import advising, wide
from unitroot._panel.names import VARIABLE, Names
from unitroot._panel.rules import MERGE_ADVICE, Rules
from unitroot._panel.store import Store
from unitroot._roles.hints import Hints, check_value
from unitroot._time import Calendar, Times


def is_cube(data: object) -> bool:
    xarray = sys.modules.get("xarray")
    return xarray is not None and isinstance(data, (xarray.DataArray, xarray.Dataset))


def is_dask_cube(data: Any) -> bool:
    return is_cube(data) and data.__dask_graph__() is not None


@dataclass(frozen=True)
class Grid:
    """Every combination of the dimensions' labels, the last running fastest, made on demand."""

    labels: dict[Hashable, Any]  # a pandas Index or an array

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.labels.values()))

    def __len__(self) -> int:
        return math.prod(self.shape)

    def __getitem__(self, position: int) -> Any:
        places = zip(self.labels.values(), np.unravel_index(position, self.shape), strict=True)
        name = tuple(own[[at]].tolist()[0] for own, at in places)
        return name if len(name) > 1 else name[0]

    def tolist(self) -> list[Any]:
        first, *others = (own.tolist() for own in self.labels.values())
        return list(product(first, *others) if others else first)

    def names(self) -> Names:
        """With a key for each dimension."""
        keys = np.meshgrid(*map(np.asarray, self.labels.values()), indexing="ij", copy=False)
        return Names(self, {str(d): key.ravel() for d, key in zip(self.labels, keys, strict=True)})


@dataclass(frozen=True)
class Cube:
    """`arrays` has one for each variable, NumPy's or Dask's, with the time as its last axis.

    The `grid` of a Dataset starts with its variables. One with no dimension is the series `name`.
    If they are listed in `variables`, the rest of the grid names the units.
    """

    arrays: list[Any]
    grid: Grid
    times: Times | None
    name: Hashable = None
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()
    variables: tuple[Hashable, ...] = ()

    def lay_out(self, rules: Rules) -> Store:
        blocks = [as_block(view, "the data") for a in self.arrays for view in _views(np.asarray(a))]
        single = not self.grid.labels
        names = Names(1 if self.name is None else [self.name]) if single else self.grid.names()
        with advising(f" in the coordinate; {MERGE_ADVICE}"):
            layout = wide(blocks, names, times := self.times, rules)
        if times is not None and times.given is not None and not layout.calendar.unit:
            ticks, first = np.unique(times.values, return_index=True)
            calendar = Calendar("model calendar", known=ticks, given=times.given[first])
            layout = replace(layout, calendar=calendar)
        cautions = (*layout.cautions, *self.cautions)
        layout = replace(layout, single=single, notes=self.notes, cautions=cautions)
        if not self.variables:
            return layout
        units = Grid({dim: own for dim, own in self.grid.labels.items() if dim != VARIABLE})
        by_unit = np.arange(len(self.grid)).reshape(len(self.variables), len(units)).T.ravel()
        return layout.take(by_unit, units.names()).crossed(self.variables)


def read_cube(data: Any, axis: int, hints: Hints) -> Cube:
    """It reads the coordinates alone."""
    time, value = hints.time, hints.value
    if hints.revision is not None:
        raise TypeError("revision names a table's column, and xarray data have none")
    if hints.id is not None:
        raise TypeError("id is for long tables; in xarray the other dimensions name the series")
    if hasattr(data, "data_vars"):
        check_value(value)
        if lacking := [name for name in hints.values if name not in data.data_vars]:
            hint = "to name several, pass a list; " * isinstance(value, tuple)
            hint += f"there are {listed(data.data_vars)}"
            raise ValueError(f"value={lacking[0]!r} is no variable; {hint}")
        if value is None or isinstance(value, list):
            return _of_dataset(data[value] if value else data, axis, time, tuple(value or ()))
        data = data[value]
    elif value is not None:
        raise TypeError("value names a Dataset's variable, and this is a DataArray")
    if not data.ndim:
        raise ValueError("this DataArray is one number, with no dimension of time")
    if data.ndim == 2 and time is None and axis == 0 and shows_no_time(data):
        guess = (
            f"No dimension holds dates or is named like time, so the first, {data.dims[0]!r}, is "
            "taken as the time; ur.Panel(data, time=...) names it."
        )
        return Cube([data.T.data], Grid(_labels(data.T)), None, data.name, cautions=(guess,))
    dim, times = find_time(data, time, axis)
    data = data.transpose(..., dim)
    return Cube([data.data], Grid(_labels(data)), times, data.name)


def _of_dataset(data: Any, axis: int, time: Any, chosen: tuple[Hashable, ...]) -> Cube:
    if axis:
        raise ValueError("a Dataset has no axes: name its dimension with ur.Panel(data, time=...)")
    dim, times = find_time(data, time, 0)
    bounds = {own.attrs.get("bounds") for own in data.coords.values()}
    kept = {
        name: own
        for name, own in data.data_vars.items()
        if dim in own.dims and own.dtype.kind in "fiub" and name not in bounds
    }
    if unfit := [name for name in chosen if name not in kept]:
        raise ValueError(f"the variable {unfit[0]!r} holds no numbers along {dim!r}")
    if not kept:
        raise ValueError(f"no variable of this Dataset holds numbers along {dim!r}")
    first = next(iter(kept.values())).transpose(..., dim)
    if any(set(own.dims) != set(first.dims) for own in kept.values()):
        raise ValueError(
            f"the variables differ in their dimensions: pass value= one of {listed(kept)}, or "
            "select those that agree"
        )
    if VARIABLE in first.dims:
        raise ValueError(f"{VARIABLE!r} will name the Dataset's variables: rename that dimension")
    others = [name for name in data.data_vars if name not in kept]
    return Cube(
        [own.transpose(*first.dims).data for own in kept.values()],
        Grid({VARIABLE: np.fromiter(kept, object), **_labels(first)}),
        times,
        notes=(f"Left out the other variables: {listed(others)}.",) if others else (),
        variables=chosen if first.ndim > 1 else (),
    )


def _labels(array: Any) -> dict[Hashable, Any]:
    labels = {dim: array.get_index(dim) for dim in array.dims[:-1]}
    for dim, own in labels.items():
        try:
            check_distinct(own)
        except ValueError as error:
            raise ValueError(f"dimension {dim!r}: {error}") from None
    return labels


def _views(array: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """The series in order, in as few 2-D views as the strides allow."""
    axes = [own for own in zip(array.shape[:-1], array.strides, strict=False) if own[0] != 1]
    even = all(outer == size * inner for (_, outer), (size, inner) in pairwise(axes))
    if even or not array.size:
        yield array.reshape(math.prod(array.shape[:-1]), array.shape[-1])
    else:
        for part in array:
            yield from _views(part)
