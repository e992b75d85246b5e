"""A test with its options, before it meets any data."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import Job
from unitroot._engine.processes import RANDOM_WALK, Process

Inference = Literal["asymptotic", "simulated", "bootstrap"]
Trend = Literal["n", "c", "ct", "ctt"]
LevelOrTrend = Literal["c", "ct"]
Model = Literal["mean", "trend", "both"]
Lags = (
    int
    | Literal["aic", "bic", "hqic", "maic", "t-stat", "f-test", "breusch-godfrey", "short", "long"]
)
Bandwidth = int | Literal["auto", "short", "long"]
Window = Literal["bartlett", "parzen", "quadratic-spectral"]

ANY_INFERENCE = ("asymptotic", "simulated", "bootstrap")
NO_BOOTSTRAP = ("asymptotic", "simulated")
NO_LIMIT_LAW = ("simulated", "bootstrap")

_BOOTSTRAP_REPS = 999
_Test = TypeVar("_Test", bound=Callable[..., Any])


@dataclass(frozen=True)
class About:
    """What is true of a test whatever its options.

    `null` and `alternative` are sentences, in which "{around}" stands for the trend in words.
    `verdicts` are a few words for a null that is kept, and for one that is rejected. `lost_rows`
    gives a series' length less its `nobs`, from its lags and the options.
    """

    name: str
    title: str
    null: str
    alternative: str
    verdicts: tuple[str, str]
    inferences: tuple[str, ...] = ANY_INFERENCE
    reps: int = 50_000
    has_path: bool = False
    lost_rows: Callable[[Any, dict[str, Any]], Any] = lambda lags, _: lags + 1


@dataclass(slots=True)
class Plan:
    """`options` are the function's own arguments, which would make the same plan again."""

    about: About
    kernel: _core.Kernel
    options: dict[str, Any]
    process: Process = RANDOM_WALK
    cointegrating: str | None = None
    # The bootstrap autoregression's least order, and whether AIC rather than BIC chooses it.
    sieve: tuple[int, bool] = (0, False)
    only_length: int | None = None

    def lengths(self, nobs: Any, lags: Any) -> Any:
        """The lengths of the series that gave these rows and lags."""
        return nobs + self.about.lost_rows(lags, self.options)

    def check_length(self, name: str, length: int) -> None:
        """Refuse a length that the test's own regressors do not have."""
        if self.only_length not in (None, length):
            raise ValueError(f"{name} is {length:,}, but exog has {self.only_length:,} rows")


class Settings:
    """The keywords that every test takes, but for `axis`."""

    __slots__ = ("inference", "progress", "reps", "seed", "threads")

    def __init__(
        self,
        about: About,
        inference: str,
        reps: int | None,
        seed: int,
        threads: int | None,
        progress: bool | None,
    ) -> None:
        self.inference = checks.choice("inference", inference, about.inferences)
        if reps is None:
            self.reps = _BOOTSTRAP_REPS if inference == "bootstrap" else about.reps
        else:
            self.reps = checks.whole("reps", reps, 1, checks.MOST_REPS)
        self.seed = checks.whole("seed", seed, 0, checks.MOST_SEED)
        self.threads, self.progress = threads, progress

    def job(self) -> Job:
        return Job(self.threads, self.progress)


class Probe(Exception):
    """Passed to a test as its data, and raised by it with the plan that it would have run."""

    plan: Plan
    settings: Settings


def plan_of(test: Callable[..., Any], options: dict[str, Any]) -> tuple[Plan, Settings]:
    """What `test(data, **options)` would do. So each test's signature is its only description."""
    function = getattr(test, "func", test)  # a functools.partial is as good
    if any(function is known for known in TESTS.values()):
        try:
            test(Probe(), **options)
        except Probe as probe:
            return probe.plan, probe.settings
    choices = ", ".join(f"ur.{name}" for name in TESTS)
    raise ValueError(f"test must be one of the functions {choices}, not {test!r}")


TESTS: dict[str, Callable[..., Any]] = {}
"""Every test of one series, by name. The command line and `rolling` go by it."""


def registered(test: _Test) -> _Test:
    TESTS[test.__name__] = test
    return test
