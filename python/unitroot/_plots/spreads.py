"""The picture of a cointegrating relation over time."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._base.conventions import Floats
from unitroot._plots import canvas


def draw(
    title: str, caption: str, times: NDArray[Any], values: Floats, marks: list[tuple[Any, str]]
) -> Figure:
    """`marks` are dates, with their labels."""
    figure, (axes,) = canvas.grid(title, 1)
    canvas.set_title(axes, caption)
    peak = np.abs(values).max()
    mean, deviation = peak * (values / peak).mean(), peak * (values / peak).std(ddof=1)
    axes.plot(times, values, color=canvas.BLUE, lw=1.2)
    axes.axhline(mean, color=canvas.GREY, lw=0.9, label="mean")
    for level in (mean - 2 * deviation, mean + 2 * deviation):
        axes.axhline(level, color=canvas.RED, lw=0.9, ls="--", label="two standard deviations")
    for time, label in marks:
        axes.axvline(time, color=canvas.GREEN, lw=1.2, label=label)
    axes.set_ylabel("spread")
    canvas.time_axis(axes, times)
    return canvas.with_legend(figure)
