"""What all results share: how they are made, selected from, joined and stored."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence
from dataclasses import asdict
from functools import partial
from operator import methodcaller
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from unitroot._base.stored import Stored
from unitroot._engine import columns as _columns
from unitroot._engine import statuses
from unitroot._engine.columns import Columns, Ints, joined_offsets, owners_of, rows_of
from unitroot._panel import Names, Store, panel_of, store_of
from unitroot._results.description import Description
from unitroot._results.provenance import UNTOUCHED, Provenance
from unitroot._tables import Table, Tabular
from unitroot._tables.cells import as_text, counted, shortened
from unitroot._time.calendar import Calendar

_NAMED = 3
_AS_PANEL = (
    lambda store: None if store is None else panel_of(store),
    lambda panel: None if panel is None else store_of(panel),
)


class Outcome(Stored):
    """Something that only a function makes. `_origin` says which, to whoever tries otherwise."""

    _origin: ClassVar[str]
    _codecs: ClassVar = {
        "names": (methodcaller("state"), Names.from_state),
        "calendar": (Calendar.state, Calendar.from_state),
        "description": (asdict, lambda state: Description(**state)),
        "panel": _AS_PANEL,
        "weights": _AS_PANEL,
        "columns": (_columns.flattened, _columns.unflattened),
    }

    def __init__(self) -> None:
        raise TypeError(self._origin)

    @classmethod
    def _of(cls, **members: Any) -> Self:
        """The keywords are its attributes."""
        outcome = cls.__new__(cls)
        outcome.__dict__ = members
        return outcome


class Contribution(NamedTuple):
    """A result's share of a table of several: a heading and a column for some fields."""

    label: str
    title: str
    names: NDArray[Any]
    columns: Mapping[str, tuple[str, NDArray[Any]]]
    offered: Collection[str] = ()
    pvalues: NDArray[Any] | None = None
    notes: Sequence[str] = ()


class OfData(Outcome, Tabular):
    """The result of some procedure on a panel."""

    _provenance = UNTOUCHED

    @property
    def notes(self) -> tuple[str, ...]:
        """What was done to the data, and any guess about them that could change a verdict."""
        return self._provenance.notes()

    @property
    def _data_notes(self) -> tuple[str, ...]:
        return self.notes

    def _delivered(self) -> Any:
        """What the user gets."""
        return self

    def _contribution(self, fields: list[str]) -> Contribution:
        """By default that of an order of integration."""
        columns = self._table_columns()
        if "order" not in columns:
            raise TypeError(
                f"side_by_side takes tests, estimates and orders, not {type(self).__name__}"
            )
        own = [name for name in columns if name in ("order", "seasonal_order", *fields)]
        flagged = columns["status"] != "ok"
        shown = {
            name: (name.replace("_", " ").capitalize(), np.ma.masked_array(columns[name], flagged))
            for name in own
        }
        return Contribution("Order", self._title, columns["series"], shown, columns)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"provenance": asdict(self._provenance)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        self._provenance = Provenance(**state.get("provenance", {}))


class BySeries(OfData):
    """A result with an entry for each series, or with `_starts` several."""

    # Statuses are held as codes and dates as ticks. Entries run along each column's last axis.
    _columns: Columns
    _names: Names
    _single = False
    # The first entry of each series, and then the number of entries.
    _starts: Ints | None = None
    # The data, where the result needs them and they were not tested in parts.
    _panel: Store | None = None
    # The attributes that are worked out from the columns.
    _cached: ClassVar[tuple[str, ...]] = ()

    if TYPE_CHECKING:
        # Dask data give a lazy result, which a type checker cannot tell from any other.
        def compute(self, **options: Any) -> Self: ...

    @property
    def names(self) -> list[Any]:
        """The series' names."""
        return self._names.tolist()

    def __len__(self) -> int:
        return len(self._columns["status"])

    def __contains__(self, name: Hashable) -> bool:
        return name in self._names

    __iter__: Any = None

    def __getitem__(self, name: Hashable) -> Self:
        """One series' result, by name and never by position."""
        result = self._take(np.array([self._names.position(name)], dtype=np.int64))
        result._single = self._starts is None
        return result

    def _take(self, series: Ints) -> Self:
        entries, starts = (series, None) if self._starts is None else rows_of(self._starts, series)
        columns = {key: _columns.take(column, entries) for key, column in self._columns.items()}
        panel = None if self._panel is None else self._data_of(self._panel, series)
        return self._with(columns, self._names.take(series), starts, panel)

    def _data_of(self, panel: Store, series: Ints) -> Store:
        return panel.take(series)

    @classmethod
    def _join(cls, parts: Sequence[Self], *, numbered: bool = False) -> Self:
        """The series of a panel's parts, in order. `numbered` ones are named 0, 1, 2, ..."""
        parts = [part for part in parts if len(part)] or parts[:1]
        count, starts = sum(len(part._names) for part in parts), None
        every = [part._names for part in parts]
        names = Names(count) if numbered else every[0].joined(every)
        if parts[0]._starts is not None:
            starts = joined_offsets([p._starts for p in parts if p._starts is not None])
        whole = parts[0]._with(_columns.join([p._columns for p in parts]), names, starts, None)
        whole._provenance = Provenance.joined([part._provenance for part in parts])
        return whole

    def _release(self, check_all: bool) -> None:
        """Let go of a part's data, or those of all parts would stay in memory."""
        if not self._single:
            self._panel = None

    def _defer(self, again: Callable[[], Any]) -> None:
        """`again` gives the whole panel's result from a second reading, with all data checked."""

    def _with(self, columns: Columns, names: Names, starts: Ints | None, panel: Any) -> Self:
        """The result of the same call for other series."""
        kept = {k: v for k, v in vars(self).items() if k not in self._cached}
        changes = {"_columns": columns, "_names": names, "_starts": starts, "_panel": panel}
        return self._of(**kept | changes | {"_single": False})

    def _shown(self, column: NDArray[Any]) -> Any:
        """The column, or its only entry as a Python value; a date stays a NumPy one."""
        if not self._single:
            return column
        return column[0] if column.dtype.kind in "MmO" else column.item(0)

    def _entry_names(self, entries: Ints | None = None) -> NDArray[Any]:
        """The series of every entry, or of a few without making objects of all the others."""
        if entries is None:
            names = self._names.array()
            return names if self._starts is None else names[owners_of(self._starts)]
        if self._starts is not None:
            entries = np.searchsorted(self._starts, entries, side="right") - 1
        return np.fromiter(map(self._names.__getitem__, entries), dtype=object, count=len(entries))

    def _series_keys(self) -> Columns | None:
        return self._names.keys()

    def _key_columns(self) -> Columns | None:
        keys = self._series_keys()
        if keys is None or self._starts is None:
            return keys
        owners = owners_of(self._starts)
        return {name: key[owners] for name, key in keys.items()}

    def _keys_of(self, names: NDArray[Any]) -> Columns | None:
        if (keys := self._series_keys()) is None:
            return None
        places = np.fromiter(map(self._names.position, names.tolist()), np.int64, len(names))
        return {name: key[places] for name, key in keys.items()}

    def _keyed(self, table: Table) -> Table:
        """A table about these series, which then exports their keys as this result does."""
        if "series" in table:
            table._ids = partial(self._keys_of, table["series"])
        return table

    @property
    def _lone_name(self) -> str:
        """The name of an only series, or "" if it came without one."""
        return "" if self._names.numbered else as_text(self._names[0])

    def _titled(self, title: str) -> str:
        """The title of an only series' printout."""
        return f"{title}: {self._lone_name}" if self._lone_name else title

    def _untested_notes(self, noun: str = "series", *, named: bool = True) -> list[str]:
        """A sentence for each status but "ok", with the first few entries if `named`."""
        codes, notes = self._columns["status"], []
        for code in np.unique(codes[codes != 0]):
            entries, examples = np.flatnonzero(codes == code), ""
            status, cause, _ = statuses.explain(code)
            if named:
                names = self._entry_names(entries[:_NAMED])
                first = dict.fromkeys(shortened(as_text(name), 30) for name in names)
                examples = f" ({', '.join([*first, *['...'] * (len(entries) > _NAMED)])})"
            notes.append(
                f"Not tested: {counted(len(entries), noun)}{examples} with the status {status}: "
                f"{cause}."
            )
        return notes
