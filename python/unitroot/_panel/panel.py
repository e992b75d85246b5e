"""The Panel: borrowed series, their names and calendar, and what to do to them as they are read."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from typing import Any, Literal, NoReturn, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unitroot import _core
from unitroot._base import stored
from unitroot._base.errors import DataWarning, warn
from unitroot._panel import by_series, storing
from unitroot._panel.cubes import is_dask_cube
from unitroot._panel.export import Export
from unitroot._panel.inputs import lay_out
from unitroot._panel.layout import Layout, is_reversed
from unitroot._panel.names import Names
from unitroot._panel.printout import describe, skipped_note
from unitroot._panel.rules import DETECT, Duplicates, Rules
from unitroot._time.bounds import tick_range
from unitroot._time.calendar import ROWS, Ints

Gaps = Literal["flag", "longest", "join", "interpolate", "zero"]

MOST_DIFFERENCES = 1000
MOST_LAG = 10**9
MOST_FRACTIONAL = 10
_USUAL_DIFFERENCES = 3
_FLOAT = np.dtype(np.float64)


def check_gaps(gaps: object) -> None:
    """Refuse an unknown gap policy."""
    if not isinstance(gaps, str) or gaps not in get_args(Gaps):
        choices = ", ".join(map(repr, get_args(Gaps)))
        raise ValueError(f"gaps must be one of {choices}, not {gaps!r}")


def check_unread(id: Any, time: Any, value: Any, rules: Rules) -> None:
    """Refuse, for a Panel, the arguments that say how to read a table."""
    if not (id is None and time is None and value is None):
        raise TypeError("id, time and value name a table's columns, not a Panel's")
    if rules != DETECT:
        raise TypeError("freq and duplicates apply as a table is read: pass them with the table")


class Panel:
    """Series with their names and dates, ready for any test.

    `data` is an array (time runs along `axis`), a list or dict of sequences, or a pandas, Polars
    or PyArrow table. A wide table has a series in each column but the time. A long table needs
    `id` (one column or a list), and `time` and `value` unless they are evident; its rows may come
    in any order. A two-level pandas index serves as `id` and `time`. `time` may be a list of
    columns that make one time, such as year and quarter. In an xarray DataArray or Dataset, `time`
    is a dimension, `value` a variable, and the other dimensions name the series.

    The calendar is found from the spacing of the times, unless `freq` names it: "Y", "Q", "M",
    "W", "B" (weekdays), "D", "h", "min" or "s", with a multiple as in "15min"; or "none", if the
    rows are consecutive. A time that occurs twice in a series is an error, unless `duplicates` is
    "last", "sum" or "mean".

    Missing values at either end of a series are dropped. One in between is a gap, and `gaps`
    says what happens then: "flag" gives the series the status `gap`, "longest" keeps its longest
    unbroken run, "join" closes the gaps, "interpolate" fills them linearly and "zero" with 0.

    A Panel borrows the caller's arrays and never changes them. Its methods return new Panels,
    and copy nothing.

    >>> panel = ur.Panel({"a": [1.0, 2.0, None, 8.0], "b": [3, 1, 2]}, gaps="interpolate")
    >>> panel.names
    ['a', 'b']
    >>> panel.diff().values("a")
    array([1., 3., 3.])
    """

    __module__ = "unitroot"
    __slots__ = (
        "_aligned",
        "_arguments",
        "_calendar",
        "_cautions",
        "_header",
        "_lender",
        "_names",
        "_notes",
        "_single",
        "_source",
    )
    _lazy = False  # True for a LazyPanel, whose series come in parts

    def __init__(
        self,
        data: Any,
        *,
        axis: int = 0,
        id: Hashable | list[Hashable] = None,
        time: Hashable | list[Hashable] = None,
        value: Hashable = None,
        gaps: Gaps = "flag",
        freq: str | None = None,
        duplicates: Duplicates = "error",
    ) -> None:
        check_gaps(gaps)
        rules = DETECT if freq is None and duplicates == "error" else Rules(freq, duplicates)
        if isinstance(data, Panel):
            check_unread(id, time, value, rules)
            layout = data._layout()
        else:
            layout = lay_out(data, axis, id, time, value, rules)
        if gaps != "flag":
            layout.arguments["gaps"] = gaps
        self._hold(layout)
        if not isinstance(data, Panel):
            self._announced()

    def __new__(cls, data: Any = None, *others: Any, **options: Any) -> "Panel":
        in_dask = type(data).__module__.startswith("dask.") or is_dask_cube(data)
        if in_dask or (isinstance(data, Panel) and data._lazy):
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
        self._cautions = layout.cautions
        self._lender = layout.lender
        self._header = layout.header

    def _announced(self) -> "Panel":
        """Warn of each caution. Whoever hands the user a Panel of new data calls this, once."""
        for caution in self._cautions:
            warn(caution, DataWarning)
        return self

    @classmethod
    def _of(cls, layout: Layout) -> "Panel":
        panel = object.__new__(cls)
        panel._hold(layout)
        return panel

    def _layout(self, **changes: Any) -> Layout:
        arguments = self._arguments | changes
        return Layout(
            arguments,
            self._names,
            self._calendar,
            self._single,
            self._aligned,
            self._notes,
            self._cautions,
            self._lender,
            self._header,
        )

    @property
    def _dated(self) -> bool:
        return self._calendar.name != ROWS.name

    @property
    def _skips_dates(self) -> bool:
        """Whether series with the same ends and length may still differ in their dates."""
        given = self._arguments.get
        return bool(given("day") or given("schedule")) or given("gaps") == "join"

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
        """What `read` detected in the file and left out, and any guess that gave a warning."""
        return (*self._notes, *self._cautions)

    @property
    def period(self) -> int:
        """The seasonal period of the calendar.

        It is 2, 4, 12 or 52 for parts of a year, 7 for days with weekends and 24 for hours round
        the clock. It is 1 for all else, and where the series differ in their frequency.
        """
        periods = self._periods()
        return int(periods[0]) if len(periods) and (periods == periods[0]).all() else 1

    def _steps(self) -> Ints:
        """The ticks from one value to the next in each series."""
        given = self._arguments.get
        step, shown = given("step", 1), given("select")
        steps = np.full(len(self), step) if np.ndim(step) == 0 else step
        return steps[shown] if np.ndim(step) and shown is not None else steps

    def _periods(self) -> Ints:
        """The seasonal period of each series."""
        given = self._arguments.get
        closes = bool(given("day")) and given("schedule") != "open"
        return np.ones(len(self), np.int64) if closes else self._calendar.periods(self._steps())

    def _skipped(self) -> tuple[int, int]:
        """The missing points that tests pass over, and the series that have any.

        Only data that run all week or round the clock are read for this.
        """
        given = self._arguments.get
        if given("schedule") != "open" or given("gaps", "flag") != "flag":
            return 0, 0
        counts = self._source.skipped()
        return int(counts.sum()), int(np.count_nonzero(counts))

    def _skipped_note(self) -> str | None:
        return skipped_note(*self._skipped())

    def __len__(self) -> int:
        return len(self._names)

    def values(self, name: Hashable) -> NDArray[np.float64]:
        """A copy of one series, oldest value first, with NaN in a flagged gap."""
        return self._source.extract(self._names.position(name))[0]

    def dates(self, name: Hashable) -> NDArray[Any]:
        """The label of each of `values(name)`: its date, its index label, or its row."""
        return self._calendar.labels(self._source.extract(self._names.position(name))[1])

    def to_numpy(self) -> NDArray[np.float64]:
        """A copy of the values, with a row for each time and a column for each series.

        A series has NaN at the times that only others have.
        """
        return Export(self._layout(), self._source).matrix().T

    def to_pandas(self, long: bool = False) -> Any:
        """A DataFrame with the time as its index and a column for each series.

        A `long` one has a row for each value, under the id, time and value columns of the table
        that the data came from, or else under "series", "time" and "value".
        """
        return Export(self._layout(), self._source).to_pandas(long)

    def to_polars(self, long: bool = False) -> Any:
        """As `to_pandas`, with any time in the first column, and null for a missing value."""
        return Export(self._layout(), self._source).to_polars(long)

    def log(self, names: Hashable | Iterable[Hashable] = None) -> "Panel":
        """Natural logarithms of all series, or of those that `select(names)` would give.

        A series with a value at or below zero becomes `not_finite`.
        """
        if names is None:
            return self._then(("log",))
        chosen = np.zeros(len(self), np.int64)
        chosen[by_series.positions(self._names, names)] = 1
        return self._then(("log", self._by_stored(chosen)))

    def fracdiff(self, d: float | ArrayLike) -> "Panel":
        """(1 - L)^d of each series less its first value, with zeros before the sample.

        `d` lies from -10 to 10, and may be one number for each series. No value is lost, and the
        first is 0. Every value after a gap is missing.
        """
        return self._then(
            ("fracdiff", self._by_stored(by_series.reals(self, "d", d, MOST_FRACTIONAL)))
        )

    def diff(self, order: int | ArrayLike = 1, *, lag: int | ArrayLike = 1) -> "Panel":
        """The series differenced `order` times, each value less the one `lag` places before it.

        `diff(lag=12)` is the change over twelve periods. Both may be one integer for each series.
        A difference has the date of its later value.
        """
        orders, lags = (
            by_series.integers(self, "order", order, 0, MOST_DIFFERENCES),
            by_series.integers(self, "lag", lag, 1, MOST_LAG),
        )
        panel = self._diff_each(orders, lags)
        if isinstance(orders, int) and orders > _USUAL_DIFFERENCES:
            caution = (
                f"The series are differenced {orders} times over. For the change over {orders} "
                f"periods, use diff(lag={orders})."
            )
            warn(caution, DataWarning)
            return panel._cautioned(caution)
        return panel

    def _cautioned(self, caution: str) -> "Panel":
        return self._of(replace(self._layout(), cautions=(*self._cautions, caution)))

    def between(self, start: Any = None, end: Any = None) -> "Panel":
        """The values from `start` to `end`, both included; None leaves an end open.

        A year or period stands for all of it, so `between(1990, "1999Q2")` ends on 30 June.
        Without dates, the two are index labels or row numbers.
        """
        return self._then(("between", *tick_range(self._calendar, start, end)))

    def select(self, names: Hashable | Iterable[Hashable]) -> "Panel":
        """The series with these names, in this order; the one with this name; or those for which
        a mask, of one boolean for each series, is true.
        """
        return self._take(by_series.positions(self._names, names))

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

    def _diff_each(self, orders: int | Ints, lags: int | Ints = 1) -> "Panel":
        """`diff` without its checks and its warning."""
        if isinstance(lags, int) and lags == 1:
            return self._then(("diff", self._by_stored(orders)))
        return self._then(("diff", self._by_stored(orders), self._by_stored(lags)))

    def _by_stored(self, values: Any) -> Any:
        """A number for each series shown, as one for each that is stored."""
        if not isinstance(values, np.ndarray):
            return values
        values = values.astype(np.float64 if values.dtype.kind == "f" else np.int64)
        if (shown := self._arguments.get("select")) is None:
            return values
        stored = np.ones(len(_core.Source(**self._layout(select=None).arguments)), values.dtype)
        stored[shown] = values
        return stored

    def __repr__(self) -> str:
        return describe(self._source, self._names, self._calendar, self.notes, self._skipped_note())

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
