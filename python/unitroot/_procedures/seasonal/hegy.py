"""The test of Hylleberg, Engle, Granger and Yoo (1990)."""

from dataclasses import replace
from typing import Any, Literal, Unpack

import numpy as np

from unitroot import _core
from unitroot._driver import test
from unitroot._engine import About, Common, Hypotheses, Plan, Trend, doubts
from unitroot._engine.columns import Columns, Ints, join
from unitroot._panel import Store
from unitroot._procedures.seasonal import nulls
from unitroot._procedures.seasonal.frequencies import ByFrequency, listed_rows, period_field
from unitroot._procedures.seasonal.periods import Period, Periods
from unitroot._results import Figure, PValue, Result


def _rows(columns: Columns) -> Columns:
    """The t ratios at 0 and π, around the pairs' F statistics."""
    periods = columns["period"]

    def ratios(name: str, present: Any, harmonics: Ints) -> Columns:
        entries = np.flatnonzero(present & (columns["status"] == 0))
        figures = {key: columns[f"{name}_{key}"][entries] for key in ("pvalue", "critical_5")}
        own = {"entry": entries, "harmonic": harmonics[entries]}
        return own | {"statistic": columns[name][entries]} | figures

    zero, pi = ratios("t_zero", True, periods * 0), ratios("t_pi", periods % 2 == 0, periods // 2)
    rows = join([zero, listed_rows(columns, "pairs"), pi])
    order = np.argsort(rows["entry"], kind="stable")
    return {key: column[order] for key, column in rows.items()}


class HegyResult(Result):
    period = period_field()
    t_zero = Figure("The t ratio at frequency 0.", heading="t at 0", shown="paper")
    t_zero_pvalue = PValue("The p-value of `t_zero`.", heading="P-value at 0")
    t_pi = Figure("The t ratio at π; NaN for an odd period.", heading="t at π", shown="paper")
    t_pi_pvalue = PValue("The p-value of `t_pi`.", heading="P-value at π")
    f_seasonal = Figure("The F of all frequencies but 0.", heading="Seasonal F")
    f_seasonal_pvalue = PValue("The p-value of `f_seasonal`.", heading="Seasonal p-value")
    f_all = Figure("The F of all frequencies.", heading="Overall F")
    f_all_pvalue = PValue("The p-value of `f_all`.", heading="Overall p-value")
    by_frequency = ByFrequency("pairs", _rows, rejected=False)


_SOME_ABSENT = "At least one of those roots is absent."
_HYPOTHESES = {
    "zero": Hypotheses(
        "The series has a unit root at frequency 0.",
        "It has none at that frequency.",
        ("unit root", "no root at 0"),
        integrated=True,
    ),
    "pi": Hypotheses(
        "The series has a unit root at frequency π, a cycle of two values.",
        "It has none at that frequency.",
        ("root at π", "no root at π"),
    ),
    "seasonal": Hypotheses(
        "The series has a unit root at every seasonal frequency.",
        _SOME_ABSENT,
        ("seasonal unit roots", "not all seasonal roots"),
    ),
    "all": Hypotheses(
        "The series has a unit root at frequency 0 and at every seasonal one.",
        _SOME_ABSENT,
        ("all unit roots", "not all roots"),
    ),
}

ABOUT = About(
    "hegy",
    "HEGY test",
    _HYPOTHESES["seasonal"],
    HegyResult,
    label="HEGY",
    inferences=("simulated",),
    reps=nulls.REPS,
    remarks=HegyResult.by_frequency.remarks,
    cautions=doubts("spike", "volatility", "trend"),
)


class _EvenPeriods(Periods):
    def of(self, panel: Store) -> Ints:
        return _even(super().of(panel))

    def without_data(self) -> int:
        return int(_even(np.array([super().without_data()]))[0])


def _even(periods: Ints) -> Ints:
    if len(odd := periods[periods % 2 == 1]):
        raise ValueError(f"a period of {odd[0]} has no frequency pi: choose another statistic")
    return periods


@test(ABOUT)
def hegy(
    data: Any,
    period: Period = None,
    *,
    trend: Trend = "c",
    dummies: bool = True,
    lags: int | Literal["aic", "bic", "hqic"] = "aic",
    max_lags: int | None = None,
    statistic: Literal["zero", "pi", "seasonal", "all"] = "seasonal",
    **common: Unpack[Common],
) -> Plan:
    """The HEGY test of unit roots at frequency 0 and at each seasonal frequency.

    The result also has `period`; `t_zero`, `t_pi`, `f_seasonal` and `f_all`, each with a p-value
    such as `t_zero_pvalue`; and the table `by_frequency`. The t ratios reject when they are small,
    and the F statistics when they are large. Other arguments are as in `adf`.

    Args:
        period: The values in a cycle, such as 12 for months; by default the calendar's.
        dummies: Whether each season has its own mean.
        lags: The number of lagged seasonal differences, or the criterion that chooses it.
        max_lags: The most lags that a search tries; by default ⌈12 (T/100)^¼⌉. A short series
            gets fewer.
        statistic: The one that decides: the t ratio at frequency 0 or π, or the F of the
            seasonal frequencies or of all.
        reps: Replications; by default 20,000, and fewer for a period above 60.

    >>> walk = ur.simulate.ARIMA(d=1).sample(120)[:, 0]
    >>> result = ur.hegy(walk + np.tile([4, 0, -1, 2], 30), period=4)
    >>> result.reject(), result.by_frequency["unit_root"].tolist()
    (True, [True, False, False])
    """
    options = {
        "trend": trend,
        "dummies": dummies,
        "lags": lags,
        "max_lags": max_lags,
        "statistic": statistic,
    }
    kernel = _core.Kernel("hegy", options)
    periods = (_EvenPeriods if statistic == "pi" else Periods).for_test(period)
    about = nulls.with_reps(replace(ABOUT, hypotheses=_HYPOTHESES[statistic]), periods)
    shown = {"period": periods.common} | options
    return Plan(about, shown, kernel, periods=periods, null_at=nulls.seasonal_walk)
