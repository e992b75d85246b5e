"""The Panel whose series come in parts."""

from collections.abc import Hashable
from functools import partial
from operator import methodcaller
from typing import Any, NoReturn

from unitroot._panel.panel import Gaps, Panel, check_gaps, check_unread
from unitroot._panel.rules import Duplicates, Rules
from unitroot._parts.parts import Parts


class LazyPanel(Panel):
    """Records what is to be done to each part. Whatever would need the values raises an error."""

    __slots__ = ("_parts",)
    _parts: Parts
    _lazy = True

    def __init__(self, *_: Any, **__: Any) -> None:
        """Python calls this on what `Panel.__new__` has already made whole."""

    @classmethod
    def of(cls, parts: Parts) -> "LazyPanel":
        panel = object.__new__(cls)
        panel._parts = parts
        return panel

    def _then(self, step: tuple[Any, ...]) -> Panel:
        return self.of(self._parts.then(methodcaller("_then", step)))

    def _cautioned(self, caution: str) -> Panel:
        return self.of(self._parts.then(methodcaller("_cautioned", caution), told=caution))

    def between(self, start: Any = None, end: Any = None) -> Panel:
        return self.of(self._parts.then(methodcaller("between", start, end)))

    def __getattr__(self, name: str) -> NoReturn:
        if name not in Panel.__slots__:
            raise AttributeError(f"a Panel has no attribute {name!r}")
        raise TypeError(
            "this needs all the data at once, and they are in Dask. Only the tests of single "
            "series, rolling, posterior_order, integration_order, ndiffs, inttest, and a Panel's "
            "between, and log, diff and fracdiff of all series alike, are lazy: choose the series "
            "that you need in Dask, and pass their compute()"
        )

    def __repr__(self) -> str:
        parts = self._parts
        held = f"of Dask data in {parts.count:,} parts" if parts.count else "in batches"
        return f"Panel {held}, not yet read"

    def __reduce__(self) -> tuple[Any, ...]:
        return self.of, (self._parts,)


def lazy_panel(
    data: Any,
    *,
    axis: int = 0,
    id: Any = None,
    time: Any = None,
    value: Hashable = None,
    gaps: Gaps = "flag",
    freq: str | None = None,
    duplicates: Duplicates = "error",
) -> LazyPanel:
    """What `Panel` makes of Dask data, or of another LazyPanel."""
    check_gaps(gaps)
    rules = Rules(freq, duplicates)
    if not isinstance(data, LazyPanel):
        from unitroot._parts.dask_data import cut

        parts: Parts = cut(data, axis, id, time, value, rules)
    else:
        check_unread(id, time, value, rules)
        parts = data._parts
    return LazyPanel.of(parts if gaps == "flag" else parts.then(partial(Panel, gaps=gaps)))
