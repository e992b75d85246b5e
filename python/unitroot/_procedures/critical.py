"""Published critical values, without data."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.plan import TESTS, Trend, plan_of
from unitroot._inference.simulated import by_level
from unitroot._procedures.simulation import null_distribution

Source = Literal["mackinnon2010", "mackinnon1991", "sephton1995", "kpss1992"]

_SOURCES = {
    "adf": ("mackinnon2010", "mackinnon1991"),
    "phillips_perron": ("mackinnon2010", "mackinnon1991"),
    "kpss": ("sephton1995", "kpss1992"),
}
# The tests that take no `trend`, and the one that each has built in.
_OWN_TREND = {"bierens": "c", "gsadf": "c", "sequential_break": "ct", "zivot_andrews": "ct"}


def critical_values(
    test: str | Callable[..., Any], nobs: int, *, trend: Trend = "c", source: Source | None = None
) -> dict[str, float]:
    """A test's 1%, 5% and 10% critical values, as its default inference gives them.

    Args:
        test: A function's name, such as "adf" or "cointegration_pairs".
        nobs: The rows in the regression. For a test whose default inference is simulated it is the
            series' length, with no lags; `simulate.null_distribution` takes other options.
        trend: The deterministic terms, for a test that has the choice.
        source: A published table instead: MacKinnon's for "adf" and "phillips_perron", and
            Sephton's or the KPSS paper's for "kpss".

    >>> round(ur.critical_values("adf", 83, source="mackinnon1991")["5%"], 4)
    -2.8963
    """
    known = [*(name for name in TESTS if name != "lopez"), "cointegration_pairs"]
    name = checks.choice("test", getattr(test, "__name__", test), known)
    rows = np.array([checks.whole("nobs", nobs, 1, 2**63 - 1)])
    if source is not None:
        if name not in _SOURCES:
            raise ValueError(f"only {', '.join(_SOURCES)} have a choice of source, not {name}")
        checks.choice(f"source for {name}", source, _SOURCES[name])
        values = _core.published_critical_values(source, trend, rows)
    elif name == "cointegration_pairs":
        values = _core.Kernel.engle_granger(trend, 0, None).critical_values(rows)
    else:
        options: dict[str, Any] = {} if name in _OWN_TREND else {"trend": trend}
        if name in _OWN_TREND:
            checks.choice(f"trend for {name}", trend, sorted({"c", _OWN_TREND[name]}))
        plan, settings = plan_of(TESTS[name], options)
        if settings.inference == "simulated":
            return null_distribution(TESTS[name], nobs, lags=0, **options).critical_values
        values = plan.kernel.critical_values(rows)
    return by_level(values[:, 0].tolist())
