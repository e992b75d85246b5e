"""The tests of systems. Each takes a list of aligned series, the dependent one first."""

from types import SimpleNamespace

import numpy as np
from scipy.optimize import minimize_scalar
from scipy.stats import chi2

from reference.dickey_fuller import adf, default_max_lags, design
from reference.least_squares import TERMS, Untestable, deterministic, like, ols

FREE = {"n": "n", "rc": "n", "c": "c", "rt": "c", "ct": "ct"}


def relation(series, trend):
    """The residuals of the cointegrating regression, and its figures."""
    y, *others = series
    fit = ols(y, [*others, *deterministic(y, trend, np.arange(1, len(y) + 1))])
    slopes, terms = fit.beta[: len(others)], fit.beta[len(others) :]
    centred = fit.residuals - fit.residuals.sum() / len(y)
    return fit.residuals, {
        "coefficients": slopes,
        "intercept": terms[0] if TERMS[trend] else 0,
        "trend_coefficients": terms[1:],
        "spread_std": np.sqrt(centred @ centred / (len(y) - 1)),
    }


def engle_granger(series, trend="c", lags="aic", max_lags=None):
    u, figures = relation(series, trend)
    test = adf(u, "n", lags, max_lags)
    return SimpleNamespace(statistic=test.statistic, lags=test.lags, nobs=test.nobs, **figures)


def phillips_ouliaris(series, trend="c", lags="short", statistic="tau"):
    u, figures = relation(series, trend)
    return SimpleNamespace(**vars(corrected(u, lags, statistic)), **figures)


def corrected(u, lags, statistic):
    length = len(u)
    lags = int(4 * (length / 100) ** 0.25) if lags == "short" else lags
    fit = ols(u[1:], [u[:-1]])
    e, squares = fit.residuals, u[:-1] @ u[:-1]
    short = long = e @ e / length
    for lag in range(1, lags + 1):
        long += 2 * (lags + 1 - lag) * (e[lag:] @ e[:-lag]) / (length * (lags + 1))
    z = fit.beta[0] - 1 - length * (long - short) / (2 * squares)
    value = z * length if statistic == "alpha" else z * np.sqrt(squares / long)
    return SimpleNamespace(statistic=value, lags=lags, nobs=length - 1)


def _orthonormal(columns):
    basis = []
    for column in columns:
        left = ols(column, basis).residuals
        basis.append(left / np.sqrt(left @ left))
    return np.column_stack(basis)


def _partialled(series, trend, lags, period):
    """What the free terms and the lags leave of the levels, any restricted term, and the steps."""
    y = series[0]
    times = np.arange(lags + 1, len(y))
    steps = [own[1:] - own[:-1] for own in series]
    free = deterministic(y, FREE[trend], times)
    for season in range((period or 1) - 1):
        free.append(np.array([like(y, int(t % period == season) * period - 1) for t in times]))
    free += [own[times - 1 - lag] for own in steps for lag in range(1, lags + 1)]
    levels = [own[times - 1] for own in series]
    levels += {"rc": deterministic(y, "c", times), "rt": deterministic(y, "ct", times)[1:]}.get(
        trend, []
    )
    if len(times) < len(free) + len(levels) + len(series):
        raise Untestable("too few rows")
    steps = [ols(own[times - 1], free).residuals for own in steps]
    return [ols(own, free).residuals for own in levels], steps


def johansen(series, trend="c", lags=1, period=None, statistic="trace"):
    (levels, steps), y = _partialled(series, trend, lags, period), series[0]
    past, present, rows = _orthonormal(levels), _orthonormal(steps), len(steps[0])
    # The canonical correlations are cosines; their sines keep the digits of 1 - λ.
    directions, cosines, _ = np.linalg.svd((past.T @ present).astype(float), full_matrices=False)
    sines = np.linalg.svd((present - past @ (past.T @ present)).astype(float))[1][::-1]
    largest = -2 * rows * np.log(sines)
    trace = largest[::-1].cumsum()[::-1]
    inverse = np.column_stack([_coordinates(column, levels) for column in past.T])
    vectors = inverse @ np.array([[like(y, cell) for cell in row] for row in directions.tolist()])
    return SimpleNamespace(
        statistic=(trace if statistic == "trace" else largest)[0],
        nobs=rows,
        eigenvalues=cosines**2,
        trace=trace,
        max=largest,
        vectors=(vectors / vectors[0]).astype(float),
    )


def _coordinates(column, basis):
    """Of a column that lies in the span of the basis, which `ols` refuses as an exact fit."""
    wobble = ols(np.array([like(column, t * t % 7) for t in range(len(column))]), basis).residuals
    return ols(column + wobble / np.sqrt(wobble @ wobble), basis).beta


def market_weights(panel):
    """One for each row of a panel, whose missing values are NaN."""
    steps = np.diff(panel, axis=0)
    sizes = np.abs(steps - np.nanmean(steps, axis=0))
    medians = np.nanmedian(sizes / np.nanmean(sizes, axis=0), axis=1)
    near = np.exp(-np.abs(np.arange(len(panel))[:, None] - np.arange(1, len(panel))) / 3)
    return (near @ medians / near.sum(axis=1)) ** -2


def weighted_pair(y, x, weights, trend="c", lags="aic", max_lags=None):
    def weighted(response, columns):
        roots = np.sqrt(weights[-len(response) :])
        return ols(response * roots, [column * roots for column in columns])

    columns = [x, *deterministic(y, trend, np.arange(1, len(y) + 1))]
    beta = weighted(y, columns).beta
    spread = y - np.column_stack(columns) @ beta
    if lags == "aic":
        most = default_max_lags(len(y), "n") if max_lags is None else max_lags
        fits = [weighted(*design(spread, "n", p, most)) for p in range(most + 1)]
        lags = int(np.argmin([fit.rows * np.log(fit.ssr) + 2 * p for p, fit in enumerate(fits)]))
    fit = weighted(*design(spread, "n", lags))
    figures = {"statistic": fit.t[0], "lags": lags, "nobs": fit.rows, "coefficient": fit.beta[0]}
    figures |= {"hedge_ratio": beta[0], "intercept": beta[1] if trend != "n" else 0}
    return SimpleNamespace(**figures, spread_std=spread.std(ddof=1)), spread


def restrictions(series, trend, rank):
    """The p-values of each series' three tests, with one lag."""
    levels, steps = (np.column_stack(own) for own in _partialled(series, trend, 1, None))
    size, rows = len(series), len(steps)

    def gain(left, right, count, given=None):
        """Minus the log of the share of the determinant that so many relations leave."""
        if given is not None:
            left, right = (
                own - np.outer(given, given @ own) / (given @ given) for own in (left, right)
            )
        cosines = np.linalg.svd(np.linalg.qr(left)[0].T @ np.linalg.qr(right)[0])[1]
        return -np.log1p(-(cosines[:count] ** 2)).sum()

    def stationary(member):
        own, others = levels[:, member], np.delete(levels, member, 1)
        term = levels[:, size:].sum(axis=1)

        def loss(multiple):
            relation = own + multiple * term
            return -gain(relation[:, None], steps, 1) - gain(others, steps, rank - 1, relation)

        if not term.any():
            return -loss(0)
        grid = (
            np.tan(np.linspace(-1.57, 1.57, 60))
            * ols(own, [term]).residuals.std()
            / np.sqrt(term @ term / rows)
            - ols(own, [term]).beta
        )
        at = int(np.clip(np.argmin([*map(loss, grid)]), 1, 58))
        return -minimize_scalar(loss, bounds=grid[[at - 1, at + 1]], options={"xatol": 1e-10}).fun

    def pvalues(restricted, freedom):
        losses = gain(levels, steps, rank) - np.array([*map(restricted, range(size))])
        return chi2.sf(rows * losses, freedom)

    return SimpleNamespace(
        exclusion_pvalue=pvalues(lambda own: gain(np.delete(levels, own, 1), steps, rank), rank),
        exogeneity_pvalue=pvalues(
            lambda own: gain(levels, np.delete(steps, own, 1), rank, steps[:, own]), rank
        ),
        stationarity_pvalue=pvalues(stationary, size - rank),
    )


def vecm(series, rank, trend, lags):
    """Of one relation."""
    levels, steps = _partialled(series, trend, lags, None)
    (vector, *_), rows = johansen(series, trend, lags).vectors.T, len(steps[0])
    relation = np.column_stack(levels) @ np.array([like(series[0], own) for own in vector])
    fits = [ols(own, [relation]) for own in steps]
    return SimpleNamespace(
        rank=rank,
        vectors=vector[:, None],
        loadings=np.array([fit.beta for fit in fits]),
        loading_errors=np.array([np.sqrt(fit.inverse_diagonal * fit.ssr / rows) for fit in fits]),
    )
