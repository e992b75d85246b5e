"""Wide and long tables of each library, and their calendars."""

import datetime as dt
import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import unitroot as ur
from numpy.testing import assert_array_equal
from unitroot._time.calendar import NO_TICK, spell

NAN = np.nan


@pytest.fixture(params=[pd.DataFrame, pl.DataFrame, pa.table], ids=["pandas", "polars", "arrow"])
def table(request):
    return request.param


def dates(panel, name):
    return spell(panel.dates(name))


def days(*texts):
    return np.array(texts, dtype="M8[D]")


@pytest.mark.parametrize("rows", [[0, 1, 2, 3], [3, 2, 1, 0], [2, 0, 3, 1]])
@pytest.mark.parametrize(
    ("name", "times"),
    [
        ("Year", [1999, 2000, 2001, 2002]),
        ("t", [-1, 0, 1, 2]),
        ("when", [dt.date(2020, month, 1) for month in (1, 2, 3, 4)]),
        ("when", ["2020-01-31", "2020-02-29", "2020-03-31", "2020-04-30"]),
        ("when", ["1973Q3", "1973Q4", "1974Q1", "1974Q2"]),
        ("when", ["Nov 2011", "Dec 2011", "Jan 2012", "Feb 2012"]),
        ("date", [199911, 199912, 200001, 200002]),
        ("time", [1999.5, 1999.75, 2000.0, 2000.25]),
        ("date", [1871.09, 1871.1, 1871.11, 1871.12]),
    ],
)
def test_rows_are_put_in_time_order(table, name, times, rows):
    data = {"x": [1.0, 2.0, 4.0, 8.0], name: times, "y": [None, 3, 2, 1]}
    panel = ur.Panel(table({key: [column[row] for row in rows] for key, column in data.items()}))
    assert panel.names == ["x", "y"]
    assert panel._store.dated
    assert not panel._store.single
    assert panel.values("x").tolist() == [1, 2, 4, 8]
    assert panel.values("y").tolist() == [3, 2, 1]
    assert dates(panel, "y") == list(map(str, times[1:]))


def test_a_frame_is_borrowed_even_newest_first():
    values = np.arange(12.0).reshape(4, 3)
    frame = pd.DataFrame(values, index=pd.date_range("2020", periods=4)[::-1], copy=False)
    frame.insert(1, "other", 1)
    blocks = ur.Panel(frame)._store.blocks
    assert [np.shares_memory(block, values) for block in blocks] == [True, False, True]


def test_a_leftover_index_only_labels_the_rows():
    frame = pd.DataFrame({"x": [3.0, 2.0, 1.0]}).sort_values("x")
    for data in (frame, frame["x"]):
        panel = ur.Panel(data)
        assert not panel._store.dated
        assert panel.values("x").tolist() == [1, 2, 3]
        assert panel.dates("x").tolist() == [2, 1, 0]
    assert ur.Panel(pa.table(frame.iloc[[0, 2, 1]])).names == ["x"]


def test_columns_that_only_resemble_time_are_series():
    frame = pd.DataFrame({"T": [30, 28, 28], "time": [0.5, 0.2, 0.9], "x": [2004, 2002, 2001]})
    assert ur.Panel(frame).names == ["T", "time", "x"]
    assert ur.Panel(frame, time="time").values("x").tolist() == [2002, 2004, 2001]


def test_axis_turns_a_pandas_frame_and_is_refused_for_others():
    data = {"2001": [1.0, 2.0], "2000": [3.0, 4.0]}
    assert ur.Panel(pd.DataFrame(data, index=["a", "b"]), axis=1).values("b").tolist() == [4, 2]
    with pytest.raises(ValueError, match="axis=1"):
        ur.Panel(pl.DataFrame(data), axis=1)


@pytest.mark.parametrize(
    ("index", "calendar"),
    [
        (pd.date_range("1990", periods=9, freq="YE"), "annual"),
        (pd.date_range("1990", periods=9, freq="QS"), "quarterly"),
        (pd.date_range("1990", periods=9, freq="ME"), "monthly"),
        (pd.date_range("1990", periods=9, freq="MS") + pd.Timedelta(days=14), "monthly"),
        (pd.date_range("1990", periods=9, freq="W-FRI"), "weekly"),
        (pd.date_range("1990", periods=9, freq="28D"), "every 28 days"),
        (pd.date_range("1960", periods=9, freq="4YS"), "every 48 months"),
        (pd.period_range("1990", periods=9, freq="Q-MAR"), "quarterly"),
        (pd.period_range("1990", periods=9, freq="W"), "weekly"),
        (pd.Index(range(1950, 1995, 5), name="year"), "every 5 years"),
        (pd.Index([f"2020-{month:02}" for month in range(1, 10)]), "monthly"),
    ],
)
def test_an_absent_row_is_a_gap(index, calendar):
    series = pd.Series(np.arange(9.0), index=index)
    assert ur.Panel(series)._store.calendar.name == calendar
    assert "gap" not in repr(ur.Panel(series))
    holed = series.drop(index[4])
    assert "Flagged gap" in repr(ur.Panel(holed))
    filled = pickle.loads(pickle.dumps(ur.Panel(holed, gaps="interpolate")))
    assert_array_equal(filled.values(0), series)
    assert_array_equal(filled.dates(0), index.to_numpy())
    assert pd.isna(filled._store.calendar.labels(np.array([NO_TICK]))[0])


@pytest.mark.parametrize("frequency", ["SMS", "SME"])
def test_twice_a_month(frequency):
    series = pd.Series(np.arange(30.0), index=pd.date_range("2020", periods=30, freq=frequency))
    assert "gap" not in repr(ur.Panel(series))
    assert_array_equal(ur.Panel(series.drop(series.index[9]), gaps="interpolate").values(0), series)


def test_last_trading_days_and_moved_weeks_are_regular():
    months = pd.date_range("2020", periods=30, freq="BME")
    weeks = days("2024-03-15", "2024-03-22", "2024-03-28", "2024-04-05", "2024-04-12")
    for index, calendar in ((months, "monthly"), (weeks, "weekly")):
        panel = ur.Panel(pd.Series(np.arange(len(index)), index=index))
        assert panel._store.calendar.name == calendar
        assert_array_equal(panel.dates(0), np.asarray(index))


@pytest.mark.parametrize(("closed", "gap"), [(21, False), (22, True)])
@pytest.mark.parametrize("unit", ["D", "h"])
def test_a_closed_market_is_no_gap(closed, gap, unit):
    steps = [np.timedelta64(1, unit)] * 3 + [np.timedelta64(closed + 1, "D")]
    index = np.datetime64("2023-12-31T00") + np.cumsum(steps + steps[:1])
    assert ("Flagged gap" in repr(ur.Panel(pd.Series(np.arange(5.0), index=index)))) == gap


def test_time_zones(table):
    hours = pd.date_range("2023-11-05", periods=4, freq="h", tz="America/New_York")
    panel = ur.Panel(table({"at": pa.array(hours).to_pandas(), "x": [1, 2, 4, 8]}))
    assert [label[11:13] for label in dates(panel, "x")] == ["00", "01", "01", "02"]
    assert panel.between("2023-11-05 01:00", "2023-11-05 01:00").values("x").tolist() == [2, 4]
    months = pd.date_range("2023-01-01", periods=12, freq="MS", tz="Europe/Berlin")
    panel = ur.Panel(table({"at": pd.Series(months), "x": range(12)}))
    assert (panel._store.calendar.name, dates(panel, "x")[6]) == ("monthly", "2023-07-01")


@pytest.mark.parametrize(
    ("start", "end", "first", "last"),
    [
        (2020, 2020, "2020-01-31", "2020-12-31"),
        ("2020Q2", "2020-08", "2020-04-30", "2020-08-31"),
        ("2020-02-29", "2020-05-30", "2020-02-29", "2020-04-30"),
        (dt.date(2020, 3, 1), pd.Timestamp("2020-05-31"), "2020-03-31", "2020-05-31"),
        (pd.Period("2021Q1"), None, "2021-01-31", "2021-12-31"),
        (None, np.datetime64("2019-02"), "2019-01-31", "2019-02-28"),
    ],
)
def test_between_dates(start, end, first, last):
    series = pd.Series(np.arange(36.0), index=pd.date_range("2019", periods=36, freq="ME"))
    kept = dates(ur.Panel(series).between(start, end), 0)
    assert (kept[0], kept[-1]) == (first, last)


def test_between_other_labels():
    hours = pd.Series(np.arange(72.0), index=pd.date_range("2020", periods=72, freq="h", unit="ns"))
    assert ur.Panel(hours).between("2020-01-02", "2020-01-02").lengths == [24]
    assert ur.Panel(hours).between(1000, 2999).lengths == [72]
    lettered = ur.Panel(pd.Series([1, 2, 4, 8], index=list("wxyz")))
    assert lettered.between("x", "y").values(0).tolist() == [2, 4]
    years = ur.datasets.nelson_plosser()
    assert years.between("1950", dt.date(1952, 6, 1)).dates("money").tolist() == [1950, 1951, 1952]
    with pytest.raises(ValueError, match="is after end"):
        years.between(1960, 1950)
    with pytest.raises(ValueError, match="start='soon' is not"):
        years.between("soon", 1950)


def test_between_can_cut_a_gap_off():
    panel = ur.Panel(pd.DataFrame({"year": [2000, 2002, 2003, 2004], "x": [1, 2, 4, 8]}))
    assert "gap" not in repr(panel.between(2001, 2004))


def test_faults_of_wide_tables(table):
    with pytest.raises(TypeError, match="column 'remark' holds text"):
        ur.Panel(table({"x": [1, 2], "remark": ["a", "b"]}))
    with pytest.raises(ValueError, match="column 'year', row 1: the time is missing"):
        ur.Panel(table({"year": [2000, None], "x": [1, 2]}))
    with pytest.raises(ValueError, match="row 2: '2020-02-30' is not a date"):
        ur.Panel(table({"day": ["2020-02-28", "2020-02-29", "2020-02-30"], "x": [1, 2, 3]}))
    with pytest.raises(ValueError, match="did you mean 'year'"):
        ur.Panel(table({"year": [2000, 2001], "x": [1, 2]}), time="yeer")
    with pytest.raises(ValueError, match="several columns could be the time"):
        ur.Panel(table({"from": ["2020-01"], "to": ["2020-02"], "x": [1]}))


def test_a_name_given_twice():
    for data in (pd.DataFrame([[1, 2]], columns=["a", "a"]), pa.table([[1], [2]], ["a", "a"])):
        with pytest.raises(ValueError, match="'a' is given twice"):
            ur.Panel(data)


LONG = {
    "firm": ["b", "a", "b", "a", "b", "a", "c"],
    "year": [2002, 2001, 2000, 2000, 2001, 2003, 2010],
    "sales": [4, 20, 1, 10, 2, 40, None],
}


@pytest.mark.parametrize(
    "named", [{"id": "firm"}, {"id": "firm", "time": "year", "value": "sales"}]
)
def test_long_tables(table, named):
    panel = ur.Panel(table(LONG), **named)
    assert panel.names == ["b", "a", "c"]
    assert panel.lengths.tolist() == [3, 4, 0]
    assert_array_equal(panel.values("a"), [10, 20, NAN, 40])
    assert panel.dates("b").tolist() == [2000, 2001, 2002]
    assert panel.notes == ()


@pytest.mark.parametrize(
    "data",
    [
        LONG,
        pd.DataFrame(LONG).astype({"firm": "category"}),
        pd.DataFrame(LONG).convert_dtypes(dtype_backend="pyarrow"),
        pl.DataFrame(LONG).cast({"firm": pl.Categorical, "year": pl.String}).lazy(),
        pa.concat_tables([pa.table(LONG)[:3], pa.table(LONG)[3:]]),
        pa.table(LONG | {"firm": pa.array(LONG["firm"]).dictionary_encode()}),
    ],
    ids=lambda data: type(data).__name__,
)
def test_long_tables_of_other_types(data):
    panel = ur.Panel(data, id="firm", time="year", value="sales")
    assert panel.names == ["b", "a", "c"]
    assert panel.values("b").tolist() == [1, 2, 4]


@pytest.mark.parametrize("levels", [["firm", "year"], ["year", "firm"]])
def test_a_two_level_index(levels):
    frame = pd.DataFrame(LONG).set_index(levels)
    for data in (frame, frame["sales"], frame["sales"].rename_axis([None, None])):
        assert ur.Panel(data).values("b").tolist() == [1, 2, 4]
    with pytest.raises(ValueError, match="value= one of 'sales', 'costs'"):
        ur.Panel(frame.assign(costs=1))


def test_a_long_table_is_never_taken_for_a_wide_one(table):
    call = r"ur.Panel\(data, id='firm', time='year', value='sales'\)"
    with pytest.warns(ur.DataWarning, match="taken for a long table.*id='firm' confirms"):
        assert ur.Panel(table(LONG)).names == ur.Panel(table(LONG), id="firm").names
    with pytest.raises(ValueError, match=f"2000 occurs twice.*{call}"):
        ur.Differencer().fit(table(LONG))
    with pytest.raises(ValueError, match=r"id='id', time=\.\.\..* one of 'wave', 'y'"):
        ur.Panel(table({"id": [1, 1, 2, 2], "wave": [1, 2, 1, 2], "y": [0.1, 0.2, 0.3, 0.4]}))
    shops, waves = np.divmod(np.random.default_rng(0).permutation(120), 12)
    with pytest.raises(ValueError, match="id='shop', time='wave'"):
        ur.Panel(table({"shop": shops, "wave": waves, "y": shops / 7}))
    with pytest.raises(TypeError, match="id='firm'"):
        ur.Panel(table({"firm": LONG["firm"], "sales": LONG["sales"]}))


def test_faults_of_long_tables(table):
    with pytest.raises(ValueError, match=r"2001 occurs twice in series 'a' \(row 1 and row 5\)"):
        ur.Panel(table(LONG | {"year": [2002, 2001, 2000, 2000, 2001, 2001, 1]}), id="firm")
    with pytest.raises(ValueError, match="row 6: the name of the series is missing"):
        ur.Panel(table(LONG | {"firm": [*"bababa", None]}), id="firm")
    with pytest.raises(ValueError, match="time= one of 'wave'"):
        ur.Panel(table({"firm": ["a"], "wave": [1], "y": [1]}), id="firm", value="y")


def test_several_id_columns_and_no_time(table):
    data = {"land": ["x", "y", "x", "x"], "good": [1, 1, 2, 1], "price": [1, 2, 3, 4]}
    panel = ur.Panel(table(data), id=["land", "good"])
    assert panel.names == [("x", 1), ("y", 1), ("x", 2)]
    assert panel.values(("x", 1)).tolist() == [1, 4]
    assert not panel._store.aligned


def test_time_in_a_year_and_a_quarter(table):
    data = {"year": [2001, 2000, 2000], "quarter": [1, 4, 3], "x": [3, 2, 1]}
    assert dates(ur.Panel(table(data)), "x") == ["2000Q3", "2000Q4", "2001Q1"]
    assert ur.Panel(pd.DataFrame(data).set_index(["year", "quarter"])).names == ["x"]


def test_dated_series_keep_their_own_frequency_and_order():
    monthly = pd.Series([1.0, 2, 4, 8], index=pd.date_range("2020", periods=4, freq="MS"))
    quarterly = pd.Series([3.0, 2, 1], index=pd.date_range("2020", periods=3, freq="QS")[::-1])
    panel = ur.Panel({"m": monthly, "q": quarterly})
    assert panel.values("q").tolist() == [1, 2, 3]
    assert dates(panel, "q") == ["2020-01-01", "2020-04-01", "2020-07-01"]
    with pytest.raises(ValueError, match="same kind of dates"):
        ur.Panel([monthly, [1.0, 2.0]])


def test_shuffled_long_rows_equal_the_wide_table(table):
    rng = np.random.default_rng(0)
    values, times = rng.normal(size=(2600, 40)), pd.bdate_range("2020", periods=40).to_numpy()
    rows = rng.permutation(values.size)
    data = {"id": (rows // 40).astype(str), "at": times[rows % 40], "y": values.ravel()[rows]}
    panel = ur.Panel(table(data), id="id", time="at", value="y")
    assert_array_equal([panel.values(str(number)) for number in range(2600)], values)
    assert_array_equal(panel.dates("0"), times)


def test_empty_tables(table):
    data = {"id": np.array([], int), "date": days().astype("M8[ms]"), "y": np.array([])}
    assert len(ur.Panel(table(data), id="id")) == 0
    assert ur.Panel(table(data)).lengths.tolist() == [0, 0]
    assert repr(ur.Panel(table({}))) == "Panel of 0 series"
