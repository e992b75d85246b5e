"""A table as an Excel workbook: a sheet with every figure, and one that is set for a paper."""

import math
from pathlib import Path
from textwrap import wrap
from typing import Any

import numpy as np

from unitroot._base import checks
from unitroot._base.errors import require
from unitroot._tables.cells import Columns, as_text, dates_as_text, is_missing, printable
from unitroot._tables.display import Display, spans

MOST_ROWS, MOST_COLUMNS, MOST_CHARACTERS = 1_048_575, 16_384, 32_767
MOST_SET_ROWS = 10_000
_FIRST_DATE, _LAST_DATE = np.datetime64("1900-03-01"), np.datetime64("9999-12-31")


def write(columns: Columns, display: Display | None, path: Path, *, set_first: bool) -> None:
    rows = len(next(iter(columns.values()), ()))
    checks.within(rows, MOST_ROWS, "rows in a sheet", "use to_parquet or to_csv")
    checks.within(len(columns), MOST_COLUMNS, "columns in a sheet", "use to_parquet or to_csv")
    xlsxwriter = require("xlsxwriter", "office")
    # Otherwise it makes temporary files of its own, which a failure leaves behind.
    book = xlsxwriter.Workbook(path, {"in_memory": True})
    names = ["Data", *["Table"] * (display is not None)]
    sheets = {name: book.add_worksheet(name) for name in names[:: -1 if set_first else 1]}
    _write_data(book, sheets["Data"], columns)
    if display is not None:
        _write_table(book, sheets["Table"], display)
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def _write_text(sheet: Any, row: int, place: int, text: str, style: Any = None) -> None:
    """Never `write`, which takes some text for a formula or a link."""
    checks.within(len(text), MOST_CHARACTERS, "characters in a cell", "shorten the name")
    text = text.encode("utf-8", "backslashreplace").decode()
    if text.startswith("<r>"):  # which the library takes for its own markup
        sheet.write_rich_string(row, place, text[:1], text[1:2], text[2:], *filter(None, [style]))
    else:
        sheet.write_string(row, place, text, style)


def _write_data(book: Any, sheet: Any, columns: Columns) -> None:
    bold = book.add_format({"bold": True})
    sheet.freeze_panes(1, 1)
    for place, (name, column) in enumerate(columns.items()):
        _write_text(sheet, 0, place, name, bold)
        sheet.set_column(place, place, max(len(name) + 2, 20 if column.dtype.kind in "OM" else 11))
        if column.dtype.kind == "M":
            _write_dates(book, sheet, place, np.ma.filled(column, "NaT"))
            continue
        for row, value in enumerate(column.tolist(), 1):
            value = value.item() if isinstance(value, np.generic) else value
            if is_missing(value):
                continue
            if isinstance(value, bool):
                sheet.write_boolean(row, place, value)
            elif _is_exact(value):
                sheet.write_number(row, place, value)
            else:
                _write_text(sheet, row, place, as_text(value))


def _is_exact(value: Any) -> bool:
    """A spreadsheet has no infinity, and would round a long id."""
    if isinstance(value, int):
        return abs(value) < 10**15
    return isinstance(value, float) and math.isfinite(value)


def _write_dates(book: Any, sheet: Any, place: int, dates: Any) -> None:
    rows = np.flatnonzero(~np.isnat(dates))
    known = dates[rows]
    days, seconds = known.astype("M8[D]"), known.astype("M8[s]")
    if not ((days >= _FIRST_DATE) & (days <= _LAST_DATE) & (seconds == known)).all():
        for row, text in zip(rows.tolist(), dates_as_text(known), strict=True):
            _write_text(sheet, row + 1, place, text)
        return
    clock = " hh:mm:ss" if (days != known).any() else ""
    style = book.add_format({"num_format": f"yyyy-mm-dd{clock}"})
    for row, date in zip(rows.tolist(), seconds.tolist(), strict=True):
        sheet.write_datetime(row + 1, place, date, style)


def _write_table(book: Any, sheet: Any, display: Display) -> None:
    def put(row: int, place: int, text: str, **style: Any) -> None:
        key = tuple(style.items())
        if key not in styles:
            styles[key] = book.add_format(style)
        if text:
            _write_text(sheet, row, place, printable(text), styles[key])
        else:  # even empty text would stop a heading from being centred across it
            sheet.write_blank(row, place, None, styles[key])

    styles: dict[Any, Any] = {}
    columns, top = display.columns, 2 + any(column.group for column in display.columns)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)
    put(0, 0, display.title, bold=True)
    place = 0
    for span in spans(columns) if top == 3 else ():
        look = {"align": "center_across", "bottom": 1} if span[0].group else {}
        for text in span[0].group, *[""] * (len(span) - 1):
            put(1, place, text, top=1, **look)
            place += 1
    for place, column in enumerate(columns):
        sheet.set_column(place, place, min(column.width(), 40) + 2)
        indent = int(place > 0 and not column.figures)  # from the figures on its left
        rules = {"top": int(top == 2), "bottom": 1}
        put(top - 1, place, column.heading, align=column.heading_side, indent=indent, **rules)
        for row, (text, end) in enumerate(zip(column.cells, column.endings(), strict=True)):
            # In a cell's format, an underscore leaves room for the character after it.
            room = "".join(f"_{mark}" for mark in end.unseen_stars + end.unseen_digits)
            style = {"italic": row in display.subheads, "bottom": int(row == len(display) - 1)}
            text, form = (text + end.stars + end.after).strip(), room and f"@{room}"
            put(top + row, place, text, align=column.side, indent=indent, num_format=form, **style)
    across = max(sum(column.width() + 2 for column in columns), 60)
    lines = (line for text in display.footnotes() for line in wrap(text, across))
    for row, line in enumerate(lines, top + len(display) + 1):
        put(row, 0, line, font_size=9)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
