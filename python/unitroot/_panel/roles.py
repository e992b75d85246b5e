"""Which columns of a table are the series' names, the time and the values."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from unitroot._panel import columns
from unitroot._panel.clocks import Clock as Clock
from unitroot._panel.clocks import find_clock as find_clock
from unitroot._panel.date_parts import holds_years
from unitroot._panel.frames import Frame
from unitroot._panel.layout import RepeatedTimeError, long, undated, wide
from unitroot._panel.long_detection import check_not_long, long_advice
from unitroot._panel.names import Names, listed
from unitroot._panel.numbers import NotNumbersError
from unitroot._panel.rules import DETECT, MERGE_ADVICE, Rules
from unitroot._panel.store import Header, Store

LIST_IDS = "if several columns name a series, give id= a list of them"


def arrange(table: Frame, id: Any, time: Any, value: Hashable, rules: Rules = DETECT) -> Store:
    """The series of a wide or long table."""
    ids = as_names(id)
    if not ids and len(table.index) > 1:
        level = _time_level(table) if time is None else time
        clock = find_clock(table, level, [], long_table=True, guess=time is None)
        assert clock is not None
        ids = [name for name in table.index if name not in clock.names]
    else:
        clock = find_clock(table, time, [*ids, value], long_table=bool(ids))
    if ids:
        return long_table(table, ids, clock, value, rules)
    return wide_table(table, clock, value, rules=rules)


def as_names(id: Any) -> list[Hashable]:
    """The `id` or `time` argument, which names one column or a list of them."""
    return [] if id is None else list(id) if isinstance(id, list) else [id]


def check_columns(table: Frame, ids: list[Hashable], time: Any, value: Hashable) -> None:
    """Refuse a name that is no column's."""
    for argument, names in (("id", ids), ("time", as_names(time)), ("value", as_names(value))):
        for name in names:
            table.column(name, argument)


def _time_level(table: Frame) -> Hashable:
    found = table.time_candidates([])
    found = found or [name for name, level in table.index.items() if columns.is_number(level)]
    if len(found) > 1:  # such as the year and the month of a groupby
        found = [name for name in found if holds_years(table.column(name))] or found
    if len(found) != 1:
        raise ValueError(
            f"it is unclear which level of the index is the time: pass time= one of "
            f"{listed(table.index)}, as in {table.call('id=..., time=...')}"
        )
    return found[0]


def wide_table(
    table: Frame,
    clock: Clock | None,
    value: Hashable = None,
    skip: Sequence[Hashable] = (),
    rules: Rules = DETECT,
) -> Store:
    """A series for each column but the time and those to `skip`, or for `value` alone."""
    used, own = ([], []) if clock is None else (clock.names, clock.own)
    try:
        try:
            if value is None:
                blocks, names = table.series([*used, *skip])
            else:
                blocks = [columns.numbers(table.column(value, "value"), f"column {value!r}")]
                names = Names([value])
        except NotNumbersError as error:
            if clock is not None:
                wide([], Names(0), clock.by_row(), rules)  # a repeated time says more
            raise NotNumbersError(f"{error}. {long_advice(table, own)}") from None
        if clock is None:
            rules.check_undated()
            layout = undated(blocks, names, table.row_labels())
        else:
            layout = wide(blocks, names, clock.by_row(), rules)
    except RepeatedTimeError as error:
        advice = f"{long_advice(table, own)}; or, {MERGE_ADVICE}"
        raise ValueError(f"{_repeated(table, error)}. {advice}") from None
    check_not_long(table, used, [*skip, value])
    return replace(layout, header={"time": own})


def _repeated(table: Frame, error: RepeatedTimeError) -> str:
    return f"{error} ({table.place(error.rows[0])} and {table.place(error.rows[1])})"


def long_table(
    table: Frame, ids: list[Hashable], clock: Clock | None, value: Hashable, rules: Rules = DETECT
) -> Store:
    """A series for each distinct value of the columns `ids`, in the order that they appear."""
    series, names = number_series(table, ids)
    used = [*ids, *([] if clock is None else clock.names)]
    others = [name for name in table.names() if name not in used and name != value]
    if value is None:
        choices = [name for name in others if columns.is_number(table.column(name))] or others
        if len(choices) != 1:
            raise ValueError(
                f"this long table has several columns of values: pass value= one of "
                f"{listed(choices, 40)}"
                if choices
                else "this long table has no column of values beside its id and time"
            )
        value = choices[0]
        others.remove(value)
    block = columns.numbers(table.column(value, "value"), f"column {value!r}")
    if len({*used, value}) <= len(used):
        raise ValueError("id, time and value must name different columns")
    if clock is None and others:
        raise ValueError(f"no column looks like the time: pass time= one of {listed(others)}")
    try:
        layout = long(
            [block], series, names, None if clock is None else clock.ranked(), None, rules
        )
    except RepeatedTimeError as error:
        advice = f"; {LIST_IDS}" if others else ""
        raise ValueError(_repeated(table, error) + f"{advice}; {MERGE_ADVICE}") from None
    header: Header = {"id": ids, "time": [] if clock is None else clock.own, "value": value}
    left_out = (f"Left out the other columns: {listed(others)}.",) if others else ()
    return replace(layout, header=header, notes=(*long_notes(ids, value), *left_out))


def long_notes(ids: list[Hashable], value: Hashable) -> list[str]:
    named = f"A long table, with series named by column {' and '.join(map(repr, ids))}."
    return [named, f"The values are in column {value!r}."]


def number_series(table: Frame, ids: list[Hashable]) -> tuple[NDArray[Any], Names]:
    """Each row's series as a number, and the names: tuples if there are several id columns."""
    factors = [table.factors(name, "id") for name in ids]
    for name, (codes, _) in zip(ids, factors, strict=True):
        if len(codes) and codes.min() < 0:
            place = table.place(int(codes.argmin()))
            raise ValueError(f"column {name!r}, {place}: the name of the series is missing")
    series, distinct = factors[0]
    if len(factors) == 1:
        return series, keyed_names({ids[0]: distinct})
    series, first = columns.joint_codes([codes for codes, _ in factors])
    own = (columns.take(distinct, codes[first]) for codes, distinct in factors)
    return series, keyed_names(dict(zip(ids, own, strict=True)))


def keyed_names(keys: dict[Hashable, Any]) -> Names:
    """The names of series from their id columns, which have a row for each."""
    typed = {str(name): columns.typed(column) for name, column in keys.items()}
    if len(keys) == 1:
        (only,) = keys.values()
        return Names(columns.objects(only) if columns.library(only) == "pyarrow" else only, typed)
    parts = [Names(columns.objects(column)).array() for column in keys.values()]
    for name, part in zip(map(str, keys), parts, strict=True):
        typed[name] = part if typed[name] is None else typed[name]
    return Names(list(zip(*(part.tolist() for part in parts), strict=True)), typed)
