"""Files of every format and quirk."""

import datetime as dt
import gzip
import io
import multiprocessing
import sys
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
import xlsxwriter
from numpy.testing import assert_array_equal
from unitroot._reading import archives

FILES = Path(__file__).parents[1] / "data" / "files"
PLAIN = (FILES / "plain.csv").read_bytes()
MONTHS = np.arange("2019-11", "2020-04", dtype="M8[M]")
SERIES = {"gdp": [1234.5, 1240.25, 1251, 1198.75, 1203.125], "rate": [1.5, -0.25, 0.75, 2, 1.125]}
FRAME = pl.DataFrame({"date": MONTHS.astype("M8[D]"), **SERIES})


def check(panel):
    assert {name: panel.values(name).tolist() for name in panel.names} == SERIES
    assert_array_equal(panel._store.calendar.axis(panel._store.source.extract(0)[1]), MONTHS)


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return io.BytesIO(buffer.getvalue())


def workbook(**sheets):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "mmm yy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in rows.items() if isinstance(rows, dict) else enumerate(rows):
                sheet.write_row(number, 1, row)
    return io.BytesIO(buffer.getvalue())


@pytest.mark.parametrize("path", sorted(FILES.glob("*.[ct][sx][vt]")), ids=lambda path: path.name)
def test_every_sample_holds_the_same_series(path):
    check(ur.read(path))


def test_the_panel_says_what_was_detected_and_left_out():
    panel = ur.read(FILES / "titles_and_notes.csv")
    assert panel.log().notes == (
        "Read as UTF-8 text, separated by commas.",
        "Left out line 1 ('Output and interest, monthly'), line 2 ('Updated'), "
        "line 11 ('Total'), line 13 ('Source: made up, 2024.').",
        "The time is in column 'date'.",
    )
    assert "Left out the text column 'remark'." in repr(ur.read(FILES / "text_column.csv"))


@pytest.mark.parametrize("shape", ["wide", "long", "rows"])
@pytest.mark.parametrize("write", ["write_parquet", "write_ipc", "write_ipc_stream", "write_excel"])
def test_typed_formats_whatever_their_name(tmp_path, write, shape):
    frame = {
        "wide": FRAME.reverse().with_columns(remark=pl.lit("fine")),
        "long": FRAME.unpivot(index="date"),
        "rows": FRAME.cast({"date": pl.String}).transpose(include_header=True, column_names="date"),
    }[shape]
    path = tmp_path / "data [1].xlsx"
    getattr(frame, write)(path)
    check(ur.read(path))
    check(ur.read(io.BytesIO(path.read_bytes())))


@pytest.mark.parametrize("version", [114, 118])
def test_stata(tmp_path, version):
    frame = FRAME.unpivot(index="date", variable_name="name").to_pandas()
    options = {"convert_dates": {"date": "tm"}, "write_index": False, "version": version}
    frame.to_stata(tmp_path / "data.dta", **options)
    check(ur.read(tmp_path / "data.dta"))


def test_a_pandas_index_in_parquet_is_no_series(tmp_path):
    frame = FRAME.to_pandas()
    frame.iloc[[3, 0, 1, 4, 2]].to_parquet(tmp_path / "shuffled")
    frame.set_index("date").rename_axis(None).to_parquet(tmp_path / "dated")
    check(ur.read(tmp_path / "shuffled"))
    check(ur.read(tmp_path / "dated"))


def test_npy(tmp_path):
    path = tmp_path / "data.npy"
    np.save(path, np.arange(6.0).reshape(3, 2))
    assert ur.read(path).values(1).tolist() == [1, 3, 5]
    assert ur.read(path, series_in_rows=True).values(1).tolist() == [2, 3]
    np.save(path, np.array([{}], dtype=object))
    with pytest.raises(ValueError, match="cannot be read as a NumPy array"):
        ur.read(path)


def test_archives():
    check(ur.read(io.BytesIO(gzip.compress(PLAIN))))
    check(ur.read(zipped(**{"data.csv": PLAIN, "Metadata_x.csv": "a", "__MACOSX/._data.csv": "b"})))
    check(ur.read(zipped(a="1\n2", b=PLAIN), sheet="b"))
    with pytest.raises(ValueError, match="sheet= one of 'a', 'b'"):
        ur.read(zipped(a=PLAIN, b=PLAIN))


def test_an_archive_beyond_the_limit_is_refused_unopened():
    data = bytearray(zipped(a=PLAIN).getvalue())
    size = data.index(b"PK\x01\x02") + 24
    data[size : size + 4] = (2**30 + 1).to_bytes(4, "little")
    with pytest.raises(ValueError, match="limit of 1,073,741,824 bytes"):
        ur.read(io.BytesIO(data))


def test_a_gzip_file_cannot_hide_its_size(monkeypatch):
    monkeypatch.setattr(archives, "MOST_UNPACKED_BYTES", 1000)
    for data in (gzip.compress(b"1\n" * 600), gzip.compress(b"1\n" * 400) * 2):
        with pytest.raises(ValueError, match="limit of 1,000 bytes"):
            ur.read(io.BytesIO(data))


def test_a_workbook_with_titles_and_other_sheets():
    rows = [["Made-up figures"], [], FRAME.columns, *FRAME.rows(), [], ["Source: nobody"]]
    check(ur.read(workbook(About=[["Read me"], ["Version", 2]], Data=rows)))
    check(ur.read(workbook(Old=[[1], [2], [3]], Data=rows), sheet=1))
    with pytest.raises(ValueError, match="sheet= one of 'Old', 'Data'"):
        ur.read(workbook(Old=rows, Data=rows))
    with pytest.raises(ValueError, match="did you mean 'Data'"):
        ur.read(workbook(Data=rows), sheet="data")
    rows[4] = [dt.date(2019, 12, 1), "tbc", 1]
    with pytest.raises(ValueError, match="column 'gdp', row 5: 'tbc' is not a number"):
        ur.read(workbook(Data=rows))


def test_a_workbook_loses_no_digit():
    values = [0.1234567890123456, 1.25e-14, -3e-11, 1e22, 1.234, 2.0000000000001]
    rows = [["x", "text"], *zip(values, ["1,5", "1.234", "2", "3", "4", "5"], strict=True)]
    panel = ur.read(workbook(Data=rows))
    assert panel.values("x").tolist() == values
    assert panel.values("text").tolist() == [1.5, 1234, 2, 3, 4, 5]


def test_a_far_cell_in_a_workbook_is_refused():
    rows = {0: [1, 2, 3], 1_000_000: [None] * 16_000 + [1]}
    with pytest.raises(ValueError, match="limit of 200,000,000 cells"):
        ur.read(workbook(Data=rows))


def test_a_missing_extra_names_its_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "fastexcel", None)
    with pytest.raises(ImportError, match=r"pip install fastexcel.*\.\[excel\]"):
        ur.read(workbook(Data=[[1]]))


def test_damaged_files_get_a_plain_error():
    parquet, arrow, stata = io.BytesIO(), io.BytesIO(), io.BytesIO()
    FRAME.write_parquet(parquet)
    FRAME.write_ipc(arrow)
    pd.DataFrame(SERIES).to_stata(stata, version=118)
    whole = [parquet, arrow, stata, zipped(a=PLAIN), workbook(a=[[1]])]
    for data in [gzip.compress(PLAIN), *(buffer.getvalue() for buffer in whole)]:
        with pytest.raises(ValueError, match=r"cannot be (read|unpacked)"):
            ur.read(io.BytesIO(data[: len(data) // 2]))


@pytest.mark.skipif("fork" not in multiprocessing.get_all_start_methods(), reason="needs fork")
@pytest.mark.filterwarnings("ignore:.*fork")
def test_a_forked_child_reads_after_its_parent_has():
    check(ur.read(FILES / "plain.csv"))
    with multiprocessing.get_context("fork").Pool(1) as pool:
        check(pool.apply_async(ur.read, [FILES / "long.csv"]).get(60))
        with pytest.raises(ValueError, match="it is empty"):
            pool.apply_async(ur.read, [io.BytesIO()]).get(60)


def test_wrong_calls(tmp_path):
    with pytest.raises(FileNotFoundError):
        ur.read(tmp_path / "absent.csv")
    with pytest.raises(TypeError, match="path or an open file"):
        ur.read(FRAME)
    for option in ({"decimal": ";"}, {"dayfirst": "yes"}, {"gaps": "drop"}, {"sheet": "a"}):
        with pytest.raises(ValueError, match=next(iter(option))):
            ur.read(FILES / "plain.csv", **option)
