"""The figure that every picture is drawn on, and their common look."""

import io
import sys
import textwrap
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from unitroot._base import files
from unitroot._tables.cells import as_text, printable, shortened

# Okabe and Ito's colours, which colour-blind readers can tell apart.
BLUE, RED, GREEN, ORANGE, PURPLE = "#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7"
GREY, LIGHT = "#555555", "#c8ccd0"

# For any text that may hold a user's words, in which $ and _ mean nothing.
PLAIN: dict[str, Any] = {"parse_math": False, "usetex": False}
LINE_STYLES = {"1%": ":", "5%": "--", "10%": "-."}

_DOTS_PER_INCH = 150
_CHARACTERS_PER_INCH = 12


class Picture(Figure):
    """A Figure that pyplot does not hold on to, yet shows in a notebook and has `show`."""

    _shown = False

    def _ipython_display_(self) -> None:
        self._shown = True
        sys.modules["IPython.display"].display_png(self._repr_png_(), raw=True)

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        self.savefig(image, format="png")
        return image.getvalue()

    def show(self, warn: bool = True) -> None:
        """Open a window, as `pyplot.show` does."""
        from matplotlib import pyplot

        if self.canvas.manager is None:
            manager: Any = pyplot.figure(figsize=tuple(self.get_size_inches())).canvas.manager
            manager.canvas.figure = self
            self.set_canvas(manager.canvas)
        pyplot.show()


def new(title: str, width: float = 7.5, height: float = 4.0) -> Picture:
    figure = Picture((width, height), layout="constrained")
    most = int(width * _CHARACTERS_PER_INCH)
    lines = [part for line in title.split("\n") for part in textwrap.wrap(line, most)]
    figure.suptitle("\n".join(lines), fontsize=11, **PLAIN)
    return figure


def grid(title: str, count: int) -> tuple[Picture, list[Axes]]:
    """Small plots, one for each of a few series."""
    across = 1 if count == 1 else 2 if count <= 4 else 3
    down = -(-count // across)
    figure = new(title) if count == 1 else new(title, 3.0 + 2.5 * across, 0.9 + 2.1 * down)
    return figure, [tidy(figure.add_subplot(down, across, 1 + place)) for place in range(count)]


def tidy(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.tick_params(labelsize=9)
    axes.xaxis.label.set_fontsize(9)
    axes.yaxis.label.set_fontsize(9)
    return axes


def name_text(name: Any, most: int = 36) -> str:
    return shortened(printable(as_text(name)), most)


def set_title(axes: Axes, text: str) -> None:
    axes.set_title(text, fontsize=9.5, loc="left", **PLAIN)


def time_axis(axes: Axes, times: NDArray[Any]) -> None:
    """Few enough ticks that their labels never collide."""
    if times.dtype.kind == "M":
        calendar: Any = dates
        locator = calendar.AutoDateLocator(minticks=3, maxticks=7)
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(calendar.ConciseDateFormatter(locator))
    else:
        axes.xaxis.set_major_locator(ticker.MaxNLocator(6, integer=True, steps=[1, 2, 5, 10]))
        axes.ticklabel_format(axis="x", useOffset=False, style="plain")


def with_legend(figure: Figure) -> Figure:
    """One key below all the plots, where it hides no data."""
    entries = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    if entries:
        columns = len(entries) if len(entries) <= 4 else -(-len(entries) // 2)
        place: Any = "outside lower center"
        key = figure.legend(
            entries.values(), entries, loc=place, ncols=columns, frameon=False, fontsize=9
        )
        for text in key.get_texts():
            text.set(**PLAIN)
    return figure


def name_rows(axes: Axes, names: NDArray[Any]) -> None:
    """A row for each name, from the top down."""
    axes.set_yticks(np.arange(len(names)), list(map(name_text, names)), **PLAIN)
    axes.set_ylim(max(len(names), 1) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def check_path(path: files.PathLike | None) -> None:
    from matplotlib.backend_bases import FigureCanvasBase

    formats = FigureCanvasBase.get_supported_filetypes()
    if path is not None and Path(path).suffix[1:].lower() not in formats:
        raise ValueError(
            f"path must name a file that ends in one of .{', .'.join(formats)}, not {str(path)!r}; "
            "to draw one series, use result[name].plot()"
        )


def deliver(figure: Figure, path: files.PathLike | None) -> Figure:
    if path is not None:
        with files.replacing(path) as temporary:
            figure.savefig(temporary, dpi=_DOTS_PER_INCH)
    elif isinstance(figure, Picture):
        _show_after_the_cell(figure)
    return figure


def _show_after_the_cell(figure: Picture) -> None:
    """As pyplot's figures are in a notebook, so that `result.plot();` shows it too."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel"):
        return

    def show() -> None:
        shell.events.unregister("post_execute", show)
        if not figure._shown:
            figure._ipython_display_()

    shell.events.register("post_execute", show)
