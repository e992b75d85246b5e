"""Refusing, before it starts, work that would run for hours."""

import numpy as np

from unitroot._base import checks
from unitroot._engine import Entries, Job, Plan, Settings
from unitroot._inference import nulls, simulated

_LONG, _TRIFLE = 10_000, 10**6


def is_search(plan: Plan) -> bool:
    """Whether a kernel costs more than a few passes over a series."""
    return plan.kernel.cost(_LONG) > _LONG


def check_entries(plan: Plan, settings: Settings, entries: Entries, job: Job) -> None:
    """A search's p-values are refused at once too, rather than after its statistics."""
    if not is_search(plan):
        return
    # No entry has more values than the panel, which for a small one saves reading them.
    most = (entries.panel.source.mean_rows + 1) * len(entries.panel)
    if settings.inference == "asymptotic" and len(entries) * plan.kernel.cost(most) < _TRIFLE:
        return
    kernel, lengths = plan.kernel, entries.survey(job.threads)[0]
    longest = int(lengths.max(initial=0))
    nulls.check_length(plan, longest)
    if len(lengths) * kernel.cost(longest) > checks.MOST_STEPS:
        remedy = plan.about.remedy("test fewer series at a time")
        checks.within(plan.total_cost(lengths), checks.MOST_STEPS, "steps", remedy)
    if settings.inference == "simulated":
        longest = int(simulated.bracket(np.array([longest]), plan)[1][0])
    if settings.inference in ("simulated", "bootstrap"):
        nulls.check_size(plan, longest, settings.reps)
