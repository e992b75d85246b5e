"""The Panel whose series come in parts. Importing this lets `Panel` open Dask data."""

from collections.abc import Hashable, Iterable
from functools import partial
from operator import methodcaller
from typing import Any

from unitroot._panel import Duplicates, Extend, Gaps, Panel, Rules, Store, panel_of, store_of
from unitroot._panel.by_series import as_list
from unitroot._panel.codes import searched
from unitroot._panel.cubes import is_dask_cube
from unitroot._panel.names import variable_place
from unitroot._panel.panel import OPENERS, check_gaps, check_unread
from unitroot._panel.rules import DETECT
from unitroot._parts.parts import Parts
from unitroot._roles.hints import Hints

NEEDS_ALL = (
    "this needs all the data at once, and they are in Dask. Only the tests of single series or of "
    "each unit's system, rolling, posterior_order, integration_order, ndiffs, inttest, and a "
    "Panel's between, log, diff and fracdiff of all series alike, and choice of variables, are "
    "lazy: choose the series that you need in Dask, and pass their compute()"
)


class LazyPanel(Panel):
    """Records what is to be done to each part. Whatever would need the values raises an error."""

    __slots__ = ("_parts",)
    _parts: Parts

    def __init__(self, *_: Any, **__: Any) -> None:
        """Python calls this on what `Panel.__new__` has already made whole."""

    @classmethod
    def of(cls, parts: Parts) -> "LazyPanel":
        panel = object.__new__(cls)
        panel._parts = parts
        return panel

    @property
    def _store(self) -> Store:  # type: ignore[override]
        raise TypeError(NEEDS_ALL)

    def _later(self, method: str, *arguments: Any, **changes: Any) -> Panel:
        return self.of(self._parts.then(methodcaller(method, *arguments), **changes))

    def _then(self, step: tuple[Any, ...]) -> Panel:
        return self._later("_then", step)

    def _cautioned(self, caution: str) -> Panel:
        return self._later("_cautioned", caution, told=caution)

    def _chosen(self, names: Any) -> tuple[Hashable, ...]:
        """No part knows the others' series, so only variables can be named."""
        known, wanted = self._parts.variables, as_list(names, self._parts.variables)
        if not wanted or not all(name in known for name in wanted):
            raise TypeError(NEEDS_ALL)
        return tuple(wanted)

    @property
    def variables(self) -> list[Any]:
        return list(self._parts.variables)

    def variable(self, name: Hashable) -> Panel:
        variable_place(self._parts.variables, name)
        return self._later("variable", name, variables=())

    def log(self, names: Hashable | Iterable[Hashable] = None) -> Panel:
        return self._later("log", None if names is None else list(self._chosen(names)))

    def select(self, names: Hashable | Iterable[Hashable]) -> Panel:
        chosen = self._chosen(names)
        return self._later("select", list(chosen), variables=chosen)

    def between(self, start: Any = None, end: Any = None) -> Panel:
        return self._later("between", start, end)

    def __repr__(self) -> str:
        parts = self._parts
        held = f"of Dask data in {parts.count:,} parts" if parts.count else "in batches"
        return f"Panel {held}, not yet read"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self._parts,)


def opened(data: Any, axis: int = 0) -> Store | Parts:
    """The data as they are held: whole, or in parts that have yet to be read."""
    if isinstance(data, LazyPanel):
        return data._parts
    return _cut(data, axis, Hints(), DETECT) if _is_lazy(data) else store_of(data, axis)


def _cut(data: Any, axis: int, hints: Hints, rules: Rules) -> Parts:
    from unitroot._parts.dask_data import cut

    return cut(data, axis, hints, rules)


def _searched(panel: Panel) -> Panel:
    return panel_of(searched(store_of(panel)))


def _is_lazy(data: Any) -> bool:
    return isinstance(data, LazyPanel) or type(data).__module__[:5] == "dask." or is_dask_cube(data)


def _open(
    data: Any,
    *,
    axis: int = 0,
    id: Any = None,
    time: Any = None,
    value: Any = None,
    gaps: Gaps = "flag",
    freq: str | None = None,
    duplicates: Duplicates = "error",
    revision: Any = None,
    extend: Extend | None = None,
) -> LazyPanel:
    check_gaps(gaps, extend)
    hints, rules = Hints(id, time, value, revision=revision), Rules(freq, duplicates)
    rules.check_revision(revision)
    if not isinstance(data, LazyPanel):
        parts = _cut(data, axis, hints, rules).then(_searched)
    else:
        check_unread(hints, rules)
        parts = data._parts
    mend = partial(Panel, gaps=gaps, extend=extend)
    return LazyPanel.of(parts if gaps == "flag" else parts.then(mend))


OPENERS.append((_is_lazy, _open))
