"""The figures of a test, and how each is found. Printouts and pictures are made from these."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._engine.about import COMMON, About
from unitroot._engine.columns import Columns, Ints
from unitroot._engine.plan import Plan, Settings
from unitroot._engine.registry import TESTS
from unitroot._inference.distributions import CRITICAL
from unitroot._results.base import BySeries
from unitroot._results.description import Description
from unitroot._results.fields import Count, Date, Derived, Field, Figure, Label, Status
from unitroot._time.calendar import Calendar


class _Critical(Figure):
    def column(self, result: Any, entries: Ints | slice = slice(None)) -> NDArray[Any]:
        return np.asarray(result._complete_columns()[self.name][entries])


def _named(**fields: Field[Any]) -> dict[str, Field[Any]]:
    for name, field in fields.items():
        field.__set_name__(object, name)
    return fields


_CRITICAL = _named(**{key: _Critical("", heading=f"{key[9:]}% critical") for key in CRITICAL})
_WINDOW = _named(start=Label("A window's first date."), end=Label("A window's last date."))


class Tested(BySeries):
    _origin = "a Result comes from a test, such as ur.adf(data)"
    _stored = ("columns", "names", "calendar", "description", "single", "starts", "panel")

    _calendar: Calendar
    # What made it, unless it comes from a pickle. A call on one series is too quick to spend time
    # on a description or on critical values that nobody asks for.
    _made: tuple[Plan, Settings]
    _selected = False

    statistic = Figure("The test statistic.")
    pvalue = Figure("Never exactly 0, and never clipped to a table's range.", heading="p-value")
    lags = Count("The lags or the bandwidth that was used.")
    nobs = Count("The rows in the regression.", heading="Obs.")
    status = Status('One of "ok", "too_short", "constant", "gap", "not_finite" and "singular".')

    @cached_property
    def _description(self) -> Description:
        return Description.of(*self._made)

    @property
    def _about(self) -> About[Any]:
        return self._made[0].about if "_made" in vars(self) else TESTS[self._description.test].about

    @property
    def _noun(self) -> str:
        return self._about.noun if self._starts is None else "window"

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
    def _table_fields(self) -> dict[str, Field[Any]]:
        own = {name: field for name, field in self._own.items() if field.is_column}
        return _COMMON | _CRITICAL | own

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

    def _complete_columns(self) -> Columns:
        columns = self._columns
        if CRITICAL[0] not in columns:
            plan = self._made[0]
            rows = plan.about.table_rows(columns) if plan.about.table_rows else columns["nobs"]
            columns.update(zip(CRITICAL, plan.kernel.critical_values(rows), strict=True))
        return columns

    def _table_columns(self) -> Columns:
        columns = {name: field.column(self) for name, field in self._table_fields.items()}
        return {"series": self._entry_names()} | columns

    def __getstate__(self) -> dict[str, Any]:
        columns = self._complete_columns()
        state = super().__getstate__()
        if self._selected:  # whereas a part of a panel must keep the calendar of the whole
            ticks = [columns[name] for name, own in self._own.items() if isinstance(own, Label)]
            ticks += [columns["path"].arrays["ticks"]] if "path" in columns else []
            every = np.concatenate([np.empty(0, np.int64), *ticks])
            state["calendar"] = self._calendar.only(every).state()
        return state

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(state)
        columns, about = self._columns, self._description
        if "length" not in columns:  # which release 0.1.0 did not store
            lost = {"kpss": 0, "bierens": 0, "variance_ratio": 0, "phillips_perron": 1}
            rows = columns["nobs"] + lost.get(
                about.test, about.options.get("k", columns["lags"] + 1)
            )
            columns["length"] = rows * (columns["status"] == 0)


_COMMON = {name: vars(Tested)[name] for name in COMMON}
