"""From a workbook to cells."""

import re
from typing import Any

import numpy as np
import polars as pl

from unitroot._base.errors import first_line, require
from unitroot._reading import archives
from unitroot._reading.cells import AMBIGUOUS_POINT, NUMBER, classify
from unitroot._reading.format_table import File
from unitroot._reading.grid import MOST_CELLS, Grid, check_cells

_MOST_COLUMNS = 18_278  # ZZZ
# Excel 97 stores text as Unicode whatever code page it declares, but the parser obeys that.
_CODE_PAGE = re.compile(rb"(?s)(\x09\x08\x10\0\0\x06\x05\0.{12,400}?\x42\0\x02\0)..")
_UNICODE = rb"\1" + (1200).to_bytes(2, "little")
# The parser refuses a workbook for one of the newer errors, such as #SPILL!.
_NEW_ERROR = re.compile(
    rb"(?<=[:<]v>)#(?!(?:N/A|DIV/0!|NAME\?|NULL!|NUM!|REF!|VALUE!)<)[A-Z_]+!?(?=<)"
)
_DAY_OF_CLOCKS = "1899-12-31 "  # the date of a cell that holds only a time of day


def is_workbook(names: list[str]) -> bool:
    """Whether a zip file with these members is Excel's or OpenDocument's."""
    return "[Content_Types].xml" in names or {"mimetype", "content.xml"} <= set(names)


def read(file: File) -> Grid:
    """The cells of the chosen sheet, or of the only one that holds a table of numbers."""
    fastexcel = require("fastexcel", "excel")
    data, sheet, notes = file.read(), file.options.sheet, file.notes
    data = _checked(data) if data.startswith(b"PK") else _CODE_PAGE.sub(_UNICODE, data)
    try:
        book = fastexcel.read_excel(data)
        names = book.sheet_names
        if sheet is None and len(names) > 1:
            tables = [name for name in names if _holds_table(book, name)]
            name = archives.choose(tables, None, "sheets")
        else:
            name = archives.choose(names, sheet, "sheets")
        notes.append(f"Read sheet {name!r}{f', one of {len(names)}' if len(names) > 1 else ''}.")
        return _grid(book, name)
    except fastexcel.FastExcelError as error:
        reason = first_line(error)
        raise ValueError(f"the workbook cannot be read, and may be incomplete: {reason}") from None


def _checked(data: bytes) -> bytes:
    """A zipped workbook that is within the limit, with only errors that the parser knows."""
    mended = {}
    for name in archives.members(data):
        if name.endswith(".xml") and "sheets/" in name:
            _check_extent(xml := archives.member(data, name))
            if b"v>#" in xml and _NEW_ERROR.search(xml):
                mended[name] = _NEW_ERROR.sub(b"#N/A", xml)
    return archives.with_members(data, mended) if mended else data


def _check_extent(xml: bytes) -> None:
    """The parser fills the whole rectangle, so one far cell could exhaust memory."""
    rows = max(map(int, re.findall(rb' r="[A-Z]*(\d{5,12})"[^>/]*>', xml)), default=9999)
    if rows * _MOST_COLUMNS > MOST_CELLS:
        letters = set(re.findall(rb' r="([A-Z]{1,7})\d+"[^>/]*>', xml))
        last = max(letters, key=lambda column: (len(column), column), default=b"A")
        check_cells(rows * sum((c - 64) * 26**n for n, c in enumerate(reversed(last))))


def _load(book: Any, name: str, dtype: str, rows: int | None = None) -> tuple[pl.Series, Any]:
    """A sheet's cells as one type, row after row, and the sheet."""
    sheet = book.load_sheet(name, header_row=None, skip_rows=0, n_rows=rows, dtypes=dtype)
    if not sheet.width or not sheet.height:
        return pl.Series([], dtype=pl.String), sheet
    frame = sheet.to_polars()
    by_row = np.arange(frame.height * frame.width).reshape(frame.width, -1).T.ravel()
    return pl.concat(frame.get_columns(), rechunk=True).gather(by_row), sheet


def _holds_table(book: Any, name: str) -> bool:
    cells, sheet = _load(book, name, "string", 1000)
    numbers = classify(cells.fill_null("").str.strip_chars()).kinds == NUMBER
    return bool(sheet.visible == "visible" and numbers.sum() > 2)


def _grid(book: Any, name: str) -> Grid:
    text, sheet = _load(book, name, "string")
    if len(text):
        # As text the parser rounds numbers to nine decimals, so take those from a second pass.
        exact = _load(book, name, "float")[0].cast(pl.String)
        rounded = text.str.contains(r"^-?\d+(\.\d*[1-9])?$") & ~exact.str.ends_with(".0")
        text = exact.zip_with(rounded.fill_null(False), text)
        if text.str.contains(r"\d,\d").any():
            # A further digit keeps a true number from being taken for text such as 1.234.
            numeric = _load(book, name, "datetime")[0].is_not_null()
            padded = numeric & text.str.contains(AMBIGUOUS_POINT)
            text = (text + "0").zip_with(padded.fill_null(False), text)
    cells = text.fill_null("").str.strip_chars().str.strip_prefix(_DAY_OF_CLOCKS)
    cells = cells.str.strip_suffix(" 00:00:00")
    height = len(cells) // max(sheet.width, 1)
    return Grid(cells, sheet.width, np.arange(1, height + 1), np.full(height, sheet.width), None)
