"""The bootstrap of panel cointegration against its peers, and how it grows: one thread."""

import os
import sys
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"
sys.path.append(str(Path(__file__).parents[1] / "tests"))

import resource
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import unitroot as ur
from panel_designs import panel_of, walks
from reference import panel_systems
from timing import figure, print_table, race
from Westerlund import WesterlundTest

COPIES, PEERS_COPIES = 999, 5


def drawn(units):
    return walks(np.random.default_rng(0), "together", units, 40, 4)


def in_numpy(values):
    """The tests' reference, which they show to give the same figures."""
    units = [*values.swapaxes(0, 1)]
    signs = np.random.default_rng(0).choice([-1.0, 1.0], (COPIES, len(values)))
    own = panel_systems.pedroni([unit[None] for unit in units], 1, 3, 3)
    draws = panel_systems.pedroni(panel_systems.copies(units, [0] * len(units), signs), 1, 3, 3)
    return (draws <= own).mean(axis=1)


def by_the_package(frame, copies):
    names = "y", ["x1", "x2", "x3"], "unit", "time"
    return WesterlundTest(frame, *names, constant=True, bootstrap=copies, seed=0).run()


def peers():
    values = drawn(30)
    panel = panel_of(values)
    frame = panel.to_pandas(long=True).reset_index()
    theirs = list(by_the_package(frame, -1)["test_stats"].values())
    np.testing.assert_allclose(ur.pooled.westerlund(panel).statistics["statistic"], theirs)
    jobs = {
        name: partial(getattr(ur.pooled, name), panel, threads=1)
        for name in ("pedroni", "westerlund")
    }
    times = race(jobs | {"NumPy": partial(in_numpy, values)})
    some = race({n: partial(by_the_package, frame, n) for n in (-1, PEERS_COPIES)}, rounds=2)
    package = some[-1] + (some[PEERS_COPIES] - some[-1]) * COPIES / PEERS_COPIES
    pairs = ("pedroni", "batched NumPy", times["NumPy"]), ("westerlund", "Westerlund", package)
    rows = [
        [
            f"`{name}`",
            peer,
            figure(1e3 * times[name]),
            figure(1e3 * own),
            f"{figure(own / times[name])}×",
        ]
        for name, peer, own in pairs
    ]
    title = "999 copies of 30 units, 40 dates and four variables"
    print_table(title, ["Test", "Peer", "Ours, ms", "Peer, ms", "Ratio"], rows)


def measured(name, units):
    """Seconds, and the megabytes by which the process's peak grew."""
    panel, test = panel_of(drawn(units)), getattr(ur.pooled, name)
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    seconds = race({name: partial(test, panel, threads=1, progress=False)}, 1 + 2 * (units < 1000))
    grown = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    grown /= 2**20 if sys.platform == "darwin" else 2**10
    return f"{figure(seconds[name])} s, {grown:.0f} MB"


def growth():
    sizes = 100, 1000, 10_000
    with ProcessPoolExecutor(1, max_tasks_per_child=1) as fresh:
        rows = [
            [f"`{name}`", *(fresh.submit(measured, name, units).result() for units in sizes)]
            for name in ("pedroni", "westerlund", "kao")
        ]
    print_table("The same with more units", ["Test", *(f"{units:,}" for units in sizes)], rows)


if __name__ == "__main__":
    peers()
    growth()
