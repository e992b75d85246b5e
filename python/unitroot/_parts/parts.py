"""What every source of parts offers."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Generator, Hashable
from contextlib import closing
from copy import copy
from dataclasses import dataclass, replace
from functools import partial
from itertools import count
from typing import Any, Protocol, TypeVar

from unitroot._base.errors import DataWarning, warn
from unitroot._panel import Panel, store_of
from unitroot._time import Ints

T = TypeVar("T")
Step = Callable[[Panel], Panel]


@dataclass(frozen=True)
class Part:
    """Where parts are not in the data's order, `places` are keys that sort the units into it."""

    panel: Panel
    places: Ints | None = None


class Progress(Protocol):
    def stage(self, label: str, total: float) -> None: ...
    def advance(self, amount: float) -> None: ...


class _Unwatched:
    def stage(self, label: str, total: float) -> None: ...
    def advance(self, amount: float) -> None: ...


class Parts(ABC):
    """At least one Panel of whole series, each on the whole panel's calendar."""

    numbered = False  # the series are named 0, 1, 2, ...
    concurrent = False  # the parts run on every core at once
    count: int | None = None  # where it is known beforehand
    variables: tuple[Hashable, ...] = ()  # each part has all of them, for each of its units
    _steps: tuple[Step, ...] = ()
    _told: tuple[str, ...] = ()  # the cautions that the user has had already

    def map(
        self, work: Callable[[int, Part], T], progress: Progress | None = None, **options: Any
    ) -> Generator[T, None, None]:
        """`work(number, part)` for each part, in order. The `options` are `dask.compute`'s.

        Each of the parts' cautions gives one warning, here and not where the part is read.
        """
        task, told = partial(_after, self._steps, work), set(self._told)
        with closing(self._map(task, progress or _Unwatched(), options)) as outcomes:
            for cautions, outcome in outcomes:
                for caution in cautions:
                    if caution not in told:
                        told.add(caution)
                        warn(caution, DataWarning)
                yield outcome
                del outcome

    def then(
        self, step: Step, told: str = "", variables: tuple[Hashable, ...] | None = None
    ) -> "Parts":
        """The same parts, each put through `step`.

        It may add a caution that has been `told`, or leave other `variables`.
        """
        parts = copy(self)
        parts.variables = self.variables if variables is None else variables
        parts._steps, parts._told = (*self._steps, step), (*self._told, told)
        return parts

    @abstractmethod
    def _map(
        self, work: Callable[[int, Part], T], progress: Progress, options: dict[str, Any]
    ) -> Generator[T, None, None]: ...


def _after(
    steps: tuple[Step, ...], work: Callable[[int, Part], T], number: int, part: Part
) -> tuple[tuple[str, ...], T]:
    for step in steps:
        part = replace(part, panel=step(part.panel))
    return store_of(part.panel).cautions, work(number, part)


class Batches(Parts):
    """Parts that are read in turn, each once the last has been let go."""

    def __init__(
        self,
        read: Callable[[Progress], Generator[Part, None, None]],
        variables: tuple[Hashable, ...] = (),
    ) -> None:
        self._read, self.variables = read, variables

    def _map(
        self, work: Callable[[int, Part], T], progress: Progress, options: dict[str, Any]
    ) -> Generator[T, None, None]:
        with closing(self._read(progress)) as parts:
            yield from map(work, count(), parts)  # a loop's variable would hold on to its part
