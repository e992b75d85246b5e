"""Reading a table's time, which may be spread over several columns."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from unitroot._base.naming import listed
from unitroot._frames import Frame, columns
from unitroot._roles.date_parts import Part, cycling_part, read_part
from unitroot._roles.hints import as_names
from unitroot._roles.survey import Survey
from unitroot._roles.time_columns import decoded, read_distinct_times, read_times
from unitroot._roles.words import named_like_id, named_part
from unitroot._time import DateError, Times, all_years, coded, composite
from unitroot._time.steps import in_order, sample

_NEXT = {"month": "day", "day": "hour", "yearday": "hour", "hour": "minute", "minute": "second"}
ASK_ORDER = "pass newest_first=True if the first is the latest, or newest_first=False if it is not"


class UnreadTimeError(ValueError):
    """A time column of labels that are not all dates."""


def span(labels: Sequence[Any]) -> str:
    return f"from {labels[0]!r:.40} to {labels[-1]!r:.40}"


def by_rows_advice(labels: Sequence[Any]) -> str:
    return f". To keep to the order of the labels, {span(labels)}, {ASK_ORDER}"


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

    @property
    def argument(self) -> Any:
        """The `time` that names them."""
        return self.own if len(self.own) > 1 else self.own[0]

    def by_row(self) -> Times:
        """Each row's time."""
        return self.times if self.codes is None else self.times.take(self.codes)

    def coded(self) -> tuple[NDArray[Any], Times]:
        """Each row's code, and the times that the codes stand for."""
        return np.arange(len(self.times.values)) if self.codes is None else self.codes, self.times

    def ranked(self) -> tuple[NDArray[Any], Times]:
        """As `coded`, with the times in order, and one code for all spellings of a time."""
        return self.times.ranked(self.coded()[0])


def read_clock(
    survey: Survey, time: Any, *, long: bool, dayfirst: bool | None, guess: bool
) -> Clock:
    """Read the time, by its distinct values if the table may be `long`.

    A list names all its columns. One column is joined by those that are named like its parts and,
    if it is only a `guess`, by those whose values show them to be.
    """
    if isinstance(time, list):
        return _with_spares(survey, _from_list(survey.table, time, long, dayfirst))
    clock = _read(survey.table, time, long, dayfirst)
    return _with_spares(survey, _with_parts(survey, clock, guess) or clock)


def is_time(table: Frame, time: Any) -> bool:
    """Whether `time` would be accepted, so that a message may offer it."""
    try:
        _from_list(table, as_names(time), True, None)
    except UnreadTimeError:  # the user is then asked for the order
        return True
    except (ValueError, TypeError):
        return False
    return True


def _read(table: Frame, time: Hashable, long: bool, dayfirst: bool | None) -> Clock:
    column = table.column(time)
    try:
        if long:
            codes, times = read_distinct_times(table.factors(time), dayfirst)
            return Clock([time], decoded(times, time), codes)
        return Clock([time], decoded(read_times(column, dayfirst), time))
    except DateError as error:
        message = f"column {time!r}, {table.place(error.position)}: {error}"
        if not (table.in_file and error.unknown):
            raise ValueError(message) from None
        ends = columns.objects(columns.take(column, np.array([0, len(column) - 1])))
        raise UnreadTimeError(message + by_rows_advice(ends)) from None


def _from_list(table: Frame, time: list[Hashable], long: bool, dayfirst: bool | None) -> Clock:
    """The columns may come in any order, but those with other names must go from long to short."""
    if len(time) == 1:
        return _read(table, time[0], long, dayfirst)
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
            kind = named_part(name) or _NEXT.get(last, "period")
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
    return bool(values.min() >= 1 and values.max() <= 9999) if any_year else all_years(values)


def _counts_days(clock: Clock) -> bool:
    times = clock.times
    if times.values.dtype.kind != "M" or times.style or times.utc is not None:
        return False
    parts = (times.values[:9], times.values)
    return all(len(part) and (part == part.astype("M8[D]")).all() for part in parts)


def _with_parts(survey: Survey, clock: Clock, guess: bool) -> Clock | None:
    table, named = survey.table, [name for name in survey.named_parts() if name not in clock.names]
    of_year = _counts_years(clock, any_year=str(clock.names[0]).strip().lower() == "year")
    if not (named or guess) or not (of_year or clock.times.values.dtype.kind == "M"):
        return None
    key = clock.times.key
    # Rows that each have a time of their own need no more.
    unique = len(key) == len(clock.coded()[0]) and in_order(key)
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
    for name in survey.free(dict.fromkeys([*table.index, *survey.first_names(), *survey.special])):
        if name in clock.names or name in named or named_like_id(name):
            continue
        column, nameless = table.column(name), str(name).startswith(("level_", "__index_level_"))
        part = read_part(column, None, of_year=of_year)
        if part is None and (nameless or name not in table.index) and columns.is_number(column):
            base = key if clock.codes is None else clock.codes
            part = cycling_part(column, base, of_year=of_year, few=nameless)
        if part and (joined := _joined(clock, {name: part}, of_year)):
            caution = (
                f"Column {name!r} was taken for the {part.kind} of {clock.names[0]!r}. If it names "
                f"series, pass id={name!r}; if not, time={joined.names!r} confirms it."
            )
            times = joined.times if part.sure else replace(joined.times, cautions=(caution,))
            return replace(joined, times=times)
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
    periods = ("half", "quarter", "month") if of_year else ()
    coarser = [by_kind[kind] for kind in periods if kind in by_kind and kind not in kinds]
    names = [*clock.names, *(by_kind[kind] for kind in kinds), *coarser]
    return Clock(names, times, inverse, len(coarser))


def _with_spares(survey: Survey, clock: Clock) -> Clock:
    """The clock with the columns that move with it, such as the end of each period or its month."""
    table = survey.table
    spare = [name for name in survey.free(survey.coded_dates) if name not in clock.names]
    named = [name for name in survey.named_parts() if name not in (*clock.names, *spare)]
    if not (spare or named):
        return clock
    times = clock.by_row()
    spare = [n for n in spare if coded.in_step(times.key, table.numbers(n)[0])]
    if named and times.values.dtype.kind == "M" and len(times.values):
        dates = sample(times.values)
        months = dates.astype("M8[M]").view(np.int64) % 12
        days = (dates.astype("M8[D]") - dates.astype("M8[M]")).astype(np.int64)
        counts = {"half": months // 6, "quarter": months // 3, "month": months, "day": days}
        for name in named:
            part = read_part(table.column(name), named_part(name), of_year=True)
            count = counts.get(part.kind) if part else None
            if part and count is not None and (sample(part.values) == count + 1).all():
                spare.append(name)
    return replace(clock, names=[*clock.names, *spare], spare=clock.spare + len(spare))
