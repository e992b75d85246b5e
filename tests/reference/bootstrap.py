"""The wild bootstrap and all that rests on it, one copy at a time, with the core's own signs.

A panel is a matrix with time in rows, and NaN where a series has no value.
"""

import math
from types import SimpleNamespace

import numpy as np
from scipy.linalg import toeplitz
from scipy.signal import lfilter

from reference.dickey_fuller import adf, choose_lags, dfgls, schwert
from reference.least_squares import TERMS, deterministic, lagged, ols

WORD = 2**64
# The limit 5% values of ADF and DF-GLS.
LIMITS = {"c": (-2.86154, -1.94372334), "ct": (-3.41049, -2.84688238)}


def _split_mix(state, step=1):
    z = (state + step * 0x9E3779B97F4A7C15) % WORD
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % WORD
    z = (z ^ z >> 27) * 0x94D049BB133111EB % WORD
    return z ^ z >> 31


def _rotated(word, bits):
    return (word << bits | word >> 64 - bits) % WORD


def words(replication, seed=0):
    """One copy's stream of xoshiro256++."""
    key = _split_mix((_split_mix(_split_mix(seed) ^ 2) + replication) % WORD)
    a, b, c, d = (_split_mix(key, step) for step in (1, 2, 3, 4))
    while True:
        yield (_rotated((a + d) % WORD, 23) + a) % WORD
        a, b, c, d = a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 17) % WORD, _rotated(d ^ b, 45)


def signs(replication, count, seed=0):
    """The stream's bits, from the lowest of each word."""
    bits = (word >> bit & 1 for word in words(replication, seed) for bit in range(64))
    return 1 - 2 * np.fromiter(bits, int, count)


def yule_walker(steps, order, penalty):
    """An autoregression's slopes, and its information criterion."""
    products = np.array([steps @ lagged(steps, j) for j in range(order + 1)])
    slopes = np.linalg.solve(toeplitz(products[:-1]), products[1:])
    return slopes, np.log(products[0] - slopes @ products[1:]) + penalty * order / len(steps)


def copy(y, flips, *, order=None, penalty=2, drift=False):
    """Sums of the autoregression of the centred steps, driven by its re-signed residuals."""
    mean = np.diff(y).mean()
    steps, most = np.diff(y) - mean, min(int(schwert(len(y), 12)), (len(y) - 1) // 4)
    fits = [yule_walker(steps, p, penalty) for p in (range(most + 1) if order is None else [order])]
    polynomial = np.r_[1, -min(fits, key=lambda fit: fit[1])[0]]
    shocks = lfilter(polynomial, [1], steps) * flips
    return np.r_[0, (lfilter([1], polynomial, shocks) + mean * drift).cumsum()]


def pvalue(statistic, draws):
    """In the lower tail."""
    return (1 + np.sum(np.asarray(draws) <= statistic)) / (1 + len(draws))


def scale(draws):
    return abs(np.sort(draws)[len(draws) // 20 - 1])


def _trends(trend):
    return ["c", "ct"] if trend == "both" else [trend]


def _union_tests(y, trend, max_lags):
    return [test(y, own, "maic", max_lags) for own in _trends(trend) for test in (adf, dfgls)]


def union(y, trend="c", max_lags=None):
    """With the limit laws' 5% values."""
    tests = _union_tests(y, trend, max_lags)
    limits = [limit for own in _trends(trend) for limit in LIMITS[own]]
    ratios = dict(zip(["adf", "dfgls", "adf_ct", "dfgls_ct"], tests, strict=False))
    return SimpleNamespace(
        statistic=min(float(t.statistic) / -limit for t, limit in zip(tests, limits, strict=True)),
        lags=tests[-2].lags,
        nobs=tests[-2].nobs,
        **{name: test.statistic for name, test in ratios.items()},
    )


def bootstrap_union(y, trend, max_lags, reps):
    """The statistic and its p-value."""
    order = union(y, trend, max_lags).lags
    every = [y, *(copy(y, signs(n, len(y) - 1), order=order) for n in range(reps))]
    ratios = np.array([[t.statistic for t in _union_tests(x, trend, max_lags)] for x in every])
    least = (ratios / [scale(column) for column in ratios[1:].T]).min(axis=1)
    return least[0], pvalue(least[0], least[1:])


def each(panel):
    return [y[~np.isnan(y)] for y in panel.T]


def panel_copies(panel, reps):
    """Every series gets the same sign at each date."""
    for replication in range(reps):
        flips, drawn = signs(replication, len(panel) - 1), panel.copy()
        for y in drawn.T:
            dates = np.flatnonzero(~np.isnan(y))
            y[dates] = copy(y[dates], flips[dates[1:] - 1])
        yield drawn


def cross_mean(panel):
    """On each date, the mean of where the series' own steps would take it."""
    mean = [np.nanmean(panel[0])]
    for now in range(1, len(panel)):
        ends = []
        for y in panel.T:
            earlier = np.flatnonzero(~np.isnan(y[:now]))
            if len(earlier) and not np.isnan(y[now]):
                ends.append(mean[earlier[-1]] + y[now] - y[earlier[-1]])
        mean.append(np.mean(ends) if ends else mean[-1])
    return np.array(mean)


def cadf(y, mean, trend, lags, max_lags=None):
    """The t ratio and the lags."""
    if isinstance(lags, str):
        constant = [np.ones(len(y) - 1)] * (trend != "n")
        rest = y - ols(np.diff(y), [np.diff(mean), *constant]).beta[0] * mean
        most = min(math.ceil(schwert(len(y), 12)), (len(y) - TERMS[trend] - 10) // 3)
        lags = choose_lags(rest, trend, lags, most if max_lags is None else max_lags)
    t = np.arange(lags + 1, len(y))
    response, *steps = (x[t - j] - x[t - j - 1] for x in (y, mean) for j in range(lags + 1))
    return ols(response, [y[t - 1], mean[t - 1], *steps, *deterministic(y, trend, t)]).t[0], lags


def cadf_of_each(panel, *options):
    mean = cross_mean(panel)
    return np.array([cadf(y[~np.isnan(y)], mean[~np.isnan(y)], *options) for y in panel.T]).T


def t_ratios(panel, trend, lags, reps):
    """A row for the panel, and then one for each copy."""
    every = [panel, *panel_copies(panel, reps)]
    return np.array([[adf(y, trend, lags).statistic for y in each(one)] for one in every])


def stepdown(ratios):
    """The adjusted p-values, from `t_ratios`."""
    own, *draws = ratios / [scale(column) for column in ratios[1:].T]
    left, found, highest = list(np.argsort(own)), np.empty(len(own)), 0
    while left:
        highest = max(highest, pvalue(own[left[0]], [row[left].min() for row in draws]))
        found[left.pop(0)] = highest
    return found
