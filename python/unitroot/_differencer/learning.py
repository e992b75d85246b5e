"""What is learnt from the training data: each series' orders, and the values at its ends."""

from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np

from unitroot._differencer.clock import clock_of, ticks_on
from unitroot._driver import run
from unitroot._engine.columns import Codes, Ints
from unitroot._engine.job import Job
from unitroot._order.ndiffs import ndiffs
from unitroot._order.posterior import posterior_order
from unitroot._order.sequence import integration_order
from unitroot._panel import Store, panel_of
from unitroot._procedures.seasonal.nsdiffs import SeasonalDifferences, seasonal_orders
from unitroot._procedures.seasonal.periods import Period, Periods

Method = Literal["posterior", "ndiffs", "tests"]

# Values kept beyond those that the differences use up. They show whether undated differences are
# the fitted data's, and which days of the week a series has.
_SPARE = 8


def learn(panel: Store, method: Method, period: Period) -> dict[str, Any]:
    """Builtins and arrays alone, as they are pickled."""
    # A lone series that cannot be tested passes through as any other does.
    many, periods = replace(panel, single=False), Periods.read(period).of(panel)
    order, seasonal, status = _orders(many, method, periods)
    order, seasonal = order * (status == 0), seasonal * (status == 0)
    lag, clock = seasonal * periods, clock_of(panel)
    values, ticks, offsets = panel.source.flat()
    reach = order + lag
    kept = np.minimum(np.diff(offsets), reach + _SPARE) * (reach > 0)
    starts = np.append(0, np.cumsum(kept))
    within = np.arange(starts[-1]) - np.repeat(starts[:-1], kept)
    ends = {"order": order, "lag": lag, "offsets": starts}
    for end, firsts in (("head", offsets[:-1]), ("tail", offsets[1:] - kept)):
        rows = np.repeat(firsts, kept) + within
        own = ticks[rows] if clock["unit"] is None else ticks_on(panel, clock["unit"], ticks[rows])
        ends |= {f"{end}s": values[rows], f"{end}_ticks": own}
    return {
        "names": panel.names.state(),
        "single": panel.single,
        "period": periods,
        "status": status,
        "clock": clock,
        "ends": ends,
    }


def _orders(panel: Store, method: Method, periods: Ints) -> tuple[Ints, Ints, Codes]:
    if method == "posterior":
        result = posterior_order(panel_of(panel), period=periods)
        return result._order(), result._columns["seasonal_order"], result._columns["status"]
    seasonal = run(partial(_seasons, periods), panel_of(panel), 0, None, None)
    left = panel.diff(seasonal, periods)
    if method == "tests":
        tested = integration_order(panel_of(left))
        return np.asarray(tested.order), seasonal, tested._columns["status"]
    order = ndiffs(panel_of(left))
    return order, seasonal, left.source.survey()[1] * (order < 0)


def _seasons(periods: Ints, panel: Store, job: Job) -> SeasonalDifferences:
    """As `nsdiffs`, which would warn of the flagged series a second time."""
    return SeasonalDifferences._for(panel, nsdiffs=seasonal_orders(panel, periods, job))
