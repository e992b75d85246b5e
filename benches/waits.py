"""Where a user waits for little work: a call on one series, and the draws behind a p-value.

`python benches/waits.py [FILE]` times Zivot and Andrews' test in two processes, on M3's long table
with the columns unique_id, t and y, or else on 3,003 walks of 88 lengths.
"""

import os
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from itertools import cycle
from timeit import timeit

import pandas as pd
import tsecon
import unitroot as ur
from coreforecast.differences import num_diffs
from statsmodels.tsa.stattools import kpss
from timing import figure, print_table, race, walks

CALLS, LENGTH = 200, 200
IN_A_PROCESS = """
import sys, time, warnings, numpy as np, unitroot as ur
warnings.simplefilter("ignore")
steps = np.random.default_rng(0).normal(size=(3003, 144))
data = ur.read(sys.argv[1], id="unique_id", time="t", value="y") if sys.argv[1:] else [
    own[: 57 + number % 88].cumsum() for number, own in enumerate(steps)
]
start = time.perf_counter()
ur.zivot_andrews(data)
print(time.perf_counter() - start)
"""


def one_series() -> None:
    y, system = walks(1, LENGTH)[0], walks(3, LENGTH).T.copy()
    months = pd.date_range("1900-01-01", periods=LENGTH + CALLS, freq="MS")
    dated = pd.Series(y, months[:LENGTH])
    shifted = cycle([pd.Series(y, months[start:][:LENGTH]) for start in range(CALLS)])
    jobs = {
        "KPSS of an array": (lambda: ur.kpss(y).pvalue, "tsecon", lambda: tsecon.kpss(y)),
        "KPSS of a dated Series": (
            lambda: ur.kpss(dated).pvalue,
            "statsmodels",
            lambda: kpss(dated),
        ),
        "the same, with new dates each time": (
            lambda: ur.kpss(next(shifted)).pvalue,
            "statsmodels",
            lambda: kpss(next(shifted)),
        ),
        "`ndiffs`": (lambda: ur.ndiffs(y), "coreforecast", lambda: num_diffs(y, 2)),
        "Johansen, three series": (
            lambda: ur.johansen(system).rank,
            "tsecon",
            lambda: tsecon.johansen(system),
        ),
    }
    warnings.simplefilter("ignore")
    rows = []
    for name, (ours, peer, theirs) in jobs.items():
        loops = {own: partial(timeit, own, number=CALLS) for own in (ours, theirs)}
        mine, other = (1e6 * seconds / CALLS for seconds in race(loops, rounds=30).values())
        rows.append([name, figure(mine), peer, figure(other), figure(mine / other)])
    header = ["Call", "Ours, µs", "Peer", "Peer, µs", "Ours over the peer's"]
    print_table(f"One series of {LENGTH} values", header, rows)


def seconds_of(test, data, **options) -> float:
    start = time.perf_counter()
    test(data, **options)
    return time.perf_counter() - start


def draws() -> None:
    os.environ["UNITROOT_CACHE"] = "off"
    panel, times = walks(2000, LENGTH).T, {}
    times["ADF's bootstrap of 2,000 walks"] = [
        min(seconds_of(ur.adf, panel, inference="bootstrap", reps=reps) for _ in range(3))
        for reps in (None, "auto")
    ]
    # Where a series stops is a matter of chance, so this is the mean of 40 with their own draws.
    early = [seconds_of(ur.lee_strazicich, panel[:, n], reps="auto", seed=n + 1) for n in range(40)]
    usual = seconds_of(ur.lee_strazicich, panel[:, 0])
    times["Lee-Strazicich of one walk"] = [usual, sum(early) / len(early)]
    rows = [[name, figure(a), figure(b), figure(a / b)] for name, (a, b) in times.items()]
    print_table("Seconds", ["Job", "Default", '`reps="auto"`', "Ratio"], rows)


def second_process() -> None:
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-c", IN_A_PROCESS, *sys.argv[1:]]
        environment = os.environ | {"UNITROOT_CACHE": folder}
        first, second = (float(subprocess.check_output(command, env=environment)) for _ in range(2))
    row = ["Zivot-Andrews", figure(first), figure(second), figure(first / second)]
    print_table("Seconds", ["Job", "First process", "Second", "Ratio"], [row])


if __name__ == "__main__":
    one_series()
    draws()
    second_process()
