"""The seasonal tests' nulls at each period, and the lengths at which they must be simulated."""

from dataclasses import replace
from typing import Any

from unitroot._engine import ARIMA, WHITE_NOISE, About, Null
from unitroot._procedures.seasonal.periods import Periods

REPS = 20_000


def with_reps(about: About[Any], periods: Periods) -> About[Any]:
    """Fewer replications by default where each is costly. No calendar has such a period."""
    longest = periods.longest_given
    return replace(about, reps=REPS if longest <= 60 else 5_000 if longest <= 200 else 2_000)


def seasonal_walk(period: int, sums: int = 0) -> Null:
    """y[t] = y[t - period] + noise, from zeros.

    A joint test of many roots is sharp, so its null keeps moving for longer.
    """
    process = ARIMA(ar=[0.0] * (period - 1) + [1.0], d=sums, start=0.0)
    return Null(process, longest=100 * period**1.5)


def stable_seasons(period: int) -> Null:
    """Canova and Hansen's joint statistic moves with period × lags / T.

    One more lag shifts it by about period^1.5 / T standard deviations, so no other length can
    stand for a short one. With the default lags, that ratio is under 2% at `longest`.
    """
    return Null(WHITE_NOISE, exact=20 * period**1.5, longest=40 * period ** (8 / 3))
