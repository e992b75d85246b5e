"""The descending sequence of Dickey and Pantula (1987), with three tests at each step."""

from functools import partial
from typing import Any, Literal

import numpy as np

from unitroot._base import checks
from unitroot._cautions.signs import symptoms
from unitroot._driver import run
from unitroot._engine import Columns, Job, Lags, LevelOrTrend, Plan, Reps, Settings, Task
from unitroot._engine.registry import plan_of
from unitroot._engine.statuses import first_fault
from unitroot._inference import simulated
from unitroot._order.result import FIGURES, IntegrationOrder
from unitroot._panel import Store
from unitroot._procedures.stationarity.kpss import kpss
from unitroot._procedures.unit_root.adf import adf
from unitroot._procedures.unit_root.phillips_perron import phillips_perron

_Plans = list[tuple[Plan, Settings]]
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
    reps: Reps = None,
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
    checks.choice("inference", inference, ("asymptotic", "simulated"))
    alpha = checks.probability("alpha", alpha)
    steps = checks.whole("max_diffs", max_diffs, 0, MOST_DIFFS) + 1
    common = {"inference": inference, "reps": reps, "seed": seed}
    by_step = [_plans(trend, lags, common), *[_plans("c", lags, common)] * (steps - 1)]
    options = {"trend": str(trend), "alpha": alpha, "inference": str(inference)}
    work = partial(_descend, by_step, options)
    result: IntegrationOrder = run(work, data, axis, threads, progress)
    return result


def _descend(
    by_step: list[_Plans], options: dict[str, Any], panel: Store, job: Job
) -> IntegrationOrder:
    steps, asymptotic = len(by_step), options["inference"] == "asymptotic"
    checks.within(steps * len(panel), checks.MOST_ENTRIES, "steps", "lower max_diffs")
    job.stage("Testing", len(panel))
    keep = ("lags", "length") + ("pvalue",) * asymptotic
    tasks = [Task(plan.kernel, keep, d) for d, plans in enumerate(by_step) for plan, _ in plans]
    outputs = iter(job.run_together(tasks, panel))
    runs = [(plan, settings, next(outputs)) for plans in by_step for plan, settings in plans]
    job.tally.exhausted = job.exhausted
    status = first_fault([columns["status"] for *_, columns in runs])
    job.tally.count(status, panel, single=panel.single)
    if runs[0][1].given_reps or runs[0][1].auto:
        job.tally.reps += (not asymptotic,)
    for plan, settings, columns in () if asymptotic else runs:
        simulated.infer(plan, columns, settings, job)
    figures: Columns = {
        name: np.stack([columns.pop(name) for *_, columns in runs]).reshape(steps, 3, len(panel))
        for name in FIGURES
    }
    # KPSS takes the shortest series of the three.
    figures |= {"status": status, "length": runs[2][2]["length"]}
    shown = symptoms(panel, panel.periods(), job)
    figures |= {"trends": shown["trends"], "season": shown["season"]}
    return IntegrationOrder._for(
        panel, shown["spread"], _columns=figures, _options=options, _threads=job.threads
    )


def _plans(trend: str, lags: Lags, common: dict[str, Any]) -> _Plans:
    """In the order of `result.TESTS`."""
    options = {"trend": trend} | common
    return [
        plan_of(adf, options | {"lags": lags}),
        plan_of(phillips_perron, options),
        plan_of(kpss, options | {"lags": "short"}),
    ]
