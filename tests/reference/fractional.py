"""The fractional order, with every transform and difference written out as a sum."""

from types import SimpleNamespace

import numpy as np
from scipy import optimize, special

from reference.least_squares import Untestable, detrend

LOWEST, HIGHEST, STEP = -1, 2.2, 0.01


def difference(values, d):
    """(1 - L)^d, with zeros before the sample."""
    lags = np.arange(len(values))
    return np.convolve(values, (-1.0) ** lags * special.binom(d, lags))[: len(values)]


def _minimum(objective, low, high):
    bounds = max(low, LOWEST), min(high, HIGHEST)
    found = optimize.minimize_scalar(objective, bounds=bounds, options={"xatol": 1e-10}).x
    return min([found, *bounds], key=objective)


def memory(y, method="exact-whittle", bandwidth=None, trend="c"):
    length = len(y)
    m = bandwidth or int(length**0.65)
    if length < 8 or 2 * m >= length:
        raise Untestable("too short")
    v = detrend(y, trend)
    v, angles = (v / np.abs(v).max()).astype(float), 2 * np.pi * np.arange(1, m + 1) / length
    waves = np.exp(1j * np.outer(angles, np.arange(length)))

    def periodogram(values):
        return np.abs(waves @ values) ** 2

    def local(d):
        mean = np.mean(angles ** (2 * d) * periodogram(v))
        return np.log(mean) - 2 * d * np.log(angles).mean()

    def exact(d):
        weight = (1 - np.cos(4 * np.pi * np.clip(d, 0.5, 0.75))) / 2
        mean = periodogram(difference(v - weight * v[0], d)).mean()
        return np.log(mean) - 2 * d * np.log(angles).mean()

    if method == "gph":
        x = -2 * np.log(2 * np.sin(angles / 2))
        d, stderr = np.polyfit(x, np.log(periodogram(v)), 1)[0], np.pi / np.sqrt(6 * m * x.var())
        return SimpleNamespace(d=d, stderr=stderr, bandwidth=m)
    d = _minimum(local, LOWEST, HIGHEST)
    if method == "exact-whittle":
        while True:
            nearby = np.clip([d, d - STEP, d + STEP], LOWEST, HIGHEST)
            if (lowest := min(nearby, key=exact)) == d:
                break
            d = lowest
        d = _minimum(exact, d - STEP, d + STEP)
    return SimpleNamespace(d=d, stderr=0.5 / np.sqrt(m), bandwidth=m)
