"""The descending sequence of Dickey and Pantula (1987), with three tests at each step."""

from typing import Any, Literal, cast

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import statuses
from unitroot._engine.job import Columns, Job
from unitroot._engine.plan import NO_BOOTSTRAP, Lags, LevelOrTrend, Plan, Settings, plan_of
from unitroot._inference import simulated
from unitroot._order.result import FIGURES, IntegrationOrder
from unitroot._panel import as_panel
from unitroot._procedures.stationarity import kpss
from unitroot._procedures.unit_root import adf, phillips_perron

MOST_DIFFS = 100


def integration_order(
    data: Any,
    trend: LevelOrTrend = "c",
    *,
    alpha: float = 0.05,
    max_diffs: int = 2,
    lags: Lags = "aic",
    axis: int = 0,
    inference: Literal["asymptotic", "simulated"] = "asymptotic",
    reps: int | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool | None = None,
) -> IntegrationOrder:
    """How often each series must be differenced to be stationary.

    ADF, Phillips-Perron and KPSS are run on the `max_diffs`-th differences, and so on down to the
    levels. The order is one more than the most differences in which two of the three find a unit
    root, or 0 if they find none. Other arguments are as in `adf`.

    Args:
        trend: The deterministic terms in levels. Differences are tested with a constant.
        alpha: The level of every test.
        max_diffs: The most differences that are tested. An order of `max_diffs` + 1 means that
            many or more.
        lags: The ADF test's. Phillips-Perron has its default bandwidth, and KPSS "short".

    >>> result = ur.integration_order(ur.datasets.nelson_plosser(), trend="ct")
    >>> result["real_gnp"].order, result["unemployment_rate"].order
    (1, 0)
    >>> len(result.difference().values("real_gnp"))
    61
    """
    checks.choice("trend", trend, ("c", "ct"))
    checks.choice("inference", inference, NO_BOOTSTRAP)
    alpha = checks.probability("alpha", alpha)
    steps = checks.whole("max_diffs", max_diffs, 0, MOST_DIFFS) + 1
    common = {"inference": inference, "reps": reps, "seed": seed}
    in_levels, in_differences = _plans(trend, lags, common), _plans("c", lags, common)
    panel = as_panel(data, axis)
    if panel._lazy:
        own = {"trend": trend, "alpha": alpha, "max_diffs": max_diffs, "lags": lags}
        from unitroot._dask.result import defer

        return cast(IntegrationOrder, defer(panel, integration_order, threads, **own, **common))
    checks.within(steps * len(panel), checks.MOST_ENTRIES, "steps", "lower max_diffs")

    with Job(threads, progress) as job:
        job.stage("Testing", 3 * steps * len(panel))
        runs, exhausted = [], 0
        for diffs in range(steps):
            feed = _core.Feed.series((panel.diff(diffs) if diffs else panel)._source)
            for plan, settings in in_differences if diffs else in_levels:
                columns, _, count = job.run(plan.kernel, feed, pvalue=inference == "asymptotic")
                runs.append((plan, settings, columns))
                exhausted = max(exhausted, count)
        status = first_fault([columns["status"] for *_, columns in runs])
        statuses.report(status, panel._names.__getitem__, single=panel._single)
        statuses.report_exhausted_lags(exhausted)
        if inference == "simulated":
            for plan, settings, columns in runs:
                lengths = columns["nobs"] + plan.about.lost_rows(columns["lags"], plan.options)
                simulated.infer(plan, columns, lengths, settings, job)

    figures: Columns = {
        name: np.stack([columns.pop(name) for *_, columns in runs]).reshape(steps, 3, len(panel))
        for name in FIGURES
    }
    # KPSS has a row for every value.
    figures |= {"status": status, "length": runs[2][2]["nobs"]}
    options = {"trend": str(trend), "alpha": alpha, "inference": str(inference)}
    return IntegrationOrder._of(figures, options, panel._names, panel._single, panel)


def _plans(trend: str, lags: Lags, common: dict[str, Any]) -> list[tuple[Plan, Settings]]:
    """In the order of `result.TESTS`."""
    options = {"trend": trend} | common
    return [
        plan_of(adf, options | {"lags": lags}),
        plan_of(phillips_perron, options),
        plan_of(kpss, options | {"lags": "short"}),
    ]


def first_fault(statuses: list[NDArray[np.uint8]]) -> NDArray[np.uint8]:
    """Each series' first status that is not ok. Put the levels first: they name the cause best."""
    status = statuses[0]
    for later in statuses[1:]:
        status = np.where(status == 0, later, status)
    return status
