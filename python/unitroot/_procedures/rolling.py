"""Any test on moving windows."""

from collections.abc import Callable
from typing import Any

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._engine import statuses
from unitroot._engine.plan import plan_of
from unitroot._inference.simulated import check_size
from unitroot._panel import as_panel
from unitroot._procedures.running import date, describer, measure
from unitroot._results.result import Result

_MOST_WINDOW = 10**9


def rolling(
    test: Callable[..., Any], data: Any, window: int, *, step: int = 1, **options: Any
) -> Result:
    """A test on every `step`-th window of `window` values of each series.

    The result has an entry for each window, by series and then by time, with its `start` and `end`
    (both inclusive); `result[name]` gives one series' windows. Each window is tested afresh, lag
    search included, and a gap flags only the windows that hold it. A series that is shorter than
    the window has one entry, with the status "too_short".

    Args:
        test: A function such as `ur.adf`.
        data: One series or a panel.
        window: The values in each window.
        step: The values from one window's start to the next.
        **options: The test's own arguments.

    >>> panel = ur.datasets.nelson_plosser()
    >>> result = ur.rolling(ur.adf, panel, window=40, step=10, trend="ct")
    >>> result["real_gnp"].end.tolist()
    [1948, 1958, 1968]
    """
    window = checks.whole("window", window, 2, _MOST_WINDOW)
    step = checks.whole("step", step, 1, _MOST_WINDOW)
    for name in ("path", "exog"):
        if options.get(name) is not None and options[name] is not False:
            raise ValueError(f"rolling does not take {name}: test the window that you want alone")
    plan, settings = plan_of(test, options)
    if plan.kernel.quadratic:
        check_size(plan.kernel, window, settings.reps)
    panel = as_panel(data, options.get("axis", 0))
    with settings.job() as job:
        lengths = panel._source.survey(job.threads)[0]
        counts = np.maximum(lengths - window, 0) // step + 1
        starts = np.append(0, np.cumsum(counts))
        checks.within(int(starts[-1]), checks.MOST_ENTRIES, "windows", "raise step")
        feed = _core.Feed.windows(panel._source, window, step, starts)
        columns, _, exhausted = measure(plan, feed, settings, job)
        series = np.repeat(np.arange(len(panel)), counts)
        first = (np.arange(len(series)) - starts[series]) * step
        last = np.minimum(first + window, lengths[series]) - 1
        columns["start"] = panel._source.ticks_at(series, first, job.threads)
        columns["end"] = panel._source.ticks_at(series, last, job.threads)
        date(columns, panel, series, first, job)
    statuses.report(
        columns["status"],
        lambda entry: panel._names[series[entry]],
        single=panel._single and bool(lengths[0] < window),
        noun="windows",
    )
    statuses.report_exhausted_lags(exhausted)
    result = Result._of(
        columns, panel._names, panel._calendar, describer(plan, settings), plan.kernel
    )
    result._starts = starts
    return result
