"""An estimator's plan on a panel that is in memory."""

from unitroot import _core
from unitroot._engine.job import Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference.costs import check_panel
from unitroot._panel import Store
from unitroot._results.dating import add_dates
from unitroot._results.estimate import Estimate


def estimate_panel(plan: Plan, settings: Settings, panel: Store, job: Job) -> Estimate:
    check_panel(plan.kernel, panel.source, job)
    job.stage("Estimating", len(panel))
    columns = job.run(plan.kernel, _core.Feed.series(panel.source), plan.about.outputs)
    job.tally.exhausted = job.exhausted
    job.tally.count(columns["status"], panel, single=panel.single)
    add_dates(plan.about, columns, panel, job)
    return Estimate._of(
        _columns=columns,
        _names=panel.names,
        _calendar=panel.calendar,
        _made=(plan, settings),
        _single=panel.single,
        _panel=panel if plan.about.dated else None,
    )
