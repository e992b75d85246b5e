"""P-values and critical values: their names, and one statistic's from a law or from draws."""

import math
import sys
from collections.abc import Callable, Iterable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from unitroot import _core
from unitroot._engine import Floats

LEVELS = (0.01, 0.05, 0.10)
CRITICAL = ("critical_1", "critical_5", "critical_10")


def by_level(values: Iterable[Any]) -> dict[str, Any]:
    """Three critical values, as users get them."""
    return dict(zip(("1%", "5%", "10%"), values, strict=True))


@cache
def inferred(name: str) -> tuple[str, ...]:
    """The columns of a statistic's p-value and critical values."""
    return tuple(key if name == "statistic" else f"{name}_{key}" for key in ("pvalue", *CRITICAL))


def beyond(statistics: Floats, critical: Floats | float, tail: str) -> Any:
    """Where a statistic rejects by its critical value."""
    statistics = np.abs(statistics) if tail == "both" else statistics
    return statistics < critical if tail == "left" else statistics > critical


class Verdict(NamedTuple):
    statistic: float
    pvalue: float
    critical: tuple[float, ...]
    tail: str


def normal(statistic: float, tail: str, deviation: float = 1.0) -> Verdict:
    """Against a normal law with mean zero."""
    sign, sides = -1 if tail == "left" else 1, 2 if tail == "both" else 1

    def chance(value: float) -> float:
        return sides * math.erfc(value / (deviation * math.sqrt(2))) / 2

    outward = abs(statistic) if tail == "both" else sign * statistic
    critical = tuple(sign * value for value in _quantiles(chance, 10 * deviation))
    return Verdict(statistic, max(chance(outward), sys.float_info.min), critical, tail)


def chi_squared(statistic: float, freedom: int, stretch: float = 1.0) -> Verdict:
    """Against a χ² law whose distances from its mean are multiplied by `stretch`."""

    def chance(value: float) -> float:
        return _core.Pooled.chi_squared_tail(freedom + (value - freedom) / stretch, freedom)

    critical = _quantiles(chance, freedom + 10 * stretch * math.sqrt(2 * freedom))
    return Verdict(statistic, chance(statistic), critical, "right")


def f(statistic: float, numerator: int, denominator: int) -> Verdict:
    def chance(value: float) -> float:
        return max(_core.Pooled.f_tail(value, numerator, denominator), sys.float_info.min)

    return Verdict(
        statistic, chance(statistic), tuple(_beyond(chance, own) for own in LEVELS), "right"
    )


def t_tail(freedom: int, statistic: float) -> float:
    """On both sides."""
    return max(_core.Pooled.f_tail(statistic * statistic, 1, freedom), sys.float_info.min)


def t_quantile(share: float, freedom: int) -> float:
    """The size that this share of Student's law exceeds."""
    return _beyond(lambda value: t_tail(freedom, value), share)


def _beyond(chance: Callable[[float], float], level: float) -> float:
    extreme = 1.0
    while chance(extreme) >= level:
        extreme *= 2
    return _quantiles(chance, extreme, (level,))[0]


def empirical(statistic: float, draws: Floats, tail: str) -> Verdict:
    """Against null draws in any order, less the failed ones."""
    ranked = np.sort((np.abs(draws) if tail == "both" else draws)[np.isfinite(draws)])
    pvalue, critical = _core.empirical(np.array([statistic]), ranked, ranked, np.zeros(1), tail)
    return Verdict(statistic, pvalue.item(), tuple(critical.ravel().tolist()), tail)


def _quantiles(
    chance: Callable[[float], float], extreme: float, levels: Iterable[float] = LEVELS
) -> tuple[float, ...]:
    """Where a falling tail probability passes each level, between zero and `extreme`."""
    found = []
    for level in levels:
        low, high = 0.0, extreme
        for _ in range(52):
            middle = (low + high) / 2
            low, high = (low, middle) if chance(middle) < level else (middle, high)
        found.append(low)
    return tuple(found)
