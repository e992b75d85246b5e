"""The tests that run a regression for each date or window."""

import math
from types import SimpleNamespace

import numpy as np

from reference.dickey_fuller import choose_lags, default_max_lags, design, regression
from reference.least_squares import TERMS, ExactFit, Untestable, f_statistic, ols
from reference.several_breaks import lags_at_each_date, most_lags


def _lags(y, trend, lags, max_lags):
    if max_lags is None:
        max_lags = min(default_max_lags(len(y), trend), (len(y) - TERMS[trend] - 9) // 2)
    return choose_lags(y, trend, lags, max_lags)


def _path(statistic, candidates, fatal=()):
    """The statistic at each candidate, NaN where its regression is singular."""
    path = np.full(len(candidates), np.nan)
    for i, candidate in enumerate(candidates):
        try:
            path[i] = statistic(candidate)
        except fatal:
            raise
        except Untestable:
            continue
    if np.isnan(path).all():
        raise Untestable("no candidate has a regression")
    return path


def _break_path(statistic, rows):
    """A break that fits exactly has no finite statistic, and no other date may stand in for it."""
    return _path(statistic, rows, fatal=ExactFit)


def recursive_samples(length, trend, lags, trim):
    return np.arange(max(int(trim * length), 2 * lags + TERMS[trend] + 7), length + 1)


def recursive_adf(y, trend="ct", lags="aic", max_lags=None, trim=0.25, statistic="min"):
    lags = _lags(y, trend, lags, max_lags)
    samples = recursive_samples(len(y), trend, lags, trim)
    path = _path(lambda m: regression(y[:m], trend, lags).t[0], samples)
    low, high = np.nanmin(path), np.nanmax(path)
    three = {"min": low, "max": high, "diff": high - low}
    at = np.nanargmax(path) if statistic == "max" else np.nanargmin(path)
    return SimpleNamespace(
        statistic=three[statistic],
        lags=lags,
        nobs=len(y) - 1 - lags,
        position=samples[at] - 1,
        path=path,
        path_dates=samples - 1,
        **three,
    )


def break_terms(rows, model, k):
    """The step and the ramp at row `k`, counted from 1."""
    t = np.arange(1, rows + 1)
    step, ramp = 1 * (t >= k), (t - k) * (t >= k)
    return {"mean": [step], "trend": [ramp], "both": [step, ramp]}[model]


def sequential_rows(rows, trim):
    edge = max(int(trim * rows), 3)
    return np.arange(edge, rows - edge + 1)


def sequential_break(y, model="both", hypothesis="no-break", lags="aic", max_lags=None, trim=0.1):
    lags = _lags(y, "ct", lags, max_lags)
    response, columns = design(y, "ct", lags)
    kept = {"no-break": columns, "unit-root": columns[1:], "random-walk": columns[1:-1]}
    restricted, n = ols(response, kept[hypothesis]), len(response)
    rows = sequential_rows(n, trim)
    path = _break_path(
        lambda k: f_statistic(restricted, ols(response, columns + break_terms(n, model, k))), rows
    )
    at = np.nanargmax(path)
    return SimpleNamespace(
        statistic=path[at],
        lags=lags,
        nobs=n,
        position=rows[at] + lags,
        path=path,
        path_dates=rows + lags,
    )


def zivot_andrews_positions(length, model, lags, trim):
    """The first observation at which each candidate's step, or its ramp alone, is not zero."""
    cut = int(trim * length)
    before, after = {"mean": (1, 1), "both": (2, 2), "trend": (2, 1)}[model]
    shift = model == "trend"
    first, last = max(cut + 1 - shift, lags + 1 + before), min(length - cut - shift, length - after)
    return np.arange(first, last + 1)


def zivot_andrews(y, model="mean", lags="aic", max_lags=None, trim=0.15, lag_search="once"):
    if lag_search == "each-date":
        most = most_lags(len(y), lags, max_lags, 1)
        positions = zivot_andrews_positions(len(y), model, most, trim)
        return lags_at_each_date(y, model, positions, lags, most)
    lags = _lags(y, "ct", lags, max_lags)
    response, columns = design(y, "ct", lags)
    positions, n = zivot_andrews_positions(len(y), model, lags, trim), len(response)
    rows = positions - lags - (model == "trend")
    path = _break_path(lambda k: ols(response, columns + break_terms(n, model, k)).t[0], rows)
    at = np.nanargmin(path)
    return SimpleNamespace(
        statistic=path[at],
        lags=lags,
        nobs=n,
        position=positions[at],
        path=path,
        path_dates=positions,
    )


def gsadf(y, lags=0, min_window=None):
    length = len(y)
    if min_window is None:
        min_window = max(int(length * (0.01 + 1.8 / math.sqrt(max(length, 1)))), 2 * lags + 6)
    min_window = max(min_window, 2 * lags + 4)
    ends = np.arange(min_window, length + 1)

    def window(start, end):
        return regression(y[start:end], "c", lags).t[0]

    def backward(end):
        return np.nanmax(_path(lambda start: window(start, end), range(end - min_window + 1)))

    path = _path(backward, ends)
    return SimpleNamespace(
        statistic=np.nanmax(path),
        sadf=np.nanmax(_path(lambda end: window(0, end), ends)),
        lags=lags,
        path=path,
        path_dates=ends - 1,
    )
