import numpy as np
import pytest
import unitroot as ur
from checks import assert_close, assert_fields
from generators import arma, walks
from reference import long_run
from textbook import DENMARK, disjoint


@pytest.mark.parametrize(
    ("model", "statistic", "position"),
    [("level", -3.9961588, 17), ("trend", -4.6157821, 17), ("regime", -4.4596545, 37)],
)
def test_the_danish_figures(model, statistic, position):
    result = ur.gregory_hansen(DENMARK, x=["LRY", "IBO"], model=model, lags=0, path=True, reps=19)
    assert (result.statistic, result.position) == (pytest.approx(statistic, abs=1e-7), position)
    assert result.date == {17: "1978Q2", 37: "1983Q2"}[position]
    assert (len(result.path), result.path_dates[0]) == (40, "1976Q1")
    assert result.path_dates[result.path.argmin()] == result.date


@pytest.mark.parametrize("model", ["level", "trend", "regime"])
@pytest.mark.parametrize(
    "options",
    [{"max_lags": 3}, {"lags": 2}, {"statistic": "tau"}, {"statistic": "alpha", "lags": 1}],
)
def test_each_lane_equals_a_regression_at_every_date(model, options):
    y = (arma(44, 15, ar=0.4) + 0.2).cumsum(axis=0) + 30
    result = ur.gregory_hansen(y, disjoint(3, 5), model=model, reps=19, **options)
    for group in disjoint(3, 5):
        expected = long_run.gregory_hansen(list(y.T[group]), model, **options)
        assert_fields(result[tuple(group)], expected, 1e-7)


def test_a_broken_relation_is_found_dated_and_drawn():
    x, later = walks(120), np.arange(120) >= 70
    y = np.where(later, 20 + 3 * x, x) + arma(120, seed=1) / 2
    assert not ur.engle_granger([y, x]).reject()
    result = ur.gregory_hansen([y, x], model="regime", reps=499)
    assert (result.reject(0.01), result.position) == (True, 70)
    assert_close([result.coefficients[0], result.later_coefficients[0]], [1, 3], 0.05)
    drawn = result.plot().axes[0].lines[0].get_ydata()
    assert_close(ur.adf(drawn, "n", lags=result.lags).statistic, result.statistic)
    assert_close(result.plot(kind="both").axes[0].lines[0].get_ydata(), y)


def test_a_regressor_that_is_pegged_at_first_does_not_stop_it():
    y, x = walks(60, 2).T
    x[:25] = x[25]
    result = ur.gregory_hansen([y, x], model="regime", lags=0, path=True, reps=19)
    assert np.array_equal(np.isnan(result.path), result.path_dates <= 26)


@pytest.mark.parametrize("how", [{"reps": 1999}, {"reps": 39, "inference": "bootstrap"}])
def test_the_size(how):
    result = ur.gregory_hansen(walks(40, 1200), disjoint(2, 600), max_lags=2, **how)
    assert 0.02 < result.reject(0.051).mean() < 0.08


def test_a_search_of_hours_is_refused():
    with pytest.raises(ValueError, match="raise trim"):
        ur.gregory_hansen(walks(500_000, 2))
