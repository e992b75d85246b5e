"""Published critical values, without data."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import SYSTEM, Trend
from unitroot._engine.registry import TESTS, Registered, resolve, with_pvalues
from unitroot._inference.distributions import by_level
from unitroot._procedures.simulation import null_distribution

Source = Literal["mackinnon2010", "mackinnon1991", "sephton1995", "kpss1992"]


class _Default(str):
    """A default that can be told from the same word given."""


_OWN: Any = _Default("c")


def tabulated() -> dict[str, Registered]:
    """The tests whose critical values need no further option, such as a number of series."""
    fixed = {name: test for name, test in with_pvalues().items() if test.about.kind != SYSTEM}
    return {name: test for name, test in fixed.items() if test.has_defaults}


def critical_values(
    test: str | Callable[..., Any],
    nobs: int,
    *,
    trend: Trend = _OWN,
    source: Source | None = None,
    period: int | None = None,
) -> dict[str, float]:
    """A test's 1%, 5% and 10% critical values, as its default inference gives them.

    Args:
        test: A function's name, such as "adf" or "cointegration_pairs".
        nobs: The rows in the regression. For a test whose default inference is simulated it is the
            series' length, with no lags; `simulate.null_distribution` takes other options.
        trend: The deterministic terms, for a test that has the choice. By default they are the
            test's own: "c", but "ct" for "recursive_adf".
        source: A published table instead: MacKinnon's for "adf" and "phillips_perron", and
            Sephton's or the KPSS paper's for "kpss".
        period: The values in a cycle, for a seasonal test. "canova_hansen" keeps its default lags.

    >>> round(ur.critical_values("adf", 83, source="mackinnon1991")["5%"], 4)
    -2.8963
    """
    known, bound = resolve(test, tabulated())
    if bound:
        raise ValueError("critical_values takes no partial: simulate.null_distribution does")
    about, rows = known.about, np.array([checks.whole("nobs", nobs, 1, 2**63 - 1)], dtype=np.int64)
    if trend is _OWN:
        trend = known.options.get("trend", "c")
    if period is not None and "period" not in known.options:
        raise ValueError(f"only the seasonal tests have a period, not {about.name}")
    if source is not None:
        if not about.sources:
            others = ", ".join(name for name, other in TESTS.items() if other.about.sources)
            raise ValueError(f"only {others} have a choice of source, not {about.name}")
        checks.choice(f"source for {about.name}", source, about.sources)
        return by_level(_core.published_critical_values(source, trend, rows)[:, 0].tolist())
    if "trend" not in known.options:
        checks.choice(f"trend for {about.name}", trend, sorted({"c", about.trend}))
    options: dict[str, Any] = {"trend": trend, "period": period}
    if known.options.get("lags") is not None:  # otherwise they follow from the length
        options["lags"] = 0
    options = {name: value for name, value in options.items() if name in known.options}
    if about.inferences[0] != "asymptotic":
        return null_distribution(known.function, nobs, **options).critical_values
    return by_level(known.plan(**options)[0].kernel.critical_values(rows)[:, 0].tolist())
