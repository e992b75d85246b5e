"""What a Result did not keep, worked out again from its description."""

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._engine.job import Columns
from unitroot._engine.plan import TESTS, Plan, Settings, plan_of
from unitroot._inference import simulated
from unitroot._procedures import running
from unitroot._procedures.pairs import ENGLE_GRANGER
from unitroot._results.description import Description
from unitroot._results.result import Result

_MOST_DRAWS = 20_000
_STANDS_FOR_LONGER = 4000


def _plan(about: Description) -> tuple[Plan, Settings]:
    """The test as it was run, but for a `null` or `exog`, which a description only names."""
    options = {key: value for key, value in about.options.items() if key not in ("null", "exog")}
    reps = min(about.reps, _MOST_DRAWS) if about.inference == "simulated" else None
    if about.test == ENGLE_GRANGER.name:
        kernel = _core.Kernel.engle_granger(*options.values())
        plan = Plan(ENGLE_GRANGER, kernel, options, cointegrating=options["trend"])
    else:
        plan = plan_of(TESTS[about.test], options)[0]
    reps = reps or min(plan.about.reps, _MOST_DRAWS)
    return plan, Settings(plan.about, "simulated", reps, about.seed, None, None)


def with_paths(result: Result) -> Columns:
    """The result's columns with its paths, after checking that its data have not changed."""
    columns, panel = result._complete_columns(), result._panel
    if panel is None:
        return columns
    plan, settings = _plan(result._description)
    with settings.job() as job:
        fresh = job.run(plan.kernel, _core.Feed.series(panel._source), path=True)[0]
        running.date(fresh, panel, np.arange(len(panel)), 0, job)
    if not np.allclose(fresh["statistic"], columns["statistic"], rtol=1e-5, equal_nan=True):
        raise ValueError("the data have changed since they were tested: test them again to plot")
    return fresh | columns


def null_draws(result: Result) -> tuple[NDArray[np.float64], int] | None:
    """Sorted draws from the null of a result's only series, and their length; None if unknown."""
    about, columns = result._description, result._columns
    if about.options.get("null") is not None or about.options.get("exog") is not None:
        return None
    plan, settings = _plan(about)
    length = int(columns["nobs"][0] + plan.about.lost_rows(columns["lags"][0], plan.options))
    if not plan.kernel.quadratic:
        length = min(length, max(_STANDS_FOR_LONGER, 100 * plan.kernel.reach))
    with settings.job() as job:
        job.stage("Simulating the null", length * settings.reps)
        return simulated.null_draws(plan, length, settings, job)[0], length
