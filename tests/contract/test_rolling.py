import pickle
from functools import partial

import numpy as np
import pandas as pd
import pytest
import reference
import unitroot as ur
from catalog import CASES, each
from checks import assert_close, assert_same, assert_sound, quietly, statuses
from generators import assorted, walks
from numpy.lib.stride_tricks import sliding_window_view


def windows(panel, window, step=1):
    return [part for y in panel for part in sliding_window_view(y, window)[::step]]


@each(CASES)
@pytest.mark.parametrize("step", [1, 7])
def test_equals_the_test_on_each_window(case, step):
    panel = assorted([60, 40, 53])
    result = ur.rolling(case.function, panel, 40, step=step, **case.options, **case.few)
    expected = case(windows(panel, 40, step))
    assert_same(result, expected, 1e-9, ignore=["date"])
    if hasattr(expected, "date"):
        assert list(result.date) == list(result.start + expected.position)


def test_entries_go_by_series_and_then_window_with_inclusive_ends():
    frame = pd.DataFrame(walks(26, 2), pd.Index(range(1990, 2016), name="year"), ["a", "b"])
    frame.loc[:1992, "b"] = np.nan
    result = ur.rolling(ur.adf, frame[::-1], 20, step=3, lags=0)
    assert list(result.names) == ["a", "a", "a", "b", "b"]
    assert list(result.start) == [1990, 1993, 1996, 1993, 1996]
    assert list(result.end) == [2009, 2012, 2015, 2012, 2015]
    assert_close(result.statistic[3], ur.adf(frame.loc[1993:2012, "b"], lags=0).statistic)
    assert list(result.to_pandas()["end"]) == list(result.end)
    assert_close(result["b"].statistic, result.statistic[3:], 0)
    assert_same(pickle.loads(pickle.dumps(result)), result)


def test_one_series_gives_arrays_even_for_one_window():
    result = ur.rolling(ur.kpss, walks(30), 30)
    assert result.statistic.shape == (1,)
    assert (list(result.start), list(result.end)) == ([0], [29])


@pytest.mark.parametrize(("bad", "status"), [(np.nan, "gap"), (np.inf, "not_finite")])
def test_a_bad_value_flags_only_the_windows_that_hold_it(bad, status):
    clean = walks(100)
    y = np.where(np.arange(100) == 50, bad, clean)
    with pytest.warns(ur.SeriesWarning):
        result = ur.rolling(ur.adf, y, 25)
    holds = (result.start <= 50) & (result.end >= 50)
    assert statuses(result) == [status if held else "ok" for held in holds]
    assert holds.sum() == 25
    assert_close(result.statistic[~holds], ur.rolling(ur.adf, clean, 25).statistic[~holds])


def test_an_absent_year_flags_only_the_windows_that_hold_it():
    y = pd.Series(walks(60), pd.Index(range(1900, 1960), name="year")).drop(1930)
    result = quietly(ur.rolling, ur.adf, y, 20, lags=0)
    holds = (result.start <= 1930) & (result.end >= 1930)
    assert statuses(result) == ["gap" if held else "ok" for held in holds]
    assert (~holds).sum() == 11 + 10


def test_a_flat_stretch_flags_only_its_own_windows():
    y = np.r_[walks(30), np.zeros(25), walks(30, seed=1)]
    result = quietly(ur.rolling, ur.kpss, y, 20)
    assert_sound(result)
    assert list(result.start[result.status != "ok"]) == list(range(30, 36))


@pytest.mark.parametrize("test", ["adf", "kpss", "phillips_perron"])
def test_no_drift_after_an_outlier_has_left_the_window(test):
    y = walks(400)
    y[30] = 1e14
    result = quietly(ur.rolling, getattr(ur, test), y, 50, lags=2)
    literal = [getattr(reference, test)(part, lags=2).statistic for part in windows([y[31:]], 50)]
    assert_close(result.statistic[31:], literal, 1e-10)


def test_windows_are_of_the_transformed_panel():
    y = np.exp(walks(50, 2) / 10)
    result = ur.rolling(ur.adf, ur.Panel(y).log().diff(), 30)
    assert_close(result.statistic, ur.adf(windows(np.diff(np.log(y).T), 30)).statistic)
    assert (result.start[0], result.end[0]) == (1, 30)


def test_a_series_shorter_than_the_window_does_not_vanish_in_silence():
    with pytest.warns(ur.SeriesWarning, match="short"):
        result = ur.rolling(ur.adf, {"long": walks(32), "brief": walks(10)}, 30)
    assert statuses(result).count("ok") == 3


def test_each_window_has_its_own_bootstrap():
    y, options = walks(80), {"inference": "bootstrap", "reps": 199}
    result = ur.rolling(ur.adf, y, 50, step=10, **options)
    assert_same(result, ur.adf(windows([y], 50, 10), **options), 1e-9)


def test_threads_and_the_axis_change_no_bit():
    y = walks(300, 20)
    assert_same(
        ur.rolling(ur.adf, y.T, 40, axis=1, threads=3), ur.rolling(ur.adf, y, 40, threads=1)
    )


@pytest.mark.parametrize(
    ("arguments", "named"),
    [({"window": 0}, "window"), ({"window": -5}, "window"), ({"window": 20, "step": 0}, "step")],
)
def test_bad_sizes_are_refused_by_name(arguments, named):
    with pytest.raises(ValueError, match=named):
        ur.rolling(ur.adf, walks(50), **arguments)


def test_only_our_tests_roll():
    with pytest.raises((TypeError, ValueError), match="test"):
        ur.rolling(np.mean, walks(50), 20)


def test_a_partials_keywords_are_the_tests_own():
    x = ur.simulate.ARIMA(d=1).sample(90, 70).T
    expected = ur.rolling(ur.adf, x, 60, axis=1, lags=1, trend="ct")
    nested = partial(partial(ur.adf, axis=1, lags=5), lags=1, trend="n")
    found = ur.rolling(nested, x, 60, trend="ct")
    assert len(found) == 70 * 31
    assert found.to_csv() == expected.to_csv()


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (partial(ur.zivot_andrews, path=True), "does not take path"),
        (partial(ur.lopez, k=2, exog=np.arange(60.0)), "does not take exog"),
        (partial(ur.adf, np.arange(60.0)), "keywords alone"),
    ],
)
def test_what_a_partial_binds_is_checked_too(test, message):
    with pytest.raises(ValueError, match=message):
        ur.rolling(test, np.arange(90.0) ** 0.5, 60)
