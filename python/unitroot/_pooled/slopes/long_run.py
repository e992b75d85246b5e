"""The long-run coefficients of a panel, by five methods."""

import math
from collections.abc import Callable, Hashable
from dataclasses import replace
from functools import partial
from types import SimpleNamespace
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np

from unitroot._base import checks
from unitroot._cautions.signs import Sign
from unitroot._driver import Members, Pooled, test
from unitroot._driver.members import PoolingError
from unitroot._engine import Common, Floats, Hypotheses, Plan, Pool, doubts
from unitroot._inference import distributions
from unitroot._pooled import declaring, dependence, units
from unitroot._pooled.result import PooledResult
from unitroot._pooled.slopes import estimators, regressions
from unitroot._procedures.cointegration import equations
from unitroot._procedures.cointegration.grouping import Others
from unitroot._tables.cells import as_text
from unitroot._tables.display import Display, View


class Method(NamedTuple):
    """`options` are those that bear on it, beside the trend."""

    title: str
    options: tuple[str, ...]
    kernel: str = "unit_relation"
    fit: Callable[[Members], estimators.Fit] = estimators.mean_group


METHODS = {
    "cce": Method("common correlated effects", ()),
    "mg": Method("the mean group", ("lags",)),
    "pmg": Method("the pooled mean group", ("lags",), fit=estimators.pooled_mean_group),
    "dols": Method("the mean of dynamic OLS", ("lags", "leads"), "long_run"),
    "fmols": Method("the mean of fully modified OLS", ("bandwidth",), "long_run"),
}
DEFAULTS = {"lags": 1, "leads": 1, "bandwidth": "short"}
"""Of the options that only some methods have."""
# By the result's attribute, the start of each one's column in an export.
_EACH = {"coefficients": "coefficient", "standard_errors": "standard_error", "lower": "lower"}
_EACH |= {"upper": "upper", "pvalues": "pvalue"}


def _by_regressor(name: str, doc: str) -> Any:
    return property(lambda result: result._extras[name], doc=doc)


class LongRunResult(PooledResult):
    coefficients = _by_regressor("coefficients", "The long-run slopes of y on each x.")
    standard_errors = _by_regressor("standard_errors", "Theirs.")
    lower = _by_regressor("lower", "The lower ends of the slopes' intervals.")
    upper = _by_regressor("upper", "The upper ends.")
    pvalues = _by_regressor("pvalues", "For each slope, that of the null that it is 0.")
    adjustment: float
    """The mean share of a gap from the relation in y's next step, if the method has one."""
    cd: float
    """Pesaran's statistic for the cross-dependence of the residuals."""


def rows_of(result: Any) -> dict[str, equations.Section]:
    """The slopes, and the figures that follow them in a table."""
    own, cd = result._extras, result.cd
    slopes = {"term": own["variables"][1:], "estimate": result.coefficients}
    slopes |= {"error": result.standard_errors, "pvalue": result.pvalues}
    others = [("Adjustment", *own["adjustment"])] if "adjustment" in own else []
    others.append(("CD of the residuals", cd, math.nan, math.erfc(abs(cd) / math.sqrt(2))))
    rest = dict(zip(slopes, zip(*others, strict=True), strict=True))
    return {"slopes": slopes | {"lower": result.lower, "upper": result.upper}, "rest": rest}


def _remarks(result: Any) -> list[str]:
    pooled = result._description.options["method"] == "pmg"
    source = "the spread of the units' own slopes"
    if pooled:
        source = "the likelihood, and the intervals and p-values from a jackknife over the units"
    return [
        "The estimates assume that the variables are cointegrated, or else stationary.",
        f"The standard errors come from {source}.",
        *["The pooled mean group also assumes that all units have the same long run."] * pooled,
    ]


def _display(result: Any, view: View) -> Display:
    rows, about, counts = rows_of(result), result._description, result._table_columns()
    explained = as_text(result._extras["variables"][0])
    sections = {f"Long run of {explained}": rows["slopes"], "Over the units": rows["rest"]}
    headings = {"estimate": ("", "Estimate"), "error": ("", "Std. error")}
    headings |= {
        "lower": (result._description.interval, "Low"),
        "upper": (result._description.interval, "High"),
    }
    headings |= {"pvalue": ("", "p-value")}
    # The table is that of one system, without the joint test.
    plain = replace(about, null="", inference="")
    one = SimpleNamespace(_description=plain, _titled=str, _columns=counts)
    facts, notes = [("Units", f"{counts['nseries'][0]:,}")], [" ".join(result._all_remarks())]
    return equations.table(one, view, sections, headings, facts, notes)


_NO_EFFECT = Hypotheses("Every long-run slope is zero.", "Some are not.", ("none", "some"))
ABOUT = declaring.about(
    "long_run",
    "Long-run relation of a panel",
    _NO_EFFECT,
    LongRunResult,
    inferences=("asymptotic",),
    kind=units.UNIT,
    remarks=_remarks,
    display=_display,
    cautions=doubts("spike", "bias", dependence={"method": "cce"}),
)


@test(ABOUT)
def long_run(
    data: Any,
    method: Literal["cce", "mg", "pmg", "dols", "fmols"] = "cce",
    *,
    trend: units.Trend = "c",
    lags: int = 1,
    leads: int = 1,
    bandwidth: units.Fixed = "short",
    level: float = 0.95,
    y: Hashable = None,
    x: Others = None,
    **common: Unpack[Common],
) -> Plan:
    """The long-run coefficients of one variable of a panel on the others.

    The slopes are `coefficients`, with `standard_errors`, `pvalues`, and intervals from `lower` to
    `upper`. The result also has `cd`, the cross-dependence of the residuals, each unit's own slopes
    in `by_series`, and the mean `adjustment` of a method with lags. Its `statistic` is the F ratio
    of all the slopes. Other arguments are as in `pedroni`.

    Args:
        method: The mean of the units' slopes in regressions that hold the variables' means over the
            panel ("cce"), in ARDL models ("mg"), by dynamic OLS or by fully modified OLS; or one
            set of slopes for all the ARDL models ("pmg"). Only "cce" allows for shared shocks.
        lags: The order of the ARDL models in every variable, where 0 makes "mg" static; or the past
            steps of x in "dols".
        leads: The future steps of x in "dols".
        bandwidth: The lags of the Bartlett window in "fmols": an integer, "short" or "long".
        level: The intervals' coverage.
        inference: The t law is the only kind.
        reps: Not used.
        seed: Not used.

    >>> income = ur.simulate.ARIMA(d=1).sample(nobs=400)[:, 0]
    >>> gap = ur.simulate.ARIMA(ar=[0.5]).sample(nobs=400, seed=1)[:, 0]
    >>> table = {"unit": np.repeat(range(10), 40), "year": np.tile(range(1980, 2020), 10)}
    >>> table |= {"spending": income + gap, "income": income}
    >>> panel = ur.Panel(table, id="unit", time="year", value=["spending", "income"])
    >>> ur.pooled.long_run(panel, "pmg").coefficients.round(1).tolist()
    [1.0]
    """
    own = METHODS[checks.choice("method", method, tuple(METHODS))]
    given: dict[str, Any] = {"lags": lags, "leads": leads, "bandwidth": bandwidth}
    for name in given.keys() - own.options:
        if not (isinstance(given[name], (int, str)) and given[name] in (DEFAULTS[name], 0)):
            users = " and ".join(f'"{key}"' for key in METHODS if name in METHODS[key].options)
            raise ValueError(f'method="{method}" has no {name}, which is for {users}')
    options = {"method": method, "trend": trend} | {name: given[name] for name in own.options}
    options["level"] = checks.probability("level", level)
    plain = {"lags": 0, "leads": 0, "bandwidth": 0} | options
    kernels, pool = units.kernels(own.kernel, plain), Pool(_pool)
    if method == "cce":
        pool = Pool(_pool, mean="beside", screen=kernels)
        kernels = units.kernels(own.kernel, plain | {"with_means": True})
    plan = units.plan(
        replace(ABOUT, title=f"Long-run relation by {own.title}"), kernels, options, pool, y, x
    )
    if method == "pmg" and not lags:
        raise ValueError('method="pmg" needs lags of 1 or more')
    return plan


def _pool(members: Members) -> Pooled:
    options, regressors = members.plan.options, members.entries.size - 1
    if (freedom := len(members) - 1) <= regressors:
        raise PoolingError(
            f"pooled.long_run needs two more units than regressors, and {len(members)} can be "
            "used: take long_run for each unit"
        )
    with np.errstate(all="ignore"):
        fit = METHODS[options["method"]].fit(members)
        errors = np.sqrt(np.diag(fit.covariance))
        wald = float(fit.slopes @ units.solved(fit.covariance, fit.slopes))
        biased = options["method"] != "dols" and estimators.is_biased(members, fit)
    if not math.isfinite(wald):
        raise PoolingError(
            "the slopes have no standard errors: the units are all alike, or their variables are "
            "too different in size, and need rescaling"
        )
    reach = distributions.t_quantile(1 - options["level"], freedom) * errors
    pvalues = np.array([*map(partial(distributions.t_tail, freedom), fit.slopes / errors)])
    each: list[Floats] = [fit.slopes, fit.errors, fit.slopes - reach, fit.slopes + reach, pvalues]
    extras: dict[str, Any] = dict(zip(_EACH, each, strict=True))
    names, figures = [*map(as_text, members.entries.variables[1:])], dict[str, float]()
    for key, start in _EACH.items():
        figures |= {f"{start}_{name}": own for name, own in zip(names, extras[key], strict=True)}
    by_unit = {f"coefficient_{name}": own for name, own in zip(names, fit.own.T, strict=True)}
    if len(known := fit.adjustments[np.isfinite(fit.adjustments)]) > 1:
        mean, error = known.mean(), known.std(ddof=1) / math.sqrt(len(known))
        extras["adjustment"] = (
            mean,
            error,
            distributions.t_tail(len(known) - 1, mean / (error or 1)),
        )
        figures["adjustment"], by_unit["adjustment"] = mean, fit.adjustments
    for name, column in by_unit.items():
        members.put(name, column)
    figures["cd"] = regressions.dependence(members, fit.residuals)
    left = freedom - regressors + 1  # Hotelling's law
    verdict = distributions.f(wald * left / (regressors * freedom), regressors, left)
    extras |= {"label": options["method"].upper(), "shown": [*by_unit, "cd"]}
    signs = dependence.sign_of(figures["cd"]) | Sign.BIAS * biased
    by_series = (*by_unit, "nobs", "status")
    return members.gave(verdict, **figures)._replace(
        signs=signs, extras=extras, by_series=by_series
    )
