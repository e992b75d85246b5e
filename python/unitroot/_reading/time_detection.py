"""Finding the time in a file's table, where Panel's own rules would not."""

import re
from collections.abc import Hashable

import numpy as np

from unitroot._panel.date_parts import holds_years, may_be_part
from unitroot._panel.roles import Clock, as_names, find_clock
from unitroot._panel.time_columns import holds_dates, named_like_time, read_times
from unitroot._reading.frames import FileFrame, floats
from unitroot._reading.leading_parts import leading_clock
from unitroot._reading.options import Options
from unitroot._reading.structure import are_years, dates_in_numbers, serial_dates

INDEX_NAME = re.compile(r"(unnamed: 0|index|rownames|row\.names|\.\.\.1)?", re.I)
_FIRST_COLUMNS = 12


def find_time(
    table: FileFrame, options: Options, taken: list[Hashable], notes: list[str]
) -> Clock | None:
    time = options.time
    found = table.time_candidates(taken) if time is None else []
    # One date throughout is that of the download, if something else can be the time.
    stamps = [name for name in found if len(table.factors(name)[1]) == 1]
    if stamps and table.time_candidates([*taken, *stamps]):
        taken = [*taken, *stamps]
    if time is None and not table.time_candidates(taken):
        time = _unnamed_time(table, taken)
    _drop_row_numbers(table, [*taken, *as_names(time), *found], notes)
    for name in table.special() if time is None else as_names(time)[:1]:
        if name not in taken and (time is not None or named_like_time(name)) and name in table.data:
            table.check([name] if name in table.problems else [])
            _decode_serials(table, name, notes)
    guess = options.time is None
    dated = any(holds_dates(table.column(name)) for name in found if name not in taken)
    clock = leading_clock(table, taken) if guess and table.handwritten and not dated else None
    clock = clock or find_clock(
        table, time, taken, long_table=True, dayfirst=options.dayfirst, guess=guess
    )
    if clock is None:
        notes.append("There is no time column, so the rows are taken to be in time order.")
        return None
    notes.append(f"The time is in column {' and '.join(map(repr, clock.names))}.")
    notes.extend(filter(None, [clock.times.note]))
    _drop_years(table, clock, taken, notes)
    return clock


def _unnamed_time(table: FileFrame, taken: list[Hashable]) -> Hashable:
    """A time column that its values give away, although its name does not."""
    names = [name for name in table.names() if name not in taken]
    for name in names if len(names) > 1 else []:
        values = floats(table, name)
        periodic = table.named_like_period(re.sub(r"\s*[(\[].*", "", str(name)))
        first = name == names[0]
        if len(values) < 3 or not (periodic or first or 1500 <= values[0] < 2200):
            continue
        if not np.isfinite(values).all():
            continue
        steps = np.diff(values)
        ordered = (steps > 0).all() or (steps < 0).all()
        if (are_years(values) and (first or (np.abs(steps) == 1).all())) or (periodic and ordered):
            return name
        if (
            first
            and holds_years(values)
            and set(np.abs(steps)) == {0, 1}
            and may_be_part(table.data[names[1]])
        ):
            return name
        nameless = name in table.unnamed or not table.headed
        if (periodic or nameless) and dates_in_numbers(np.unique(values) if periodic else values):
            return name
    # Text under a name such as "date" is the time, and an error if it cannot be read.
    return next((n for n in table.text_names() if n in names and named_like_time(n)), None)


def _drop_row_numbers(table: FileFrame, taken: list[Hashable], notes: list[str]) -> None:
    """Leave out the index that pandas and R write as a column without a proper name."""
    for place, name in enumerate(table.names()):
        if name in taken or not (name in table.unnamed or INDEX_NAME.fullmatch(str(name))):
            continue
        values = floats(table, name)
        if not (len(values) and np.isfinite(values).all() and (values % 1 == 0).all()):
            continue
        counts = values[0] in (0, 1) and (np.diff(values) == 1).all()
        # A sorted frame's index is out of order, but "index" may also be a price index.
        if counts or (place == 0 and str(name).lower() != "index"):
            del table.data[name]
            notes.append(f"Left out column {name!r}, which numbers the rows.")


def _drop_years(table: FileFrame, clock: Clock, taken: list[Hashable], notes: list[str]) -> None:
    """Leave out a column that only repeats the dates, as years with or without a fraction."""
    if clock.times.values.dtype.kind != "M":
        return
    for name in table.names()[:_FIRST_COLUMNS] * table.handwritten + table.special():
        if name in (*taken, *clock.names) or name not in table.data:
            continue
        values = floats(table, name)
        if not (len(values) and 1500 <= values[0] < 2200):
            continue
        dates = clock.by_row().values
        years = dates.astype("M8[Y]").astype(np.int64) + 1970
        exact = 1970 + dates.astype("M8[D]").astype(np.int64) / 365.2425
        named = str(name).lower() == "year"
        same = np.array_equal(values, years) and (named or np.ptp(years) > 0)
        if same or (np.ptp(values) > 0 and (np.abs(values - exact) < 1 / 12).all()):
            del table.data[name]
            notes.append(f"Left out column {name!r}, which repeats the dates.")


def _decode_serials(table: FileFrame, name: Hashable, notes: list[str]) -> None:
    """Turn a spreadsheet's day numbers, or Unix times, into dates."""
    values = floats(table, name)
    if not len(values) or not np.isfinite(values).all() or str(name).lower() in ("t", "year"):
        return
    least, most = values.min(), values.max()
    if least >= 3000 and most < 80_000 and read_times(values).values.dtype.kind != "M":
        if "date" not in str(name).lower() and (least < 20_000 or np.ptp(values) < len(values)):
            return
        table.data[name], what = serial_dates(values), "spreadsheet day numbers"
    elif (least >= 1e8 and most < 5e9) or (least >= 3e11 and most < 5e12):
        what = "Unix times"
        table.data[name] = np.round(values * (1000 if most < 5e9 else 1)).astype("M8[ms]")
    else:
        return
    notes.append(f"Column {name!r} holds {what}.")
