"""The test of Osborn, Chui, Smith and Birchenhall (1988)."""

from functools import partial
from typing import Any, Literal, Unpack

from unitroot._driver import test
from unitroot._engine import About, Common, Hypotheses, Plan, doubts
from unitroot._procedures.seasonal import nulls
from unitroot._procedures.seasonal.frequencies import period_field
from unitroot._procedures.seasonal.periods import Period, Periods
from unitroot._results import Result


class OcsbResult(Result):
    period = period_field()


ABOUT = About(
    "ocsb",
    "OCSB test",
    Hypotheses(
        "The series needs a seasonal difference as well as an ordinary one.",
        "It needs no seasonal difference.",
        ("seasonal unit root", "no seasonal unit root"),
    ),
    OcsbResult,
    label="OCSB",
    inferences=("simulated",),
    reps=nulls.REPS,
    cautions=doubts("spike", "volatility"),
)


@test(ABOUT)
def ocsb(
    data: Any,
    period: Period = None,
    *,
    lags: int | Literal["aic", "bic", "hqic"] = "aic",
    max_lags: int | None = 3,
    **common: Unpack[Common],
) -> Plan:
    """The test of a seasonal unit root of Osborn, Chui, Smith and Birchenhall.

    The statistic is a t ratio, and rejects when it is small. The regression has no seasonal
    means, so a strong fixed pattern can pass for a unit root; `hegy` tells the two apart. The
    result also has `period`. Other arguments are as in `adf`.

    Args:
        period: The values in a cycle, such as 12 for months; by default the calendar's.
        lags: The number of lags of the twice differenced series, or the criterion that chooses it.
        max_lags: The most lags that a search tries. A short series gets fewer.
        reps: Replications; by default 20,000.

    >>> walk = ur.simulate.ARIMA(d=1).sample(120)[:, 0]
    >>> ur.ocsb(walk, period=12).reject()
    True
    """
    periods = Periods.for_test(period)
    options = {"period": periods.common, "lags": lags, "max_lags": max_lags}
    return Plan(ABOUT, options, periods=periods, null_at=partial(nulls.seasonal_walk, sums=1))
