"""Calls that are past a limit, each with the limit that its refusal must state."""

import numpy as np
import unitroot as ur
from unitroot import simulate

LONG = np.random.default_rng(0).standard_normal(1_000_000).cumsum()
Y, POOL = LONG[:100], LONG[:3000].reshape(100, 30)
NOISE, SIMULATED = simulate.ARIMA(), {"inference": "simulated"}


def wide(length, count):
    """A large panel in the memory of one series."""
    return np.broadcast_to(LONG[:length, None], (length, count))


CALLS = {
    "lags": (10**3, lambda: ur.adf(Y, lags=1001)),
    "max_lags": (10**3, lambda: ur.zivot_andrews(Y, max_lags=10**12)),
    "gsadf's lags": (10**3, lambda: ur.gsadf(Y, lags=1001)),
    "cips's lags": (100, lambda: ur.pooled.cips(POOL, lags=101)),
    "bandwidth": (10**8, lambda: ur.kpss(Y, lags=10**8 + 1)),
    "max_frequency": (100, lambda: ur.fourier_adf(Y, max_frequency=101)),
    "leybourne_mccabe's lags": (24, lambda: ur.leybourne_mccabe(Y, lags=25)),
    "memory's bandwidth": (10**8, lambda: ur.memory(Y, bandwidth=10**8 + 1)),
    "horizon": (10**6, lambda: ur.variance_ratio(Y, horizon=10**6 + 1)),
    "a test's period": (400, lambda: ur.hegy(Y, 401)),
    "nsdiffs' period": (10**6, lambda: ur.nsdiffs(Y, 10**6 + 1)),
    "ocsb's lags": (100, lambda: ur.ocsb(Y, 4, max_lags=101)),
    "statistics by frequency": (2 * 10**8, lambda: ur.hegy(Y, 12, reps=10**8)),
    "k": (10**6, lambda: ur.lopez(Y, 10**6 + 1)),
    "min_window": (10**6, lambda: ur.gsadf(Y, min_window=10**6 + 1)),
    "exog": (10**3, lambda: ur.lopez(Y, 2, exog=wide(100, 10**7))),
    "diagnostics' order": (10**3, lambda: ur.diagnostics(Y, order=1001)),
    "diagnostics' figures": (2 * 10**8, lambda: ur.diagnostics(wide(2100, 10**6), lags=1000)),
    "diff": (10**3, lambda: ur.Panel(Y).diff(1001)),
    "max_diffs": (100, lambda: ur.integration_order(Y, max_diffs=101)),
    "max_d": (100, lambda: ur.ndiffs(Y, max_d=101)),
    "maxorder": (10**3, lambda: ur.inttest(Y, maxorder=1001)),
    "threads": (1024, lambda: ur.adf(Y, threads=1025)),
    "reps": (10**8, lambda: ur.adf(Y, reps=10**8 + 1, **SIMULATED)),
    "bootstrap reps": (10**8, lambda: ur.adf(Y, reps=10**30, inference="bootstrap")),
    "pooled reps": (10**7, lambda: ur.pooled.ips(POOL, reps=10**7 + 1)),
    "null_distribution's nobs": (10**8, lambda: simulate.null_distribution(ur.adf, nobs=10**8 + 1)),
    "rejection_rate's nobs": (10**8, lambda: simulate.rejection_rate(ur.adf, NOISE, nobs=10**12)),
    "rejection_rate's reps": (
        10**8,
        lambda: simulate.rejection_rate(ur.adf, NOISE, nobs=9, reps=10**9),
    ),
    "simulated values": (
        10**12,
        lambda: simulate.null_distribution(ur.adf, nobs=10**8, reps=10**8),
    ),
    "rejection_rate's values": (
        10**12,
        lambda: simulate.rejection_rate(ur.adf, NOISE, nobs=10**8, reps=10**8),
    ),
    "a bootstrap's values": (10**12, lambda: ur.adf(LONG, inference="bootstrap", reps=10**8)),
    "sampled values": (10**9, lambda: NOISE.sample(nobs=10**8, count=10**8)),
    "ar": (400, lambda: simulate.ARIMA(ar=[0.0] * 401)),
    "d": (10, lambda: simulate.ARIMA(d=11)),
    "gsadf's length": (50_000, lambda: ur.gsadf(LONG)),
    "gsadf's windows": (50_000, lambda: ur.rolling(ur.gsadf, LONG, 500_000, step=1000)),
    "gsadf's rejection_rate": (
        50_000,
        lambda: simulate.rejection_rate(ur.gsadf, NOISE, nobs=10**6, reps=9),
    ),
    "gsadf's simulated paths": (2 * 10**8, lambda: ur.gsadf(Y, reps=10**7)),
    "two breaks' length": (2 * 10**10, lambda: ur.lee_strazicich(LONG)),
    "two breaks' panel": (10**12, lambda: ur.lumsdaine_papell(wide(10_000, 10_000))),
    "two breaks' reps": (10**12, lambda: ur.lumsdaine_papell(LONG[:20_000])),
    "two breaks' windows": (10**12, lambda: ur.rolling(ur.lee_strazicich, LONG, 2000)),
    "persistence's length": (2 * 10**10, lambda: ur.persistence(LONG, reps=10**4)),
    "persistence's reps": (10**6, lambda: ur.persistence(Y, reps=10**6 + 1)),
    "bai_perron's length": (2 * 10**10, lambda: ur.bai_perron(LONG)),
    "paths": (2 * 10**8, lambda: ur.recursive_adf(wide(1000, 200_001), path=True)),
    "windows": (10**8, lambda: ur.rolling(ur.adf, wide(10_000, 10_100), 20)),
    "window": (10**9, lambda: ur.rolling(ur.adf, Y, 10**9 + 1)),
    "pairs": (10**8, lambda: ur.cointegration_pairs(wide(100, 10_001))),
    "groups": (10**7, lambda: ur.engle_granger(wide(100, 1000), 3)),
    "figures of groups": (2 * 10**8, lambda: ur.johansen(wide(100, 25), 10)),
    "a regression's series": (100, lambda: ur.phillips_ouliaris(wide(100, 101))),
    "johansen's series": (20, lambda: ur.johansen(POOL)),
    "johansen's lags": (100, lambda: ur.johansen(POOL, 2, lags=101)),
    "johansen's period": (366, lambda: ur.johansen(POOL, 2, period=367)),
    "steps": (10**8, lambda: ur.integration_order(wide(100, 10**6), max_diffs=100)),
    "inttest's rows": (10**8, lambda: ur.inttest(wide(100, 10**7))),
    "residuals": (2 * 10**8, lambda: ur.pooled.cross_dependence(wide(1000, 200_001))),
    "a panel's copies": (
        10**12,
        lambda: ur.pooled.ips(wide(1000, 200), inference="bootstrap", reps=10**7),
    ),
    "stepdown's statistics": (10**8, lambda: ur.pooled.stepdown(POOL, reps=10**7)),
    "series": (10**8, lambda: ur.adf(wide(100, 10**12))),
    "length": (10**9, lambda: ur.adf(np.broadcast_to(1.0, 10**12))),
}


def refusal(call):
    try:
        call()
    except ValueError as error:
        return str(error)
    return "accepted"
