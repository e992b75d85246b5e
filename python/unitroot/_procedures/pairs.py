"""Engle and Granger's test for cointegration, over many pairs."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import statuses
from unitroot._engine.plan import NO_BOOTSTRAP, About, Lags, Plan, Settings, Trend
from unitroot._inference.simulated import CRITICAL
from unitroot._panel import Names, as_panel
from unitroot._panel.names import check_distinct
from unitroot._procedures.running import describer, measure
from unitroot._results.result import Result

Positions = NDArray[np.uint32]

ENGLE_GRANGER = About(
    "cointegration_pairs",
    "Engle-Granger cointegration test",
    "The two series are not cointegrated.",
    "The first less a multiple of the second is stationary {around}.",
    ("not cointegrated", "cointegrated"),
    NO_BOOTSTRAP,
)


def cointegration_pairs(
    data: Any,
    pairs: Iterable[tuple[Hashable, Hashable]] | None = None,
    *,
    trend: Trend = "c",
    lags: Lags = "aic",
    max_lags: int | None = None,
    axis: int = 0,
    inference: Literal["asymptotic", "simulated"] = "asymptotic",
    reps: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Result:
    """Engle and Granger's test for each pair (y, x), on the dates that the two have in common.

    It regresses y on x and the deterministic terms, and tests the residuals for a unit root. The
    result has an entry named (y, x) for each pair, with the slope as `hedge_ratio`, and the
    residuals' `coefficient`, `stderr` and `half_life`. Other arguments are as in `adf`.

    Args:
        pairs: The names of each y and x; by default every ordered pair, since the two directions
            often give different verdicts.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.cointegration_pairs(panel)
    >>> len(result), round(result["real_gnp", "employment"].hedge_ratio, 1)
    (6, 2.2)
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    kernel = _core.Kernel.engle_granger(trend, lags, max_lags)
    plan = Plan(ENGLE_GRANGER, kernel, options, cointegrating=trend)
    settings = Settings(ENGLE_GRANGER, inference, reps, seed, threads, progress)
    panel = as_panel(data, axis)
    if not panel._aligned:
        raise ValueError(
            "series of unequal lengths without dates cannot be paired: "
            "give them dates, or pad them with NaN to one length"
        )
    positions = _all_pairs(len(panel)) if pairs is None else _given_pairs(pairs, panel._names)
    feed = _core.Feed.pairs(panel._source, positions, trend)
    with settings.job() as job:
        columns, _, exhausted = measure(plan, feed, settings, job)
    ok = columns["status"] == 0
    columns["hedge_ratio"] = np.where(ok, feed.hedge_ratios(), np.nan)
    if inference == "asymptotic":
        # MacKinnon's sample size is that of the regression without lags.
        critical = kernel.critical_values((columns["nobs"] + columns["lags"]) * ok)
        columns.update(zip(CRITICAL, critical, strict=True))
    names = Names(_PairNames(panel._names, positions))
    statuses.report(columns["status"], names.__getitem__, single=False, noun="pairs")
    statuses.report_exhausted_lags(exhausted)
    return Result._of(columns, names, panel._calendar, describer(plan, settings))


def _all_pairs(count: int) -> Positions:
    if count < 2:
        raise ValueError(f"a pair needs two series, and the data have {count}")
    checks.within(count * (count - 1), checks.MOST_ENTRIES, "pairs", "give a list of pairs")
    left, right = np.arange(count, dtype=np.uint32)[:, None], np.arange(count - 1, dtype=np.uint32)
    positions = np.empty((count, count - 1, 2), dtype=np.uint32)
    positions[..., 0], positions[..., 1] = left, right + (right >= left)
    return positions.reshape(-1, 2)


def _given_pairs(pairs: Any, names: Names) -> Positions:
    expected = "pairs must be a list of (y, x), each the name of a series"
    if isinstance(pairs, str) or not isinstance(pairs, Iterable):
        raise ValueError(f"{expected}, not {pairs!r}")
    if hasattr(pairs, "__len__"):
        checks.within(len(pairs), checks.MOST_ENTRIES, "pairs", "give fewer at a time")  # type: ignore[arg-type]
    given = []
    for pair in pairs:
        if not isinstance(pair, (tuple, list, np.ndarray)) or len(pair) != 2:
            raise ValueError(f"{expected}, but it holds {pair!r}")
        given.append(tuple(pair))
        checks.within(len(given), checks.MOST_ENTRIES, "pairs", "give fewer at a time")
    positions = [(names.position(y), names.position(x)) for y, x in given]
    check_distinct(given)
    return np.array(positions, dtype=np.uint32).reshape(-1, 2)


class _PairNames:
    """The (y, x) of each pair, made when asked for."""

    def __init__(self, names: Names, positions: Positions) -> None:
        self._names, self._positions = names, positions

    def __len__(self) -> int:
        return len(self._positions)

    def __getitem__(self, entry: int) -> tuple[Any, Any]:
        y, x = self._positions[entry]
        return self._names[y], self._names[x]

    def tolist(self) -> list[tuple[Any, Any]]:
        return list(zip(*self._names.array()[self._positions.T].tolist(), strict=True))
