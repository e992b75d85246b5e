"""Bringing each series of a long Dask DataFrame into one partition.

Dask's shuffle hashes, sorts and splits row by row, which takes many times longer than the tests.
So it is given a few rows to move, each a bundle of all that one partition has for another. A
bundle holds each name and time once, and a small code for it in each row.
"""

import pickle
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from unitroot._frames import columns
from unitroot._parts.long_rows import by_owner, small
from unitroot._roles.hints import as_names
from unitroot._time import Ints


@dataclass(frozen=True)
class Coded:
    """Some columns, as a frame of `labels` and each row's place in it."""

    labels: Any
    codes: NDArray[Any]

    @classmethod
    def of(cls, frame: Any, names: list[Hashable]) -> tuple["Coded", Ints]:
        """The columns, and the first row of each label."""
        codes, first = columns.group_rows([frame[name] for name in names])
        return cls(frame[names].take(first), small(codes, len(first))), first

    def take(self, rows: Ints) -> "Coded":
        """Some rows, without the others' labels if those are many."""
        own = self.codes.take(rows)
        if 16 * len(self.labels) <= len(rows):
            return Coded(self.labels, own)
        codes, first = columns.joint_codes([own])
        return Coded(self.labels.take(own[first]), small(codes, len(first)))

    @classmethod
    def joined(cls, parts: list["Coded"]) -> "Coded":
        """The rows of all in turn. A label may then stand several times."""
        labels = pd.concat([part.labels for part in parts], ignore_index=True)
        kind, row, label = np.min_scalar_type(len(labels)), 0, 0
        codes = np.concatenate([part.codes for part in parts], dtype=kind)
        for part in parts:
            codes[row : row + len(part.codes)] += label
            row, label = row + len(part.codes), label + len(part.labels)
        return cls(labels, codes)


@dataclass(frozen=True)
class Bundle:
    """Rows in the table's order. `places` are keys that sort the names' labels into that too."""

    names: Coded
    places: Ints
    stamps: Coded
    values: list[Any]


@dataclass(frozen=True)
class Roles:
    ids: list[Hashable]
    timing: list[Hashable]
    value: Any
    revision: Hashable = None


def shuffled(frame: Any, roles: Roles) -> Any:
    """As many partitions of bundles as the frame has of rows. `unbundled` opens one."""
    count = frame.npartitions
    meta = _bundled(frame._meta, roles, count)
    bundles = frame.map_partitions(_bundled, roles=roles, count=count, meta=meta)
    return bundles.set_index("owner", divisions=list(range(count + 1)))


def unbundled(bundles: Any, empty: Any, roles: Roles) -> Bundle:
    """A partition's bundles as one. `empty` has the table's columns."""
    parts = list(map(pickle.loads, bundles.sort_values("source")["rows"]))
    if not parts:
        names, places = Coded.of(empty, roles.ids)
        return Bundle(names, places, Coded.of(empty, roles.timing)[0], _values(empty, roles))
    return Bundle(
        Coded.joined([part.names for part in parts]),
        np.hstack([part.places for part in parts]),
        Coded.joined([part.stamps for part in parts]),
        [pd.concat(own, ignore_index=True) for own in zip(*(p.values for p in parts), strict=True)],
    )


def _values(frame: Any, roles: Roles) -> list[Any]:
    """Any revisions come last."""
    return [frame[name] for name in (*as_names(roles.value), *as_names(roles.revision))]


def _bundled(partition: Any, roles: Roles, count: int, partition_info: Any = None) -> Any:
    source = max(partition_info["number"], 0) if partition_info else 0
    (names, first), (stamps, _) = Coded.of(partition, roles.ids), Coded.of(partition, roles.timing)
    owners = small(_hashes(names.labels) % np.uint64(count), count)
    numbers = np.empty(len(first), names.codes.dtype)
    values, bundles = _values(partition, roles), []
    for own, rows in zip(by_owner(owners), by_owner(owners[names.codes]), strict=True):
        numbers[own] = np.arange(len(own))
        bundle = Bundle(
            Coded(names.labels.take(own), small(numbers[names.codes.take(rows)], len(own))),
            first[own] + (source << 36),
            stamps.take(rows),
            [pd.Series(c.array.take(rows), dtype=c.dtype, copy=False) for c in values],
        )
        bundles.append(pickle.dumps(bundle, protocol=5))
    used = np.unique(owners).astype(np.int64)
    return pd.DataFrame({"owner": used, "source": source, "rows": pd.Series(bundles, dtype=object)})


def _hashes(names: Any) -> Any:
    """Equal for equal names, even where one partition has integers and another floats."""
    hashes = np.zeros(len(names), np.uint64)
    for _, column in names.items():
        values = np.asarray(column)
        values = values.astype(np.float64) + 0.0 if values.dtype.kind in "fiub" else values
        hashes = hashes * np.uint64(1_000_003) + pd.util.hash_array(values)
    return hashes
