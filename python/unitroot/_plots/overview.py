"""A whole panel at a glance: its p-values, and its orders of integration."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._base.conventions import ALPHA
from unitroot._plots import canvas
from unitroot._tables.cells import counted

MOST_NAMED = 40
_LEAST_SHOWN = 1e-4
# For not tested, and for the orders 0, 1, 2 and more.
_ORDER_COLOURS = ("#f0f0f0", "#b5dcf2", "#fbe3a8", "#f2ad7c", "#dba5c3")


class PValues(NamedTuple):
    """One test's, with its words for a kept and a rejected null, and for an entry."""

    test: str
    values: NDArray[np.float64]
    verdicts: tuple[str, str]
    noun: str


def histogram(title: str, pvalues: PValues) -> Figure:
    figure, (axes,) = canvas.grid(title, 1)
    _draw_histogram(axes, pvalues)
    return canvas.with_legend(figure)


def histograms(title: str, tests: Sequence[PValues]) -> Figure:
    figure = canvas.new(title, 10.5, 3.5)
    for axes, pvalues in zip(figure.subplots(1, len(tests), squeeze=False)[0], tests, strict=True):
        _draw_histogram(canvas.tidy(axes), pvalues, f"{pvalues.test}\n")
    return canvas.with_legend(figure)


def dots(title: str, pvalues: PValues, names: NDArray[Any], statuses: NDArray[Any]) -> Figure:
    """A row for each of a few series."""
    figure = canvas.new(title, height=1.9 + 0.22 * len(names))
    axes, rows, values = canvas.tidy(figure.add_subplot()), np.arange(len(names)), pvalues.values
    kept, rejected = pvalues.verdicts
    for chosen, colour, label in (
        (values < ALPHA, canvas.RED, f"rejected at 5%: {rejected}"),
        (values >= ALPHA, canvas.BLUE, f"not rejected: {kept}"),
    ):
        if chosen.any():
            shown = np.maximum(values[chosen], _LEAST_SHOWN)
            axes.plot(shown, rows[chosen], "o", color=colour, ms=5.5, label=label)
    for row in np.flatnonzero(statuses != "ok").tolist():
        text = f"not tested ({statuses[row]})"
        axes.text(_LEAST_SHOWN, row, text, va="center", fontsize=8.5, color=canvas.GREY)
    axes.set(xscale="log", xlim=(0.7 * _LEAST_SHOWN, 1.3), xlabel="p-value")
    axes.axvline(ALPHA, color=canvas.GREY, lw=1, ls="--")
    axes.set_xticks([_LEAST_SHOWN, 0.001, 0.01, 0.05, 0.1, 1])
    axes.set_xticklabels(["≤ 0.0001", "0.001", "0.01", "0.05", "0.1", "1"], **canvas.PLAIN)
    axes.minorticks_off()
    axes.grid(axis="y", color="#eeeeee")
    canvas.name_rows(axes, names)
    return canvas.with_legend(figure)


def _draw_histogram(axes: Axes, pvalues: PValues, heading: str = "") -> None:
    values = pvalues.values[~np.isnan(pvalues.values)]
    edges = np.arange(21) / 20
    counts = np.histogram(values, edges)[0]
    bars: dict[str, Any] = {"width": ALPHA, "align": "edge", "edgecolor": "white", "linewidth": 0.5}
    axes.bar(edges[0], counts[0], color=canvas.RED, label="rejected at 5%", **bars)
    axes.bar(edges[1:-1], counts[1:], color=canvas.BLUE, label="not rejected", **bars)
    label = "expected if every null is true"
    axes.axhline(len(values) * ALPHA, color="black", lw=1, ls="--", label=label)
    axes.set(xlabel="p-value", ylabel=counted(0, pvalues.noun)[2:], xlim=(0, 1))
    axes.yaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    untested = len(pvalues.values) - len(values)
    more = f", {untested:,} not tested" if untested and not heading else ""
    heading += f"{counts[0]:,} of {len(values):,} rejected ({pvalues.verdicts[1]})"
    canvas.set_title(axes, heading + more)


def orders(
    title: str, answers: NDArray[Any], tests: list[str], words: list[str], names: NDArray[Any]
) -> Figure:
    """For a few series, the order that each test finds. `words` name the orders."""
    figure = canvas.new(title, height=1.2 + 0.25 * len(names))
    axes = figure.add_subplot()
    colours = ListedColormap(_ORDER_COLOURS)
    edges = np.arange(len(tests) + 1) - 0.5, np.arange(len(names) + 1) - 0.5
    axes.pcolormesh(*edges, answers.T, cmap=colours, vmin=-1.5, vmax=3.5, ec="white", lw=1.5)
    for (test, row), order in np.ndenumerate(answers):
        weight = "bold" if test == len(tests) - 1 and order >= 0 else "normal"
        text = words[order] if order >= 0 else "not tested"
        axes.text(test, row, text, ha="center", va="center", fontsize=9, weight=weight)
    axes.set_xticks(range(len(tests)), tests)
    axes.tick_params(length=0, labelsize=9, labeltop=True, labelbottom=False)
    axes.spines[:].set_visible(False)
    canvas.name_rows(axes, names)
    return figure


def order_counts(title: str, answers: NDArray[Any], tests: list[str], words: list[str]) -> Figure:
    """For many series, how often each test finds each order."""
    figure, (axes,) = canvas.grid(title, 1)
    places = np.arange(len(words))
    colours = (canvas.BLUE, canvas.GREEN, canvas.ORANGE, "#333333")
    for shift, (test, own, colour) in enumerate(zip(tests, answers, colours, strict=True)):
        counts = np.bincount(own[own >= 0], minlength=len(words))
        bars = axes.bar(places + 0.21 * (shift - 1.5), counts, 0.2, color=colour, label=test)
        axes.bar_label(bars, [f"{count:,}" for count in counts], fontsize=7.5)
    axes.set_xticks(places, words)
    axes.set_ylabel("series")
    axes.yaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    if untested := np.count_nonzero(answers[-1] < 0):
        axes.set_xlabel(f"{untested:,} of {answers.shape[1]:,} series could not be tested")
    return canvas.with_legend(figure)
