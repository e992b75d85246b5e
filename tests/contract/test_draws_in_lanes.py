"""A tile's replications are drawn together, and `sample` draws one at a time."""

import numpy as np
import pytest
import unitroot as ur
from unitroot import _core
from unitroot.simulate import ARIMA, LocalLevel

BEST = _core.limit_simd("avx512")
SETS = ["portable", BEST, *["avx2"] * (BEST == "avx512")]
PROCESSES = [
    ARIMA(),
    ARIMA(d=1),
    ARIMA(ar=[0.5, -0.2], ma=[0.4], constant=1.0),
    ARIMA(ar=[0, 0, 0, 1], d=2, slope=0.1, start=3.0),
    LocalLevel(0.3),
]


@pytest.mark.parametrize("instructions", SETS)
@pytest.mark.parametrize("process", PROCESSES, ids=repr)
def test_lanes_draw_the_numbers_of_a_sample(process, instructions):
    """Enough to reach every layer of the ziggurat and its tail, and to leave a part of a tile."""
    length, count = 301, 1003
    kernel = _core.Kernel("adf", {"trend": "n", "lags": 0, "max_lags": None})
    feed = _core.Feed.draws(process._compile(), length, count, 7, null=False)
    _core.limit_simd(instructions)
    try:
        drawn = _core.run(kernel, feed, [], 2, None)[0]["statistic"]
        sampled = ur.adf(process.sample(length, count, seed=7), trend="n", lags=0).statistic
    finally:
        _core.limit_simd("avx512")
    np.testing.assert_array_equal(drawn, sampled)
