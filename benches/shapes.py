"""How time and memory depend on a panel's layout and size, and on the number of threads."""

import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import unitroot as ur
from instruction_sets import limited
from jobs import main_jobs
from timing import figure, print_table, race, walks

COUNT, LENGTH = 20_000, 500


def layouts() -> None:
    panel = walks(COUNT, LENGTH)
    lengths = np.random.default_rng(1).integers(LENGTH // 2, LENGTH + 1, COUNT)
    rows_first = np.ascontiguousarray(panel.T)
    variants = {
        "plain": (panel, 1),
        "Time in rows": (rows_first, 0),
        "Data frame": (pd.DataFrame(rows_first), 0),
        "float32": (panel.astype(np.float32), 1),
        "Ragged": (np.where(np.arange(LENGTH) < lengths[:, None], panel, np.nan), 1),
        "Ragged list": (ur.Panel([y[:n].copy() for y, n in zip(panel, lengths, strict=True)]), 0),
        "Trending": (panel + 1e4 + 5.0 * np.arange(LENGTH), 1),
    }
    rows = []
    for job in main_jobs(LENGTH):
        runs = {name: partial(job.ours, data, axis=axis) for name, (data, axis) in variants.items()}
        runs["portable"] = partial(limited, "portable", runs["plain"])
        seconds = race(runs, rounds=4)
        for ragged in ("Ragged", "Ragged list"):
            seconds[ragged] *= LENGTH / lengths.mean()
        plain = seconds.pop("plain")
        rows.append([job.name, *(figure(value / plain) for value in seconds.values())])
    header = ["Job", *list(variants)[1:], "Portable lanes"]
    print_table("Time per value, relative to contiguous float64 series", header, rows)


def costly_shapes() -> None:
    panel, generator = walks(COUNT, LENGTH), np.random.default_rng(1)
    padding = np.arange(LENGTH) >= generator.integers(LENGTH // 2, LENGTH + 1, len(panel))[:, None]
    # Each column has memory of its own, as in a frame that was read from a file.
    columns = {str(number): y.copy() for number, y in enumerate(panel)}
    variants = {
        "plain": panel.T,
        "Time in rows": np.ascontiguousarray(panel.T),
        "NaN padding": np.where(padding, np.nan, panel).T,
        "No two series of one length": ur.Panel([walks(1, n, n)[0] for n in range(200, 2200)]),
        "NaN padding, time in rows": np.ascontiguousarray(np.where(padding, np.nan, panel).T),
        "A list of arrays": list(panel),
        "A wide Polars frame": pl.DataFrame(columns),
        "A Panel of that frame": ur.Panel(pl.DataFrame(columns)),
        "Series that need 32 digits": (panel[:200] + 1e7 * np.sin(np.arange(LENGTH) / 20)).T,
    }
    runs = {name: partial(ur.adf, data, lags=4, threads=1) for name, data in variants.items()}
    each = {
        name: took / ur.Panel(variants[name]).lengths.sum() for name, took in race(runs).items()
    }
    plain = each.pop("plain")
    rows = [[name, figure(value / plain)] for name, value in each.items()]
    print_table("Shapes, for ADF with 4 lags", ["Shape", "Time per value"], rows)


def scaling() -> None:
    panel, more, longer = walks(COUNT, LENGTH), walks(10 * COUNT, LENGTH), walks(COUNT, 10 * LENGTH)
    short, rows = walks(10 * COUNT, 30), []
    for name, test in {
        "KPSS": ur.kpss,
        "Phillips-Perron": ur.phillips_perron,
        "ADF": ur.adf,
    }.items():
        run = partial(test, lags=4, axis=1, threads=1)
        panels = {"base": panel, "more": more, "longer": longer, "short": short}
        runs = {key: partial(run, data) for key, data in panels.items()}
        seconds = race(runs | {"two": partial(run, more, threads=2)})
        rows.append(
            [
                f"{name}, 4 lags",
                f"{figure(seconds['more'] / seconds['two'])}×",
                figure(seconds["more"] / seconds["base"]),
                figure(seconds["longer"] / seconds["base"]),
                figure(seconds["short"] / len(short) * 1e6),
            ]
        )
    header = ["Job", "Two threads", "10 × the series", "10 × the length", "µs at T = 30"]
    print_table("Scaling", header, rows)


def seconds_for(run) -> float:
    start = time.perf_counter()
    run()
    return time.perf_counter() - start


def whole_jobs() -> None:
    """Each is timed once, with every core, as a user would meet it."""
    y, rows = walks(1, 100)[0], []

    def add(name, run):
        rows.append([name, f"{seconds_for(run):.3f}"])

    add("A first simulated ADF p-value, T = 100", lambda: ur.adf(y, inference="simulated"))
    add("A bootstrap ADF p-value, T = 100", lambda: ur.adf(y, inference="bootstrap"))
    assets = walks(500, 1000)
    add("249,500 pairs of 1,000 values", lambda: ur.cointegration_pairs(assets, axis=1))
    long = walks(1, 10_000_000)[0]
    add("ADF with AIC on one series of 10 million values", lambda: ur.adf(long))
    order = np.random.default_rng(0).permutation(len(long))
    names = np.array([f"series {number}" for number in range(100_000)], dtype=object)
    table = pd.DataFrame({"id": names[order // 100], "t": order % 100, "y": long})
    add(
        "Loading 10 million shuffled long rows of 100,000 series",
        lambda: ur.Panel(table, id="id", time="t", value="y"),
    )
    macro = ur.Panel(walks(126, 789), axis=1)
    add("integration_order on 126 series of 789 values", lambda: ur.integration_order(macro))
    print_table("Whole jobs", ["Job", "Seconds"], rows)


_PEAK = """
import resource, unitroot as ur
from timing import walks
panel = walks({count}, {length})
before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
ur.adf(panel, axis={axis})
print((resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before) * 1024)
"""


def memory() -> None:
    """The growth of a fresh process's peak resident size, which Linux gives in kilobytes."""
    rows = []
    for count, length, axis in [
        (200_000, 500, 1),
        (500, 200_000, 0),
        (10**6, 100, 1),
        (1, 10**7, 1),
    ]:
        script = _PEAK.format(count=count, length=length, axis=axis)
        # The shell forks, so that the child does not inherit this process's peak.
        command = ["sh", "-c", '"$@"; true', "sh", sys.executable, "-c", script]
        grown = int(subprocess.check_output(command, cwd=Path(__file__).parent))
        shape = f"{count:,} × {length:,}, time along axis {axis}"
        rows.append([shape, f"{count * length * 8 / 1e6:.0f}", f"{grown / 1e6:.0f}"])
    print_table("Memory of ADF with AIC", ["Array", "MB of data", "MB more"], rows)
