"""Slow, literal versions of the three procedures that count differences, for one series each."""

import math

import numpy as np
from scipy import stats

import reference
from reference.dickey_fuller import design, regression
from reference.least_squares import f_statistic, lagged, ols

TRENDS = ("n", "c", "ct")
# As Van Hooydonk (1995) prints them: the coefficients of 1, 1/n and 1/n², by level and trend.
MACKINNON = {
    0.01: [(-2.5658, -1.960, -10.04), (-3.4335, -5.999, -29.25), (-3.9638, -8.353, -47.44)],
    0.05: [(-1.9393, -0.398, 0), (-2.8621, -2.738, -8.36), (-3.4126, -4.039, -17.83)],
    0.10: [(-1.6156, -0.181, 0), (-2.5671, -1.438, -4.48), (-3.1279, -2.418, -7.58)],
}
SEPHTON = {
    0.01: [None, (0.74375, -0.99187), (0.21778, -0.235089)],
    0.05: [None, (0.46119, 0.45911), (0.14795, 0.035327)],
    0.10: [None, (0.34732, 0.20695), (0.119298, 0.100804)],
}


def descend(unit_roots):
    """The order, from whether each number of differences shows a unit root."""
    for diffs in reversed(range(len(unit_roots))):
        if unit_roots[diffs]:
            return diffs + 1
    return 0


def ndiffs(y, max_d=2):
    """With KPSS at 5%."""
    for d in range(max_d):
        lags = int(3 * math.sqrt(len(y)) / 13)
        if np.ptp(y) == 0 or reference.kpss(y, "c", lags).statistic <= 0.463:
            return d
        y = np.diff(y)
    return max_d


def min_lm_pvalue(y, trend, lags, corrorde):
    response, columns = design(y, trend, lags)
    e = ols(response, columns).residuals
    pvalues = []
    for order in range(1, corrorde + 1):
        auxiliary = ols(e, columns + [lagged(e, j) for j in range(1, order + 1)])
        pvalues.append(stats.chi2.sf(len(e) * (1 - auxiliary.ssr / (e @ e)), order))
    return min(pvalues)


def _lags_by_f_tests(y, trend, maxorder, sign):
    full = regression(y, trend, maxorder)
    for lags in range(maxorder, 0, -1):
        f = f_statistic(regression(y, trend, lags - 1, maxorder), full)
        if stats.f.sf(f, maxorder - lags + 1, full.freedom) < sign:
            return lags
    return 0


def _schwert(way, length):
    return int({3.0: 0, 3.1: 4, 3.2: 12}[way] * (length / 100) ** 0.25)


def _row(y, test, trend, lags, sign):
    function = {"adf": reference.adf, "pp": reference.phillips_perron, "kpss": reference.kpss}[test]
    result = function(y, trend, lags)
    surface = (SEPHTON if test == "kpss" else MACKINNON)[sign][TRENDS.index(trend)]
    critical = sum(term / result.nobs**power for power, term in enumerate(surface))
    figures = {"statistic": result.statistic, "critical_value": critical}
    return _missing(test, trend, lags) | figures | {"intorde": int(result.statistic > critical)}


def _missing(test, trend, lags):
    figures = {"statistic": math.nan, "critical_value": math.nan, "intorde": None}
    return {"test": test, "trend": trend, "lags": lags} | figures


def _upward(y, sign, corrorde, maxorder):
    rows, common = [], None
    for lags in range(maxorder + 1):
        passing = [trend for trend in TRENDS if min_lm_pvalue(y, trend, lags, corrorde) > sign]
        rows += [_row(y, "adf", trend, lags, sign) for trend in passing]
        if len(passing) == 3:
            common = lags
            break
    answered = {row["trend"] for row in rows}
    rows += [_missing("adf", trend, maxorder) for trend in TRENDS if trend not in answered]
    return rows, common


def _overview_row(y, trend, lags, sign, corrorde):
    fit = regression(y, trend, lags)
    return _row(y, "adf", trend, lags, sign) | {
        "aic": math.log(fit.ssr / fit.rows) + 2 * len(fit.beta) / fit.rows,
        "min_lm_pvalue": min_lm_pvalue(y, trend, lags, corrorde),
        "last_lag_t": fit.t[lags] if lags else math.nan,
    }


def _adf_rows(y, numobs, sign, adfway, corrorde, maxorder):
    if adfway == 1:
        return _upward(y, sign, corrorde, maxorder)
    rows = []
    for trend in TRENDS:
        if adfway == 4:
            rows += [_overview_row(y, trend, lags, sign, corrorde) for lags in range(13)]
        elif adfway == 2:
            rows.append(_row(y, "adf", trend, _lags_by_f_tests(y, trend, maxorder, sign), sign))
        else:
            rows.append(_row(y, "adf", trend, _schwert(adfway, numobs), sign))
    return rows, None


def _q_rows(y, test, sign, qway, corrorde, common):
    nobs = len(y) - (test == "pp")
    every = {1: [corrorde], 2: [common], 4: range(13)}.get(qway) or [_schwert(qway, nobs)]
    return [
        _missing(test, trend, None) if q is None else _row(y, test, trend, q, sign)
        for trend in TRENDS[test == "kpss" :]
        for q in every
    ]


def inttest(z, sign=0.05, opt=6, adfway=1, qway=3.1, corrorde=4, maxorder=8):
    """The rows, in the order in which the paper's listing prints them."""
    table = []
    for nudiff in (2, 1, 0):
        y, rows, common = np.diff(z, nudiff), [], None
        if opt in (1, 4, 5, 6):
            rows, common = _adf_rows(y, len(z), sign, adfway, corrorde, maxorder)
        if opt in (2, 4, 6):
            rows += _q_rows(y, "pp", sign, qway, corrorde, common)
        if opt in (3, 5, 6):
            rows += _q_rows(y, "kpss", sign, qway, corrorde, common)
        table += [{"nudiff": nudiff} | row for row in rows]
    return table
