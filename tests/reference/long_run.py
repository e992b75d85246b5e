"""Long-run relations. Each takes a list of aligned series, the explained one first."""

import itertools
import math
from types import SimpleNamespace

import numpy as np

from reference.least_squares import deterministic, f_statistic, ols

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
