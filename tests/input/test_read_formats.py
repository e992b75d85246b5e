"""What typed files say of their own columns: pandas' index, Stata's labels, gretl and .tsf."""

import csv
import gzip
import io
import os
import pkgutil
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from numpy.testing import assert_array_equal, assert_equal
from pyarrow import feather
from unitroot._reading import grid
from unitroot._reading.format_table import FORMATS, PARQUET, TEXT, format_of
from unitroot._reading.text import split

pytestmark = pytest.mark.filterwarnings("error::unitroot.DataWarning")
TSF = "@attribute name string\n@attribute start date\n@frequency {}\n@equallength true\n@data\n"


def series(panel):
    return {name: panel.values(name).tolist() for name in panel.names}


def gdt(settings, rows=("1 5", "2 NA", "3 7", "4 8"), doctype=""):
    observations = "".join(f"<obs>{row}</obs>" for row in rows)
    return io.BytesIO(
        f'<?xml version="1.0"?>{doctype}<gretldata {settings}><variables><variable name="a"/>'
        f'<variable name="b"/></variables><observations count="4">{observations}</observations>'
        "</gretldata>".encode()
    )


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, feather.write_feather])
@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1970, 1974, name="year"),
        pd.RangeIndex(1970, 1974),
        pd.period_range("1980Q1", periods=4, freq="Q"),
        pd.period_range("1980-01", periods=4, freq="M", name="month")[::-1],
        pd.Index([5, 6, 8, 9], name="wave"),
    ],
    ids=lambda index: f"{index.dtype}-{index.name}",
)
def test_a_file_from_pandas_gives_what_its_frame_gives(tmp_path, write, index):
    frame = pd.DataFrame({"x": [1.5, 2, 4, 3]}, index=index)
    write(frame, tmp_path / "data")
    expected = ur.Panel(frame)
    for source in (tmp_path / "data", io.BytesIO((tmp_path / "data").read_bytes())):
        panel = ur.read(source)
        assert series(panel) == series(expected)
        assert_array_equal(panel.dates("x"), expected.dates("x"))


def test_folders_of_years_and_months_are_one_time(tmp_path):
    for step in range(24):
        folder = tmp_path / f"year={2000 + step // 12}" / f"month={step % 12 + 1:02}"
        folder.mkdir(parents=True)
        pl.DataFrame({"id": ["a", "b"], "y": [step, -step]}).write_parquet(folder / "0.parquet")
    assert series(ur.read(tmp_path)) == {"a": [*range(24)], "b": [*range(0, -24, -1)]}


def parquet(**columns):
    pl.DataFrame(columns).write_parquet(buffer := io.BytesIO())
    return io.BytesIO(buffer.getvalue())


def test_typed_ids_keep_their_case():
    panel = ur.read(parquet(id=["us", "us", "US", "US"], t=[1, 2, 3, 4], y=[1.5, 2, 3, 4]))
    assert series(panel) == {"us": [1.5, 2], "US": [3, 4]}


def test_a_typed_code_is_doubted_and_can_be_named():
    values = np.array([1, -99.99, 2, 3], dtype=np.float32)
    with pytest.warns(ur.DataWarning, match=r"kept as a number.*missing=\[-99.99\]"):
        assert_array_equal(ur.read(parquet(y=values)).values("y"), values)
    np.save(array := io.BytesIO(), values)
    for source in (parquet(y=values), io.BytesIO(array.getvalue())):
        assert_equal([*series(ur.read(source, missing=[-99.99])).values()], [[1, np.nan, 2, 3]])


def test_typed_files_padded_with_zeros_are_incomplete():
    pl.DataFrame({"y": np.arange(100.0)}).write_ipc_stream(stream := io.BytesIO())
    for data in (parquet(y=np.arange(100.0)).getvalue(), stream.getvalue()):
        for whole in (data, gzip.compress(data)):
            with pytest.raises(ValueError, match="incomplete"):
                ur.read(io.BytesIO(whole[: len(whole) // 2].ljust(len(whole), b"\0")))


def test_a_small_array_outlives_its_file(tmp_path):
    np.save(tmp_path / "data.npy", np.arange(5.0))
    panel = ur.read(tmp_path / "data.npy")
    np.save(tmp_path / "data.npy", np.zeros(5))
    assert panel.values(0).tolist() == [0, 1, 2, 3, 4]


def stata(frame, **options):
    frame.to_stata(buffer := io.BytesIO(), write_index=False, version=118, **options)
    return buffer.getvalue()


def test_stata_labels_and_left_aligned_dates():
    days = pd.date_range("2020-01-01", periods=3)
    frame = pd.DataFrame({"when": days, "rating": [1, 2, 1], "grade": [1, 2, 3]})[::-1]
    labels = {"rating": {1: "low", 2: "high"}, "grade": {1: "pass", 2: "pass", 3: "fail"}}
    data = stata(frame, convert_dates={"when": "td"}, value_labels=labels)
    panel = ur.read(io.BytesIO(data.replace(b"%td\0", b"%-td")))
    assert series(panel) == {"rating": [1, 2, 1], "grade": [1, 2, 3]}
    assert_array_equal(panel.dates("grade"), days)


def test_stata_labels_name_series_and_may_mark_missing_values():
    frame = pd.DataFrame({"land": [1, 1, 2, 2], "year": [2000, 2001] * 2, "y": [5, 6, -2, 8]})
    data = stata(frame, value_labels={"land": {1: "A", 2: "B"}, "y": {-2: "refused"}})
    with pytest.warns(ur.DataWarning, match=r"'refused'.*missing=\[-2\]"):
        ur.read(io.BytesIO(data))
    assert series(ur.read(io.BytesIO(data), missing=[-2])) == {"A": [5, 6], "B": [8]}


@pytest.mark.parametrize(
    ("frequency", "start", "last"),
    [
        ("1", "1990", "1993"),
        ("12", "1990:11", "1991-02"),
        ("5", "2021-01-07", "2021-01-12"),
        ("52", "2021/01/07", "2021-01-28"),
        ("24", "1:01", "4"),
    ],
)
def test_gretl_dates(frequency, start, last):
    source = gdt(f'type="time-series" frequency="{frequency}" startobs="{start}"')
    panel = ur.read(io.BytesIO(gzip.compress(source.getvalue())))
    assert panel.values("a").tolist() == [1, 2, 3, 4]
    assert str(panel.dates("a")[-1]).startswith(last)


def test_gretl_panels():
    for kind, first in (("time-series", [1, 2]), ("cross-section", [1, 3])):
        assert series(ur.read(gdt(f'type="stacked-{kind}" frequency="2"'), value="a"))[1] == first


@pytest.mark.parametrize("doctype", ['[<!ENTITY n "4">]', 'SYSTEM "gretldata.dtd"'])
def test_no_xml_entity_is_expanded(doctype):
    with pytest.raises(ValueError, match="entit"):
        ur.read(gdt("", ("1 5", "2 6", "3 7", "&n; 8"), f"<!DOCTYPE gretldata {doctype}>"))


def test_tsf_dates_and_missing_values():
    text = TSF.format("quarterly") + "a:1990-01-01 00-00-00:1,?,3\nb:1991-04-01 00-00-00:4,5,6\n"
    panel = ur.read(io.StringIO(text))
    assert_equal(series(panel), {"a": [1, np.nan, 3], "b": [4, 5, 6]})
    assert panel.dates("b")[-1] == np.datetime64("1991-10-01")
    with pytest.raises(ValueError, match="incomplete"):
        ur.read(io.StringIO(text[:-3]))


def test_weekly_series_may_start_on_any_day():
    rows = "a:2020-01-06 00-00-00:1,2,3,4\nb:2020-01-09 00-00-01:4,5,6,7\n"
    panel = ur.read(io.StringIO(TSF.format("weekly") + rows))
    assert series(panel) == {"a": [1, 2, 3, 4], "b": [4, 5, 6, 7]}


def test_the_limit_on_cells(monkeypatch):
    monkeypatch.setattr(grid, "MOST_CELLS", 7)
    for source in (gdt(""), io.StringIO(TSF.format("daily") + "a:2020-01-01:1,2,3,4,5,6,7,8\n")):
        with pytest.raises(ValueError, match="limit of 7 cells"):
            ur.read(source)


@pytest.mark.parametrize(
    "form", [form for form in FORMATS if not form.encoding], ids=lambda f: f.name
)
def test_each_format_has_a_reader_or_advice(form):
    assert form.advice or callable(pkgutil.resolve_name(f"unitroot._reading.{form.reader}"))


def test_the_table_of_formats_does_not_import_polars():
    code = "import sys, unitroot._reading.format_table; print('polars' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


def test_a_path_tells_its_format_and_a_pipe_is_left_unread(tmp_path):
    (tmp_path / "data.csv").write_bytes(parquet(y=[1.0]).getvalue())
    assert format_of(tmp_path / "data.csv") is format_of(tmp_path) is PARQUET
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")  # to open it would wait for a writer
        assert format_of(tmp_path / "pipe") is TEXT


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
def test_formats_of_text_are_told_in_any_unicode(encoding):
    def read(text):
        return ur.read(io.BytesIO(text.replace("\n", "\r\n").encode(encoding)))

    assert series(read("t,Łódź\n1,2\n2,3\n")) == {"Łódź": [2, 3]}
    assert series(read(TSF.format("daily") + "é:2020-01-01:1,2\n")) == {"é": [1, 2]}
    for text, name in ((' {"y": [1, 2]}', "JSON"), ("\n<HTML>404</HTML>", "a web page")):
        with pytest.raises(ValueError, match=f"it is {name}"):
            read(text)


@pytest.mark.parametrize(
    ("name", "page"), [("Česko", 1250), ("İstanbul", 1254), ("Curaçao", 1252), ("GDP £m", 1252)]
)
def test_a_guessed_code_page_is_in_the_notes(name, page):
    panel = ur.read(io.BytesIO(f"t,{name}\n1,2\n2,3\n".encode(f"cp{page}")))
    assert panel.names == [name]
    assert f"Windows-{page}" in panel.notes[0]


def test_pounds_in_a_western_file_are_not_taken_for_letters():
    data = "t,y\n1,£2.50\n2,£3.75\n".encode("cp1252")
    assert series(ur.read(io.BytesIO(data))) == {"y": [2.5, 3.75]}


def test_bytes_that_the_guessed_encoding_lacks_are_not_replaced():
    names = "".join(f"東京の終値{number},1,2\n" for number in range(30_000))
    with pytest.raises(ValueError, match="encoding="):
        ur.read(io.BytesIO(f"id,t,y\n{names}".encode("cp932") + b"\xff,1,2\n"))


@pytest.mark.parametrize("separator", [",", "\t", "§"])
def test_cells_are_parted_as_the_csv_module_wrote_them(separator):
    rng, text = np.random.default_rng(0), io.StringIO()
    pieces = ["a", "é", '"', "\n", separator]
    rows = [[f"{''.join(rng.choice(pieces, 3))}x".lstrip() for _ in range(3)] for _ in range(200)]
    csv.writer(text, delimiter=separator, lineterminator="\n").writerows(rows)
    found = split(text.getvalue(), separator)
    assert [found.row(row) for row in range(len(found.lines))] == rows
    assert np.diff(found.lines).tolist() == [1 + "".join(row).count("\n") for row in rows[:-1]]


@pytest.mark.parametrize("end", ["", '9,"5\n'])
def test_a_stray_quotation_mark_does_not_swallow_the_rows(end):
    with pytest.raises(ValueError, match="on line 3 is never closed"):
        ur.read(io.StringIO('t,y\n1,2\n2,"3\n' + "3,4\n" * 40_000 + end))
