"""From a plan and data to a Result."""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import statuses
from unitroot._engine.job import Columns, Job
from unitroot._engine.plan import TESTS, Plan, Probe, Settings
from unitroot._inference import bootstrap, simulated
from unitroot._panel import Panel, as_panel
from unitroot._results.description import Description
from unitroot._results.result import Result

Ints = simulated.Ints


def run(plan: Plan, data: Any, axis: int, settings: Settings) -> Result:
    """Test each series of `data`."""
    if type(data) is Probe:
        data.plan, data.settings = plan, settings
        raise data
    panel = as_panel(data, axis)
    if panel._lazy:
        return defer(plan, panel, settings)
    with settings.job() as job:
        columns, flagged, exhausted = measure_panel(plan, panel, settings, job)
    return conclude(plan, panel, settings, columns, flagged, exhausted)


def defer(plan: Plan, panel: Panel, settings: Settings) -> Result:
    """For Dask data: a lazy result, whose `compute()` gives the Result."""
    common = {name: getattr(settings, name) for name in ("inference", "reps", "seed", "threads")}
    from unitroot._dask import result

    return cast(Result, result.defer(panel, TESTS[plan.about.name], **plan.options, **common))


def measure_panel(
    plan: Plan, panel: Panel, settings: Settings, job: Job
) -> tuple[Columns, int, int]:
    """As `measure`, with the dates of any breaks and paths."""
    feed = _core.Feed.series(panel._source)
    if not plan.about.has_path:
        return measure(plan, feed, settings, job)
    # A bubble test's episodes come from its path.
    path = checks.flag("path", plan.options["path"]) or plan.kernel.quadratic
    if path:
        lengths = panel._source.survey(job.threads)[0]
        checks.within(
            int(lengths.sum()), checks.MOST_PATH_VALUES, "values of paths", "test fewer series"
        )
        if plan.kernel.quadratic:
            simulated.check_size(plan.kernel, int(lengths.max(initial=0)), settings.reps)
    outcome = measure(plan, feed, settings, job, path=path)
    date(outcome[0], panel, np.arange(len(panel)), 0, job)
    return outcome


def measure(
    plan: Plan, feed: _core.Feed, settings: Settings, job: Job, *, path: bool = False
) -> tuple[Columns, int, int]:
    """The statistics and p-values of a feed's entries, as `_core.run` gives them."""
    job.stage("Testing", len(feed))
    asymptotic = settings.inference == "asymptotic"
    outcome = job.run(plan.kernel, feed, pvalue=asymptotic, path=path)
    if not asymptotic:
        columns = outcome[0]
        lengths = plan.lengths(columns["nobs"], columns["lags"])
        if settings.inference == "simulated":
            simulated.infer(plan, columns, lengths, settings, job)
        else:
            bootstrap.infer(plan, columns, lengths, feed, settings, job)
    return outcome


def date(columns: Columns, panel: Panel, series: Ints, first: Ints | int, job: Job) -> None:
    """Turn positions, counted from `first` in each entry's series, into the calendar's ticks."""
    ok = columns["status"] == 0
    if "position" in columns:
        positions = columns["position"] = np.where(ok, columns["position"], -1).astype(np.int64)
        places = np.where(ok, positions + first, -1)
        columns["date"] = panel._source.ticks_at(series, places, job.threads)
    starts = columns.pop("path_start", None)
    if starts is not None and "path_offsets" in columns:
        owners, places = simulated.path_places(columns["path_offsets"], series)
        places += starts[owners].astype(np.int64)
        columns["path_ticks"] = panel._source.ticks_at(owners, places, job.threads)


def conclude(
    plan: Plan, panel: Panel, settings: Settings, columns: Columns, flagged: int, exhausted: int
) -> Result:
    """Report the bad series, and wrap the columns of a panel's own series."""
    if flagged:
        statuses.report(columns["status"], panel._names.__getitem__, single=panel._single)
    if exhausted:
        statuses.report_exhausted_lags(exhausted)
    result = Result._of(
        columns, panel._names, panel._calendar, describer(plan, settings), plan.kernel
    )
    result._single = panel._single
    if plan.about.has_path:
        result._panel = panel
    return result


def describer(plan: Plan, settings: Settings) -> Callable[[], Description]:
    """A Result's description, put off until it is asked for."""
    return lambda: Description.of(plan, settings)
