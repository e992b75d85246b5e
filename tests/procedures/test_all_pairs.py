"""All pairs of a panel share the work on each series. A list of pairs does not, and must agree."""

import itertools

import numpy as np
import pytest
import unitroot as ur
from checks import quietly
from statsmodels.tsa.stattools import coint

FIELDS = ("statistic", "pvalue", "lags", "nobs", "status", "coefficient", "stderr")
FIELDS += ("hedge_ratio", "intercept", "spread_std")


def walks(count, length=80):
    return np.random.default_rng(count).standard_normal((length, count)).cumsum(axis=0)


def hard():
    data = walks(43)
    data[:, 1] = 3 * data[:, 0] + 1e-7 * data[:, 1]
    data[:, 2] = 2 * data[:, 0] + 5
    data[:, 3] += 1e12
    data[:, 9] *= 1e200
    data[:, 10] *= 1e-200
    data[:, 11] = 7.0
    data[:, 12] = np.arange(len(data))
    data[40, 17], data[40, 18] = np.nan, np.inf
    data[:5, 20] = data[-3:, 21] = data[:, 22] = data[:9, 24:37] = np.nan
    return data


def assert_as_listed(data, threads=1, **options):
    listed = list(itertools.permutations(range(data.shape[1]), 2))[::-1]
    together = quietly(ur.cointegration_pairs, data, axis=0, threads=threads, **options)
    apart = quietly(ur.cointegration_pairs, data, listed, axis=0, **options)
    for field in FIELDS:
        np.testing.assert_array_equal(getattr(together, field), getattr(apart, field)[::-1], field)
    return together


@pytest.mark.parametrize("trend", ["n", "c", "ct", "ctt"])
@pytest.mark.parametrize("lags", [0, 3, "aic", "breusch-godfrey"])
def test_hard_pairs_get_the_bits_of_a_list(trend, lags):
    result = assert_as_listed(hard(), trend=trend, lags=lags)
    assert {"ok", "constant", "gap", "not_finite", "too_short"} <= set(result.status)


@pytest.mark.parametrize("instructions", ["portable", "avx512"])
def test_several_bands_on_several_threads(instructions):
    ur._core.limit_simd(instructions)
    try:
        assert_as_listed(walks(141, 30), threads=3, lags=0)
    finally:
        ur._core.limit_simd("avx512")


def test_large_integers_keep_their_intercept():
    assert_as_listed((walks(33) * 100).astype(np.int64) + 2**60, lags=0)
    assert_as_listed(walks(33).astype(np.float32), lags=1)


@pytest.mark.parametrize(("length", "options"), [(3, {}), (80, {"min_overlap": 81})])
def test_too_few_dates(length, options):
    assert set(assert_as_listed(walks(32, length), **options).status) == {"too_short"}


def test_against_statsmodels():
    data = walks(35)
    result = ur.cointegration_pairs(data, axis=0, lags=0)
    for y, x in [(0, 1), (34, 33), (8, 34), (20, 3)]:
        expected = coint(data[:, y], data[:, x], maxlag=0, autolag=None)[0]
        np.testing.assert_allclose(result[y, x].statistic, expected, 1e-10)
        fit = [result[y, x].hedge_ratio, result[y, x].intercept]
        np.testing.assert_allclose(fit, np.polyfit(data[:, x], data[:, y], 1), 1e-10)
