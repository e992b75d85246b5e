"""The Panel: users' face of a Store."""

from collections.abc import Callable, Hashable, Iterable
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NoReturn, get_args

import numpy as np
from numpy.typing import ArrayLike, NDArray

from unitroot._base import checks, stored
from unitroot._base.errors import DataWarning, warn
from unitroot._base.files import PathLike
from unitroot._base.streams import for_stdout
from unitroot._panel import by_series, storing
from unitroot._panel.codes import BEFORE_A_TEST, OF_A_PANEL, searched
from unitroot._panel.export import Export
from unitroot._panel.extending import Extend, extended
from unitroot._panel.inputs import lay_out
from unitroot._panel.lone import ONE, recalled, remembered
from unitroot._panel.names import Names
from unitroot._panel.printout import describe
from unitroot._panel.rules import DETECT, Duplicates, Rules
from unitroot._panel.store import Gaps, Store
from unitroot._panel.summary import summary_table
from unitroot._roles.hints import Hints
from unitroot._tables import Table
from unitroot._time.bounds import tick_range

if TYPE_CHECKING:
    from matplotlib.figure import Figure

OPENERS: list[tuple[Callable[[Any], bool], Callable[..., "Panel"]]] = []
"""For data that give another kind of Panel: what tells them, and what takes Panel's arguments."""

MOST_DIFFERENCES = 1000
MOST_LAG = 10**9
MOST_FRACTIONAL = 10
_USUAL_DIFFERENCES = 3
_FLOAT = np.dtype(np.float64)


def check_gaps(gaps: object, extend: object) -> None:
    """Refuse an unknown gap policy."""
    checks.choice("gaps", gaps, get_args(Gaps))
    if extend is not None:
        checks.choice("extend", extend, get_args(Extend))
        if gaps != "zero":
            raise ValueError('extend= fills series out with zeros: pass gaps="zero" too')


def check_unread(hints: Hints, rules: Rules = DETECT) -> None:
    """Refuse, for a Panel, the arguments that say how to read a table."""
    if hints.names_columns:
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

    With a list as `value`, a long table or a Dataset gives a Panel with variables: a series for
    each unit and variable, named `(unit, variable)`. Of a wide table it chooses columns.

    The calendar is found from the spacing of the times, unless `freq` names it: "Y", "Q", "M",
    "W", "B" (weekdays), "D", "h", "min" or "s", with a multiple as in "15min"; or "none", if the
    rows are consecutive. A time that occurs twice in a series is an error, unless `duplicates` is
    "last", "sum" or "mean". The last is that of the table, or the one that is highest in the column
    `revision`, such as the time of loading.

    Missing values at either end of a series are dropped. One in between is a gap, and `gaps`
    says what happens then: "flag" gives the series the status `gap`, "longest" keeps its longest
    unbroken run, "join" closes the gaps, "interpolate" fills them linearly and "zero" with 0.
    With "zero", `extend="end"` also fills each series out to the panel's last time, and "both"
    back to its first too. That copies the values.

    A Panel borrows the caller's arrays and never changes them. Its methods return new Panels,
    and copy nothing.

    >>> panel = ur.Panel({"a": [1.0, 2.0, None, 8.0], "b": [3, 1, 2]}, gaps="interpolate")
    >>> panel.names
    ['a', 'b']
    >>> panel.diff().values("a")
    array([1., 3., 3.])
    """

    __module__ = "unitroot"
    __slots__ = ("_store",)
    _store: Store

    def __init__(
        self,
        data: Any,
        *,
        axis: int = 0,
        id: Hashable | list[Hashable] = None,
        time: Hashable | list[Hashable] = None,
        value: Hashable | list[Hashable] = None,
        gaps: Gaps = "flag",
        freq: str | None = None,
        duplicates: Duplicates = "error",
        revision: Hashable = None,
        extend: Extend | None = None,
    ) -> None:
        check_gaps(gaps, extend)
        rules = DETECT if freq is None and duplicates == "error" else Rules(freq, duplicates)
        rules.check_revision(revision)
        hints = Hints(id, time, value, revision=revision)
        if isinstance(data, Panel):
            check_unread(hints, rules)
            store = data._store
        else:
            store = searched(lay_out(data, axis, hints, rules), OF_A_PANEL).announced()
        self._store = store if gaps == "flag" else extended(replace(store, gaps=gaps), extend)

    def __new__(cls, data: Any = None, *others: Any, **options: Any) -> "Panel":
        for tells, opens in OPENERS:
            if tells(data):
                return opens(data, *others, **options)
        return object.__new__(cls)

    __new__.__wrapped__ = __init__  # type: ignore[attr-defined]  # for `help` and `inspect`

    @property
    def names(self) -> list[Any]:
        """The series' names, in order. Unnamed series are 0, 1, 2, ..."""
        return self._store.names.tolist()

    @property
    def variables(self) -> list[Any]:
        """The variables' names, if `value` was a list; otherwise there are none."""
        return list(self._store.variables)

    @property
    def units(self) -> list[Any]:
        """The units' names. Without variables, each series is a unit."""
        return self._store.names.grid()[0].tolist()

    @property
    def lengths(self) -> NDArray[np.int64]:
        """The number of values in each series, as a test would see it."""
        return self._store.source.survey()[0]

    @property
    def notes(self) -> tuple[str, ...]:
        """What `read` detected in the file and left out, and any guess that gave a warning."""
        return (*self._store.notes, *self._store.cautions)

    @property
    def period(self) -> int:
        """The seasonal period of the calendar.

        It is 2, 4, 12 or 52 for parts of a year, 7 for days with weekends, and the steps in a day
        for data round the clock, from 24 for hours to 288 for five minutes. It is 1 for all else,
        unless the file declares a period, and where the series differ in their frequency.
        """
        periods = self._store.periods()
        return int(periods[0]) if len(periods) and (periods == periods[0]).all() else 1

    def __len__(self) -> int:
        return len(self._store)

    def values(self, name: Hashable) -> NDArray[np.float64]:
        """A copy of one series, oldest value first, with NaN in a flagged gap."""
        return self._store.source.extract(self._store.names.position(name))[0]

    def dates(self, name: Hashable) -> NDArray[Any]:
        """The label of each of `values(name)`: its date, its index label, or its row."""
        store = self._store
        return store.calendar.labels(store.source.extract(store.names.position(name))[1])

    def variable(self, name: Hashable) -> "Panel":
        """The ordinary Panel of one variable, whose series are named by their units."""
        return panel_of(self._store.variable(name))

    def describe(self) -> Table:
        """A table of each series, or of each variable over all its units, as a test would see it.

        It has the `count` of values, the `first` and `last` time, the missing values in between
        (`gaps`), and the `mean`, sample standard deviation (`std`), `min` and `max`.

        >>> ur.Panel({"a": [1.0, None, 3.0]}).describe()["mean"]
        array([2.])
        """
        return summary_table(self._store)

    def plot(self, path: PathLike | None = None) -> "Figure":
        """A Matplotlib figure of the series over time, which is also saved to `path` if given.

        Up to 24 series each have a plot, and more are a fan of their quantiles. With variables,
        each of those has a plot, of a line for each of up to 12 units or else of a fan.
        """
        from unitroot._plots import canvas

        canvas.check_path(path)
        from unitroot._panel.picture import draw

        return canvas.deliver(draw(self._store), path)

    def to_numpy(self) -> NDArray[np.float64]:
        """A copy of the values, with a row for each time and a column for each series.

        A series has NaN at the times that only others have.
        """
        return Export(self._store).matrix().T

    def to_pandas(self, long: bool = False) -> Any:
        """A DataFrame with the time as its index and a column for each series.

        A `long` one has a row for each value, under the id, time and value columns of the table
        that the data came from, or else under "series", "time" and "value". With variables it has
        a row for each unit and time, and a column for each variable.
        """
        return Export(self._store).to_pandas(long)

    def to_polars(self, long: bool = False) -> Any:
        """As `to_pandas`, with any time in the first column, and null for a missing value."""
        return Export(self._store).to_polars(long)

    def log(self, names: Hashable | Iterable[Hashable] = None) -> "Panel":
        """Natural logarithms of all series, or of those that `select(names)` would give.

        A series with a value at or below zero becomes `not_finite`.
        """
        if names is None:
            return self._then(("log",))
        chosen = np.zeros(len(self), np.int64)
        chosen[by_series.chosen(self._store.names, names)[0]] = 1
        return self._then(("log", chosen))

    def fracdiff(self, d: float | ArrayLike) -> "Panel":
        """(1 - L)^d of each series less its first value, with zeros before the sample.

        `d` lies from -10 to 10, and may be one number for each series. No value is lost, and the
        first is 0. Every value after a gap is missing.
        """
        return self._then(("fracdiff", by_series.reals(self, "d", d, MOST_FRACTIONAL)))

    def diff(self, order: int | ArrayLike = 1, *, lag: int | ArrayLike = 1) -> "Panel":
        """The series differenced `order` times, each value less the one `lag` places before it.

        `diff(lag=12)` is the change over twelve periods. Both may be one integer for each series,
        or a dict with one for each variable. A difference has the date of its later value.
        """
        orders = by_series.integers(self, "order", order, 0, MOST_DIFFERENCES)
        lags = by_series.integers(self, "lag", lag, 1, MOST_LAG)
        panel = self._then(("diff", orders, lags))
        if isinstance(orders, int) and orders > _USUAL_DIFFERENCES:
            caution = (
                f"The series are differenced {orders} times over. For the change over {orders} "
                f"periods, use diff(lag={orders})."
            )
            warn(caution, DataWarning)
            return panel._cautioned(caution)
        return panel

    def _cautioned(self, caution: str) -> "Panel":
        return panel_of(replace(self._store, cautions=(*self._store.cautions, caution)))

    def between(self, start: Any = None, end: Any = None) -> "Panel":
        """The values from `start` to `end`, both included; None leaves an end open.

        A year or period stands for all of it, so `between(1990, "1999Q2")` ends on 30 June.
        Without dates, the two are index labels or row numbers.
        """
        return self._then(("between", *tick_range(self._store.calendar, start, end)))

    def select(self, names: Hashable | Iterable[Hashable]) -> "Panel":
        """The series with these names, in this order; the one with this name; or those for which
        a mask, of one boolean for each series, is true. The names may be variables', or units'.
        """
        return panel_of(self._store.take(*by_series.chosen(self._store.names, names)))

    def _then(self, step: tuple[Any, ...]) -> "Panel":
        return panel_of(self._store.then(*step))

    def __repr__(self) -> str:
        return for_stdout(describe(self._store))

    def __iter__(self) -> NoReturn:
        raise TypeError("a Panel is not iterable: loop over its names, and ask for values(name)")

    def __contains__(self, name: Hashable) -> bool:
        return name in self._store.names

    def __getstate__(self) -> dict[str, Any]:
        return storing.write(self._store)

    def __setstate__(self, state: dict[str, Any]) -> None:
        stored.check_version(self, state)
        self._store = storing.read(state)


def panel_of(store: Store) -> Panel:
    panel = object.__new__(Panel)
    panel._store = store
    return panel


def store_of(data: Any, axis: int = 0) -> Store:
    """Of a Panel or any data. Plain arrays take a short cut, as one series' test must be quick."""
    if isinstance(data, Panel):
        return data._store
    floats = type(data) is np.ndarray and data.dtype is _FLOAT
    plain = floats and type(axis) is int and data.flags.aligned
    if plain and data.ndim == 1 and axis == 0:
        store = Store([data], ONE, True)
    elif plain and data.ndim == 2 and axis in (0, 1):
        store = Store([data if axis else data.T], Names(data.shape[1 - axis]))
    elif type(axis) is int and axis == 0 and (known := recalled(data)) is not None:
        store = known
    elif any(tells(data) for tells, _ in OPENERS):
        return Panel(data, axis=axis)._store
    else:
        store = remembered(data, lay_out(data, axis, Hints(), DETECT))
    return searched(store, BEFORE_A_TEST).announced()
