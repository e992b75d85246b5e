"""Which column is the time, and which only repeat it or number the rows."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from unitroot._base.naming import listed
from unitroot._frames import Frame, columns
from unitroot._roles import words
from unitroot._roles.clocks import Clock, UnreadTimeError, read_clock
from unitroot._roles.date_parts import holds_years, may_be_part, read_part
from unitroot._roles.hints import Hints, as_names
from unitroot._roles.survey import WIDEST_SEARCHED, Survey
from unitroot._roles.time_columns import holds_dates, may_hold_coded_dates, whole_numbers
from unitroot._time import Times, all_years, coded, composite, in_years, run_of_years
from unitroot._time.steps import in_order

_AFTER_YEAR = {"month": (1, 12), "day": (1, 31), "hour": (0, 24), "minute": (0, 59)}


def find_time(survey: Survey, hints: Hints, by_levels: bool = False) -> Clock | None:
    """The table's time, which is a level of the index if its series go `by_levels`."""
    table, time, open_ = survey.table, hints.time, hints.time is None
    time = _time_level(survey) if open_ and by_levels else time
    found = _candidates(survey) if time is None else []
    by_values = time is None and not found and "time" in hints.guess
    time = _unnamed_time(survey) if by_values else time
    if "left_out" in hints.guess:
        _drop_row_numbers(survey, [*as_names(time), *found])
    if table.in_file:
        named = filter(words.named_like_time, survey.special)
        for name in survey.free(named if time is None else as_names(time)[:1]):
            table.use_as_time(name, survey.notes)
        found = survey.time_candidates() if time is None else []
    may_lead = open_ and not by_levels and "time" in hints.guess
    clock = _leading_clock(survey, found) if may_lead else None
    by_values = by_values or clock is not None
    if clock is None and (time := _choose(survey, found) if time is None else time) is not None:
        long = bool(hints.ids or by_levels or table.in_file) or len(survey.special) > 1
        try:
            clock = read_clock(survey, time, long=long, dayfirst=hints.dayfirst, guess=open_)
        except UnreadTimeError:
            if not hints.by_rows:
                raise
            survey.unread = as_names(time)[0]
            survey.leave_out(survey.unread, "has labels that are not dates")
    if clock is None:
        survey.notes.append("There is no time column, so the rows are taken to be in time order.")
        return None
    named_columns = " and ".join(map(repr, clock.names))
    survey.notes += filter(None, [f"The time is in column {named_columns}.", clock.times.note])
    if by_values:
        survey.guesses.append(
            f"The values alone show that the time is in column {named_columns}; "
            f"time={clock.argument!r} confirms it, and a list in value= names the series to keep."
        )
    survey.taken.update(clock.names)
    if "left_out" in hints.guess:
        _drop_years(survey, clock)
    return clock


def time_suspects(head: Frame, hints: Hints) -> list[Hashable]:
    """From a wide table's first rows, the columns that any part of it needs to find the time."""
    survey = Survey(head, [*hints.values, *hints.revisions])
    dates = survey.where(coded.in_range(survey.first_row))
    dates = [name for name in dates if may_hold_coded_dates(name, head.column(name))]
    first = survey.free(survey.first_names(WIDEST_SEARCHED + len(hints.values)))
    parts = [name for name in first if may_be_part(head.column(name))]
    years = [n for n in survey.year_starts() if (np.abs(np.diff(head.floats(n))) == 1).all()]
    leading = first if any(holds_years(head.column(name)) for name in first) else first[:1]
    named = [*survey.special, *survey.periodic(), *as_names(hints.time), *hints.revisions]
    return [*named, *dates, *parts, *years, *leading]


def _time_level(survey: Survey) -> Hashable:
    table = survey.table
    found = survey.time_candidates()
    found = found or [name for name, level in table.index.items() if columns.is_number(level)]
    if len(found) > 1:  # such as the year and the month of a groupby
        found = [name for name in found if holds_years(table.column(name))] or found
    if len(found) != 1:
        raise ValueError(
            f"it is unclear which level of the index is the time: pass time= one of "
            f"{listed(table.index)}, as in {table.call('id=..., time=...')}"
        )
    return found[0]


def _candidates(survey: Survey) -> list[Hashable]:
    """One date throughout is that of the download, if something else can be the time."""
    found = survey.time_candidates()
    if len(found) > 1 or (found and survey.time_candidates(found)):
        factors = {name: survey.table.factors(name) for name in found}
        stamps = [name for name, (codes, own) in factors.items() if len(own) == 1 < len(codes)]
        if stamps and (others := survey.time_candidates(stamps)):
            survey.taken.update(stamps)
            return others
    return found


def _choose(survey: Survey, found: list[Hashable]) -> Hashable:
    table, parts = survey.table, survey.named_parts()

    def recurs(name: Hashable) -> bool:
        """Whether each value stands in several rows, as a year does beside its months."""
        codes, distinct = table.factors(name)
        return 2 * len(distinct) <= len(codes) + 2

    if parts and all(name in parts for name in found):
        # Beside a month, years and days are known by their values.
        others = survey.free([*table.index, *survey.first_names()])
        years = [name for name in others if name not in parts and holds_years(table.column(name))]
        days = [name for name in survey.free(survey.coded_dates) if name not in found]
        found = list(filter(recurs, [*days, *years]))[:1] or found
    elif len(found) > 1:
        rest = [name for name in found if name not in parts]
        found = rest if len(rest) == 1 and recurs(rest[0]) else found
    if len(found) > 1:
        raise ValueError(
            f"several columns could be the time ({listed(found)}): choose one, "
            f"as in {table.call(f'time={found[0]!r}')}, or pass a list of those that make one time"
        )
    return found[0] if found else None


def _unnamed_time(survey: Survey) -> Hashable:
    """A time column that its values give away, although its name does not."""
    table, periodic = survey.table, survey.periodic()
    suspects = {*periodic, *(table.names() if table.handwritten else survey.year_starts())}
    if not (suspects or survey.has_years):
        return None
    first = survey.free(survey.first_names(len(survey.taken) + 2))
    for name in survey.free(survey.in_order({*suspects, *first[:1]}) if table.width() > 1 else ()):
        values, leads = table.floats(name), name == first[0]
        timely = len(values) > 2 and (leads or name in periodic or in_years(values[0]))
        if not (timely and np.isfinite(values).all()):
            continue
        steps = np.diff(values)
        if run_of_years(values) and (leads or (np.abs(steps) == 1).all()):
            return name
        repeats_years = leads and all_years(values) and set(np.abs(steps)) == {0, 1}
        if repeats_years and any(_is_part(table.column(n)) for n in first[1:2]):
            return name
        if name in periodic:
            if in_order(values) or coded.run_of_dates(np.unique(values)):
                return name
        elif (name in table.unnamed or not table.headed) and coded.run_of_dates(values):
            return name
    # Text under a name such as "date" is the time, and an error if it cannot be read.
    named = filter(words.named_like_time, survey.free(survey.special if table.in_file else ()))
    return next((name for name in named if not columns.is_number(table.column(name))), None)


def _is_part(column: Any) -> bool:
    return may_be_part(column) or read_part(column, None, of_year=True) is not None


def _leading_clock(survey: Survey, found: list[Hashable]) -> Clock | None:
    """Year, month, day and hour in the first columns, whatever they are called.

    They are the fewest that order the rows, and must turn over as a calendar does.
    """
    table = survey.table
    if not survey.has_years or any(holds_dates(table.column(name)) for name in found):
        return None
    if not table.handwritten and (survey.named_parts() or found not in ([], survey.first_names(1))):
        return None
    names = [name for name in survey.free(survey.first_names(8)) if len(table.floats(name))]
    if not (names and all_years(key := table.floats(names[0]))) or words.named_like_id(names[0]):
        return None
    parts: dict[str, Any] = {"year": key.astype(np.int64)}
    for name, (kind, (least, most)) in zip(names[1:], _AFTER_YEAR.items(), strict=False):
        values = whole_numbers(table.column(name))
        if values is None or values.min() < least or values.max() > most:
            break
        # Minutes that never change belong to the hour before them.
        if words.named_like_id(name) or (in_order(key) and (kind != "minute" or np.ptp(values))):
            break
        parts[kind], key = values, 100 * key + values
    if not (in_order(key) and len(parts) > 1 and _turns_over(parts)):
        return None
    used = names[: len(parts)]
    times = composite.from_parts(Times(parts.pop("year")), parts)
    return None if times is None else Clock(used, times, np.arange(len(key)))


def _turns_over(parts: dict[str, Any]) -> bool:
    """Twelve numbered series in each year would also count to 12, but always from 1."""
    if "day" in parts:
        return bool(parts["day"].max() >= 28 or ("hour" in parts and parts["hour"].max() >= 23))
    months = parts["month"]
    whole_years = {months[0], months[-1]} == {1, 12}
    steps = np.abs(np.diff(12 * parts["year"] + months))
    turns = np.ptp(parts["year"]) and np.ptp(months) == 11
    return bool(turns and not whole_years and np.mean(steps == 1) > 0.9)


def _drop_row_numbers(survey: Survey, times: list[Hashable]) -> None:
    """Leave out the index that pandas and R write as a column without a proper name."""
    table = survey.table
    suspects = {*table.unnamed, *filter(words.named_like_row_numbers, survey.special)}
    for name in survey.free(survey.in_order(suspects - {*times})):
        if (values := whole_numbers(table.column(name))) is not None:
            counts = values[0] in (0, 1) and (np.diff(values) == 1).all()
            # A sorted frame's index is out of order, but "index" may also be a price index.
            if counts or ([name] == survey.first_names(1) and str(name).lower() != "index"):
                survey.leave_out(name, "numbers the rows")


def _drop_years(survey: Survey, clock: Clock) -> None:
    """Leave out a column that only repeats the dates, as years with or without a fraction."""
    if clock.times.values.dtype.kind != "M" or not survey.has_years:
        return
    year = clock.times.values[0 if clock.codes is None else clock.codes[0]].astype("M8[Y]")
    near = survey.free(survey.where(np.abs(survey.first_row - 1970 - year.astype(np.int64)) < 2))
    if not near:
        return
    dates = clock.by_row().values
    years = dates.astype("M8[Y]").astype(np.int64) + 1970
    exact = 1970 + dates.astype("M8[D]").astype(np.int64) / 365.2425
    for name in near:
        values = survey.table.floats(name)
        same = np.array_equal(values, years) and (str(name).lower() == "year" or np.ptp(years) > 0)
        if same or (len(values) and np.ptp(values) > 0 and (np.abs(values - exact) < 1 / 12).all()):
            survey.leave_out(name, "repeats the dates")
