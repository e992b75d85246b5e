"""Tasks on top of a Dask collection.

`dask.delayed` copies the graph for each task, which takes minutes for thousands of partitions.
"""

import signal
import sys
from collections.abc import Callable, Generator
from copy import copy
from functools import partial
from typing import Any
from uuid import uuid4

import numpy as np
from dask.base import compute_as_if_collection
from dask.delayed import Delayed
from dask.highlevelgraph import HighLevelGraph
from dask.task_spec import List, Task, TaskRef

from unitroot._parts.parts import Part, Parts, Progress, T

Key = tuple[Any, ...]


class Graph:
    """`pieces` are the keys of the collection's chunks or partitions, in order."""

    def __init__(self, collection: Any) -> None:
        pieces = collection.to_delayed()
        pieces = list(pieces.flat) if isinstance(pieces, np.ndarray) else pieces
        self.pieces: list[Key] = [piece.key for piece in pieces]
        self._base = pieces[0]  # each holds the whole collection's graph
        self._tasks: dict[Key, Any] = {}
        self._token = uuid4().hex

    def add(self, function: Callable[..., Any], *inputs: Key | list[Key], **constants: Any) -> Key:
        """A task that calls `function` with what the `inputs` give, and with the `constants`."""
        key = (f"{function.__name__.strip('_')}-{self._token}", len(self._tasks))
        given = (List(*map(TaskRef, k)) if isinstance(k, list) else TaskRef(k) for k in inputs)
        self._tasks[key] = Task(key, partial(function, **constants), *given)
        return key

    def map(self, work: Callable[[int, Any], T], keys: list[Key], **options: Any) -> Any:
        """Compute `work(number, value)` for each key, and leave this graph as it is."""
        graph = copy(self)
        graph._tasks, graph._token = dict(self._tasks), uuid4().hex
        tasks = [graph.add(_run, key, work=work, number=n) for n, key in enumerate(keys)]
        name = f"unitroot-{graph._token}"
        whole = HighLevelGraph.from_collections(name, graph._tasks, [self._base])
        if sys.platform != "win32":
            # Importing Polars turns this off, and Ctrl-C then cannot end the wait for a task.
            signal.siginterrupt(signal.SIGINT, True)
        return compute_as_if_collection(Delayed, whole, tasks, **options)


def _run(value: Any, work: Callable[[int, Any], T], number: int) -> T:
    return work(number, value)


class DaskParts(Parts):
    """Each of the `tasks` gives a Part."""

    concurrent = True

    def __init__(
        self,
        graph: Graph,
        tasks: list[Key],
        numbered: bool = False,
        variables: tuple[Any, ...] = (),
    ) -> None:
        self.variables = variables
        self._graph, self._tasks, self.count, self.numbered = graph, tasks, len(tasks), numbered

    def _map(
        self, work: Callable[[int, Part], T], progress: Progress, options: dict[str, Any]
    ) -> Generator[T, None, None]:
        yield from self._graph.map(work, self._tasks, **options)
