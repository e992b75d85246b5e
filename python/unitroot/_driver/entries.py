"""A plan on the entries of a panel that is in memory."""

from copy import copy
from typing import Any

import numpy as np

from unitroot._base import checks
from unitroot._base.errors import DataWarning
from unitroot._cautions.limits import GROSS, LIMITS, gross_warning
from unitroot._engine import Entries, Job, Plan, Settings
from unitroot._engine.columns import Columns, join, take
from unitroot._engine.statuses import CODES, advice_for
from unitroot._inference.costs import check_entries
from unitroot._inference.measuring import add_critical_values, measure
from unitroot._panel import Store
from unitroot._results.dating import PATH, add_dates


def test_panel(plan: Plan, settings: Settings, panel: Store, job: Job) -> Any:
    """The result, which keeps the data if its pictures or its relations need them."""
    result = on_entries(plan, settings, plan.entries(panel), job)
    if plan.about.dated or plan.groups is not None:
        result._panel = panel
    return result


def on_entries(
    plan: Plan, settings: Settings, entries: Entries, job: Job, *, paths: bool = True
) -> Any:
    if plan.sized is None and plan.regressors is None and not entries.variables:
        columns = _measured(plan, settings, entries, job, paths)
    else:
        columns, settings = _in_batches(plan, settings, entries, job, paths)
    job.tally.advice = advice_for(plan.options)
    if plan.about.singular is not None and (columns["status"] == CODES["singular"]).any():
        job.tally.advice = {**job.tally.advice, "singular": plan.about.singular(entries)}
    entries.count(columns["status"], job.tally, plan.about.kind.plural)
    if settings.given_reps or settings.auto:
        drew = settings.inference != "asymptotic" or np.any(columns.get("simulated", False))
        job.tally.reps += (bool(drew),)
    if plan.about.name in GROSS and settings.inference == "asymptotic":
        _warn_if_far_off(plan, columns, job)
    return plan.about.made._of(
        _columns=columns,
        _names=entries.names,
        _calendar=entries.panel.calendar,
        _made=(plan, settings),
        _single=entries.single,
        _variables=entries.variables,
        _weights=entries.weights,
        _tested=entries,
        _threads=job.threads,
    )


def _warn_if_far_off(plan: Plan, columns: Columns, job: Job) -> None:
    """Scripts print nothing, so the worst of the caution "short" is a warning too."""
    name, lengths = plan.about.name, columns["length"]
    sizes = columns.get("size")
    if len(lengths) == 1:  # for which arrays are slow
        lengths, sizes = lengths.item(), sizes if sizes is None else sizes.item()
    least = LIMITS[name](plan.options, 1 if sizes is None else sizes)[1]
    short = (lengths > 0) & (lengths < least)
    if short is not False and np.any(short & ~columns.get("simulated", np.False_)):
        job.tally.further[gross_warning(name)] = DataWarning


def _measured(plan: Plan, settings: Settings, entries: Entries, job: Job, paths: bool) -> Columns:
    """Entries that share a kernel and their regressors."""
    about = plan.about
    # Episodes come from the path, so a test with a critical line always keeps it.
    path = about.dated and paths and (plan.keeps_path or bool(about.line))
    if path:
        total = int(entries.survey(job.threads)[0].sum())
        checks.within(total, checks.MOST_PATH_VALUES, "values of paths", "test fewer series")
    check_entries(plan, settings, entries, job)
    chosen = {} if plan.choose is None else plan.choose(plan, entries, job)
    options = chosen["option"] if chosen else plan.options_of(entries)
    columns = measure(plan, entries.feed(), settings, job, options=options, more=PATH * path)
    columns.update(chosen)
    if about.dated:
        add_dates(about, columns, entries, job)
    return columns


def _in_batches(
    plan: Plan, settings: Settings, entries: Entries, job: Job, paths: bool
) -> tuple[Columns, Settings]:
    """Each size has a kernel of its own, which is simulated if it has no limit law.

    The settings that come back are those of the smallest size.
    """
    parts, places, used = [], [], []
    for own, batch, sized, statuses in plan.batches(entries, job):
        chosen = settings
        if settings.inference == "asymptotic" and not sized.kernel.has_law:
            chosen = copy(settings)
            chosen.inference = "simulated"
        columns = _measured(sized, chosen, batch, job, paths)
        if statuses is not None:
            columns["status"] = statuses
        if plan.sized is not None:
            columns["size"] = np.full(len(batch), batch.size)
            columns["simulated"] = np.full(len(batch), chosen.inference == "simulated")
            if chosen.inference:
                add_critical_values(sized, columns)
        if plan.finish is not None:
            plan.finish(sized, columns, batch, chosen, job)
        parts.append(columns)
        places.append(own)
        used.append(chosen)
    if len(parts) == 1:
        return parts[0], used[0]
    order = np.argsort(np.concatenate(places))
    return {key: take(column, order) for key, column in join(parts).items()}, used[0]
