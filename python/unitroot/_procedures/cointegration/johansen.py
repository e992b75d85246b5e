"""Johansen's (1991) tests of the number of cointegrating relations."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, Unpack

import numpy as np

from unitroot import _core
from unitroot._base import checks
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
from unitroot._engine.processes import RANDOM_WALK, Process
from unitroot._inference import simulated
from unitroot._inference.distributions import inferred
from unitroot._procedures.cointegration import ranks, relations
from unitroot._procedures.cointegration.grouping import GroupsOption, Others, Systems
from unitroot._results import Listing, Result

_MOST_SERIES = 20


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
    inferences=("asymptotic", "simulated"),
    kind=SYSTEM,
    remarks=ranks.remarks,
    pictures=partial(relations.pictures, partial(relations.in_sample, ranks.found_relations)),
    display=ranks.display,
    cautions=doubts(*OF_SYSTEMS, "no_drift"),
)


@test(ABOUT)
def johansen(
    data: Any,
    groups: GroupsOption = None,
    *,
    trend: Literal["n", "rc", "c", "rt", "ct"] = "c",
    lags: int = 1,
    period: int | None = None,
    statistic: Literal["trace", "max"] = "trace",
    alpha: float = 0.05,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Johansen's tests of how many cointegrating relations some series have.

    Each group is tested on its common dates. `statistic` and `pvalue` are those of rank 0, and
    `rank` is the first that is not rejected. `eigenvalues`, `trace`, `trace_pvalue`, `max` and
    `max_pvalue` have a value for each rank, and `vectors` a column. Asymptotic p-values are
    Doornik's (1998). Other arguments are as in `engle_granger`.

    Args:
        trend: "n" has no terms. "rc" has a constant in the relations only, for series that do not
            drift. "c" has a free constant, for series that do. "rt" adds a trend in the relations,
            and "ct" a free one.
        lags: The lagged differences, which are one fewer than the lags of the VAR in levels.
        period: The number of seasons, for centred seasonal dummies; by default there are none.
        statistic: The test that gives the p-value and chooses the rank.
        alpha: The level at which the rank is chosen.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.johansen(panel)
    >>> result.rank, result.trace.round(1).tolist()
    (1, [34.9, 9.2, 0.0])
    """
    alpha = checks.probability("alpha", alpha)
    options = {
        "trend": trend,
        "lags": lags,
        "period": period,
        "statistic": statistic,
        "alpha": alpha,
    }

    def sized(series: int) -> _core.Kernel:
        return _core.Kernel("johansen", options | {"series": series})

    kernel, null = sized(2), _NULLS.get(trend, RANDOM_WALK)
    systems = Systems(ABOUT.name, _MOST_SERIES, groups, y, x)
    return Plan(ABOUT, options, kernel, null, groups=systems, sized=sized, finish=_judge_ranks)


def _judge_ranks(plan: Plan, columns: Columns, _: Entries, settings: Settings, job: Job) -> None:
    """The null of rank r among K series is that of rank 0 among K - r."""
    size, tested = plan.kernel.inputs, np.flatnonzero(columns["status"] == 0)
    lists = {name: columns[name].arrays for name in ranks.TESTS}
    for arrays in lists.values():
        arrays |= {key: np.empty_like(arrays["values"]) for key in ("pvalue", "critical")}
    own = {key: column[tested] for key, column in columns.items() if isinstance(column, np.ndarray)}
    for rank in range(size):
        if rank:
            own |= {f"{name}_0": arrays["values"][rank::size] for name, arrays in lists.items()}
            _judge(plan.for_size(size - rank), own, settings, job)
        for name, arrays in lists.items():
            arrays["pvalue"][rank::size] = own[f"{name}_0_pvalue"]
            arrays["critical"][rank::size] = own[f"{name}_0_critical_5"]
    for name in plan.about.judged:
        for key in (name, *inferred(name)):
            del columns[key]
    pvalues = lists[plan.options["statistic"]]["pvalue"].reshape(-1, size)
    columns["rank"] = np.full(len(columns["status"]), -1, np.int64)
    columns["rank"][tested] = np.cumprod(pvalues < plan.options["alpha"], axis=1).sum(axis=1)


def _judge(plan: Plan, columns: Columns, settings: Settings, job: Job) -> None:
    if settings.inference == "simulated":
        return simulated.infer(plan, columns, settings, job)
    for name in plan.about.judged:
        columns[f"{name}_pvalue"] = plan.kernel.pvalues(columns[name], name)
        columns[f"{name}_critical_5"] = plan.kernel.critical_values(columns["nobs"], name)[1]
