"""Pictures over time: series with their dates, paths with their critical lines, and windows."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._base.conventions import ALPHA, Floats, Ints
from unitroot._plots import canvas

MOST_PLOTS = 24
_COLOURS = (canvas.BLUE, canvas.RED, canvas.GREEN, canvas.ORANGE, canvas.PURPLE, canvas.GREY)
_LOOKS = list(product(("-", "--"), _COLOURS))
MOST_LINES = len(_LOOKS)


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
    return canvas.with_legend(figure)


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
    return canvas.with_legend(figure)


def _drawable(values: Floats) -> Floats:
    return np.where(np.abs(values) < 1e305, values, np.nan)


def _blank(axes: Axes, reason: str) -> None:
    axes.text(0.5, 0.5, reason, ha="center", fontsize=9)
    axes.set(xticks=[], yticks=[])


def _line(axes: Axes, curve: Curve, **look: Any) -> None:
    """With a dot for each value that has no neighbour, which a line would not show."""
    values = _drawable(curve.values)
    axes.plot(curve.times, values, **look)
    absent = np.pad(np.isnan(values), 1, constant_values=True)
    if (alone := absent[:-2] & ~absent[1:-1] & absent[2:]).any():
        axes.plot(curve.times[alone], values[alone], ".", color=look["color"])


def _draw(axes: Axes, curve: Curve | None) -> None:
    if curve is None:
        return _blank(axes, "")
    colour, width = (canvas.GREY, 1.1) if curve.is_data else (canvas.BLUE, 1.3)
    _line(axes, curve, color=colour, lw=width)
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


def lines(axes: Axes, caption: str, names: list[str], curves: list[Curve | None]) -> None:
    """A few series together. A name's look goes by its place, and so is the same in every plot."""
    canvas.set_title(axes, caption)
    for name, curve, (style, colour) in zip(names, curves, _LOOKS, strict=False):
        if curve is not None:
            # Matplotlib leaves a label that starts with _ out of the legend.
            _line(axes, curve, color=colour, ls=style, lw=1.1, label=f" {name}")
            canvas.time_axis(axes, curve.times)
    if not axes.lines:
        _blank(axes, "no values")


def fan(axes: Axes, caption: str, times: NDArray[Any], quantiles: Floats) -> None:
    """Many series by their quantiles of 10, 25, 50, 75 and 90%, each in a row."""
    canvas.set_title(axes, caption)
    if not len(times):
        return _blank(axes, "no values")
    lowest, low, median, high, highest = _drawable(quantiles)
    axes.fill_between(times, lowest, highest, color="#d4e7f3", label="10% to 90%")
    axes.fill_between(times, low, high, color="#94c4df", label="25% to 75%")
    _line(axes, Curve(times, median), color=canvas.BLUE, lw=1.3, label="median")
    canvas.time_axis(axes, times)


def rolling(title: str, names: list[str], windows: list[Windows], label: str) -> Figure:
    figure, plots = canvas.grid(title, len(windows))
    for axes, name, (times, values, line, rejected) in zip(plots, names, windows, strict=True):
        canvas.set_title(axes, name)
        if np.isnan(values).all():
            _blank(axes, "no window could be tested")
            continue
        dots = "." if len(times) <= 30 else ""
        axes.plot(times, values, color=canvas.BLUE, lw=1.2, marker=dots, label=label)
        axes.plot(times, line, color=canvas.RED, lw=1, ls="--", label="5% critical value")
        axes.plot(times[rejected], values[rejected], ".", color=canvas.RED, ms=4, label="rejected")
        canvas.time_axis(axes, times)
    for axes in plots[-3:] if len(plots) > 4 else plots[-2:]:
        axes.set_xlabel("end of the window")
    return canvas.with_legend(figure)


def shares(title: str, times: NDArray[Any], counts: Ints, rejections: Ints) -> Figure:
    """The share of many series whose windows reject."""
    figure = canvas.new(title, height=4.8)
    upper, lower = map(canvas.tidy, figure.subplots(2, sharex=True, height_ratios=[3, 1]))
    percentages = 100 * rejections / np.where(counts, counts, np.nan)
    upper.plot(times, percentages, color=canvas.BLUE, lw=1.2)
    upper.axhline(100 * ALPHA, color=canvas.RED, lw=1, ls="--", label="expected under the null")
    upper.set(ylabel="series that reject at 5% (%)", ylim=(0, None))
    lower.plot(times, counts, color=canvas.GREY, lw=1)
    lower.set(ylabel="series tested", xlabel="end of the window")
    lower.set_ylim(0, 1.1 * counts.max(initial=1))
    canvas.time_axis(lower, times)
    return canvas.with_legend(figure)
