"""The posterior of the order, from each model's whole covariance matrix."""

from itertools import product

import numpy as np
from scipy.linalg import toeplitz
from scipy.special import logsumexp, softmax

PHI = {-0.6: 4, -0.3: 6, 0: 35, 0.3: 12, 0.5: 12, 0.65: 10, 0.8: 10, 0.9: 6, 0.96: 5}
THETA = {-0.8: 4, -0.55: 10, -0.3: 11, 0: 50, 0.3: 11, 0.55: 10, 0.8: 4}
DRIFT = {0: 0.45, 0.3: 0.33, 10: 0.2, 1e4: 0.02}
FIRST_SLOPE = {3: 0.5, 100: 0.48, 1e4: 0.02}


def arma_covariance(phi, theta, size):
    variance = (1 + 2 * phi * theta + theta**2) / (1 - phi**2)
    return toeplitz([variance, *(phi * variance + theta) * float(phi) ** np.arange(size - 1)])


def covariance_with(variances, phi, theta):
    """The shocks before the sample have the variance of its first."""
    fading = float(phi) ** np.arange(len(variances))
    loadings = np.tril(toeplitz(np.r_[1, (phi + theta) * fading[:-1]]))
    earlier = variances[0] * (phi + theta) ** 2 / (1 - phi**2) * np.outer(fading, fading)
    return loadings * variances @ loadings.T + earlier


def log_evidence(y, trend, variances=None):
    """By order, φ and θ. The variances are those of each date's shock."""
    x = np.diff(y)
    n, evidence = len(x), {}
    x = x / np.abs(x).max()
    difference = np.diff(np.eye(n + 1), axis=0)
    for phi, theta in product(PHI, THETA):
        u = arma_covariance(phi, theta, n + 1)
        variance, long_run = u[0, 0], ((1 + theta) / (1 - phi)) ** 2
        later = u[1:, 1:]
        if variances is not None:
            u, later = (covariance_with(own, phi, theta) for own in (variances, variances[1:]))
        # Order 2 is written for the changes of x, a map of determinant 1, to keep its digits.
        models = [
            (x, difference @ u @ difference.T, np.ones(n), DRIFT if trend == "ct" else {0: 1}),
            (x, later, np.ones(n), DRIFT),
            (np.diff(x, prepend=0), later, np.eye(n)[0], FIRST_SLOPE),
        ]
        for order, (data, covariance, mean, prior) in enumerate(models):
            terms = []
            for share, weight in prior.items():
                spread = share * (long_run if order == 2 else variance)
                whole = covariance + spread * np.outer(mean, mean)
                form = data @ np.linalg.solve(whole, data)
                terms.append(
                    np.log(weight) - np.linalg.slogdet(whole)[1] / 2 - n / 2 * np.log(form)
                )
            evidence[order, phi, theta] = logsumexp(terms) + np.log(PHI[phi] * THETA[theta])
    return evidence


def residuals(y, trend, evidence):
    """Those of the likeliest model, from the third value on."""
    order, phi, theta = max(evidence, key=evidence.get)
    rows = len(y) - 2
    errors, time = np.diff(y, order)[-rows:], np.arange(rows)
    errors = errors - np.polyval(np.polyfit(time, errors, int(trend == "ct" and not order)), time)
    return np.linalg.solve(np.linalg.cholesky(arma_covariance(phi, theta, rows)), errors)


def mended(y, period=1):
    """With each spike replaced by its neighbours' mean."""

    def sides(lag):
        changes = y[lag:] - y[:-lag]
        changes = changes - np.median(changes)
        limit, ends = 4 * 1.48 * np.median(np.abs(changes)), np.full(lag, lag > 1)
        signed = np.outer([1, -1], changes)
        return np.array([np.r_[ends, own > limit] & np.r_[-own > limit, ends] for own in signed])

    spikes = (sides(1) & sides(period)).any(axis=0)
    return np.where(spikes, (np.roll(y, 1) + np.roll(y, -1)) / 2, y)


def shock_variances(y, e):
    sizes = np.abs(np.r_[[np.diff(y, 2)[0] / 2] * 2, e])
    distances = np.abs(np.subtract.outer(*[np.arange(len(y))] * 2))
    weights = (1 - 1 / max(5, len(y) ** 0.5)) ** distances * (distances > 0)
    cut = sizes
    for _ in range(3):
        s = 1.25 * (weights @ cut + cut.mean()) / (weights.sum(axis=1) + 1)
        cut = np.minimum(sizes, 3 * s)
    variances = np.where(sizes > 3 * s, sizes, s) ** 2
    return variances / np.exp(np.log(variances).mean())


def posterior(y, trend="c", weighted=False):
    """The three probabilities, and the Ljung-Box statistic of the likeliest model over its rows."""
    evidence, variances = log_evidence(y, trend), np.ones(len(y))
    if weighted:
        variances = shock_variances(y, residuals(y, trend, evidence))
        evidence = log_evidence(y, trend, variances)
    probabilities = softmax(list(evidence.values())).reshape(-1, 3).sum(axis=0)
    e = residuals(y, trend, evidence) / np.sqrt(variances[2:])
    rows = len(e)
    lags = range(1, min(rows // 3, 24) + 1)
    misfit = sum((e[k:] @ e[:-k] / (e @ e)) ** 2 * (rows + 2) / (rows - k) for k in lags)
    return probabilities, misfit
