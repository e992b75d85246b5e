"""Times that only their values show, times in several columns, and a stored pandas index."""

import datetime as dt

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
from numpy.testing import assert_array_equal
from unitroot._base.errors import DataWarning
from unitroot._time.calendar import spell

pytestmark = pytest.mark.filterwarnings("error")

Y = np.arange(48.0) / 2
DAYS = pd.bdate_range("2021-01-25", periods=48, unit="s")
HOURS = pd.date_range("2021-01-31", periods=48, freq="h", unit="s")
MONTHS = pd.date_range("2001", periods=48, freq="MS", unit="s")


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame, pa.table], ids=["pandas", "polars", "arrow"])
def table(request):
    return lambda data: request.param({name: list(column) for name, column in data.items()})


@pytest.mark.parametrize(
    ("index", "numbers"),
    [
        (DAYS, DAYS.strftime("%Y%m%d").astype(int)),
        (DAYS, DAYS.asi8 * 1.0),
        (HOURS, HOURS.asi8 * 1000),
        (HOURS, HOURS.strftime("%Y%m%d%H%M").astype(int)),
        (MONTHS, MONTHS.asi8),
    ],
)
def test_numbers_that_are_dates_are_the_time(table, index, numbers):
    panel = ur.Panel(table({"y": Y[::-1], "when": numbers[::-1]}))
    assert panel.names == ["y"]
    assert_array_equal(panel.values("y"), Y)
    assert_array_equal(panel.dates("y"), index)
    long = {"id": ["a", "b"] * 48, "when": np.repeat(numbers, 2), "y": np.repeat(Y, 2)}
    assert_array_equal(ur.Panel(table(long), id="id").dates("b"), index)


def test_what_moves_with_the_time_is_no_series(table):
    ends = HOURS.asi8 * 1000 + 3_599_999
    assert ur.Panel(table({"a": HOURS.asi8 * 1000, "y": Y, "b": ends})).names == ["y"]
    assert ur.Panel(table({"date": MONTHS.date, "month": MONTHS.month, "y": Y})).names == ["y"]


def test_large_numbers_are_series(table):
    steps, noise = np.arange(48), np.random.default_rng(0).integers(-3, 4, 48)
    data = {
        "people": np.round(1e9 * 1.012**steps, -3),
        "line": 10**9 + 12_000_000 * steps,
        "noise": 10**9 + noise,
        "town": 20_100_515 + noise,
        "hundreds": 10**9 + 100 * (4 * steps + noise),
    }
    assert ur.Panel(table(data)).names == list(data)


@pytest.mark.parametrize(
    ("name", "labels", "second"),
    [
        ("Half", ["H1", "H2"], "2001H2"),
        ("semester", [1, 2], "2001H2"),
        ("part", ["Jan-Mar", "Apr-Jun", "Jul-Sep", "Oct-Dec"], "2001Q2"),
        ("month", [f"{month:02}" for month in range(1, 13)], "2001-02"),
        ("which", list(MONTHS[:12].strftime("%B")), "2001-02"),
        ("week", list(range(1, 53)), "2001-W02"),
    ],
)
def test_a_year_and_its_parts_are_one_time(table, name, labels, second):
    values = np.arange(12.0 * len(labels))
    years = np.repeat(np.arange(2001, 2013), len(labels))
    data = table({"Year": years, name: labels * 12, "y": values})
    for panel in (ur.Panel(data), ur.Panel(data, time=[name, "Year"])):
        assert (panel.names, panel.period) == (["y"], len(labels))
        assert_array_equal(panel.values("y"), values)
        assert spell(panel.dates("y"))[1] == second


@pytest.mark.parametrize(
    ("name", "hours"),
    [("hour", HOURS.hour + 1), ("at", HOURS.strftime("%H:%M")), ("time", HOURS.time)],
)
def test_a_day_and_its_hours_are_one_time(table, name, hours):
    panel = ur.Panel(table({"date": HOURS.date, name: hours, "y": Y}))
    assert (panel.names, panel.period) == (["y"], 24)
    assert_array_equal(panel.dates("y"), HOURS)


def test_a_part_is_never_an_id():
    series = pd.Series(Y, MONTHS.rename("date"), name="y")
    with pytest.warns(DataWarning, match="taken for the month"):
        panel = ur.Panel(series.groupby([series.index.year, series.index.month]).sum())
    assert_array_equal(panel.values("y"), Y)
    data = pd.DataFrame({"year": np.repeat([2001, 2002], 4), "k": [1, 2, 3, 4] * 2, "y": Y[:8]})
    with pytest.raises(ValueError, match=r"time=\['year', 'k'\]"):
        ur.Panel(data)
    assert ur.Panel(data, time=["year", "k"]).period == 4
    with pytest.raises(ValueError, match="do not make one time"):
        ur.Panel(data, time=["year", "y"])
    with pytest.raises(ValueError, match=r"id=\.\.\."):
        ur.Panel(data.assign(k=Y[:8]))


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(1970, 2018, name="year"),
        pd.RangeIndex(1970, 2018),
        pd.period_range("1990Q1", periods=48, freq="Q-MAR"),
        pd.period_range("1990-01", periods=48, freq="M", name="month")[::-1],
    ],
)
def test_arrow_gives_what_the_frame_gives(index):
    frame = pd.DataFrame({"y": Y}, index)
    ours, theirs = ur.Panel(pa.table(frame)), ur.Panel(frame)
    assert repr(ours) == repr(theirs)
    assert_array_equal(ours.dates("y"), theirs.dates("y"))
    assert_array_equal(ours.values("y"), theirs.values("y"))


@pytest.mark.parametrize("freq", ["h", "30min"])
@pytest.mark.parametrize("way", [1, -1])
def test_the_repeated_autumn_hour(freq, way):
    local = pd.date_range("2022-10", "2023-11", freq=freq, tz="CET").tz_localize(None)
    frame = pd.DataFrame({"at": local, "y": np.arange(len(local))})[::way]
    long = pd.concat([frame.assign(id="a"), frame.assign(id="b")])
    for data, id, name in ((frame, None, "y"), (long, "id", "b")):
        with pytest.warns(DataWarning, match="2022-10-30 02:00:00 occurs twice"):
            panel = ur.Panel(data, id=id, gaps="interpolate")
        assert_array_equal(panel.values(name), np.arange(len(local)))
    with pytest.raises(ValueError, match="occurs twice"):
        ur.Panel(pd.concat([frame, frame[500:501]]))


def test_japanese_eras():
    days = ["S64.1.7", "H1.1.8", "H31.4.30", "令和元年5月1日", "2019年5月2日"]
    dates = ur.Panel({"day": days, "y": Y[:5]}, time="day", freq="none").dates("y").tolist()
    assert dates[:2] == [dt.date(1989, 1, 7), dt.date(1989, 1, 8)]
    assert dates[2:] == [dt.date(2019, 4, 30), dt.date(2019, 5, 1), dt.date(2019, 5, 2)]


def test_a_categorical_id_through_arrow():
    frame = pl.DataFrame({"id": list("aabb"), "year": [2000, 2001] * 2, "y": Y[:4]})
    for kind in (pl.Categorical, pl.String):
        assert ur.Panel(pa.table(frame.cast({"id": kind})), id="id").names == ["a", "b"]


@pytest.mark.skipif(pd.__version__ < "3", reason="dropna copies")
def test_editing_a_frame_leaves_a_panel_of_its_copy_alone():
    frame = pd.DataFrame({"y": Y})
    for make in (frame.dropna, lambda: frame.y.dropna(), lambda: [frame.y.dropna()]):
        panel = ur.Panel(make()).log()
        before = panel.values("y")
        frame.iloc[5, 0] += 1
        assert_array_equal(panel.values("y"), before)
