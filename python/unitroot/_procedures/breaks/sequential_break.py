"""Banerjee, Dolado and Galbraith's (1990) sequential tests."""

from dataclasses import replace
from typing import Any, Literal, Unpack

from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine import About, Common, Hypotheses, Lags, Model, Plan
from unitroot._engine.processes import Process, check_process
from unitroot._procedures.breaks.fields import BreakResult
from unitroot._results import BreakDate, BrokenTrend, Path


class SequentialBreakResult(BreakResult):
    date = BreakDate(lambda options: BrokenTrend(options["model"], knot=0))
    path = Path("F statistic", "break date")


def _remarks(result: SequentialBreakResult) -> list[str]:
    options = result._description.options
    if options["hypothesis"] != "no-break" or options["null"] is not None:
        return []
    return [
        "The null is drawn as a random walk, which often seems to break, so a break in a "
        "stationary series is easily missed; bai_perron finds those."
    ]


_UNIT_ROOT = Hypotheses(
    "The series has a unit root and no break.",
    "The series is trend-stationary, or has one break in its {what}.",
    ("unit root, no break", "break or stationary"),
)
_HYPOTHESES = {
    "no-break": Hypotheses(
        "The trend has no break.", "The trend has one break in its {what}.", ("no break", "break")
    ),
    "unit-root": _UNIT_ROOT,
    "random-walk": _UNIT_ROOT._replace(
        null="The series has a unit root, a constant drift and no break."
    ),
}
ABOUT = About(
    "sequential_break",
    "Sequential break test",
    _HYPOTHESES["no-break"],
    SequentialBreakResult,
    inferences=("simulated", "bootstrap"),
    trend="ct",
    remarks=_remarks,
)
_BY_HYPOTHESIS = {name: replace(ABOUT, hypotheses=own) for name, own in _HYPOTHESES.items()}


@test(ABOUT)
def sequential_break(
    data: Any,
    model: Model = "both",
    *,
    hypothesis: Literal["no-break", "unit-root", "random-walk"] = "no-break",
    lags: Lags = "aic",
    max_lags: int | None = None,
    trim: float = 0.10,
    null: Process | None = None,
    path: bool = False,
    **common: Unpack[Common],
) -> Plan:
    """Banerjee, Dolado and Galbraith's test for a break at an unknown date.

    The statistic is the largest F in the ADF regression with a trend and a break. The result has
    the `date` and `position` at which the new regime starts. Other arguments are as in `adf`.

    Args:
        model: What breaks: the level, the slope, or both.
        hypothesis: What is tested: the break; it and a unit root; or those and a constant drift.
        trim: The share of dates left out at each end.
        null: The process to simulate the null from; by default a random walk.
        path: Whether to keep the statistic of every date, as `path`, with `path_dates`.

    >>> panel = ur.datasets.nelson_plosser().select("real_gnp_per_capita")
    >>> result = ur.sequential_break(panel, lags=1)["real_gnp_per_capita"]
    >>> round(result.statistic, 2), result.date
    (8.19, 1939)
    """
    about = _BY_HYPOTHESIS[checks.choice("hypothesis", hypothesis, _BY_HYPOTHESIS)]
    options = {"model": model, "hypothesis": hypothesis, "lags": lags, "max_lags": max_lags}
    plan = Plan(about, options | {"trim": trim, "null": null, "path": path})
    if null is not None:
        if common.get("inference") == "bootstrap":
            raise ValueError(
                'null is what inference="simulated" draws from; the bootstrap takes none'
            )
        plan.process = check_process("null", null)
    return plan
