"""Writes src/distributions/ng_perron_table.rs: quantiles of the M statistics' limit laws."""

from pathlib import Path
from statistics import NormalDist

import numpy as np
import unitroot as ur

NOBS, BATCH, BATCHES = 5000, 20_000, 50
SHARES = [NormalDist().cdf(probit) for probit in np.arange(-3.5, 3.51, 0.25)]
STATISTICS = ("mza", "mzt", "msb", "mpt")

draws = {"c": [], "ct": []}
for seed in range(BATCHES):
    walks = ur.simulate.ARIMA(d=1).sample(NOBS, BATCH, seed=seed)
    for trend, batches in draws.items():
        result = ur.ng_perron(walks, trend, lags=0)
        batches.append([getattr(result, name) for name in STATISTICS])

tables = [np.quantile(np.hstack(batches), SHARES, axis=1).T for batches in draws.values()]
Path(__file__).parents[1].joinpath("src/distributions/ng_perron_table.rs").write_text(
    "//! Written by `tools/ng_perron_table.py` "
    f"from {BATCH * BATCHES:,} walks of {NOBS:,} steps.\n\n"
    "/// By trend (a constant, a line) and statistic (MZa, MZt, MSB, MPT).\n"
    "#[allow(clippy::approx_constant)]\n"
    f"pub const QUANTILES: [[[f64; {len(SHARES)}]; 4]; 2] = {np.round(tables, 5).tolist()};\n"
)
