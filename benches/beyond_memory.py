"""Tests panels that are four times larger than a cap on the command's memory.

    python benches/beyond_memory.py [--cap MEGABYTES] [--only wide|long|array]
    python benches/beyond_memory.py --scaling
    python benches/beyond_memory.py --dask

The cap is Linux's RLIMIT_DATA: all the private, writable memory that the process maps, which is its
heap, its arrays and its threads' stacks, used or not. The pages of files that it maps to read do
not count: they belong to the system's file cache, which drops them when memory is short. A panel's
size is 8 bytes for each value, without the names and times. It needs twice that on disk for a long
table's temporary files.

With --scaling it times single Parquet files of two sizes, with no cap.
With --dask it measures instead what a series costs on a cluster of two workers on this computer.
"""

import argparse
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
import unitroot as ur

MEGABYTE = 10**6
BLOCK = 2000  # series that are made at a time


def blocks(count: int, length: int) -> Iterator[tuple[int, np.ndarray]]:
    """The number of each block's first series, and its random walks as rows."""
    for first in range(0, count, BLOCK):
        yield first, ur.simulate.ARIMA(d=1).sample(length, BLOCK, seed=first).T


def write_array(path: Path, count: int, length: int) -> list[str]:
    array = np.lib.format.open_memmap(path, "w+", np.float64, (count, length))
    for first, walks in blocks(count, length):
        array[first : first + BLOCK] = walks
    array.flush()
    return ["--series-in-rows"]


def write_wide(path: Path, count: int, length: int) -> list[str]:
    path.mkdir()
    for first, walks in blocks(count, length):
        frame = pl.DataFrame(walks.T, [str(first + n) for n in range(BLOCK)], orient="row")
        frame.with_row_index("t").write_parquet(path / f"{first}.parquet", compression="lz4")
    return ["--no-series-in-rows"]


def write_long(path: Path, count: int, length: int) -> list[str]:
    """Each series' later half comes in an earlier file, and each file is in order of time."""
    path.mkdir()
    for first, walks in blocks(count, length):
        frame = pl.DataFrame(
            {
                "id": np.tile(np.arange(first, first + BLOCK), length),
                "t": np.arange(length).repeat(BLOCK),
                "y": walks.T.ravel(),
            }
        )
        half = len(frame) // 2
        frame[half:].write_parquet(path / f"a{first}.parquet", compression="lz4")
        frame[:half].write_parquet(path / f"b{first}.parquet", compression="lz4")
    return ["--id", "id", "--time", "t", "--value", "y"]


# The file, what writes it, and the series' length.
CASES = {
    "array": ("panel.npy", write_array, 500),
    "wide": ("wide", write_wide, 5000),
    "long": ("long", write_long, 500),
}


def run(arguments: list[str], cap: int | None = None) -> tuple[int, float, int]:
    """The exit status, the seconds, and the most memory in use that no file backs."""

    def limit() -> None:
        resource.setrlimit(resource.RLIMIT_DATA, (cap, cap))

    started, peak = time.perf_counter(), 0
    command = [sys.executable, "-m", "unitroot", *arguments]
    # Polars' allocator keeps the addresses of pages that it has given back, which the cap counts.
    settings = os.environ | {"_RJEM_MALLOC_CONF": "retain:false"} if cap else None
    with subprocess.Popen(command, env=settings, preexec_fn=limit if cap else None) as child:
        while child.poll() is None:
            with suppress(OSError, IndexError):
                status = Path(f"/proc/{child.pid}/status").read_text()
                peak = max(peak, 1024 * int(status.split("RssAnon:")[1].split()[0]))
            time.sleep(0.01)
    return child.returncode, time.perf_counter() - started, peak


def check(output: Path, count: int, length: int) -> None:
    """Every series has a row, and each statistic is the one that its block gives in memory."""
    found = pl.read_parquet(output)
    np.testing.assert_array_equal(found["series"].cast(int), np.arange(count))
    expected = [ur.adf(walks, axis=1).statistic for _, walks in blocks(count, length)]
    np.testing.assert_array_equal(found["statistic"], np.concatenate(expected))


def write_one_wide(path: Path, count: int) -> list[str]:
    walks = np.vstack([walks for _, walks in blocks(count, 1000)])[:count]
    frame = pl.DataFrame({f"s{number}": own for number, own in enumerate(walks)})
    frame.with_row_index("t").write_parquet(path, compression="lz4")
    return ["--no-series-in-rows", "--batch-size", "2000000"]


def write_by_date(path: Path, count: int, one_group: bool = False) -> list[str]:
    walks = np.vstack([walks for _, walks in blocks(count, 500)])[:count]
    names = pl.Series([f"s{number}" for number in range(count)])
    days = np.datetime64("2001-01-01") + np.arange(500)
    frame = pl.DataFrame(
        {"id": pl.concat([names] * 500), "t": days.repeat(count), "y": walks.T.ravel()}
    )
    frame.write_parquet(path, compression="lz4", row_group_size=len(frame) if one_group else None)
    return ["--id", "id", "--time", "t", "--value", "y", "--batch-size", "500000"]


def scaling() -> None:
    """The default batches, for the smaller file too. The command's start is taken off each time."""
    cases = {
        "wide, 1,000 rows": (write_one_wide, 8000),
        "long by date, 500 days": (write_by_date, 10_000),
        "the same in one row group": (partial(write_by_date, one_group=True), 10_000),
    }
    print("| Input | Series | Time | Ten times the series | Ratio ", end="")
    print("| Ratio of processor time | Cores in use | Peak memory |\n" + "| --- " * 8 + "|")
    with tempfile.TemporaryDirectory() as folder:
        path, output = Path(folder, "panel.parquet"), str(Path(folder, "results.parquet"))

        def best(flags: list[str]) -> tuple[float, float, int]:
            runs = []
            for _ in range(3):
                before = sum(os.times()[2:4])
                status, seconds, peak = run(
                    ["adf", str(path), *flags, "--quiet", "--output", output]
                )
                if status:
                    sys.exit(f"the command ended with status {status}")
                runs.append((seconds, sum(os.times()[2:4]) - before, peak))
            return min(runs)

        for name, (write, count) in cases.items():
            start, small, large = (best(write(path, own)) for own in (20, count, 10 * count))
            short, long = small[0] - start[0], large[0] - start[0]
            times = f"{short:.2f} s | {long:.1f} s | {long / short:.1f}"
            times += f" | {(large[1] - start[1]) / (small[1] - start[1]):.1f}"
            used = f"{large[1] / large[0]:.1f} | {large[2] // MEGABYTE:,} MB"
            print(f"| {name} | {count:,} | {times} | {used} |", flush=True)


def long_block(first: int, count: int, length: int):
    import pandas as pd

    walks = ur.simulate.ARIMA(d=1).sample(length, count, seed=first)
    ids, times = np.tile(np.arange(first, first + count), length), np.arange(length).repeat(count)
    return pd.DataFrame({"id": ids, "t": times, "y": walks.ravel()})


def on_dask() -> None:
    """From data in the workers' memory to results on disk."""
    import dask.array as da
    import dask.dataframe as dd
    from distributed import Client, LocalCluster, wait

    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address=None,
        scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
    )
    with cluster, Client(cluster) as client, tempfile.TemporaryDirectory() as folder:

        def processor() -> float:
            return time.process_time() + sum(client.run(time.process_time).values())

        steps = da.random.default_rng(0).normal(size=(400_000, 500), chunks=(25_000, 500))
        array = steps.cumsum(axis=1).persist()
        table = dd.from_map(long_block, range(0, 40_000, 5000), args=[5000, 500]).persist()
        wait([array, table])
        long = ur.Panel(table, id="id", time="t", value="y")
        jobs = {
            "array, adf": (ur.adf(array, axis=1), 400_000),
            "array, integration_order": (ur.integration_order(array, axis=1), 400_000),
            "long DataFrame, adf": (ur.adf(long), 40_000),
        }
        ur.adf(array[:50_000], axis=1).to_parquet(Path(folder, "imports"))
        print("| Job | Series | Time | Processor per series | Results per series |")
        print("| --- " * 5 + "|")
        for name, (lazy, count) in jobs.items():
            started, before = time.perf_counter(), processor()
            lazy.to_parquet(output := Path(folder, "results"))
            seconds, each = time.perf_counter() - started, (processor() - before) / count
            size = sum(file.stat().st_size for file in output.iterdir()) / count
            print(f"| {name} | {count:,} | {seconds:.1f} s | {each * 1e6:.1f} µs | {size:.0f} B |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cap", type=int, default=500, help="in megabytes")
    parser.add_argument("--only", choices=CASES)
    parser.add_argument("--dask", action="store_true")
    parser.add_argument("--scaling", action="store_true")
    settings = parser.parse_args()
    if settings.dask or settings.scaling:
        (on_dask if settings.dask else scaling)()
        return
    cap = settings.cap * MEGABYTE
    print(f"unitroot adf, with AIC, under a cap of {settings.cap} MB")
    print(
        "| Input | Series | Length | Panel | Peak memory | Time | Processor |\n"
        + "| --- " * 7
        + "|"
    )
    for name in [settings.only] if settings.only else CASES:
        file, write, length = CASES[name]
        count = -(-4 * cap // (8 * length * BLOCK)) * BLOCK
        with tempfile.TemporaryDirectory() as folder:
            path, output = Path(folder, file), Path(folder, "results.parquet")
            flags = write(path, count, length)
            arguments = ["adf", str(path), *flags, "--quiet", "--output", str(output)]
            before = sum(os.times()[2:4])
            status, seconds, peak = run(arguments, cap)
            times = f"{seconds:.1f} s | {sum(os.times()[2:4]) - before:.1f} s"
            if status:
                sys.exit(f"{name}: the command ended with status {status}")
            check(output, count, length)
        sizes = f"{8 * count * length // MEGABYTE:,} MB | {peak // MEGABYTE} MB"
        print(f"| {name} | {count:,} | {length:,} | {sizes} | {times} |", flush=True)


if __name__ == "__main__":
    main()
