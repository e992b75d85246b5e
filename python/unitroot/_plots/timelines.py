"""Pictures over time: series with their dates, paths with their critical lines, and windows."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unitroot._engine.job import Columns
from unitroot._inference.simulated import CRITICAL, Ints
from unitroot._plots import again, canvas
from unitroot._results.columnar import lone_name
from unitroot._results.episodes import episode_places
from unitroot._results.printout import ALPHA
from unitroot._results.result import Result
from unitroot._tables import cells

MOST_PLOTS = 24

# For each test: what its path is, what its dates are, and what its marked date is.
_WORDS = {
    "recursive_adf": ("ADF statistic", "end of the sample", "end of the deciding sample"),
    "sequential_break": ("F statistic", "break date", "most likely break"),
    "zivot_andrews": ("ADF t ratio", "break date", "most likely break"),
    "gsadf": ("backward sup-ADF", "end of the window", ""),
}


def series(result: Result) -> Figure:
    return _each(result, _draw_series, "")


def paths(result: Result) -> Figure:
    value, date, _ = _WORDS[result._description.test]
    return _each(result, _draw_path, f": {value} by {date}")


def both(result: Result) -> Figure:
    """One series above its path."""
    about, columns = result._description, again.with_paths(result)
    figure = canvas.new(f"{about.title}\nNull: {about.null}", height=5.6)
    upper, lower = map(canvas.tidy, figure.subplots(2, sharex=True))
    canvas.set_title(upper, _caption(result, 0))
    _draw_series(upper, result, columns, 0)
    _draw_path(lower, result, columns, 0)
    lower.set_ylabel(_WORDS[about.test][0])
    lower.set_xlabel(_WORDS[about.test][1])
    canvas.legend(figure)
    return figure


def _each(result: Result, draw: Callable[[Axes, Result, Columns, int], None], what: str) -> Figure:
    if len(result) > MOST_PLOTS:
        raise ValueError(
            f"at most {MOST_PLOTS} series are drawn one by one, and there are {len(result):,}: "
            "use result[name].plot(), or test panel.select(names)"
        )
    about, columns = result._description, again.with_paths(result)
    figure, plots = canvas.grid(f"{about.title}{what}\nNull: {about.null}", len(result))
    for entry, axes in enumerate(plots):
        canvas.set_title(axes, _caption(result, entry))
        draw(axes, result, columns, entry)
    canvas.legend(figure)
    return figure


def _caption(result: Result, entry: int) -> str:
    def text(key: str) -> str:
        return cells.spell(key, result._column(key, np.array([entry])))[0]

    found = f"p = {text('pvalue')}" + (f", {text('date')}" if "date" in result._columns else "")
    found = found if text("status") == "ok" else f"not tested ({text('status')})"
    name = lone_name(result._names) if len(result) == 1 else result._names[entry]
    name = canvas.name_text(name, 50 if len(result) == 1 else 22)
    return f"{name}: {found}" if name else found


def _draw_series(axes: Axes, result: Result, columns: Columns, entry: int) -> None:
    assert result._panel is not None
    values, ticks = result._panel._source.extract(entry)
    times = result._calendar.axis(ticks)
    axes.plot(times, np.where(np.abs(values) < 1e305, values, np.nan), color=canvas.GREY, lw=1.1)
    _mark_dates(axes, result, columns, entry)
    canvas.time_axis(axes, times)


def _draw_path(axes: Axes, result: Result, columns: Columns, entry: int) -> None:
    if columns["status"][entry]:
        axes.set(xticks=[], yticks=[])
        return
    own = slice(*columns["path_offsets"][entry : entry + 2])
    times, values = result._calendar.axis(columns["path_ticks"][own]), columns["path_values"][own]
    axes.plot(times, values, color=canvas.BLUE, lw=1.3)
    statistic = result._description.options.get("statistic")
    if "path_critical" in columns:
        line = columns["path_critical"][own]
        axes.plot(times, line, color=canvas.RED, lw=1, ls="--", label="5% line")
    elif statistic == "diff":
        # The range rejects if the path rises this far above its lowest point.
        lines = [columns["min"][entry] + columns[key][entry] for key in CRITICAL]
        _critical_lines(axes, lines, "critical range")
    else:
        what = f"critical value of the {statistic}" if statistic else "critical value"
        _critical_lines(axes, [columns[key][entry] for key in CRITICAL], what)
    _mark_dates(axes, result, columns, entry)
    canvas.time_axis(axes, times)


def _critical_lines(axes: Axes, values: list[float], what: str) -> None:
    for (level, style), value in zip(canvas.LINE_STYLES.items(), values, strict=True):
        if np.isfinite(value):
            label = f"{level} {what}" if level == "1%" else level
            axes.axhline(value, color=canvas.RED, lw=0.9, ls=style, label=label)


def _mark_dates(axes: Axes, result: Result, columns: Columns, entry: int) -> None:
    if columns["status"][entry]:
        return
    times: Any
    if "date" in columns:
        times = result._calendar.axis(columns["date"][entry : entry + 1])
        label = _WORDS[result._description.test][2]
        axes.axvline(times[0], color=canvas.GREEN, lw=1.2, label=label)
        return
    owners, starts, _, ends = episode_places(columns)
    times = result._calendar.axis(columns["path_ticks"])
    for start, end in zip(starts[owners == entry], ends[owners == entry], strict=True):
        label = "explosive episode"
        axes.axvspan(times[start], times[end], color=canvas.ORANGE, alpha=0.25, lw=0, label=label)


def rolling(result: Result) -> Figure:
    """Each series' statistics; for many series, the share that rejects."""
    about, starts = result._description, result._starts
    assert starts is not None
    title = f"{about.title} on moving windows\nNull: {about.null}"
    if len(starts) - 1 > MOST_PLOTS:
        return _rolling_shares(result, title)
    figure, plots = canvas.grid(title, len(starts) - 1)
    for place, axes in enumerate(plots):
        name = lone_name(result._names) if len(plots) == 1 else result._names[place]
        canvas.set_title(axes, canvas.name_text(name))
        _draw_windows(axes, result, np.arange(starts[place], starts[place + 1]))
    for axes in plots[-3:] if len(plots) > 4 else plots[-2:]:
        axes.set_xlabel("end of the window")
    canvas.legend(figure)
    return figure


def _draw_windows(axes: Axes, result: Result, entries: Ints) -> None:
    if result._columns["status"][entries].all():
        axes.text(0.5, 0.5, "no window could be tested", ha="center", fontsize=9)
        axes.set(xticks=[], yticks=[])
        return
    times = result._calendar.axis(result._columns["end"][entries])
    values = result._columns["statistic"][entries]
    two_sided = result._description.tail == "both"
    values, label = (np.abs(values), "magnitude") if two_sided else (values, "statistic")
    dots = "." if len(entries) <= 30 else ""
    axes.plot(times, values, color=canvas.BLUE, lw=1.2, marker=dots, label=label)
    line = result._column("critical_5", entries)
    axes.plot(times, line, color=canvas.RED, lw=1, ls="--", label="5% critical value")
    rejected = result._columns["pvalue"][entries] < ALPHA
    axes.plot(times[rejected], values[rejected], ".", color=canvas.RED, ms=4, label="rejected")
    canvas.time_axis(axes, times)


def _rolling_shares(result: Result, title: str) -> Figure:
    ticks, counts, rejections = _standing_verdicts(result)
    times = result._calendar.axis(ticks)
    shares = rejections / np.where(counts, counts, np.nan)
    figure = canvas.new(title, height=4.8)
    upper, lower = map(canvas.tidy, figure.subplots(2, sharex=True, height_ratios=[3, 1]))
    upper.plot(times, 100 * shares, color=canvas.BLUE, lw=1.2)
    upper.axhline(100 * ALPHA, color=canvas.RED, lw=1, ls="--", label="expected under the null")
    upper.set(ylabel="series that reject at 5% (%)", ylim=(0, None))
    lower.plot(times, counts, color=canvas.GREY, lw=1)
    lower.set(ylabel="series tested", xlabel="end of the window")
    lower.set_ylim(0, 1.1 * counts.max(initial=1))
    canvas.time_axis(lower, times)
    canvas.legend(figure)
    return figure


def _standing_verdicts(result: Result) -> tuple[Ints, Ints, Ints]:
    """At each date on which a window ends, the series with a verdict, and those that reject.

    The windows of ragged series end on different dates, so a verdict stands until the next one.
    """
    assert result._starts is not None
    tested, ends = np.flatnonzero(result._columns["status"] == 0), result._columns["end"]
    ticks, firsts = np.unique(ends[tested], return_inverse=True)
    followed = ~np.isin(tested + 1, result._starts)
    stops = firsts + 1
    stops[followed] = np.searchsorted(ticks, ends[tested[followed] + 1])
    # A series' last verdict stands for one more step.
    steps = ends[tested[followed] + 1] - ends[tested[followed]]
    if len(steps):
        stops[~followed] = np.searchsorted(ticks, ends[tested[~followed]] + max(steps.min(), 1))

    def standing(chosen: Any) -> Ints:
        opened, closed = (
            np.bincount(at[chosen], minlength=len(ticks) + 1) for at in (firsts, stops)
        )
        return np.cumsum(opened - closed)[:-1]

    return ticks, standing(slice(None)), standing(result._columns["pvalue"][tested] < ALPHA)
