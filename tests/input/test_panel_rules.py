"""What the user says about a table: `freq`, `duplicates`, `gaps="zero"`, and seasonal lags."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from numpy.testing import assert_array_equal
from unitroot._base.errors import DataWarning

pytestmark = pytest.mark.filterwarnings("error")

NAN = np.nan
WALKS = np.random.default_rng(0).normal(size=(40, 3)).cumsum(axis=0)


def counting(index):
    return pd.Series(np.arange(1.0, len(index) + 1), pd.Index(index, name="date"), name="y")


def test_a_lag_is_that_of_pandas():
    frame = pd.DataFrame(WALKS, pd.date_range("2000", periods=40, freq="MS"))
    panel, expected = ur.Panel(frame).diff(2, lag=12), frame.diff(12).diff(12).dropna()
    assert_array_equal(panel.values(1), expected[1])
    assert_array_equal(panel.dates(1), expected.index)
    assert ur.Panel(frame).diff(lag=99).lengths.tolist() == [0, 0, 0]


def test_each_series_has_its_own_order_and_lag():
    panel = ur.Panel(WALKS).select([2, 0]).diff([1, 2], lag={0: 1, 2: 4})
    for each in (panel, pickle.loads(pickle.dumps(panel))):
        assert_array_equal(each.values(2), WALKS[4:, 2] - WALKS[:-4, 2])
        assert_array_equal(each.values(0), np.diff(WALKS[:, 0], 2))
    for wrong in ({"lag": 0}, {"lag": [1]}, {"lag": [1.5, 2]}, {"order": [1, -1]}):
        with pytest.raises(ValueError, match="must be an integer from"):
            panel.diff(**wrong)


def test_a_high_order_is_probably_a_lag():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        panel = ur.Panel(WALKS).diff(3).diff(12)
        later = pickle.loads(pickle.dumps(ur.Panel(panel.log().select([1]), gaps="join")))
    assert [(each.category, each.filename) for each in caught] == [(DataWarning, __file__)]
    assert later.notes == later._store.cautions == (str(caught[0].message),)
    assert "diff(lag=12)" in later.notes[0]


@pytest.mark.parametrize(
    ("freq", "alias", "period"),
    [
        ("Y", "YE", 1),
        ("2Q", "6MS", 2),
        ("Q", "QE-NOV", 4),
        ("M", "BME", 12),
        ("W", "W-FRI", 52),
        ("B", "B", 1),
        ("D", "D", 7),
        ("h", "h", 24),
        ("15min", "15min", 96),
        ("s", "s", 1),
    ],
)
def test_a_named_calendar_expects_every_point(freq, alias, period):
    whole = counting(pd.date_range("2020-01-01", periods=61, freq=alias))
    assert ur.Panel(whole, freq=freq).period == period
    assert_array_equal(ur.Panel(whole, freq=freq).dates("y"), whole.index)
    for holed in (whole[::2], whole.drop(whole.index[3])):
        assert "Flagged gap" in repr(ur.Panel(holed, freq=freq))
        assert_array_equal(ur.Panel(holed, freq=freq, gaps="interpolate").values("y"), whole)


def test_without_a_calendar_only_a_missing_value_is_a_gap():
    series = counting(pd.to_datetime(["2020-01-01", "2020-02-01", "2020-07-01", "2023-01-01"]))
    assert_array_equal(ur.Panel(series[::-1], freq="none").values("y"), [1, 2, 3, 4])
    series.iloc[1] = NAN
    assert_array_equal(ur.Panel(series, freq="none").values("y"), [1, NAN, 3, 4])
    assert_array_equal(ur.Panel(series, freq="none", gaps="zero").values("y"), [1, 0, 3, 4])


def test_calendars_that_cannot_be():
    days = counting(pd.date_range("2020-01-01", periods=9))
    for data, freq, message in (
        (days, "fortnight", "freq must be"),
        (days, "B", "2020-01-04 is on a weekend"),
        (days, "M", "period of 2020-01-01 and 2020-01-02 occurs twice.*duplicates="),
        (WALKS, "M", "needs times"),
        (counting([1, 2, 3]), "M", "needs dates"),
    ):
        with pytest.raises(ValueError, match=message):
            ur.Panel(data, freq=freq)
    with pytest.raises(TypeError, match="pass them with the table"):
        ur.Panel(ur.Panel(days), freq="D")


@pytest.mark.parametrize("how", ["last", "sum", "mean"])
@pytest.mark.parametrize("freq", [None, "Y"])
def test_repeated_times_are_merged_as_pandas_would(how, freq):
    rng = np.random.default_rng(1)
    months = rng.integers(0, 8, 300) * 12 + (rng.integers(0, 12, 300) if freq else 0)
    values = np.where(rng.random(300) < 0.2, NAN, rng.integers(0, 99, 300))
    rows = pd.DataFrame(
        {"id": rng.integers(0, 3, 300), "date": months.astype("M8[M]"), "y": values}
    )
    ordered = rows.sort_values("date", kind="stable")
    expected = ordered.groupby(["id", ordered.date.dt.year]).y.agg(how)
    long = ur.Panel(rows, id="id", duplicates=how, freq=freq)
    for name in range(3):
        wide = ur.Panel(rows[rows.id == name].drop(columns="id"), duplicates=how, freq=freq)
        assert_array_equal(long.values(name), expected[name])
        assert_array_equal(wide.values("y"), expected[name])


def test_zeros_fill_a_sales_table():
    days = pd.date_range("2024-01-01", periods=60)
    sold = {"often": np.arange(60), "seldom": np.array([1, 2, 9, 50])}
    rows = pd.concat(pd.DataFrame({"id": k, "date": days[v], "y": 5}) for k, v in sold.items())
    expected = 5 * np.isin(np.arange(1, 51), sold["seldom"])
    assert_array_equal(ur.Panel(rows, id="id", gaps="zero").values("seldom"), expected)
    assert_array_equal(ur.Panel([NAN, 1, NAN, 2], gaps="zero").values(0), [1, 0, 2])
    weekdays = counting(pd.bdate_range("2024-01-01", periods=7))
    filled = ur.Panel(weekdays.drop(weekdays.index[4]), gaps="zero")
    assert_array_equal(filled.values("y"), [1, 2, 3, 4, 0, 6, 7])
