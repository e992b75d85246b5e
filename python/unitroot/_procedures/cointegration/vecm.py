"""The vector error-correction model: its relations, their loadings, and tests of each series."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from unitroot._base import checks
from unitroot._base.conventions import ALPHA
from unitroot._driver import test
from unitroot._engine import (
    NO_HYPOTHESES,
    SYSTEM,
    About,
    Columns,
    Entries,
    Job,
    Plan,
    Running,
    doubts,
)
from unitroot._engine.options import Case, Criterion
from unitroot._procedures.cointegration import choices, equations, ranks, relations
from unitroot._procedures.cointegration.grouping import (
    MOST_SERIES,
    GroupsOption,
    Others,
    Systems,
    why_singular,
)
from unitroot._procedures.cointegration.johansen import simulated_ranks
from unitroot._procedures.exog import with_exog
from unitroot._results import Count, Estimate, Figure, Figures, Listing
from unitroot._results.fields import Kept
from unitroot._results.lists import Members
from unitroot._tables import Table
from unitroot._tables.cells import as_text, counted, pvalue_text
from unitroot._tables.display import Display, View

_TESTS = {"exclusion": "Excluded", "exogeneity": "Exogenous", "stationarity": "Stationary"}
_ESTIMATES = {
    "vectors": ("coefficient", "Relation", "Estimate"),
    "vector_errors": ("coefficient_error", "Relation", "Error"),
    "loadings": ("loading", "Loading", "Estimate"),
    "loading_errors": ("loading_error", "Loading", "Error"),
}


class _ByRelation(Figures):
    """A matrix with a column for each relation."""

    def value(self, result: Any) -> Any:
        lists, columns = self.lists(result), result._columns
        terms = [len(choices.restricted(case)) for case in ranks.cases(result)]
        heights = columns["size"] + np.array(terms, np.int64) * self.name.startswith("vector")
        shapes = zip(np.maximum(columns["rank"], 0).tolist(), heights.tolist(), strict=True)
        matrices = [
            own.reshape(shape).T
            for own, shape in zip(lists.split(lists.values), shapes, strict=True)
        ]
        return matrices[0] if result._single else matrices


def _of_each(name: str, null: str) -> Members:
    doc, label = f"For each series, that of the null that it {null}.", f"p-value of {name},"
    return Members(doc, each=f"{name}_pvalue", labelled=label, source=name)


def _relations(result: Any) -> Table:
    columns = ranks.coefficient_columns(result)
    owners, _, rows = ranks.coefficient_places(result)
    is_series = rows < result._columns["size"][owners]
    for key, (name, *_) in _ESTIMATES.items():
        columns[name] = np.full(len(is_series), np.nan)
        columns[name][is_series | key.startswith("vector")] = result._columns[key].values
    return Table(columns, "The relations and their loadings")


class VecmEstimate(Estimate):
    rank = Count("The number of relations.", shown="all")
    lags = Count("The number of lagged differences.", shown="all")
    trend = choices.Chosen()
    nobs = Count("The rows in the regression.", heading="Obs.", shown="paper")
    log_likelihood = Figure("The Gaussian one.", heading="Log-likelihood", source="statistic")
    vectors = _ByRelation(
        "A matrix with a column for each relation, and a row for each series and then for any "
        "restricted term. Its first `rank` rows are the identity."
    )
    vector_errors = _ByRelation("Their standard errors, which are 0 in those rows.")
    loadings = _ByRelation("A matrix of each series' next step for a gap of 1 from each relation.")
    loading_errors = _ByRelation("Their standard errors.")
    exclusion_pvalue = _of_each("exclusion", "is in no relation")
    exogeneity_pvalue = _of_each("exogeneity", "responds to no relation")
    stationarity_pvalue = _of_each("stationarity", "is stationary by itself")
    portmanteau = Figure("The adjusted statistic of the residuals' serial correlation.")
    portmanteau_pvalue = Figure("Its p-value.", heading="Portmanteau p", shown="all")
    jarque_bera = Figure("That of the residuals' normality.", heading="Jarque-Bera")
    jarque_bera_pvalue = Figure("Its p-value.", heading="Jarque-Bera p", shown="all")
    relations = Listing(
        "The vectors and the loadings as a table, with a row for each relation and term.",
        _relations,
        flag="Write the relations instead, with a row for each coefficient.",
    )
    _horizon = Kept("horizon")


def _remarks(result: Any) -> list[str]:
    chosen = result._description.options["rank"] is None
    return ["The rank is that of the trace test at the 5% level, with simulated p-values."] * chosen


def _sections(one: Any) -> dict[str, equations.Section]:
    names, sections = list(one._terms(0)), dict[str, equations.Section]()
    terms = [*names, *choices.restricted(one.trend)]
    for number in range(one.rank):
        own = {
            key: np.append(getattr(one, key)[:, number], np.nan)[: len(terms)] for key in _ESTIMATES
        }
        own["vector_errors"][: one.rank] = np.nan
        sections[f"Relation {number + 1}"] = {"term": terms} | own
    if 0 < one.rank < len(names):
        tests = {f"{name}_pvalue": getattr(one, f"{name}_pvalue") for name in _TESTS}
        if one.rank > 1:
            return sections | {"Tests of each series": {"term": names} | tests}
        padded = equations.joined({"term": names} | tests, {"term": terms[len(names) :]})
        return {"": {**sections["Relation 1"], **padded}}
    return sections


def _display(one: Any, view: View) -> Display | None:
    if not equations.is_alone(one):
        return None
    headings = {key: (group, heading) for key, (_, group, heading) in _ESTIMATES.items()}
    notes = _remarks(one)
    if one.rank == 0:
        notes.append("With no relation, the model is a VAR of the differences.")
    elif one.rank == len(one._terms(0)):
        notes.append(ranks.FULL_RANK)
    else:
        headings |= {f"{key}_pvalue": ("p-values", word) for key, word in _TESTS.items()}
        notes.append(
            "The p-values are of the nulls that a series is in no relation, that it responds to "
            "none, and that it is stationary by itself. They reject too often in short samples."
        )
    pvalues = [
        pvalue_text(own, view.digits, paper=view.paper)
        for own in (one.portmanteau_pvalue, one.jarque_bera_pvalue)
    ]
    horizon = counted(int(one._columns["horizon"][0]), "lag")
    notes.append(
        f"The residuals' p-values are {pvalues[0]} for no serial correlation (portmanteau, "
        f"{horizon}) and {pvalues[1]} for normality (Jarque-Bera)."
    )
    if one.portmanteau_pvalue < ALPHA and not view.paper:
        notes.append("The residuals are correlated: take more lags, or give a seasonal period.")
    facts = [*choices.facts(one), ("Rank", as_text(one.rank))]
    facts.append(("Log-likelihood", f"{one.log_likelihood:.{view.digits}f}"))
    shown = equations.table(one, view, _sections(one), headings, facts, notes)
    return shown if one.rank else replace(shown, columns=[])


def _draw_loadings(result: Any) -> Any:
    from unitroot._plots.intervals import Intervals
    from unitroot._results.pictures import with_intervals

    lists = (result._columns[key] for key in ("loadings", "loading_errors"))
    own, errors = (each.dense(int(np.diff(each.offsets).max(initial=1)))[:, 0] for each in lists)
    what = "the first series' loading on the first relation, where there is one"
    figures = Intervals(own, own - 2 * errors, own + 2 * errors, what, "two standard errors")
    return with_intervals(result, figures, {"no response": 0.0})


def _pictures(result: Any) -> dict[str, Any]:
    spread = relations.pictures(partial(relations.in_sample, ranks.found_relations), result)
    return (spread if result._columns["rank"].all() else {}) | {
        "loading": partial(_draw_loadings, result)
    }


ABOUT = About(
    "vecm",
    "Vector error-correction model",
    NO_HYPOTHESES,
    VecmEstimate,
    label="VECM",
    inferences=(),
    kind=SYSTEM,
    quicker="take fewer lags",
    singular=why_singular,
    remarks=_remarks,
    pictures=_pictures,
    display=_display,
    cautions=doubts(
        "spike",
        "no_drift",
        "stationary_member",
        short="Try more lags too, and take one relation's intervals from long_run.",
        volatility='Take the rank from johansen with inference="bootstrap".',
        seasonal=choices.SEASONS,
        moving_average={"lags": 4},
    ),
)


@test(ABOUT)
def vecm(
    data: Any,
    groups: GroupsOption = None,
    *,
    rank: int | None = None,
    trend: Case | Literal["auto"] = "auto",
    lags: int | Criterion = "bic",
    max_lags: int | None = None,
    period: int | None = None,
    exog: Any = None,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Running],
) -> Plan:
    """The cointegrating relations of some series, and how each series responds to them.

    `vectors` and `loadings` have a column for each relation, and `vector_errors` and
    `loading_errors` their standard errors. Each series has an `exclusion_pvalue`, an
    `exogeneity_pvalue` and a `stationarity_pvalue`. The result also has the `rank`, `lags`, `trend`
    and `log_likelihood`, and the `portmanteau` and `jarque_bera` tests of the residuals. Other
    arguments are as in `johansen`.

    Args:
        rank: The number of relations. By default that of `johansen` with simulated p-values.
        trend: One of the five cases of `johansen`. "auto" is "c" if `trend_test` finds a trend in
            any series, and otherwise "rc".
        lags: The lagged differences, or a criterion that chooses them.
        max_lags: The most that it tries. By default 4 (T/100)^¼, or fewer in a short sample.
        period: The number of seasons, for centred seasonal dummies; by default there are none.
        exog: Further regressors outside the relations, a column each, such as dummies.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.vecm(panel, rank=1)
    >>> result.trend, result.vectors.round(2).ravel().tolist()
    ('c', [1.0, -8.74, 1.66])
    """
    least = 2 if rank is None else max(checks.whole("rank", rank, 0, MOST_SERIES), 2)
    options: dict[str, Any] = {"rank": rank, "trend": trend, "lags": lags, "max_lags": max_lags}
    options |= {"period": period, "exog": exog}
    regressors, sized = with_exog(ABOUT.name, options)
    return Plan(
        ABOUT,
        options,
        sized(least),
        groups=Systems(ABOUT.name, MOST_SERIES, groups, y, x),
        regressors=regressors,
        sized=sized,
        choose=_choose,
    )


def _choose(plan: Plan, entries: Entries, job: Job) -> Columns:
    option = choices.choose(plan, entries, job)["option"]
    if plan.options["rank"] is not None:
        return {"option": option}
    tested = simulated_ranks(plan, entries, option, job)
    return {"option": choices.unless_flagged(option + choices.RANK * tested["rank"], tested)}
