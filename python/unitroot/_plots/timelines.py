"""Pictures over time: series with their dates, paths with their critical lines, and windows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._engine.columns import Floats, Ints
from unitroot._inference.distributions import ALPHA
from unitroot._plots import canvas

MOST_PLOTS = 24


@dataclass
class Curve:
    """A series, or a statistic with a critical `line` or three named `levels`.

    `dates` are marked with their labels, and `spans` are shaded as episodes. `trend` has the times
    and the fitted values of each regime.
    """

    times: NDArray[Any]
    values: Floats
    is_data: bool = False
    dates: Sequence[tuple[Any, str]] = ()
    spans: Sequence[tuple[Any, Any]] = ()
    trend: Sequence[tuple[NDArray[Any], Floats]] = ()
    line: Floats | None = None
    levels: tuple[list[float], str] | None = None


class Windows(NamedTuple):
    ends: NDArray[Any]
    statistics: Floats
    critical: Floats
    rejected: NDArray[np.bool_]


def each(title: str, captions: list[str], curves: list[Curve | None]) -> Figure:
    figure, plots = canvas.grid(title, len(curves))
    for axes, caption, curve in zip(plots, captions, curves, strict=True):
        canvas.set_title(axes, caption)
        _draw(axes, curve)
    canvas.legend(figure)
    return figure


def stacked(
    title: str, caption: str, series: Curve, path: Curve | None, what: str, by: str
) -> Figure:
    """One series above its path."""
    figure = canvas.new(title, height=5.6)
    upper, lower = map(canvas.tidy, figure.subplots(2, sharex=True))
    canvas.set_title(upper, caption)
    _draw(upper, series)
    _draw(lower, path)
    lower.set(ylabel=what, xlabel=by)
    canvas.legend(figure)
    return figure


def _drawable(values: Floats) -> Floats:
    return np.where(np.abs(values) < 1e305, values, np.nan)


def _draw(axes: Axes, curve: Curve | None) -> None:
    if curve is None:
        axes.set(xticks=[], yticks=[])
        return
    colour, width = (canvas.GREY, 1.1) if curve.is_data else (canvas.BLUE, 1.3)
    axes.plot(curve.times, _drawable(curve.values), color=colour, lw=width)
    if not curve.is_data and len(curve.values) == 1:  # which a line would not show
        axes.plot(curve.times, curve.values, "o", color=colour)
    if curve.line is not None:
        axes.plot(curve.times, curve.line, color=canvas.RED, lw=1, ls="--", label="5% line")
    if curve.levels is not None:
        for (level, style), value in zip(canvas.LINE_STYLES.items(), curve.levels[0], strict=True):
            if np.isfinite(value):
                label = f"{level} {curve.levels[1]}" if level == "1%" else level
                axes.axhline(value, color=canvas.RED, lw=0.9, ls=style, label=label)
    for date, label in curve.dates:
        axes.axvline(date, color=canvas.GREEN, lw=1.2, label=label)
    for times, fitted in curve.trend:
        axes.plot(times, _drawable(fitted), color=canvas.ORANGE, lw=1.5, label="fitted trend")
    for start, end in curve.spans:
        axes.axvspan(start, end, color=canvas.ORANGE, alpha=0.25, lw=0, label="explosive episode")
    canvas.time_axis(axes, curve.times)


def rolling(title: str, names: list[str], windows: list[Windows], label: str) -> Figure:
    figure, plots = canvas.grid(title, len(windows))
    for axes, name, (times, values, line, rejected) in zip(plots, names, windows, strict=True):
        canvas.set_title(axes, name)
        if np.isnan(values).all():
            axes.text(0.5, 0.5, "no window could be tested", ha="center", fontsize=9)
            axes.set(xticks=[], yticks=[])
            continue
        dots = "." if len(times) <= 30 else ""
        axes.plot(times, values, color=canvas.BLUE, lw=1.2, marker=dots, label=label)
        axes.plot(times, line, color=canvas.RED, lw=1, ls="--", label="5% critical value")
        axes.plot(times[rejected], values[rejected], ".", color=canvas.RED, ms=4, label="rejected")
        canvas.time_axis(axes, times)
    for axes in plots[-3:] if len(plots) > 4 else plots[-2:]:
        axes.set_xlabel("end of the window")
    canvas.legend(figure)
    return figure


def shares(title: str, times: NDArray[Any], counts: Ints, rejections: Ints) -> Figure:
    """The share of many series whose windows reject."""
    figure = canvas.new(title, height=4.8)
    upper, lower = map(canvas.tidy, figure.subplots(2, sharex=True, height_ratios=[3, 1]))
    upper.plot(
        times, 100 * rejections / np.where(counts, counts, np.nan), color=canvas.BLUE, lw=1.2
    )
    upper.axhline(100 * ALPHA, color=canvas.RED, lw=1, ls="--", label="expected under the null")
    upper.set(ylabel="series that reject at 5% (%)", ylim=(0, None))
    lower.plot(times, counts, color=canvas.GREY, lw=1)
    lower.set(ylabel="series tested", xlabel="end of the window")
    lower.set_ylim(0, 1.1 * counts.max(initial=1))
    canvas.time_axis(lower, times)
    canvas.legend(figure)
    return figure
