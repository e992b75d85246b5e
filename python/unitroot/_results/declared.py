"""A result whose own fields are those that its function declared."""

from collections.abc import Collection, Hashable
from functools import cached_property
from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from unitroot._cautions.kinds import Case, Flags
from unitroot._cautions.signs import Sign, Signs, same
from unitroot._engine import TESTS, About, Columns, Ints, Job, Plan, Ragged, Settings, owners_of
from unitroot._engine.columns import rows_of
from unitroot._engine.entries import Entries, members_of
from unitroot._panel import Names, Store
from unitroot._results.base import Contribution
from unitroot._results.description import Description
from unitroot._results.doubted import Doubted
from unitroot._results.fields import Date, Derived, Field, Label, Listing, Status
from unitroot._results.keys import of_groups
from unitroot._tables.cells import as_text, spell
from unitroot._tables.frames import PolarsColumns, Tuples
from unitroot._time.calendar import Calendar


def named(**fields: Field[Any]) -> dict[str, Field[Any]]:
    for name, field in fields.items():
        field.__set_name__(object, name)
    return fields


_WINDOW = named(start=Label("A window's first date."), end=Label("A window's last date."))


class WithFields(Doubted):
    _stored = (
        "columns",
        "names",
        "calendar",
        "description",
        "single",
        "starts",
        "panel",
        "variables",
        "weights",
    )

    _calendar: Calendar
    # What made it, unless it comes from a pickle. A call on one series is too quick to spend time
    # on a description or on critical values that nobody asks for.
    _made: tuple[Plan, Settings]
    _selected = False
    # Those of each system, where the entries are units.
    _variables: tuple[Hashable, ...] = ()
    # As in `Entries`. They come from the whole panel, which one pair's result does not keep.
    _weights: Store | None = None

    status = Status('One of "ok", "too_short", "constant", "gap", "not_finite" and "singular".')

    @cached_property
    def _description(self) -> Description:
        return Description.of(*self._made)

    @property
    def _about(self) -> About[Any]:
        return self._made[0].about if "_made" in vars(self) else TESTS[self._description.test].about

    @property
    def _noun(self) -> str:
        return self._about.kind.noun if self._starts is None else "window"

    @property
    def _date_unit(self) -> str | None:
        return self._calendar.grain

    @property
    def _own(self) -> dict[str, Field[Any]]:
        """The test's own fields. A window's dates stand before those that are worked out."""
        own = {name: field for name, field in self._about.fields.items() if field.is_in(self)}
        if self._starts is None:
            return own
        given = {n: field for n, field in own.items() if not isinstance(field, (Date, Derived))}
        return given | _WINDOW | own

    @property
    def _common_fields(self) -> dict[str, Field[Any]]:
        return {"status": WithFields.status}

    @property
    def _own_columns(self) -> dict[str, Field[Any]]:
        """The own fields as a table has them, where a list may take several columns."""
        return {part.name: part for field in self._own.values() for part in field.columns(self)}

    @property
    def _date_columns(self) -> dict[str, Field[Any]]:
        """The columns that hold dates, each with the field that it is a part of."""
        dated = (field for field in self._own.values() if field.dated)
        return {part.name: field for field in dated for part in field.columns(self)}

    @property
    def _table_fields(self) -> dict[str, Field[Any]]:
        return self._common_fields | self._own_columns

    @property
    def _named_by_members(self) -> bool:
        return self._about.kind.grouped and not self._variables

    def _terms(self, entry: int) -> tuple[Hashable, ...]:
        """What an entry's series are called beside each other."""
        return self._variables or self._names[entry]

    def _members(self, entry: int) -> list[Hashable]:
        """An entry's series, as the panel names them."""
        name = self._names[entry]
        if self._variables:
            return [(name, variable) for variable in self._variables]
        return list(name) if self._about.kind.grouped else [name]

    def _entries(self) -> Entries:
        """What was tested, from the data that the result holds."""
        panel = self._panel
        if panel is None:
            raise ValueError("this result does not hold its data: test them again")
        if self._variables:
            return Entries.of_units(panel, self._variables)
        if self._about.kind.grouped:
            _, members, sizes = members_of(Names(self._names.array()), panel.names)
            return Entries.of_groups(panel, members, sizes, weights=self._weights)
        return Entries.of_series(panel)

    def _data_of(self, panel: Store, series: Ints) -> Store:
        if not self._about.kind.grouped:
            return super()._data_of(panel, series)
        names = {name: None for entry in series for name in self._members(entry)}
        found = [panel.names.position(name) for name in names if name in panel.names]
        return panel.take(np.array(found, np.int64))

    def _case(self) -> Case:
        columns, own = self._columns, self._description
        about = TESTS[own.test].about  # a stored plan has that of its own release
        figures = [columns["status"] == 0, columns["length"], columns["lags"]]
        if self._starts is not None:  # where a series is judged by its windows together
            counts, *sums = (np.bincount(owners_of(self._starts), each) for each in figures)
            figures = [counts > 0, *(total / np.maximum(counts, 1) for total in sums)]
        tested, length, lags = figures
        simulated = columns.get("simulated", np.False_) if self._starts is None else np.False_
        has_seasons = np.bool_(own.options.get("period") is not None)
        return Case(
            about.doubts,
            {"inference": own.inference or "asymptotic"} | own.options,
            own.options.get("trend", about.trend),
            tested,
            about.name,
            about.inferences,
            length,
            lags,
            series=columns.get("size", 2) if self._starts is None else 2,
            spared={"short": simulated, "lags": simulated, "seasonal": has_seasons},
            members=self._terms if about.kind.grouped else None,
        )

    def _checked(self, case: Case, share: float | None) -> Signs:
        signs = super()._checked(case, share)
        if self._about.any_regressors:
            signs[:, 1:] &= ~np.uint16(Sign.STATIONARY)
        return signs

    def _cautioned(self) -> tuple[Any, str]:
        return self._names, self._about.kind.noun

    @cached_property
    def _plan(self) -> Plan:
        return self._made[0]

    def _cost(self, length: int) -> float:
        if self._starts is None:
            return self._plan.kernel.cost(length)
        window = int(self._columns["length"].max(initial=0))
        return self._plan.kernel.cost(window) * len(self) / max(len(self._names), 1)

    def _unchanged(self, series: Ints, entries: Entries, job: Job) -> Flags:
        """Whether the kernel gives the same figures again, so that a call need keep no others."""
        rows, starts = (series, None) if self._starts is None else rows_of(self._starts, series)
        if len(entries) != len(rows):
            return np.zeros(len(series), np.bool_)
        columns, plan, unchanged = self._columns, self._plan, np.zeros(len(rows), np.bool_)
        # A bootstrap replaces the statistic that joins others.
        outputs = [*["statistic"] * (not plan.joined), *plan.about.outputs]
        keys = [key for key in outputs if isinstance(columns.get(key), np.ndarray)]
        for places, batch, sized, flagged in plan.batches(entries, job):
            own = slice(None) if places is None else places
            if flagged is None:
                option = columns["option"][rows[own]] if "option" in columns else None
                feed = sized.completed(batch.feed(), option)
                now = job.run(sized.kernel, feed, [key for key in keys if key != "statistic"])
                unchanged[own] = np.all([same(now[k], columns[k][rows[own]]) for k in keys], axis=0)
        return unchanged if starts is None else np.logical_and.reduceat(unchanged, starts[:-1])

    def _has_changed(self) -> bool:
        """Whether the data of an only entry have changed. A pickle's are its own, and cannot."""
        if "_made" not in vars(self):
            return False
        first, entries = np.zeros(1, np.int64), self._entries()
        with Job(1, False) as job:
            return not self._unchanged(first, entries, job)[0]

    def _system_notes(self) -> list[str]:
        if not self._variables:
            return []
        y, *others = map(as_text, self._variables)
        return [f"Each unit's system has y = {y} and x = {', '.join(others)}."]

    def _field_of(self, kind: type) -> Any:
        """The test's first field of this kind, or None."""
        return next((field for field in self._own.values() if isinstance(field, kind)), None)

    def _column(self, name: str, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return self._table_fields[name].column(self, entries)

    def _figures(self, name: str, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        """Part of a column, without the -1 and 0 that stand in for a flagged series' counts."""
        column = self._column(name, entries)
        if not self._table_fields[name].is_count:
            return column
        return np.ma.masked_array(column, self._columns["status"][entries] != 0)

    def _text(self, name: str, entry: int = 0) -> str:
        return spell(name, self._column(name, np.array([entry])))[0]

    def _own_facts(self, missing: str = "") -> list[tuple[str, str]]:
        """The own fields as lines of an only series' printout."""
        facts = [(f.heading, self._text(name) or missing) for name, f in self._own_columns.items()]
        listings = (field for field in self._own.values() if isinstance(field, Listing))
        return facts + [(own.heading, text) for own in listings if (text := own.summary(self))]

    def _shown_columns(self, keys: list[str], rows: Ints, *, faults: bool) -> Columns:
        """With `faults`, a last column has any statuses but "ok"."""
        values = {"series": self._entry_names(rows)} | {k: self._figures(k, rows) for k in keys}
        if faults and self._columns["status"].any():
            statuses = self._column("status", rows)
            values["status"] = np.where(statuses == "ok", "", statuses)
        return values

    def _complete_columns(self) -> Columns:
        """With any that are only worked out when they are asked for."""
        return self._columns

    def _figure_columns(self) -> Columns:
        return {name: field.column(self) for name, field in self._table_fields.items()}

    def _table_columns(self) -> Columns:
        return {"series": self._entry_names()} | self._figure_columns()

    def _series_keys(self) -> Columns | None:
        if not self._named_by_members:
            return super()._series_keys()
        return of_groups(self._names, None if self._panel is None else self._panel.names)

    def _for_polars(self, keys: bool) -> PolarsColumns:
        if keys is False and self._named_by_members and len(self):
            names, members, sizes = members_of(self._names, None)
            if sizes is None:
                members = members if self._starts is None else members[owners_of(self._starts)]
                return {"series": Tuples(names.array(), members), **self._figure_columns()}
        return super()._for_polars(keys)

    def _date_notes(self, shown: Collection[str]) -> list[str]:
        """What the dates in these columns mean, since other programs give the date before."""
        docs = {own.heading: own.__doc__ for key, own in self._date_columns.items() if key in shown}
        return [f"{heading}: {doc[0].lower()}{doc[1:]}" for heading, doc in docs.items() if doc]

    def _contribution(self, fields: list[str]) -> Contribution:
        if self._starts is not None:
            raise ValueError("side_by_side needs one entry for each series, not rolling windows")
        offered, about = self._table_fields, self._description
        if not about.inference:
            fields = [key for key, own in offered.items() if own.shown != "none" or key in fields]
        # "date" stands for all of a test's dates.
        dates = self._date_columns
        keys = [key for name in fields for key in (dates if name == "date" else [name])]
        shown = {key: (offered[key].heading, self._figures(key)) for key in keys if key in offered}
        notes = [*about.sentences(), *self._system_notes(), *self._date_notes(shown)]
        notes += self._untested_notes(self._noun, named=False)
        names, pvalues = self._names.array(), self._columns.get("pvalue")
        return Contribution(self._about.heading, about.title, names, shown, offered, pvalues, notes)

    def __getitem__(self, name: Hashable) -> Self:
        """One series' result, by name and never by position."""
        result = super().__getitem__(name)
        result._selected = True
        return result

    if not TYPE_CHECKING:  # which takes the fields from the declaration instead

        def __getattr__(self, name):
            if name.startswith("_"):
                raise AttributeError(name)
            if name not in (own := self._own):
                known, test = ", ".join(own) or "none", self._about.name
                raise AttributeError(f"{test} gives no {name!r}; its own fields are: {known}")
            return own[name].value(self)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self._own]

    def __getstate__(self) -> dict[str, Any]:
        state, columns = super().__getstate__(), self._columns
        if self._selected:  # whereas a part of a panel must keep the calendar of the whole
            ticks = [columns[name] for name, own in self._own.items() if isinstance(own, Label)]
            lists = (column.arrays for column in columns.values() if isinstance(column, Ragged))
            ticks += [arrays["ticks"] for arrays in lists if "ticks" in arrays]
            every = np.concatenate([np.empty(0, np.int64), *ticks])
            state["calendar"] = self._calendar.only(every).state()
        return state
