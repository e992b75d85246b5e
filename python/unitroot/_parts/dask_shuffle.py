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

from unitroot._panel import columns
from unitroot._panel.layout import sort_rows
from unitroot._time.calendar import Ints


@dataclass(frozen=True)
class Coded:
    """Some columns, as a frame of `labels` and each row's place in it."""

    labels: Any
    codes: NDArray[Any]

    @classmethod
    def of(cls, frame: Any, names: list[Hashable]) -> "Coded":
        codes, first = columns.group_rows([frame[name] for name in names])
        return cls(frame[names].take(first), codes)

    def take(self, rows: Ints) -> tuple["Coded", Ints]:
        """Some rows with only their own labels, and the first row of each label."""
        own = self.codes.take(rows)
        codes, first = columns.joint_codes([own])
        labels = self.labels.take(own[first]).reset_index(drop=True)
        return Coded(labels, codes.astype(np.min_scalar_type(len(first)))), rows[first]

    @classmethod
    def joined(cls, parts: list["Coded"]) -> "Coded":
        """The rows of all in turn. A label may then stand several times."""
        starts = np.cumsum([0, *(len(part.labels) for part in parts)])
        codes = [np.add(p.codes, s, dtype=np.int32) for p, s in zip(parts, starts, strict=False)]
        return cls(pd.concat([part.labels for part in parts], ignore_index=True), np.hstack(codes))


@dataclass(frozen=True)
class Bundle:
    """Rows in the table's order. `places` are keys that sort the names' labels into that too."""

    names: Coded
    places: Ints
    stamps: Coded
    values: Any


@dataclass(frozen=True)
class Roles:
    ids: list[Hashable]
    timing: list[Hashable]
    value: Hashable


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
        names, stamps = Coded.of(empty, roles.ids), Coded.of(empty, roles.timing)
        return Bundle(names, np.empty(0, np.int64), stamps, empty[roles.value])
    return Bundle(
        Coded.joined([part.names for part in parts]),
        np.hstack([part.places for part in parts]),
        Coded.joined([part.stamps for part in parts]),
        pd.concat([part.values for part in parts], ignore_index=True),
    )


def _bundled(partition: Any, roles: Roles, count: int, partition_info: Any = None) -> Any:
    source = max(partition_info["number"], 0) if partition_info else 0
    names, stamps = Coded.of(partition, roles.ids), Coded.of(partition, roles.timing)
    owners = (_hashes(names.labels) % np.uint64(count)).astype(np.uint32).take(names.codes)
    dealt = sort_rows(owners, count, np.zeros_like(owners), 1)
    order, ends = np.arange(len(owners)) if dealt.order is None else dealt.order, dealt.offsets
    used, column, bundles = np.flatnonzero(np.diff(ends)), partition[roles.value], []
    for owner in used:
        rows = order[ends[owner] : ends[owner + 1]]
        own, first = names.take(rows)
        values = pd.Series(column.array.take(rows), dtype=column.dtype, copy=False)
        bundle = Bundle(own, first + (source << 36), stamps.take(rows)[0], values)
        bundles.append(pickle.dumps(bundle, protocol=5))
    return pd.DataFrame({"owner": used, "source": source, "rows": pd.Series(bundles, dtype=object)})


def _hashes(names: Any) -> Any:
    """Equal for equal names, even where one partition has integers and another floats."""
    hashes = np.zeros(len(names), np.uint64)
    for _, column in names.items():
        values = np.asarray(column)
        values = values.astype(np.float64) + 0.0 if values.dtype.kind in "fiub" else values
        hashes = hashes * np.uint64(1_000_003) + pd.util.hash_array(values)
    return hashes
