"""Hansen's grid bootstrap, one root and one copy at a time, with the core's own draws."""

import math
from functools import cache
from itertools import count, islice, pairwise
from types import SimpleNamespace

import numpy as np
from scipy import stats
from scipy.signal import lfilter, lfiltic

from reference.bootstrap import words
from reference.dickey_fuller import choose_lags, design, regression
from reference.least_squares import detrend, ols


def half_life(polynomial):
    if np.abs(np.roots(polynomial)).max() >= 1:
        return math.inf
    response = lfilter([1], polynomial, np.eye(1, 50_000)[0])
    last = np.flatnonzero(response >= 0.5)[-1]
    return last + (response[last] - 0.5) / (response[last] - response[last + 1])


def persistence(y, trend="c", lags="aic", max_lags=None, level=0.9, reps=999, seed=0):
    order = choose_lags(y, trend, lags, max_lags)
    fit, (response, (lagged_level, *others)) = regression(y, trend, order), design(y, trend, order)
    estimate, stderr, start = 1 + fit.beta[0], fit.stderr[0], detrend(y, trend)[: order + 1]
    draws = [
        [word * fit.rows >> 64 for word in islice(words(copy, seed), fit.rows)]
        for copy in range(reps)
    ]

    def polynomial(rho, error=0):
        slopes = ols(response - (rho - 1) * lagged_level, others).beta[:order] + error
        return np.r_[1, -rho, np.zeros(order)] - np.convolve(np.r_[0, slopes], [1, -1])

    @cache
    def gaps(rho):
        own, ratios = polynomial(rho), []
        for places in draws:
            rest, _ = lfilter([1], own, fit.residuals[places], zi=lfiltic([1], own, start[::-1]))
            copy = np.r_[start, rest]
            refit = regression(copy, trend, choose_lags(copy, trend, lags, max_lags))
            ratios.append((1 + refit.beta[0] - rho) / refit.stderr[0])
        shares = [(1 - level) / 2, 0.5, (1 + level) / 2]
        return (estimate - rho) / stderr - np.quantile(ratios, shares, method="weibull")

    def root(place):
        return min(min(estimate, 1) + place * stderr / 2, 1)

    first = next(k for k in count(0, -1) if gaps(root(k))[2] >= 0.5)
    last = next(k for k in count() if root(k) == 1 or gaps(root(k))[0] <= -0.5)
    grid = [root(k) for k in range(first, last + 1)]

    def crossings(quantile):
        found = [1.0] * bool(grid[-1] == 1 and gaps(1)[quantile] >= 0)
        for left, right in pairwise(grid):
            above, below = gaps(left)[quantile], gaps(right)[quantile]
            if above >= 0 > below:
                found.append(left + (right - left) * above / (above - below))
        return found

    high, rho, low = max(crossings(0)), max(crossings(1)), min(crossings(2))
    roots = [rho, low, high, *(own for own in grid if low < own < high)]
    lives = [math.inf if own == 1 else half_life(polynomial(own)) for own in roots]
    middle, ends = lives[0], np.array([min(lives), max(lives)])
    if order and math.isfinite(middle):
        triangle = np.linalg.qr(np.column_stack(others[order:] + others[:order]), mode="r")
        errors = np.linalg.inv(triangle)[-order:, -order:] * math.sqrt(fit.ssr / fit.freedom)
        squares = np.log(ends / middle) ** 2
        for error in errors.T * stats.norm.ppf((1 + level) / 2):
            moved = [middle, half_life(polynomial(rho, error)), half_life(polynomial(rho, -error))]
            squares += np.log(np.array([min(moved), max(moved)]) / middle) ** 2
        ends = middle * np.exp([-1, 1] * np.sqrt(squares))
    return SimpleNamespace(
        rho=rho,
        rho_low=low,
        rho_high=high,
        half_life=middle,
        half_life_low=ends[0],
        half_life_high=ends[1],
        ols_rho=estimate,
        lags=order,
    )
