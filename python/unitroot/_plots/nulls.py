"""A statistic on its null distribution."""

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._plots import canvas
from unitroot._tables.cells import number_text, pvalue_text

_BINS = 70


def draw(
    title: str,
    draws: NDArray[np.float64],
    tail: str,
    critical: dict[str, float],
    marked: tuple[float, float] | None,
    caption: str = "",
) -> Figure:
    """`marked` is a statistic with its p-value."""
    figure, (axes,) = canvas.grid(title, 1)
    canvas.set_title(axes, caption)
    draws = draws[np.isfinite(draws)]
    if len(draws):
        counts, edges = np.histogram(draws, _BINS, tuple(np.quantile(draws, [0.001, 0.999])))
        axes.stairs(counts / (len(draws) * np.diff(edges)), edges, fill=True, color=canvas.LIGHT)
        axes.set_ylabel("density")
    else:
        axes.set_yticks([])
    for level, value in critical.items():
        if np.isfinite(value):
            label = f"{level}: {number_text(value)}"
            axes.axvline(value, color=canvas.RED, lw=1, ls=canvas.LINE_STYLES[level], label=label)
    if marked is not None:
        statistic = abs(marked[0]) if tail == "both" else marked[0]
        label = f"statistic {number_text(marked[0])}, p = {pvalue_text(marked[1])}"
        # A far statistic would squeeze the distribution into a line.
        low, high = axes.get_xlim()
        if 2 * low - high <= statistic <= 2 * high - low:
            axes.axvline(statistic, color=canvas.BLUE, lw=2, label=label)
        else:
            edge, arrow = (0.02, "<") if statistic < low else (0.98, ">")
            label += " (off the scale)"
            axes.plot(edge, 0.5, arrow, color=canvas.BLUE, label=label, transform=axes.transAxes)
    side = "left" if tail == "left" else "right"
    axes.set_xlabel(f"{'magnitude of the ' * (tail == 'both')}statistic (rejects to the {side})")
    return canvas.with_legend(figure)
