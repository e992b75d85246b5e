"""Windows that end at given times, and the windows of systems."""

import pickle

import dask.array as da
import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import assert_close, assert_same, quietly, statuses
from generators import walks
from unitroot._engine.registry import with_windows

MONTHS = pd.DataFrame(walks(120, 3), pd.period_range("2000-01", periods=120, freq="M"), [*"abc"])
SYSTEMS = [own.function for own in with_windows().values() if "y" in own.options]


def few(function):
    return {"reps": 49} if "reps" in function.__signature__.parameters else {}


def test_windows_end_at_the_times_for_each_series_that_has_them():
    frame = MONTHS.copy()
    frame.loc[:"2002-06", "b"] = frame.loc["2006-12":, "c"] = np.nan
    result = ur.rolling(ur.adf, frame, 36, at=[2008, "2004Q2", "2006-12", "2006-12-31", 2030])
    ends = [("a", "2004-06"), ("a", "2006-12"), ("a", "2008-12"), ("b", "2006-12")]
    ends += [("b", "2008-12"), ("c", "2004-06")]
    assert list(zip(result.names, map(str, result.end), strict=True)) == ends
    expected = ur.adf([frame.loc[:end, name].to_numpy()[-36:] for name, end in ends])
    assert_same(result, expected, 1e-9)
    assert "unchecked" not in pickle.loads(pickle.dumps(result)).cautions["kind"]


def test_a_closed_market_ends_its_window_on_the_day_before():
    frame = pd.DataFrame(walks(100, 2), pd.bdate_range("2024-01-01", periods=100), ["a", "b"])
    frame.loc["2024-03-29"] = frame.loc["2024-03-22":, "b"] = np.nan
    result = quietly(ur.rolling, ur.kpss, frame, 40, at="2024-03")
    assert statuses(result) == ["ok", "too_short"]
    assert result.end[0] == np.datetime64("2024-03-28")
    assert np.isnat(result.end[1])
    last = ur.rolling(ur.kpss, frame["a"][:"2024-03-28"], 40, at="2024-03-31")
    assert_close(last.statistic, result.statistic[:1], 0)


def test_times_in_batches_are_those_of_the_whole():
    y = walks(90, 6)
    lazy = ur.rolling(ur.adf, da.from_array(y, chunks=(90, 2)), 40, at=[50, 89])
    assert_same(lazy.compute(), ur.rolling(ur.adf, y, 40, at=np.array([89, 50])))


@pytest.mark.parametrize(
    ("options", "message"),
    [({"at": []}, "at needs"), ({"at": 2005, "step": 2}, "step"), ({"at": "soon"}, "at='soon'")],
)
def test_bad_times_are_refused(options, message):
    with pytest.raises(ValueError, match=message):
        ur.rolling(ur.adf, MONTHS, 36, **options)


@pytest.mark.parametrize("function", SYSTEMS)
@pytest.mark.parametrize("cuts", [{"step": 25}, {"at": [2006, 2009]}])
def test_systems_of_any_size_equal_the_function_on_each_window(function, cuts):
    frame, groups = MONTHS.copy(), [("a", "b", "c"), ("c", "a"), ("b", "a", "c")]
    frame.loc[:"2000-09", "b"] = np.nan
    result = ur.rolling(function, frame, 60, groups=groups, **cuts, **few(function))
    table = result.to_pandas()
    assert table.groupby("series", sort=False).size().index.tolist() == groups
    for _, row in table.iterrows():
        alone = function(frame.loc[row.start : row.end, list(row.series)], **few(function))
        figures = alone.to_pandas().select_dtypes("number").iloc[0]
        assert_close(row[figures.index].to_numpy(float), figures.to_numpy(float), 1e-9)
    for own in result, result[groups[1]], pickle.loads(pickle.dumps(result)):
        assert str(table.end[len(result[groups[0]])]) in repr(own) + own.to_markdown()
        assert "unchecked" not in own.cautions["kind"]


@pytest.mark.parametrize("function", SYSTEMS)
@pytest.mark.parametrize("cuts", [{"step": 30}, {"at": [69, 119]}])
def test_each_unit_has_windows_and_one_that_lacks_a_variable_is_flagged(function, cuts):
    long = pd.DataFrame(walks(360, 2), columns=["y", "x"])
    long = long.assign(unit=np.repeat([*"uvw"], 120), t=np.tile(np.arange(120), 3))
    panel = ur.Panel(long, id="unit", time="t", value=["y", "x"])
    panel = panel.select([name for name in panel.names if name != ("v", "x")])
    with pytest.warns(ur.SeriesWarning, match="too_short"):
        result = ur.rolling(function, panel, 60, **cuts, **few(function))
    assert statuses(result["v"]) == ["too_short"]
    alone = ur.rolling(
        function, long[long.unit == "w"][["y", "x"]].to_numpy(), 60, **cuts, **few(function)
    )
    found, expected = (own.to_pandas().select_dtypes("float") for own in (result["w"], alone))
    assert_close(found.to_numpy(), expected.to_numpy(), 1e-9)


def test_weights_of_the_whole_panel_would_look_beyond_a_window():
    with pytest.raises(ValueError, match="does not take weights"):
        ur.rolling(ur.cointegration_pairs, MONTHS, 60, weights="volatility")
