"""What is learnt from the training data: each series' orders, and the values at its ends."""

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
from unitroot._panel import Panel
from unitroot._procedures.seasonal.nsdiffs import SeasonalDifferences, seasonal_orders
from unitroot._procedures.seasonal.periods import Period, periods_of

Method = Literal["posterior", "ndiffs", "tests"]

# Values kept beyond those that the differences use up. They show whether undated differences are
# the fitted data's, and which days of the week a series has.
_SPARE = 8


def learn(panel: Panel, method: Method, period: Period) -> dict[str, Any]:
    """Builtins and arrays alone, as they are pickled."""
    # A lone series that cannot be tested passes through as any other does.
    layout = panel._layout()
    layout.single = False
    many, periods = Panel._of(layout), periods_of(panel, period)
    order, seasonal, status = _orders(many, method, periods)
    order, seasonal = order * (status == 0), seasonal * (status == 0)
    lag, clock = seasonal * periods, clock_of(panel)
    values, ticks, offsets = panel._source.flat()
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
        "names": panel._names.state(),
        "single": panel._single,
        "period": periods,
        "status": status,
        "clock": clock,
        "ends": ends,
    }


def _orders(panel: Panel, method: Method, periods: Ints) -> tuple[Ints, Ints, Codes]:
    if method == "posterior":
        result = posterior_order(panel, period=periods)
        return result._order(), result._columns["seasonal_order"], result._columns["status"]
    seasonal = run(partial(_seasons, periods), panel, 0, None, None)
    left = panel._diff_each(seasonal, periods)
    if method == "tests":
        tested = integration_order(left)
        return np.asarray(tested.order), seasonal, tested._columns["status"]
    order = ndiffs(left)
    return order, seasonal, left._source.survey()[1] * (order < 0)


def _seasons(periods: Ints, panel: Panel, job: Job) -> SeasonalDifferences:
    """As `nsdiffs`, which would warn of the flagged series a second time."""
    return SeasonalDifferences._for(panel, nsdiffs=seasonal_orders(panel, periods, job))
