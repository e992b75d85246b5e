"""What a Result did not keep, worked out again from its description."""

import numpy as np

from unitroot._engine import TESTS, Columns, Floats, Plan, Settings
from unitroot._inference import nulls, simulated
from unitroot._results.dating import PATH, add_dates
from unitroot._results.declared import WithFields
from unitroot._results.fields import Path
from unitroot._results.tested import Tested

_MOST_DRAWS = 20_000


def planned(result: WithFields) -> tuple[Plan, Settings]:
    """The test as it was run, but for the options of which a description keeps only a word."""
    about, test = result._description, TESTS[result._description.test]
    options = {key: value for key, value in about.options.items() if key not in about.objects()}
    if not test.about.inferences:
        return test.plan(**options)
    reps = min(about.reps if about.inference == "simulated" else test.about.reps, _MOST_DRAWS)
    plan, settings = test.plan(**options, inference="simulated", reps=reps, seed=about.seed)
    sizes = result._columns.get("size")
    return plan if sizes is None else plan.for_size(int(sizes[0])), settings


def with_paths(result: WithFields) -> Columns:
    """The result's columns with its paths, after checking that its data have not changed."""
    columns = result._complete_columns()
    if result._panel is None:
        return columns
    plan, settings = planned(result)
    entries = result._entries()
    if entries.sizes is not None:
        raise ValueError(
            "systems of different sizes are drawn one at a time: use result[name].plot()"
        )
    feed = plan.completed(entries.feed(), columns.get("option"))
    with settings.job() as job:
        path = PATH if result._field_of(Path) else ()
        fresh = job.run(plan.kernel, feed, plan.about.outputs + path)
        add_dates(plan.about, fresh, entries, job)
    if not np.allclose(fresh["statistic"], columns["statistic"], rtol=1e-5, equal_nan=True):
        raise ValueError("the data have changed since they were tested: test them again to plot")
    return fresh | columns


def null_draws(result: Tested) -> tuple[Floats, int]:
    """Sorted draws from the null of a result's only series, and their length; none if unknown."""
    if result._description.objects():
        return np.empty(0), 0
    plan, settings = planned(result)
    option = int(result._columns["option"][0]) if "option" in result._columns else None
    length = int(min(result._columns["length"][0], simulated.longest_needed(plan, option)))
    with settings.job() as job:
        job.stage("Simulating the null", length * settings.reps)
        return nulls.of_test(plan, length, settings, job, option)["statistic"], length
