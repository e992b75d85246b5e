"""The seasonal tests with every column written out, and STL one fit at a time."""

import math
from types import SimpleNamespace

import numpy as np

from reference.least_squares import (
    TERMS,
    ExactFit,
    Untestable,
    deterministic,
    f_statistic,
    like,
    ols,
)


def _as(y, numbers):
    return np.array([like(y, float(number)) for number in numbers])


def _waves(y, period, harmonic, times):
    """A cosine and a sine; at 0 and π the cosine alone."""
    angles = 2 * np.pi * (harmonic * times % period) / period
    waves = [_as(y, np.cos(angles)), _as(y, np.sin(angles))]
    return waves[: 1 if 2 * harmonic % period == 0 else 2]


def _best(rule, orders, fit):
    """The first order with the least criterion. An exact fit wins, and a collinear one is out."""
    scores = {}
    for order in orders:
        try:
            found = fit(order)
        except ExactFit:
            return order
        except Untestable:
            continue
        n = found.rows
        penalty = {"aic": 2, "bic": math.log(n), "hqic": 2 * math.log(math.log(n))}[rule]
        scores[order] = n * math.log(found.ssr) + penalty * order
    return min(scores, key=scores.get, default=0)


def _need_cycles(y, period):
    if len(y) <= 2 * period:
        raise Untestable("two cycles or fewer")


def _hegy_columns(y, period, trend, dummies, lags, start):
    """The response, the columns that always stay, and those of each harmonic."""
    t, back = np.arange(period + start, len(y)), np.arange(1, period + 1)
    kept = deterministic(y, trend, t)
    kept += [_as(y, t % period == season) for season in range(1, period) if dummies]
    kept += [y[t - lag] - y[t - lag - period] for lag in range(1, lags + 1)]
    past = y[t[:, None] - back]
    sums = [[past @ wave for wave in _waves(y, period, j, back)] for j in range(period // 2 + 1)]
    return y[t] - y[t - period], kept, sums


def hegy(y, period, trend="c", dummies=True, lags="aic", max_lags=None, statistic="seasonal"):
    _need_cycles(y, period)

    def fit(lags, start, without=()):
        response, kept, sums = _hegy_columns(y, period, trend, dummies, lags, start)
        return ols(
            response, kept + [x for j, own in enumerate(sums) if j not in without for x in own]
        )

    if isinstance(lags, str):
        room = (len(y) - 2 * period - TERMS[trend] - dummies * (period - 1) - 9) // 2
        most = math.ceil(12 * (len(y) / 100) ** 0.25) if max_lags is None else max_lags
        most = max(min(most, room), 0)
        lags = _best(lags, range(most + 1), lambda order: fit(order, most))
    full, harmonics = fit(lags, lags), range(period // 2 + 1)
    found = {
        "t_zero": full.t[-period],
        "t_pi": np.nan if period % 2 else full.t[-1],
        "f_seasonal": f_statistic(fit(lags, lags, harmonics[1:]), full),
        "f_all": f_statistic(fit(lags, lags, harmonics), full),
    }
    pairs = [f_statistic(fit(lags, lags, [j]), full) for j in range(1, (period + 1) // 2)]
    return SimpleNamespace(
        statistic=next(value for name, value in found.items() if name[2:] == statistic),
        lags=lags,
        nobs=full.rows,
        by_frequency=[found["t_zero"], *pairs, *[found["t_pi"]] * (period % 2 == 0)],
        **found,
    )


def _trace_of_ratio(covariance, squares):
    """The trace of covariance⁻¹ squares, by elimination, which Decimals can do too."""
    table, size = np.column_stack([covariance, squares]), len(covariance)
    zero = like(covariance[0], 1e-25 if covariance.dtype == object else 1e-12)
    for i in range(size):
        if table[i, i] <= zero * covariance.diagonal().max():
            raise Untestable("a singular covariance")
        table[i] /= table[i, i]
        for j in set(range(size)) - {i}:
            table[j] -= table[j, i] * table[i]
    return table[:, size:].trace()


def canova_hansen(y, period, lags=None, lagged_level=False):
    _need_cycles(y[2 * lagged_level :], period)
    lags = round(period * (len(y) / 100) ** 0.25) if lags is None else lags
    t = np.arange(int(lagged_level), len(y))
    if lags + 2 >= len(t):
        raise Untestable("lags that span the sample")
    waves = [_waves(y, period, j, t + 1) for j in range(1, period // 2 + 1)]
    every = [wave for own in waves for wave in own]
    # Dummies span what the constant and the waves do, and are exact.
    dummies = [_as(y, t % period == season) for season in range(period)]
    residuals = ols(y[t], dummies + [y[t - 1]] * lagged_level).residuals

    def statistic(tested):
        u = np.column_stack(tested) * residuals[:, None]
        covariance, sums = u.T @ u, u.cumsum(axis=0)
        for lag in range(1, lags + 1):
            products = u[lag:].T @ u[:-lag]
            covariance += (products + products.T) * (lags + 1 - lag) / (lags + 1)
        return _trace_of_ratio(covariance / len(t), sums.T @ sums) / len(t) ** 2

    by_frequency = [statistic(own) for own in waves]
    return SimpleNamespace(
        statistic=statistic(every), lags=lags, nobs=len(t), by_frequency=by_frequency
    )


def _ocsb_fit(y, period, lags, start):
    t = np.arange(period + 1 + start, len(y))

    def seasonal(t):
        return y[t] - y[t - period]

    def plain(t):
        return y[t] - y[t - 1]

    def both(t):
        return seasonal(t) - seasonal(t - 1)

    past = [both(t - lag) for lag in range(1, lags + 1)]
    phi = ols(both(t), past).beta

    def filtered(series, t):
        return series(t) - sum(weight * series(t - lag) for lag, weight in enumerate(phi, 1))

    return ols(both(t), [*past, filtered(seasonal, t - 1), filtered(plain, t - period)])


def ocsb(y, period, lags="aic", max_lags=3):
    _need_cycles(y, period)
    if isinstance(lags, str):
        most = max(min(max_lags, (len(y) - period - 8) // 2), 0)
        lags = _best(lags, range(most + 1), lambda order: _ocsb_fit(y, period, order, most))
    fit = _ocsb_fit(y, period, lags, lags)
    return SimpleNamespace(statistic=fit.t[-1], lags=lags, nobs=fit.rows)


def forecast_ocsb(y, period):
    """R's forecast package compares 1 to 3 lags, and takes one fewer than the best."""
    return ocsb(y, period, _best("aic", (1, 2, 3), lambda lags: _ocsb_fit(y, period, lags, 3)) - 1)


def _local_fit(y, at, span, degree):
    times = np.sort(np.argsort(np.abs(np.arange(len(y)) - at), kind="stable")[:span])
    distances = np.abs(times - at)
    weights = (1 - (distances / (distances.max() + max(span - len(y), 0) // 2)) ** 3) ** 3
    spread = np.average((times - np.average(times, weights=weights)) ** 2, weights=weights)
    degree *= spread**0.5 > (len(y) - 1) / 1000
    return np.polyfit(times - at, y[times], degree, w=weights**0.5)[-1]


def _smooth(y, span, degree):
    span += span % 2 == 0
    knots = np.unique([*range(0, len(y), math.ceil(span / 10)), len(y) - 1])
    return np.interp(np.arange(len(y)), knots, [_local_fit(y, at, span, degree) for at in knots])


def seasonal_strength(y, period):
    _need_cycles(y, period)
    trend = np.zeros(len(y))
    for _ in range(2):
        cycles = np.empty(len(y) + 2 * period)
        for season in range(period):
            own = (y - trend)[season::period]
            before, after = (_local_fit(own, at, 11, 0) for at in (-1, len(own)))
            cycles[season::period] = [before, *_smooth(own, 11, 0), after]
        low = cycles
        for width in (period, period, 3):
            low = np.convolve(low, np.ones(width) / width, "valid")
        seasonal = cycles[period:-period] - _smooth(low, period, 1)
        trend = _smooth(y - seasonal, math.ceil(1.5 * period / (1 - 1.5 / 11)), 1)
    return max(0, 1 - np.var(y - trend - seasonal) / np.var(y - trend))
