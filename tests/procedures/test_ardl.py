import io

import numpy as np
import pandas as pd
import pytest
import unitroot as ur
from checks import assert_close, assert_fields, critical, quietly, statuses
from generators import arma, walks
from reference import long_run
from statsmodels.tsa.ardl import ARDL
from textbook import DENMARK, disjoint, printed_row
from unitroot._cli import main

CASES = ["n", "rc", "c", "rt", "ct"]
PAPER = {"inference": "asymptotic"}
pytestmark = pytest.mark.filterwarnings("ignore:with so few values")


def test_the_danish_figures_equal_those_of_r():
    result = ur.ardl_bounds(DENMARK, lags=(3, 1, 3, 2), reps=99)
    assert (result.statistic, result.t) == pytest.approx((6.20587487, -4.54793893), abs=1e-8)
    assert result.coefficients == pytest.approx([0.996467636, -4.538115959, 2.891520139], abs=1e-9)
    restricted = ur.ardl_bounds(DENMARK, lags=(3, 1, 3, 2), trend="rc", reps=99)
    assert restricted.statistic == pytest.approx(5.11676821, abs=1e-8)
    searched = ur.ardl_bounds(DENMARK, lags="bic", max_lags=3, reps=99)
    assert searched.order.tolist() == [3, 1, 0, 0]
    assert searched.statistic == pytest.approx(9.68246735, abs=1e-8)


@pytest.mark.parametrize("trend", CASES)
@pytest.mark.parametrize(
    ("size", "options"),
    [
        (2, {"lags": "aic", "max_lags": 6}),
        (2, {"lags": "hqic"}),
        (3, {"lags": "bic", "max_lags": 1}),
        (3, {"lags": "aic", "max_lags": 3}),
        (4, {"lags": "aic", "max_lags": 2}),
        (3, {"lags": 2}),
        (3, {"lags": [1, 0, 4]}),
    ],
)
def test_each_lane_gets_the_literal_search_and_refit(trend, size, options):
    y = (arma(50, 9 * size, ar=0.4) + 0.1).cumsum(axis=0) + 20
    y[:, ::size] += np.roll(y[:, 1::size], 1, axis=0) * (np.arange(9) % 2)
    exog = np.column_stack([np.arange(50) >= 30, np.arange(50) == 9]).astype(float)
    result = ur.ardl_bounds(y, disjoint(size, 9), trend=trend, exog=exog, **PAPER, **options)
    for group in disjoint(size, 9):
        expected = long_run.ardl_bounds(list(y.T[group]), trend, exog=exog.T, **options)
        assert_fields(result[tuple(group)], expected, 1e-7)


@pytest.mark.parametrize(("trend", "term"), [("rc", "constant"), ("rt", "trend"), ("ct", "trend")])
def test_the_long_run_term_equals_statsmodels(trend, term):
    y = (walks(80, 2) + 7 + np.arange(80)[:, None] / 3) @ [[1, 0], [2, 1]]
    fit = ARDL(y[:, 0], 2, y[:, 1:], 1, "c" if trend == "rc" else "ct").fit()
    place, gradient = int(term == "trend"), np.zeros(len(fit.params))
    rest = 1 - fit.params[-4:-2].sum()
    gradient[place], gradient[-4:-2] = 1 / rest, fit.params[place] / rest**2
    result = ur.ardl_bounds(y, trend=trend, lags=(2, 1), **PAPER)
    expected = fit.params[place] / rest, np.sqrt(gradient @ fit.cov_params() @ gradient)
    assert printed_row(result, term) == pytest.approx(expected, abs=1e-6)


def test_the_default_search_shrinks_with_the_sample():
    for length, size, most in [(35, 5, 2), (19, 5, 1), (39, 4, 3), (40, 4, 4), (400, 2, 4)]:
        y = arma(length, 200 * size, ar=0.7).cumsum(axis=0)
        assert ur.ardl_bounds(y, disjoint(size, 200), **PAPER).lags.max() == most


def test_asymptotic_inference_has_the_papers_bounds():
    result = ur.ardl_bounds(DENMARK, **PAPER)
    assert critical(result) == [5.61, 4.35, 3.77]
    assert "F: 4.29 and 5.61 (1%), 3.23 and 4.35 (5%)" in result.to_markdown()
    many = ur.ardl_bounds(walks(60, 1200), disjoint(4, 300), **PAPER)
    assert np.array_equal(many.f_pvalue < 0.05, many.statistic > 4.35)
    assert np.array_equal(many.t_pvalue_stationary < 0.1, many.t < -2.57)
    assert "simulated" in str(ur.ardl_bounds(walks(90, 12), lags=1, reps=99, **PAPER))


@pytest.mark.parametrize("trend", CASES)
@pytest.mark.parametrize("size", [2, 5])
def test_the_simulated_nulls_are_near_the_papers(trend, size):
    y, order = walks(400, 100 * size), [1] + [0] * (size - 1)
    limit, drawn = (
        ur.ardl_bounds(y, disjoint(size, 100), trend=trend, lags=order, **how)
        for how in (PAPER, {"reps": 4000})
    )
    for name in "f_pvalue", "t_pvalue", "f_pvalue_stationary", "t_pvalue_stationary":
        small = getattr(drawn, name) < 0.2
        assert_close(getattr(limit, name)[small], getattr(drawn, name)[small], 0.035, name)
        assert_close(getattr(limit, name), getattr(drawn, name), 0.25, name)


def test_simulating_the_search_mends_the_size():
    y, groups = walks(35, 5 * 1000), disjoint(5, 1000)
    assert (ur.ardl_bounds(y, groups, max_lags=4, **PAPER).f_pvalue < 0.05).mean() > 0.55
    result = ur.ardl_bounds(y, groups, max_lags=4, reps=4000)
    assert 0.03 < (result.f_pvalue < 0.05).mean() < 0.07
    assert np.array_equal(result.pvalue, np.maximum(result.f_pvalue, result.t_pvalue))
    y[:, np.arange(5000) % 5 > 0] = arma(35, 4000, seed=1)
    assert 0.03 < (ur.ardl_bounds(y, groups, reps=4000).f_pvalue_stationary < 0.05).mean() < 0.07


def test_a_dummy_that_is_idle_for_a_system_is_left_out():
    frame = pd.DataFrame(walks(60, 3), range(1961, 2021), list("abc"))
    frame.loc[:1980, "c"] = np.nan
    exog = pd.DataFrame({"step": frame.index > 1970, "impulse": frame.index == 1975}, frame.index)
    result = ur.ardl_bounds(frame, [("a", "b"), ("a", "c")], exog=exog.astype(float), reps=99)
    without = ur.ardl_bounds(frame, [("a", "b"), ("a", "c")], reps=99)
    assert result.statistic[0] != pytest.approx(without.statistic[0])
    assert_close([result.statistic[1], result.pvalue[1]], [without.statistic[1], without.pvalue[1]])


def test_only_a_stationary_y_is_cautioned_against():
    y = {"walk": walks(200), "noise": arma(200, seed=1)}
    assert "stationary_member" not in ur.ardl_bounds(y, reps=99).cautions["kind"]
    assert "stationary_member" in ur.ardl_bounds(y, y="noise", reps=99).cautions["kind"]


def test_wrong_orders_and_long_searches_are_refused():
    for lags in 0, (0, 1, 1, 1), (1, 1), "1,x,1,1", -1, "maic", 1.5, (1, 1.5, 1, 1), []:
        with pytest.raises(ValueError, match="lags"):
            ur.ardl_bounds(DENMARK, lags=lags)
    with pytest.raises(ValueError, match="lower max_lags"):
        ur.ardl_bounds(walks(200, 14))
    assert statuses(quietly(ur.ardl_bounds, DENMARK, 4, max_lags=12)) == ["too_short"]


def test_the_command_takes_an_order_and_dummies_from_its_own_file(tmp_path, capsys):
    frame = pd.DataFrame(walks(50, 2) + 99, pd.Index(range(1971, 2021), name="year"), ["a", "b"])
    frame["crisis"] = 1.0 * (frame.index > 2007)
    frame.to_csv(file := tmp_path / "data.csv")
    command = ["ardl-bounds", str(file), "--log", "--start=1975", "--lags=2,1", "--format=csv"]
    assert main([*command, "--reps=9", "--exog=crisis"]) == 0
    expected = ur.ardl_bounds(
        np.log(frame[["a", "b"]][4:]), lags=(2, 1), exog=frame[["crisis"]], reps=9
    )
    assert_close(
        pd.read_csv(io.StringIO(capsys.readouterr().out))["statistic"], [expected.statistic]
    )
    assert main([*command, "--exog=crises"]) != 0
    assert "no series is named 'crises'" in capsys.readouterr().err
