"""A Panel's data out, fractional differences, logarithms of some series, and masks."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
import unitroot as ur
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import binom

DATES = pd.date_range("2001-01-01", periods=40, freq="MS", name="month")
WALKS = 50 + np.random.default_rng(0).normal(size=(40, 3)).cumsum(axis=0)
WIDE = pd.DataFrame(WALKS, DATES, ["a", "b", "c"])


def literal(y, d):
    weights = (-1.0) ** np.arange(len(y)) * binom(d, np.arange(len(y)))
    return np.convolve(y - y[0], weights)[: len(y)]


def test_wide_exports_put_ragged_series_on_their_dates():
    wide = WIDE.copy()
    wide.iloc[:5, 0] = wide.iloc[-3:, 1] = np.nan
    panel, expected = ur.Panel(wide[::-1]).log().diff(), np.log(wide).diff()[1:]
    found = panel.to_pandas()
    assert (found.index == expected.index).all()
    assert (found.index.name, list(found)) == ("month", ["a", "b", "c"])
    assert_allclose(found, expected, atol=1e-14)
    assert_array_equal(panel.to_numpy(), found)
    frame = panel.to_polars()
    assert frame.columns == ["month", "a", "b", "c"]
    assert frame["a"].null_count() == 5
    assert_array_equal(frame.drop("month").to_numpy(), found)


def test_long_exports_have_the_users_own_columns():
    table = WIDE.reset_index().melt("month", var_name="item", value_name="sales")
    table.insert(0, "store", table["item"].map({"a": 7, "b": 7, "c": 9}))
    panel = ur.Panel(table.sample(frac=1, random_state=0), id=["store", "item"])
    panel = pickle.loads(pickle.dumps(panel))
    order = ["store", "item", "month"]
    found = panel.to_pandas(long=True).sort_values(order, ignore_index=True)
    pd.testing.assert_frame_equal(found, table[[*order, "sales"]], check_dtype=False)
    assert found["store"].dtype == np.int64
    frame = panel.to_polars(long=True).sort(order)
    assert frame.schema["store"] == pl.Int64
    assert_array_equal(frame["sales"], table["sales"])


def test_exports_without_dates_or_values():
    panel = ur.Panel([[1.0, 2.0, 4.0], [3.0]])
    assert_array_equal(panel.to_numpy(), [[1, 3], [2, np.nan], [4, np.nan]])
    assert panel.to_polars().columns == ["0", "1"]
    assert list(panel.to_pandas(long=True)) == ["series", "time", "value"]
    assert panel.diff(3).to_pandas().shape == (0, 2)
    assert panel.select([]).to_polars(long=True).shape == (0, 3)


def test_periods_stay_periods():
    panel = ur.Panel(WIDE.to_period())
    pd.testing.assert_frame_equal(panel.to_pandas(), WIDE.to_period())
    assert panel.to_polars()["month"][0] == "2001-01"


@pytest.mark.parametrize("length", [1, 30, 513, 3000])
@pytest.mark.parametrize("d", [0, 0.4, 0.5, 1, 1.7, -0.3, -0.8])
def test_fracdiff_equals_the_binomial_sum(length, d):
    y = 100 + np.random.default_rng(length).normal(size=length).cumsum()
    expected = literal(y, d)
    found = ur.Panel(y).fracdiff(d).values(0)
    assert_allclose(found, expected, rtol=0, atol=1e-10 * max(np.abs(expected).max(), 1))


def test_fracdiff_by_series_reaches_back_past_a_cut_and_pickles():
    panel = ur.Panel(WIDE).select(["c", "a"]).fracdiff({"a": 0.3, "c": 0.6}).between("2002")
    for each in (panel, pickle.loads(pickle.dumps(panel))):
        assert_allclose(each.values("a"), literal(WALKS[:, 0], 0.3)[12:])
        assert_allclose(each.to_numpy()[:, 0], literal(WALKS[:, 2], 0.6)[12:])
    assert "fractional differences, by series" in ur.adf(panel).notes[0]
    assert "fractional differences of order 0.4" in ur.adf(ur.Panel(WIDE).fracdiff(0.4)).notes[0]


def test_fracdiff_keeps_a_gap_flagged_in_any_span():
    wide = WIDE.copy()
    wide.iloc[30, 0] = np.nan
    with pytest.warns(ur.SeriesWarning):
        assert ur.kpss(ur.Panel(wide).fracdiff(0.4).between("2001-03")).status[0] == "gap"


@pytest.mark.parametrize("d", [np.nan, 11, "1", True, [0.1, 0.2], [0.1, np.nan, 0.2]])
def test_fracdiff_refuses(d):
    with pytest.raises(ValueError, match="d must be a number"):
        ur.Panel(WIDE).fracdiff(d)


def test_log_of_some_series():
    panel = ur.Panel(WIDE).select(["c", "b"]).log("b")
    expected = np.c_[WALKS[:, 2], np.log(WALKS[:, 1])]
    assert_allclose(pickle.loads(pickle.dumps(panel)).to_numpy(), expected)
    assert_array_equal(panel.values("c"), WALKS[:, 2])
    assert "logarithms of some series" in ur.adf(panel).notes[0]
    with pytest.raises(KeyError, match="no series is named 'a'"):
        panel.log(["a"])


def test_select_by_mask():
    panel = ur.Panel(WIDE)
    for mask in ([True, False, True], np.array([1, 0, 1], bool), pl.Series([True, False, True])):
        assert panel.select(mask).names == ["a", "c"]
    assert panel.select(pd.Series({"b": False, "c": True, "a": False})).names == ["c"]
    assert ur.Panel(WALKS).select([False, True, True]).names == [1, 2]
    with pytest.raises(ValueError, match="the mask has 2 entries"):
        panel.select([True, False])


def test_fracdiff_is_lazy_on_dask():
    array = pytest.importorskip("dask.array").from_array(WALKS, chunks=(-1, 2))
    lazy = ur.Panel(array)
    found = ur.adf(lazy.fracdiff(0.4)).compute(scheduler="sync")
    assert_array_equal(found.statistic, ur.adf(ur.Panel(WALKS).fracdiff(0.4)).statistic)
    for call in (lazy.to_numpy, lazy.to_pandas, lambda: lazy.log([0])):
        with pytest.raises(TypeError, match="all the data at once"):
            call()
