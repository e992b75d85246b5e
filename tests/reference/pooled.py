"""The tests of a panel as a whole, as their papers write them. `series` is a list of arrays."""

import itertools
import math

import numpy as np
from scipy import stats
from statsmodels.tsa.adfvalues import mackinnonp

from reference.dickey_fuller import adf, choose_lags, design
from reference.least_squares import deterministic, ols
from reference.nonparametric import kpss, long_run_variance


def fisher(series, trend, lags, method):
    pvalues = np.array([mackinnonp(adf(y, trend, lags).statistic, trend) for y in series])
    total, count = -2 * np.log(pvalues).sum(), len(series)
    return {
        "maddala-wu": total,
        "choi": stats.norm.ppf(pvalues).sum() / math.sqrt(count),
        "choi-pm": (total - 2 * count) / (2 * math.sqrt(count)),
    }[method]


def ips(series, trend, lags, mean, variance):
    t_bar = np.mean([adf(y, trend, lags).statistic for y in series])
    return math.sqrt(len(series)) * (t_bar - mean) / math.sqrt(variance)


def _llc_rows(series, trend, lags):
    """The pooled steps and levels, and each series' long-run ratio."""
    steps, levels, ratios = [], [], []
    for y in series:
        response, (level, *others) = design(y, trend, choose_lags(y, trend, lags))
        e, v = ols(response, others).residuals, ols(level, others).residuals
        deviation = math.sqrt(ols(e, [v]).ssr / len(e))
        steps.append(e / deviation)
        levels.append(v / deviation)
        differences = np.diff(y) - (np.diff(y).mean() if trend == "ct" else 0)
        long_run = long_run_variance(differences, round(3.21 * len(y) ** (1 / 3)))
        ratios.append(math.sqrt(long_run) / deviation)
    return np.concatenate(steps), np.concatenate(levels), ratios


def llc_sums(series, trend, lags):
    steps, levels, ratios = _llc_rows(series, trend, lags)
    return levels @ steps, levels @ levels, steps @ steps, np.mean(ratios), len(steps)


def llc(series, trend, lags, mu, sigma):
    """The adjusted t ratio and the pooled coefficient."""
    steps, levels, ratios = _llc_rows(series, trend, lags)
    fit = ols(steps, [levels])
    variance = fit.ssr / fit.rows
    stderr = math.sqrt(variance * fit.inverse_diagonal[0])
    adjustment = fit.rows * np.mean(ratios) / variance * stderr * mu
    return (fit.beta[0] / stderr - adjustment) / sigma, fit.beta[0]


def hadri(series, trend, lags, kernel="bartlett"):
    mean, variance = {"c": (1 / 6, 1 / 45), "ct": (1 / 15, 11 / 6300)}[trend]
    lm = np.mean([kpss(y, trend, lags, kernel).statistic for y in series])
    return math.sqrt(len(series)) * (lm - mean) / math.sqrt(variance)


def cips(series, trend, lags):
    mean, t = np.mean(series, axis=0), np.arange(lags + 1, len(series[0]))
    common = [mean[t - 1], *(mean[t - j] - mean[t - j - 1] for j in range(lags + 1))]
    ratios = []
    for y in series:
        response, *own = (y[t - j] - y[t - j - 1] for j in range(lags + 1))
        ratios.append(ols(response, [y[t - 1], *own, *common, *deterministic(y, trend, t)]).t[0])
    return np.mean(ratios)


def cross_dependence(series, dates, trend, lags):
    """CD and the mean correlation."""
    residuals = []
    for y, days in zip(series, dates, strict=True):
        e = ols(*design(y, trend, choose_lags(y, trend, lags))).residuals
        residuals.append(dict(zip(days[-len(e) :].tolist(), e, strict=True)))
    correlations, counts = [], []
    for a, b in itertools.combinations(residuals, 2):
        if len(both := sorted(a.keys() & b.keys())) > 1:
            correlations.append(np.corrcoef([a[d] for d in both], [b[d] for d in both])[0, 1])
            counts.append(len(both))
    return np.sqrt(counts) @ correlations / math.sqrt(len(counts)), np.mean(correlations)
