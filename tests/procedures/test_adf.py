import warnings

import numpy as np
import pytest
import reference
import unitroot as ur
from arch.unitroot import ADF
from checks import assert_close, assert_matches_reference, critical
from generators import arma, assorted, noise, options, panels, walks, with_lags
from hypothesis import given
from statsmodels.tsa.adfvalues import mackinnonp
from statsmodels.tsa.stattools import adfuller

TRENDS = ["n", "c", "ct", "ctt"]


def test_real_gnp_per_head(gnp_per_head):
    result = ur.adf(gnp_per_head, trend="ct", lags=1)
    assert result.statistic == pytest.approx(-3.045250, abs=5e-7)
    assert result.coefficient == pytest.approx(-0.182, abs=5e-4)
    assert (result.lags, result.nobs) == (1, 60)


@given(panels(), with_lags(trend=TRENDS))
def test_equals_the_literal_regressions(panel, chosen):
    assert_matches_reference(ur.adf, panel, chosen)


@given(panels(shortest=3, longest=29), options(trend=TRENDS, lags=["aic", "bic", "t-stat", "long"]))
def test_equals_the_literal_regressions_on_short_series(panel, chosen):
    assert_matches_reference(ur.adf, panel, chosen)


@given(panels(shortest=40), options(trend=TRENDS, lags=["breusch-godfrey"], max_lags=[2, 6]))
def test_breusch_godfrey_rule_equals_the_literal_one(panel, chosen):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        assert_matches_reference(ur.adf, panel, chosen)


def test_breusch_godfrey_rule_warns_when_no_order_passes():
    y = arma(400, ma=-0.9).cumsum()
    with pytest.warns(UserWarning, match="max_lags"):
        result = ur.adf(y, lags="breusch-godfrey", max_lags=1)
    assert result.lags == 1
    assert_close(result.statistic, reference.adf(y, lags=1).statistic)


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("trend", TRENDS)
@pytest.mark.parametrize("rule", ["aic", "bic", "t-stat"])
def test_equals_statsmodels(trend, rule):
    panel = assorted([30, 31, 33, 50, 64, 100, 101, 150, 250, 500])
    result = ur.adf(panel, trend=trend, lags=rule)
    for i, y in enumerate(panel):
        statistic, pvalue, lags, nobs, values, _ = adfuller(y, regression=trend, autolag=rule)
        one = result[i]
        assert (one.lags, one.nobs) == (lags, nobs)
        assert_close(one.statistic, statistic)
        assert_close(critical(one), list(values.values()), 1e-5)
        if 0 < pvalue < 1:
            assert one.pvalue == pytest.approx(pvalue, rel=1e-6, abs=1e-12)


@pytest.mark.parametrize(("length", "trend", "most"), [(12, "c", 0), (20, "c", 3), (29, "ct", 5)])
def test_the_default_search_is_short_on_short_series(length, trend, most):
    panel = walks(length, 500)
    assert ur.adf(panel, trend=trend).lags.max() == most
    assert ur.adf(panel, trend=trend, max_lags=most + 2).lags.max() == most + 2


def test_twenty_values_keep_the_size_and_the_power():
    assert np.mean(ur.adf(walks(20, 20_000)).pvalue < 1e-6) < 0.002
    simulated = ur.adf(noise(20, 4000), inference="simulated")
    assert np.mean(simulated.pvalue < 0.05) == pytest.approx(0.8, abs=0.03)


@pytest.mark.parametrize("trend", TRENDS)
def test_maic_equals_arch(trend):
    panel = assorted([60, 100, 250] * 3)
    result = ur.adf(panel, trend=trend, lags="maic")
    theirs = [ADF(y, trend=trend, method="maic") for y in panel]
    assert list(result.lags) == [test.lags for test in theirs]
    assert_close(result.statistic, [test.stat for test in theirs])


@pytest.mark.parametrize("trend", TRENDS)
def test_pvalues_are_mackinnons_throughout_his_range(trend):
    roots = np.linspace(-0.3, 1.005, 60)
    panel = [arma(150, ar=root, seed=i) for i, root in enumerate(roots)]
    result = ur.adf(panel, trend=trend, lags=0)
    theirs = np.array([mackinnonp(statistic, trend) for statistic in result.statistic])
    inside = (theirs > 1e-15) & (theirs < 0.99)
    assert inside.sum() > 30
    np.testing.assert_allclose(result.pvalue[inside], theirs[inside], rtol=1e-6)


@pytest.mark.parametrize(("length", "short", "long"), [(50, 3, 10), (100, 4, 12), (1600, 8, 24)])
def test_schwerts_rules(length, short, long):
    y = walks(length)
    assert (ur.adf(y, lags="short").lags, ur.adf(y, lags="long").lags) == (short, long)


@pytest.mark.parametrize("lags", [0, 7, 19, 48, 70])
def test_an_integer_means_exactly_that_many_lags(lags):
    y = walks(max(100, 4 * lags))
    result = ur.adf(y, lags=lags)
    assert (result.lags, result.nobs) == (lags, len(y) - 1 - lags)
    assert_close(result.statistic, reference.adf(y, lags=lags).statistic)


def test_lags_that_leave_no_degree_of_freedom_are_never_lowered():
    with pytest.raises(ur.SeriesError) as error:
        ur.adf(walks(100), lags=49)
    assert error.value.status == "too_short"


def test_a_search_stops_at_the_last_order_of_full_rank():
    # Its differences repeat every four steps until the last, so lags 4 and 0 are nearly equal.
    y = np.tile([0.0, 3.0, 1.0, 7.0], 20)
    y[-1] += 1
    assert_matches_reference(ur.adf, [y], {"max_lags": 8})


def test_half_life():
    assert ur.adf(arma(20_000, ar=0.5), lags=0).half_life == pytest.approx(1, abs=0.05)
    assert ur.adf(arma(20_000, ar=-0.5), lags=0).half_life == pytest.approx(1, abs=0.05)
    assert ur.adf(1.05 ** np.arange(100) + noise(100) / 100, lags=0).half_life == np.inf


def test_with_lags_a_root_at_or_below_zero_has_no_half_life():
    result = ur.adf(np.diff(noise(500)), lags=4)
    assert result.reject()
    assert result.coefficient < -2
    assert result.half_life == 0
    assert "persistence" in repr(result)
    slow = ur.adf(arma(500, ar=0.8), lags=4)
    assert slow.half_life == pytest.approx(np.log(0.5) / np.log(1 + slow.coefficient))
    assert "persistence" not in repr(ur.adf(arma(500, ar=0.8), lags=0))


@pytest.mark.parametrize(
    ("length", "options", "said"),
    [
        (79, {}, True),
        (80, {}, False),
        (60, {"lags": 2}, False),
        (60, {"max_lags": 0}, False),
        (60, {"inference": "simulated", "reps": 99}, False),
    ],
)
def test_the_printout_says_when_the_pvalue_is_oversized(length, options, said):
    for data in walks(length), walks(length, 3):
        result = ur.adf(data, **options)
        for text in repr(result), result.to_markdown():
            assert ("reject too often" in " ".join(text.split())) == said


def test_one_very_long_series():
    assert_matches_reference(ur.adf, [walks(300_000)], {"trend": "ctt", "max_lags": 3})
