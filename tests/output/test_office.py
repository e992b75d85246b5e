"""Word, Excel, HTML and Parquet files, and pictures in a notebook."""

import datetime as dt
import multiprocessing
import os

import docx
import numpy as np
import openpyxl
import polars as pl
import pytest
import unitroot as ur
from generators import walks
from jupyter_client.manager import run_kernel
from unitroot._cli import main

NAMES = ["=1+1", "@SUM(A1)", "<r><t>x</t></r>", "http://a.b", "007", "<b>&amp;", "日本"]
RESULT = ur.adf(dict(zip(NAMES, walks(120, len(NAMES)).T, strict=True)))


def test_a_workbook_has_every_figure_and_names_as_text(tmp_path):
    RESULT.to_excel(tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book.sheetnames == ["Data", "Table"]
    heading, *rows = book["Data"].values
    assert list(heading) == RESULT.to_polars().columns
    assert [row[0] for row in rows] == NAMES
    assert [row[1] for row in rows] == pytest.approx(RESULT.statistic.tolist(), rel=1e-15)
    cells = [cell for sheet in book for row in sheet for cell in row]
    assert not any(cell.data_type == "f" or cell.hyperlink for cell in cells)
    assert set(NAMES) <= {cell.value for cell in book["Table"]["A"]}


def test_values_that_a_spreadsheet_would_change(tmp_path):
    columns = {
        "id": np.array([2**60 + 1, 5]),
        "x": [np.inf, np.nan],
        "new": np.array(["2020-02-29", "NaT"], "M8[D]"),
        "old": np.array(["1860-01-01", "1990-01-01"], "M8[D]"),
    }
    ur.Table(columns).to_excel(tmp_path / "t.xlsx")
    _, first, second = openpyxl.load_workbook(tmp_path / "t.xlsx")["Data"].values
    assert first == (str(2**60 + 1), "inf", dt.datetime(2020, 2, 29), "1860-01-01")
    assert second == (5, None, None, "1990-01-01")


def test_word_and_html_keep_names_and_notes(tmp_path):
    RESULT.to_docx(tmp_path / "r.docx", caption="My <tests>")
    document = docx.Document(tmp_path / "r.docx")
    assert [cell.text for cell in document.tables[0].columns[0].cells] == ["Series", *NAMES]
    texts = [paragraph.text for paragraph in document.paragraphs]
    assert texts[0] == "My <tests>"
    assert any(RESULT.null in text for text in texts)
    assert "&lt;b&gt;&amp;amp;" in RESULT.to_html()
    assert "<b>" not in RESULT.to_html()


def test_control_characters_do_not_spoil_the_files(tmp_path):
    table = ur.Table({"series": ["a\x00b\udc80\uffff"], "x": [1.0]})
    table.to_docx(tmp_path / "t.docx")
    table.to_excel(tmp_path / "t.xlsx")
    assert docx.Document(tmp_path / "t.docx").tables[0].cell(1, 0).text == r"a\x00b\udc80\uffff"
    assert openpyxl.load_workbook(tmp_path / "t.xlsx")["Data"]["B2"].value == 1


@pytest.mark.parametrize(("method", "rows"), [("to_docx", 10_001), ("to_excel", 2**20)])
def test_too_many_rows_leave_the_earlier_file(tmp_path, method, rows):
    (path := tmp_path / "earlier").write_text("kept")
    with pytest.raises(ValueError, match="the limit is"):
        getattr(ur.Table({"x": np.zeros(rows)}), method)(path)
    assert [file.read_text() for file in tmp_path.iterdir()] == ["kept"]


@pytest.mark.skipif(os.name != "posix", reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_parquet_is_written_in_a_forked_worker_too(tmp_path):
    RESULT.to_parquet(tmp_path / "here.parquet")
    context = multiprocessing.get_context("fork")
    worker = context.Process(
        target=RESULT.to_parquet, args=[tmp_path / "there.parquet"], daemon=True
    )
    worker.start()
    worker.join(60)
    for name in "here", "there":
        assert pl.read_parquet(tmp_path / f"{name}.parquet").equals(RESULT.to_polars())


@pytest.mark.parametrize(
    ("extension", "start"), [("docx", b"PK"), ("xlsx", b"PK"), ("html", b"<!")]
)
def test_the_extension_of_the_output_chooses(tmp_path, extension, start):
    np.save(tmp_path / "walks.npy", walks(50, 3))
    output = tmp_path / f"out.{extension}"
    assert main(["adf", str(tmp_path / "walks.npy"), "-q", "-o", str(output)]) == 0
    assert output.read_bytes().startswith(start)


def test_a_notebook_shows_a_picture_once():
    def pictures(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=100)
        assert reply["content"]["status"] == "ok"
        return sum("image/png" in message["content"].get("data", ()) for message in messages)

    with run_kernel() as client:
        assert pictures("import unitroot as ur; r = ur.adf(ur.datasets.nelson_plosser())") == 0
        assert (pictures("r.plot();"), pictures("r.plot()"), pictures("pass")) == (1, 1, 0)
