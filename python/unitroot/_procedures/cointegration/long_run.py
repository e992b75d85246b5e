"""The coefficients of one long-run relation, with intervals that hold in short samples."""

from collections.abc import Callable, Hashable
from functools import partial
from statistics import NormalDist
from typing import Any, Literal, Unpack

import numpy as np

from unitroot._base import checks
from unitroot._driver import test
from unitroot._engine import (
    NO_HYPOTHESES,
    SYSTEM,
    About,
    Columns,
    Entries,
    Floats,
    Job,
    Plan,
    Running,
    Settings,
    doubts,
)
from unitroot._inference import bootstrap, nulls
from unitroot._procedures.cointegration import equations, relations
from unitroot._procedures.cointegration.grouping import (
    MOST_SERIES,
    GroupsOption,
    Others,
    Systems,
    why_singular,
)
from unitroot._procedures.exog import sized_kernel
from unitroot._procedures.unit_root.adf import half_life
from unitroot._results import Count, Derived, Estimate, Figure
from unitroot._results.fields import Kept
from unitroot._results.lists import Slopes
from unitroot._tables.display import Display, View

_METHODS = {
    "dols": "dynamic OLS",
    "fmols": "fully modified OLS",
    "ccr": "canonical cointegrating regression",
}
_BOOTSTRAP = {"inference": "bootstrap"}
_IDLE_REPS = 'reps is not used by asymptotic intervals: add inference="bootstrap"'


def _beside(doc: str, name: str, labelled: str, **wording: Any) -> Slopes:
    """A figure that is added to each slope once the kernel has run."""
    field = Slopes(doc, each=name, labelled=labelled, source="slopes", **wording)
    field.array = name
    return field


class LongRunEstimate(Estimate):
    coefficients = Slopes(
        "The long-run slopes of y on the others.", each="coefficient", source="slopes", shown="all"
    )
    standard_errors = Slopes(
        "Theirs in the limit, which are too small in a short sample.",
        each="standard_error",
        labelled="Error on",
        source="errors",
    )
    lower = _beside("The lower ends of the slopes' intervals.", "lower", "Low on", shown="all")
    upper = _beside("The upper ends.", "upper", "High on", shown="all")
    pvalues = _beside("For each slope, that of the null that it is 0.", "pvalue", "p-value on")
    intercept = Figure('The relation\'s constant, or 0 with `trend="n"`.', shown="paper")
    trend_coefficients = relations.TrendSlopes()
    adjustment = Figure("The share of a gap from the relation in y's next step.", shown="all")
    half_life = Derived(
        "The periods in which that adjustment alone halves a gap.",
        "adjustment",
        half_life,
        heading="Half-life",
    )
    nobs = Count("The rows in the regression.", heading="Obs.", shown="paper")
    spread = relations.Spread(
        "`spread(y, x, ...)`, or `spread(unit)`, has one system's gap from the relation by date.",
        own=None,
    )
    _term_errors = Kept("term_errors")


def _remarks(result: Any) -> list[str]:
    options = result._description.options
    how = "a wild bootstrap of the t ratios" if "reps" in options else "the normal law"
    return [
        f"The estimates are by {_METHODS[options['method']]}, and assume that the series are "
        f"cointegrated. The {result._description.interval}s and the p-values come from {how}."
    ]


def _display(one: Any, view: View) -> Display | None:
    if not equations.is_alone(one):
        return None
    slopes = {"term": one._terms(0)[1:], "estimate": one.coefficients, "pvalue": one.pvalues}
    slopes |= {"error": one.standard_errors, "lower": one.lower, "upper": one.upper}
    terms = relations.named_terms(one, one.intercept) | {
        "error": one._columns["term_errors"].values
    }
    adjustment = {"term": ["adjustment", "half-life"], "estimate": [one.adjustment, one.half_life]}
    sections = {
        f"Long run of {equations.explained(one)}": equations.joined(slopes, terms),
        "Return to it": adjustment,
    }
    headings = {"estimate": ("", "Estimate"), "error": ("", "Std. error")}
    headings |= {
        "lower": (one._description.interval, "Low"),
        "upper": (one._description.interval, "High"),
    }
    headings |= {"pvalue": ("", "p-value")}
    return equations.table(one, view, sections, headings, [], _remarks(one))


def _draw(result: Any, place: int) -> Any:
    from unitroot._plots.intervals import Intervals
    from unitroot._results.pictures import with_intervals

    fields = LongRunEstimate.coefficients, LongRunEstimate.lower, LongRunEstimate.upper
    slope, *_ = columns = [field.columns(result)[place] for field in fields]
    estimates, lows, highs = (own.column(result) for own in columns)
    figures = Intervals(estimates, lows, highs, slope.heading, result._description.interval)
    return with_intervals(result, figures, {"no effect": 0.0})


def _pictures(result: Any) -> dict[str, Callable[[], Any]]:
    """Each slope's picture is named as its column is."""
    slopes = enumerate(LongRunEstimate.coefficients.columns(result))
    spread = relations.pictures(partial(relations.in_sample, relations.regression), result)
    return spread | {column.name: partial(_draw, result, place) for place, column in slopes}


ABOUT = About(
    "long_run",
    "Long-run relation",
    NO_HYPOTHESES,
    LongRunEstimate,
    inferences=(),
    kind=SYSTEM,
    quicker="take fewer leads and lags",
    singular=why_singular,
    remarks=_remarks,
    pictures=_pictures,
    display=_display,
    cautions=doubts("spike", "stationary_member", short=_BOOTSTRAP, volatility=_BOOTSTRAP),
)


@test(ABOUT)
def long_run(
    data: Any,
    groups: GroupsOption = None,
    *,
    method: Literal["dols", "fmols", "ccr"] = "dols",
    trend: Literal["n", "c", "ct"] = "c",
    leads: int = 1,
    lags: int = 1,
    bandwidth: int | Literal["short", "long"] = "short",
    level: float = 0.95,
    y: Hashable = None,
    x: Others = None,
    inference: Literal["asymptotic", "bootstrap"] = "bootstrap",
    reps: int | None = None,
    seed: int = 0,
    **common: Unpack[Running],
) -> Plan:
    """The long-run coefficients of a series on others with which it is cointegrated.

    The slopes are `coefficients`, with `standard_errors`, `pvalues`, and intervals from `lower` to
    `upper`. The result also has the `intercept` and any `trend_coefficients`, y's `adjustment` to a
    gap with its `half_life`, and `spread()`, the gap by date. Other arguments are as in
    `engle_granger`.

    Args:
        method: Dynamic OLS, fully modified OLS, or canonical cointegrating regression.
        trend: The relation's deterministic terms: none, a constant, or also a linear trend.
        leads: The regressors' future steps, for "dols".
        lags: Their past steps, for "dols".
        bandwidth: The lags of the Bartlett window: an integer, "short" or "long".
        level: The intervals' coverage.
        inference: Whether the t ratios are judged by the normal law, whose intervals are too narrow
            in short samples, or by copies of the system.
        reps: The number of those copies; by default 999.

    >>> panel = ur.datasets.nelson_plosser().select(["nominal_gnp", "money"])
    >>> result = ur.long_run(panel)
    >>> [own.round(2).item() for own in (result.lower, result.coefficients, result.upper)]
    [0.84, 0.99, 1.14]
    """
    options: dict[str, Any] = {"method": method, "trend": trend, "leads": leads, "lags": lags}
    options |= {"bandwidth": bandwidth, "level": checks.probability("level", level)}
    sized = partial(sized_kernel, ABOUT.name, dict(options))
    kernel = sized(2)
    if method != "dols":
        del options["leads"], options["lags"]
    options["inference"] = checks.choice("inference", inference, ("asymptotic", "bootstrap"))
    if inference == "bootstrap":
        options["reps"] = checks.whole(
            "reps", ABOUT.copies if reps is None else reps, *ABOUT.reps_range
        )
        options["seed"] = checks.whole("seed", seed, 0, checks.MOST_SEED)
    systems = Systems(ABOUT.name, MOST_SERIES, groups, y, x)
    finish = partial(_add_intervals, reps is not None)
    return Plan(ABOUT, options, kernel, groups=systems, sized=sized, finish=finish)


def _add_intervals(
    has_reps: bool, plan: Plan, columns: Columns, entries: Entries, _: Settings, job: Job
) -> None:
    slopes, errors, level = columns["slopes"], columns["errors"].values, plan.options["level"]
    if plan.options["inference"] == "bootstrap":
        tested = columns["status"] == 0
        pvalues, reach = (own[tested].ravel() for own in _by_copies(plan, columns, entries, job))
    else:
        if has_reps:
            job.tally.further[_IDLE_REPS] = UserWarning
        pvalues = plan.kernel.pvalues(slopes.values / errors)
        reach = np.array(-NormalDist().inv_cdf((1 - level) / 2))
    with np.errstate(over="ignore"):
        ends = {"lower": slopes.values - reach * errors, "upper": slopes.values + reach * errors}
    slopes.arrays.update(ends, pvalue=pvalues)


def _by_copies(plan: Plan, columns: Columns, entries: Entries, job: Job) -> tuple[Floats, Floats]:
    """For each entry and slope, the p-value and the quantile of the copies' absolute t ratios."""
    options, width, feed = plan.options, entries.size - 1, entries.feed()
    reps, slopes, errors = options["reps"], *(columns[k].dense(width) for k in ("slopes", "errors"))
    nulls.check_size(plan, int(columns["length"].max(initial=0)), reps)
    bootstrap.check_systems(plan, columns, reps)
    in_time = np.nan_to_num(columns["trend_slopes"].dense(1))
    fitted = -np.column_stack([np.full(len(slopes), -1), slopes, columns["intercept"], in_time])
    brief = sized_kernel(ABOUT.name, {"leads": 0, "lags": 0, "brief": True} | options, entries.size)
    pvalues, reach = np.empty((2, *slopes.shape))
    for own in bootstrap.in_turn(len(feed), reps, job, figures=2 * width):
        copies = feed.corrected(own.start, own.stop, reps, options["seed"], fitted, 1, 1, 1)
        drawn = job.run(brief, copies, ("slopes", "errors"))
        found, theirs = (
            drawn[k].dense(width).reshape(-1, reps, width) for k in ("slopes", "errors")
        )
        ratios = np.sort(np.abs(found - slopes[own, None]) / theirs, axis=1)
        counts = np.count_nonzero(~np.isnan(ratios), axis=1)
        beyond = np.count_nonzero(ratios >= np.abs(slopes / errors)[own, None], axis=1)
        pvalues[own] = (1 + beyond) / (1 + counts)
        ranks = np.maximum(np.ceil(options["level"] * (counts + 1) - 1e-9), 1).astype(np.int64)
        ranked = np.take_along_axis(ratios, np.minimum(ranks, reps)[:, None] - 1, axis=1)[:, 0]
        reach[own] = np.where(ranks <= counts, ranked, np.inf)
    return pvalues, reach
