"""Pesaran, Shin and Smith's (2001) bounds test of a long-run relation."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Unpack

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._base.conventions import ALPHA
from unitroot._driver import test
from unitroot._engine import (
    OF_SYSTEMS,
    SYSTEM,
    About,
    Columns,
    Common,
    Entries,
    Hypotheses,
    Job,
    Plan,
    Settings,
    doubts,
)
from unitroot._engine.options import Case, Criterion
from unitroot._engine.processes import RANDOM_WALK, WHITE_NOISE, Process
from unitroot._inference import simulated
from unitroot._inference.distributions import CRITICAL, inferred
from unitroot._procedures.cointegration import equations, relations
from unitroot._procedures.cointegration.grouping import (
    MOST_SERIES,
    GroupsOption,
    Others,
    Systems,
    why_singular,
)
from unitroot._procedures.exog import with_exog
from unitroot._results import Counts, Figure, PValue, Result
from unitroot._results.fields import Finished, Kept
from unitroot._results.lists import Slopes
from unitroot._tables.display import Display, View

_STATISTICS = {"f": "statistic", "t": "t"}
_TERMS = {"rc": "constant", "rt": "trend", "ct": "trend"}


@dataclass(frozen=True)
class _StationaryRegressors(Process):
    """A random walk, followed by white noise."""

    def _compile(self) -> _core.Process:
        return RANDOM_WALK._compile().followed_by(WHITE_NOISE._compile())


class BoundsResult(Result):
    t = Figure("The t ratio of `adjustment`.", heading="t", shown="all")
    f_pvalue = Finished("That of F, if the regressors have unit roots.", heading="p-value of F")
    t_pvalue = PValue("The same for t.", heading="p-value of t")
    f_pvalue_stationary = Finished("That of F, if the regressors are stationary.")
    t_pvalue_stationary = Finished("The same for t.")
    order = Counts("The lags of y, and then of each regressor.", each="order", shown="all")
    coefficients = Slopes(
        "The long-run slopes of y on the regressors.",
        each="coefficient",
        source="slopes",
        shown="paper",
    )
    standard_errors = Slopes(
        "Theirs, by the delta method.", each="standard_error", labelled="Error on", source="errors"
    )
    adjustment = Figure(
        "The share of a gap from the relation that y's next step has.", shown="paper"
    )
    _term = Kept("term")


def _relation(one: Any) -> list[relations.Relation]:
    """Only a restricted constant is part of it."""
    columns, term = one._columns, _TERMS.get(one._description.options["trend"])
    terms = np.r_[[0.0] * (term == "trend"), columns["term"].values[:1]]
    return [relations.Relation(np.append(1, -columns["slopes"].values), -terms)]


def _decision(one: Any) -> str:
    if one.pvalue < ALPHA:
        return "Both F and t reject at the 5% level, whatever the regressors' order: cointegrated."
    if max(one.f_pvalue_stationary, one.t_pvalue_stationary) < ALPHA:
        return (
            "At the 5% level the test is inconclusive: it rejects if the regressors are "
            "stationary, but not if they have unit roots."
        )
    return "F and t do not both reject at the 5% level, whatever the regressors' order."


def _bounds(columns: Columns, name: str) -> str:
    """Such as "2.72 and 3.77 (10%), ...", or nothing if the draws stopped early."""
    lower, upper = (inferred(key)[1:] for key in (f"{name}_stationary", _STATISTICS[name]))
    if np.isnan(columns[lower[0]][0] + columns[upper[0]][0]):
        return ""
    levels = zip(lower, upper, CRITICAL, strict=True)
    return ", ".join(
        f"{columns[a][0]:.2f} and {columns[b][0]:.2f} ({c[9:]}%)" for a, b, c in levels
    )


def _display(one: Any, view: View) -> Display | None:
    """For one system, the two tests above the long-run relation."""
    if not equations.is_alone(one):
        return None
    columns, terms = one._columns, list(one._terms(0)[1:])
    terms += [_TERMS[one._description.options["trend"]]] if len(columns["term"].values) else []
    tests = {
        "term": ["F", "t"],
        "estimate": [one.statistic, one.t],
        "stationary_pvalue": [one.f_pvalue_stationary, one.t_pvalue_stationary],
        "pvalue": [one.f_pvalue, one.t_pvalue],
    }
    long_run = {
        "term": [*terms, "adjustment"],
        "estimate": [*one.coefficients, *columns["term"].values[:1], one.adjustment],
        "error": [*one.standard_errors, *columns["term"].values[1:], one.adjustment / one.t],
    }
    headings = {
        "estimate": ("", "Value"),
        "error": ("", "Std. error"),
        "stationary_pvalue": ("p-value for x", "I(0)"),
        "pvalue": ("p-value for x", "I(1)"),
    }
    bounds = {name: _bounds(columns, name.lower()) for name in ("F", "t")}
    known = [f"{name}: {text}." for name, text in bounds.items() if text]
    notes = [
        _decision(one),
        *[" ".join(["Bounds for I(0) and I(1) regressors.", *known])] * bool(known),
        "The standard errors are the delta method's, which are too small in short samples.",
    ]
    facts = [("Order", f"ARDL({', '.join(map(str, one.order))})")]
    sections = {"Bounds test": tests, f"Long run of {equations.explained(one)}": long_run}
    return equations.table(one, view, sections, headings, facts, notes)


def _remarks(result: Any) -> list[str]:
    return ["The statistic is F, and the p-value is the larger of those of F and t."]


ABOUT = About(
    "ardl_bounds",
    "ARDL bounds test",
    Hypotheses(
        "The first series has no long-run relation with the others.",
        "It returns to a combination of their levels.",
        ("not cointegrated", "cointegrated"),
    ),
    BoundsResult,
    label="ARDL bounds",
    inferences=("simulated", "asymptotic", "bootstrap"),
    reps=20_000,
    kind=SYSTEM,
    any_regressors=True,
    quicker="lower max_lags",
    singular=why_singular,
    remarks=_remarks,
    pictures=partial(relations.pictures, partial(relations.in_sample, _relation)),
    display=_display,
    cautions=doubts(
        *(kind for kind in OF_SYSTEMS if kind != "lags"),
        moving_average={"lags": 4},
    ),
)


@test(ABOUT)
def ardl_bounds(
    data: Any,
    groups: GroupsOption = None,
    *,
    trend: Case = "c",
    lags: int | Sequence[int] | Criterion = "aic",
    max_lags: int | None = None,
    exog: Any = None,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Pesaran, Shin and Smith's bounds test that a series has no long-run relation with others.

    The regressors may be stationary or have unit roots. `statistic` is F, and `pvalue` the larger
    of `f_pvalue` and `t_pvalue`, which assume unit roots; `f_pvalue_stationary` and
    `t_pvalue_stationary` assume none. Each simulated draw repeats the whole lag search, which the
    paper's bounds, given by `inference="asymptotic"`, ignore. The result also has `t`, `order`, the
    long-run `coefficients` with their `standard_errors`, and `adjustment`. Other arguments are as
    in `engle_granger`.

    Args:
        trend: The paper's cases I to V: "n" has no terms, "rc" a constant in the relation only, "c"
            a free constant, "rt" also a trend in the relation, and "ct" a free trend.
        lags: A criterion that compares every order; one order for all the series; or an order for
            each, from 1 for y and from 0 for the others.
        max_lags: The largest order in a search. By default 4, or less in a short sample.
        exog: Further regressors without lags, a column each, such as dummies. They are matched to
            the data by date if both have dates, and otherwise by row.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.ardl_bounds(panel)
    >>> result.order.tolist(), round(result.statistic, 2), result.reject()
    ([1, 3, 0], 8.24, False)
    """
    order = _order(lags)
    spelled = ",".join(map(str, order)) if len(order) > 1 else (*order, lags)[0]
    options = {"trend": trend, "lags": spelled, "max_lags": max_lags, "exog": exog}
    regressors, sized = with_exog(ABOUT.name, options)
    return Plan(
        ABOUT,
        options,
        sized(max(len(order), 2)),
        groups=Systems(ABOUT.name, MOST_SERIES, groups, y, x),
        regressors=regressors,
        sized=sized,
        finish=_judge_bounds,
    )


def _order(lags: Any) -> list[int]:
    """The orders that are given as a list, or as the text that a result's options have."""
    if isinstance(lags, str):
        return [int(own) if own.strip().isdecimal() else -1 for own in lags.split(",")] * (
            "," in lags
        )
    if not np.iterable(lags):
        return []
    return [checks.whole("each of lags", own, 0, 100) for own in lags]


def _judge_bounds(plan: Plan, columns: Columns, _: Entries, settings: Settings, job: Job) -> None:
    """Adds the p-values for stationary regressors, and asks both F and t to reject."""
    own = dict(columns)
    if settings.inference == "asymptotic":
        for name, key in _STATISTICS.items():
            found = plan.kernel.critical_values(columns["nobs"], name, 1)
            figures = plan.kernel.pvalues(columns[key], name, 1), *found
            own.update(zip(inferred(key), figures, strict=True))
    else:
        simulated.infer(replace(plan, process=_StationaryRegressors()), own, settings, job)
    for name, key in _STATISTICS.items():
        targets = [f"{name}_pvalue_stationary", *inferred(f"{name}_stationary")[1:]]
        columns.update(zip(targets, map(own.get, inferred(key)), strict=True))
    columns["f_pvalue"] = columns["pvalue"]
    columns["pvalue"] = np.maximum(columns["f_pvalue"], columns["t_pvalue"])
