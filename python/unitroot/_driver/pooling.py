"""A plan with a pooling step: on a panel as a whole, or on each of its variables."""

import re
from collections.abc import Hashable, Iterator
from copy import copy
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._base.errors import DataWarning, SeriesWarning
from unitroot._driver.members import Members, Pooled, PoolingError, scatter
from unitroot._engine import Columns, Entries, Ints, Job, Plan, Settings
from unitroot._engine.statuses import advice_for
from unitroot._panel import Store

# The names of id columns that tell variables apart, and not units.
_VARIABLES = re.compile(r"(variable|var|indicator|measure|metric|series)s?([ _.]?(name|code|id))?")


def pool_panel(plan: Plan, settings: Settings, panel: Store, job: Job) -> Any:
    """Different variables are never pooled, and one that cannot be stops no other."""
    entries, columns = replace(plan.entries(panel), single=False), Columns()
    pools: dict[Hashable, Pooled] = {}
    failures: list[str] = []
    for name, places, own in _families(entries):
        members = Members(plan, copy(settings), own, job)
        try:
            pools[name] = members.pooled()
        except PoolingError as error:
            failures.append(f"for the variable {name!r}, " * (own is not entries) + str(error))
            pools[name] = members.gave(None, f"Not pooled: {error}.")
        scatter(members.columns, places, columns, len(entries))
    job.tally.advice = advice_for(plan.options)
    entries.count(columns["status"], job.tally, plan.about.kind.plural)
    if len(failures) == len(pools):
        job.tally.warn()  # which says how to mend the series that were left out
        raise ValueError(failures[0])
    if mixed := _mixed_variables(entries):
        job.tally.further[mixed] = DataWarning
        pools = {name: own._replace(caveats=(mixed, *own.caveats)) for name, own in pools.items()}
    if settings.given_reps and "simulated" in plan.about.inferences:
        job.tally.reps += (settings.inference != "asymptotic",)
    elif settings.given_reps and settings.inference == "asymptotic":
        advice = ': add inference="bootstrap"' * ("bootstrap" in plan.about.inferences)
        job.tally.further[f"reps is not used by asymptotic p-values{advice}"] = UserWarning
    job.tally.further.update(dict.fromkeys(failures, SeriesWarning))
    return plan.about.gives._of_pools(entries, columns, pools)


def _mixed_variables(entries: Entries) -> str:
    """A sentence, if one of several id columns seems to name variables."""
    if entries.panel.variables or len((entries.panel.header or {}).get("id", ())) < 2:
        return ""
    for name, key in (entries.names.keys() or {}).items():
        if _VARIABLES.fullmatch(name.lower()) and (key != key[0]).any():
            return (
                f"The id column {name!r} seems to name variables, and they were pooled together. "
                "Give each a column of its own, and pass those as value=[...]."
            )
    return ""


def _families(entries: Entries) -> Iterator[tuple[Hashable, Ints, Entries]]:
    """The entries that are pooled together, with their variable and their places."""
    if not entries.names.variables:
        yield None, np.arange(len(entries)), entries
    for name in entries.names.variables:
        places, units = entries.names.of_variable(name)
        yield name, places, Entries.of_series(entries.panel.take(places, units))
