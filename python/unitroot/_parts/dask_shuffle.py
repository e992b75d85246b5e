"""Bringing each series of a long Dask DataFrame into one partition.

Dask's shuffle hashes, sorts, splits and copies row by row, which takes many times longer than the
tests. Here a partition becomes a bundle, which holds each name and time once, and a small code for
it in each row. It is sorted by name once, and its slices go to the partitions that own them.
"""

import pickle
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from dask.sizeof import sizeof
from numpy.typing import NDArray

from unitroot import _core
from unitroot._frames import columns
from unitroot._parts.dask_graph import Graph, Key
from unitroot._parts.long_rows import small
from unitroot._roles.hints import as_names
from unitroot._time import Ints

# Each piece is a task, so many partitions are dealt out in several rounds.
MOST_PIECES = 16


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

    def trimmed(self) -> "Coded":
        """Without the labels that no row has, if they could be many."""
        if 16 * len(self.labels) <= len(self.codes):
            return self
        codes, first = columns.joint_codes([self.codes])
        return Coded(self.labels.take(self.codes[first]), small(codes, len(first)))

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
    """Each series' rows are in the table's order, and `places` sort the names' labels into it."""

    names: Coded
    places: Ints
    stamps: Coded
    values: list[Any]

    def __sizeof__(self) -> int:
        """Dask goes by this, to keep a task near its data and to spill."""
        held = (*vars(self.names).values(), *vars(self.stamps).values(), *self.values)
        return sum(map(sizeof, held))


@dataclass(frozen=True)
class Roles:
    ids: list[Hashable]
    timing: list[Hashable]
    value: Any
    revision: Hashable = None


def shuffled(graph: Graph, empty: Any, roles: Roles) -> list[Key]:
    """As many bundles of whole series as there are partitions. `empty` has the table's columns.

    A series goes to the partition that its hash gives. Each round sets one digit of that number,
    the last first, so that what is joined is always in the table's order.
    """
    count, rounds = len(graph.pieces), 1
    while MOST_PIECES**rounds < count:
        rounds += 1
    base = next(base for base in range(1, MOST_PIECES + 1) if base**rounds >= count)
    held = {
        source: graph.add(_bundle, partition, roles=roles, source=source)
        for source, partition in enumerate(graph.pieces)
    }
    for unit in (base**power for power in range(rounds)):
        arriving: dict[int, list[Key]] = {}
        for holder in sorted(held):
            pieces = graph.add(_split, held[holder], count=count, unit=unit, base=base)
            for digit in range(base):
                owner = holder + (digit - holder // unit % base) * unit
                arriving.setdefault(owner, []).append(graph.add(_piece, pieces, digit=digit))
        held = {
            owner: graph.add(_joined, pieces, empty=empty, roles=roles)
            for owner, pieces in arriving.items()
        }
    return [held[owner] for owner in range(count)]


def _bundle(partition: Any, roles: Roles, source: int = 0) -> Bundle:
    """Any revisions are the last of its values."""
    (names, first), (stamps, _) = Coded.of(partition, roles.ids), Coded.of(partition, roles.timing)
    held = (*as_names(roles.value), *as_names(roles.revision))
    values = [partition[name].reset_index(drop=True) for name in held]
    return Bundle(names, first + (source << 36), stamps, values)


def _split(bundle: Bundle, count: int, unit: int, base: int) -> dict[int, Bundle]:
    """The series by one digit of their owners' numbers."""
    names = bundle.names
    digits = (_hashes(names.labels) % np.uint64(count)).astype(np.int64) // unit % base
    moved = np.argsort(digits, kind="stable")
    numbers = np.argsort(moved).astype(np.uint32)[names.codes]
    rows = _core.SortedRows(numbers, len(moved), np.zeros(len(numbers), np.uint32), 1)
    stamps, values = bundle.stamps.codes, bundle.values
    if (order := rows.order) is not None:
        stamps = stamps.take(order)
        values = [pd.Series(own.array.take(order), dtype=own.dtype, copy=False) for own in values]
    pieces, edges = {}, np.searchsorted(digits[moved], np.arange(base + 1))
    for digit, (start, stop) in enumerate(pairwise(edges)):
        if start < stop:
            own, ends = moved[start:stop], rows.offsets[start : stop + 1]
            part, codes = slice(ends[0], ends[-1]), small(np.arange(len(own)), len(own))
            pieces[digit] = Bundle(
                Coded(names.labels.take(own), np.repeat(codes, np.diff(ends))),
                bundle.places[own],
                Coded(bundle.stamps.labels, stamps[part]).trimmed(),
                [column.iloc[part] for column in values],
            )
    return pieces


def _piece(pieces: dict[int, Bundle], digit: int) -> Bundle | None:
    return pieces.get(digit)


def _joined(pieces: list[Bundle | None], empty: Any, roles: Roles) -> Bundle:
    parts = [piece for piece in pieces if piece is not None]
    if not parts:
        return _bundle(empty, roles)
    return Bundle(
        Coded.joined([part.names for part in parts]),
        np.hstack([part.places for part in parts]),
        Coded.joined([part.stamps for part in parts]),
        [pd.concat(own, ignore_index=True) for own in zip(*(p.values for p in parts), strict=True)],
    )


def _hashes(names: Any) -> Any:
    """Equal for equal names, even where one partition has integers and another floats."""
    hashes = np.zeros(len(names), np.uint64)
    for _, column in names.items():
        values = np.asarray(column)
        values = values.astype(np.float64) + 0.0 if values.dtype.kind in "fiub" else values
        hashes = hashes * np.uint64(1_000_003) + pd.util.hash_array(values)
    return hashes


# The lazy results that release 0.2.0 pickled call these two, on either side of Dask's own shuffle.
def _bundled(partition: Any, roles: Roles, count: int, partition_info: Any = None) -> Any:
    source = max(partition_info["number"], 0) if partition_info else 0
    pieces = _split(_bundle(partition, roles, source), count, 1, count)
    rows = pd.Series(list(map(pickle.dumps, pieces.values())), dtype=object)
    return pd.DataFrame({"owner": np.array([*pieces], np.int64), "source": source, "rows": rows})


def unbundled(bundles: Any, empty: Any, roles: Roles) -> Bundle:
    return _joined(list(map(pickle.loads, bundles.sort_values("source")["rows"])), empty, roles)
