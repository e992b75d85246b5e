"""The one way from data to a result."""

from typing import Any

from unitroot._driver.lazy import LazyResult, Work
from unitroot._engine.job import Job
from unitroot._panel import as_panel
from unitroot._results.provenance import Provenance


def run(
    work: Work,
    data: Any,
    axis: int,
    threads: int | None,
    progress: bool | None,
    *,
    by_series: bool = True,
) -> Any:
    """Do the work, and warn once of what it tallied.

    Work `by_series` answers for each series alone, so data in parts give a lazy result.
    """
    panel = as_panel(data, axis)
    if panel._lazy and by_series:
        return LazyResult._deferring(work, panel, threads, progress)
    with Job(threads, progress) as job:
        result = work(panel, job)
    result._provenance = Provenance.of(panel)
    job.tally.warn()
    return result._delivered()
