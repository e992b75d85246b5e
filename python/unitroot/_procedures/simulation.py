"""A test on simulated series: its null distribution, and how often it rejects."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._base.files import PathLike
from unitroot._engine import Plan, Settings
from unitroot._engine.processes import ARIMA, LocalLevel, check_process
from unitroot._engine.registry import resolve
from unitroot._engine.statuses import Tally
from unitroot._inference import nulls
from unitroot._inference.distributions import beyond, by_level
from unitroot._inference.measuring import measure
from unitroot._panel import Names
from unitroot._results.base import Outcome

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class NullDistribution(Outcome):
    """A statistic's simulated distribution under the null; a two-sided one's magnitude.

    >>> law = ur.simulate.null_distribution(ur.adf, nobs=100, trend="ct", lags=0)
    >>> round(law.quantile(0.05), 1), round(law.pvalue(-3.2), 2)
    (-3.5, 0.09)
    """

    __module__ = "unitroot.simulate"
    _origin = "a NullDistribution comes from simulate.null_distribution"
    _stored = ("draws", "tail", "title")

    _draws: NDArray[np.float64]
    _tail: str
    _title: str

    @property
    def draws(self) -> NDArray[np.float64]:
        """The simulated statistics, sorted and read-only."""
        return self._draws

    @property
    def critical_values(self) -> dict[str, float]:
        """By level. A statistic is beyond one exactly when its p-value is below that level."""
        values = self._infer(np.zeros(1))[1][:, 0].tolist()
        return by_level(values)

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

    def plot(self, path: PathLike | None = None, *, statistic: float | None = None) -> "Figure":
        """A Matplotlib figure of the draws, with `statistic` marked; also saved if given `path`."""
        from unitroot._plots import canvas, nulls

        canvas.check_path(path)
        marked = None
        if statistic is not None:
            marked = checks.number("statistic", statistic), self.pvalue(statistic)
        title = f"{self._title}\n{len(self._draws):,} draws under the null"
        figure = nulls.draw(title, self._draws, self._tail, self.critical_values, marked)
        return canvas.deliver(figure, path)

    def _infer(self, statistics: NDArray[np.float64]) -> tuple[Any, Any]:
        weights = np.zeros(len(statistics))
        return _core.empirical(statistics, self._draws, self._draws, weights, self._tail)

    def __repr__(self) -> str:
        values = ", ".join(f"{level} {value:.3f}" for level, value in self.critical_values.items())
        count = len(self._draws)
        return f"{self._title}: {count:,} draws under the null\nCritical values: {values}"


def null_distribution(
    test: Callable[..., Any], nobs: int, *, reps: int | None = None, seed: int = 0, **options: Any
) -> NullDistribution:
    """The distribution of a test's statistic on series of `nobs` values from its null.

    The null is a Gaussian random walk from 0, or Gaussian noise for a test of stationarity. A
    seasonal test has its own, and needs a `period`.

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
    plan, settings = _planned(test, options | {"inference": "simulated"}, reps=reps, seed=seed)
    nobs = checks.whole("nobs", nobs, 2, checks.MOST_SIMULATED_NOBS)
    option = plan.simulated_option()
    with settings.job() as job:
        job.stage("Simulating the null", nobs * settings.reps)
        draws = nulls.of_test(plan, nobs, settings, job, option)["statistic"]
    title = f"{plan.about.title}, T = {nobs:,}" + f", period {option}" * bool(plan.periods)
    return NullDistribution._of(_draws=draws, _tail=plan.kernel.tail, _title=title)


def _planned(
    test: Callable[..., Any], options: dict[str, Any], **ours: int | None
) -> tuple[Plan, Settings]:
    """A partial's own `reps` or `seed` stands where ours is left at its default, None or 0."""
    registered, bound = resolve(test)
    given = {k: v for k, v in ours.items() if k not in bound or np.any(v)}
    return registered.plan(**bound | options | given)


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
    plan, settings = _planned(test, options, seed=seed)
    check_process("process", process)
    nobs = checks.whole("nobs", nobs, 2, checks.MOST_SIMULATED_NOBS)
    reps = checks.whole("reps", reps, 1, checks.MOST_REPS)
    alpha = checks.probability("alpha", alpha)
    inner = settings.reps if settings.inference == "bootstrap" else 1
    nulls.check_size(plan, nobs, reps * inner)
    feed = nulls.feed_of(plan, process, nobs, reps, settings.seed, null=False)
    option = plan.simulated_option()
    by_entry = None if option is None else np.full(reps, option, dtype=np.int64)
    with settings.job() as job:
        if critical_value is None:
            columns = measure(plan, feed, settings, job, options=by_entry)
            rejected = columns["pvalue"] < alpha
        else:
            bound = checks.number("critical_value", critical_value)
            job.stage("Testing", reps)
            columns = job.run(plan.kernel, plan.completed(feed, option))
            rejected = beyond(columns["statistic"], bound, plan.kernel.tail)
    tested, tally = reps - int(np.count_nonzero(columns["status"])), Tally()
    tally.count(columns["status"], Names(reps), single=not tested, noun="simulated series")
    tally.warn()
    return int(np.count_nonzero(rejected)) / tested
