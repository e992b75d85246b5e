"""Finding and reading a table's time, which may be spread over several columns."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._panel import columns
from unitroot._panel.date_parts import (
    Part,
    cycling_part,
    holds_years,
    named_part,
    read_part,
)
from unitroot._panel.frames import Frame, named_like_id
from unitroot._panel.layout import Timing
from unitroot._panel.long_detection import WIDEST_SEARCHED
from unitroot._panel.names import listed
from unitroot._panel.time_columns import decoded, read_distinct_times, read_times
from unitroot._time import coded, composite
from unitroot._time.dates import DateError
from unitroot._time.steps import sample
from unitroot._time.times import Times


@dataclass(frozen=True)
class Clock:
    """A table's time: the columns that hold it, and each row's code into `times`.

    The last `spare` of those columns only say again what the others do.
    """

    names: list[Hashable]
    times: Times
    codes: NDArray[Any] | None = None
    spare: int = 0

    @property
    def own(self) -> list[Hashable]:
        """The columns that make the time."""
        return self.names[: len(self.names) - self.spare]

    def by_row(self) -> Times:
        """Each row's time."""
        return self.times if self.codes is None else self.times.take(self.codes)

    def coded(self) -> tuple[NDArray[Any], Times]:
        """Each row's code, and the times that the codes stand for."""
        return np.arange(len(self.times.values)) if self.codes is None else self.codes, self.times

    def ranked(self) -> Timing:
        """As `coded`, with the times in order, and one code for all spellings of a time."""
        return self.times.ranked(self.coded()[0])


def find_clock(
    table: Frame,
    time: Any,
    taken: list[Hashable],
    *,
    long_table: bool,
    dayfirst: bool | None = None,
    guess: bool = False,
) -> Clock | None:
    """Read the time, which is looked for among the columns not `taken` unless it is named.

    A list names all its columns. One column is joined by those that are named like its parts and,
    if it was not named or is only a `guess`, by those whose values show them to be.
    """
    if isinstance(time, list):
        clock = _from_list(table, time, long_table, dayfirst)
        return _with_spares(table, clock, taken, _part_names(table))
    named = [name for name in _part_names(table) if name not in taken]
    if time is None:
        time, guess = _choose(table, taken, named), True
        if time is None:
            return None
    clock = _read(table, time, long_table, dayfirst)
    named = [name for name in named if name != time]
    clock = _with_parts(table, clock, named, [*taken, time], guess) or clock
    return _with_spares(table, clock, taken, named)


def _part_names(table: Frame) -> list[Hashable]:
    return [name for name in (*table.index, *table.special()) if named_part(name)]


def _choose(table: Frame, taken: list[Hashable], parts: list[Hashable]) -> Hashable:
    found = table.time_candidates(taken)
    if parts and all(name in parts for name in found):
        # Beside a month, years and days are known by their values.
        others = [name for name in _first_columns(table) if name not in (*taken, *parts)]
        years = [name for name in others if holds_years(table.column(name))]
        days = [name for name in table.coded_dates() if name not in (*taken, *found)]
        bases = [name for name in (*days, *years) if _recurs(table.column(name))]
        found = bases[:1] or found
    elif len(found) > 1:
        rest = [name for name in found if name not in parts]
        found = rest if len(rest) == 1 and _recurs(table.column(rest[0])) else found
    if len(found) > 1:
        raise ValueError(
            f"several columns could be the time ({listed(found)}): choose one, "
            f"as in {table.call(f'time={found[0]!r}')}, or pass a list of those that make one time"
        )
    return found[0] if found else None


def _recurs(column: Any) -> bool:
    """Whether each value stands in several rows, as a year does beside its months."""
    return 2 * len(columns.factorize(column)[1]) <= len(column) + 2


def _first_columns(table: Frame) -> list[Hashable]:
    return [*table.index, *islice(table.data, WIDEST_SEARCHED)]


def _read(table: Frame, time: Hashable, long_table: bool, dayfirst: bool | None) -> Clock:
    column = table.column(time, "time")
    try:
        if long_table:
            codes, times = read_distinct_times(table.factors(time), dayfirst)
            return Clock([time], decoded(times, time), codes)
        return Clock([time], decoded(read_times(column, dayfirst), time))
    except DateError as error:
        raise ValueError(f"column {time!r}, {table.place(error.position)}: {error}") from None


def _from_list(
    table: Frame, time: list[Hashable], long_table: bool, dayfirst: bool | None
) -> Clock:
    """The columns may come in any order, but those with other names must go from long to short."""
    for name in time:
        table.column(name, "time")
    if len(time) == 1:
        return _read(table, time[0], long_table, dayfirst)
    for base in sorted(time, key=lambda name: named_part(name) is not None):
        try:
            clock = _read(table, base, True, dayfirst)
        except ValueError:
            continue
        of_year = _counts_years(clock, any_year=named_part(base) is None and base == time[0])
        if not (of_year or _counts_days(clock)):
            continue
        parts: dict[Hashable, Part] = {}
        for name in (name for name in time if name != base):
            last = next((part.kind for part in reversed(parts.values())), "")
            after = {
                "month": "day",
                "day": "hour",
                "yearday": "hour",
                "hour": "minute",
                "minute": "second",
            }
            kind = named_part(name) or after.get(last, "period")
            if part := read_part(table.column(name), kind, of_year=of_year and not last):
                parts[name] = part
        joined = _joined(clock, parts, of_year) if len(parts) == len(time) - 1 else None
        if joined is not None:
            spare = [name for name in parts if name not in joined.names]
            return replace(joined, names=[*joined.names, *spare], spare=len(spare))
    raise ValueError(
        f"the columns {listed(time)} do not make one time: time= takes a year with its half, "
        "quarter, month, week, or month and day; or a day with its hour or time of day"
    )


def _counts_years(clock: Clock, *, any_year: bool) -> bool:
    values = clock.times.values
    if values.dtype.kind != "i" or not len(values):
        return False
    least, most = (1, 9999) if any_year else (1500, 2199)
    return bool(values.min() >= least and values.max() <= most)


def _counts_days(clock: Clock) -> bool:
    times = clock.times
    if (
        times.values.dtype.kind != "M"
        or not len(times.values)
        or times.style
        or times.utc is not None
    ):
        return False
    return all((part == part.astype("M8[D]")).all() for part in (times.values[:9], times.values))


def _with_parts(
    table: Frame, clock: Clock, named: list[Hashable], taken: list[Hashable], guess: bool
) -> Clock | None:
    of_year = _counts_years(clock, any_year=str(clock.names[0]).strip().lower() == "year")
    if not (named or guess) or not (of_year or clock.times.values.dtype.kind == "M"):
        return None
    key = clock.times.key
    # Rows that each have a time of their own need no more.
    unique = len(key) == len(clock.coded()[0]) and (
        (key[1:] > key[:-1]).all() or (key[1:] < key[:-1]).all()
    )
    if (unique and not named) or not (of_year or _counts_days(clock)):
        return None
    parts: dict[Hashable, Part] = {}
    for name in named:
        part = read_part(table.column(name), named_part(name), of_year=of_year)
        # Beside distinct years or days, a number of weeks or hours may be a measurement.
        if part and (part.spelled or not unique or part.kind in ("month", "quarter", "day")):
            vague = named_part(name) == "period" and not part.spelled
            if not vague or _fills_its_range(part):
                parts[name] = part
    if joined := _joined(clock, parts, of_year):
        return joined
    if not guess or unique:
        return None
    for name in dict.fromkeys([*_first_columns(table), *table.special()]):
        if name in taken or name in named or named_like_id(name):
            continue
        column, nameless = table.column(name), str(name).startswith(("level_", "__index_level_"))
        part = read_part(column, None, of_year=of_year)
        if part is None and (nameless or name not in table.index) and columns.is_number(column):
            part = cycling_part(
                column,
                clock.coded()[0] if clock.codes is not None else key,
                of_year=of_year,
                few=nameless,
            )
        if part and (joined := _joined(clock, {name: part}, of_year)):
            caution = (
                f"Column {name!r} was taken for the {part.kind} of {clock.names[0]!r}. If it names "
                f"series, pass id={name!r}; if not, time={joined.names!r} confirms it."
            )
            return (
                joined
                if part.sure
                else replace(joined, times=replace(joined.times, cautions=(caution,)))
            )
    return None


def _fills_its_range(part: Part) -> bool:
    """Whether integers that are named only "period" or "time" show what they count."""
    most = {"half": (2,), "quarter": (4,), "month": (12,), "week": (52, 53), "hour": (23, 24)}
    return part.kind == "clock" or int(part.values.max()) in most.get(part.kind, (365, 366))


def _joined(clock: Clock, parts: dict[Hashable, Part], of_year: bool) -> Clock | None:
    """The clock with those of the parts that refine it."""
    by_kind = {part.kind: name for name, part in parts.items()}
    kinds = composite.usable(set(by_kind), from_years=of_year)
    if "month" in by_kind and kinds == ["week"] and parts[by_kind["week"]].values.max() <= 6:
        kinds = ["month"]  # weeks of the month are no weeks of the year
    if not kinds:
        return None
    codes, base = clock.ranked()
    packed = codes.astype(np.int64)
    for kind in kinds:
        values = parts[by_kind[kind]].values
        packed = packed * (int(values.max()) + 1) + values
    _, first, inverse = np.unique(packed, return_index=True, return_inverse=True)
    own = {kind: parts[by_kind[kind]].values[first] for kind in kinds}
    times = composite.from_parts(base.take(codes[first]), own)
    if times is None:
        return None
    coarser = [
        by_kind[kind]
        for kind in ("half", "quarter", "month")
        if of_year and kind in by_kind and kind not in kinds
    ]
    names = [*clock.names, *(by_kind[kind] for kind in kinds), *coarser]
    return Clock(names, times, inverse, len(coarser))


def _with_spares(table: Frame, clock: Clock, taken: list[Hashable], named: list[Hashable]) -> Clock:
    """The clock with the columns that move with it, such as the end of each period or its month."""
    used = [*taken, *clock.names]
    spare = [name for name in table.coded_dates() if name not in used]
    named = [name for name in named if name not in used and name not in spare]
    if not (spare or named):
        return clock
    times = clock.by_row()
    spare = [n for n in spare if coded.in_step(times.key, columns.numbers(table.column(n), "")[0])]
    if named and times.values.dtype.kind == "M" and len(times.values):
        dates = sample(times.values)
        months = dates.astype("M8[M]").view(np.int64) % 12
        days = (dates.astype("M8[D]") - dates.astype("M8[M]")).astype(np.int64)
        counts = {"half": months // 6, "quarter": months // 3, "month": months, "day": days}
        for name in named:
            part = read_part(table.column(name), named_part(name), of_year=True)
            if (
                part
                and part.kind in counts
                and (sample(part.values) == counts[part.kind] + 1).all()
            ):
                spare.append(name)
    return replace(clock, names=[*clock.names, *spare], spare=clock.spare + len(spare))
