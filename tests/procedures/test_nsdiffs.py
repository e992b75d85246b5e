"""Seasonal strength, and the seasonal differences of R's forecast package."""

import numpy as np
import pytest
import unitroot as ur
from checks import assert_close, expected_rows, quietly
from generators import assorted, noise, walks
from reference import seasonal
from unitroot import _core
from unitroot._engine.job import Job

AIR = np.log([float(row["passengers"]) for row in expected_rows("textbook/air_passengers")])
GAS = np.log([float(row["gas"]) for row in expected_rows("textbook/uk_gas")])
both = pytest.mark.parametrize("test", ["seas", "ocsb"])


def forecast_ocsb(panel, periods):
    feed = _core.Feed.series(ur.Panel(panel)._store.source).with_option(periods)
    return Job(1, False).run(_core.Kernel("forecast_ocsb", {"robust": False}), feed, ["lags"])


def test_the_figures_of_r():
    panel, periods = [AIR, GAS], np.array([12, 4])
    assert ur.seasonal_strength(panel, periods) == pytest.approx([0.964454, 0.973869], abs=1e-6)
    found = forecast_ocsb(panel, periods)
    assert found["statistic"] == pytest.approx([-1.950830, 0.015961], abs=1e-6)
    assert found["lags"].tolist() == [0, 1]
    assert ur.nsdiffs(panel, periods).tolist() == [1, 1]
    assert ur.nsdiffs(panel, periods, test="ocsb").tolist() == [0, 1]


@pytest.mark.parametrize("period", [2, 3, 4, 7, 12, 52])
def test_strength_against_the_literal_version(period):
    panel = assorted([2 * period + 1, 3 * period, 3 * period, 5 * period - 1, 13 * period + 1])
    panel = [y + np.resize(noise(period), len(y)) for y in panel]
    expected = [seasonal.seasonal_strength(y, period) for y in panel]
    assert_close(ur.seasonal_strength(panel, period), expected, 1e-10)
    assert ur.nsdiffs(panel, period).tolist() == [strength > 0.64 for strength in expected]


def test_strength_equals_statsmodels_on_a_long_series():
    stl = pytest.importorskip("statsmodels.tsa.seasonal").STL
    y = walks(5000) + np.resize(noise(12), 5000)
    jumps = {"seasonal_jump": 2, "trend_jump": 3, "low_pass_jump": 2}
    fit = stl(y, 12, 11, 21, 13, seasonal_deg=0, **jumps).fit(inner_iter=2, outer_iter=0)
    assert_close(ur.seasonal_strength(y, 12), 1 - fit.resid.var() / (y - fit.trend).var(), 1e-10)


def test_rs_choice_of_lags_against_the_literal_version():
    panel = assorted([40, 40, 40, 40, 40, 61, 61, 90])
    expected, found = [seasonal.forecast_ocsb(y, 4) for y in panel], forecast_ocsb(panel, 4)
    assert_close(found["statistic"], [one.statistic for one in expected])
    assert found["lags"].tolist() == [one.lags for one in expected]


def test_scale_shift_and_neighbours_change_no_strength():
    y = np.round(GAS * 2**20) / 2**20
    found = ur.seasonal_strength([y, y * 2.0**900, y * -(2.0**-900), y + 2.0**30, y], 4)
    assert found.tolist() == [ur.seasonal_strength(y, 4)] * 5


@both
def test_what_cannot_be_tested_needs_no_difference(test):
    panel = [np.ones(48), AIR[:24], AIR[:1], AIR[:5], GAS]
    assert ur.nsdiffs(panel, [12, 12, 12, 4, 1], test=test).tolist() == [0] * 5
    assert ur.nsdiffs(np.ones(48), 12, test=test) == 0


@both
def test_a_broken_series_is_flagged(test):
    panel = {"gap": np.r_[GAS, np.nan, GAS], "inf": np.r_[GAS, np.inf], "none": [], "gas": GAS}
    with pytest.warns(ur.SeriesWarning, match="3 of 4"):
        assert ur.nsdiffs(panel, 4, test=test).tolist() == [-1, -1, -1, 1]


def test_a_strength_that_cannot_be_measured():
    found = quietly(ur.seasonal_strength, [np.full(48, 0.1), AIR[:24], AIR], [12, 12, 1])
    assert_close(found, [np.nan, np.nan, 0])
    for y, status in [(np.full(48, 0.1), "constant"), (AIR[:24], "too_short")]:
        with pytest.raises(ur.SeriesError, match=status):
            ur.seasonal_strength(y, 12)


@pytest.mark.parametrize("function", [ur.nsdiffs, ur.seasonal_strength])
def test_undated_data_without_a_period_are_warned_of(function):
    with pytest.warns(UserWarning, match="period=12"):
        assert function(AIR) == 0
