"""The upward sequence of R's forecast package (Hyndman and Khandakar 2008)."""

from functools import cache, lru_cache, partial
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._base.errors import warn
from unitroot._driver import run
from unitroot._engine import CODES, Columns, Floats, Ints, Job, Task
from unitroot._order.sequence import MOST_DIFFS
from unitroot._panel import Store
from unitroot._panel.codes import KNOWN
from unitroot._panel.lone import recalled
from unitroot._results.plain import Plain

_LEVELS = (0.01, 0.05, 0.10)
# Kwiatkowski and others (1992), Table 1: levels, and their critical values.
_KPSS = (0.01, 0.025, 0.05, 0.10), (0.739, 0.574, 0.463, 0.347)
# Fuller (1976), Table 8.5.2, with a constant. urca takes the row of the next larger size.
_FULLER_SIZES = (25, 50, 100, 250, 500)
_FULLER = np.array(
    [
        (-3.75, -3.00, -2.63),
        (-3.58, -2.93, -2.60),
        (-3.51, -2.89, -2.58),
        (-3.46, -2.88, -2.57),
        (-3.44, -2.87, -2.57),
        (-3.43, -2.86, -2.57),
    ]
)


class Differences(Plain):
    _title = "Differences needed"


def ndiffs(
    data: Any,
    test: Literal["kpss", "adf", "pp"] = "kpss",
    *,
    alpha: float = 0.05,
    max_d: int = 2,
    axis: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Any:
    """The differences that each series needs, as `ndiffs` in R's forecast package counts them.

    It differences until one test finds the series stationary around a constant. The answer is an
    integer for one series and an array for a panel, with -1 for a series that has a gap, an
    infinity or no values. Other arguments are as in `adf`.

    Args:
        test: KPSS with ⌊3 √T / 13⌋ lags, ADF with one lag, or Phillips-Perron with short lags.
        alpha: The level, from 0.01 to 0.1. As in R, one outside is moved in, with a warning.
        max_d: The most differences.

    >>> ur.ndiffs(np.arange(50.0) ** 2)
    2
    >>> ur.ndiffs(ur.datasets.nelson_plosser().select(["real_gnp", "unemployment_rate"]))
    array([1, 0])
    """
    checks.choice("test", test, ("kpss", "adf", "pp"))
    max_d = checks.whole("max_d", max_d, 0, MOST_DIFFS)
    alpha = _tabulated(checks.probability("alpha", alpha), test)
    usual = type(axis) is int and axis == 0 and threads is progress is None
    if usual and test == "kpss" and alpha > _LEVELS[0]:
        values = data if (known := recalled(data)) is None else known.blocks[0]
        if type(values) is np.ndarray:
            needed = _core.differences_alone(
                _kernel(test), _kpss_value(alpha), max_d, values, KNOWN
            )
            if needed is not None:
                return needed
    return run(partial(_count, test, alpha, max_d), data, axis, threads, progress)


def _count(test: str, alpha: float, max_d: int, panel: Store, job: Job) -> Differences:
    needed, status = np.zeros(len(panel), dtype=np.int64), np.zeros(len(panel), dtype=np.uint8)
    job.stage("Testing", len(panel))
    kernel, keep = _kernel(test), () if test == "kpss" else ("nobs",)
    # Most series need the levels and the first differences, which one load gives.
    first = job.run_together([Task(kernel, keep, d) for d in range(min(max_d, 1) + 1)], panel)
    left = np.arange(len(panel))
    for diffs in range(max_d + 1):
        if diffs < len(first):
            columns = {name: column[left] for name, column in first[diffs].items()}
        else:
            [columns] = job.run_together([Task(kernel, keep, diffs)], panel.take(left))
        codes = columns["status"]
        needed[left] = diffs
        if codes.any():
            unusable = (codes == CODES["gap"]) | (codes == CODES["not_finite"])
            short = codes == CODES["too_short"]
            if not diffs and short.any():
                unusable |= panel.source.survey(job.threads)[0] == 0
            # R takes back a difference that leaves too few values to test.
            needed[left[short]] = max(diffs - 1, 0)
            needed[left[unusable]], status[left[unusable]] = -1, codes[unusable]
        more = _needs_more(columns, test, alpha)
        # In an exact fit R's t ratio is rounding error. KPSS can still tell a line from a cycle.
        exact = () if test == "kpss" else np.flatnonzero(codes == CODES["singular"])
        if len(exact) and not _never_differences(alpha, test):
            task = Task(_kernel("kpss"), (), diffs)
            [columns] = job.run_together([task], panel.take(left[exact]))
            more[exact] = columns["statistic"] > _kpss_value(alpha)
        left = left[more]
        if not len(left):
            break
    job.tally.count(status, panel, single=panel.single)
    return Differences._for(panel, ndiffs=needed)


def _tabulated(alpha: float, test: str) -> float:
    """`alpha` within the tables' range, with a warning where R's answer would surprise."""
    if _LEVELS[0] < alpha < _LEVELS[-1]:
        return alpha
    moved = min(max(alpha, _LEVELS[0]), _LEVELS[-1])
    remarks = []
    if moved != alpha:
        remarks.append(f"the tables run from 0.01 to 0.1, so alpha={moved:g} is used")
    if _never_differences(moved, test):
        remarks.append(
            f"R clips p-values to its table, so at alpha={moved:g} the {test} test gives 0 for "
            "every series; use a level inside the range, or ur.integration_order"
        )
    if remarks:
        warn("; ".join(remarks), UserWarning)
    return moved


def _never_differences(alpha: float, test: str) -> bool:
    return alpha == (_LEVELS[0] if test == "kpss" else _LEVELS[-1])


def _needs_more(columns: Columns, test: str, alpha: float) -> NDArray[np.bool_]:
    """Whether each series shows a unit root."""
    statistic: Floats = columns["statistic"]
    if _never_differences(alpha, test):
        return np.zeros(len(statistic), dtype=np.bool_)
    if test == "kpss":
        return statistic > _kpss_value(alpha)
    return statistic > _critical_values(test, alpha, columns["nobs"])


@lru_cache(64)
def _kpss_value(alpha: float) -> float:
    return float(np.interp(alpha, *_KPSS))


@cache
def _kernel(test: str) -> _core.Kernel:
    if test == "adf":
        return _core.Kernel("adf", {"trend": "c", "lags": 1, "max_lags": None})
    return _core.Kernel("forecast_kpss" if test == "kpss" else "urca_phillips_perron", {})


def _critical_values(test: str, alpha: float, nobs: Ints) -> Floats:
    """By a straight line between the tabulated levels, as R finds its p-values."""
    weights: Floats = np.array([np.interp(alpha, _LEVELS, unit) for unit in np.eye(len(_LEVELS))])
    if test == "pp":
        by_level = _core.published_critical_values("mackinnon1991", "c", nobs)
    else:
        by_level = _FULLER[np.searchsorted(_FULLER_SIZES, nobs + 1, side="right")].T
    return weights @ by_level
