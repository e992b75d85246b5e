"""Columns of any library: each function asks the adapter of its first argument."""

from collections.abc import Callable
from typing import Any, Concatenate, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._frames.protocol import Library, library

P = ParamSpec("P")
T = TypeVar("T")


def _asking(method: Callable[Concatenate[Library, P], T]) -> Callable[P, T]:
    name = method.__name__
    return lambda *given, **named: getattr(library(given[0]), name)(*given, **named)


is_number = _asking(Library.is_number)
head = _asking(Library.head)
take = _asking(Library.take)
first_value = _asking(Library.first_value)
objects = _asking(Library.objects)
indexable = _asking(Library.indexable)
numbers = _asking(Library.numbers)
datetimes = _asking(Library.datetimes)
periods = _asking(Library.periods)
index = _asking(Library.index)
lists = _asking(Library.lists)
keys = _asking(Library.keys)
factorize = _asking(Library.factorize)
names = _asking(Library.column_names)
like = _asking(Library.like)


def typed(column: Any) -> NDArray[Any] | None:
    """A full column as an array of its own type, if it has numbers or dates that NumPy holds."""
    if (dates := datetimes(column)) is not None:
        return dates[0] if dates[1] is None else None
    wide = library(column).type_name(column).startswith(("decimal", "int128", "uint128"))
    return numbers(column)[0] if is_number(column) and not wide else None


def group_rows(several: list[Any]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """Each row's code in these columns together, and the first row of each code.

    Missing values have codes too.
    """
    own = keys(several[0]) if len(several) == 1 else None
    numbered = None if own is None else _core.number_rows(own)
    return numbered or joint_codes([factorize(column)[0] for column in several])


def joint_codes(codes: list[NDArray[Any]]) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    """`group_rows` of columns that are codes already, from -1."""
    packed = codes[0]
    for place, own in enumerate(codes[1:]):
        packed = joint_codes([packed])[0] if place else packed
        packed = np.multiply(packed, int(own.max(initial=0)) + 2, dtype=np.int64)
        packed += own
    numbered = _core.number_rows(packed)
    if numbered is None:
        raise ValueError(f"a long table of {len(packed):,} rows is beyond the limit of 2**31")
    return numbered
