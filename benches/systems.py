"""The tests of systems against their peers: one thread, triples of 500 values."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from itertools import combinations

import numpy as np
import tsecon
import unitroot as ur
from arch.unitroot.cointegration import phillips_ouliaris
from statsmodels.tsa.stattools import coint
from statsmodels.tsa.vector_ar.vecm import coint_johansen
from timing import figure, print_table, race, walks

PANEL = walks(40, 500)
GROUPS = list(combinations(range(len(PANEL)), 3))
FEW = [np.ascontiguousarray(PANEL[list(group)].T) for group in GROUPS[:30]]

JOBS = {
    "Johansen, 1 lag": (
        lambda: ur.johansen(PANEL, 3, axis=1, threads=1),
        {
            "statsmodels": lambda y: coint_johansen(y, 0, 1).lr1[0],
            "tsecon": lambda y: tsecon.johansen(y, 1)["trace_stat"][0],
        },
    ),
    "Phillips-Ouliaris, 5 lags": (
        lambda: ur.phillips_ouliaris(PANEL, 3, lags=5, axis=1, threads=1),
        {"arch": lambda y: phillips_ouliaris(y[:, 0], y[:, 1:], bandwidth=5).stat},
    ),
    "Engle-Granger, AIC": (
        lambda: ur.engle_granger(PANEL, 3, axis=1, threads=1),
        {"statsmodels": lambda y: coint(y[:, 0], y[:, 1:])[0]},
    ),
}

rows = []
for title, (ours, peers) in JOBS.items():
    for name, peer in peers.items():
        np.testing.assert_allclose(ours().statistic[: len(FEW)], [*map(peer, FEW)], rtol=1e-6)
        times = race({"ours": ours, name: lambda peer=peer: [*map(peer, FEW)]})
        own, theirs = times["ours"] / len(GROUPS), times[name] / len(FEW)
        rows.append(
            [title, name, figure(own * 1e6), figure(theirs * 1e6), f"{figure(theirs / own)}×"]
        )
print_table("Systems of three series", ["Test", "Peer", "Ours, µs", "Peer, µs", "Ratio"], rows)
