"""A table as a Word document, ruled as journals rule them."""

from pathlib import Path
from typing import Any

from unitroot._base import checks
from unitroot._base.errors import require
from unitroot._tables.cells import printable, with_true_minus
from unitroot._tables.display import Column, Display, Ending, fold, spans

MOST_ROWS = 10_000
# In points: the text's width between margins of an inch on A4, and a cell's two margins.
_PAGE, _MARGINS = 451, 6
# The type's sizes, of which the largest that fits is used.
_SIZES = (10, 9, 8)
# In points: what a cell has to spare, lest its text be wrapped, and the least width of the notes.
_SPARE, _NARROWEST_NOTES = 1, 300
_DIGIT_SPACE = "\N{FIGURE SPACE}"


def write(display: Display, path: Path) -> None:
    checks.within(len(display), MOST_ROWS, "rows in Word", "use to_excel, or select fewer series")
    docx, points = require("docx", "office"), require("docx.shared", "office").Pt
    document = docx.Document()
    document.core_properties.author = document.core_properties.comments = ""
    page = document.sections[0]
    page.left_margin = page.right_margin = (page.page_width - points(_PAGE)) // 2
    columns = display.columns
    size = next((size for size in _SIZES if sum(_widths(columns, size)) <= _PAGE), _SIZES[-1])
    style = document.styles["Normal"]
    style.font.name, style.font.size = "Times New Roman", points(size)
    style.paragraph_format.space_before = style.paragraph_format.space_after = points(1.5)
    style.paragraph_format.line_spacing = 1
    if display.title:
        title = document.add_paragraph()
        title.paragraph_format.keep_with_next = True
        title.add_run(printable(display.title)).bold = True
    widest: float = _NARROWEST_NOTES
    for block in fold(columns, _widths(columns, size), _PAGE):
        widths = _widths(block, size)
        widest = max(widest, sum(widths))
        _add_table(document, block, display.subheads, list(map(points, widths)))
        document.add_paragraph().paragraph_format.line_spacing = points(3)
    for text in display.footnotes():
        note = document.add_paragraph()
        note.paragraph_format.right_indent = points(max(_PAGE - widest, 0))
        note.add_run(printable(text)).font.size = points(size - 1)
    document.save(path)


def _widths(columns: list[Column], size: int) -> list[float]:
    return [min(column.ems(), column.widest) * size + _SPARE + _MARGINS for column in columns]


def _add_table(document: Any, columns: list[Column], subheads: set[int], widths: list[int]) -> None:
    table = document.add_table(0, len(columns))
    table.autofit = False
    for column, width in zip(table.columns, widths, strict=True):
        column.width = width
    margins = _add(table._tbl.tblPr, "tblCellMar", before="tblLook")
    for side in "left", "right":
        _add(margins, side, w=_MARGINS * 10, type="dxa")  # in twentieths of a point
    if any(column.group for column in columns):
        cells = list(_add_row(table, repeated=True))
        for span in spans(columns):
            own, cells = cells[: len(span)], cells[len(span) :]
            cell = own[0].merge(own[-1]) if len(own) > 1 else own[0]
            _write(cell, span[0].group, "center")
            _rule(cell, "top", *["bottom"] * bool(span[0].group))
    first = not table.rows
    for cell, column in zip(_add_row(table, repeated=True), columns, strict=True):
        _write(cell, column.heading, column.heading_side)
        _rule(cell, *["top"] * first, "bottom")
    endings = [column.endings() for column in columns]
    for row in range(count := len(columns[0].cells)):
        cells = _add_row(table)
        if row in subheads:
            cell = cells[0].merge(cells[-1])
            _write(cell, columns[0].cells[row], "left").italic = True
            cell.paragraphs[0].paragraph_format.keep_with_next = True
            continue
        for cell, column, own in zip(cells, columns, endings, strict=True):
            if column.figures and column.cells[row]:
                _write_figure(cell, column.cells[row], own[row])
            else:
                _write(cell, column.cells[row], "left")
            if row == count - 1:
                _rule(cell, "bottom")


def _write_figure(cell: Any, text: str, ending: Ending) -> None:
    """A figure space is as wide as a digit or a star, so the digits stay in line."""
    _write(cell, with_true_minus(text), "right")
    add = cell.paragraphs[0].add_run
    add(ending.stars).font.superscript = True
    add(ending.after + _DIGIT_SPACE * len(ending.unseen_digits))
    add(_DIGIT_SPACE * len(ending.unseen_stars)).font.superscript = True


def _add_row(table: Any, *, repeated: bool = False) -> Any:
    row = table.add_row()
    if repeated:
        _add(row._tr.get_or_add_trPr(), "tblHeader")
    return row.cells


def _write(cell: Any, text: str, side: str) -> Any:
    cell.paragraphs[0].alignment = ("left", "center", "right").index(side)
    return cell.paragraphs[0].add_run(printable(text))


def _rule(cell: Any, *sides: str) -> None:
    borders = _add(cell._tc.get_or_add_tcPr(), "tcBorders")
    for side in sides:
        _add(borders, side, val="single", sz=6)


def _add(parent: Any, tag: str, before: str = "", **attributes: object) -> Any:
    """An element of Word's XML that the library has no word for."""
    xml, name = require("docx.oxml", "office"), require("docx.oxml.ns", "office").qn
    element = xml.OxmlElement(f"w:{tag}", {name(f"w:{k}"): str(v) for k, v in attributes.items()})
    if before:
        parent.insert_element_before(element, f"w:{before}")
    else:
        parent.append(element)
    return element
