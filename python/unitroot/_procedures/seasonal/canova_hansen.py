"""The test of Canova and Hansen (1995)."""

from functools import partial
from typing import Any, Unpack

from unitroot._driver import test
from unitroot._engine import WHITE_NOISE, About, Common, Hypotheses, Plan, doubts
from unitroot._procedures.seasonal import nulls
from unitroot._procedures.seasonal.frequencies import ByFrequency, listed_rows, period_field
from unitroot._procedures.seasonal.periods import Period, Periods
from unitroot._results import Result


class CanovaHansenResult(Result):
    period = period_field()
    by_frequency = ByFrequency(
        "frequencies", partial(listed_rows, name="frequencies"), rejected=True
    )


def _remarks(result: Any) -> list[str]:
    remarks = CanovaHansenResult.by_frequency.remarks(result)
    if not result._description.options["lagged_level"]:
        remarks.append(
            "A trend or an ordinary unit root hides a changing pattern from this test: "
            "difference such a series first."
        )
    return remarks


ABOUT = About(
    "canova_hansen",
    "Canova-Hansen test",
    Hypotheses(
        "The seasonal pattern is stable.",
        "The series has a unit root at some seasonal frequency.",
        ("stable seasons", "seasonal unit root"),
        WHITE_NOISE,
    ),
    CanovaHansenResult,
    label="Canova-Hansen",
    inferences=("simulated",),
    reps=nulls.REPS,
    remarks=_remarks,
    cautions=doubts("spike", "volatility"),
)


@test(ABOUT)
def canova_hansen(
    data: Any,
    period: Period = None,
    *,
    lags: int | None = None,
    lagged_level: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Canova and Hansen's test of a stable seasonal pattern, against seasonal unit roots.

    The statistic is the joint one of all seasonal frequencies, and rejects when it is large. The
    result also has `period` and the table `by_frequency`. Difference an integrated series first.
    Other arguments are as in `adf`.

    Args:
        period: The values in a cycle, such as 12 for months; by default the calendar's.
        lags: The lags in the long-run covariance; by default period × (T/100)^¼, rounded.
        lagged_level: Whether y[t-1] joins the regression.
        reps: Replications; by default 20,000, and fewer for a period above 60.

    >>> drifting = ur.simulate.ARIMA(ar=[0, 0, 0, 1]).sample(120)[:, 0]
    >>> ur.canova_hansen(drifting, period=4).reject()
    True
    """
    periods = Periods.for_test(period)
    options = {"period": periods.common, "lags": lags, "lagged_level": lagged_level}
    about = nulls.with_reps(ABOUT, periods)
    return Plan(about, options, periods=periods, null_at=nulls.stable_seasons)
