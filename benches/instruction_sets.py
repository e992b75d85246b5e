"""Speeds with each instruction set that this processor has."""

import itertools
from collections.abc import Callable
from functools import partial

import numpy as np
import numpy_baseline
import unitroot as ur
from coreforecast.grouped_array import GroupedArray
from jobs import main_jobs
from timing import figure, print_table, race, walks

COUNT, LENGTH = 40_000, 500
SETS = {"avx2": "AVX2", "avx512": "AVX-512"}


def available() -> list[str]:
    """On Arm there is one set."""
    best = ur._core.limit_simd("avx512")
    return list(SETS) if best == "avx512" else [best]


def limited(instructions: str, run: Callable) -> None:
    ur._core.limit_simd(instructions)
    try:
        run()
    finally:
        ur._core.limit_simd("avx512")


def with_each_set(run: Callable) -> dict[str, Callable]:
    return {name: partial(limited, name, run) for name in available()}


def headings(*columns: str) -> list[str]:
    return [f"{SETS.get(name, name)}, {column}" for name in available() for column in columns]


def against(
    name: str, ours: Callable, panel: np.ndarray, theirs: Callable, count: int
) -> list[str]:
    """A row of the table. `theirs` takes the first `count` series."""
    runs = with_each_set(partial(ours, panel)) | {"theirs": theirs, "reading": panel.max}
    seconds = race(runs)
    other, reading = seconds.pop("theirs") / count, seconds.pop("reading")
    row = [name, figure(other * 1e6)]
    for took in seconds.values():
        each = took / len(panel)
        row += [figure(each * 1e6), f"{figure(other / each)}×", figure(took / reading)]
    return row


def kernels() -> None:
    panel, rows = walks(COUNT, LENGTH), []
    part = panel[: COUNT // 20]
    for job in main_jobs(LENGTH):
        # This also caches any simulated null.
        np.testing.assert_allclose(job.numpy(part), job.ours(part).statistic, 1e-7, 1e-8)
        rows.append(against(job.name, job.ours, panel, partial(job.numpy, part), len(part)))
    title = f"{COUNT:,} series of {LENGTH} values against NumPy, one thread"
    print_table(title, ["Job", "NumPy, µs", *headings("µs", "ratio", "reads")], rows)


def differences() -> None:
    """coreforecast's loop over a panel, which is quicker than `num_diffs` on each series."""
    panel, rows = walks(COUNT, LENGTH), []
    part = panel[: COUNT // 4]
    grouped = GroupedArray(part.ravel(), np.arange(len(part) + 1, dtype=np.int32) * LENGTH)
    for most in (1, 2):
        ours = partial(ur.ndiffs, max_d=most, axis=1, threads=1)
        theirs = partial(grouped._num_diffs, most)
        np.testing.assert_array_equal(theirs(), ours(part))
        rows.append(against(f"ndiffs, max_d={most}", ours, panel, theirs, len(part)))
    header = ["Job", "coreforecast, µs", *headings("µs", "ratio", "reads")]
    print_table("Counting differences, one thread", header, rows)


def defaults() -> None:
    panel = walks(COUNT // 2, LENGTH)
    layouts = {"by series": (panel, 1), "time in rows": (np.ascontiguousarray(panel.T), 0)}
    calls = {
        f'`{test.__name__}(trend="{trend}")`': partial(test, trend=trend)
        for test in (ur.kpss, ur.phillips_perron, ur.adf, ur.battery)
        for trend in ("c", "ct")
    }
    calls |= {"`integration_order`": ur.integration_order, "`ndiffs`": ur.ndiffs}
    rows = []
    for name, call in calls.items():
        runs = {
            (instructions, layout): partial(
                limited, instructions, partial(call, data, axis=axis, threads=1)
            )
            for instructions in available()
            for layout, (data, axis) in layouts.items()
        }
        rows.append([name, *(figure(took / len(panel) * 1e6) for took in race(runs).values())])
    title = f"The default options: µs per series of {LENGTH} values, one thread"
    print_table(title, ["Call", *headings(*layouts)], rows)


def pairs_from_products(panel: np.ndarray) -> np.ndarray:
    """Engle and Granger's statistic without lags for every ordered pair, unchecked."""
    count, length = panel.shape
    centred = panel - panel.mean(axis=1, keepdims=True)
    levels, steps = centred[:, :-1], np.diff(centred)
    level_level, level_step = levels @ levels.T, levels @ steps.T
    whole = level_level + np.outer(centred[:, -1], centred[:, -1])
    slope, others = whole / whole.diagonal(), ~np.eye(count, dtype=bool)

    def of_residuals(products: np.ndarray) -> np.ndarray:
        own = products.diagonal()
        return (own[:, None] - slope * (products + products.T) + slope**2 * own)[others]

    xx, xy, yy = map(of_residuals, (level_level, level_step, steps @ steps.T))
    return xy / np.sqrt((xx * yy - xy**2) / (length - 2))


def over(calls: dict[str, Callable], theirs: Callable, unit: float) -> list[list[str]]:
    """Rows of times in `unit`, each also over the time of `theirs`."""
    runs = {
        (name, instructions): run
        for name, ours in calls.items()
        for instructions, run in with_each_set(ours).items()
    }
    seconds = race(runs | {"theirs": theirs}, rounds=3)
    # Also by itself, since its time varies with what the others leave in the allocator.
    other, rows = min(seconds["theirs"], race({"theirs": theirs})["theirs"]), []
    for name in calls:
        rows.append([name, figure(other / unit)])
        for took in (seconds[name, instructions] for instructions in available()):
            rows[-1] += [figure(took / unit), f"{figure(took / other)}×"]
    return rows


def pairs() -> None:
    panel = walks(500, LENGTH)
    ours, count = partial(ur.cointegration_pairs, panel, axis=1, threads=1), 500 * 499
    theirs = partial(pairs_from_products, panel)
    np.testing.assert_allclose(ours(lags=0).statistic, theirs(), 1e-7, 1e-8)
    calls = {"No lags": partial(ours, lags=0), "AIC": ours}
    rows = over(calls, theirs, count * 1e-9)
    header = ["Job", "NumPy without lags, ns", *headings("ns", "over NumPy")]
    print_table(f"All {count:,} pairs of series of {LENGTH} values, one thread", header, rows)


def draws() -> None:
    reps, seeds, generator = 9_999, itertools.count(), np.random.default_rng(0)
    series = walks(1, LENGTH)[0]
    steps = np.diff(series)

    def ours(inference: str) -> None:
        # A new seed each time, since nulls are cached.
        ur.adf(series, lags=0, inference=inference, reps=reps, seed=next(seeds), threads=1)

    def theirs(shocks: Callable) -> None:
        for _ in range(reps // 101):
            numpy_baseline.adf(shocks().cumsum(axis=1), 0)

    shocks = {
        "simulated": lambda: generator.standard_normal((101, LENGTH)),
        "bootstrap": lambda: steps * (2 * generator.integers(2, size=(101, len(steps))) - 1),
    }
    rows = []
    for inference, draw in shocks.items():
        seconds = race(with_each_set(partial(ours, inference)) | {"theirs": partial(theirs, draw)})
        other = seconds.pop("theirs")
        rows.append([f'`inference="{inference}"`', figure(other / reps * 1e6)])
        for took in seconds.values():
            rows[-1] += [figure(took / reps * 1e6), f"{figure(other / took)}×"]
    title = f"A replication of ADF without lags on {LENGTH} values, one thread"
    print_table(title, ["Job", "NumPy, µs", *headings("µs", "ratio")], rows)


def long_series() -> None:
    series = walks(1, 10_000_000)[0]
    calls = {
        "ADF, no lags": partial(ur.adf, series, lags=0),
        "ADF, 4 lags": partial(ur.adf, series, lags=4),
        "ADF, 18 lags": partial(ur.adf, series, lags=18),
        "KPSS, 18 lags": partial(ur.kpss, series, lags=18),
        "Phillips-Perron, 18 lags": partial(ur.phillips_perron, series, lags=18),
    }
    rows = over(calls, series.max, 1e-3)
    header = ["Job", "Reading, ms", *headings("ms", "over reading")]
    print_table("One series of 10 million values", header, rows)


def million() -> None:
    panel = walks(1_000_000, LENGTH)
    seconds = race(with_each_set(partial(ur.battery, panel, axis=1, threads=2)), rounds=3)
    cells = [f"{took:.2f}" for took in seconds.values()]
    title = f"A million series of {LENGTH} values, two threads"
    print_table(title, ["Job", *headings("seconds")], [["`battery`", *cells]])
