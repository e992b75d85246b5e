"""Pedroni's statistics and the bootstrap of a panel of systems, in batched NumPy.

A unit is an array of (dates, variables). A batch has its copies along a first axis.
"""

import numpy as np


def _fit(columns, response):
    """The coefficients and the residuals."""
    across = columns.swapaxes(-1, -2)
    coefficients = np.linalg.solve(across @ columns, across @ response)
    return coefficients, response - columns @ coefficients


def _bartlett(values, bandwidth):
    """The long-run covariances of centred columns."""
    values = values - values.mean(axis=1, keepdims=True)
    total = values.swapaxes(1, 2) @ values
    for lag in range(1, bandwidth + 1):
        own = values[:, lag:].swapaxes(1, 2) @ values[:, :-lag]
        total += (1 - lag / (bandwidth + 1)) * (own + own.swapaxes(1, 2))
    return total / values.shape[1]


def _shares(batch, terms, lags, bandwidth):
    count, length, _ = batch.shape
    powers = np.arange(length, dtype=float)[:, None] ** np.arange(terms)
    columns = np.concatenate([batch[..., 1:], np.broadcast_to(powers, (count, length, terms))], 2)
    gap = _fit(columns, batch[..., :1])[1]
    level, step = gap[:, :-1], np.diff(gap, axis=1)
    weight = np.linalg.inv(_bartlett(np.diff(batch, axis=1), bandwidth))[:, 0, 0]
    plain, long = (_bartlett(_fit(level, step)[1], own)[:, 0, 0] for own in (0, bandwidth))
    b = (level**2).sum(axis=(1, 2))
    a = (level * step).sum(axis=(1, 2)) - (length - 1) * (long - plain) / 2
    both = np.concatenate([level, step], axis=2)[:, lags:]
    if lags:
        past = [step[:, lags - lag : -lag] for lag in range(1, lags + 1)]
        both = _fit(np.concatenate(past, axis=2), both)[1]
    adf_b, adf_a = (both[..., :1] * both).sum(axis=1).T
    ssr, rows = (both[..., 1] ** 2).sum(axis=1) - adf_a**2 / adf_b, both.shape[1]
    ratio = adf_a / np.sqrt(adf_b * ssr / (rows - lags - 1))
    weighted = weight * np.array([b, a, long, adf_b, adf_a, ssr / rows])
    return [*weighted, a / b, a / np.sqrt(long * b), ratio]


def pedroni(batches, terms, lags, bandwidth):
    """The seven statistics of each copy, before they are standardised."""
    count, n = len(batches), max(batch.shape[1] for batch in batches) - 1
    sums = np.sum([_shares(batch, terms, lags, bandwidth) for batch in batches], axis=0)
    b, a, long, adf_b, adf_a, variance, rho, pp, adf = sums
    panel = [n**2 * count**1.5 / b, n * count**0.5 * a / b, a / np.sqrt(long / count * b)]
    panel.append(adf_a / np.sqrt(variance / count * adf_b))
    return np.array([*panel, *(own / count**0.5 for own in (n * rho, pp, adf))])


def _correlations(weighted):
    own = [((z[1:] * z[:-1]).sum(axis=0) / (z * z).sum(axis=0), len(z)) for z in weighted]
    return np.clip(np.mean([r + (1 + 4 * r) / n for r, n in own], axis=0), -0.95, 0.95)


def _weights(steps, places):
    squares, counts = np.zeros((2, max(own[-1] for own in places) + 1))
    for own, at in zip(steps, places, strict=True):
        squares[at] += (own**2 / own.var(axis=0)).mean(axis=1)
        counts[at] += 1
    window = np.exp(-np.abs(np.subtract.outer(*[np.arange(len(counts))] * 2)))
    precisions = 1 / np.maximum(window @ (squares / counts) / window.sum(axis=1), 0.02)
    return [(precisions[at] / precisions[at].sum())[:, None] for at in places]


def _autoregressions(weighted):
    own, size, fits, ratios = _correlations(weighted), weighted[0].shape[1], [], []
    for z in weighted:
        before, now = np.pad(z, ((1, 0), (0, 0))), np.pad(z, ((0, 1), (0, 0)))
        slopes, left = _fit(before, now)
        gains = ((now - before * own) ** 2).sum(axis=0) / (left**2).sum(axis=0) - 1
        ratios.append(gains.mean() * (len(z) - size) / size)
        fits.append(slopes + np.diag(1 + (size + 3) * own) / len(z))
    share = max(0, 1 - 1 / np.mean(ratios)) ** 0.5
    return [share * slopes + (1 - share) * np.diag(own) for slopes in fits]


def copies(units, starts, signs):
    """A batch for each unit. `starts` are their first dates, and `signs` a row for each copy."""
    steps = [np.diff(unit, axis=0) for unit in units]
    places = [start + np.arange(len(own)) for start, own in zip(starts, steps, strict=True)]
    weights = _weights([own - own.mean(axis=0) for own in steps], places)
    drifts = [(own * weight).sum(axis=0) for own, weight in zip(steps, weights, strict=True)]
    steps = [own - drift for own, drift in zip(steps, drifts, strict=True)]

    def weighted():
        return [own * weight**0.5 for own, weight in zip(steps, weights, strict=True)]

    correlations = np.clip(_correlations(weighted()), -0.47, 0)
    average = 2 * correlations / (1 + np.sqrt(1 - 4 * correlations**2))
    for own, weight in zip(steps, weights, strict=True):
        for time in range(1, len(own)):
            own[time] -= average * own[time - 1]
        own -= (own * weight).sum(axis=0)
    batches = []
    for number, slopes in enumerate(_autoregressions(weighted())):
        own, weight = steps[number], weights[number]
        shocks = (own - np.pad(own[:-1], ((1, 0), (0, 0))) @ slopes) / np.sqrt(1 - weight)
        drawn = signs[:, places[number], None] * shocks
        for time in range(1, len(own)):
            drawn[:, time] += drawn[:, time - 1] @ slopes
        drawn[:, 1:] += average * drawn[:, :-1]
        drawn += drifts[number] - (drawn * weight).sum(axis=1, keepdims=True)
        batches.append(units[number][0] + np.pad(drawn, ((0, 0), (1, 0), (0, 0))).cumsum(axis=1))
    return batches
