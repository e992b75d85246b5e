"""False and true discoveries in screens of pairs, on simulated markets: docs/calibration.md."""

import warnings

import numpy as np
import unitroot as ur
from calibration import table

SERIES, DAYS, VOLATILE_DAYS, SECTORS = 150, 252, 40, 10
MARKETS, WITH_PAIRS, TRUE_PAIRS = 20, 5, 20
BOOTSTRAP = {"inference": "bootstrap"}
WEIGHTED = BOOTSTRAP | {"weights": "volatility"}
SCREENS = {
    'limit law, `"fdr_by"`': ({}, "fdr_by"),
    "bootstrap": (BOOTSTRAP, "fdr_bh"),
    "bootstrap with weights": (WEIGHTED, "fdr_bh"),
}


def garch(rng, count):
    variances, shocks = np.ones(count), rng.standard_normal((DAYS, count))
    for row in shocks:
        row *= np.sqrt(variances)
        variances = 0.05 + 0.1 * row**2 + 0.85 * variances
    return shocks


def market(seed, true_pairs=0):
    """Series 2k + 1 of a true pair is series 2k plus an autoregression with root 0.7."""
    rng = np.random.default_rng(seed)
    sectors = garch(rng, SECTORS)[:, np.arange(SERIES) % SECTORS]
    steps = garch(rng, 1) * rng.uniform(0.5, 1.5, SERIES) + 0.6 * sectors + garch(rng, SERIES)
    scale = np.where(np.arange(DAYS) < VOLATILE_DAYS, 3.0, 1.0)[:, None]
    prices, spreads = (scale * steps).cumsum(axis=0), 0.5 * scale * garch(rng, true_pairs)
    for day in range(1, DAYS):
        spreads[day] += 0.7 * spreads[day - 1]
    prices[:, 1 : 2 * true_pairs : 2] = prices[:, : 2 * true_pairs : 2] + spreads
    return prices


def screen(seed, true_pairs, lags, options, method):
    """The true pairs found in either direction, and the false discoveries."""
    result = ur.cointegration_pairs(market(seed, true_pairs), lags=lags, **options)
    found = result.discoveries(method=method)["series"]
    true = [y // 2 for y, x in found if y // 2 == x // 2 < true_pairs]
    return len(set(true)), len(found) - len(true)


def span(counts):
    return f"{min(counts)}–{max(counts)}".removesuffix(f"–{min(counts)}")


def markets():
    rows = []
    for lags in 0, "aic":
        for name, how in SCREENS.items():
            false = [screen(seed, 0, lags, *how)[1] for seed in range(MARKETS)]
            seeds = range(MARKETS, MARKETS + WITH_PAIRS)
            true, beside = zip(*(screen(n, TRUE_PAIRS, lags, *how) for n in seeds), strict=True)
            rows.append([name, lags, false.count(0), span(false), span(true), span(beside)])
    header = ["Screen", "Lags", "Markets with none false", "False", "True", "False beside them"]
    table("Screens of pairs", header, rows)


def sizes():
    rows, pairs = [], [(n, n + 2000) for n in range(2000)]
    for length in 35, 100, 400:
        rows.append([length])
        for drift, start in (0, 1), (0.5, 1), (0, 3):
            steps = np.random.default_rng(0).normal(drift, 1, (length, 4000))
            steps[: length // 6] *= start
            kinds = ({}, BOOTSTRAP, WEIGHTED)
            results = (ur.cointegration_pairs(steps.cumsum(axis=0), pairs, **own) for own in kinds)
            rows[-1].append(" / ".join(f"{100 * own.reject().mean():.1f}" for own in results))
    header = ["T", "White steps", "Drift", "Volatile start"]
    table("Percent of unrelated pairs rejected: limit law / bootstrap / weights", header, rows)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    sizes()
    markets()
