"""Whole jobs, from the user's table to the user's output, each against Polars on one thread.

    python benches/tables.py [word ...]

runs the jobs whose names hold one of the words, or all of them.
"""

import os

os.environ["POLARS_MAX_THREADS"] = "1"

import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import cache, partial
from pathlib import Path

import numpy as np
import polars as pl
import unitroot as ur
from timing import figure, print_table, race, walks

SERIES, LENGTH = 10_000, 500
Job = Callable[[], object]


@cache
def long_table() -> pl.DataFrame:
    names = pl.Series([f"series_{number:05}" for number in range(SERIES)])
    days = np.datetime64("2020-01-01") + np.arange(LENGTH)
    return pl.DataFrame(
        {
            "id": names.gather(np.repeat(np.arange(SERIES), LENGTH)),
            "date": np.tile(days, SERIES),
            "value": walks(SERIES, LENGTH).ravel().round(6),
        }
    )


def grouped(order: str, library: str = "Polars") -> tuple[Job, Job]:
    table, ids = long_table(), ["id"]
    if order == "shuffled":
        table = table.sample(fraction=1, shuffle=True, seed=0)
    elif order == "by date":
        table = table[np.arange(len(table)).reshape(SERIES, LENGTH).T.ravel()]
    elif order == "two ids":
        table, ids = table.with_columns(store=pl.int_range(len(table)) // 50_000), ["store", "id"]
    data = table.to_pandas() if library == "pandas" else table
    return (
        lambda: ur.adf(ur.Panel(data, id=ids, time="date", value="value"), threads=1),
        lambda: table.group_by(ids).agg("date", "value"),
    )


def parquet(folder: Path) -> tuple[Job, Job]:
    long_table().write_parquet(path := folder / "long.parquet")
    return lambda: ur.read(path), lambda: pl.read_parquet(path)


def csv_file(folder: Path) -> Path:
    if not (path := folder / "long.csv").exists():
        long_table().write_csv(path)
    return path


def csv(folder: Path) -> tuple[Job, Job]:
    path = csv_file(folder)
    return lambda: ur.read(path), lambda: pl.read_csv(path, try_parse_dates=True)


def results(folder: Path) -> tuple[Job, Job]:
    result = ur.adf(walks(1_000_000, 24), axis=1, lags=0)
    frame, path = result.to_polars(), folder / "results.csv"
    return lambda: result.to_csv(path), lambda: frame.write_csv(path)


def peak_megabytes(call: str, path: Path) -> float:
    """The most memory that a new process holds, on Linux."""
    status = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    code = f"import polars as pl, unitroot as ur; path = {str(path)!r}; {call}; {status}"
    return int(subprocess.check_output([sys.executable, "-c", code])) / 1000


def measure(folder: Path, words: list[str]) -> Iterator[tuple[str, float, float]]:
    jobs = {
        "adf of Polars, sorted by id": partial(grouped, "by id"),
        "adf of Polars, two id columns": partial(grouped, "two ids"),
        "adf of pandas, sorted by id": partial(grouped, "by id", "pandas"),
        "adf of Polars, shuffled": partial(grouped, "shuffled"),
        "adf of Polars, by date": partial(grouped, "by date"),
        "read of long Parquet": partial(parquet, folder),
        "read of long CSV": partial(csv, folder),
        "to_csv of a million results": partial(results, folder),
    }
    for name, make in jobs.items():
        if any(word in name for word in words):
            best = race(dict(zip(("ours", "theirs"), make(), strict=True)), rounds=3)
            yield f"{name}, ms", 1000 * best["ours"], 1000 * best["theirs"]
    name = "memory for long CSV, MB"
    if sys.platform == "linux" and any(word in name for word in words):
        calls = ("ur.read(path)", "pl.read_csv(path, try_parse_dates=True)")
        ours, theirs = (peak_megabytes(call, csv_file(folder)) for call in calls)
        yield name, ours, theirs
        titled = folder / "titled.csv"
        titled.write_bytes(b"Daily sales\n\n" + csv_file(folder).read_bytes())
        name = "memory with a title, against ours without, MB"
        yield name, peak_megabytes("ur.read(path)", titled), ours


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        rows = [
            [name, figure(ours), figure(theirs), f"{ours / theirs:.2f}×"]
            for name, ours, theirs in measure(Path(folder), sys.argv[1:] or [""])
        ]
    title = f"Whole jobs on one thread: {SERIES:,} series of {LENGTH} values"
    print_table(title, ["Job", "unitroot", "Polars", "Ratio"], rows)


if __name__ == "__main__":
    main()
