"""Times unitroot, the NumPy baseline and the peers in one run, after checking that they agree.

python benches/compare.py [SECTION ...] [--chart docs/images/speed.svg]
"""

import os

# The other side of every ratio gets one thread too.
os.environ.update(OPENBLAS_NUM_THREADS="1", RAYON_NUM_THREADS="1")

import argparse
import warnings
from functools import partial
from itertools import islice, permutations

import instruction_sets
import numpy as np
import shapes
import unitroot as ur
from jobs import Job, adfuller, main_jobs, peer_jobs
from statsmodels.tsa.stattools import coint
from timing import figure, print_table, race, walks

PEERS = ("statsmodels", "arch", "tsecon")
VALUES = 10_000_000


def per_series(job: Job, panel: np.ndarray) -> dict[str, float]:
    """Microseconds for each library. The slower ones get the first series only."""
    expected = job.ours(panel).statistic  # and any simulated null is now cached
    runs = {"unitroot": (partial(job.ours, panel), len(panel))}
    runs["reading"] = panel.max, len(panel)
    if job.numpy:
        part = panel[: len(panel) // 5]
        runs["NumPy"] = partial(job.numpy, part), len(part)
    for name, peer in job.peers.items():
        runs[name] = lambda peer=peer: [peer(y) for y in panel[:8]], 8
    for name, (run, count) in runs.items():
        if name not in ("unitroot", "reading"):
            np.testing.assert_allclose(run(), expected[:count], 1e-7, 1e-8, err_msg=name)
    seconds = race({name: run for name, (run, _) in runs.items()})
    return {name: seconds[name] / count * 1e6 for name, (_, count) in runs.items()}


def compare(title: str, jobs: list[Job], length: int) -> dict[str, dict[str, float]]:
    panel = walks(VALUES // length, length)
    times = {job.name: per_series(job, panel) for job in jobs}
    others = [name for name in ("NumPy", *PEERS) if any(name in row for row in times.values())]
    print_table(
        f"{title}: {len(panel):,} series of {length:,} values, one thread",
        ["Job", "µs per series", "× reading", *others],
        [
            [name, figure(row["unitroot"]), figure(row["unitroot"] / row["reading"])]
            + [f"{figure(row[o] / row['unitroot'])}×" if o in row else "" for o in others]
            for name, row in times.items()
        ],
    )
    return times


def loops() -> None:
    """Jobs that a user of statsmodels writes as a loop."""
    panel = walks(100, 500)
    pairs = list(islice(permutations(range(len(panel)), 2), 20))
    windows = np.lib.stride_tricks.sliding_window_view(panel[0], 250)[:20]
    contests = {
        "Pairs, 500 values, AIC": (
            partial(ur.cointegration_pairs, panel, axis=1, threads=1),
            lambda: [coint(panel[y], panel[x])[0] for y, x in pairs],
        ),
        "Rolling ADF, 250 values, AIC": (
            partial(ur.rolling, ur.adf, panel, 250, axis=1, threads=1),
            lambda: [adfuller(window) for window in windows],
        ),
    }
    rows = []
    for name, (ours, theirs) in contests.items():
        statistics = ours().statistic
        np.testing.assert_allclose(theirs(), statistics[:20], 1e-7)
        seconds = race({"ours": ours, "theirs": theirs})
        each = seconds["ours"] / len(statistics)
        rows.append([name, figure(each * 1e6), f"{figure(seconds['theirs'] / 20 / each)}×"])
    y = panel[0].copy()
    seconds = race({"ours": lambda: [ur.adf(y) for _ in range(500)], "theirs": lambda: adfuller(y)})
    each = seconds["ours"] / 500
    rows.append(
        ["A call on one series, AIC", figure(each * 1e6), f"{seconds['theirs'] / each:.0f}×"]
    )
    print_table("Loops, one thread", ["Job", "µs each", "statsmodels"], rows)


def draw_chart(times: dict[str, dict[str, float]], path: str) -> None:
    from matplotlib.figure import Figure

    chart = Figure(figsize=(8, 3.6), layout="constrained")
    axes = chart.subplots()
    for library, marker in zip(("unitroot", "NumPy", *PEERS), "osD^v", strict=True):
        points = [(row[library], y) for y, row in enumerate(times.values()) if library in row]
        axes.scatter(*zip(*points, strict=True), marker=marker, label=library, s=45, zorder=2)
    axes.set_yticks(range(len(times)), list(times))
    axes.set(xscale="log", xlabel="Microseconds per series of 500 values, on one thread")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.invert_yaxis()
    axes.grid(color="0.9")
    chart.legend(loc="outside upper right", ncols=5, frameon=False)
    chart.savefig(path, dpi=110)


def main() -> None:
    sections = {
        "kernels": instruction_sets.kernels,
        "ndiffs": instruction_sets.differences,
        "defaults": instruction_sets.defaults,
        "pairs": instruction_sets.pairs,
        "draws": instruction_sets.draws,
        "long": instruction_sets.long_series,
        "million": instruction_sets.million,
        "main": lambda: times.update(compare("Main jobs", main_jobs(500), 500)),
        "lengths": lambda: [compare("Main jobs", main_jobs(n), n) for n in (50, 5000)],
        "peers": lambda: (times.update(compare("The peers' tests", peer_jobs(), 500)), loops()),
        "layouts": shapes.layouts,
        "costly": shapes.costly_shapes,
        "scaling": shapes.scaling,
        "whole": shapes.whole_jobs,
        "memory": shapes.memory,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(sections)}")
    parser.add_argument("--chart", help="where to save a chart of the main jobs")
    arguments, times = parser.parse_args(), {}
    warnings.simplefilter("ignore")  # the peers warn of p-values outside their tables
    for name in arguments.sections or sections:
        sections[name]()
    if arguments.chart:
        draw_chart(times, arguments.chart)


if __name__ == "__main__":
    main()
