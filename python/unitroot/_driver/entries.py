"""A plan on a panel that is in memory: on each series, on groups of them, or beside regressors."""

from copy import copy
from dataclasses import dataclass, replace

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine.columns import Columns, Floats, Ints, join, take
from unitroot._engine.groups import Groups
from unitroot._engine.job import Job
from unitroot._engine.plan import Plan, Settings
from unitroot._inference import nulls
from unitroot._inference.costs import check_panel
from unitroot._inference.measuring import add_critical_values, check_inference, measure
from unitroot._panel import Store
from unitroot._results.dating import PATH, add_dates
from unitroot._results.result import Result


def test_panel(plan: Plan, settings: Settings, panel: Store, job: Job) -> Result:
    names, single = panel.names, panel.single
    if plan.groups is not None:
        groups = plan.groups(panel)
        names, single = groups.names(panel), groups.lone
        columns, settings = _each_group(plan, settings, groups, panel, job)
    elif plan.regressors is not None:
        columns = _beside_regressors(plan, settings, panel, job)
    else:
        columns = _each_series(plan, settings, panel, job)
    noun = plan.about.noun.removesuffix("s") + "s"
    job.tally.count(columns["status"], names if plan.groups else panel, single=single, noun=noun)
    result = Result._of(
        _columns=columns,
        _names=names,
        _calendar=panel.calendar,
        _made=(plan, settings),
        _single=single,
    )
    if plan.about.dated or plan.groups is not None:
        result._panel = panel
    return result


def _each_series(plan: Plan, settings: Settings, panel: Store, job: Job) -> Columns:
    feed = _core.Feed.series(panel.source)
    options = None if plan.by_series is None else plan.by_series(panel)
    if not plan.about.dated:
        return measure(plan, feed, settings, job, options=options)
    # A bubble test's episodes come from its path.
    path = checks.flag("path", plan.options.get("path", False)) or plan.kernel.quadratic
    if path:
        lengths = panel.source.survey(job.threads)[0]
        total = int(lengths.sum())
        checks.within(total, checks.MOST_PATH_VALUES, "values of paths", "test fewer series")
        if plan.kernel.quadratic:
            nulls.check_size(plan.kernel, int(lengths.max(initial=0)), settings.reps)
    check_inference(plan, settings, check_panel(plan.kernel, panel.source, job))
    columns = measure(plan, feed, settings, job, options=options, more=PATH * path)
    add_dates(plan.about, columns, panel, job)
    return columns


def _each_group(
    plan: Plan, settings: Settings, groups: Groups, panel: Store, job: Job
) -> tuple[Columns, Settings]:
    """Each size has a kernel of its own, which is simulated if it has no limit law.

    The settings that come back are those of the smallest size.
    """
    parts, places, used = [], [], []
    for size, own, feed in groups.feeds(panel):
        sized, chosen = plan.for_size(size), copy(settings)
        if not sized.kernel.has_law:
            chosen.inference = "simulated"
        columns = measure(sized, feed, chosen, job)
        if plan.sized is not None:
            columns["size"] = np.full(len(feed), size)
            columns["simulated"] = np.full(len(feed), chosen.inference == "simulated")
            add_critical_values(sized, columns)
        if plan.finish is not None:
            plan.finish(sized, columns, chosen, job)
        parts.append(columns)
        places += [] if own is None else [own]
        used.append(chosen)
    return _in_order(parts, places) if places else parts[0], used[0]


def _in_order(parts: list[Columns], places: list[Ints]) -> Columns:
    order = np.argsort(np.concatenate(places))
    return {key: take(column, order) for key, column in join(parts).items()}


@dataclass
class _Matched:
    """Regressors on the dates of some series."""

    values: Floats

    def matched(self, panel: Store) -> list[tuple[Ints, Floats]]:
        return [(np.arange(len(panel)), self.values)]


def _beside_regressors(plan: Plan, settings: Settings, panel: Store, job: Job) -> Columns:
    assert plan.regressors is not None
    groups = list(plan.regressors.matched(panel))
    positions = [own for own, _ in groups]
    # The series that no test takes have no dates to match, and only need their statuses.
    rest = np.setdiff1d(np.arange(len(panel)), np.concatenate([np.empty(0, np.int64), *positions]))
    parts = [
        _each_series(replace(plan, regressors=_Matched(values)), settings, panel.take(own), job)
        for own, values in [*groups, (rest, plan.regressors.values)]
    ]
    parts[-1]["status"][:] = panel.take(rest).source.survey(job.threads)[1]
    return _in_order(parts, [*positions, rest])
