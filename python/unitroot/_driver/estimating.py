"""An estimator's plan on a panel that is in memory."""

from unitroot import _core
from unitroot._engine.job import Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference.costs import check_panel
from unitroot._panel import Panel
from unitroot._results.dating import add_dates
from unitroot._results.estimate import Estimate


def estimate_panel(plan: Plan, settings: Settings, panel: Panel, job: Job) -> Estimate:
    check_panel(plan.kernel, panel._source, job)
    job.stage("Estimating", len(panel))
    columns = job.run(plan.kernel, _core.Feed.series(panel._source), plan.about.outputs)
    job.tally.exhausted = job.exhausted
    job.tally.count(columns["status"], panel, single=panel._single)
    add_dates(plan.about, columns, panel, job)
    return Estimate._of(
        _columns=columns,
        _names=panel._names,
        _calendar=panel._calendar,
        _made=(plan, settings),
        _single=panel._single,
        _panel=panel if plan.about.dated else None,
    )
