"""The user's own container, with other values in its series."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.conventions import Floats
from unitroot._frames import columns, library, native
from unitroot._frames.numbers import NotNumbersError, as_block
from unitroot._panel import Panel, Store, lay_out, panel_of, store_of
from unitroot._panel.cubes import is_cube
from unitroot._panel.rules import DETECT, Rules
from unitroot._parts.lazy import LazyPanel
from unitroot._roles.hints import Hints, as_names

_AS_THEY_LIE: dict[str, Any] = dict.fromkeys(["masks", "order", "select", "lender"])
_AS_THEY_LIE |= {"gaps": "flag", "steps": ()}


class Container:
    """Data as a Panel whose raw rows, one series after another, are the data's cells."""

    def __init__(self, data: Any, hints: Hints, rules: Rules = DETECT) -> None:
        if type(data).__module__.startswith("scipy.sparse"):
            raise TypeError("a Differencer does not support sparse data: pass their toarray()")
        if type(data).__module__.startswith("dask.") or isinstance(data, LazyPanel):
            raise TypeError("a Differencer needs all the data at once: pass their compute()")
        if is_cube(data):
            raise _unknown(data)
        self._given = data = native(data)
        self.data = library(data).collected(data)
        self._hints, self._rules = hints, rules
        if isinstance(data, Panel):
            self.panel = _settled(store_of(data))
        else:
            self.panel = lay_out(self.data, 0, hints, rules)

    def read_as(self, freq: str) -> "Container":
        again = Container(self.data, self._hints, Rules(freq))
        again._given = self._given
        return again

    def holding(self, values: Floats) -> Any:
        """The data with these values in the place of the Panel's raw rows."""
        panel = self.panel
        if isinstance(self.data, Panel):
            return panel_of(with_rows(panel, values, *panel.source.flat(True)[1:]))
        if panel.ticks is not None or panel.offsets is not None:
            cells = np.empty_like(values)
            cells[self._cells(len(values))] = values
            values = cells
        return library(self.data).as_lazy_as(self._given, self._filled(values))

    def _cells(self, count: int) -> NDArray[np.int64]:
        """Where each raw row came from, found by laying out the data with their cells numbered."""
        header = self.panel.header
        value = None if header is None else header.get("value", self._hints.value)
        # No guess takes a negative fraction for a date or an id.
        numbered = self._filled(-0.5 - np.arange(count, dtype=np.float64))
        layout = lay_out(numbered, 0, self._hints._replace(value=value), self._rules)
        numbers = layout.source.flat(True)[0]
        if len(numbers) != count or np.isnan(numbers).any():
            raise _unknown(self.data)
        return (-numbers).astype(np.int64)

    def _filled(self, cells: Floats) -> Any:
        """`cells` are in the order of the data's own rows, one column or item after another."""
        data, panel = self.data, self.panel
        if panel.header is not None:
            long = panel.header.get("id")
            names = as_names(panel.header["value"]) if long else panel.names.tolist()
            if not names:
                return data
            rows = cells.reshape(len(names), -1 if len(cells) else 0)
            return library(data).with_columns(data, names, rows)
        if panel.single:
            return columns.like(data, cells)
        if hasattr(data, "__array__") and len(shape := np.asarray(data).shape) == 2:
            return cells.reshape(shape[::-1]).T
        if not isinstance(data, (Mapping, Sequence, np.ndarray)):
            raise _unknown(data)
        items = list(data.values() if isinstance(data, Mapping) else data)
        parts = np.split(cells, np.cumsum(list(map(len, items)), dtype=np.int64))
        items = list(map(columns.like, items, parts))
        if isinstance(data, Mapping):
            return dict(zip(data, items, strict=True))
        if isinstance(data, np.ndarray):
            return np.fromiter(items, object, len(items))
        return tuple(items) if isinstance(data, tuple) else items


class _NotRealError(NotNumbersError, ValueError):
    """scikit-learn expects now the one kind of error, and now the other."""


def check_trainable(data: Any) -> None:
    """Refuse an array that has no real numbers, in the words that scikit-learn looks for."""
    if type(data) is not np.ndarray or data.ndim != 2:
        return
    if not data.size:
        lacking = "feature(s)" if len(data) else "sample(s)"
        raise ValueError(
            f"found 0 {lacking} (shape={data.shape}) while a minimum of 1 is required."
        )
    try:
        as_block(data, "the data")
    except NotNumbersError as error:
        rule = "The argument must be an array without a string or other object for a number"
        rule = "Complex data not supported" if data.dtype.kind == "c" else rule
        raise _NotRealError(f"{error}. {rule}") from None


def _unknown(data: Any) -> TypeError:
    return TypeError(
        f"a Differencer cannot give back this {type(data).__name__}: pass ur.Panel(data), "
        "and use to_pandas, to_polars or to_numpy on what it returns"
    )


def _settled(panel: Store) -> Store:
    """A Panel that stores its series as it shows them."""
    if not panel.steps and panel.gaps == "flag":
        return panel
    return with_rows(panel, *panel.source.flat(), cleaned=True)


def with_rows(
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
