"""A panel's estimates with their intervals: by name for a few series, and by rank for many."""

from collections.abc import Mapping
from itertools import cycle
from typing import Any, NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._base.conventions import Floats
from unitroot._plots import canvas
from unitroot._plots.overview import MOST_NAMED

# More intervals than this could not be told apart, and would only make the file large.
_MOST_DRAWN = 400


class Intervals(NamedTuple):
    """`what` labels the estimates' axis, and `meaning` the intervals.

    A series without an estimate has NaN. An infinite value is drawn at the edge of the picture.
    Positive figures may be `logarithmic`.
    """

    estimates: Floats
    lows: Floats
    highs: Floats
    what: str
    meaning: str
    logarithmic: bool = False


def draw(
    title: str,
    names: NDArray[Any],
    intervals: Intervals,
    references: Mapping[str, float],
    statuses: NDArray[Any],
) -> Figure:
    """`references` are lines to compare with, by their labels."""
    figures = np.array(intervals[:3])
    finite = np.append(figures[np.isfinite(figures)], list(references.values()))
    limits, endless = _limits(finite, intervals.logarithmic), np.isposinf(figures).any()
    figures, named = np.clip(figures, *limits), len(names) <= MOST_NAMED
    figure = canvas.new(title, height=1.9 + 0.22 * len(names) if named else 4.5)
    axes = canvas.tidy(figure.add_subplot())
    if named:
        _by_name(axes, figures, intervals.meaning, names, statuses)
    else:
        _by_rank(axes, figures, intervals.meaning)
    for (label, value), style in zip(references.items(), cycle(canvas.LINE_STYLES.values())):
        axes.axvline(value, color=canvas.GREY, lw=1, ls=style, label=f"{label}: {value:g}")
    if intervals.logarithmic:
        axes.set_xscale("log")
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=_round_numbers(limits)))
        axes.xaxis.set_major_formatter("{x:,g}")
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
    if endless:
        axes.axvline(limits[1], color=canvas.ORANGE, zorder=1, clip_on=False, label="infinite")
    axes.set(xlim=limits, xlabel=intervals.what)
    return canvas.with_legend(figure)


def _limits(finite: Floats, logarithmic: bool) -> tuple[float, float]:
    places = (np.log(finite) if logarithmic else finite) if len(finite) else np.zeros(1)
    margin = 0.05 * (np.ptp(places) or 1.0)
    low, high = places.min() - margin, places.max() + margin
    return (np.exp(low), np.exp(high)) if logarithmic else (low, high)


def _round_numbers(limits: tuple[float, float]) -> tuple[float, ...]:
    """Where a logarithmic axis has its labels in each decade."""
    return (1.0, 2.0, 5.0) if limits[1] < 1e4 * limits[0] else (1.0,)


def _by_name(
    axes: Axes, figures: Floats, meaning: str, names: NDArray[Any], statuses: NDArray[Any]
) -> None:
    rows, (estimates, lows, highs) = np.arange(len(names)), figures
    axes.hlines(rows, lows, highs, color=canvas.BLUE, lw=1.5, label=meaning)
    axes.plot(estimates, rows, "o", color=canvas.BLUE, ms=5.5, clip_on=False)
    style: dict[str, Any] = {"va": "center", "fontsize": 8.5, "backgroundcolor": "white"}
    for row in np.flatnonzero(statuses != "ok").tolist():
        text, across = f"no estimate ({statuses[row]})", axes.get_yaxis_transform()
        axes.text(0.015, row, text, transform=across, color=canvas.GREY, **style)
    axes.grid(axis="y", color="#eeeeee")
    axes.set_axisbelow(True)
    canvas.name_rows(axes, names)


def _by_rank(axes: Axes, figures: Floats, meaning: str) -> None:
    total, count = figures.shape[1], int(np.count_nonzero(~np.isnan(figures[0])))
    ranks = np.linspace(0, count - 1, min(count, _MOST_DRAWN)).round().astype(int)
    estimates, lows, highs = figures[:, np.argsort(figures[0])[ranks]]
    shares = (ranks + 0.5) / max(count, 1)
    axes.hlines(shares, lows, highs, color=canvas.LIGHT, lw=1, label=meaning)
    axes.plot(estimates, shares, "o", color=canvas.BLUE, ms=2, clip_on=False)
    axes.set(ylim=(0, 1), ylabel="share of the series with a lower estimate")
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    heading = f"{count:,} series" + f", of which {len(ranks)} are drawn" * (len(ranks) < count)
    canvas.set_title(axes, heading + f"; no estimate for {total - count:,} more" * (count < total))
