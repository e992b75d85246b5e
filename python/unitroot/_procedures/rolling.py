"""Any test on moving windows."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypeVar

import numpy as np

from unitroot import _core
from unitroot._base import checks
from unitroot._driver import run
from unitroot._engine.columns import offsets_of, owners_of
from unitroot._engine.job import Job
from unitroot._engine.options import WHOLE_SERIES
from unitroot._engine.plan import Plan, Settings
from unitroot._engine.registry import resolve, with_windows
from unitroot._inference.costs import check_search
from unitroot._inference.measuring import check_inference, measure
from unitroot._inference.nulls import check_size
from unitroot._panel import Store
from unitroot._results.dating import add_dates
from unitroot._results.result import Result

_MOST_WINDOW = 10**9
_Gives = TypeVar("_Gives", bound=Result)


def rolling(
    test: Callable[..., _Gives],
    data: Any,
    window: int,
    *,
    step: int = 1,
    align: Literal["start", "end"] = "start",
    **options: Any,
) -> _Gives:
    """A test on every `step`-th window of `window` values of each series.

    The result has an entry for each window, by series and then by time, with its `start` and `end`
    (both inclusive); `result[name]` gives one series' windows. Each window is tested afresh, lag
    search included, and a gap flags only the windows that hold it. A series that is shorter than
    the window has one entry, with the status "too_short". The windows of `cointegration_pairs` are
    of each pair's common dates.

    Args:
        test: A function such as `ur.adf`.
        data: One series or a panel.
        window: The values in each window.
        step: The values from one window's start to the next.
        align: With "start" the first window starts with the first value. With "end" the last one
            ends with the last, so that a step above 1 drops the oldest values and not the newest.
        **options: The test's own arguments.

    >>> panel = ur.datasets.nelson_plosser()
    >>> result = ur.rolling(ur.adf, panel, window=40, step=10, trend="ct")
    >>> result["real_gnp"].end.tolist()
    [1948, 1958, 1968]
    """
    window = checks.whole("window", window, 2, _MOST_WINDOW)
    step = checks.whole("step", step, 1, _MOST_WINDOW)
    from_end = checks.choice("align", align, ("start", "end")) == "end"
    registered, bound = resolve(test, with_windows())
    options = bound | options
    for name in WHOLE_SERIES:
        if options.get(name) is not None and options[name] is not False:
            raise ValueError(f"rolling does not take {name}: test the window that you want alone")
    plan, settings = registered.plan(**options)
    if plan.kernel.quadratic:
        check_size(plan.kernel, window, settings.reps)
    work = partial(_test_windows, plan, settings, window, step, from_end)
    result: _Gives = run(
        work,
        data,
        settings.axis,
        settings.threads,
        settings.progress,
        divides=plan.divides,
    )
    return result


def _test_windows(
    plan: Plan, settings: Settings, window: int, step: int, from_end: bool, panel: Store, job: Job
) -> Result:
    source: _core.Source | _core.Feed
    if plan.groups is None:
        source, names, single = panel.source, panel.names, panel.single
        whole, lengths = _core.Feed.series(source), source.survey(job.threads)[0]
    else:
        groups = plan.groups(panel)
        ((_, _, whole),) = groups.feeds(panel)
        source, names, single = whole, groups.names(panel), False
        lengths = whole.lengths(job.threads)
    spare = np.maximum(lengths - window, 0)
    starts = offsets_of(spare // step + 1)
    checks.within(int(starts[-1]), checks.MOST_ENTRIES, "windows", "raise step")
    longest = min(window, int(lengths.max(initial=0)))
    check_search(plan.kernel, longest, int(starts[-1]))
    check_inference(plan, settings, longest)
    series = owners_of(starts)
    options = None if plan.by_series is None else plan.by_series(panel)[series]
    feed = whole.windows(window, step, from_end, starts)
    columns = measure(plan, feed, settings, job, options=options)
    first = (np.arange(len(series)) - starts[series]) * step + from_end * (spare % step)[series]
    last = np.minimum(first + window, lengths[series]) - 1
    columns["start"] = source.ticks_at(series, first, job.threads)
    columns["end"] = source.ticks_at(series, last, job.threads)
    add_dates(plan.about, columns, panel, job, series, first)
    single = single and bool(lengths[0] < window)
    tallied = panel if names is panel.names else names
    job.tally.count(columns["status"], tallied, single=single, noun="windows", owners=series)
    return Result._of(
        _columns=columns,
        _names=names,
        _calendar=panel.calendar,
        _made=(plan, settings),
        _starts=starts,
    )
