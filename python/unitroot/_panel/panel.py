"""The Panel: borrowed series, their names and calendar, and what to do to them as they are read."""

from collections.abc import Hashable, Iterable
from typing import Any, Literal, NoReturn, get_args

import numpy as np
from numpy.typing import NDArray

from unitroot import _core
from unitroot._base import stored
from unitroot._panel import storing
from unitroot._panel.inputs import lay_out
from unitroot._panel.layout import Layout, is_reversed
from unitroot._panel.names import Names, check_distinct
from unitroot._panel.printout import describe
from unitroot._time.bounds import tick_range
from unitroot._time.calendar import ROWS, Ints

Gaps = Literal["flag", "longest", "join", "interpolate"]

MOST_DIFFERENCES = 1000
_FLOAT = np.dtype(np.float64)


def check_gaps(gaps: object) -> None:
    """Refuse an unknown gap policy."""
    if not isinstance(gaps, str) or gaps not in get_args(Gaps):
        choices = ", ".join(map(repr, get_args(Gaps)))
        raise ValueError(f"gaps must be one of {choices}, not {gaps!r}")


class Panel:
    """Series with their names and dates, ready for any test.

    `data` is an array (time runs along `axis`), a list or dict of sequences, or a pandas, Polars
    or PyArrow table. A wide table has a series in each column but the time. A long table needs
    `id` (one column or a list), and `time` and `value` unless they are evident; its rows may come
    in any order. A two-level pandas index serves as `id` and `time`.

    Missing values at either end of a series are dropped. One in between is a gap, and `gaps`
    says what happens then: "flag" gives the series the status `gap`, "longest" keeps its longest
    unbroken run, "join" closes the gaps and "interpolate" fills them linearly.

    A Panel borrows the caller's arrays and never changes them. Its methods return new Panels,
    and copy nothing.

    >>> panel = ur.Panel({"a": [1.0, 2.0, None, 8.0], "b": [3, 1, 2]}, gaps="interpolate")
    >>> panel.names
    ['a', 'b']
    >>> panel.diff().values("a")
    array([1., 3., 3.])
    """

    __module__ = "unitroot"
    __slots__ = ("_aligned", "_arguments", "_calendar", "_names", "_notes", "_single", "_source")
    _lazy = False  # True for a LazyPanel, whose series come in parts

    def __init__(
        self,
        data: Any,
        *,
        axis: int = 0,
        id: Hashable | list[Hashable] = None,
        time: Hashable = None,
        value: Hashable = None,
        gaps: Gaps = "flag",
    ) -> None:
        check_gaps(gaps)
        if isinstance(data, Panel) and id is None and time is None and value is None:
            layout = data._layout()
        else:
            layout = lay_out(data, axis, id, time, value)
        if gaps != "flag":
            layout.arguments["gaps"] = gaps
        self._hold(layout)

    def __new__(cls, data: Any = None, *others: Any, **options: Any) -> "Panel":
        if type(data).__module__.startswith("dask.") or (isinstance(data, Panel) and data._lazy):
            from unitroot._parts.lazy import lazy_panel

            return lazy_panel(data, *others, **options)
        return object.__new__(cls)

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # for `help` and `inspect`

    def _hold(self, layout: Layout) -> None:
        self._arguments = layout.arguments
        self._source = _core.Source(**layout.arguments)
        self._names = layout.names
        self._calendar = layout.calendar
        self._single = layout.single
        self._aligned = layout.aligned
        self._notes = layout.notes

    @classmethod
    def _of(cls, layout: Layout) -> "Panel":
        panel = object.__new__(cls)
        panel._hold(layout)
        return panel

    def _layout(self, **changes: Any) -> Layout:
        arguments = self._arguments | changes
        return Layout(
            arguments, self._names, self._calendar, self._single, self._aligned, self._notes
        )

    @property
    def _dated(self) -> bool:
        return self._calendar.name != ROWS.name

    @property
    def _skips_dates(self) -> bool:
        """Whether series with the same ends and length may still differ in their dates."""
        return bool(self._arguments.get("day")) or self._arguments.get("gaps") == "join"

    @property
    def _reordered(self) -> bool:
        """Whether a wide table's rows had to be put in time order."""
        return self._arguments.get("order") is not None or is_reversed(self._arguments)

    @property
    def _row_ticks(self) -> Ints | None:
        """The tick of each row of a dated wide table, in time order."""
        return None if "offsets" in self._arguments else self._arguments.get("ticks")

    @property
    def names(self) -> list[Any]:
        """The series' names, in order. Unnamed series are 0, 1, 2, ..."""
        return self._names.tolist()

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The number of values in each series, as a test would see it."""
        return self._source.survey()[0]

    @property
    def notes(self) -> tuple[str, ...]:
        """What `read` detected in the file and what it left out, in sentences."""
        return self._notes

    def __len__(self) -> int:
        return len(self._names)

    def values(self, name: Hashable) -> NDArray[np.float64]:
        """A copy of one series, oldest value first, with NaN in a flagged gap."""
        return self._source.extract(self._names.position(name))[0]

    def dates(self, name: Hashable) -> NDArray[Any]:
        """The label of each of `values(name)`: its date, its index label, or its row."""
        return self._calendar.labels(self._source.extract(self._names.position(name))[1])

    def log(self) -> "Panel":
        """Natural logarithms. A series with a value at or below zero becomes `not_finite`."""
        return self._then(("log",))

    def diff(self, order: int = 1) -> "Panel":
        """The series differenced `order` times. A difference has the date of its later value."""
        whole = isinstance(order, (int, np.integer)) and not isinstance(order, bool)
        if not whole or not 0 <= order <= MOST_DIFFERENCES:
            raise ValueError(
                f"order must be an integer from 0 to {MOST_DIFFERENCES:,}, not {order!r}"
            )
        return self._then(("diff", int(order)))

    def between(self, start: Any = None, end: Any = None) -> "Panel":
        """The values from `start` to `end`, both included; None leaves an end open.

        A year or period stands for all of it, so `between(1990, "1999Q2")` ends on 30 June.
        Without dates, the two are index labels or row numbers.
        """
        return self._then(("between", *tick_range(self._calendar, start, end)))

    def select(self, names: Hashable | Iterable[Hashable]) -> "Panel":
        """The series with these names, in this order, or the one with this name."""
        one = isinstance(names, (str, bytes)) or not isinstance(names, Iterable)
        given: Any = names
        wanted = [given] if one or (isinstance(names, tuple) and names in self) else list(given)
        positions = np.fromiter(map(self._names.position, wanted), np.int64, len(wanted))
        check_distinct(wanted)
        return self._take(positions)

    def _then(self, step: tuple[Any, ...]) -> "Panel":
        return self._of(self._layout(steps=(*self._arguments.get("steps", ()), step)))

    def _take(self, positions: Ints) -> "Panel":
        shown = self._arguments.get("select")
        layout = self._layout(select=positions if shown is None else shown[positions])
        layout.names, layout.single = self._names.take(positions), False
        return self._of(layout)

    def _slice(self, start: int, stop: int) -> "Panel":
        """The series at these positions."""
        return self._take(np.arange(*slice(start, stop).indices(len(self)), dtype=np.int64))

    def _diff_each(self, orders: Ints) -> "Panel":
        """Each series differenced its own number of times."""
        shown = self._arguments.get("select")
        whole = (
            self._source if shown is None else _core.Source(**self._layout(select=None).arguments)
        )
        stored = np.zeros(len(whole), dtype=np.int64)
        stored[slice(None) if shown is None else shown] = orders
        return self._then(("diff", stored))

    def __repr__(self) -> str:
        return describe(self._source, self._names, self._calendar, self._notes)

    def __iter__(self) -> NoReturn:
        raise TypeError("a Panel is not iterable: loop over its names, and ask for values(name)")

    def __contains__(self, name: Hashable) -> bool:
        return name in self._names

    def __getstate__(self) -> dict[str, Any]:
        return storing.write(self._layout())

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        self._hold(storing.read(state))


def as_panel(data: Any, axis: int = 0) -> Panel:
    """The data as a Panel. Plain arrays take a short cut, as a call on one series must be quick."""
    if (
        type(data) is np.ndarray
        and data.dtype is _FLOAT
        and type(axis) is int
        and data.flags.aligned
    ):
        if data.ndim == 1 and axis == 0:
            return Panel._of(Layout({"blocks": [data]}, _ONE, ROWS, True))
        if data.ndim == 2 and axis in (0, 1):
            block = data if axis else data.T
            return Panel._of(Layout({"blocks": [block]}, Names(len(block))))
    return data if isinstance(data, Panel) else Panel(data, axis=axis)


_ONE = Names(1)
