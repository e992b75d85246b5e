"""Above 65,536 values, a series is summed along time where it lies."""

import numpy as np
import pytest
import reference
import unitroot as ur
from checks import assert_close, assert_fields, quietly, statuses
from scipy.signal import lfilter

LENGTH = 66_051
STEPS = lfilter([1], [1, -0.4, 0.2], np.random.default_rng(5).standard_normal(LENGTH + 600))
WALK = STEPS[:LENGTH].cumsum()
TIME = np.arange(LENGTH, dtype=float)

CASES = [
    *[("adf", {"trend": t, "lags": n}) for t in ("n", "c", "ct", "ctt") for n in (0, 1, 11)],
    *[("adf", {"trend": "ct", "lags": rule, "max_lags": 5}) for rule in ("aic", "t-stat", "maic")],
    *[("kpss", {"trend": t, "lags": n}) for t in ("c", "ct") for n in (0, 2, 700, "auto")],
    *[("phillips_perron", {"trend": t}) for t in ("n", "c", "ct", "ctt")],
    ("phillips_perron", {"lags": "auto", "statistic": "alpha"}),
    ("kpss", {"lags": 9, "kernel": "parzen"}),
]
TESTS = (ur.adf, ur.kpss, ur.phillips_perron)


def with_outlier(place):
    return WALK + 1e7 * (place == TIME)


HARD = {
    "offset": WALK + 1e12,
    "steep": WALK + 1e6 * TIME,
    "twice summed": WALK.cumsum(),
    "smooth": 1e6 * np.sin(TIME / 1000) + STEPS[:LENGTH],
    "explosive": lfilter([1], [1, -1.0003], STEPS[:LENGTH]),
    "stationary": STEPS[:LENGTH] + 1e6,
    "over-differenced": np.diff(STEPS[: LENGTH + 1]),
    "early outlier": with_outlier(2),
    "late outlier": with_outlier(LENGTH - 3),
    "line": 0.1 * TIME,
}


@pytest.mark.parametrize(("name", "options"), CASES, ids=str)
def test_against_the_reference(name, options):
    expected = getattr(reference, name)(WALK, **options)
    assert_fields(getattr(ur, name)(WALK, **options), expected, 1e-9)


@pytest.mark.parametrize("name", HARD)
@pytest.mark.parametrize("trend", ["c", "ct"])
def test_hard_series_keep_the_digits_of_a_tile(name, trend):
    """A series of extreme magnitude goes in a tile, scaled back by a power of two."""
    for test in TESTS:
        result = quietly(test, [HARD[name], HARD[name] * 2.0**300], trend=trend, lags=4)
        assert result.status[0] == result.status[1]
        assert_close(result.statistic[0], result.statistic[1], 1e-9, test.__name__)


@pytest.mark.parametrize("test", TESTS)
def test_every_end_of_a_chunk(test):
    series = [STEPS[: 66_048 + more].cumsum() for more in (*range(-1, 7), 17, 511)]
    tiled = test([one * 2.0**300 for one in series], lags=3)
    assert_close(test(series, lags=3).statistic, tiled.statistic, 1e-10)


@pytest.mark.parametrize("test", TESTS)
def test_bad_values_are_found_anywhere(test):
    places = [1, 4, 30_000, LENGTH - 2]
    gaps = [np.where(place == TIME, np.nan, WALK) for place in places]
    infinite = [np.where(place == TIME, np.inf, WALK) for place in (0, *places, LENGTH - 1)]
    result = quietly(test, [*gaps, *infinite, np.full(LENGTH, 3.0)], lags=4)
    assert statuses(result) == ["gap"] * 4 + ["not_finite"] * 6 + ["constant"]


@pytest.mark.parametrize("test", TESTS)
def test_neighbours_layout_and_threads_change_no_bit(test):
    alone = test(WALK, lags=4).statistic
    assert test([WALK[:90], WALK, WALK[::-1]], lags=4, threads=2).statistic[1] == alone
    assert (test(np.tile(WALK[:, None], 9), axis=0, lags=4).statistic == alone).all()
