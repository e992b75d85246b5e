"""Tables in which time runs to the right."""

import re
from collections.abc import Hashable

import numpy as np
import polars as pl

from unitroot._base.naming import listed
from unitroot._frames import columns
from unitroot._frames.numbers import with_nans
from unitroot._panel import Names, Store
from unitroot._panel.layout import RepeatedTimeError, wide
from unitroot._panel.rules import MERGE_ADVICE
from unitroot._panel.tables import number_series
from unitroot._reading.frames import FileFrame
from unitroot._reading.notes import Caution
from unitroot._reading.options import Options
from unitroot._reading.row_order import in_time_order
from unitroot._reading.sentinels import blank_series
from unitroot._reading.stacks import choose_part, frequencies, grains
from unitroot._roles.clocks import Clock, by_rows_advice
from unitroot._roles.hints import as_names
from unitroot._roles.ids import identifying, label_codes
from unitroot._roles.survey import Survey
from unitroot._roles.time_columns import read_times
from unitroot._time import Times, run_of_years
from unitroot._time.coded import run_of_dates
from unitroot._time.dates import SHORT_MONTHS, DateError, grain_of

_NUMBER = re.compile(r"[0-9]{1,12}([.][0-9]+)?")
_SEASONS = (SHORT_MONTHS, ["q1", "q2", "q3", "q4"])


def period_columns(table: FileFrame, expected: bool) -> list[Hashable]:
    """The columns named by dates or periods, if most numeric columns are."""
    numeric = [name for name, column in table.data.items() if columns.is_number(column)]
    if not (table.headed and numeric):
        return []
    middle = str(numeric[len(numeric) // 2])
    spelled = table.handwritten and any(
        grain_of(str(n)) not in (None, "year") for n in numeric[-2:]
    )
    if _NUMBER.fullmatch(middle) and not spelled:
        periods = [name for name in table.names() if _NUMBER.fullmatch(str(name))]
        values = np.array(list(map(str, periods)), dtype=float)
        if not (expected or run_of_years(values, 10) or run_of_dates(values)):
            return []
    else:
        periods = [name for name in table.data if grain_of(str(name))] if grain_of(middle) else []
    return periods if len(periods) > 1 and 2 * len(periods) > len(numeric) else []


def _header_times(periods: list[Hashable], dayfirst: bool | None) -> Times:
    texts = np.array(list(map(str, periods)), dtype=object)
    coded = run_of_dates(texts.astype(float)) if all(map(_NUMBER.fullmatch, texts)) else None
    return coded or read_times(texts, dayfirst)


def series_in_rows(
    table: FileFrame, periods: list[Hashable], options: Options, notes: list[str]
) -> Store:
    ids = as_names(options.id)
    if options.value is not None:
        raise ValueError("value names a long table's column, but this one has a series in each row")
    if options.series_in_rows is None and (
        down := Survey(table, [*ids, *periods]).time_candidates()
    ):
        raise ValueError(
            f"both the header and column {down[0]!r} hold times: "
            "pass series_in_rows=True or series_in_rows=False"
        )
    options.hints.check(table)
    text = table.text_names()
    _check_header(table, set(periods))
    parts, finest = frequencies(grains(pl.Series(list(map(str, periods)), dtype=pl.String)))
    every = set(periods)
    if parts:
        periods = [periods[place] for place in choose_part(parts, finest, options.table, notes)]
    elif options.table:
        raise ValueError(f"table={options.table} is too high: it holds one table, which is table=0")
    numeric = periods or [name for name in table.data if name not in text and name not in ids]
    table.check(numeric)
    taken = every | set(numeric)
    others = [name for name in table.data if name not in taken]
    if not numeric:
        raise ValueError("it has no numbers beside the series' names")
    values = np.column_stack([with_nans(table.numbers(name)) for name in numeric])
    ids, names = _row_names(table, ids, others, len(values))
    rows = dict(zip(names.tolist(), values.astype(float, copy=False), strict=True))
    for name, blank in blank_series(rows, table, options, notes).items():
        values = values.astype(float, copy=False)
        values[names.position(name), blank] = np.nan
    named = f", named by column {' and '.join(map(repr, ids))}" if ids else ""
    notes.append(f"Each row is a series{named}.")
    left_out = [name for name in others if name not in ids]
    if left_out:
        notes.append(f"Left out the other columns: {listed(left_out)}.")
    if not periods:
        labels = [name for name in numeric if table.headed and name not in table.unnamed]
    else:
        try:
            times = _header_times(labels := periods, options.dayfirst)
            notes.extend(filter(None, [times.note]))
            return wide([(values, None)], names, times, options.rules)
        except RepeatedTimeError as error:
            raise ValueError(f"in the header, {error}; {MERGE_ADVICE}") from None
        except DateError as error:
            if options.newest_first is None or not error.unknown:
                advice = by_rows_advice(labels) if error.unknown else ""
                raise ValueError(f"in the header, {error}{advice}") from None
    return in_time_order(wide([(values, None)], names, None, options.rules), labels, options, notes)


def _check_header(table: FileFrame, periods: set[Hashable]) -> None:
    """Refuse a column amid the periods that is not named by one."""
    names = table.names()
    places = [place for place, name in enumerate(names) if name in periods]
    for name in names[places[0] : places[-1]] if places else []:
        if name not in periods and not np.isnan(table.floats(name)).all():
            raise ValueError(f"in the header, {name!r} is not a date, unlike its neighbours")


def _row_names(
    table: FileFrame, ids: list[Hashable], others: list[Hashable], rows: int
) -> tuple[list[Hashable], Names]:
    """The columns that name the rows, and the names."""
    if not ids:
        text = [name for name in others if not columns.is_number(table.data[name])]
        labels = label_codes(table, text + [name for name in others if name not in text])
        ids = identifying(labels, np.zeros(rows, dtype=np.int64)) or text[:1]
    if not ids:
        return ids, Names(rows)
    for name in ids:
        table.use_as_names(name)
    series, names = number_series(table, ids)
    if len(names) < rows:
        row = int(np.argmax(series != np.arange(rows)))
        raise ValueError(
            f"{table.place(row)}: the name {names[series[row]]!r} is given twice; pass id= the "
            "column, or a list of the columns, that tell the rows apart"
        )
    return ids, names


def fold_seasons(
    table: FileFrame, clock: Clock, series: list[Hashable], options: Options, notes: list[str]
) -> Store | None:
    """One series from a table with a row for each year and a column for each month or quarter."""
    years = clock.by_row().values
    spelled = [str(name).lower().replace("qtr", "q")[:3] for name in series]
    short = all(len(str(name)) < 10 for name in series[:4])
    count = next((len(s) for s in _SEASONS if spelled[: len(s)] == s and short), 0)
    guessed = not table.headed and len(series) == 12
    count = 12 if guessed else count
    if not count or len(series) > count + 6 or years.dtype.kind != "i" or not run_of_years(years):
        return None
    values = np.column_stack([table.floats(name) for name in series[:count]]).ravel()
    months = 12 * (years[:, None] - 1970) + np.arange(0, 12, 12 // count)
    joined, advice = "were joined into one series", "series_in_rows=False keeps them apart."
    if guessed:
        notes.append(Caution(f"Twelve unnamed columns, taken for months, {joined}; {advice}"))
    else:
        named = f"Columns {series[0]!r} to {series[count - 1]!r}"
        notes.append(f"{named} {joined}, and any others left out; {advice}")
    times = Times(months.ravel().astype("M8[M]").astype("M8[D]"))
    return wide([(values, None)], Names(1), times, options.rules)
