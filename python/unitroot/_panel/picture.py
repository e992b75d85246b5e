"""A Panel's series over time: each by itself if they are few, and otherwise their quantiles."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from unitroot._panel.store import Store
from unitroot._plots import canvas, timelines
from unitroot._tables.cells import counted

_MOST_SAMPLED, _MOST_VALUES, _MOST_TIMES = 2000, 2_000_000, 1000
_QUANTILES = np.array([0.1, 0.25, 0.5, 0.75, 0.9])


def draw(store: Store) -> Figure:
    if not store.variables and 0 < len(store) <= timelines.MOST_PLOTS:
        curves = [_curve(store, position) for position in range(len(store))]
        names = [""] if store.single and store.names.numbered else store.names.tolist()
        return timelines.each("", list(map(canvas.name_text, names)), curves)
    units, places = store.names.grid()
    shown = store.variables[: timelines.MOST_PLOTS]
    title = counted(len(units), "unit" if shown else "series")
    if len(shown) < len(store.variables):
        title += f": the first {len(shown)} of {len(store.variables)} variables"
    figure, plots = canvas.grid(title, len(shown) or 1)
    for axes, name, own in zip(plots, shown or [""], places.T, strict=False):
        caption = canvas.name_text(name)
        if len(units) <= timelines.MOST_LINES:
            curves = [_curve(store, at) if at >= 0 else None for at in own.tolist()]
            timelines.lines(axes, caption, list(map(canvas.name_text, units.tolist())), curves)
        else:
            _fan(axes, caption, store.take(own[own >= 0], units.take(np.flatnonzero(own >= 0))))
    return canvas.with_legend(figure)


def _curve(store: Store, position: int) -> timelines.Curve | None:
    values, ticks = store.source.extract(position)
    return timelines.Curve(store.calendar.axis(ticks), values) if len(values) else None


def _fan(axes: Axes, caption: str, store: Store) -> None:
    most = np.clip(_MOST_VALUES // max(store.source.mean_rows, 1), 10, _MOST_SAMPLED)
    if len(store) > most:
        caption = f"{caption} (an even sample of {most:,})".lstrip()
        store = store.take(np.linspace(0, len(store) - 1, most).astype(np.int64))
    values, ticks, _ = store.source.flat()
    times, columns = np.unique(ticks[np.isfinite(values)], return_inverse=True)
    # Where the times are too many to tell apart, neighbours count as one.
    together = len(times) // _MOST_TIMES + 1
    values, columns = values[np.isfinite(values)], columns // together
    groups = np.split(values[np.argsort(columns)], np.cumsum(np.bincount(columns)))[:-1]
    quantiles = np.transpose([np.quantile(group, _QUANTILES) for group in groups])
    timelines.fan(axes, caption, store.calendar.axis(times[::together]), quantiles)
