"""Refusing, before it starts, a search that would run for hours."""

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Job

_LONG = 10_000


def is_search(kernel: _core.Kernel) -> bool:
    """Whether a kernel costs more than a few passes over a series."""
    return kernel.cost(_LONG) > _LONG


def check_search(kernel: _core.Kernel, length: int, entries: int = 1) -> None:
    """For so many entries of one length."""
    if (cost := kernel.cost(length)) > length:
        checks.within(cost, checks.MOST_STEPS_OF_A_SERIES, "steps for one series", "shorten it")
        checks.within(cost * entries, checks.MOST_STEPS, "steps", "test fewer series at a time")


def check_panel(kernel: _core.Kernel, source: _core.Source, job: Job) -> int:
    """Gives the longest length, or 0 if the kernel is too cheap to measure the series for."""
    if not is_search(kernel):
        return 0
    lengths = source.survey(job.threads)[0]
    longest = int(lengths.max(initial=0))
    check_search(kernel, longest)
    if len(lengths) * kernel.cost(longest) > checks.MOST_STEPS:
        distinct, counts = np.unique(lengths, return_counts=True)
        total = float(counts @ np.array([kernel.cost(length) for length in distinct.tolist()]))
        checks.within(total, checks.MOST_STEPS, "steps", "test fewer series at a time")
    return longest
