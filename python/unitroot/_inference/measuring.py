"""A plan's statistics on any feed, with the p-values that the settings ask for."""

import numpy as np

from unitroot import _core
from unitroot._engine import Columns, Ints, Job, Plan, Ragged, Settings
from unitroot._inference import bootstrap, simulated
from unitroot._inference.distributions import CRITICAL, inferred
from unitroot._inference.places import make_room, places


def measure(
    plan: Plan,
    feed: _core.Feed,
    settings: Settings,
    job: Job,
    *,
    options: Ints | None = None,
    more: tuple[str, ...] = (),
) -> Columns:
    """The test's own outputs and `more`, for entries with these integer `options`."""
    feed, kernel = plan.completed(feed, options), plan.kernel
    job.stage("Testing" if settings.inference else "Estimating", len(feed))
    asymptotic = settings.inference == "asymptotic"
    columns = job.run(kernel, feed, plan.about.outputs + more + ("pvalue",) * asymptotic)
    job.tally.exhausted += job.exhausted
    if options is not None:
        columns["option"] = options
    if asymptotic:
        for name in plan.about.judged:
            if not isinstance(own := columns[name], Ragged):
                found = kernel.pvalues(own, name), *kernel.critical_values(columns["nobs"], name)
                columns.update(zip(inferred(name), found, strict=True))
                continue
            make_room(columns, name)
            for place in places(columns, name, np.arange(len(feed))):
                place.fill(
                    kernel.pvalues(place.statistics, name, place.number),
                    kernel.critical_values(columns["nobs"][place.held], name, place.number),
                )
    elif settings.inference == "simulated":
        simulated.infer(plan, columns, settings, job)
    elif settings.inference == "bootstrap":
        (plan.bootstrap or bootstrap.infer)(plan, columns, feed, settings, job)
    return columns


def add_critical_values(plan: Plan, columns: Columns) -> None:
    """From the limit law, unless the columns have some."""
    if CRITICAL[0] not in columns:
        rows = plan.about.table_rows(columns) if plan.about.table_rows else columns["nobs"]
        columns.update(zip(CRITICAL, plan.kernel.critical_values(rows), strict=True))
