"""The ADF regression, its lag rules, and the tests that are one such regression."""

import math
from types import SimpleNamespace

import numpy as np
from scipy import stats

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

SCHWERT = {"short": 4, "long": 12}


def schwert(length, factor):
    return factor * (length / 100) ** 0.25


def default_max_lags(length, trend):
    most = min(math.ceil(schwert(length, 12)), length // 2 - TERMS[trend] - 1)
    return most if length >= 30 else min(most, max((length - TERMS[trend] - 10) // 3, 0))


def design(y, trend, lags, skip=None):
    """Δy[t] and its regressors: the level, the lags, the deterministic terms; from t = skip + 1."""
    t = np.arange((lags if skip is None else skip) + 1, len(y))
    differences = [y[t - j] - y[t - j - 1] for j in range(lags + 1)]
    return differences[0], [
        y[t - 1],
        *differences[1:],
        *deterministic(y, trend, np.arange(1, len(t) + 1)),
    ]


def regression(y, trend, lags, skip=None):
    return ols(*design(y, trend, lags, skip))


def choose_lags(y, trend, rule, max_lags=None):
    if not isinstance(rule, str):
        return rule
    if rule in SCHWERT:
        return int(schwert(len(y), SCHWERT[rule]))
    if max_lags is None:
        max_lags = default_max_lags(len(y), trend)
    if max_lags < 0:
        raise Untestable("too short for a search")
    if rule == "breusch-godfrey":
        return next((p for p in range(max_lags) if _uncorrelated(y, trend, p)), max_lags)
    fits = [regression(y, trend, 0, max_lags)]
    for lags in range(1, max_lags + 1):
        try:
            fits.append(regression(y, trend, lags, max_lags))
        except ExactFit:
            raise  # It would win the search.
        except Untestable:
            break
    top, rows = len(fits) - 1, fits[0].rows
    if rule == "t-stat":
        return next((p for p in range(top, 0, -1) if abs(fits[p].t[p]) >= stats.norm.isf(0.05)), 0)
    if rule == "f-test":
        for p in range(top, 0, -1):
            f = float(f_statistic(fits[p - 1], fits[top]))
            if stats.f.sf(f, top - p + 1, fits[top].freedom) < 0.05:
                return p
        return 0
    ssr = np.array([float(fit.ssr / fits[0].ssr) for fit in fits])
    order = np.arange(top + 1.0)
    if rule == "maic":
        level = detrend(y[max_lags:-1], trend)
        order += [float(fit.beta[0] ** 2 * (level @ level) * rows / fit.ssr) for fit in fits]
    penalty = {"bic": math.log(rows), "hqic": 2 * math.log(math.log(rows))}.get(rule, 2)
    return int(np.argmin(rows * np.log(ssr) + penalty * order))


def _lagrange_multiplier(response, columns, centre=True):
    """n R² of an auxiliary regression."""
    total = detrend(response, "c") if centre else response
    return float(len(response) * (1 - ols(response, columns).ssr / (total @ total)))


def _breusch_godfrey(residuals, columns, order):
    past = [lagged(residuals, j) for j in range(1, order + 1)]
    return _lagrange_multiplier(residuals, columns + past, centre=False)


def _uncorrelated(y, trend, lags):
    response, columns = design(y, trend, lags)
    residuals = ols(response, columns).residuals
    orders = range(1, 5)
    return all(stats.chi2.sf(_breusch_godfrey(residuals, columns, q), q) > 0.05 for q in orders)


def _half_life(coefficient, lags):
    if lags and 1 + coefficient <= 0:
        return 0.0
    rho = abs(1 + float(coefficient))
    if rho >= 1:
        return math.inf
    return math.log(0.5) / math.log(rho) if rho else 0.0


def adf(y, trend="c", lags="aic", max_lags=None):
    lags = choose_lags(y, trend, lags, max_lags)
    fit = regression(y, trend, lags)
    return SimpleNamespace(
        statistic=fit.t[0],
        lags=lags,
        nobs=fit.rows,
        coefficient=fit.beta[0],
        stderr=fit.stderr[0],
        half_life=_half_life(fit.beta[0], lags),
    )


def engle_granger(y, x, trend="c", lags="aic", max_lags=None):
    fit = ols(y, [x, *deterministic(y, trend, np.arange(len(y)))])
    result = adf(fit.residuals, "n", lags, max_lags)
    del result.coefficient, result.stderr
    result.hedge_ratio = fit.beta[0]
    return result


def diagnostics(y, trend="c", lags="aic", max_lags=None, order=5):
    lags = choose_lags(y, trend, lags, max_lags)
    response, columns = design(y, trend, lags)
    fit = ols(response, columns)
    terms = ["level", *(f"lag_{j + 1}" for j in range(lags))]
    terms += ["constant", "trend", "trend_squared"][: TERMS[trend]]
    e, n = fit.residuals, fit.rows
    squares, one = e * e, e * 0 + 1

    m2, m3, m4 = (((e - e.sum() / n) ** power).sum() / n for power in (2, 3, 4))
    jarque_bera = float(n * (m3**2 / m2**3 / 6 + (m4 / m2**2 - 3) ** 2 / 24))
    past = [lagged(squares, j)[order:] for j in range(1, order + 1)]
    arch = _lagrange_multiplier(squares[order:], [one[order:], *past])
    regressors = dict(zip(terms, columns, strict=True))
    regressors.pop("constant", None)
    squared = {term: column**2 for term, column in regressors.items()}
    if trend == "ctt":
        del squared["trend"]
    white = [*regressors.values(), *squared.values()]

    def chi_squared(statistic, freedom):
        return SimpleNamespace(statistic=statistic, pvalue=stats.chi2.sf(statistic, freedom))

    return SimpleNamespace(
        coefficients=dict(zip(terms, fit.beta, strict=True)),
        t_ratios=dict(zip(terms, fit.t, strict=True)),
        sigma=np.sqrt(fit.ssr / fit.freedom),
        lags=lags,
        nobs=n,
        breusch_godfrey=chi_squared(_breusch_godfrey(e, columns, order), order),
        jarque_bera=chi_squared(jarque_bera, 2),
        arch=chi_squared(arch, order),
        white=chi_squared(_lagrange_multiplier(squares, [one, *white]), len(white)),
    )


def _gls_regression(y, trend, lags, max_lags):
    """Elliott, Rothenberg and Stock's detrending, with Perron and Qu's choice of lags."""
    if max_lags is None:
        max_lags = default_max_lags(len(y), "n")
        max_lags = min(max_lags, (len(y) - 1) // 2 - 1)
    lags = choose_lags(detrend(y, trend), "n", lags, max_lags)
    c = like(y, -7 if trend == "c" else -13.5)

    def quasi_difference(values):
        return values - (1 + c / len(y)) * lagged(values, 1)

    z = deterministic(y, trend, np.arange(1, len(y) + 1))
    beta = ols(quasi_difference(y), [quasi_difference(column) for column in z]).beta
    detrended = y - np.column_stack(z) @ beta
    return detrended, regression(detrended, "n", lags), lags, c


def dfgls(y, trend="c", lags="aic", max_lags=None):
    _, fit, lags, _ = _gls_regression(y, trend, lags, max_lags)
    return SimpleNamespace(statistic=fit.t[0], lags=lags, nobs=fit.rows)


def ng_perron(y, trend="c", lags="maic", max_lags=None, statistic="mza"):
    u, fit, lags, c = _gls_regression(y, trend, lags, max_lags)
    spectrum = fit.ssr / fit.rows / (1 - fit.beta[1:].sum()) ** 2
    area, end = u[:-1] @ u[:-1] / len(y) ** 2, u[-1] ** 2 / len(y)
    mza, msb = (end - spectrum) / (2 * area), np.sqrt(area / spectrum)
    mpt = (c * c * area + (-c if trend == "c" else 1 - c) * end) / spectrum
    four = {"mza": mza, "mzt": mza * msb, "msb": msb, "mpt": mpt}
    return SimpleNamespace(statistic=four[statistic], lags=lags, nobs=fit.rows, **four)
