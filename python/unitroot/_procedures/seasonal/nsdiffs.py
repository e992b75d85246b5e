"""Seasonal strength, and the seasonal differences of R's forecast package."""

from functools import partial
from typing import Any, Literal

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._base.errors import warn
from unitroot._driver import run
from unitroot._engine import CODES, Codes, Columns, Floats, Ints, Job
from unitroot._panel import Store
from unitroot._procedures.seasonal.periods import Period, Periods
from unitroot._results.plain import Plain

_STRONG = 0.64
_KERNELS = {"seas": "seasonal_strength", "ocsb": "forecast_ocsb"}


class Strengths(Plain):
    _title = "Seasonal strength"


class SeasonalDifferences(Plain):
    _title = "Seasonal differences needed"


def seasonal_strength(
    data: Any,
    period: Period = None,
    *,
    axis: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Any:
    """The share of each series' variance about its trend that is seasonal, from 0 to 1.

    The trend and the season come from STL, as R's forecast package sets it. The answer is a float
    for one series and an array for a panel. It is 0 where the period is 1, and NaN for a series
    that is flagged, such as one with two cycles or fewer. Other arguments are as in `adf`.

    Args:
        period: The values in a cycle, such as 12 for months; by default the calendar's.

    >>> t = np.arange(48)
    >>> round(ur.seasonal_strength(t + 10 * (t % 12 == 11), 12), 2)
    0.98
    """
    periods = Periods.read(period)
    return run(partial(_strengths, periods), data, axis, threads, progress, divides=periods.divides)


def nsdiffs(
    data: Any,
    period: Period = None,
    *,
    test: Literal["seas", "ocsb"] = "seas",
    robust: bool = False,
    axis: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> Any:
    """The seasonal differences that each series needs, as `nsdiffs` in R's forecast counts them.

    The answer is 0 or 1: an integer for one series and an array for a panel. It is 0 where the
    period is 1, and for a series that is constant or too short to test. A series with a gap, an
    infinity or no values gets -1, as in `ndiffs`. Other arguments are as in `adf`.

    Args:
        period: The values in a cycle, such as 12 for months; by default the calendar's.
        test: A seasonal strength above 0.64, or an OCSB statistic above R's 5% value.
        robust: Whether to mend spikes first. One wrong value can hide the seasons.

    >>> t = np.arange(48)
    >>> ur.nsdiffs([t + 10 * (t % 12 == 11), np.sin(t * t)], 12)
    array([1, 0])
    """
    checks.choice("test", test, _KERNELS)
    periods = Periods.read(period)
    work = partial(_differences, test, periods, robust=checks.flag("robust", robust))
    return run(work, data, axis, threads, progress, divides=periods.divides)


def seasonal_orders(panel: Store, periods: Ints, job: Job, *, robust: bool = False) -> Ints:
    """1 for each series that needs a seasonal difference, and 0 for all others, bad or not."""
    return _orders(panel, periods, job, "seas", robust)[0]


def _periods(periods: Periods, panel: Store) -> Ints:
    found = periods.of(panel)
    if periods.given is None and len(panel) and not panel.dated:
        warn(
            "the data have no dates, so their period is taken as 1 and every answer is 0: pass "
            "the values in a cycle, such as period=12 for months",
            UserWarning,
        )
    return found


def _measured(panel: Store, periods: Ints, job: Job, test: str, robust: bool) -> Columns:
    """A series whose period is 1 has a statistic of 0, and is not read."""
    seasonal = np.flatnonzero(periods > 1)
    columns: Columns = {"statistic": np.zeros(len(panel)), "status": np.zeros(len(panel), np.uint8)}
    if len(seasonal):
        part = panel if len(seasonal) == len(panel) else panel.take(seasonal)
        feed = _core.Feed.series(part.source).with_option(periods[seasonal])
        job.stage("Measuring seasons", len(feed))
        kernel = _core.Kernel(_KERNELS[test], {"robust": robust})
        for key, values in job.run(kernel, feed).items():
            columns[key][seasonal] = values
    return columns


def _orders(panel: Store, periods: Ints, job: Job, test: str, robust: bool) -> tuple[Ints, Codes]:
    columns = _measured(panel, periods, job, test, robust)
    needed = columns["statistic"] > (_STRONG if test == "seas" else _ocsb_critical(periods))
    return (needed & (periods > 1)).astype(np.int64), columns["status"]


def _ocsb_critical(periods: Ints) -> Floats:
    """The 5% value, from the curve that the forecast package fitted to its simulations."""
    x = np.log(periods) - 0.7656451
    return np.asarray(-0.2937411 * np.exp(-0.2850853 * x - 0.05983644 * x**2) - 1.652202)


def _strengths(periods: Periods, panel: Store, job: Job) -> Plain:
    columns = _measured(panel, _periods(periods, panel), job, "seas", robust=False)
    job.tally.count(columns["status"], panel, single=panel.single)
    return Strengths._for(panel, seasonal_strength=columns["statistic"])


def _differences(
    test: str, periods: Periods, panel: Store, job: Job, robust: bool = False
) -> Plain:
    orders, codes = _orders(panel, _periods(periods, panel), job, test, robust)
    unusable = (codes == CODES["gap"]) | (codes == CODES["not_finite"])
    if len(short := np.flatnonzero(codes == CODES["too_short"])):
        unusable[short] = panel.take(short).source.survey(job.threads)[0] == 0
    job.tally.count(codes * unusable, panel, single=panel.single)
    return SeasonalDifferences._for(panel, nsdiffs=np.where(unusable, -1, orders))
