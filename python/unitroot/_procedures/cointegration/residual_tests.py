"""The tests of one series' residuals on several others: Engle-Granger and Phillips-Ouliaris."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any, Literal, Unpack

from unitroot import _core
from unitroot._driver import test
from unitroot._engine import (
    OF_SYSTEMS,
    SYSTEM,
    About,
    Bandwidth,
    Common,
    Hypotheses,
    Lags,
    Plan,
    Trend,
    doubts,
)
from unitroot._procedures.cointegration import pairs, relations
from unitroot._procedures.cointegration.grouping import GroupsOption, Others, Systems
from unitroot._results import Figure, Result
from unitroot._results.lists import Slopes
from unitroot._tables.cells import as_text

_MOST_SERIES = 100
_MOST_TABULATED = 6


class ResidualsResult(Result):
    coefficients = Slopes(
        "The slopes of the first series on each of the others.",
        each="coefficient",
        source="slopes",
        shown="paper",
    )
    intercept = Figure('The regression\'s constant, or 0 with `trend="n"`.')
    trend_coefficients = relations.TrendSlopes()
    spread_std = Figure("The residuals' sample standard deviation.")
    spread = relations.Spread(
        "`spread(y, x, ...)`, or `spread(unit)`, has one system's residuals by date."
    )


def _remarks(result: Any) -> list[str]:
    if result._single and not result._columns["status"][0]:
        (y, *others), trend = result._terms(0), result._description.options["trend"]
        values = [*result.coefficients, *[result.intercept] * (trend != "n")]
        values += list(result.trend_coefficients)
        terms = relations.signed_terms(values, [*others, "", "t", "t^2"])
        return [f"Regression: {as_text(y)} = {terms.removeprefix('+ ')} + spread"]
    if result._description.inference == "asymptotic" and result._columns["simulated"].any():
        how = replace(result._description, inference="simulated").inference_text()
        return [f"The p-values of systems of over {_MOST_TABULATED} series are {how}."]
    return []


ENGLE_GRANGER = About(
    "engle_granger",
    pairs.ABOUT.title,
    Hypotheses(
        "The series are not cointegrated.",
        "The first less a combination of the others is stationary {around}.",
        pairs.ABOUT.hypotheses.verdicts,
    ),
    ResidualsResult,
    label="Engle-Granger",
    kind=SYSTEM,
    table_rows=pairs.ABOUT.table_rows,
    remarks=_remarks,
    pictures=pairs.ABOUT.pictures,
    cautions=doubts(*OF_SYSTEMS, moving_average={"lags": "short"}),
)
PHILLIPS_OULIARIS = replace(
    ENGLE_GRANGER,
    name="phillips_ouliaris",
    title="Phillips-Ouliaris cointegration test",
    label="Phillips-Ouliaris",
    cautions=doubts(*OF_SYSTEMS, moving_average='Use engle_granger with lags="short".'),
)


def _plan(about: About[Any], given: tuple[Any, ...], options: dict[str, Any], **fixed: str) -> Plan:
    def sized(series: int) -> _core.Kernel:
        return _core.Kernel(about.name, options | fixed | {"regressors": series - 1})

    return Plan(
        about, options, sized(2), groups=Systems(about.name, _MOST_SERIES, *given), sized=sized
    )


@test(ENGLE_GRANGER)
def engle_granger(
    data: Any,
    groups: GroupsOption = None,
    *,
    trend: Trend = "c",
    lags: Lags = "aic",
    max_lags: int | None = None,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Engle and Granger's test that a series is not cointegrated with several others.

    It regresses the first series of each group on the others and the deterministic terms, on their
    common dates, and tests the residuals for a unit root. The slopes are `coefficients`. P-values
    are MacKinnon's up to 6 series, and simulated for more. Other arguments are as in `adf`.

    Args:
        groups: A list of tuples of names, or an integer k for every combination of k series. By
            default all the series are one system. The first of a group is the dependent series.
            A Panel with variables has a system for each unit instead.
        y: The name of the dependent series or variable; by default the first.
        x: The names of the others; by default all the rest.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money"])
    >>> result = ur.engle_granger(panel, lags=1)
    >>> round(result.statistic, 2), result.coefficients.round(2).tolist()
    (-2.6, [1.89, 0.09])
    """
    options = {"trend": trend, "lags": lags, "max_lags": max_lags}
    return _plan(ENGLE_GRANGER, (groups, y, x), options)


@test(PHILLIPS_OULIARIS)
def phillips_ouliaris(
    data: Any,
    groups: GroupsOption = None,
    *,
    trend: Trend = "c",
    lags: Bandwidth = "short",
    statistic: Literal["tau", "alpha"] = "tau",
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """Phillips and Ouliaris's test that a series is not cointegrated with several others.

    It has the regression and the fields of `engle_granger`, but allows for serial correlation by a
    long-run variance. P-values are MacKinnon's for Z-tau and up to 6 series, and otherwise
    simulated. Other arguments are as in `engle_granger`.

    Args:
        lags: The lags of the Bartlett window: an integer, "short", "long" or "auto".
        statistic: Z-tau, the corrected t ratio, or Z-alpha, the corrected coefficient.

    >>> panel = ur.datasets.nelson_plosser().select(["real_gnp", "employment", "money", "wages"])
    >>> ur.phillips_ouliaris(panel, groups=3).names[0]
    ('real_gnp', 'employment', 'money')
    """
    options = {"trend": trend, "lags": lags, "statistic": statistic}
    return _plan(PHILLIPS_OULIARIS, (groups, y, x), options, kernel="bartlett")
