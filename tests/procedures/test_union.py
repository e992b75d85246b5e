import numpy as np
import pytest
import unitroot as ur
from checks import FEW_REPS, assert_close, assert_matches_reference
from generators import arma, noise, options, panels, walks
from hypothesis import given
from reference import bootstrap as reference


@given(panels(most=3), options(trend=["c", "ct", "both"], max_lags=[None, 0, 3]))
def test_equals_the_separate_regressions(panel, chosen):
    assert_matches_reference(ur.union, panel, chosen, **FEW_REPS)


@pytest.mark.parametrize("trend", ["c", "ct", "both"])
def test_equals_a_literal_bootstrap(trend):
    panel = arma(70, 2, ma=-0.6).cumsum(axis=0)
    result = ur.union(panel, trend, max_lags=3, reps=59)
    assert result.lags.max() > 0
    expected = [reference.bootstrap_union(y, trend, 3, 59) for y in panel.T]
    assert_close(np.c_[result.statistic, result.pvalue], expected)


def test_the_tests_with_a_trend_are_fields_only_of_both():
    y = walks(60, 5)
    both, one = ur.union(y, "both", reps=19), ur.union(y, "ct", reps=19)
    assert both.adf_ct.tolist() == one.adf.tolist()
    assert both.dfgls_ct.tolist() == one.dfgls.tolist()
    assert list(one.to_pandas())[-2:] == ["adf", "dfgls"]
    assert both.alternative.endswith("a constant or a linear trend.")


def test_it_holds_its_size_where_adf_does_not():
    steps = arma(100, 600, ma=-0.5)
    steps[:17] *= 4
    panel = steps.cumsum(axis=0)
    assert ur.adf(panel).reject().mean() > 0.3
    assert 0.03 < ur.union(panel, reps=100).reject().mean() < 0.11


def test_power():
    assert ur.union(arma(100, 200, ar=0.85), reps=100).reject().mean() > 0.5
    assert ur.union(noise(100, 200), reps=100).reject().mean() > 0.6


def test_a_window_has_the_result_of_its_values():
    y = walks(60)
    windows = ur.rolling(ur.union, y, 50, step=10, reps=99)
    alone = ur.union([y[:50], y[10:]], reps=99)
    assert windows.pvalue.tolist() == alone.pvalue.tolist()
    assert windows.statistic.tolist() == alone.statistic.tolist()
