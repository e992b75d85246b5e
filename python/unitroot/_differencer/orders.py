"""Each series' orders: given, or learnt by one of the methods."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Literal, NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from unitroot._base import checks
from unitroot._base.naming import listed
from unitroot._driver import run
from unitroot._engine import CODES, Codes, Floats, Ints, Job
from unitroot._order.ndiffs import ndiffs
from unitroot._order.posterior import posterior_order
from unitroot._order.sequence import integration_order
from unitroot._panel import Names, Store, panel_of
from unitroot._panel.by_series import in_order
from unitroot._procedures.seasonal.nsdiffs import SeasonalDifferences, seasonal_orders
from unitroot._procedures.seasonal.periods import Period, Periods

Method = Literal["posterior", "ndiffs", "tests", "forecast"]
Order = float | Sequence[float] | NDArray[Any] | Mapping[Any, float] | None

_MOST_ORDER = 4  # as far as the core's fractional filter goes
_MOST_SEASONAL = 2
_SURELY_STATIONARY = 0.8


class Orders(NamedTuple):
    ordinary: Floats
    seasonal: Ints
    period: Ints
    status: Codes


@dataclass(frozen=True, eq=False)
class Rule:
    """The arguments that decide the orders."""

    method: Method
    period: Period
    order: Order
    seasonal_order: Order
    robust: bool

    def __post_init__(self) -> None:
        checks.choice("method", self.method, get_args(Method))
        checks.flag("robust", self.robust)

    def of(self, panel: Store, usual_periods: Ints | None = None) -> Orders:
        """`usual_periods` stand in for the calendar's."""
        # A lone series that cannot be tested passes through as any other does.
        panel = replace(panel, single=False)
        periods = Periods.read(usual_periods if self.period is None else self.period).of(panel)
        order, seasonal = self._given_order(panel.names), self._given_seasonal(panel.names, periods)
        if order is None:
            order, seasonal, status = self._learnt(panel, periods, seasonal)
        else:
            status = run(_infinities, panel_of(panel), 0, None, None).astype(np.uint8)
            if seasonal is None:
                room = order <= 0 if self.method == "forecast" else True
                seasonal = self._seasonal(panel, np.where(room, periods, 1))
        sound = status == 0
        return Orders(np.where(sound, order, 0.0), seasonal * sound, periods, status)

    def _given_order(self, names: Names) -> Floats | None:
        rule = f"a number above -1 and at most {_MOST_ORDER}"
        return _given("order", self.order, names, rule, lambda d: (d > -1) & (d <= _MOST_ORDER))

    def _given_seasonal(self, names: Names, periods: Ints) -> Ints | None:
        allowed = partial(np.isin, test_elements=range(_MOST_SEASONAL + 1))
        given = _given("seasonal_order", self.seasonal_order, names, "0, 1 or 2", allowed)
        if given is None:
            return None
        if len(seasonless := np.flatnonzero((given > 0) & (periods == 1))):
            raise ValueError(
                f"seasonal_order needs seasons, but the period of {those(names, seasonless)} is 1: "
                "pass the values in a cycle, such as period=12 for months"
            )
        return given.astype(np.int64)

    def _seasonal(self, panel: Store, periods: Ints) -> Ints:
        found: Ints = run(partial(_seasons, periods, self.robust), panel_of(panel), 0, None, None)
        return found

    def _learnt(
        self, panel: Store, periods: Ints, seasonal: Ints | None
    ) -> tuple[Any, Ints, Codes]:
        weigh = partial(posterior_order, robust=self.robust)
        mended = panel.then("mend", periods) if self.robust else panel
        if self.method in ("posterior", "forecast"):
            if seasonal is None:
                result = weigh(panel_of(panel), period=periods)
                seasonal = result._columns["seasonal_order"]
            else:
                result = weigh(panel_of(mended.diff(seasonal, periods)), period=1)
            doubted = result._columns["probabilities"][0] < _SURELY_STATIONARY
            order = doubted & (seasonal == 0) if self.method == "forecast" else result._order()
            return order, seasonal, result._columns["status"]
        seasonal = self._seasonal(panel, periods) if seasonal is None else seasonal
        left = mended.diff(seasonal, periods)
        if self.method == "tests":
            tested = integration_order(panel_of(left))
            return np.asarray(tested.order), seasonal, tested._columns["status"]
        order = ndiffs(panel_of(left))
        return order, seasonal, left.source.survey()[1] * (order < 0)


def those(names: Names, places: Ints) -> str:
    """Some series, for a message."""
    return f"{len(places):,} series ({listed(map(names.__getitem__, places), 4)})"


def _given(argument: str, value: Any, names: Names, rule: str, allows: Any) -> Floats | None:
    if value is None:
        return None
    given = in_order(names, argument, value)
    start = f"{argument} must be {rule}, or one for each of the {len(names):,} series"
    fits = given.dtype.kind in "iuf" and given.shape in ((), (len(names),))
    if not fits or not (given.ndim or allows(given)):
        raise ValueError(f"{start}, not {value!r:.60}")
    for place in np.flatnonzero(~allows(given))[:1]:
        raise ValueError(f"{start}, but it is {given[place]} for {names[place]!r}")
    return np.broadcast_to(given, len(names)).astype(np.float64)


def _seasons(periods: Ints, robust: bool, panel: Store, job: Job) -> SeasonalDifferences:
    """As `nsdiffs`, which would warn of the flagged series a second time."""
    return SeasonalDifferences._for(
        panel, nsdiffs=seasonal_orders(panel, periods, job, robust=robust)
    )


def _infinities(panel: Store, job: Job) -> SeasonalDifferences:
    """The statuses where nothing is tested: any series of finite values can be differenced."""
    *_, least, greatest = panel.source.summary(job.threads)
    codes = (np.isinf(least) | np.isinf(greatest)).astype(np.uint8) * np.uint8(CODES["not_finite"])
    job.tally.count(codes, panel)
    return SeasonalDifferences._for(panel, nsdiffs=codes.astype(np.int64))
