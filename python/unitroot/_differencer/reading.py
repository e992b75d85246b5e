"""Later data, which may lack columns that the fitted ones had, or have several for each."""

import re
from collections.abc import Hashable
from operator import itemgetter
from typing import Any

import numpy as np

from unitroot._base.errors import DataWarning, warn
from unitroot._base.naming import listed, suggest
from unitroot._differencer.clock import has_times, is_intraday
from unitroot._differencer.containers import Container
from unitroot._differencer.fit import Fit
from unitroot._frames import NUMPY, columns, library
from unitroot._panel import Names, Panel
from unitroot._panel.by_series import as_list
from unitroot._panel.names import Crossed
from unitroot._roles.hints import Guesses, Hints, as_names

_BOUND = re.compile(
    r"(?<![a-z])(lo|hi|lower|upper|lwr|upr|ci|quantile|[qp]l?[-_]?0?\.?\d\d?)(?![a-z\d])|\d%|^0\.\d+$"
)
_PATHS = (
    "The bounds of an interval cannot be summed as forecasts are. Integrate sample paths, with "
    "by=, and take quantiles of their levels."
)


def hints_for(fit: Fit, given: Hints, data: Any) -> Hints:
    """Forecasts may come as an array, or without their times, whatever the fitted data were."""
    names = _columns_of(data)
    if names is None and columns.index(data) is None:
        return Hints(guess=())
    header, own = fit.header, {*(names or ()), *getattr(getattr(data, "index", None), "names", ())}

    def if_there(name: Any) -> Any:
        return name if own.issuperset(as_names(name)) else None

    id = if_there(given.id)
    if given.id is None and {*(names or ())}.issuperset(header.get("id") or [None]):
        id = header["id"]  # the fitted data were a Panel of such a table
    elif id is None and not own.isdisjoint(as_names(header.get("value"))):
        id = given.id  # a long table without its id, which is an error that names it
    value = given.value
    if value is None and (id is not None or fit.names.variables):
        value = header.get("value")
    if isinstance(value, list):
        value = [name for name in value if name in own] or None
    time = given.time
    if time is None and len(header.get("time", ())) == 1:
        (time,) = header["time"]  # a few rows may not show that it is one
    # Other guesses could take a fitted series for the time.
    guess: Guesses = ("time",) if len(header.get("time", ())) > 1 else ()
    return Hints(id, if_there(time), if_there(value), guess=guess)


def read(fit: Fit, data: Any, hints: Hints) -> Container:
    container = Container(data, hints)
    calendar = container.panel.calendar
    if (
        is_intraday(fit.clock["unit"])
        and has_times(container.panel)
        and calendar.unit in ("D", "M")
    ):
        if isinstance(data, Panel):
            raise ValueError(
                f"the fitted times lie within days, but this Panel is {calendar.name}: "
                "make it with their freq="
            )
        return container.read_as("s")  # one row looks daily, and would lose its time zone
    return container


def read_forecasts(
    fit: Fit, given: Hints, data: Any, models: Any, by: Any
) -> tuple[Container, Names]:
    """The data, and for each of their series the name of the fitted one that it stands for."""
    hints, there = hints_for(fit, given, data), _columns_of(data) or []
    models, paths = ([] if own is None else as_list(own, there) for own in (models, by))
    levels = [*getattr(getattr(data, "index", None), "names", ())]
    for argument, named in (("columns", models), ("by", paths)):
        for name in (name for name in named if name not in (*there, *levels)):
            hint = suggest(name, there) if there else "these data are no table"
            raise ValueError(f"{argument}={name!r} names no column; {hint}")
    ids = hints.ids or [name for name in fit.header.get("id", ()) if name in levels]
    spare = [name for name in there if name not in (*ids, *paths, *as_names(hints.time))]
    if not models and hints.value is None and ids and len(floats := _floats(data, spare)) > 1:
        raise ValueError(
            f"say which columns hold forecasts, with columns= some of {listed(floats)}"
        )
    value = models or hints.value or (spare if paths and not ids else None)
    hints = hints._replace(id=[*ids, *paths] if paths else hints.id, value=value)
    container = read(fit, data, hints)
    names = container.panel.names
    if models or paths:
        names = _fitted_names(fit, names, len(ids), bool(paths))
    return container, names


def warn_of_bounds(fit: Fit, container: Container, passed: Names, chosen: bool) -> None:
    """Of columns that were left as differences, and of bounds that were summed.

    `passed` are the series that were left. Columns that were not `chosen` were left on purpose.
    """
    header, there = container.panel.header or {}, _columns_of(container.data) or []
    long, names = bool(header.get("id")), container.panel.names
    summed = as_names(header.get("value")) if long else names.tolist()
    used = {*summed, *header.get("id", ()), *header.get("time", ())}
    old = {*(fit.state["columns"] or ()), *as_names(fit.header.get("value"))}
    new = [name for name in there if name not in used and name not in old]
    left = _floats(container.data, [name for name in new if not chosen or _is_bound(name)])
    left += [] if long else list(filter(_is_bound, passed.tolist()))
    if left:
        remedy = (
            ""
            if all(map(_is_bound, left))
            else " To integrate other forecasts, list them in columns=."
        )
        warn(
            f"Left as they were, and not made levels: {listed(left)}.{remedy} {_PATHS}", DataWarning
        )
    if chosen and (bounds := [name for name in summed if name not in old and _is_bound(name)]):
        warn(f"These look like bounds, and were summed: {listed(bounds)}. {_PATHS}", DataWarning)


def _fitted_names(fit: Fit, names: Names, ids: int, paths: bool) -> Names:
    """Of series that are told apart by so many id columns, then any path, and then their column."""
    if not ids and len(fit.names) == 1:
        return fit.names.take(np.zeros(len(names), np.int64))
    if not ids:
        return Names(list(map(itemgetter(1), names.tolist()))) if names.variables else names
    units = names.units if isinstance(names, Crossed) else names
    if paths:
        units = Names(list(map(itemgetter(0 if ids == 1 else slice(ids)), units.tolist())))
    if not isinstance(names, Crossed):
        return units
    fitted, count = fit.names.variables, len(names.variables)
    if not fitted:
        return units.take(names.cells // count)
    if len(fitted) > 1 and not set(names.variables) <= set(fitted):
        raise ValueError(
            f"with several variables, each column must have the name of one: {listed(fitted)}. "
            "Put several models' forecasts in rows, and tell them apart with by="
        )
    return Crossed(units, names.variables if len(fitted) > 1 else fitted * count, names.cells)


def _columns_of(data: Any) -> list[Hashable] | None:
    return list(data) if isinstance(data, dict) else columns.names(data)


def _is_bound(name: Hashable) -> bool:
    return bool(_BOUND.search(str(name).lower()))


def _floats(data: Any, names: list[Hashable]) -> list[Hashable]:
    """Those of the columns that hold floats."""

    def holds_floats(column: Any) -> bool:
        column = np.asarray(column) if library(column) is NUMPY else column
        return library(column).type_name(column).startswith(("float", "double"))

    table = library(data).collected(data) if names else data
    return [name for name in names if holds_floats(table[name])]
