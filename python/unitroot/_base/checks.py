"""Checks of the options that the Python layer handles, and the limits on them."""

import math
from collections.abc import Collection
from numbers import Real
from typing import Any

import numpy as np

MOST_REPS = 10**8
MOST_SIMULATED_NOBS = 10**8
MOST_SIMULATED_VALUES = 10**12
MOST_SAMPLED_VALUES = 10**9
MOST_ENTRIES = 10**8
MOST_PATH_VALUES = 2 * 10**8
MOST_QUADRATIC_NOBS = 50_000
MOST_STEPS = 10**12
MOST_STEPS_OF_A_SERIES = 2 * 10**10
MOST_THREADS = 1024
MOST_SEED = 2**64 - 1


def whole(name: str, value: Any, least: int, most: int) -> int:
    """An integer in a range, or a ValueError that gives the range."""
    integral = type(value) is int or isinstance(value, np.integer)
    if not (integral and least <= value <= most):
        raise ValueError(f"{name} must be an integer from {least:,} to {most:,}, not {value!r}")
    return int(value)


def number(name: str, value: Any, least: float = -math.inf) -> float:
    """A finite number that is at least `least`."""
    real = isinstance(value, Real) and not isinstance(value, bool)
    plain = value.item() if isinstance(value, np.generic) else value
    if not (real and abs(plain) < 1e300 and plain >= least):
        bound = "" if least == -math.inf else f" of {least:g} or more"
        raise ValueError(f"{name} must be a finite number{bound}, not {value!r}")
    return float(value)


def probability(name: str, value: Any) -> float:
    """A number strictly between 0 and 1."""
    if not ((type(value) is float or isinstance(value, Real)) and 0 < value < 1):  # type: ignore[operator]
        raise ValueError(f"{name} must be a number between 0 and 1, not {value!r}")
    return float(value)


def flag(name: str, value: Any) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise ValueError(f"{name} must be True or False, not {value!r}")
    return bool(value)


def choice(name: str, value: Any, choices: Collection[str]) -> str:
    if not (isinstance(value, str) and value in choices):
        raise ValueError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}")
    return value


def text(name: str, value: Any) -> str:
    if not (isinstance(value, str) and value):
        raise ValueError(f"{name} must be a word, not {value!r}")
    return value


def several(value: Any) -> list[Any]:
    """The items of a collection, or else the value alone."""
    return [value] if isinstance(value, str) or not np.iterable(value) else list(value)


def within(count: float, limit: int, what: str, remedy: str) -> None:
    """Refuse work or memory past a limit, before any is spent."""
    if count > limit:
        raise ValueError(f"this needs {count:,.0f} {what}, and the limit is {limit:,}: {remedy}")
