"""Jobs on small panels whose cost is not that of the kernel on the data."""

import os
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context

import numpy as np
import pandas as pd
import unitroot as ur
from timing import figure, print_table, race, walks


def regressors() -> None:
    count, length, jobs = 5000, 250, {}
    for name, freq in ("months", "MS"), ("business days", "B"):
        dates = pd.date_range("2001-01-01", periods=length, freq=freq)
        y, x = (pd.DataFrame(walks(n, length, seed=n).T, dates) for n in (count, 2))
        jobs[name] = partial(ur.lopez, y, 2, exog=x, reps=999)
    seconds = race(jobs)
    rows = [[k, figure(own * 1e3), figure(own / seconds["months"])] for k, own in seconds.items()]
    title = f"lopez with two regressors, {count:,} series of {length} values, null already drawn"
    print_table(title, ["Calendar", "ms", "Times the monthly"], rows)


def countries() -> ur.Panel:
    return ur.Panel(pd.DataFrame(walks(24, 40).T, pd.Index(np.arange(1980, 2020), name="year")))


def pooled() -> Callable[[], object]:
    return partial(ur.pooled.table, countries(), progress=False)


def report() -> Callable[[], object]:
    from unitroot._report import render

    return partial(render, countries(), progress=False)


def first_and_again(prepare: Callable[[], Callable[[], object]]) -> list[float]:
    job, ends = prepare(), [time.perf_counter()]
    for _ in range(2):
        job()
        ends.append(time.perf_counter())
    return np.diff(ends).tolist()


def simulations() -> None:
    jobs = {
        "The pooled tests' table of 24 series of 40 values": pooled,
        "The report of those, with Matplotlib's import": report,
    }
    rows = []
    for name, prepare in jobs.items():
        pool = ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1)
        with tempfile.TemporaryDirectory() as folder, pool:
            os.environ["UNITROOT_CACHE"] = folder
            (first, again), (later, _) = pool.map(first_and_again, [prepare] * 2)
        rows.append([name, *(f"{seconds:.3f}" for seconds in (first, later, again))])
    print_table("Seconds", ["Job", "First process", "A later process", "Second call"], rows)


if __name__ == "__main__":
    os.environ["UNITROOT_CACHE"] = "off"
    regressors()
    simulations()
