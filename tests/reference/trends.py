"""The tests of deterministic terms."""

import math
from types import SimpleNamespace

import numpy as np

from reference.dickey_fuller import choose_lags, design, dfgls
from reference.least_squares import deterministic, f_statistic, like, ols
from reference.nonparametric import kpss, long_run_variance


def adf_phi(y, statistic="phi3", lags="aic", max_lags=None):
    trend = "c" if statistic == "phi1" else "ct"
    lags = choose_lags(y, trend, lags, max_lags)
    response, columns = design(y, trend, lags)
    full = ols(response, columns)
    restricted = ols(response, columns[1 : 1 + lags + (statistic == "phi3")])
    return SimpleNamespace(statistic=f_statistic(restricted, full), lags=lags, nobs=full.rows)


def trend_test(y, lags="maic"):
    u, s = dfgls(y, "ct", lags), kpss(y, "ct", "short")
    weight = like(y, math.exp(-0.00025 * float(u.statistic / s.statistic) ** 2))
    statistic = slope = 0
    for share, values, trend in (1 - weight, y, "ct"), (weight, np.diff(y), "c"):
        fit = ols(values, deterministic(y, trend, np.arange(len(values))))
        variance = long_run_variance(fit.residuals, s.lags) * fit.inverse_diagonal[-1]
        statistic += share * fit.beta[-1] / np.sqrt(variance)
        slope += share * fit.beta[-1]
    return SimpleNamespace(statistic=statistic, slope=slope, lags=s.lags, nobs=len(y))
