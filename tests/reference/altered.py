"""The point-optimal test, and the tests against nonlinear reversion and gradual breaks."""

import math
from types import SimpleNamespace

import numpy as np
from scipy import stats

from reference.dickey_fuller import SCHWERT, choose_lags, design, regression, schwert
from reference.least_squares import (
    TERMS,
    ExactFit,
    Untestable,
    deterministic,
    detrend,
    f_statistic,
    lagged,
    like,
    ols,
)
from reference.nonparametric import bandwidth, long_run_variance


def ers_point_optimal(y, trend="c", lags="bic", max_lags=None):
    def ssr(root):
        terms = deterministic(y, trend, np.arange(1, len(y) + 1))
        return ols(y - root * lagged(y, 1), [z - root * lagged(z, 1) for z in terms]).ssr

    lags = choose_lags(y, trend, lags, max_lags)
    fit, root = regression(y, trend, lags), 1 - like(y, 7 if trend == "c" else 13.5) / len(y)
    remainder = 1 - fit.beta[1 : lags + 1].sum()
    if abs(remainder) < 1e-12:
        raise Untestable("the steps have a unit root")
    spectrum = fit.ssr / fit.freedom / remainder**2
    statistic = (ssr(root) - root * ssr(1)) / spectrum
    return SimpleNamespace(statistic=statistic, lags=lags, nobs=fit.rows)


def _largest(length, terms, rule, max_lags):
    """The most lags to fit, and the rows to skip for them."""
    if rule in SCHWERT:
        rule = int(schwert(length, SCHWERT[rule]))
    if not isinstance(rule, str):
        return rule, rule
    if max_lags is None:
        max_lags = min(math.ceil(schwert(length, 12)), length // 2 - terms - 1)
        if length < 30:
            max_lags = min(max_lags, max((length - terms - 10) // 3, 0))
    if (most := min(max_lags, length - max_lags - terms - 3)) < 0:
        raise Untestable("too short for a search")
    return most, max_lags


def _search(fit_of, rule, most):
    """The lags that a rule chooses, where `fit_of(lags)` is on the common rows."""
    if not isinstance(rule, str) or rule in SCHWERT:
        return most
    fits = [fit_of(0)]
    for lags in range(1, most + 1):
        try:
            fits.append(fit_of(lags))
        except ExactFit:
            raise
        except Untestable:
            break
    top, rows = len(fits) - 1, fits[0].rows

    def matters(p):
        if rule == "t-stat":
            return abs(fits[p].t[p]) >= stats.norm.isf(0.05)
        f = float(f_statistic(fits[p - 1], fits[top]))
        return stats.f.sf(f, top - p + 1, fits[top].freedom) < 0.05

    if rule in ("t-stat", "f-test"):
        return next(filter(matters, range(top, 0, -1)), 0)
    penalty = {"aic": 2, "bic": math.log(rows), "hqic": 2 * math.log(math.log(rows))}[rule]
    return np.argmin([rows * math.log(fit.ssr) + penalty * p for p, fit in enumerate(fits)])


def kss(y, trend="c", lags="aic", max_lags=None):
    v = detrend(y, trend)

    def fit_of(lags, skip=None):
        response, (level, *steps) = design(v, "n", lags, skip)
        return ols(response, [level**3, *steps])

    most, skip = _largest(len(y), TERMS[trend], lags, max_lags)
    lags = _search(lambda p: fit_of(p, skip), lags, most)
    fit = fit_of(lags)
    return SimpleNamespace(statistic=fit.t[0], lags=lags, nobs=fit.rows)


def _waves(y, frequency, rows):
    """The sine and the cosine at the last `rows` dates."""
    angles = 2 * np.pi * (frequency * np.arange(len(y) - rows + 1, len(y) + 1) % len(y)) / len(y)
    return [np.array([like(y, value) for value in wave(angles)]) for wave in (np.sin, np.cos)]


def _best_frequency(fit_at, length, max_frequency):
    ssr = {k: fit_at(k).ssr for k in range(1, max_frequency + 1) if 2 * k < length}
    return next(k for k in ssr if ssr[k] / min(ssr.values()) < 1 + 1e-9)


def fourier_adf(y, trend="c", lags="aic", max_lags=None, max_frequency=5):
    def fit_of(frequency, lags, skip=None):
        response, columns = design(y, trend, lags, skip)
        return ols(response, columns + _waves(y, frequency, len(response)))

    most, skip = _largest(len(y), TERMS[trend] + 2, lags, max_lags)
    frequency = _best_frequency(lambda k: fit_of(k, most, skip), len(y), max_frequency)
    lags = _search(lambda p: fit_of(frequency, p, skip), lags, most)
    fit = fit_of(frequency, lags)
    f_waves = f_statistic(regression(y, trend, lags), fit)
    return SimpleNamespace(
        statistic=fit.t[0], lags=lags, nobs=fit.rows, frequency=frequency, f_waves=f_waves
    )


def fourier_kpss(y, trend="c", lags="short", max_frequency=5):
    length = len(y)
    terms = deterministic(y, trend, np.arange(1, length + 1))

    def fit_at(frequency):
        return ols(y, terms + _waves(y, frequency, length))

    frequency = _best_frequency(fit_at, length, max_frequency)
    fit = fit_at(frequency)
    lags, partial = bandwidth(fit.residuals, length, lags, "bartlett"), np.cumsum(fit.residuals)
    return SimpleNamespace(
        statistic=partial @ partial / length**2 / long_run_variance(fit.residuals, lags),
        lags=lags,
        nobs=length,
        frequency=frequency,
        f_waves=f_statistic(ols(y, terms), fit),
    )
