"""Leybourne and McCabe's test, with the likelihood taken from the whole covariance matrix."""

from types import SimpleNamespace

import numpy as np
from scipy import linalg, optimize, signal

from reference.least_squares import Untestable, detrend, like
from reference.nonparametric import kpss

# The first partial autocorrelation, and θ.
STARTS = [(0, -0.4), (0, 0.4), (0, 0.97), (0.9, 0.99), (-0.9, -0.99), (0.8, 0.6), (-0.8, -0.6)]


def slopes_of(partials):
    slopes = partials[:0]
    for partial in partials:
        slopes = np.append(slopes - partial * slopes[::-1], partial)
    return slopes


def deviance(parameters, x, trend):
    """-2 ln likelihood, up to a constant. Complex parameters give its derivatives."""
    slopes, theta, n = slopes_of(parameters[:-1]), parameters[-1], len(x)
    polynomial = np.append(1, -slopes)
    yule_walker = np.zeros((len(polynomial),) * 2, parameters.dtype)
    for i, j in np.ndindex(yule_walker.shape):
        yule_walker[i, abs(i - j)] += polynomial[j]
    first = np.linalg.solve(yule_walker, np.eye(len(polynomial))[0])
    impulse = np.append(np.convolve(first, polynomial)[: len(first)], np.zeros(n + 1 - len(first)))
    g = signal.lfilter([1], polynomial, impulse)
    moments = (1 + theta**2) * g[:n] - theta * (g[1:] + np.append(g[1], g[: n - 1]))
    factor = linalg.lu_factor(linalg.toeplitz(moments, moments), check_finite=False)
    columns = np.column_stack([x, np.ones(n)])
    forms = columns.T @ linalg.lu_solve(factor, columns, check_finite=False)
    ssr = forms[0, 0] - (trend == "ct") * forms[0, 1] ** 2 / forms[1, 1]
    return (n * np.log(ssr**2) + np.log(np.diag(factor[0]) ** 2).sum()) / 2


def _gradient(parameters, *data):
    nudges = 1e-30j * np.eye(len(parameters))
    return np.array([deviance(parameters + nudge, *data).imag for nudge in nudges]) * 1e30


def filter_of(x, trend, lags):
    """The best fit's slopes, or zeros if they have a unit root."""

    def natural(free):
        return np.append(np.tanh(free[:-1]), free[-1])

    def climb(partial, theta, second=0.0):
        start = np.append(np.arctanh([partial, second, *[0] * lags])[:lags], theta)
        bounds = [(-7, 7)] + [(-3, 3)] * (lags - 1) + [(-1.5, 1.5)]
        return optimize.minimize(
            lambda free: deviance(natural(free), x, trend) / len(x), start, bounds=bounds, tol=1e-12
        )

    starts = STARTS + [(0.99, 0.99, -0.95)] * (lags > 1)
    fits = sorted((climb(*start) for start in starts), key=lambda fit: fit.fun)
    best, lasts = natural(fits[0].x), np.abs(fits[0].x[:-1]).max()
    tied = [slopes_of(natural(fit.x)[:-1]) for fit in fits if fit.fun < fits[0].fun + 1e-8]
    if np.ptp(tied, axis=0).max() > 0.01:
        raise Untestable("no one best fit")
    length = len(x) + 1
    if 1 - tied[0].sum() < max(
        np.arange(1, lags + 1) @ tied[0] / length, (2 * np.pi / length) ** 2
    ):
        return np.zeros(lags)
    if lasts > 6.9:
        raise Untestable("an exact fit")
    for _ in range(3):
        nudges, gradient = 1e-7 * np.eye(lags + 1), _gradient(best, x, trend)
        curvature = [(_gradient(best + nudge, x, trend) - gradient) * 1e7 for nudge in nudges]
        best = best - np.linalg.solve(curvature, gradient)
    return slopes_of(best[:-1])


def leybourne_mccabe(y, trend="c", lags=1):
    if len(y) < 2 * lags + 10:
        raise Untestable("too short")
    v, slopes = detrend(y, trend), []
    if lags:
        x = np.diff(v)
        slopes = filter_of((x / np.abs(x).max()).astype(float), trend, lags)
    filtered = v[lags:] - sum(like(y, s) * v[lags - j : -j] for j, s in enumerate(slopes, 1))
    statistic = kpss(filtered, trend, 0).statistic
    return SimpleNamespace(statistic=statistic, lags=lags, nobs=len(filtered))
