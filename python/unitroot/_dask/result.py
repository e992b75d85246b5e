"""What a test of Dask data returns."""

import os
from collections.abc import Callable
from functools import partial
from typing import Any, NoReturn

import numpy as np

from unitroot._batches.joining import joined
from unitroot._batches.tally import Tally
from unitroot._dask import storing
from unitroot._engine import statuses
from unitroot._engine.job import thread_count
from unitroot._panel import Panel
from unitroot._parts.parts import Part, Parts
from unitroot._results.result import Result
from unitroot._time.calendar import Ints

_Test = Callable[[Panel], Any]


class LazyResult:
    """A test of Dask data that has not been run yet.

    >>> import dask.array as da
    >>> walks = da.random.default_rng(0).normal(size=(100, 40), chunks=(100, 10)).cumsum(axis=0)
    >>> len(ur.adf(walks).compute())
    40
    """

    _parts: Parts
    _test: _Test

    def __init__(self) -> None:
        raise TypeError("a lazy result comes from a test of Dask data, such as ur.adf(array)")

    @classmethod
    def _of(cls, parts: Parts, test: _Test) -> "LazyResult":
        result = cls.__new__(cls)
        result._parts, result._test = parts, test
        return result

    def compute(self, **options: Any) -> Any:
        """Run the test, and collect the result that the same data would give in memory.

        The `options` are those of `dask.compute`, such as `scheduler`.
        """
        outcomes = self._parts.map(partial(_run, self._test), **options)
        results, tallies, places = zip(*outcomes, strict=True)
        result = results[0]
        if not result._single:
            result = joined(results, numbered=self._parts.numbered)
        if places[0] is not None:
            result = _reordered(result, np.argsort(np.concatenate(places)))
        statuses.report(result._columns["status"], result._names.__getitem__, single=False)
        statuses.report_exhausted_lags(sum(tally.exhausted for tally in tallies))
        return result

    def to_parquet(self, path: str | os.PathLike[str], **options: Any) -> None:
        """Run the test, and have the workers write its table to a folder, a file for each part.

        Nothing is collected. Every worker must see the folder. An earlier result there is replaced
        once the new one is complete. The `options` are those of `dask.compute`.
        """
        tally = Tally()
        with storing.replacing_folder(path) as folder:
            files = storing.part_files(folder, self._parts.count or 0)
            outcomes = self._parts.map(partial(_store, self._test, files), **options)
            tallies, schemas = zip(*outcomes, strict=True)
            storing.finish(files, schemas)
        for own in tallies:
            tally.merge(own)
        tally.warn()

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a lazy result has no {name!r}: call compute() first")

    def __repr__(self) -> str:
        count = self._parts.count
        return f"Lazy result in {count:,} parts: call compute() or to_parquet(folder)"


def defer(panel: Any, test: Callable[..., Any], threads: int | None, **options: Any) -> Any:
    # Dask runs a task on each core, so a task takes one thread unless more are asked for.
    threads = 1 if threads is None else thread_count(threads)
    return LazyResult._of(panel._parts, partial(test, **options, threads=threads, progress=False))


def _run(test: _Test, number: int, part: Part) -> tuple[Any, Tally, Ints | None]:
    tally = Tally(total=len(part.panel))
    with tally.listening():
        result = test(part.panel)
    if not result._single:
        result._panel = None  # or the data would travel back with it
    return result, tally, part.places


def _store(test: _Test, files: list[str], number: int, part: Part) -> tuple[Tally, Any]:
    result, tally, _ = _run(test, number, part)
    return tally, storing.write(result, files[number])


def _reordered(result: Any, order: Ints) -> Any:
    if not isinstance(result, Result):
        return result._take(order)
    ordered = result._take(order[:0], order)
    ordered._names = result._names.take(order)
    return ordered
