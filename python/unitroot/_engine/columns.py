"""A kernel's outputs: an array with a value for each entry, or a Ragged with a list for each."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.conventions import Floats as Floats
from unitroot._base.conventions import Ints as Ints

Codes = NDArray[np.uint8]
Columns = dict[str, Any]


def offsets_of(widths: NDArray[Any]) -> Ints:
    """Where each of these runs starts, laid end to end, and then where the last one ends."""
    return np.append(0, np.cumsum(widths, dtype=np.int64))


def owners_of(offsets: Ints) -> Ints:
    """The run that each value belongs to."""
    return np.repeat(np.arange(len(offsets) - 1, dtype=np.int64), np.diff(offsets))


def rows_of(offsets: Ints, runs: Ints) -> tuple[Ints, Ints]:
    """The values of some runs, and the offsets that they have among themselves."""
    widths = offsets[runs + 1] - offsets[runs]
    own = offsets_of(widths)
    return np.arange(own[-1]) + np.repeat(offsets[runs] - own[:-1], widths), own


def joined_offsets(parts: Sequence[Ints]) -> Ints:
    return offsets_of(np.concatenate([np.diff(part) for part in parts]))


@dataclass(frozen=True)
class Ragged:
    """A list for each entry, end to end. `arrays` has its "values", and any that go with them."""

    offsets: Ints
    arrays: dict[str, NDArray[Any]]

    @property
    def values(self) -> NDArray[Any]:
        return self.arrays["values"]

    def places(self) -> tuple[Ints, Ints]:
        """Each value's entry, and its place in that entry's list."""
        owners = owners_of(self.offsets)
        return owners, np.arange(len(owners)) - self.offsets[owners]

    def dense(self, width: int) -> Floats:
        """A row for each entry, which is NaN beyond its list."""
        count = len(self.offsets) - 1
        if len(self.values) == count * width:
            return self.values.reshape(count, width)
        rows = np.full((count, width), np.nan)
        rows[self.places()] = self.values
        return rows

    def span(self, entry: int) -> slice:
        return slice(*self.offsets[entry : entry + 2])

    def split(self, array: NDArray[Any]) -> list[NDArray[Any]]:
        return np.split(array, self.offsets[1:])[:-1]


def take(column: Any, entries: Ints) -> Any:
    """Some entries of a column, which run along its last axis."""
    if not isinstance(column, Ragged):
        return column[..., entries]
    rows, offsets = rows_of(column.offsets, entries)
    return Ragged(offsets, {key: array[rows] for key, array in column.arrays.items()})


def join(parts: Sequence[Columns]) -> Columns:
    """The entries of several sets of columns, in order."""
    return {key: _join([part[key] for part in parts]) for key in parts[0]}


def _join(parts: list[Any]) -> Any:
    if not isinstance(parts[0], Ragged):
        return np.concatenate(parts, axis=-1)
    offsets = joined_offsets([part.offsets for part in parts])
    return Ragged(offsets, join([part.arrays for part in parts]))


def flattened(columns: Columns) -> Columns:
    """The stored form, in which the Ragged "path" is "path_offsets", "path_values" and so on."""
    flat: Columns = {}
    for name, column in columns.items():
        if isinstance(column, Ragged):
            parts = {"offsets": column.offsets} | column.arrays
            flat |= {f"{name}_{key}": array for key, array in parts.items()}
        else:
            flat[name] = column
    return flat


def unflattened(flat: Columns) -> Columns:
    columns = dict(flat)
    for prefix in [key.removesuffix("offsets") for key in flat if key.endswith("_offsets")]:
        arrays = {key[len(prefix) :]: columns.pop(key) for key in flat if key.startswith(prefix)}
        columns[prefix[:-1]] = Ragged(arrays.pop("offsets"), arrays)
    return columns
