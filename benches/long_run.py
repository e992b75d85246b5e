"""The methods for long-run relations against their peers, on one thread."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"
os.environ["UNITROOT_CACHE"] = "off"

import warnings
from itertools import count

import numpy as np
import unitroot as ur
from arch.unitroot.cointegration import DynamicOLS, FullyModifiedOLS
from statsmodels.api import OLS
from statsmodels.tsa.ardl import ardl_select_order
from statsmodels.tsa.stattools import adfuller
from statsmodels.tsa.vector_ar.vecm import VECM
from timing import figure, print_table, race, walks

LENGTH, SYSTEMS = 100, 4000
LIMIT = {"inference": "asymptotic"}


def gregory_hansen(y: np.ndarray, **lags: object) -> float:
    def at(position: int) -> float:
        design = np.column_stack([np.ones(LENGTH), np.arange(LENGTH) >= position, y[:, 1:]])
        return adfuller(OLS(y[:, 0], design).fit().resid, regression="n", **lags)[0]

    return min(map(at, range(15, 86)))


def first_order(y: np.ndarray) -> float:
    """Its search may also drop y's lags or a regressor, so only the time is compared."""
    ardl_select_order(y[:, 0], 4, y[:, 1:], 4, ic="aic")
    return np.nan


# The series in a system, our call with the figure to compare, and the peer's.
JOBS = {
    ("ARDL search, AIC up to 4", "statsmodels"): (
        4,
        lambda *given, **how: ur.ardl_bounds(*given, **LIMIT, **how).statistic,
        first_order,
    ),
    ("DOLS", "arch"): (
        3,
        lambda *given, **how: ur.long_run(*given, **LIMIT, **how).intercept,
        lambda y: DynamicOLS(y[:, 0], y[:, 1:], lags=1, leads=1).fit(bandwidth=4).params["const"],
    ),
    ("FMOLS", "arch"): (
        3,
        lambda *given, **how: ur.long_run(*given, method="fmols", **LIMIT, **how).intercept,
        lambda y: FullyModifiedOLS(y[:, 0], y[:, 1:]).fit(bandwidth=4).params["const"],
    ),
    ("Gregory–Hansen, BIC", "statsmodels"): (
        3,
        lambda *given, **how: ur.gregory_hansen(*given, reps=1, **how).statistic,
        lambda y: gregory_hansen(y, autolag="bic"),
    ),
    ("Gregory–Hansen, no lags", "statsmodels"): (
        3,
        lambda *given, **how: ur.gregory_hansen(*given, lags=0, reps=1, **how).statistic,
        lambda y: gregory_hansen(y, autolag=None, maxlag=0),
    ),
    ("VECM, rank 1", "statsmodels"): (
        3,
        lambda *given, **how: ur.vecm(*given, rank=1, trend="c", lags=1, **how).log_likelihood,
        lambda y: VECM(y, k_ar_diff=1, deterministic="co").fit().llf,
    ),
}


def compared(size: int, ours: object, peer: object) -> list[str]:
    """Each system is a unit of a Panel with variables."""
    series = walks(size * SYSTEMS, LENGTH).reshape(size, SYSTEMS, LENGTH)
    table = {"id": np.repeat(np.arange(SYSTEMS), LENGTH), "t": np.tile(np.arange(LENGTH), SYSTEMS)}
    table |= {f"y{place}": own.ravel() for place, own in enumerate(series)}
    panel, few = (
        ur.Panel(table, id="id", time="t", value=[*table][2:]),
        series[:, :3].transpose(1, 2, 0),
    )
    expected = np.array([*map(peer, few)])
    if np.isfinite(expected).all():
        np.testing.assert_allclose(ours(panel)[: len(few)], expected, rtol=1e-6)
    times = race({"ours": lambda: ours(panel, threads=1), "peer": lambda: [*map(peer, few)]})
    return row(times["ours"] / SYSTEMS, times["peer"] / len(few))


def row(own: float, theirs: float) -> list[str]:
    return [figure(own * 1e6), figure(theirs * 1e6), f"{figure(theirs / own)}×"]


warnings.simplefilter("ignore")
rows = [[*names, *compared(*job)] for names, job in JOBS.items()]
print_table(f"Systems of {LENGTH} values", ["Job", "Peer", "Ours, µs", "Peer, µs", "Ratio"], rows)

short, seeds = walks(5, 35).T, count()
times = race(
    {
        "ours": lambda: ur.ardl_bounds(short, seed=next(seeds), threads=1),
        "peer": lambda: ardl_select_order(short[:, 0], 2, short[:, 1:], 2, ic="aic"),
    }
)
print(
    f"\nA default ardl_bounds of 35 values and four regressors, with its simulation, takes "
    f"{figure(times['ours'] * 1e3)} ms, or {figure(times['ours'] / times['peer'])} of "
    "statsmodels' searches."
)
