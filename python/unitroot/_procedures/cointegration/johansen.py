"""Johansen's (1991) tests of the number of cointegrating relations."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import cache, partial
from typing import Any, Literal, Unpack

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
    Floats,
    Hypotheses,
    Ints,
    Job,
    Null,
    Plan,
    Settings,
    doubts,
)
from unitroot._engine.columns import take
from unitroot._engine.options import Case, Criterion
from unitroot._engine.processes import RANDOM_WALK, Process
from unitroot._inference import bootstrap, simulated
from unitroot._inference.distributions import inferred
from unitroot._inference.measuring import measure
from unitroot._procedures.cointegration import choices, ranks, relations
from unitroot._procedures.cointegration.grouping import (
    MOST_SERIES,
    GroupsOption,
    Others,
    Systems,
    why_singular,
)
from unitroot._procedures.exog import sized_kernel, with_exog
from unitroot._results import Listing, Result

_SIMULATED = {"inference": "simulated"}
_FREE_TERMS = {"c": 1, "rt": 1, "ct": 2}


@dataclass(frozen=True)
class _TrendingWalks(Process):
    """Random walks, the first of which has a steep trend in this power of time."""

    power: int

    def _compile(self) -> _core.Process:
        return RANDOM_WALK._compile().trending(self.power)


# A free term that the levels' own terms do not absorb shows as a trend in the data.
_NULLS = {"c": _TrendingWalks(1), "ct": _TrendingWalks(2)}


class JohansenResult(Result):
    rank = ranks.Rank("The first rank that is not rejected at `alpha`, or else the series' number.")
    eigenvalues = ranks.ByRank("The squared canonical correlations, largest first.", "eigenvalue")
    trace = ranks.ByRank("The trace statistic of each rank, from 0.", "trace")
    trace_pvalue = ranks.PValues("Their p-values.", "trace")
    max = ranks.ByRank("The maximum-eigenvalue statistic of each rank, from 0.", "max")
    max_pvalue = ranks.PValues("Their p-values.", "max")
    vectors = ranks.Vectors(
        "A matrix with a column for each eigenvalue, and a row for each series and then for any "
        "restricted term. Its first row is 1, and its first `rank` columns are the relations."
    )
    loadings = ranks.Vectors(
        "A matrix of each series' next step for a gap of 1 from each of those columns."
    )
    trend = choices.Chosen()
    spread = relations.Spread(
        "`spread(y, x, ...)`, or `spread(unit)`, has one system's relations by date.",
        ranks.found_relations,
        None,
    )
    by_rank = Listing(
        "A table with a row for each system and rank.",
        ranks.by_rank,
        flag="Write a row for each rank instead.",
    )
    by_lags = Listing(
        "After a search, a table of the criteria with a row for each system and number of lags.",
        choices.by_lags,
        flag="Write the criteria of a search instead, with a row for each number of lags.",
    )
    relations = Listing(
        "The vectors as a table, with a row for each coefficient.",
        ranks.coefficients,
        flag="Write the vectors instead, with a row for each coefficient.",
    )


ABOUT = About(
    "johansen",
    "Johansen cointegration test",
    Hypotheses(
        "The series are not cointegrated: the rank is 0.",
        "Some combination of the series is stationary.",
        ("not cointegrated", "cointegrated"),
    ),
    JohansenResult,
    kind=SYSTEM,
    quicker="take fewer lags",
    singular=why_singular,
    remarks=ranks.remarks,
    pictures=partial(relations.pictures, partial(relations.in_sample, ranks.found_relations)),
    display=ranks.display,
    cautions=doubts(*OF_SYSTEMS, "no_drift", seasonal=choices.SEASONS, moving_average={"lags": 4}),
)


@test(ABOUT)
def johansen(
    data: Any,
    groups: GroupsOption = None,
    *,
    trend: Case | Literal["auto"] = "c",
    lags: int | Criterion = 1,
    max_lags: int | None = None,
    period: int | None = None,
    exog: Any = None,
    statistic: Literal["trace", "max"] = "trace",
    alpha: float = 0.05,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Johansen's tests of how many cointegrating relations some series have.

    Each group is tested on its common dates. `statistic` and `pvalue` are those of rank 0, and
    `rank` is the first that is not rejected. `eigenvalues`, `trace`, `trace_pvalue`, `max` and
    `max_pvalue` have a value for each rank, and `vectors` and `loadings` a column. Asymptotic
    p-values are Doornik's (1998). Other arguments are as in `engle_granger`.

    Args:
        trend: "n" has no terms. "rc" has a constant in the relations only, for series that do not
            drift. "c" has a free constant, for series that do. "rt" adds a trend in the relations,
            and "ct" a free one. "auto" is "c" if `trend_test` finds a trend in any series, and
            otherwise "rc".
        lags: The lagged differences, which are one fewer than the lags of the VAR in levels; or a
            criterion that chooses them, as `by_lags` shows.
        max_lags: The most that it tries. By default 4 (T/100)^¼, or fewer in a short sample.
        period: The number of seasons, for centred seasonal dummies; by default there are none.
        exog: Further regressors outside the relations, a column each, such as dummies. They are
            matched to the data by date if both have dates, and otherwise by row.
        statistic: The test that gives the p-value and chooses the rank.
        alpha: The level at which the rank is chosen.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.johansen(panel)
    >>> result.rank, result.trace.round(1).tolist()
    (1, [34.9, 9.2, 0.0])
    """
    options: dict[str, Any] = {"trend": trend, "lags": lags, "max_lags": max_lags}
    options |= {"period": period, "exog": exog, "statistic": statistic}
    options["alpha"] = checks.probability("alpha", alpha)
    regressors, sized = with_exog(ABOUT.name, options)
    return replace(
        _plan(options, sized),
        groups=Systems(ABOUT.name, MOST_SERIES, groups, y, x),
        regressors=regressors,
        choose=choices.choose if choices.are_left(options) else None,
    )


def _plan(options: dict[str, Any], sized: Callable[[int], _core.Kernel]) -> Plan:
    kernel, trend = sized(2), options["trend"]
    return Plan(
        ABOUT,
        options,
        kernel,
        _NULLS.get(trend, RANDOM_WALK),
        sized=sized,
        null_at=_chosen_null if trend == "auto" else None,
        bootstrap=partial(_bootstrap, 0),
        finish=_judge_ranks,
    )


def _chosen_null(option: int) -> Null:
    return Null(_NULLS["c"] if option % 2 else RANDOM_WALK)


def simulated_ranks(model: Plan, entries: Entries, option: Ints, job: Job) -> Columns:
    """The trace test at 5% of the entries of another plan, whose case and lags are chosen."""
    options = choices.kernel_options(model) | {"statistic": "trace", "alpha": ALPHA}
    plan = _plan(options, partial(sized_kernel, ABOUT.name, options)).for_size(entries.size)
    plan, settings = replace(plan, regressors=model.regressors), Settings(ABOUT, _SIMULATED)
    columns = measure(plan, entries.feed(), settings, job, options=option)
    _judge_ranks(plan, columns, entries, settings, job)
    return columns


def _judge_ranks(
    plan: Plan, columns: Columns, entries: Entries, settings: Settings, job: Job
) -> None:
    """A limit law or a simulation judges rank r among K series as rank 0 among K - r."""
    size, tested = entries.size, columns["status"] == 0
    # By test, then the p-value and the critical values, then by entry and rank.
    found = np.empty((2, 4, len(tested), size))
    statistics = [columns[name].dense(size) for name in ranks.TESTS]
    if settings.inference == "asymptotic":
        _by_limit_law(plan.options["trend"], statistics, columns, found)
    else:
        for rank in range(size):
            judged = _by_draws(plan, columns, rank, entries, settings, job) if rank else columns
            found[..., rank] = [[judged[key] for key in inferred(own)] for own in ABOUT.judged]
    kept = found[:, ::2, tested].reshape(2, 2, -1)
    for place, name in enumerate(ranks.TESTS):
        columns[name].arrays.update(pvalue=kept[place, 0], critical=kept[place, 1])
        for key in (f"{name}_0", *inferred(f"{name}_0")):
            del columns[key]
    chosen = found[[*ranks.TESTS].index(plan.options["statistic"])]
    columns.update(zip(inferred("statistic"), chosen[..., 0].copy(), strict=True))
    rejected = np.logical_and.accumulate(chosen[0] < plan.options["alpha"], axis=1)
    columns["rank"] = np.where(tested, rejected.sum(axis=1), -1)


def _by_draws(
    plan: Plan, columns: Columns, rank: int, entries: Entries, settings: Settings, job: Job
) -> Columns:
    """The columns, as if this rank's statistics were those of rank 0."""
    size = entries.size
    own = columns | {f"{name}_0": columns[name].dense(size)[:, rank].copy() for name in ranks.TESTS}
    own["statistic"] = own[f"{plan.options['statistic']}_0"]
    if settings.inference == "simulated":
        simulated.infer(plan.for_size(size - rank), own, settings, job)
    else:
        feed = plan.completed(entries.feed(), columns.get("option"))
        _bootstrap(rank, plan, own, feed, settings, job)
    return own


def _by_limit_law(trend: str, statistics: list[Floats], columns: Columns, found: Floats) -> None:
    """Each entry by that of its own case."""
    for free, case in enumerate(("rc", "c") if trend == "auto" else (trend,)):
        own = columns["option"] % 2 == free if trend == "auto" else slice(None)
        laws, critical = _laws(case, found.shape[-1])
        found[:, 1:, own] = critical
        for place, name in enumerate(ABOUT.judged):
            for rank, values in enumerate(statistics[place][own].T.copy()):
                found[place, 0, own, rank] = laws[rank].pvalues(values, name)
    if np.count_nonzero(columns["status"]):
        found[:, :, columns["status"] != 0] = np.nan


@cache
def _laws(case: str, size: int) -> tuple[list[_core.Kernel], Floats]:
    """A kernel with each rank's laws, and their critical values, which are slow to find."""
    options = {"trend": case, "lags": 0, "period": None, "statistic": "trace"}
    laws = [sized_kernel(ABOUT.name, options, size - rank) for rank in range(size)]
    rows = np.array([100])  # on which they do not depend
    by_test = [[law.critical_values(rows, name) for law in laws] for name in ABOUT.judged]
    return laws, np.array(by_test).transpose(0, 2, 3, 1)


def _bootstrap(
    rank: int, plan: Plan, columns: Columns, feed: _core.Feed, settings: Settings, job: Job
) -> None:
    """From the model that is estimated at that rank (Cavaliere, Rahbek and Taylor 2012)."""
    size, cases = plan.kernel.inputs - len(plan.fixed), choices.cases(plan.options, columns)
    imposed, terms = np.full((len(cases), rank, size + 2), np.nan), np.zeros(len(cases), np.int64)
    for case in set(cases) - {""}:
        own = np.flatnonzero(cases == case)
        imposed[own] = _with_terms(take(columns["vectors"], own).values, size, case)[:, :rank]
        terms[own] = _FREE_TERMS.get(case, 0)
    model = imposed.reshape(len(cases), rank * (size + 2)), columns["lags"], terms

    def copies(start: int, stop: int) -> _core.Feed:
        return feed.corrected(
            start, stop, settings.reps, settings.seed, *model, plan.options["period"] or 1
        )

    kernel = sized_kernel(ABOUT.name, choices.kernel_options(plan) | {"tested_rank": rank}, size)
    bootstrap.infer(replace(plan, kernel=kernel), columns, feed, settings, job, copies)


def _with_terms(vectors: Floats, size: int, case: str) -> Floats:
    """By entry and vector: the series' weights, a constant and a slope in time."""
    places = [*range(size), *(size + (term == "trend") for term in choices.restricted(case))]
    own = vectors.reshape(-1, size, len(places))
    whole = np.zeros((len(own), size, size + 2))
    whole[..., places] = own
    return whole
