"""A Panel's descriptive statistics, by series or by variable."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from unitroot._panel.names import Names
from unitroot._panel.store import Store
from unitroot._tables import Table
from unitroot._tables.cells import number_text, spell
from unitroot._tables.display import Display, View
from unitroot._time.calendar import NO_TICK

_FIGURES = ("mean", "std", "min", "max")


class _Statistics(Table):
    """Each row is in a unit of its own, so the rows, and not the columns, choose the decimals."""

    def _display(self, view: View) -> Display:
        display, rows = super()._display(view), view.rows(len(self))
        columns = dict(zip(self.columns, display.columns, strict=True))
        for name in ("first", "last"):
            columns[name] = replace(columns[name], cells=spell("date", self[name][rows]))
        for name in _FIGURES:
            pairs = zip(self[name][rows].tolist(), self["std"][rows].tolist(), strict=True)
            texts = [_spelled(value, std, view.digits) for value, std in pairs]
            columns[name] = replace(columns[name], cells=texts)
        if view.paper:
            columns["std"] = replace(columns["std"], heading="Std. dev.")
        return replace(display, columns=list(columns.values()))

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, ({},), self.__getstate__()


def _spelled(value: float, std: float, digits: int) -> str:
    """With fewer decimals for large numbers, and more for those that vary little."""
    scale = std if 0 < std < math.inf else abs(value) or 1.0
    if not (abs(value) < 1e13 and scale >= 1e-5):
        return number_text(value, None)
    most = max(digits, digits - 1 - math.floor(math.log10(scale)))
    needed = digits - math.floor(math.log10(min(abs(value), scale) or scale))
    return f"{value:z.{min(max(needed, 0), most)}f}"


def summary_table(store: Store) -> Table:
    facts, names = store.source.summary(), store.names
    if store.variables:
        places = names.grid()[1].T
        rows = [_pooled(*(fact[own[own >= 0]] for fact in facts)) for own in places]
        units, *facts = map(np.array, zip(*rows, strict=True))  # type: ignore[assignment]
        labels = {"variable": Names(store.variables).array(), "units": units}
    else:
        labels = {"series": names.array()}
    count, gaps, first, last, mean, spread, least, greatest = facts
    with np.errstate(over="ignore"):
        std = spread * np.sqrt(count / np.where(count > 1, count - 1, np.nan))
    first, last = store.calendar.labels(first), store.calendar.labels(last)
    columns = labels | {"count": count, "first": first, "last": last, "gaps": gaps}
    columns |= zip(_FIGURES, (mean, std, least, greatest), strict=True)
    table = _Statistics(columns, "Descriptive statistics")._styled(date_unit=store.calendar.grain)
    table._ids = None if store.variables else names.keys
    return table


def _pooled(*facts: Any) -> tuple[Any, ...]:
    """The count of series with values, and the core's summary of all their values together."""
    count, gaps, first, last, mean, spread, least, greatest = (f[facts[0] > 0] for f in facts)
    if not len(count):
        return 0, 0, 0, NO_TICK, NO_TICK, np.nan, np.nan, np.nan, np.nan
    shares = count / count.sum()
    with np.errstate(all="ignore"):  # an infinite value leaves no deviation
        centre = np.clip(shares @ mean, mean.min(), mean.max())
        total = np.hypot.reduce(np.sqrt(shares) * np.hypot(spread, mean - centre))
    figures = centre, total if np.isfinite(centre) else np.nan, least.min(), greatest.max()
    return len(count), count.sum(), gaps.sum(), first.min(), last.max(), *figures
