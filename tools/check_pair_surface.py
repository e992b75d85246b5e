"""Compares MacKinnon's figures for two to six series with a simulation.

The curvature terms of his critical values (2010) matter only at short lengths, so a miscopied one
shows as a gap there. His p-values (1994) are limits, and should be uniform at a great length. The
argument is the number of draws, by default 500,000; 8,000,000 take a few minutes.
"""

import sys

import numpy as np
from unitroot import _core

DRAWS = int(sys.argv[1]) if len(sys.argv) > 1 else 500_000
LEVELS, SHARES = (0.01, 0.05, 0.10), np.array([0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.95])
WALK = _core.Process.arima([], [], 0.0, 0.0, 1, 0.0, [], [])


def draws(kernel: _core.Kernel, rows: int, count: int) -> np.ndarray:
    feed = _core.Feed.draws(WALK, rows + 1, count, 0, null=True, members=kernel.inputs)
    return _core.run(kernel, feed, [], None, None)[0]["statistic"]


for series in range(2, 7):
    for trend in ("n", "c", "ct", "ctt"):
        options = {"trend": trend, "regressors": series - 1, "lags": 0, "max_lags": None}
        kernel = _core.Kernel("engle_granger", options)
        found = kernel.pvalues(np.quantile(draws(kernel, 500, DRAWS // 25), SHARES))
        line = f"{series} series, {trend:<3}: p-values off by {np.abs(found - SHARES).max():.3f}"
        for rows in () if trend == "n" else (20, 30):
            surface = kernel.critical_values(np.array([rows]))[:, 0]
            gaps = surface - np.quantile(draws(kernel, rows, DRAWS), LEVELS)
            line += f"; at {rows} rows, " + " ".join(f"{gap:+.3f}" for gap in gaps)
        print(line, flush=True)
