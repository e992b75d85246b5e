"""Cells and columns of the less usual types."""

import io
import zipfile

import pytest
import unitroot as ur
import xlsxwriter


@pytest.mark.parametrize("error", [b"#SPILL!", b"#CALC!", b"#GETTING_DATA"])
def test_any_error_in_a_workbook_is_a_missing_value(error):
    with xlsxwriter.Workbook(written := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["year", 2001, 2002, 2003])
        sheet.write_column(0, 1, ["y", 1.5, 2.5])
        sheet.write_formula(3, 1, "=A1", None, "#REF!")
    with zipfile.ZipFile(written) as old, zipfile.ZipFile(saved := io.BytesIO(), "w") as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"#REF!", error))
    assert ur.read(io.BytesIO(saved.getvalue())).values("y").tolist() == [1.5, 2.5]
