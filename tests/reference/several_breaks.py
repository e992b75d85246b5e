"""The searches that choose lags for each candidate, and every partition of Bai and Perron's."""

import itertools
import math
from types import SimpleNamespace

import numpy as np
from scipy import stats

from reference.dickey_fuller import SCHWERT, default_max_lags, schwert
from reference.least_squares import TERMS, ExactFit, Untestable, deterministic, ols


def most_lags(length, lags, max_lags, breaks):
    if not isinstance(lags, str):
        return lags
    if lags in SCHWERT:
        return int(schwert(length, SCHWERT[lags]))
    if max_lags is None:
        max_lags = min(default_max_lags(length, "ct"), (length - 9 - 2 * breaks) // 2)
    if max_lags < 0:
        raise Untestable("too short for a search")
    return max_lags


def broken_trend(y, model, positions):
    """Time, and the step and the ramp of each break, at every date."""
    t = np.arange(len(y))
    steps = [1 * (t >= b) for b in positions if model != "trend"]
    ramps = [np.maximum(t - b + 1, 0) for b in positions if model != "mean"]
    return [deterministic(y, "ct", column)[1] for column in (t, *steps, *ramps)]


def candidate(y, form, model, positions, rule, most):
    """The level's t ratio and the lags, with breaks at these positions."""
    terms, path = broken_trend(y, model, positions), y
    if form == "lm":
        terms = [np.diff(term, prepend=term[:1]) for term in terms]
        residuals = ols(np.diff(y), [term[1:] for term in terms]).residuals
        path = np.concatenate([y[:1] * 0, residuals.cumsum()])
    else:
        terms.append(y * 0 + 1)

    def fit(lags, skip):
        t = np.arange(skip + 1, len(y))
        steps = [path[t - j] - path[t - j - 1] for j in range(1, lags + 1)]
        return ols(y[t] - y[t - 1], [path[t - 1], *(term[t] for term in terms), *steps])

    lags, longest = most, fit(most, most)
    if rule == "t-stat":
        bound = stats.norm.ppf(0.95)
        lags = next((p for p in range(most, 0, -1) if abs(float(fit(p, p).t[-1])) > bound), 0)
    elif rule in ("aic", "bic", "hqic"):
        n = longest.rows
        penalty = {"aic": 2, "bic": math.log(n), "hqic": 2 * math.log(math.log(n))}[rule]
        lags = min(range(most + 1), key=lambda p: math.log(fit(p, most).ssr) + penalty * p / n)
    return float((longest if lags == most else fit(lags, lags)).t[0]), lags


def lags_at_each_date(y, model, positions, rule, most):
    """Zivot and Andrews' test as their paper has it."""
    if not len(positions):
        raise Untestable("no room for the break")
    path, orders = zip(
        *(candidate(y, "adf", model, [b], rule, most) for b in positions), strict=True
    )
    at = np.argmin(path)
    return SimpleNamespace(
        statistic=path[at],
        lags=orders[at],
        nobs=len(y) - 1 - orders[at],
        position=positions[at],
        path=path,
        path_dates=positions,
    )


def _search(y, form, model, breaks, lags, max_lags, trim):
    most, edge = most_lags(len(y), lags, max_lags, breaks), max(int(trim * len(y)), 3)
    dates, gap = range(max(edge, most + 3), len(y) - edge + 1), 3 if model == "both" else 2
    every = [own for own in itertools.combinations(dates, breaks) if all(np.diff(own) >= gap)]
    if not every:
        raise Untestable("no room for the breaks")
    fits = [candidate(y, form, model, own, lags, most) for own in every]
    at = np.argmin([statistic for statistic, _ in fits])
    statistic, lags = fits[at]
    return SimpleNamespace(
        statistic=statistic, lags=lags, nobs=len(y) - 1 - lags, positions=every[at]
    )


def lee_strazicich(y, model="mean", breaks=2, lags="t-stat", max_lags=8, trim=0.1):
    return _search(y, "lm", model, breaks, lags, max_lags, trim)


def lumsdaine_papell(y, model="mean", lags="t-stat", max_lags=8, trim=0.1):
    return _search(y, "adf", model, 2, lags, max_lags, trim)


def bai_perron(y, trend="c", trim=0.15, max_breaks=None):
    length, shortest = len(y), int(trim * len(y))
    if shortest <= TERMS[trend]:
        raise Untestable("a segment would fit exactly")
    most, costs = math.ceil(length / shortest) - 2, {}
    for start in range(length):
        for end in range(start + shortest, length + 1):
            terms = deterministic(y, trend, np.arange(end - start))
            try:
                costs[start, end] = ols(y[start:end] - y[start], terms).ssr
            except ExactFit:
                costs[start, end] = 0

    def partitions(start, breaks):
        if not breaks:
            yield costs[start, length], ()
            return
        for date in range(start + shortest, length - breaks * shortest + 1):
            for ssr, later in partitions(date, breaks - 1):
                yield costs[start, date] + ssr, (date, *later)

    fits = []
    for breaks in range(min(most, most if max_breaks is None else max_breaks) + 1):
        ssr, positions = min(partitions(0, breaks))
        if not ssr:
            raise ExactFit
        log = float(ssr.ln()) if y.dtype == object else math.log(ssr)
        bic = length * (log + math.log(2 * math.pi / length) + 1)
        bic += (TERMS[trend] + 1) * (breaks + 1) * math.log(length)
        fits.append(SimpleNamespace(breaks=breaks, positions=positions, ssr=ssr, bic=bic))
    return min(fits, key=lambda fit: fit.bic)
