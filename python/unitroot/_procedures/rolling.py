"""Any test on moving windows."""

from collections.abc import Callable
from functools import partial
from typing import Any, TypeVar

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import run
from unitroot._engine.columns import offsets_of, owners_of
from unitroot._engine.job import Job
from unitroot._engine.options import WHOLE_SERIES
from unitroot._engine.plan import Plan, Settings
from unitroot._engine.registry import resolve
from unitroot._inference.measuring import measure
from unitroot._inference.nulls import check_size
from unitroot._panel import Panel
from unitroot._results.dating import add_dates
from unitroot._results.result import Result

_MOST_WINDOW = 10**9
_Gives = TypeVar("_Gives", bound=Result)


def rolling(
    test: Callable[..., _Gives], data: Any, window: int, *, step: int = 1, **options: Any
) -> _Gives:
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
    registered, bound = resolve(test)
    options = bound | options
    for name in WHOLE_SERIES:
        if options.get(name) is not None and options[name] is not False:
            raise ValueError(f"rolling does not take {name}: test the window that you want alone")
    plan, settings = registered.plan(**options)
    if plan.kernel.quadratic:
        check_size(plan.kernel, window, settings.reps)
    work = partial(_test_windows, plan, settings, window, step)
    panel = plan.admit(data, settings.axis)
    result: _Gives = run(work, panel, settings.axis, settings.threads, settings.progress)
    return result


def _test_windows(
    plan: Plan, settings: Settings, window: int, step: int, panel: Panel, job: Job
) -> Result:
    source = panel._source
    lengths = source.survey(job.threads)[0]
    starts = offsets_of(np.maximum(lengths - window, 0) // step + 1)
    checks.within(int(starts[-1]), checks.MOST_ENTRIES, "windows", "raise step")
    series = owners_of(starts)
    options = None if plan.by_series is None else plan.by_series(panel)[series]
    feed = _core.Feed.windows(source, window, step, starts)
    columns = measure(plan, feed, settings, job, options=options)
    first = (np.arange(len(series)) - starts[series]) * step
    last = np.minimum(first + window, lengths[series]) - 1
    columns["start"] = source.ticks_at(series, first, job.threads)
    columns["end"] = source.ticks_at(series, last, job.threads)
    add_dates(plan.about, columns, panel, job, series, first)
    single = panel._single and bool(lengths[0] < window)
    job.tally.count(columns["status"], panel, single=single, noun="windows", owners=series)
    return Result._of(
        _columns=columns,
        _names=panel._names,
        _calendar=panel._calendar,
        _made=(plan, settings),
        _starts=starts,
    )
