"""Long-run relations. Each takes a list of aligned series, the explained one first."""

import itertools
import math
from types import SimpleNamespace

import numpy as np

from reference import systems
from reference.dickey_fuller import adf
from reference.least_squares import deterministic, f_statistic, like, ols

ALL = {"n": "n", "rc": "c", "c": "c", "rt": "ct", "ct": "ct"}
FREE = {"n": "n", "rc": "n", "c": "c", "rt": "c", "ct": "ct"}


def penalty(criterion, rows):
    return {"aic": 2, "bic": math.log(rows), "hqic": 2 * math.log(math.log(rows))}[criterion] / rows


def _in_levels(series, order, first, trend, exog):
    """The columns of the ARDL regression as it is written: terms, then each series' lags."""
    times = np.arange(first, len(series[0]))
    terms = [*deterministic(series[0], trend, times + 1), *(own[times] for own in exog)]
    blocks = [
        [own[times - lag] for lag in range(place == 0, most + 1)]
        for place, (own, most) in enumerate(zip(series, order, strict=True))
    ]
    return series[0][times], terms, blocks


def _best_order(series, trend, criterion, most, exog):
    def score(order):
        response, terms, blocks = _in_levels(series, order, most, ALL[trend], exog)
        fit = ols(response, [*terms, *itertools.chain(*blocks)])
        share = fit.ssr / (response @ response)
        return math.log(share) + penalty(criterion, fit.rows) * len(fit.beta)

    orders = itertools.product(range(1, most + 1), *[range(most + 1)] * (len(series) - 1))
    return min(orders, key=score)


def ardl_bounds(series, trend="c", lags="aic", max_lags=None, exog=()):
    y, size = series[0], len(series)
    most = max_lags or max(own for own in range(1, 5) if own == 1 or size * (own + 1) <= len(y) / 2)
    order = _best_order(series, trend, lags, most, exog) if isinstance(lags, str) else lags
    order = np.broadcast_to(order, size)
    response, terms, blocks = _in_levels(series, order, max(order), ALL[trend], exog)
    free = _in_levels(series, order, max(order), FREE[trend], exog)[1]
    step, levels = response - blocks[0][0], [own[0] for own in blocks]
    changes = [later - earlier for own in blocks for later, earlier in itertools.pairwise(own)]
    full = ols(step, [*levels, *terms, *changes])
    slopes = -full.beta[1:size] / full.beta[0]
    # A slope's delta-method error comes from x's coefficient beside the gap from the relation.
    errors = [
        ols(step, [levels[0] - slope * levels[place], *levels[1:], *terms, *changes]).stderr[place]
        for place, slope in enumerate(slopes, 1)
    ]
    return SimpleNamespace(
        statistic=f_statistic(ols(step, [*free, *changes]), full),
        t=full.t[0],
        nobs=full.rows,
        lags=max(order),
        order=order,
        coefficients=slopes,
        standard_errors=np.array(errors) / abs(full.beta[0]),
        adjustment=full.beta[0],
    )


def gregory_hansen(series, model="level", statistic="adf", lags="bic", max_lags=None, trim=0.15):
    (y, *others), length = series, len(series[0])
    terms = deterministic(y, "ct" if model == "trend" else "c", np.arange(1, length + 1))
    trimmed, found = int(trim * length), []
    for position in range(trimmed, length - trimmed + 1):
        later = np.array([like(y, int(time >= position)) for time in range(length)])
        added = [later, *(later * own for own in others if model == "regime")]
        fit = ols(y, [*others, *terms, *added])
        if statistic == "adf":
            test = adf(fit.residuals, "n", lags, max_lags)
        else:
            test = systems.corrected(fit.residuals, "short" if lags == "bic" else lags, statistic)
        found.append((test.statistic, position, test, fit.beta))
    least, position, test, beta = min(found)
    slopes, own, changes = np.split(beta, [len(others), len(others) + len(terms)])
    return SimpleNamespace(
        statistic=least,
        position=position,
        lags=test.lags,
        nobs=test.nobs,
        coefficients=slopes,
        later_coefficients=slopes + (changes[1:] if model == "regime" else 0),
        intercept=own[0],
        later_intercept=own[0] + changes[0],
        trend_coefficients=own[1:],
    )


def _one_sided(later, earlier, lags):
    """Bartlett's sum over the present and the past of the second."""
    products = (later[lag:].T @ earlier[: len(later) - lag] for lag in range(lags + 1))
    return sum(own * (lags + 1 - lag) / (lags + 1) for lag, own in enumerate(products))


def _solved(matrix, right):
    """By elimination, which Decimals allow."""
    table = np.column_stack([matrix, right])
    for i in range(len(table)):
        table[i] /= table[i, i]
        for j in set(range(len(table))) - {i}:
            table[j] -= table[j, i] * table[i]
    return table[:, len(table) :].reshape(right.shape)


def _dynamic(y, x, trend, leads, lags, bandwidth):
    times, steps = np.arange(lags + 1, len(y) - leads), np.diff(x, axis=0).T
    around = [own[times - 1 + shift] for own in steps for shift in range(-lags, leads + 1)]
    fit = ols(y[times], [*x[times].T, *deterministic(y, trend, times + 1), *around])
    one_sided = _one_sided(fit.residuals, fit.residuals, bandwidth)
    return fit.beta, fit.inverse_diagonal * (2 * one_sided - fit.ssr) / fit.rows


def _corrected(y, x, trend, method, bandwidth):
    terms, size = deterministic(y, trend, np.arange(1, len(y) + 1)), x.shape[1]
    first = ols(y, [*x.T, *terms])
    steps = (np.diff(ols(own, terms).residuals) for own in x.T)
    shocks = np.column_stack([first.residuals[1:], *steps])
    plain, one_sided = shocks.T @ shocks, _one_sided(shocks, shocks, bandwidth)
    whole = one_sided + one_sided.T - plain
    shares = _solved(whole[1:, 1:], whole[1:, 0])
    design = np.column_stack([x, *terms])[1:]
    response, bias = y[1:] - shocks[:, 1:] @ shares, design[0] * 0
    if method == "fmols":
        bias[:size] = one_sided[0, 1:] - shares @ one_sided[1:, 1:]
    else:
        losses = shocks @ _solved(plain, one_sided[:, 1:])
        design[:, :size], response = x[1:] - losses, response - losses @ first.beta[:size]
    variance = (whole[0, 0] - whole[0, 1:] @ shares) / len(shocks)
    beta = _solved(design.T @ design, design.T @ response - bias)
    return beta, ols(response, list(design.T)).inverse_diagonal * variance


def long_run(series, method="dols", trend="c", leads=1, lags=1, bandwidth="short"):
    y, x, size = series[0], np.column_stack(series[1:]), len(series) - 1
    bandwidth = int(4 * (len(y) / 100) ** 0.25) if bandwidth == "short" else bandwidth
    if method == "dols":
        beta, variances = _dynamic(y, x, trend, leads, lags, bandwidth)
    else:
        beta, variances = _corrected(y, x, trend, method, bandwidth)
    terms = deterministic(y, trend, np.arange(1, len(y) + 1))
    gap = y - np.column_stack([x, *terms]) @ beta[: size + len(terms)]
    steps = [np.diff(own) for own in series]
    correction = ols(steps[0][1:], [gap[1:-1], gap[2:] * 0 + 1, *(own[:-1] for own in steps)])
    return SimpleNamespace(
        coefficients=beta[:size],
        standard_errors=np.sqrt(variances[:size]),
        intercept=beta[size] if terms else 0,
        trend_coefficients=beta[size + 1 : size + len(terms)],
        adjustment=correction.beta[0],
    )
