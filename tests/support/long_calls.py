"""Calls that take a long time, and how long each goes on after Ctrl-C.

Run as a script, it prints those delays.
"""

import os
import signal
import time

import numpy as np
import unitroot as ur
from numpy.lib.stride_tricks import sliding_window_view

# Processor time adds up over threads, so with every core the delays would grow with the machine.
os.environ["UNITROOT_THREADS"] = "1"

STEPS = np.random.default_rng(0).standard_normal(2_000_000)
LONG = STEPS.cumsum()
SHORT = LONG[:300]
# Nearly two million overlapping series of 5,000 values, in the memory of one.
WIDE = sliding_window_view(LONG, 5000).T
# So nearly a line that its regressions take the slow, precise arithmetic.
ILL = 1e9 * np.sin(np.arange(200_000) / 1000) + STEPS[:200_000]
POOL = STEPS[:200_000].reshape(500, 400).cumsum(axis=0)
MANY = {"reps": 10**6}

CALLS = {
    "a wide panel": lambda: ur.adf(WIDE),
    "a wide panel, by rows": lambda: ur.kpss(
        np.broadcast_to(STEPS[:100_000], (10**6, 100_000)), axis=1
    ),
    "a wide panel on four threads": lambda: ur.adf(WIDE, threads=4),
    "a transformed panel": lambda: ur.kpss(ur.Panel(WIDE).diff()),
    "a panel's lengths": lambda: ur.Panel(WIDE).diff().lengths,
    "many lags": lambda: ur.adf(WIDE, lags=1000),
    "many lags, precisely": lambda: ur.adf(ILL[:4000], max_lags=1000),
    "Breusch-Godfrey lags": lambda: ur.adf(np.diff(STEPS), lags="breusch-godfrey", max_lags=300),
    "quadratic-spectral": lambda: ur.kpss(
        np.broadcast_to(LONG, (1000, len(LONG))).T, kernel="quadratic-spectral"
    ),
    "ers_point_optimal": lambda: ur.ers_point_optimal(WIDE),
    "kss": lambda: ur.kss(LONG, lags=1000),
    "fourier_adf": lambda: ur.fourier_adf(LONG, lags=300, max_frequency=100),
    "fourier_kpss": lambda: ur.fourier_kpss(LONG, max_frequency=100),
    "leybourne_mccabe": lambda: ur.leybourne_mccabe(LONG, lags=24),
    "memory": lambda: ur.memory(LONG),
    "dfgls": lambda: ur.dfgls(WIDE),
    "recursive_adf": lambda: ur.recursive_adf(LONG, lags=500),
    "sequential_break": lambda: ur.sequential_break(LONG, lags=300),
    "zivot_andrews, precisely": lambda: ur.zivot_andrews(ILL, lags=300),
    "zivot_andrews at each date": lambda: ur.zivot_andrews(LONG[:200_000], lag_search="each-date"),
    "lee_strazicich": lambda: ur.lee_strazicich(LONG[:20_000], reps=19),
    "lumsdaine_papell, many lags": lambda: ur.lumsdaine_papell(ILL[:600], max_lags=100, reps=19),
    "persistence": lambda: ur.persistence(LONG[:200_000]),
    "persistence, many lags": lambda: ur.persistence(LONG[:3000], lags=1000),
    "bai_perron": lambda: ur.bai_perron(LONG[:200_000]),
    "gsadf": lambda: ur.gsadf(LONG[:20_000], lags=30, reps=20),
    "variance_ratio": lambda: ur.variance_ratio(np.broadcast_to(LONG, (1000, len(LONG))).T, 10**6),
    "hegy": lambda: ur.hegy(LONG, 400, max_lags=1000),
    "hegy's null": lambda: ur.hegy(LONG[:2000], 400),
    "canova_hansen": lambda: ur.canova_hansen(STEPS, 400),
    "ocsb": lambda: ur.ocsb(LONG, 12, max_lags=100),
    "nsdiffs": lambda: ur.nsdiffs(WIDE, 12),
    "lopez": lambda: ur.lopez(LONG[:20_000], 3, exog=sliding_window_view(STEPS, 1000)[:20_000]),
    "diagnostics": lambda: ur.diagnostics(LONG, lags=200, order=200),
    "simulated inference": lambda: ur.adf(LONG[:4000], inference="simulated", **MANY),
    "the bootstrap": lambda: ur.adf(LONG[:4000], inference="bootstrap", **MANY),
    "the bootstrap of a panel": lambda: ur.adf(POOL, inference="bootstrap", reps=9999),
    "null_distribution": lambda: ur.simulate.null_distribution(ur.gsadf, nobs=2000, reps=50_000),
    "a long null": lambda: ur.simulate.null_distribution(ur.kpss, nobs=10**7, reps=1000),
    "rejection_rate": lambda: ur.simulate.rejection_rate(
        ur.adf, ur.simulate.ARIMA(), nobs=4000, **MANY
    ),
    "sample": lambda: ur.simulate.ARIMA(ar=[0.001] * 100, ma=[0.1] * 100, start=0).sample(
        10**5, 400
    ),
    "rolling": lambda: ur.rolling(ur.adf, LONG, 5000),
    "cointegration_pairs": lambda: ur.cointegration_pairs(WIDE[:, :2000]),
    "rolling pairs": lambda: ur.rolling(ur.cointegration_pairs, WIDE[:, :2000], 4000, step=900),
    "engle_granger": lambda: ur.engle_granger(WIDE[:, :100], 3),
    "phillips_ouliaris": lambda: ur.phillips_ouliaris(WIDE[:, :100], 3),
    "ardl_bounds": lambda: ur.ardl_bounds(STEPS[:2400].reshape(-1, 12), reps=500),
    "gregory_hansen": lambda: ur.gregory_hansen(LONG[:100_000].reshape(-1, 2), reps=9),
    "long_run": lambda: ur.long_run(STEPS.reshape(-1, 20), reps=99),
    "vecm": lambda: ur.vecm(WIDE[:, :24], 20, rank=10, trend="rc", lags=0),
    "johansen": lambda: ur.johansen(STEPS.reshape(-1, 20), lags=100),
    "integration_order": lambda: ur.integration_order(WIDE),
    "posterior_order": lambda: ur.posterior_order(WIDE),
    "posterior_order, long": lambda: ur.posterior_order(np.broadcast_to(LONG, (1000, len(LONG))).T),
    "battery": lambda: ur.battery(WIDE),
    "unit_root_table": lambda: ur.unit_root_table(WIDE),
    "Differencer": lambda: ur.Differencer().fit(WIDE[:, :20_000]),
    "fracdiff": lambda: ur.kpss(ur.Panel(WIDE).fracdiff(0.4)),
    "ndiffs": lambda: ur.ndiffs(WIDE),
    "inttest": lambda: ur.inttest(WIDE[:, :100_000]),
    "pooled.fisher": lambda: ur.pooled.fisher(POOL, **MANY),
    "pooled.ips": lambda: ur.pooled.ips(WIDE),
    "pooled.llc": lambda: ur.pooled.llc(WIDE),
    "pooled.hadri": lambda: ur.pooled.hadri(WIDE),
    "pooled.cips": lambda: ur.pooled.cips(POOL, reps=100_000),
    "the panel bootstrap": lambda: ur.pooled.cips(POOL, lags="aic", inference="bootstrap"),
    "pooled.stepdown": lambda: ur.pooled.stepdown(POOL, reps=20_000),
    "union": lambda: ur.union(POOL, "both"),
    "pooled.cross_dependence": lambda: ur.pooled.cross_dependence(POOL, reps=100_000),
}


def delay(call, after):
    """The processor time that `call` uses once interrupted, or None if it ends before that.

    Processor time, unlike the clock, does not depend on what else the machine is doing.
    """
    signal.signal(signal.SIGPROF, signal.default_int_handler)
    started = time.process_time()
    try:
        signal.setitimer(signal.ITIMER_PROF, after)
        call()
        signal.setitimer(signal.ITIMER_PROF, 0)
    except KeyboardInterrupt:
        return time.process_time() - started - after
    return None


if __name__ == "__main__":
    for name, call in CALLS.items():
        print(name, [delay(call, after) for after in (0.05, 0.3, 1.0)], flush=True)
