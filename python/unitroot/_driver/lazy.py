"""Work on a panel that comes in parts, with the answer that it would give whole."""

import os
from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from functools import cache, partial
from typing import Any, NoReturn

import numpy as np

from unitroot._engine import Ints
from unitroot._engine.job import Job, thread_count
from unitroot._engine.statuses import Tally
from unitroot._panel import Store, store_of
from unitroot._parts.parts import Part, Parts
from unitroot._results.base import BySeries, Outcome
from unitroot._results.provenance import Provenance

Work = Callable[[Store, Job], Any]
"""It may be sent to another process, so it is a function of a module, or a partial of one."""

# What each part hands back, from its number, its panel and its results.
_Keep = Callable[[int, Store, list[Any]], Any]


class LazyResult(Outcome):
    """A test of Dask data that has not been run yet.

    >>> import dask.array as da
    >>> walks = da.random.default_rng(0).normal(size=(100, 40), chunks=(100, 10)).cumsum(axis=0)
    >>> len(ur.adf(walks).compute())
    40
    """

    # Its name in a pickle, which must outlast this module.
    __module__, __qualname__ = "unitroot", "_LazyResult"
    _origin = "a lazy result comes from a test of Dask data, such as ur.adf(array)"
    _stored = ("parts", "work", "threads", "progress")

    _parts: Parts
    _work: Work
    _threads: int | None
    _progress: bool | None
    # Whether this is a second reading, for the cautions of all series.
    _checks_all = False

    @classmethod
    def _deferring(
        cls, work: Work, parts: Parts, threads: int | None, progress: bool | None
    ) -> "LazyResult":
        # Dask runs a task on each core, so a task takes one thread unless more are asked for.
        threads = 1 if threads is None and parts.concurrent else thread_count(threads)
        return cls._of(_parts=parts, _work=work, _threads=threads, _progress=progress)

    def compute(self, **options: Any) -> Any:
        """Run the test, and collect the result that the same data would give in memory.

        The `options` are those of `dask.compute`, such as `scheduler`.
        """
        return self._collected(options)._delivered()

    def _collected(self, options: dict[str, Any]) -> Any:
        parts, places = zip(*in_parts([self], _only_result, **options), strict=True)
        result = parts[0]
        if not result._single:
            result = result._join(parts, numbered=self._parts.numbered)
        if places[0] is not None:
            keys = _by_entry(np.concatenate(places), len(result._names))
            result = result._take(np.argsort(keys, kind="stable"))
        return result

    def to_parquet(
        self, path: str | os.PathLike[str], *, keys: bool = False, **options: Any
    ) -> None:
        """Run the test, and have the workers write its table to a folder, a file for each part.

        Nothing is collected. Every worker must see the folder. An earlier result there is replaced
        once the new one is complete. `keys` is as in `Result.to_pandas`, and the
        `options` are those of `dask.compute`.
        """
        from unitroot._driver import storing

        with storing.replacing_folder(path) as folder:
            files = storing.part_files(folder, self._parts.count or 0)
            written = in_parts([self], partial(storing.write, files, keys), **options)
            storing.finish(files, [schema for schema, _ in written])

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(f"a lazy result has no {name!r}: call compute() first")

    def __repr__(self) -> str:
        return f"Lazy result in {self._parts.count:,} parts: call compute() or to_parquet(folder)"


class _Caller:
    """Tells tasks in Dask's threads, which nothing else stops, that nobody waits for them."""

    gone = False

    def check(self) -> None:
        if self.gone:
            raise RuntimeError("the call that started this task has ended")

    def close(self) -> None:
        self.gone = True


def in_parts(
    pending: Sequence[LazyResult], keep: _Keep, **options: Any
) -> Generator[tuple[Any, Ints | None], None, None]:
    """Run lazy results of one panel, reading each part once, and then warn once for each.

    It gives what is kept of each part, with the places of its series if they are out of order.
    """
    first, tallies = pending[0], [Tally() for _ in pending]
    works, caller = [(each._work, each._threads) for each in pending], _Caller()
    task = partial(_on_part, works, keep, caller, first._checks_all)
    again = cache(partial(first._of(**vars(first) | {"_checks_all": True})._collected, options))
    with (
        closing(caller),
        Job(None, first._progress) as job,
        closing(first._parts.map(task, job, **options)) as outcomes,
    ):
        for kept, own, places in outcomes:
            for tally, part in zip(tallies, own, strict=True):
                tally.merge(part, places if places is None else _by_entry(places, part.series))
            if isinstance(kept, BySeries) and not first._checks_all:
                kept._defer(again)
            yield kept, places
    for tally in () if first._checks_all else tallies:
        tally.warn()


def _on_part(
    works: list[tuple[Work, int | None]],
    keep: _Keep,
    caller: _Caller,
    check_all: bool,
    number: int,
    part: Part,
) -> tuple[Any, list[Tally], Ints | None]:
    panel = store_of(part.panel)
    results, tallies, provenance = [], [], Provenance.of(panel)
    for work, threads in works:
        with Job(threads, False, caller.check) as job:
            results.append(result := work(panel, job))
        result._provenance = provenance
        tallies.append(job.tally)
        result._release(check_all)
    return keep(number, panel, results), tallies, part.places


def _by_entry(places: Ints, count: int) -> Ints:
    """A unit's key for each of its series, or for its one system."""
    return np.repeat(places, count // max(len(places), 1))


def _only_result(number: int, panel: Store, results: list[Any]) -> Any:
    return results[0]
