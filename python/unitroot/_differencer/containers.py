"""The user's own container, with other values in its series."""

import sys
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import Panel, Store, panel_of, store_of
from unitroot._panel.arrow import from_stream
from unitroot._panel.columns import library
from unitroot._panel.cubes import is_cube
from unitroot._panel.inputs import lay_out
from unitroot._panel.panel import check_unread
from unitroot._panel.rules import DETECT, Rules
from unitroot._parts.lazy import LazyPanel

Floats = NDArray[np.float64]
_AS_THEY_LIE: dict[str, Any] = dict.fromkeys(["masks", "order", "select", "lender"])
_AS_THEY_LIE |= {"gaps": "flag", "steps": ()}


class Container:
    """Data as a Panel whose raw rows, one series after another, are the data's cells."""

    def __init__(self, data: Any, id: Any, time: Any, value: Any, rules: Rules = DETECT) -> None:
        if type(data).__module__.startswith("dask.") or isinstance(data, LazyPanel):
            raise TypeError("a Differencer needs all the data at once: pass their compute()")
        if is_cube(data):
            raise _unknown(data)
        data = native(data)
        self._lazy = library(data) == "polars" and hasattr(data, "collect")
        data = data.collect() if self._lazy else data
        self.data = data.read_all() if hasattr(type(data), "read_all") else data
        self._roles, self._rules = (id, time, value), rules
        if isinstance(data, Panel):
            self.panel = _settled(store_of(data))
        else:
            self.panel = lay_out(self.data, 0, id, time, value, rules)

    def check_roles(self) -> None:
        if isinstance(self.data, Panel):
            check_unread(*self._roles, DETECT)

    def read_as(self, freq: str) -> "Container":
        again = Container(self.data, *self._roles, Rules(freq))
        again._lazy = self._lazy
        return again

    def holding(self, values: Floats) -> Any:
        """The data with these values in the place of the Panel's raw rows."""
        panel = self.panel
        if isinstance(self.data, Panel):
            return panel_of(_with_rows(panel, values, *panel.source.flat(True)[1:]))
        if panel.ticks is not None or panel.offsets is not None:
            cells = np.empty_like(values)
            cells[self._cells(len(values))] = values
            values = cells
        filled = self._filled(values)
        return filled.lazy() if self._lazy else filled

    def _cells(self, count: int) -> NDArray[np.int64]:
        """Where each raw row came from, found by laying out the data with their cells numbered."""
        id, time, value = self._roles
        value = (self.panel.header or {}).get("value", value)
        # No guess takes a negative fraction for a date or an id.
        numbered = self._filled(-0.5 - np.arange(count, dtype=np.float64))
        layout = lay_out(numbered, 0, id, time, value if self._is_table else None, self._rules)
        numbers = layout.source.flat(True)[0]
        if len(numbers) != count or np.isnan(numbers).any():
            raise _unknown(self.data)
        return (-numbers).astype(np.int64)

    @property
    def _is_table(self) -> bool:
        return self.panel.header is not None

    def _filled(self, cells: Floats) -> Any:
        """`cells` are in the order of the data's own rows, one column or item after another."""
        data, panel = self.data, self.panel
        if library(data) == "pandas" and data.ndim == 1:
            return _like(data, cells)
        if panel.header is not None:
            long = panel.header.get("id")
            names = [panel.header["value"]] if long else panel.names.tolist()
            if not names:
                return data
            return _table(data, names, cells.reshape(len(names), -1 if len(cells) else 0))
        if panel.single:
            return _like(data, cells)
        if isinstance(data, np.ndarray) and data.ndim == 2:
            return cells.reshape(data.shape[::-1]).T
        if not isinstance(data, (Mapping, Sequence, np.ndarray)):
            raise _unknown(data)
        items = list(data.values() if isinstance(data, Mapping) else data)
        parts = np.split(cells, np.cumsum(list(map(len, items)), dtype=np.int64))
        items = list(map(_like, items, parts))
        if isinstance(data, Mapping):
            return dict(zip(data, items, strict=True))
        if isinstance(data, np.ndarray):
            return np.fromiter(items, object, len(items))
        return tuple(items) if isinstance(data, tuple) else items


def native(data: Any) -> Any:
    """What a wrapper or a stream holds."""
    if hasattr(type(data), "to_native"):
        data = data.to_native()
    foreign = hasattr(type(data), "__arrow_c_stream__") and not library(data)
    return from_stream(data) if foreign else data


def _unknown(data: Any) -> TypeError:
    return TypeError(
        f"a Differencer cannot give back this {type(data).__name__}: pass ur.Panel(data), "
        "and use to_pandas, to_polars or to_numpy on what it returns"
    )


def _settled(panel: Store) -> Store:
    """A Panel that stores its series as it shows them."""
    if not panel.steps and panel.gaps == "flag":
        return panel
    return _with_rows(panel, *panel.source.flat(), cleaned=True)


def _with_rows(
    panel: Store, values: Floats, ticks: Any, offsets: Any, *, cleaned: bool = False
) -> Store:
    return replace(
        panel,
        blocks=[values],
        offsets=offsets,
        ticks=ticks if cleaned or panel.ticks is not None else None,
        step=panel.own_steps(),
        schedule="rows" if panel.gaps == "join" else panel.schedule,
        **_AS_THEY_LIE,
    )


def _like(item: Any, values: Floats) -> Any:
    """One series, of the same kind."""
    match library(item):
        case "pandas":
            index = getattr(item, "index", None)
            return sys.modules["pandas"].Series(values, index, name=getattr(item, "name", None))
        case "polars":
            return sys.modules["polars"].Series(item.name, values, nan_to_null=True)
        case "pyarrow":
            arrow = sys.modules["pyarrow"]
            array = arrow.array(values, from_pandas=True)
            return arrow.chunked_array([array]) if hasattr(item, "chunks") else array
    if isinstance(item, (list, tuple)):
        return values.tolist() if isinstance(item, list) else tuple(values.tolist())
    return values


def _table(data: Any, names: list[Any], columns: Floats) -> Any:
    """The table with new columns under these names, and its others as they are."""
    if library(data) == "pandas":
        return _pandas(data, names, columns)
    new = dict(zip(names, columns, strict=True))
    if isinstance(data, Mapping):
        return {name: _like(old, new[name]) if name in new else old for name, old in data.items()}
    if isinstance(data, np.ndarray):
        fields = data.dtype.names or ()
        filled = np.empty(len(data), [(n, "f8" if n in new else data.dtype[n]) for n in fields])
        for name in fields:
            filled[name] = new.get(name, data[name])
        return filled
    if library(data) == "polars":
        series = sys.modules["polars"].Series
        return data.with_columns(series(n, column, nan_to_null=True) for n, column in new.items())
    if library(data) != "pyarrow":
        raise _unknown(data)
    old = zip(data.column_names, data.columns, strict=True)
    arrays = [_like(column, new[name]) if name in new else column for name, column in old]
    return type(data).from_arrays(arrays, data.column_names, metadata=data.schema.metadata)


def _pandas(frame: Any, names: list[Any], columns: Floats) -> Any:
    pandas = sys.modules["pandas"]
    if len(names) == frame.shape[1]:
        return pandas.DataFrame(columns.T, frame.index, frame.columns, copy=False)
    new = frame.columns.isin(names)
    parts = [frame.iloc[:, ~new].reset_index(drop=True), pandas.DataFrame(columns.T, copy=False)]
    places = np.argsort(np.append(np.flatnonzero(~new), np.flatnonzero(new)))
    filled = pandas.concat(parts, axis=1, ignore_index=True).iloc[:, places]
    filled.index, filled.columns = frame.index, frame.columns
    return filled
