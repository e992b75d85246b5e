"""The one way from data to a result."""

from collections.abc import Callable
from typing import Any

from unitroot._driver.lazy import LazyResult, Work
from unitroot._engine import Job
from unitroot._panel import Store
from unitroot._parts.lazy import NEEDS_ALL, opened
from unitroot._parts.parts import Parts
from unitroot._results.provenance import Provenance


def run(
    work: Work,
    data: Any,
    axis: int,
    threads: int | None,
    progress: bool | None,
    *,
    divides: Callable[[Parts], bool] = lambda _: True,
) -> Any:
    """Do the work, and warn once of what it tallied.

    Data in parts give a lazy result, if the work `divides` over them.
    """
    panel = opened(data, axis)
    if not isinstance(panel, Store):
        if not divides(panel):
            raise TypeError(NEEDS_ALL)
        return LazyResult._deferring(work, panel, threads, progress)
    with Job(threads, progress) as job:
        result = work(panel, job)
    result._provenance = Provenance.of(panel)
    job.tally.warn()
    return result._delivered()
