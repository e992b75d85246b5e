"""The probability of each order, from a comparison of models rather than a sequence of tests."""

from functools import partial
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._cautions.signs import symptoms
from unitroot._driver import run
from unitroot._engine import Ints, Job, LevelOrTrend
from unitroot._engine.statuses import ADVICE
from unitroot._order.posterior_result import PosteriorOrder
from unitroot._panel import Store
from unitroot._procedures.seasonal.nsdiffs import seasonal_orders
from unitroot._procedures.seasonal.periods import Period, Periods

# A model fits badly if its residuals' squared autocorrelations have a p-value below the first, and
# a sum above the second: a long series fails any test over a flaw that does no harm.
_MISFIT_PVALUE, _MISFIT = 1e-4, 0.25
_ADVICE = {
    **ADVICE,
    "too_short": ("fewer than 8 values, after any seasonal difference", "use a longer series"),
    "constant": ("it or its seasonal difference is constant", "there is nothing to test"),
    "singular": ("it or its seasonal difference is a straight line", "there is nothing to test"),
}


def posterior_order(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    period: Period = None,
    robust: bool = False,
    axis: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> PosteriorOrder:
    """The likeliest number of differences for each series, with the probability of 0, 1 and 2.

    The three orders are equally likely beforehand, and each is averaged over 63 ARMA(1, 1) models
    of the errors. With a period above 1, `nsdiffs` first decides on a seasonal difference, and the
    probabilities are those of what is left. Other arguments are as in `adf`.

    Args:
        trend: What a series of order 0 returns to: a constant, or with "ct" a straight line. The
            other orders allow for drift either way.
        period: The values in a seasonal cycle, for all series or for each. By default it is the
            calendar's, and 1 means no seasons.
        robust: Whether to mend spikes, and to give less weight to volatile dates and to outliers.
            The data themselves are not changed.

    >>> result = ur.posterior_order(ur.datasets.nelson_plosser(), trend="ct")
    >>> gnp = result["real_gnp_per_capita"]
    >>> gnp.order, gnp.probabilities.round(3).tolist(), gnp.advice
    (1, [0.031, 0.967, 0.002], 'difference once')
    """
    checks.choice("trend", trend, ("c", "ct"))
    periods = Periods.read(period)
    work = partial(_weigh, str(trend), periods, robust=checks.flag("robust", robust))
    result: PosteriorOrder = run(work, data, axis, threads, progress, divides=periods.divides)
    return result


def _weigh(
    trend: str, given: Periods, panel: Store, job: Job, robust: bool = False
) -> PosteriorOrder:
    periods = given.of(panel)
    seasonal = seasonal_orders(panel, periods, job, robust=robust)
    job.stage("Weighing", len(panel))
    kernel = _core.Kernel("posterior", {"trend": trend, "robust": robust})
    feed, above = _feed(panel, periods, seasonal, robust), ("probability_1", "probability_2")
    found = job.run(kernel, feed, (*above, "misfit", "misfit_pvalue"))
    job.tally.advice = _ADVICE
    job.tally.count(found["status"], panel, single=panel.single)
    shown = symptoms(panel, periods, job)
    columns = {
        "probabilities": np.stack([found[key] for key in ("statistic", *above)]),
        "seasonal_order": seasonal,
        "period": periods,
        "poor_fit": (found["misfit_pvalue"] < _MISFIT_PVALUE) & (found["misfit"] > _MISFIT),
        "season": shown["season"],
        "status": found["status"],
    }
    return PosteriorOrder._for(
        panel, shown["spread"], _columns=columns, _trend=trend, _robust=robust, _threads=job.threads
    )


def _feed(panel: Store, periods: Ints, seasonal: Ints, robust: bool) -> _core.Feed:
    """The robust kernel mends spikes first, and takes the difference at a negated period itself."""
    if robust:
        return _core.Feed.series(panel.source).with_option(np.where(seasonal, -periods, periods))
    left = panel.diff(seasonal, periods) if seasonal.any() else panel
    return _core.Feed.series(left.source)
