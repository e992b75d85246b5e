"""A plan's statistics on any feed, with the p-values that the settings ask for."""

from unitroot import _core
from unitroot._engine.columns import Columns, Ints
from unitroot._engine.job import Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference import bootstrap, simulated
from unitroot._inference.distributions import inferred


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
    job.stage("Testing", len(feed))
    asymptotic = settings.inference == "asymptotic"
    columns = job.run(kernel, feed, plan.about.outputs + more + ("pvalue",) * asymptotic)
    job.tally.exhausted += job.exhausted
    if options is not None:
        columns["option"] = options
    if asymptotic:
        for name in plan.about.judged:
            pvalues = kernel.pvalues(columns[name], name)
            critical = kernel.critical_values(columns["nobs"], name)
            columns.update(zip(inferred(name), (pvalues, *critical), strict=True))
    elif settings.inference == "simulated":
        simulated.infer(plan, columns, settings, job)
    else:
        bootstrap.infer(plan, columns, feed, settings, job)
    return columns
