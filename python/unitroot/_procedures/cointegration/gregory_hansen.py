"""Gregory and Hansen's (1996) test of cointegration with a break in the relation."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine import SYSTEM, About, Common, Floats, Hypotheses, Ints, Lags, Plan, doubts
from unitroot._engine.options import LAG_SEARCHES
from unitroot._procedures.cointegration import equations, relations
from unitroot._procedures.cointegration.grouping import (
    MOST_SERIES,
    GroupsOption,
    Others,
    Systems,
    why_singular,
)
from unitroot._procedures.exog import sized_kernel
from unitroot._results import Count, Figure, OnPath, Path, Result
from unitroot._results.fields import Date
from unitroot._results.lists import Slopes
from unitroot._tables.display import Display, View


class BrokenRelationResult(Result):
    position = Count("The place of `date` among the system's common dates, from 0.")
    date = Date("The first date of the new regime.", "new regime")
    coefficients = Slopes(
        "The slopes of y on the others before the break.",
        each="coefficient",
        source="slopes",
        shown="paper",
    )
    later_coefficients = Slopes(
        'Those from the break on, which differ only with `model="regime"`.',
        each="later_coefficient",
        labelled="Later slope on",
        source="later_slopes",
    )
    intercept = Figure("The relation's constant before the break.")
    later_intercept = Figure("Its constant from the break on.")
    trend_coefficients = relations.TrendSlopes()
    path = Path("statistic", "break date")
    path_dates = OnPath("The dates of `path`.", "ticks")


def _regimes(one: Any) -> list[relations.Relation]:
    (old,), columns = relations.regression(one), one._columns
    weights, terms = np.append(1, -columns["later_slopes"].values), old.terms.copy()
    terms[0] = -columns["later_intercept"][0]
    return [old, relations.Relation(weights, terms)]


def _residuals(one: Any) -> tuple[Ints, Floats]:
    ticks, (old, new) = relations.in_sample(_regimes, one)
    return ticks, np.where(np.arange(len(ticks)) < one._columns["position"], old, new)


def _pictures(result: Any) -> dict[str, Callable[[], Any]]:
    return relations.pictures(_residuals, result)


def _display(one: Any, view: View) -> Display | None:
    """On paper, one system's test above its two regimes."""
    if not (equations.is_alone(one) and view.paper):
        return None
    old, new = (
        equations.joined(
            {"term": one._terms(0)[1:], "estimate": slopes}, relations.named_terms(one, own)
        )
        for slopes, own in [
            (one.coefficients, one.intercept),
            (one.later_coefficients, one.later_intercept),
        ]
    )
    date, explained = one._text("date"), equations.explained(one)
    sections = {
        "": {"term": ["Statistic"], "estimate": [one.statistic], "pvalue": [one.pvalue]},
        f"{explained} before {date}": old,
        f"{explained} from {date}": new,
    }
    critical = ", ".join(f"{value:.2f} ({level})" for level, value in one.critical_values.items())
    facts = [("Critical values", critical)] * (not np.isnan(one.critical_values["5%"]))
    facts.append(("Lags", one._text("lags")))
    headings = {"estimate": ("", "Value"), "pvalue": ("", "p-value")}
    return equations.table(one, view, sections, headings, facts, _remarks(one))


def _remarks(result: Any) -> list[str]:
    return ["A rejection shows a relation, and not that it broke: one without a break rejects too."]


ABOUT = About(
    "gregory_hansen",
    "Gregory-Hansen cointegration test",
    Hypotheses(
        "The series are not cointegrated.",
        "They have a long-run relation, which may have one break.",
        ("not cointegrated", "cointegrated"),
    ),
    BrokenRelationResult,
    label="Gregory-Hansen",
    inferences=("simulated", "bootstrap"),
    reps=10_000,
    settled=1000,
    kind=SYSTEM,
    quicker="lower max_lags, raise trim",
    singular=why_singular,
    remarks=_remarks,
    pictures=_pictures,
    display=_display,
    cautions=doubts("spike", "volatility", "stationary_member", moving_average={"lags": "short"}),
)


@test(ABOUT)
def gregory_hansen(
    data: Any,
    groups: GroupsOption = None,
    *,
    model: Literal["level", "trend", "regime"] = "level",
    statistic: Literal["adf", "tau", "alpha"] = "adf",
    lags: Lags = "bic",
    max_lags: int | None = None,
    trim: float = 0.15,
    path: bool = False,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Gregory and Hansen's test of no cointegration, against a relation that may break once.

    The statistic is the least, over the break dates, of a unit-root test of the residuals. The
    result has the `date` and `position` at which the new regime starts, the `coefficients` and the
    `intercept` before it, the `later_coefficients` and the `later_intercept`, and any
    `trend_coefficients`. Other arguments are as in `engle_granger`.

    Args:
        model: "level" breaks the constant, "trend" does so beside a linear trend, and "regime"
            breaks the slopes too.
        statistic: The ADF t ratio, or Phillips and Ouliaris's Z-tau or Z-alpha.
        lags: As in `adf`, chosen anew at each date. For "tau" and "alpha" they are those of the
            Bartlett window, and a search stands for "short".
        trim: The share of dates left out at each end.
        path: Whether to keep the statistic of every date, as `path`, with `path_dates`.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment"])
    >>> result = ur.gregory_hansen(panel, lags=1)
    >>> round(result.statistic, 2), result.date, result.reject()
    (-3.52, 1957, False)
    """
    corrected = checks.choice("statistic", statistic, ("adf", "tau", "alpha")) != "adf"
    if corrected and isinstance(lags, str) and lags in LAG_SEARCHES:
        lags = "short"
    options: dict[str, Any] = {"model": model, "statistic": statistic, "lags": lags}
    options |= {"max_lags": max_lags, "trim": trim, "path": path}
    sized = partial(sized_kernel, ABOUT.name, options | {"kernel": "bartlett"})
    systems = Systems(ABOUT.name, MOST_SERIES, groups, y, x)
    return Plan(ABOUT, options, sized(2), groups=systems, sized=sized)
