"""The files of Stata, SPSS, SAS and R."""

import datetime as dt
import io
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pyreadstat
import pytest
import unitroot as ur
from numpy.testing import assert_array_equal

R_OBJECTS = Path(__file__).parents[1] / "data" / "r_objects.RData"


def stata(frame, **options):
    frame.to_stata(buffer := io.BytesIO(), write_index=False, **options)
    return buffer.getvalue()


@pytest.mark.parametrize("version", [114, 117, 118, 119])
@pytest.mark.parametrize("form", ["tc", "td", "tw", "tm", "tq", "th", "ty"])
def test_stata_dates_are_those_that_pandas_reads(version, form):
    frame = pd.DataFrame({"when": pd.date_range("1957-01-01", periods=9, freq="397D"), "y": 1.5})
    data = stata(frame, convert_dates={"when": form}, version=version)
    assert_array_equal(
        ur.read(io.BytesIO(data), freq="none").dates("y"), pd.read_stata(io.BytesIO(data))["when"]
    )


def test_stata_times_with_leap_seconds():
    hours = pd.date_range("2016-12-31 22:00", periods=4, freq="h")
    counted = hours + pd.to_timedelta([26, 26, 27, 27], "s")
    data = stata(pd.DataFrame({"when": counted, "y": 1.5}), convert_dates={"when": "tc"})
    assert_array_equal(ur.read(io.BytesIO(data.replace(b"%tc", b"%tC"))).dates("y"), hours)


def test_the_fourth_byte_of_an_old_stata_file_means_nothing():
    data = stata(pd.DataFrame({"y": [1.5, 2.5]}), version=114)
    assert ur.read(io.BytesIO(data[:3] + b"\x01" + data[4:])).values("y").tolist() == [1.5, 2.5]


@pytest.mark.parametrize(
    ("write", "form"),
    [("sav", "DATE11"), ("sav", "MOYR8"), ("xport", "DATE9"), ("xport", "MONYY7")],
)
def test_spss_and_sas(tmp_path, write, form):
    months = [dt.date(2020, month, 1) for month in (3, 2, 1)]
    frame = pd.DataFrame({"land": list("aaabbb"), "date": months * 2, "y": [3, 2, 1, None, 5, 4]})
    getattr(pyreadstat, f"write_{write}")(frame, tmp_path / "data", variable_format={"date": form})
    panel = ur.read(tmp_path / "data")
    assert [panel.values(name).tolist() for name in "ab"] == [[1, 2, 3], [4, 5]]
    assert_array_equal(panel.dates("a"), np.array(months[::-1], "M8[D]"))


def test_spss_labels_and_missing_values(tmp_path):
    frame = pd.DataFrame({"land": [1, 1, 2, 2], "year": [2000, 2001] * 2, "y": [5, 6, 8, 7]})
    facts = {"variable_value_labels": {"land": {1: "A", 2: "B"}}, "missing_ranges": {"y": [8]}}
    pyreadstat.write_sav(frame, tmp_path / "data", **facts)
    panel = ur.read(tmp_path / "data")
    assert [panel.values(name).tolist() for name in "AB"] == [[5, 6], [7]]


@pytest.mark.filterwarnings("ignore:.*newest_first=True confirms")
@pytest.mark.parametrize(
    ("sheet", "name", "start", "period"),
    [
        *(("dated", "y", "2020-03-01", 1), ("timed", "y", "2020-03-01T00:00", 24)),
        *(("long", "b", "2001", 1), ("named", "y", "2001", 1)),
        *(("quarters", 0, "1990.25", 4), ("months", "y", "1990.83", 12), ("cycle", 0, "1", 7)),
        *(("z", "y", "2020-03-01", 1), ("x", "y", "2020-03-01", 1)),
        *(("plain", "y", "0", 1), ("y", 0, "0", 1)),
    ],
)
def test_r_objects(sheet, name, start, period):
    panel = ur.read(R_OBJECTS, sheet=sheet, gaps="zero")
    assert_array_equal(panel.values(name), [1.5, 2.5, 0, 4.25])
    assert str(panel.dates(name)[0]).startswith(start)
    assert panel.period == period


def test_a_workspace_lists_its_objects_and_keeps_missing_integers():
    with pytest.raises(ValueError, match=r"several objects: pass sheet= one of .*'quarters'"):
        ur.read(R_OBJECTS)
    assert ur.read(R_OBJECTS, sheet="dated").values("n").tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("start", "package"), [(b"$FL2", "pyreadstat"), (b"X\n\0\0\0\3\0", "rdata")]
)
def test_a_damaged_file_and_a_missing_package(monkeypatch, start, package):
    with pytest.raises(ValueError, match="it cannot be read as"):
        ur.read(io.BytesIO(start + b"\1" * 20))
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(ImportError, match=f"pip install {package}"):
        ur.read(io.BytesIO(start))
