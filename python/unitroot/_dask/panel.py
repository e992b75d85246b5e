"""The Panel of a Dask collection."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass, replace
from functools import partial
from operator import methodcaller
from typing import Any, NoReturn

from unitroot._dask.parts import Parts, cut
from unitroot._dask.result import LazyResult
from unitroot._engine.job import thread_count
from unitroot._panel import Panel


@dataclass(frozen=True)
class _Recipe:
    parts: Parts
    gaps: str
    steps: tuple[Callable[[Panel], Panel], ...] = ()


class LazyPanel(Panel):
    """What `Panel(data)` becomes for Dask data. Whatever would need the values raises an error."""

    # Its layout must be a Panel's for one to become it, so `_arguments` holds the recipe.
    __slots__ = ()
    _lazy = True

    @classmethod
    def _become(
        cls, panel: Panel, data: Any, axis: int, id: Any, time: Hashable, value: Hashable, gaps: str
    ) -> None:
        if not isinstance(data, LazyPanel):
            recipe = _Recipe(cut(data, axis, id, time, value), gaps)
        elif id is None and time is None and value is None:
            recipe = data._recipe if gaps == "flag" else replace(data._recipe, gaps=gaps)
        else:
            raise TypeError("id, time and value name a table's columns, not a Panel's")
        panel.__class__ = cls
        panel._arguments = {"recipe": recipe}

    @property
    def _recipe(self) -> _Recipe:
        recipe: _Recipe = self._arguments["recipe"]
        return recipe

    def _later(self, step: Callable[[Panel], Panel]) -> Panel:
        panel = object.__new__(LazyPanel)
        panel._arguments = {"recipe": replace(self._recipe, steps=(*self._recipe.steps, step))}
        return panel

    def _then(self, step: tuple[Any, ...]) -> Panel:
        return self._later(methodcaller("_then", step))

    def between(self, start: Any = None, end: Any = None) -> Panel:
        return self._later(methodcaller("between", start, end))

    def _defer(self, test: Callable[..., Any], threads: int | None, **options: Any) -> Any:
        # Dask runs a task on each core, so a task takes one thread unless more are asked for.
        threads = 1 if threads is None else thread_count(threads)
        call = partial(test, **options, threads=threads, progress=False)
        recipe = self._recipe
        return LazyResult._of(recipe.parts, partial(_apply, call, recipe.gaps, recipe.steps))

    def __getattr__(self, name: str) -> NoReturn:
        if name not in Panel.__slots__:
            raise AttributeError(f"a Panel has no attribute {name!r}")
        raise TypeError(
            "this needs all the data at once, and they are in Dask. Only the tests of single "
            "series, integration_order, and a Panel's log, diff and between are lazy: choose the "
            "series that you need in Dask, and pass their compute()"
        )

    def __repr__(self) -> str:
        return f"Panel of Dask data in {len(self._recipe.parts.tasks):,} parts, not yet read"

    def __getstate__(self) -> dict[str, Any]:
        return self._arguments

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._arguments = state


def _apply(
    call: Callable[[Panel], Any], gaps: str, steps: tuple[Callable[..., Panel], ...], panel: Panel
) -> Any:
    panel = Panel(panel, gaps=gaps)  # type: ignore[arg-type]
    for step in steps:
        panel = step(panel)
    return call(panel)
