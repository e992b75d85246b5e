"""Random processes: the tests' nulls, and alternatives to measure their power against."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.job import thread_count

_MOST_ORDER = 400
_MOST_SUMS = 10


class Process:
    """What `ARIMA` and `LocalLevel` share. Shocks are standard normal."""

    def _compile(self) -> _core.Process:
        raise NotImplementedError

    def sample(self, nobs: int, count: int = 1, *, seed: int = 0) -> NDArray[np.float64]:
        """`count` series as the columns of an array of shape (nobs, count)."""
        nobs = checks.whole("nobs", nobs, 0, checks.MOST_SIMULATED_NOBS)
        count = checks.whole("count", count, 0, checks.MOST_REPS)
        seed = checks.whole("seed", seed, 0, checks.MOST_SEED)
        checks.within(nobs * count, checks.MOST_SAMPLED_VALUES, "values", "draw fewer at a time")
        values = _core.sample(self._compile(), nobs, count, seed, thread_count(None))
        return values.reshape(count, nobs).T


def _coefficients(name: str, given: Any) -> tuple[float, ...]:
    if np.ndim(given) > 1 or np.size(given) > _MOST_ORDER:
        raise ValueError(f"{name} must be a list of at most {_MOST_ORDER} numbers")
    return tuple(checks.number(f"each of {name}", value) for value in np.ravel(given).tolist())


@dataclass(frozen=True)
class ARIMA(Process):
    """w[t] = constant + slope * t + ar · (past w) + e[t] + ma · (past e), summed `d` times.

    Time runs from 1. `start` is the series' value before the sample. With None, a stationary `w`
    starts from its own distribution, and sums and any other `w` start from zero.

    >>> ur.simulate.ARIMA(ar=[0.8], d=1).sample(nobs=100, count=3).shape
    (100, 3)
    """

    __module__ = "unitroot.simulate"

    ar: Sequence[float] = ()
    d: int = 0
    _: KW_ONLY
    ma: Sequence[float] = ()
    constant: float = 0.0
    slope: float = 0.0
    start: float | None = None

    def __post_init__(self) -> None:
        checked = {
            "ar": _coefficients("ar", self.ar),
            "d": checks.whole("d", self.d, 0, _MOST_SUMS),
            "ma": _coefficients("ma", self.ma),
            "constant": checks.number("constant", self.constant),
            "slope": checks.number("slope", self.slope),
            "start": None if self.start is None else checks.number("start", self.start),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def _compile(self) -> _core.Process:
        p, q = len(self.ar), len(self.ma)
        mean, root = np.zeros(p + q), np.eye(p + q)[p:]
        if self.start is not None and self.d == 0:
            mean[:p] = self.start
        elif p and np.abs(np.roots([1.0, *np.negative(self.ar)])).max() < 1 - 1e-9:
            mean[:p], root = self._stationary_mean(), self._stationary_root()
        equation = self.ar, self.ma, self.constant, self.slope, self.d
        return _core.Process.arima(*equation, self.start or 0.0, mean.tolist(), root.tolist())

    def _stationary_mean(self) -> NDArray[np.float64]:
        """The mean of w at times 0, -1, ..., which lies on a line."""
        lags, rest = np.arange(len(self.ar)), 1 - sum(self.ar)
        slope = self.slope / rest
        intercept = (self.constant - slope * float(np.dot(lags + 1, self.ar))) / rest
        return np.asarray(intercept - slope * lags, dtype=np.float64)

    def _stationary_root(self) -> NDArray[np.float64]:
        """Rows whose cross-products are the covariance of the past w and the past shocks."""
        p, size = len(self.ar), len(self.ar) + len(self.ma)
        transition = np.eye(size, k=-1)
        transition[0] = [*self.ar, *self.ma]
        transition[p : p + 1] = 0
        shock = np.isin(np.arange(size), (0, p)).astype(np.float64)
        covariance = np.outer(shock, shock)
        # Each round doubles the number of past shocks that are counted.
        for _ in range(40):
            covariance += transition @ covariance @ transition.T
            transition = transition @ transition
            if np.abs(transition).max() < 1e-12:
                break
        # The symmetric root is the one that no choice of eigenvectors can change.
        variances, vectors = np.linalg.eigh(covariance)
        return np.asarray((vectors * np.sqrt(np.maximum(variances, 0))) @ vectors.T)


@dataclass(frozen=True)
class LocalLevel(Process):
    """Noise plus a random walk whose steps have `ratio` times the noise's variance.

    >>> ur.simulate.LocalLevel(ratio=0.1).sample(nobs=100, count=1000, seed=0).shape
    (100, 1000)
    """

    __module__ = "unitroot.simulate"

    ratio: float = 0.1

    def __post_init__(self) -> None:
        object.__setattr__(self, "ratio", checks.number("ratio", self.ratio, 0))

    def _compile(self) -> _core.Process:
        return _core.Process.local_level(math.sqrt(self.ratio))


def check_process(name: str, value: Any) -> Process:
    if not isinstance(value, (ARIMA, LocalLevel)):
        raise ValueError(f"{name} must be a simulate.ARIMA or simulate.LocalLevel, not {value!r}")
    return value


RANDOM_WALK = ARIMA(d=1)
WHITE_NOISE = ARIMA()
