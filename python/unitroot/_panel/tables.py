"""The series of a wide or long table, once it is known what its columns are."""

from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from unitroot._base.naming import listed
from unitroot._frames import Frame, columns
from unitroot._frames.numbers import NotNumbersError
from unitroot._panel.layout import RepeatedTimeError, long, wide
from unitroot._panel.names import Names
from unitroot._panel.rules import MERGE_ADVICE, Rules
from unitroot._panel.store import Header, Store
from unitroot._roles.detection import Roles, detect
from unitroot._roles.hints import Hints
from unitroot._roles.ids import long_advice
from unitroot._roles.time_columns import holds_dates

LIST_IDS = "if several columns name a series, give id= a list of them"


def arrange(table: Frame, hints: Hints, rules: Rules, lender: Any) -> Store:
    """A frame's series. It has no notes, so each guess is a caution."""
    roles = detect(table, hints)
    store = (long_table if roles.ids else wide_table)(table, roles, rules)
    return replace(store, notes=(), cautions=(*roles.guesses, *store.cautions), lender=lender)


def wide_table(table: Frame, roles: Roles, rules: Rules, skip: Sequence[Hashable] = ()) -> Store:
    """A series for each column of values, or else for each that has no role nor is to `skip`."""
    clock, skip = roles.clock, [*skip, *roles.left_out]
    used, own = ([], []) if clock is None else (clock.names, clock.own)
    times = None if clock is None else clock.by_row()
    if clock is not None:  # the dates that were not chosen are no series either
        skip += [name for name in table.text_names() if holds_dates(table.column(name))]
    try:
        try:
            chosen = list(map(table.numbers, roles.values)), roles.values
            blocks, names = chosen if roles.values else table.series([*used, *skip])
        except NotNumbersError as error:
            if times is not None:
                wide([], Names(0), times, rules)  # a repeated time says more
            raise NotNumbersError(f"{error}. {long_advice(table, own)}") from None
        store = wide(blocks, Names(names), times, rules, roles.revisions)
    except RepeatedTimeError as error:
        advice = f"{long_advice(table, own)}; or, {MERGE_ADVICE}"
        raise ValueError(f"{_repeated(table, error)}. {advice}") from None
    calendar = table.labels if times is None else store.calendar
    return replace(store, calendar=calendar, header={"time": own})


def _repeated(table: Frame, error: RepeatedTimeError) -> str:
    return f"{error} ({table.place(error.rows[0])} and {table.place(error.rows[1])})"


def long_table(table: Frame, roles: Roles, rules: Rules) -> Store:
    """A series for each distinct id, in the order that they appear, and for each variable."""
    clock, ids = roles.clock, roles.ids
    series, names = number_series(table, ids)
    used = [*ids, *roles.values, *roles.left_out, *([] if clock is None else clock.names)]
    others = [name for name in table.names() if name not in used]
    blocks = list(map(table.numbers, roles.values))
    timing = None if clock is None else clock.ranked()
    try:
        store = long(blocks, series, names, timing, None, rules, roles.revisions)
    except RepeatedTimeError as error:
        advice = f"; {LIST_IDS}" if others else ""
        raise ValueError(_repeated(table, error) + f"{advice}; {MERGE_ADVICE}") from None
    header: Header = {"id": ids, "time": [] if clock is None else clock.own, "value": roles.value}
    left_out = (f"Left out the other columns: {listed(others)}.",) if others else ()
    store = replace(store, header=header, notes=(*long_notes(ids, roles.values), *left_out))
    return store.crossed(roles.values) if isinstance(roles.value, list) else store


def long_notes(ids: list[Hashable], values: list[Hashable]) -> list[str]:
    named = f"A long table, with series named by column {' and '.join(map(repr, ids))}."
    *others, last = map(repr, values)
    where = f"the columns {', '.join(others)} and {last}" if others else f"column {last}"
    return [named, f"The values are in {where}."]


def number_series(table: Frame, ids: list[Hashable]) -> tuple[NDArray[Any], Names]:
    """Each row's series as a number, and the names: tuples if there are several id columns."""
    factors = [table.factors(name) for name in ids]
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
        return Names(columns.indexable(only), typed)
    parts = [Names(columns.objects(column)).array() for column in keys.values()]
    for name, part in zip(map(str, keys), parts, strict=True):
        typed[name] = part if typed[name] is None else typed[name]
    return Names(list(zip(*(part.tolist() for part in parts), strict=True)), typed)
