"""Any test on moving windows."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypeVar

import numpy as np

from unitroot._base import checks
from unitroot._driver import run
from unitroot._driver.entries import on_entries
from unitroot._engine import Job, Plan, Settings
from unitroot._engine.options import WHOLE_SERIES
from unitroot._engine.registry import resolve, with_windows
from unitroot._engine.windows import Windows
from unitroot._inference.nulls import check_size
from unitroot._panel import Store
from unitroot._results import Result
from unitroot._results.declared import WithFields
from unitroot._time.bounds import last_tick

_MOST_WINDOW = 10**9
_Gives = TypeVar("_Gives", bound=WithFields)


def rolling(
    test: Callable[..., _Gives],
    data: Any,
    window: int,
    *,
    step: int = 1,
    align: Literal["start", "end"] = "start",
    at: Any = None,
    **options: Any,
) -> _Gives:
    """A test on every `step`-th window of `window` values of each series.

    The result has an entry for each window, by series and then by time, with its `start` and `end`
    (both inclusive); `result[name]` gives one series' windows. Each window is tested afresh, lag
    search included, and a gap flags only the windows that hold it. A series that is shorter than
    the window has one entry, with the status "too_short". The windows of a pair or a system are of
    its common dates.

    Args:
        test: A function such as `ur.adf`.
        data: One series or a panel.
        window: The values in each window.
        step: The values from one window's start to the next.
        align: With "start" the first window starts with the first value. With "end" the last one
            ends with the last, so that a step above 1 drops the oldest values and not the newest.
        at: In place of `step` and `align`, the dates or periods at which windows end, the same for
            all series. A series has none where it has too few values yet, or has ended.
        **options: The test's own arguments.

    >>> panel = ur.datasets.nelson_plosser()
    >>> result = ur.rolling(ur.adf, panel, window=40, step=10, trend="ct")
    >>> result["real_gnp"].end.tolist()
    [1948, 1958, 1968]
    """
    window = checks.whole("window", window, 2, _MOST_WINDOW)
    step = checks.whole("step", step, 1, _MOST_WINDOW)
    from_end = checks.choice("align", align, ("start", "end")) == "end"
    times = None if at is None else checks.several(at)
    if times is not None and (not times or step > 1 or from_end):
        raise ValueError("at needs one time or more, and takes the place of step and align")
    registered, bound = resolve(test, with_windows())
    options = bound | options
    for name in WHOLE_SERIES:
        if options.get(name) is not None and options[name] is not False:
            raise ValueError(f"rolling does not take {name}: test the window that you want alone")
    plan, how = registered.plan(**options)
    if plan.about.line:
        check_size(plan, window, how.reps)
    work = partial(_test_windows, plan, how, window, step, from_end, at=times)
    result: _Gives = run(work, data, how.axis, how.threads, how.progress, divides=plan.divides)
    return result


def _test_windows(
    plan: Plan,
    settings: Settings,
    window: int,
    step: int,
    from_end: bool,
    panel: Store,
    job: Job,
    at: list[Any] | None = None,
) -> Result:
    whole = plan.entries(panel)
    if at is None:
        windows = Windows.stepped(whole, window, step, from_end, job.threads)
    else:
        ticks = np.unique([last_tick(panel.calendar, time, "at") for time in at])
        windows = Windows.ending_at(whole, window, ticks, job.threads)
    result: Result = on_entries(plan, settings, windows, job, paths=False)
    every, last = np.arange(len(windows)), windows.survey()[0] - 1
    result._columns["start"] = windows.ticks_at(every, 0 * every, job.threads)
    result._columns["end"] = windows.ticks_at(every, last, job.threads)
    result._starts, result._single = windows.starts, False
    return result
