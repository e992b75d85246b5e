"""Finding the header and the data among titles, units, totals and notes."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from unitroot._reading.cells import DATE, MARK, NUMBER, TEXT, Cells
from unitroot._reading.grid import Grid
from unitroot._reading.options import Options
from unitroot._roles.hints import as_names
from unitroot._roles.words import named_like_period, named_like_time
from unitroot._time import Ints, grain_of, run_of_years
from unitroot._time.coded import run_of_dates

_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|summe|average|avg|mean|median|min|max|count)\b", re.I
)
_METADATA = re.compile(
    r".*:$|(transform|tcode|factors|units?|multiplier|currency|frequency)$", re.I
)
_UNIT = re.compile(
    r"[(\[].*[)\]]$|.*[%$€£]|(per ?cent|index|usd|eur|units?|[mb]illions?|kg)\b", re.I
)
_CODE = re.compile(r"[A-Z][A-Z0-9_.]{2,}")
_MOST_TITLES = 1000


@dataclass(frozen=True)
class Structure:
    """The rows of data, the header if there is one, and other rows that may name columns."""

    body: Ints
    header: int | None
    spare: tuple[int, ...] = ()


def find_structure(grid: Grid, cells: Cells, options: Options, headed: bool) -> Structure:
    """Where the table is. If it is `headed`, its first row is known to be the header."""
    if not (cells.kinds == NUMBER).any():
        raise ValueError("it holds no numbers" if cells.kinds.any() else "it is empty")
    header = row_of_times(grid, cells, options)
    if header is not None and not (headed and header):
        return Structure(_series_rows(grid, cells.kinds, header), header)
    clock = None if options.series_in_rows else _time_column(grid, cells, options)
    known = None if not (headed or options.header is False) else headed
    if clock is None:
        return _undated(grid, cells.kinds, known)
    return _dated(grid, cells.kinds, *clock, known)


def row_of_times(grid: Grid, cells: Cells, options: Options) -> int | None:
    """The header of a table with a series in each row."""
    if options.series_in_rows is False or options.time is not None or options.header is False:
        return None
    expected = bool(options.series_in_rows)
    kinds = cells.kinds[:_MOST_TITLES]
    valued = (kinds == NUMBER) | (kinds == DATE)
    usual = int(valued.sum(axis=1).max(initial=0))
    for row in np.flatnonzero(valued.sum(axis=1) >= max(2, (usual - 1) // 2))[:1]:
        numbers, dates = kinds[row] == NUMBER, kinds[row] == DATE
        below = cells.kinds[row + 1 :, valued[row]]
        # Dates that go on below, beside numbers, make this the first row of data.
        below = below[(below == NUMBER).any(axis=1)]
        dated = 2 * (below == DATE).sum(axis=0) > (below > MARK).sum(axis=0)
        if not len(below) or dated[dates[valued[row]]].any():
            return None
        if dates.sum() >= 2:
            return None if not expected and _describes_columns(grid, cells, row) else int(row)
        values = cells.point[row, numbers]
        headed = row > 0 and (kinds[row - 1, numbers] == TEXT).all()
        headed = headed and len(set(grid.row(row - 1))) >= len(values)
        counting = expected and (len(values) > 4 or not kinds[row, 0])
        counts = counting and set(values - np.arange(len(values))) in ({0}, {1})
        timely = run_of_years(values, 10) or (kinds[row, 0] != NUMBER and run_of_dates(values))
        if not dates.any() and (counts or (timely and (expected or not headed))):
            return int(row)
    return None


def _describes_columns(grid: Grid, cells: Cells, row: int) -> bool:
    """Whether a row of dates, such as those of publication, stands above a table's own dates."""
    dates, below = cells.kinds[row] == DATE, cells.kinds[row + 1 :]
    rich = (below[:, dates] == NUMBER).any(axis=1)
    if not (2 * (below[rich] == DATE).sum(axis=0) > rich.sum()).any():
        return False
    texts = [text for text, date in zip(grid.row(row), dates, strict=True) if date]
    return len(set(texts)) < len(texts) or bool((below[:20, dates] == TEXT).all(axis=1).any())


def _series_rows(grid: Grid, kinds: NDArray[np.uint8], header: int) -> Ints:
    """The rows below a header of times, less the notes at the end. An empty series stays."""
    filled = np.flatnonzero(kinds.any(axis=1))
    rows = filled[filled > header]
    timed = np.isin(kinds[header], (NUMBER, DATE))
    last = rows[(kinds[rows][:, timed] == NUMBER).any(axis=1)][-1]
    labels = int(np.count_nonzero(kinds[last, ~timed]))
    while last + 1 < len(kinds):
        row = kinds[last + 1]
        complete = np.count_nonzero(row[~timed]) >= max(labels, 1) and (row[timed] <= MARK).all()
        blank = not row[timed].any()
        wordy = re.search(r":|^\W|\.$", next(filter(None, grid.row(last + 1)), ""))
        if not complete or (blank and (wordy or grid.fields[last + 1] < grid.fields[last])):
            break
        last += 1
    return np.asarray(rows[rows <= last])


def _time_column(grid: Grid, cells: Cells, options: Options) -> tuple[int, Ints] | None:
    """A column that marks the rows of data by holding a time, and those rows."""
    kinds = cells.kinds
    rich = (kinds == NUMBER).any(axis=1)
    dates = (kinds[rich] == DATE).sum(axis=0)
    column = int(dates.argmax())
    if 2 * dates[column] >= rich.sum() and options.time is None:
        return column, np.flatnonzero(kinds[:, column] == DATE)
    rows, columns = np.nonzero(kinds[:_MOST_TITLES] == TEXT)
    texts = grid.cells.gather((rows * grid.width + columns)[:100_000]).to_list()
    named = [
        (row, column)
        for row, column, text in zip(rows.tolist(), columns.tolist(), texts, strict=False)
        if (named_like_time(text) if options.time is None else text == as_names(options.time)[0])
    ]
    # A title line such as "Year, 2024" may come first, but the header is the last of them.
    for row, column in sorted(named, key=lambda cell: (-cell[0], cell[1]))[:20]:
        timed = np.isin(kinds[:, column], (NUMBER, DATE))
        timed[: row + 1] = False
        above = (kinds[:row, column] == NUMBER).sum()
        repeated = above > 2 or (above and any(r < row and c == column for r, c in named))
        if 2 * (timed & rich).sum() >= rich[row + 1 :].sum() > 0 and not repeated:
            return int(column), np.flatnonzero(timed)
    column = int((kinds == NUMBER).any(axis=0).argmax())
    rows = np.flatnonzero(kinds[:, column] == NUMBER)
    others = (kinds == NUMBER).sum() > len(rows)
    return (column, rows) if others and run_of_years(cells.point[rows, column]) else None


def _dated(
    grid: Grid, kinds: NDArray[np.uint8], clock: int, timed: Ints, headed: bool | None
) -> Structure:
    numeric = numeric_columns(kinds[timed])
    numeric[clock] = False
    rich = (kinds[:, numeric] == NUMBER).any(axis=1)
    # A date among the titles, such as that of the download, has a header below it.
    start = timed[rich[timed].argmax()]
    headers = np.flatnonzero((kinds[:start, numeric] == TEXT).any(axis=1))
    headers = headers[~np.isin(headers, timed[timed < start])]
    if len(headers) and headed is None:
        timed = timed[timed > headers[-1]]
    if len(timed) > 2 and _sums_the_times(grid, clock, *timed[-2:]):
        timed = timed[:-1]
    first, last = timed[0], timed[-1]
    header, spare = _choose_header(grid, kinds, first, numeric, clock, headed)

    def is_data(row: int) -> bool:
        """A row of numbers beyond the dated ones is data with a bad time, or else has a label."""
        label = grid.cell(row, clock)
        if any(_SUMMARY.match(text) for text in grid.row(row)) or _METADATA.match(label):
            return False
        return kinds[row, clock] <= MARK or (len(label) < 30 and any(map(str.isdigit, label)))

    top = first if header is None else header + 1
    keep = np.zeros(len(kinds), dtype=bool)
    keep[first:last] = rich[first:last]
    keep[timed] = True
    outside = np.flatnonzero(rich & ~keep)
    outside = outside[outside >= top]
    keep[outside] = [n >= _MOST_TITLES or is_data(row) for n, row in enumerate(outside.tolist())]
    _check_one_table(grid, kinds, numeric, header, first + np.flatnonzero(~keep[first:last]))
    return Structure(np.flatnonzero(keep), header, spare)


def _sums_the_times(grid: Grid, clock: int, before: int, last: int) -> bool:
    """Whether the last row is one of totals, in which the years were added up too."""
    dated = [grain_of(grid.cell(row, clock)) is not None for row in (before, last)]
    return dated == [True, False] and any(map(_SUMMARY.match, grid.row(last)))


def numeric_columns(kinds: NDArray[np.uint8]) -> NDArray[np.bool_]:
    numbers = (kinds == NUMBER).sum(axis=0)
    return np.asarray((numbers > 0) & (numbers >= (kinds > NUMBER).sum(axis=0)))


def _check_one_table(
    grid: Grid, kinds: NDArray[np.uint8], numeric: NDArray[np.bool_], header: int | None, rows: Ints
) -> None:
    """Rows of text amid the data may be comments or the header again, but no other header."""
    for row in rows[(kinds[rows][:, numeric] == TEXT).any(axis=1)]:
        cells = grid.row(row)
        if not cells[0].startswith("#") and (header is None or cells != grid.row(header)):
            raise ValueError(
                f"{grid.quote(np.array([row]))} is text amid the data; "
                f"if a second table starts there, header={grid.lines[row]} reads that one; "
                "if it marks missing values, name it in missing="
            )


def _undated(grid: Grid, kinds: NDArray[np.uint8], headed: bool | None) -> Structure:
    rich = (kinds == NUMBER).any(axis=1)
    numeric = numeric_columns(kinds[rich])
    if not numeric.any():
        numeric = (kinds == NUMBER).any(axis=0)
    rich = (kinds[:, numeric] == NUMBER).sum(axis=1) > 0
    wordy = (kinds[:, numeric] > NUMBER).sum(axis=1) > 0
    first = int(np.argmax(rich & ~wordy if (rich & ~wordy).any() else rich))
    # Titles such as "Rows, 120" look like data, but have the first full row of text below them.
    full = np.flatnonzero((kinds[: first + 20, numeric] == TEXT).all(axis=1))
    if len(full) and full[0] > first and rich[full[0] :].any():
        titles = kinds[first : full[0]]
        if ((titles == TEXT).any(axis=1) | ~titles.any(axis=1)).all():
            first = int(full[0] + np.argmax(rich[full[0] :]))
    header, spare = _choose_header(grid, kinds, first, numeric, None, headed)
    counting = [str(number) for number in range(grid.width)]
    open_ = header is None and headed is None and grid.width > 1
    if open_ and grid.row(first) in (counting, ["", *counting[:-1]]):
        header = first  # pandas' names for unnamed columns
    rows = np.arange(first if header is None else header + 1, len(kinds))
    valued = rows[rich[rows] | ((kinds[rows][:, numeric] == MARK).any(axis=1) & ~wordy[rows])]
    if len(valued) > 1 and any(_SUMMARY.fullmatch(text) for text in grid.row(valued[-1])):
        valued = valued[:-1]
    if not len(valued):
        raise ValueError("it has a header but no rows of numbers")
    rows = np.arange(valued[0], valued[-1] + 1)
    # With no dates to show it, a row of empty fields is the only sign of a missing observation.
    alone = grid.width == 1
    keep = kinds[rows].any(axis=1) | (grid.fields[rows] > 1) | alone
    keep &= rich[rows] | ~grid.column(0, rows).str.contains(r"^#(\s|$)").to_numpy()
    return Structure(rows[keep], header, spare)


def _choose_header(
    grid: Grid,
    kinds: NDArray[np.uint8],
    first: int,
    numeric: NDArray[np.bool_],
    clock: int | None,
    headed: bool | None,
) -> tuple[int | None, tuple[int, ...]]:
    """The row above the data that names the columns best, and the other rows that name some."""
    if headed is not None:
        return 0 if headed else None, ()
    scores = {}
    columns = np.flatnonzero(numeric).tolist()
    row_names = kinds[first, 0] > NUMBER or grid.cell(first, 0) == "1"
    rows = np.flatnonzero(kinds[:first].any(axis=1))[-50:].tolist()
    # A list of facts about the series has no header at its end, and their codes name them best.
    facts = len(rows) > 3 and clock is not None and TEXT not in kinds[rows[-1], numeric]
    for row in rows:
        cells = grid.row(row)
        names = [cells[column] for column in columns if cells[column]]
        label = "" if clock is None else cells[clock]
        timely = named_like_period(label)
        # R leaves out the name of the column of row names.
        short = row_names and grid.fields[row] == grid.fields[first] - 1 and not timely
        if not (names or timely or (short and grid.fields[row] == 1)):
            continue
        if grid.separator == " " and cells[0].startswith("#"):
            # Any sentence has fields here, so a comment must fit, and stand close to the data.
            fits = grid.fields[row] - (cells[0] == "#") == grid.fields[first]
            if not (fits and row in rows[-3:] and grid.cell(rows[-1], 0).startswith("#")):
                continue
        coded = facts and label and all(map(_CODE.fullmatch, names))
        numbers = np.isin(kinds[row, numeric], (NUMBER, DATE)).sum()
        commented = all(grid.cell(r, 0).startswith("#") for r in (row, rows[-1]))
        scores[row] = (
            timely or 2 * (len(names) + short) >= len(columns),
            grid.separator != " " or abs(grid.fields[row] - grid.fields[first]) < 2,
            timely and 2 * len(set(names)) > len(columns),
            not _METADATA.match(label or cells[0]),
            2 * numbers < len(names),
            2 * sum(bool(_UNIT.match(name)) for name in names) <= len(names),
            len(set(names)),
            timely,
            -row if coded else -first,
            np.count_nonzero(kinds[row]) - bool(label),
            bool(label),
            # In comments, the units follow the names.
            -row if commented and len(names) > 1 else row,
        )
    header = max(scores, key=lambda row: scores[row], default=None)
    if header is None or not scores[header][0]:
        return None, ()
    # A name may also stand over a series' own date column.
    spare = (row for row in rows if row in scores or np.count_nonzero(kinds[row]) > 1)
    return header, tuple(row for row in spare if row != header)
