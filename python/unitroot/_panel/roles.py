"""Which columns of a table are the series' names, the time and the values."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import columns
from unitroot._panel.frames import Frame
from unitroot._panel.layout import Layout, RepeatedTimeError, Timing, long, undated, wide
from unitroot._panel.long_detection import check_not_long, long_advice
from unitroot._panel.names import Names, listed
from unitroot._panel.numbers import NotNumbersError
from unitroot._panel.rules import DETECT, MERGE_ADVICE, Rules
from unitroot._panel.time_columns import read_distinct_times, read_times
from unitroot._time.calendar import Ints
from unitroot._time.dates import DateError, parse_dates
from unitroot._time.times import Times, from_parts

PARTS = {part: part for part in ("quarter", "month", "day", "period")} | {"qtr": "quarter"}
LIST_IDS = "if several columns name a series, give id= a list of them"


@dataclass(frozen=True)
class Clock:
    """A table's time: the columns that hold it, and each row's code into `times`."""

    names: list[Hashable]
    times: Times
    codes: NDArray[Any] | None = None

    def by_row(self) -> Times:
        """Each row's time."""
        return self.times if self.codes is None else self.times.take(self.codes)

    def coded(self) -> tuple[NDArray[Any], Times]:
        """Each row's code, and the times that the codes stand for."""
        return np.arange(len(self.times.values)) if self.codes is None else self.codes, self.times

    def ranked(self) -> Timing:
        """As `coded`, with the times in order, and one code for all spellings of a time."""
        return self.times.ranked(self.coded()[0])


def arrange(table: Frame, id: Any, time: Any, value: Hashable, rules: Rules = DETECT) -> Layout:
    """The series of a wide or long table."""
    ids = as_names(id)
    if not ids and len(table.index) > 1:
        time = _time_level(table) if time is None else time
        clock = find_clock(table, time, [], long_table=True)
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
    if len(found) != 1:
        raise ValueError(
            f"it is unclear which level of the index is the time: pass time= one of "
            f"{listed(table.index)}, as in {table.call('id=..., time=...')}"
        )
    return found[0]


def find_clock(
    table: Frame,
    time: Any,
    taken: list[Hashable],
    *,
    long_table: bool,
    dayfirst: bool | None = None,
) -> Clock | None:
    """Read the time column, which is looked for among those not `taken` unless it is named."""
    if time is None:
        found = table.time_candidates(taken)
        if len(found) > 1:
            raise ValueError(
                f"several columns could be the time ({listed(found)}): choose one, "
                f"as in {table.call(f'time={found[0]!r}')}"
            )
        if not found:
            return None
        time = found[0]
    if isinstance(time, list):
        check_columns(table, [], time, None)
        if len(time) > 1:
            others = [name for name in (*table.index, *table.names()) if name not in time]
            if clock := _year_and_parts(table, time[0], others):
                return clock
        if len(time) != 1:
            raise ValueError(f"the columns {listed(time)} do not make one time")
        time = time[0]
    column = table.column(time, "time")
    if str(time).strip().lower() == "year" and columns.is_number(column):
        clock = _year_and_parts(table, time, taken)
        if clock is not None:
            return clock
    try:
        if long_table:
            codes, times = read_distinct_times(column, dayfirst)
            return Clock([time], times, codes)
        return Clock([time], read_times(column, dayfirst))
    except DateError as error:
        raise ValueError(f"column {time!r}, {table.place(error.position)}: {error}") from None


def _year_and_parts(table: Frame, year: Hashable, taken: list[Hashable]) -> Clock | None:
    """The time of a table that has it in pieces, such as `year` and `month`."""
    names = {"year": year}
    parts = {"year": _integers(table.column(year))}
    for name in (*table.index, *table.names()):
        part = PARTS.get(str(name).lower())
        if part is None or name in taken:
            continue
        column = table.column(name)
        if columns.is_number(column):
            values = _integers(column)
        else:
            part, values = _seasons(column) if part != "day" else (part, None)
        if values is not None and part != "period":
            names[part], parts[part] = name, values
    if parts["year"] is None or not {"month", "quarter"} & set(parts):
        return None
    if "month" not in parts and "day" in parts:
        del names["day"], parts["day"]
    whole = {part: values for part, values in parts.items() if values is not None}
    packed = sum(values * 10_000**place for place, values in enumerate(whole.values()))
    _, first, codes = np.unique(packed, return_index=True, return_inverse=True)
    times = from_parts({part: values[first] for part, values in whole.items()})
    return None if times is None else Clock(list(names.values()), times, codes)


def _integers(column: Any) -> Ints | None:
    """A numeric column, if it holds nothing but integers of up to four digits."""
    values, mask = columns.numbers(column, "")
    if (mask is not None and mask.any()) or not ((values >= 0) & (values < 10_000)).all():
        return None
    return values.astype(np.int64) if (values.astype(np.int64) == values).all() else None


def _seasons(column: Any) -> tuple[str, Ints | None]:
    """Whether text such as "Q1", "M01" or "Jan" gives months or quarters, and their numbers."""
    codes, distinct = columns.factorize(column)
    if not 0 < len(distinct) <= 48 or codes.min() < 0:
        return "", None
    try:
        dates = parse_dates([f"2000 {text}" for text in columns.objects(distinct)])
    except DateError:
        return "", None
    if dates.grain not in ("month", "quarter"):
        return "", None
    months = dates.local.astype("M8[M]").astype(np.int64)[codes] % 12
    return dates.grain, months // (3 if dates.grain == "quarter" else 1) + 1


def wide_table(
    table: Frame,
    clock: Clock | None,
    value: Hashable = None,
    skip: Sequence[Hashable] = (),
    rules: Rules = DETECT,
) -> Layout:
    """A series for each column but the time and those to `skip`, or for `value` alone."""
    used = [] if clock is None else clock.names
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
            raise NotNumbersError(f"{error}. {long_advice(table, used)}") from None
        if clock is None:
            rules.check_undated()
            layout = undated(blocks, names, table.row_labels())
        else:
            layout = wide(blocks, names, clock.by_row(), rules)
    except RepeatedTimeError as error:
        advice = f"{long_advice(table, used)}; or, {MERGE_ADVICE}"
        raise ValueError(f"{_repeated(table, error)}. {advice}") from None
    check_not_long(table, used, [*skip, value])
    return layout


def _repeated(table: Frame, error: RepeatedTimeError) -> str:
    return f"{error} ({table.place(error.rows[0])} and {table.place(error.rows[1])})"


def long_table(
    table: Frame, ids: list[Hashable], clock: Clock | None, value: Hashable, rules: Rules = DETECT
) -> Layout:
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
        layout = long(block, series, names, None if clock is None else clock.ranked(), None, rules)
    except RepeatedTimeError as error:
        advice = f"; {LIST_IDS}" if others else ""
        raise ValueError(_repeated(table, error) + f"{advice}; {MERGE_ADVICE}") from None
    left_out = (f"Left out the other columns: {listed(others)}.",) if others else ()
    return replace(layout, notes=(*long_notes(ids, value), *left_out))


def long_notes(ids: list[Hashable], value: Hashable) -> list[str]:
    named = f"A long table, with series named by column {' and '.join(map(repr, ids))}."
    return [named, f"The values are in column {value!r}."]


def number_series(table: Frame, ids: list[Hashable]) -> tuple[NDArray[Any], Names]:
    """Each row's series as a number, and the names: tuples if there are several id columns."""
    factors = [columns.factorize(table.column(name, "id")) for name in ids]
    for name, (codes, _) in zip(ids, factors, strict=True):
        if len(codes) and codes.min() < 0:
            place = table.place(int(codes.argmin()))
            raise ValueError(f"column {name!r}, {place}: the name of the series is missing")
    series, distinct = factors[0]
    if len(factors) == 1:
        arrow = columns.library(distinct) == "pyarrow"
        return series, Names(columns.objects(distinct) if arrow else distinct)
    for codes, distinct in factors[1:]:
        series, _ = columns.factorize(series.astype(np.int64) * len(distinct) + codes)
    _, first = np.unique(series, return_index=True)
    parts = [Names(columns.objects(d)).take(codes[first]).tolist() for codes, d in factors]
    return series, Names(list(zip(*parts, strict=True)))
