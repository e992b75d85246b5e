"""The wild bootstraps of a system, with the core's own signs. A system has time in its rows."""

import numpy as np

from reference.bootstrap import signs


def unrelated_copies(system, reps, seed=0):
    """From Yule and Walker's VAR(1) of the centred steps, with the mean step added back."""
    steps = np.diff(system, axis=0)
    centred = steps - steps.mean(axis=0)
    slopes = np.linalg.solve(centred.T @ centred, centred[:-1].T @ centred[1:])
    shocks = centred - np.vstack([0 * centred[0], centred[:-1]]) @ slopes
    for replication in range(reps):
        own = shocks * signs(replication, len(steps), seed)[:, None]
        for time in range(1, len(own)):
            own[time] += own[time - 1] @ slopes
        yield np.vstack([system[0], own + steps.mean(axis=0)]).cumsum(axis=0)


def corrected_copies(system, relations, lags, terms, reps, seed=0):
    """From the regression of the steps on `relations(values, t)`, lagged steps and `terms(row)`."""

    def regressors(values, row):
        lagged = [values[row - lag] - values[row - lag - 1] for lag in range(1, lags + 1)]
        return np.hstack([relations(values[row - 1], row), *lagged, terms(row)])

    rows = range(lags + 1, len(system))
    design, steps = np.array([regressors(system, row) for row in rows]), np.diff(system, axis=0)
    slopes = np.linalg.lstsq(design, steps[lags:], rcond=None)[0]
    shocks = (steps[lags:] - design @ slopes) * np.sqrt(len(rows) / (len(rows) - len(slopes)))
    for replication in range(reps):
        copy, own = system.copy(), signs(replication, len(steps), seed)[lags:, None] * shocks
        for row, shock in zip(rows, own, strict=True):
            copy[row] = copy[row - 1] + regressors(copy, row) @ slopes + shock
        yield copy
