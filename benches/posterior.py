"""The cost of `posterior_order` on one thread, beside that of ADF with AIC in batched NumPy."""

import os

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"

import math

import numpy_baseline
import unitroot as ur
from timing import figure, print_table, race, walks

VALUES = 500_000


def row(length: int) -> list[str]:
    count = VALUES // length
    data = walks(count, length)
    max_lags = min(math.ceil(12 * (length / 100) ** 0.25), length // 2 - 2)
    posterior, baseline = race(
        {
            "posterior": lambda: ur.posterior_order(data, axis=1, threads=1),
            "baseline": lambda: numpy_baseline.adf_aic(data, max_lags),
        }
    ).values()
    times = [figure(1e6 * seconds / count) for seconds in (posterior, baseline)]
    return [f"{length:,}", *times, f"{posterior / baseline:.2f}"]


if __name__ == "__main__":
    header = ["Values", "`posterior_order`, µs", "NumPy's ADF with AIC, µs", "Ratio"]
    print_table("Time for a series", header, [row(length) for length in (25, 100, 500, 5000)])
