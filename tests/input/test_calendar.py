"""The grain of a calendar, and dates under each NumPy's rules."""

import datetime as dt
import io
import pickle

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from unitroot._time.calendar import Calendar


def dated(index):
    return ur.Panel(pd.Series(np.arange(len(index)), index, name="y"))


@pytest.mark.parametrize(
    ("index", "grain"),
    [
        (pd.RangeIndex(30), None),
        (pd.RangeIndex(1990, 2020, name="year"), None),
        (pd.date_range("2000", periods=30, freq="ME"), "D"),
        (pd.date_range("2000", periods=30, freq="D", tz="Asia/Tokyo"), "D"),
        (pd.date_range("2000-01-01 16:00", periods=30, freq="D"), "s"),
        (pd.date_range("1960", periods=30, freq="h", unit="ns"), "s"),
        (pd.date_range("2000", periods=30, freq="h", tz="CET"), "s"),
        (pd.period_range("2000", periods=30, freq="h"), "s"),
        (pd.to_datetime([*range(0, 30_000, 1000), 30_001], unit="ms").as_unit("us"), "ms"),
        (pd.date_range("2000", periods=30, freq="1500ns", unit="ns"), "ns"),
    ],
)
def test_the_grain_is_the_whole_panels(index, grain):
    panel = dated(index).between(None, None).diff()
    assert (
        panel._store.calendar.grain
        == pickle.loads(pickle.dumps(panel))._store.calendar.grain
        == grain
    )


def test_a_calendar_stored_without_a_grain_rounds_no_date():
    state = {"name": "intraday", "unit": "us", "known": None, "stamps": None, "given": None}
    assert Calendar.from_state(state | {"style": ""}).grain == "us"


@pytest.mark.filterwarnings("error::DeprecationWarning")
@pytest.mark.parametrize(
    ("bound", "hours"),
    [
        (2001, 8760),
        ("2001Q1", 2160),
        ("2001-02", 672),
        ("2001-W05", 168),
        ("2001:W05", 168),
        ("2001-02-03", 24),
        ("2001-02-03 04:00", 1),
        (dt.date(2001, 2, 3), 24),
        (dt.datetime(2001, 2, 3, 4), 1),
        (np.datetime64("2001-02"), 672),
        (np.datetime64("2001-02-03T04", "2h"), 2),
        (pd.Period("2001-02"), 672),
    ],
)
def test_a_bound_stands_for_its_whole_period(bound, hours):
    """NumPy 2.5 deprecates adding a number without a unit to a date."""
    panel = dated(pd.date_range("2000-12-01", "2002-02-01", freq="h"))
    assert panel.between(bound, bound).lengths.tolist() == [hours]


@pytest.fixture
def _narrow_integers(monkeypatch):
    """As NumPy 1 on Windows, where an integer array has 32 bits unless more are asked for."""

    def narrowed(make):
        def narrow(*given, **options):
            array = make(*given, **options)
            plain = all(type(value) is int and abs(value) < 2**31 for value in given)
            return array.astype(np.int32) if plain and not options else array

        return narrow

    for name in ("arange", "full"):
        monkeypatch.setattr(np, name, narrowed(getattr(np, name)))


@pytest.mark.usefixtures("_narrow_integers")
def test_nothing_overflows_where_integers_have_32_bits():
    panel = ur.read(io.BytesIO(b"date,y\n2001-02-03 22:00,1\n2001-02-03 23:00,2\n"))
    assert panel.dates("y")[1] == np.datetime64("2001-02-03T23:00")
    rows = np.arange(100_000)
    panel = ur.Panel({"id": rows // 2, "t": rows, "y": rows}, id="id", time="t", value="y")
    assert panel.dates(49_999).tolist() == [99_998, 99_999]
    assert ur.Panel({"t": [0.5, 0.7], "y": [1, 2]}, time="t").dates("y").tolist() == [0.5, 0.7]
