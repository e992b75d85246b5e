"""The probabilities of the orders 0, 1 and 2, which come as a row for each order."""

import numpy as np
from matplotlib import ticker
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._base.conventions import Floats
from unitroot._plots import canvas

_COLOURS = (canvas.BLUE, canvas.ORANGE, canvas.PURPLE)
# More series than this are drawn as so many averages of neighbours.
_MOST_BARS = 300


def bars(
    title: str, probabilities: Floats, names: NDArray[np.object_], advice: NDArray[np.object_]
) -> Figure:
    """A bar for each of a few series, with its advice beside it."""
    figure = canvas.new(title, 9.0, 1.5 + 0.25 * len(names))
    axes, rows = canvas.tidy(figure.add_subplot()), np.arange(len(names))
    shares = np.nan_to_num(probabilities)
    for order, (own, left) in enumerate(zip(shares, shares.cumsum(axis=0) - shares, strict=True)):
        drawn = axes.barh(rows, own, 0.8, left, color=_COLOURS[order], label=f"order {order}")
        labels = [f"{share:.2f}" if share >= 0.1 else "" for share in own]
        colour = "black" if order else "white"
        axes.bar_label(drawn, labels, label_type="center", fontsize=8, color=colour)
    for row, text in enumerate(advice):
        axes.text(1.02, row, text, va="center", fontsize=8.5, color=canvas.GREY, **canvas.PLAIN)
    axes.set(xlim=(0, 1), xlabel="probability")
    axes.spines["left"].set_visible(False)
    canvas.name_rows(axes, names)
    return canvas.with_legend(figure)


def crowd(title: str, probabilities: Floats, seasonal: NDArray[np.bool_]) -> Figure:
    """Many series side by side, from the surest of order 0 to the surest of order 2."""
    figure, (axes,) = canvas.grid(title, 1)
    tested = ~np.isnan(probabilities[0])
    shares = probabilities[:, tested]
    likeliest, count = shares.argmax(axis=0), shares.shape[1]
    shares = shares[:, np.lexsort((shares[2] - shares[0], likeliest))]
    edges = np.linspace(0, count, min(count, _MOST_BARS) + 1).round().astype(np.int64)
    if count:
        means = np.add.reduceat(shares, edges[:-1], axis=1) / np.diff(edges)
        for order, top in enumerate(means.cumsum(axis=0)):
            own = likeliest == order
            label = f"order {order}: likeliest for {np.count_nonzero(own):,}"
            if after := np.count_nonzero(own & seasonal[tested]):
                label += f"\n({after:,} of them seasonal)"
            bottom = top - means[order]
            axes.stairs(top, edges, baseline=bottom, fill=True, color=_COLOURS[order], label=label)
    untested = len(tested) - count
    axes.set(xlim=(0, max(count, 1)), ylim=(0, 1), ylabel="probability")
    more = f"; {untested:,} more could not be tested" if untested else ""
    axes.set_xlabel(f"series, sorted by their order{more}")
    axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True))
    axes.xaxis.set_major_formatter("{x:,.0f}")
    return canvas.with_legend(figure)
