"""A test on simulated series: its null distribution, and how often it rejects."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unitroot import _core
from unitroot._base import checks, stored
from unitroot._engine import statuses
from unitroot._engine.plan import plan_of
from unitroot._engine.processes import ARIMA, LocalLevel, check_process
from unitroot._inference import simulated
from unitroot._procedures import running

if TYPE_CHECKING:
    from matplotlib.figure import Figure

    from unitroot._base.files import PathLike


class NullDistribution:
    """A statistic's simulated distribution under the null; a two-sided one's magnitude.

    >>> law = ur.simulate.null_distribution(ur.adf, nobs=100, trend="ct", lags=0)
    >>> round(law.quantile(0.05), 1), round(law.pvalue(-3.2), 2)
    (-3.5, 0.09)
    """

    __module__ = "unitroot.simulate"

    _draws: NDArray[np.float64]
    _tail: str
    _title: str

    def __init__(self) -> None:
        raise TypeError("a NullDistribution comes from simulate.null_distribution")

    @property
    def draws(self) -> NDArray[np.float64]:
        """The simulated statistics, sorted and read-only."""
        return self._draws

    @property
    def critical_values(self) -> dict[str, float]:
        """By level. A statistic is beyond one exactly when its p-value is below that level."""
        values = self._infer(np.zeros(1))[1][:, 0].tolist()
        return simulated.by_level(values)

    def quantile(self, probability: ArrayLike) -> Any:
        """The value that this share of the draws is below."""
        shares = np.asarray(probability, dtype=np.float64)
        if not ((shares >= 0) & (shares <= 1)).all():
            raise ValueError(f"probability must be from 0 to 1, not {probability!r}")
        quantiles = np.quantile(self._draws, shares)
        return quantiles if shares.ndim else float(quantiles)

    def pvalue(self, statistic: ArrayLike) -> Any:
        """(1 + the draws that are at least as extreme) / (1 + the draws)."""
        statistics = np.array(statistic, dtype=np.float64)
        pvalues = self._infer(statistics.ravel())[0].reshape(statistics.shape)
        return pvalues if statistics.ndim else float(pvalues)

    def plot(self, path: "PathLike | None" = None, *, statistic: float | None = None) -> "Figure":
        """A Matplotlib figure of the draws, with `statistic` marked; also saved if given `path`."""
        from unitroot._plots import plot_law

        return plot_law(self, path, statistic)

    def _infer(self, statistics: NDArray[np.float64]) -> tuple[Any, Any]:
        weights = np.zeros(len(statistics))
        return _core.empirical(statistics, self._draws, self._draws, weights, self._tail)

    def __repr__(self) -> str:
        values = ", ".join(f"{level} {value:.3f}" for level, value in self.critical_values.items())
        return (
            f"{self._title}: {len(self._draws):,} draws under the null\nCritical values: {values}"
        )

    def __getstate__(self) -> dict[str, Any]:
        fields = {"draws": self._draws, "tail": self._tail, "title": self._title}
        return {"version": stored.VERSION} | fields

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        self._draws, self._tail, self._title = state["draws"], state["tail"], state["title"]


def null_distribution(
    test: Callable[..., Any], nobs: int, *, reps: int | None = None, seed: int = 0, **options: Any
) -> NullDistribution:
    """The distribution of a test's statistic on series of `nobs` values from its null.

    The null is a Gaussian random walk from 0, or Gaussian noise for a test of stationarity.

    Args:
        test: A function such as `ur.adf`.
        nobs: The length of each series.
        reps: The number of series; by default the test's own.
        seed: The seed of the draws.
        **options: The test's own arguments. A lag search is run on every draw.

    >>> law = ur.simulate.null_distribution(ur.kpss, nobs=200, lags=0)
    >>> round(law.critical_values["5%"], 1)
    0.5
    """
    checks.choice("inference", options.pop("inference", "simulated"), ["simulated"])
    plan, settings = plan_of(test, {"inference": "simulated", "reps": reps, "seed": seed} | options)
    nobs = checks.whole("nobs", nobs, 2, checks.MOST_SIMULATED_NOBS)
    plan.check_length("nobs", nobs)
    with settings.job() as job:
        job.stage("Simulating the null", nobs * settings.reps)
        draws = simulated.null_draws(plan, nobs, settings, job)[0]
    law = NullDistribution.__new__(NullDistribution)
    law._draws, law._tail = draws, plan.kernel.tail
    law._title = f"{plan.about.title}, T = {nobs:,}"
    return law


def rejection_rate(
    test: Callable[..., Any],
    process: ARIMA | LocalLevel,
    *,
    nobs: int,
    reps: int = 20_000,
    alpha: float = 0.05,
    seed: int = 0,
    critical_value: float | None = None,
    **options: Any,
) -> float:
    """The share of series from `process` for which a test rejects: its size, or its power.

    Args:
        test: A function such as `ur.adf`.
        process: What to draw the series from.
        nobs: The length of each series.
        reps: The number of series. A simulated or bootstrap test uses its own default inside.
        alpha: The level of the test.
        seed: The seed of the draws, which are those of `process.sample`.
        critical_value: Reject beyond this value rather than by the p-value.
        **options: The test's own arguments, `inference` included.

    >>> noise = ur.simulate.ARIMA()
    >>> round(ur.simulate.rejection_rate(ur.kpss, noise, nobs=500, lags=0), 2)
    0.05
    """
    plan, settings = plan_of(test, {"seed": seed} | options)
    compiled = check_process("process", process)._compile()
    nobs = checks.whole("nobs", nobs, 2, checks.MOST_SIMULATED_NOBS)
    reps = checks.whole("reps", reps, 1, checks.MOST_REPS)
    alpha = checks.probability("alpha", alpha)
    inner = settings.reps if settings.inference == "bootstrap" else 1
    simulated.check_size(plan.kernel, nobs, reps * inner)
    plan.check_length("nobs", nobs)
    feed = _core.Feed.draws(compiled, nobs, reps, settings.seed, null=False)
    with settings.job() as job:
        if critical_value is None:
            columns, flagged, _ = running.measure(plan, feed, settings, job)
            rejected = columns["pvalue"] < alpha
        else:
            bound = checks.number("critical_value", critical_value)
            job.stage("Testing", reps)
            columns, flagged, _ = job.run(plan.kernel, feed, fields=False)
            statistics, tail = columns["statistic"], plan.kernel.tail
            statistics = np.abs(statistics) if tail == "both" else statistics
            rejected = statistics < bound if tail == "left" else statistics > bound
    statuses.report(columns["status"], int, single=flagged == reps, noun="simulated series")
    return int(np.count_nonzero(rejected)) / (reps - flagged)
